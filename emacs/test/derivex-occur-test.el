;;; derivex-occur-test.el --- Lists of matches  -*- lexical-binding: t; -*-

;;; Commentary:

;; In a buffer and in a project.

;;; Code:

(require 'derivex-test-support)

(defun derivex-test-rows (name)
  "Return the lines of the list in the buffer NAME, once it is complete."
  (with-current-buffer name
    (derivex-test-eventually (not (derivex--wanted-p derivex--list-request)))
    (split-string (derivex-test-text) "\n" t " +")))

(defun derivex-test-next-error (&optional count)
  "Run `next-error' with COUNT, and return the buffer's name and rest of line."
  (with-current-buffer (window-buffer) (next-error count))
  (with-current-buffer (window-buffer)
    (list (buffer-name) (buffer-substring-no-properties (point) (line-end-position)))))

(ert-deftest derivex-occur-serves-next-error-through-edits ()
  (derivex-test-with-text "😀 cat 1\ndog\n\0 cat 2"
    (derivex-test-type #'derivex-occur "cat" ["RET"])
    (should (equal (butlast (derivex-test-rows "*Derivex occur*"))
                   '("2 matches for \"cat\" in text" "1: 😀 cat 1")))
    (insert "new\n")
    (should (equal (derivex-test-next-error) '("text" "cat 1")))
    (should (equal (derivex-test-next-error) '("text" "cat 2")))
    (should-error (derivex-test-next-error) :type 'user-error)
    (should (equal (derivex-test-next-error -1) '("text" "cat 1")))))

(ert-deftest derivex-occur-lists-the-best-first ()
  (derivex-test-with-text "rxcxive\nrecieve\nreceive"
    (derivex-test-type #'derivex-fuzzy-search "receive" ["M-s o"])
    (should (equal (cdr (derivex-test-rows "*Derivex occur*"))
                   '("Exact" "3: receive" "1 edit" "2: recieve" "2 edits" "1: rxcxive")))))

(ert-deftest derivex-occur-says-what-it-left-out ()
  (derivex-test-with-text "a\na\na"
    (let ((derivex-list-limit 2))
      (derivex--occur (derivex-test-query "a")))
    (should (string-suffix-p "; 2 listed, + for more"
                             (car (derivex-test-rows "*Derivex occur*"))))
    (with-current-buffer "*Derivex occur*" (derivex-list-more))
    (should (length= (derivex-test-rows "*Derivex occur*") 4))))

(ert-deftest derivex-project-search-reads-files-and-unsaved-buffers ()
  (derivex-test-with-files '((".ignore" . "ignored.txt\n") ("ignored.txt" . "needle")
                             ("a é#.txt" . "one\r\n😀 needle a\r\n") ("sub/b.txt" . "old needle")
                             ("sub/c.txt" . "neadle c")
                             ("x.bin" . "\0\1\2needle\0") ("y.bin" . "\0\1\2needle\0"))
    (with-current-buffer (find-file-noselect "sub/b.txt")
      (erase-buffer)
      (insert "\n\nneedle b"))
    (derivex--project-search (derivex-test-query "needle" :distance 1))
    (should (equal (cdr (derivex-test-rows "*Derivex project*"))
                   '("Exact" "a é#.txt" "2: 😀 needle a" "sub/b.txt" "3: needle b"
                     "1 edit" "sub/c.txt" "1: neadle c"
                     "Skipped x.bin and 1 more: binary file")))
    (should (equal (derivex-test-next-error) '("a é#.txt" "needle a")))
    (with-current-buffer "b.txt"
      (goto-char (point-min))
      (insert "moved\ndown\n"))
    (should (equal (derivex-test-next-error) '("b.txt" "needle b")))))

(provide 'derivex-occur-test)
;;; derivex-occur-test.el ends here
