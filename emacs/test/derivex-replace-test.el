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
                   ("a1 a2 a3" "^uq")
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

(ert-deftest derivex-replace-corrects-the-spellings-that-are-kept ()
  (pcase-dolist (`(,expected . ,input)
                 '(("Receive, receive receive, receive" "!" ["RET"])
                   ("Receive, receive receive, receive" "yyyy")
                   ("Receive, deceive receive, receive" "y!" ["2 RET"])
                   ("Receive, receive recieve, recieve" "y!" ["SPC n SPC SPC RET"])
                   ("Receive, deceive recieve, recieve" "y!q")))
    (derivex-test-with-text "Recieve, deceive recieve, recieve"
      (ignore-error quit
        (apply #'derivex-test-type #'derivex-replace "receive" ["M-s d RET"] "receive" ["RET"] input))
      (should (equal (derivex-test-text) expected)))))

(ert-deftest derivex-replace-keeps-to-what-was-best-at-first ()
  (derivex-test-with-text "recieve recieve"
    (derivex-test-type #'derivex-replace "receive" ["M-s f RET"] "receive" ["RET"] "yuyy")
    (should (equal (derivex-test-text) "receive receive"))))

(ert-deftest derivex-replace-offers-a-faulty-replacement-again ()
  (derivex-test-with-text "ab"
    (should (equal (derivex-test-replace "(a)" "$1$2" ["DEL"] "1" ["RET"] "!") "aab"))))

(ert-deftest derivex-replace-never-loses-raw-bytes ()
  (let ((raw (string (unibyte-char-to-multibyte 200))))
    (derivex-test-with-text (concat "a" raw " ab")
      (should (equal (derivex-test-replace "a\\S" "[$0]" "!") (concat "[a" raw "] [ab]"))))))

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

(ert-deftest derivex-replace-takes-perl-templates ()
  (pcase-dolist (`(,template ,expected)
                 '(("$2$1" "cdab") ("\\2\\1_" "cdab_") ("${n}$0$&" "ababcdabcd") ("$$1\\$\\\\" "$1$\\")
                   ("\\t\\n\\x$" "\t\n\\x$") ("\\U$1x\\E$2" "ABXcd") ("\\u$1\\U\\l$2" "AbcD")
                   ("\\,(concat \"$1\" \\2)$1" "$1cdab") ("\\#\\&" "0abcd")))
    (derivex-test-with-text "abcd"
      (should (equal (derivex-test-replace "(?<n>ab)(cd)" template "!") expected))))
  (derivex-test-with-text "ABCDEFGHIJ"
    (should (equal (derivex-test-replace "(a)(.)(.)(.)(.)(.)(.)(.)(.)(.)" "\\L$1\\E$10" "!") "aJ"))))

(ert-deftest derivex-replace-runs-lisp-for-the-match-that-an-undo-brings-back ()
  (derivex-test-with-text "a1 a2"
    (should (equal (derivex-test-replace "a(\\d)" "\\,(1+ \\#1)" "yu!") "2 3"))))

(ert-deftest derivex-replace-repeats-with-its-options ()
  (derivex-test-with-text "a1 a2"
    (derivex-test-type #'derivex-replace "\\d" ["M-r RET"] "<$0>" ["RET"] "." #'derivex-replace ["RET"] "!")
    (should (equal (derivex-test-text) "a<1> a<2>"))))

(ert-deftest derivex-replace-has-no-cap ()
  (derivex-test-with-text (apply #'concat (make-list 12000 "a\n"))
    (should (equal (derivex-test-replace "a" "bc" "!")
                   (apply #'concat (make-list 12000 "bc\n"))))))

(provide 'derivex-replace-test)
;;; derivex-replace-test.el ends here
