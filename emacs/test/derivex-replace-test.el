;;; derivex-replace-test.el --- Replacing  -*- lexical-binding: t; -*-

;;; Commentary:

;; Above all, a replacement must never damage the buffer.

;;; Code:

(require 'derivex-test-support)

(defun derivex-test-replace (pattern replacement &rest input)
  "Replace the regex PATTERN with REPLACEMENT, type INPUT, and return the text."
  (apply #'derivex-test-type ["C-u"] #'derivex-replace pattern ["RET"] replacement ["RET"]
         input)
  (derivex-test-text))

(ert-deftest derivex-replace-keys ()
  (pcase-dolist (`(,expected . ,input)
                 '(("<1> <2> <3>" "!")
                   ("<1> a2 <3>" "yny")
                   ("<1> a2 <3>" ["SPC DEL SPC"])
                   ("<1> a2 a3" "yq")
                   ("a1 <2> a3" "n.")
                   ("<1> <2> a3" ", yq")
                   ("<1> a2 a3" "n^yq")
                   ("a1 <2> <3>" "ynun!")
                   ("a1 a2 a3" "yyUq")
                   ("a1 a2 a3" "^u?q")
                   ("<1> <2>. <3>." "ye." ["RET"] "!")
                   ("Z<1> a2 a3" "y" ["C-a"] "Z")))
    (derivex-test-with-text "a1 a2 a3"
      (should (equal (apply #'derivex-test-replace "a(\\d)" "<$1>" input) expected)))))

(ert-deftest derivex-replace-is-one-undo-step ()
  (derivex-test-with-text "a a a"
    (derivex-test-type "z")
    (should (equal (derivex-test-replace "a" "é😀\\n" "yn!") "zé😀\n a é😀\n"))
    (derivex-test-type #'undo)
    (should (equal (derivex-test-text) "za a a"))))

(ert-deftest derivex-replace-stays-in-the-region ()
  (derivex-test-with-text "a a a a"
    (derivex-test-type ["C-f C-SPC C-u 4 C-f"] #'derivex-replace "a" ["RET"] "bbb" ["RET"] "!")
    (should (equal (derivex-test-text) "a bbb bbb a"))))

(ert-deftest derivex-replace-takes-over-from-a-search ()
  (derivex-test-with-text "a a a"
    (derivex-test-type #'derivex-search "a" ["C-s M-%"] "b" ["RET"] "!")
    (should (equal (derivex-test-text) "a b b"))))

(ert-deftest derivex-replace-handles-empty-matches ()
  (derivex-test-with-text "a\nb"
    (should (equal (derivex-test-replace "^" "> " "!") "> a\n> b"))))

(ert-deftest derivex-replace-corrects-typos ()
  (derivex-test-with-text "recieve, receiv it"
    (derivex-test-type #'derivex-replace "receive" ["M-s f RET"] "get" ["RET"] "!")
    (should (equal (derivex-test-text) "get, get it"))))

(ert-deftest derivex-replace-offers-a-faulty-replacement-again ()
  (derivex-test-with-text "ab"
    (should (equal (derivex-test-replace "(a)" "$1$2" ["DEL"] "1" ["RET"] "!") "aab"))))

(ert-deftest derivex-replace-respects-read-only-text ()
  (derivex-test-with-text (concat "a " (propertize "a" 'read-only t) " a")
    (should (equal (derivex-test-replace "a" "bb" "!") "bb a bb"))
    (should (equal (derivex-test-last-message)
                   "Replaced 2 occurrences; skipped 1 in read-only text"))
    (setq buffer-read-only t)
    (should-error (call-interactively #'derivex-replace) :type 'buffer-read-only)))

(ert-deftest derivex-replace-never-loses-raw-bytes ()
  (let ((raw (string (unibyte-char-to-multibyte 200))))
    (derivex-test-with-text (concat "a" raw " ab")
      (should (equal (derivex-test-replace "a\\S" "[$0]" "!") (concat "a" raw " [ab]"))))))

(ert-deftest derivex-replace-survives-a-recursive-edit ()
  (derivex-test-with-text "a a a"
    (should (equal (derivex-test-replace "a" "b" "y" ["C-r C-a"] "long " ["C-M-c"] "!")
                   "long b b b"))))

(ert-deftest derivex-replace-survives-a-hook-that-edits ()
  (derivex-test-with-text "-- a a a --"
    (add-hook 'after-change-functions
              (lambda (&rest _)
                (save-excursion
                  (goto-char (point-min))
                  (insert "+")
                  (goto-char (point-max))
                  (delete-char -1)))
              nil t)
    (should (equal (derivex-test-replace "a" "b" "!") "+++-- b b b"))))

(ert-deftest derivex-replace-asks-again-if-the-text-changes-under-the-question ()
  (derivex-test-with-text "a a"
    (let* ((asked 0)
           (meddle (lambda (&rest _)
                     (when (= (cl-incf asked) 1)
                       (with-silent-modifications
                         (save-excursion (goto-char 1) (insert "new ")))))))
      (advice-add 'derivex--read-action :after meddle)
      (unwind-protect
          (should (equal (derivex-test-replace "a" "b" "yny") "new a b"))
        (advice-remove 'derivex--read-action meddle)))))

(ert-deftest derivex-replace-has-no-cap ()
  (derivex-test-with-text (apply #'concat (make-list 12000 "a\n"))
    (should (equal (derivex-test-replace "a" "bc" "!")
                   (apply #'concat (make-list 12000 "bc\n"))))))

(provide 'derivex-replace-test)
;;; derivex-replace-test.el ends here
