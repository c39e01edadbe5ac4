;;; derivex-search-test.el --- Searching and highlighting  -*- lexical-binding: t; -*-

;;; Commentary:

;; What isearch itself cannot do.  Keys are typed as keyboard macros.

;;; Code:

(require 'derivex-test-support)
(require 'dired-aux)
(require 'info)

(defun derivex-test-lands (text &rest input)
  "Type INPUT at the start of TEXT, and return TEXT with a | at point."
  (derivex-test-with-text text
    (apply #'derivex-test-type input)
    (should-not (overlays-in (point-min) (point-max)))
    (insert "|")
    (derivex-test-text)))

(defun derivex-test-landings (command cases)
  "Check that COMMAND, the keys of each of CASES and RET land at the | of its text."
  (pcase-dolist (`(,expected . ,input) cases)
    (should (equal (apply #'derivex-test-lands (string-replace "|" "" expected)
                          command (append input '(["RET"])))
                   expected))))

(ert-deftest derivex-search-takes-our-syntaxes ()
  (derivex-test-landings
   #'derivex-search
   '(("a 12| b" ["M-r"] "\\d+")
     ("b| a" ["M-r"] "a|b")
     ("b|c ab" ["M-s e"] "\\(?:a\\|b\\)")
     ("abc| a?c" ["M-s s"] "wildcard" ["RET"] "a?c")
     ("(a) (a)|" ["M-r C-M-y C-M-y C-M-y C-s"])
     ("xab|" ["M-r"] "x(a" ["M-e C-e"] ")b" ["RET"])
     ("a1 a2| a3" ["M-r"] "\\d" ["RET"] derivex-search ["C-s"])
     ("a1 a2| a3" ["M-r"] "\\d" ["RET C-M-s C-s"]))))

(ert-deftest derivex-search-forgives-typos ()
  (derivex-test-landings
   #'derivex-search
   '(("we receive| it" "recieve" ["M-s f"])
     ("recieve receive|" "receive" ["M-s f"])
     ("recieve| receive" "receive" ["M-s f M-s d"])
     ("recieve| receive" "receive" ["M-s d"])
     ("recieve receive|" "receive" ["M-s d M-s m"])
     ("recieve| receive" "receive" ["M-s d M-s m M-s d"])
     ("we rec|eive it" "recieve" ["M-s f DEL"])
     ("receive, receive|" "recieve" ["M-s f C-s"])
     ("receive, |receive" "recieve" ["M-s f C-s C-r"])
     ("receive receive|" "recieve" ["M-s f RET"] derivex-search ["C-s"])
     ("receive receive|" "recieve" ["M-s f RET C-s C-s"])
     ("receive receive|" "recieve" ["M-s f RET C-s M-p RET"])
     ("receive receive|" "recieve" ["M-s f M-e RET C-s"])
     ("we   receive|" "we recieve" ["M-s f"])
     ("receiver receive|" ["M-s w M-s f"] "recieve")
     ("Straße|" ["M-s ' M-s f"] "strase")))
  (derivex-test-landings #'derivex-fuzzy-search '(("receive| recipe" "recieve"))))

(ert-deftest derivex-isearch-mode-adds-keys-and-takes-none ()
  (let ((derivex-isearch-mode nil))
    (derivex-isearch-mode)
    (derivex-test-landings #'isearch-forward '(("we receive| it" "recieve" ["M-s f"])
                                               ("b| a" ["M-r"] "a\\|b")
                                               ("a ab|" "a" ["M-s e"] "b" ["RET"]))))
  (should-not derivex--options))

(ert-deftest derivex-search-leaves-plain-text-to-emacs ()
  (derivex-test-with-text "one two"
    (derivex-test-type #'derivex-search "two" ["RET M-<"] #'derivex-replace "o" ["RET"] "0" ["RET"] "!")
    (should (equal (derivex-test-text) "0ne tw0"))
    (should-not (derivex--current-document))))

(ert-deftest derivex-search-follows-the-syntax-table ()
  (derivex-test-with-text "my-fooo fooo"
    (emacs-lisp-mode)
    (derivex-test-type #'derivex-search ["M-s _ M-s f"] "fooa" ["RET"])
    (should (eobp))))

(ert-deftest derivex-search-crosses-info-nodes ()
  (derivex-test-with-files
      '(("book.info" . "\n\^_\nFile: book.info,  Node: Top,  Next: Two\n\nNothing.
\^_\nFile: book.info,  Node: Two,  Prev: Top\n\nWe receive it.
\^_\nFile: book.info,  Node: Three,  Prev: Two\n\nWe receive more.\n"))
    (info (expand-file-name "book.info") (current-buffer))
    (switch-to-buffer (current-buffer))
    (derivex-test-type #'derivex-search "recieve" ["M-s f C-s RET"])
    (should (equal (list Info-current-node (thing-at-point 'line t)) '("Two" "We receive it.\n")))
    (derivex-test-type #'derivex-search ["C-s C-s RET"])
    (should (equal Info-current-node "Three"))
    ;; The window still starts in an earlier node.
    (derivex--highlight (derivex-test-query "more"))
    (derivex-test-becomes (derivex-test-faces 'derivex-highlight) '("more"))))

(defvar derivex-test-history nil
  "A history for the minibuffer.")

(ert-deftest derivex-search-goes-through-minibuffer-history ()
  (derivex-test-with-text ""
    (let ((derivex-test-history '("newest" "we receive" "old")))
      (global-set-key [f9] (lambda () (interactive) (insert (read-string "? " nil 'derivex-test-history))))
      (derivex-test-type ["<f9>"] #'derivex-search-backward "recieve" ["M-s f RET RET"])
      (should (equal (derivex-test-text) "we receive")))))

(ert-deftest derivex-search-keeps-to-dired-file-names ()
  (derivex-test-with-files '(("receive.txt" . ""))
    (let ((dired-isearch-filenames t))
      (make-directory "recieve")
      (copy-file "receive.txt" "recieve/")
      (dired "recieve")
      (goto-char (point-min))
      (derivex-test-type #'derivex-search "recieve" ["M-s d RET"])
      (should (looking-at-p "\\.txt"))
      (kill-buffer))))

(declare-function evil-local-mode "ext:evil-core")

(ert-deftest derivex-works-under-evil ()
  (let ((load-path (append load-path (file-expand-wildcards "/usr/share/emacs/site-lisp/elpa/*")))
        (derivex-isearch-mode nil))
    ;; Evil advises primitives, and compiling a trampoline for each takes seconds.
    (cl-progv '(comp-enable-subr-trampolines native-comp-enable-subr-trampolines) '(nil nil)
      (require 'evil))
    (derivex-isearch-mode)
    (derivex-test-with-text "x receive receive receive"
      (evil-local-mode)
      (derivex-test-type "/recieve" ["M-s f RET"] "nnNx")
      (should (equal (derivex-test-text) "x receive eceive receive"))
      (derivex--occur (derivex-test-query "x"))
      (derivex-explain "a")
      (evil-local-mode)
      (should (eq (key-binding "t") #'derivex-explain-sample))
      (set-buffer "*Derivex occur*")
      (evil-local-mode)
      (should (eq (key-binding "e") #'occur-edit-mode)))))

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
    (derivex-test-type #'derivex-highlight "hit" ["RET"])
    (derivex-test-becomes (derivex-test-faces 'derivex-highlight) '("hit"))
    (with-current-buffer (clone-indirect-buffer nil nil)
      (derivex-unhighlight)
      (should-not (overlays-in (point-min) (point-max))))
    (should (equal (derivex-test-faces 'derivex-highlight) '("hit")))
    (text-mode)
    (should-not (overlays-in (point-min) (point-max)))))

(provide 'derivex-search-test)
;;; derivex-search-test.el ends here
