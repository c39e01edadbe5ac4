;;; derivex-search-test.el --- Searching and highlighting  -*- lexical-binding: t; -*-

;;; Commentary:

;; Keys are typed as keyboard macros, faster than any answer can come.

;;; Code:

(require 'derivex-test-support)
(require 'org)

(defun derivex-test-lands (text &rest input)
  "Type INPUT at the start of TEXT, and return TEXT with a | at point."
  (derivex-test-with-text text
    (apply #'derivex-test-type input)
    (should-not (overlays-in (point-min) (point-max)))
    (insert "|")
    (derivex-test-text)))

(ert-deftest derivex-search-moves ()
  (pcase-dolist (`(,expected . ,input)
                 '(("a cat| cat cats" "cat")
                   ("a cat cat| cats" "cat" ["C-s"])
                   ("a cat| cat cats" "cat" ["C-s C-s C-s"])
                   ("a cat cat |cats" "cat" ["C-r"])
                   ("a |cat cat cats" "cat" ["C-s C-r"])
                   ("a cat ca|t cats" "c" ["C-s"] "a")
                   ("a cat cat cats|" "cat" ["C-s"] "s")
                   ("a cat| cat cats" "catx" ["DEL"])
                   ("a cat cat cat|s" "cat" ["M-s M->"])
                   ("a cat| cat cats" "cat" ["C-s M-s M-<"])
                   ("a cat cat| cats" "ca" ["C-w C-w"])
                   ("|a cat cat cats" "dog")
                   ("|a cat cat cats")))
    (should (equal (apply #'derivex-test-lands "a cat cat cats" #'derivex-search
                          (append input '(["RET"])))
                   expected))))

(ert-deftest derivex-search-toggles ()
  (pcase-dolist (`(,expected . ,input)
                 '(("abc a.c|" "a.c")
                   ("abc| a.c" "a.c" ["M-r"])
                   ("abc a.c|" "a.c" ["M-r M-r"])
                   ("b|c ab" "\\(?:a\\|b\\)" ["M-s e"])
                   ("abc| a?c" "a?c" ["M-s s"] "wildcard" ["RET"])
                   ("Cat| cat" "cat")
                   ("cat Cat|" "Cat")
                   ("Cat cat|" "cat" ["M-c"])
                   ("cat| Cat" "Cat" ["M-c"])
                   ("über ber|" "ber" ["M-s w"])
                   ("café| cafe" "cafe" ["M-s '"])
                   ("recieve| receive" "receive" ["M-s f"])
                   ("recieve| receive" "receive" ["M-s d"])
                   ("recieve receive|" "receive" ["M-s d M-s m"])
                   ("recieve| receive" "receive" ["M-s d M-s m M-s d"])
                   ("one ones one|" ["M-s . C-s"])
                   ("one| ones one" ["M-n"])))
    (should (equal (apply #'derivex-test-lands (string-replace "|" "" expected)
                          #'derivex-search (append input '(["RET"])))
                   expected))))

(ert-deftest derivex-search-variants ()
  (should (equal (derivex-test-lands "we recieve it" #'derivex-fuzzy-search "receive" ["RET"])
                 "we recieve| it"))
  (should (equal (derivex-test-lands "a 12 b" ["C-u"] #'derivex-search "\\d+" ["RET"])
                 "a 12| b"))
  (should (equal (derivex-test-lands "ab ab ab" ["M->"] #'derivex-search-backward "a" ["C-r"]
                                     "b" ["RET"])
                 "ab |ab ab")))

(ert-deftest derivex-search-steps-over-empty-matches ()
  (should (equal (derivex-test-lands "a\nb\nc" ["C-u"] #'derivex-search "^" ["C-s C-s RET"])
                 "a\nb\n|c")))

(ert-deftest derivex-search-repeats-with-its-options ()
  (should (equal (derivex-test-lands "a1 a2 a3" #'derivex-search "\\d" ["M-r RET"]
                                     #'derivex-search ["C-s RET"])
                 "a1 a2| a3"))
  (should (equal (derivex-test-lands "ab ab" #'derivex-search "ab" ["RET"]
                                     #'derivex-search ["M-p RET"])
                 "ab ab|")))

(ert-deftest derivex-search-keeps-a-faulty-pattern-open ()
  (should (equal (derivex-test-lands "xab" ["C-u"] #'derivex-search "(a" ["RET"] ")b" ["RET"])
                 "xab|")))

(ert-deftest derivex-search-pushes-the-mark ()
  (derivex-test-with-text "one two"
    (derivex-test-type ["C-f"] #'derivex-search "two" ["RET"])
    (should (equal (list (mark t) (point) mark-active) '(2 8 nil)))))

(ert-deftest derivex-search-respects-narrowing ()
  (derivex-test-with-text "ab ab ab ab"
    (narrow-to-region 4 9)
    (derivex-test-type #'derivex-search "ab" ["C-s C-s RET"])
    (should (= (point) 6))))

(ert-deftest derivex-search-opens-only-the-last-fold ()
  (dolist (mode '(outline-mode org-mode))
    (derivex-test-with-text "* A\nneedle\n* B\nneedle\n"
      (funcall mode)
      (if (eq mode 'org-mode) (org-overview) (outline-hide-body))
      (should (invisible-p 17))
      (derivex-test-type #'derivex-search "needle" ["C-s RET"])
      (should (= (point) 22))
      (should-not (invisible-p 17))
      (should (invisible-p 6)))))

(ert-deftest derivex-highlight-follows-edits ()
  (derivex-test-with-text "a1 b22"
    (derivex-test-type ["C-u"] #'derivex-highlight "\\d+" ["RET"])
    (derivex-test-becomes (derivex-test-faces 'derivex-highlight) '("1" "22"))
    (insert "😀333 ")
    (derivex-test-becomes (derivex-test-faces 'derivex-highlight) '("333" "1" "22"))
    (derivex-unhighlight)
    (should-not (overlays-in (point-min) (point-max)))))

(ert-deftest derivex-highlight-marks-wrong-letters ()
  (derivex-test-with-text "recieve receeive recxive recive receive"
    (derivex--highlight (derivex-test-query "receive" :distance 1))
    (derivex-test-becomes (derivex-test-faces 'derivex-typo) '("ie" "e" "x" "ci"))))

(ert-deftest derivex-highlight-skips-long-folds ()
  (derivex-test-with-text (concat "* hit\n" (apply #'concat (make-list 5000 "hit\n")) "* hit\n")
    (outline-mode)
    (outline-hide-body)
    (derivex--highlight (derivex-test-query "hit"))
    (derivex-test-becomes (derivex-test-faces 'derivex-highlight) '("hit" "hit"))))

(ert-deftest derivex-highlight-belongs-to-each-clone ()
  (derivex-test-with-text "hit"
    (derivex-test-type #'derivex-search "hit" ["M-s h r"])
    (derivex-test-becomes (derivex-test-faces 'derivex-highlight) '("hit"))
    (with-current-buffer (clone-indirect-buffer nil nil)
      (derivex-unhighlight)
      (should-not (overlays-in (point-min) (point-max))))
    (should (equal (derivex-test-faces 'derivex-highlight) '("hit")))
    (text-mode)
    (should-not (overlays-in (point-min) (point-max)))))

(provide 'derivex-search-test)
;;; derivex-search-test.el ends here
