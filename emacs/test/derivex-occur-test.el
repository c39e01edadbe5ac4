;;; derivex-occur-test.el --- Lists of matches  -*- lexical-binding: t; -*-

;;; Commentary:

;; In a buffer and in a project.

;;; Code:

(require 'derivex-test-support)

(defun derivex-test-rows (name)
  "Return the lines of the list in the buffer NAME."
  (split-string (derivex-test-text name) "\n" t " +"))

(defun derivex-test-next-error ()
  "Run `next-error', and return the buffer's name and the rest of the line."
  (with-current-buffer (window-buffer) (next-error))
  (with-current-buffer (window-buffer)
    (list (buffer-name) (buffer-substring-no-properties (point) (line-end-position)))))

(ert-deftest derivex-occur-has-the-rows-of-occur ()
  (dolist (context '(0 1 2 -1))
    (dolist (pattern '("a" "c.\n." "^[ef]"))
      (derivex-test-with-text "a a\nb\nc1\nd\ne\nf\ng\nh\n😀a\ni"
        (occur pattern context)
        (dolist (syntax '(regex emacs))
          (derivex--occur (derivex-test-query pattern :syntax syntax) context)
          (should (equal (cdr (derivex-test-rows "*Derivex occur*"))
                         (nthcdr (length (split-string pattern "\n")) (derivex-test-rows "*Occur*")))))))))

(ert-deftest derivex-occur-serves-next-error-through-edits ()
  (derivex-test-with-text "😀 cat 1\ndog\n\0 cat 2"
    (derivex-test-type #'derivex-occur "cat" ["RET"])
    (insert "new\n")
    (should (equal (derivex-test-next-error) '("text" "cat 1")))
    (should (equal (derivex-test-next-error) '("text" "cat 2")))
    (should-error (derivex-test-next-error) :type 'user-error)))

(ert-deftest derivex-occur-lists-the-best-first-and-can-be-edited ()
  (derivex-test-with-text "rxcxive\nrecieve\nreceive"
    (derivex-test-type #'derivex-fuzzy-search "receive" ["M-s o RET"])
    (should (equal (cdr (derivex-test-rows "*Derivex occur*"))
                   '("Exact" "3:receive" "1 edit" "2:recieve" "2 edits" "1:rxcxive")))
    (pop-to-buffer "*Derivex occur*")
    (derivex-test-type ["M-< M-n M-n e C-b C-b C-b C-t C-c C-c g"])
    (should (equal (derivex-test-text "text") "rxcxive\nreceive\nreceive"))
    (should (equal (cdr (derivex-test-rows "*Derivex occur*"))
                   '("Exact" "2:receive" "3:receive" "2 edits" "1:rxcxive")))))

(ert-deftest derivex-occur-offers-what-is-near ()
  (derivex-test-with-text "we receive"
    (derivex-test-type #'derivex-occur "recieve" ["RET"])
    (should (equal (derivex-test-rows "*Derivex occur*")
                   '("No match for \"recieve\" in buffer: text; 1 near it" "1 edit" "1:we receive")))))

(ert-deftest derivex-occur-says-what-it-left-out ()
  (derivex-test-with-text "a\na\na"
    (let ((derivex-list-limit 2))
      (derivex--occur (derivex-test-query "a")))
    (should (string-suffix-p "; 2 listed, + for more" (car (derivex-test-rows "*Derivex occur*"))))
    (with-current-buffer "*Derivex occur*" (derivex-list-more))
    (should (length= (derivex-test-rows "*Derivex occur*") 4))))

(ert-deftest derivex-project-search-lists-and-replaces-through-xref ()
  (derivex-test-with-files
      `((".ignore" . "ignored.txt\n") ("ignored.txt" . "needle")
        ("a é#.txt" . "one\r\n😀 needle, neadle a\r\n") ("sub/b.txt" . "old needle")
        ("long.txt" . ,(concat (make-string 300 ?-) "needle" (make-string 300 ?-) "needle.")))
    (with-current-buffer (find-file-noselect "sub/b.txt")
      (erase-buffer)
      (insert "\n\nneedle b"))
    (derivex--project-search (derivex-test-query "needle" :distance 1))
    (should (string-search "😀 needle, neadle a\n" (derivex-test-text "*xref*")))
    (derivex-test-type "r" (if (< emacs-major-version 29) ["RET"] "") "pin" ["RET"] "Y")
    (should (equal (derivex-test-text "a é#.txt") "one\n😀 pin, pin a\n"))
    (should (equal (derivex-test-text "b.txt") "\n\npin b"))
    (should (equal (string-replace "-" "" (derivex-test-text "long.txt")) "pinpin."))
    (should-not (get-buffer "ignored.txt"))))

(ert-deftest derivex-project-search-offers-what-is-near ()
  (derivex-test-with-files '(("a.txt" . "we receive"))
    (cl-letf* ((shown nil)
               (xref-show-xrefs-function (lambda (fetch _) (setq shown (funcall fetch))))
               ((symbol-function 'y-or-n-p) #'always))
      (derivex--project-search (derivex-test-query "recieve"))
      (should (equal (mapcar #'xref-item-summary shown) '("we receive")))
      (should-error (derivex--project-search (derivex-test-query "zzzzzz")) :type 'user-error))))

(provide 'derivex-occur-test)
;;; derivex-occur-test.el ends here
