;;; derivex-mode-test.el --- Regexes in source code, and their explanation  -*- lexical-binding: t; -*-

;;; Commentary:

;; `derivex-mode', `derivex-regex-mode' and `derivex-explain'.

;;; Code:

(require 'derivex-test-support)
(require 'js)

(defun derivex-test-problems ()
  "Return the rule of each of Flymake's diagnostics."
  (mapcar (lambda (diagnostic)
            (car (last (split-string (flymake-diagnostic-text diagnostic) "[][]" t))))
          (flymake-diagnostics)))

(defun derivex-test-eldoc ()
  "Return our text for Eldoc at point, or nil if there is none."
  (let (answer)
    (and (derivex--eldoc (lambda (text &rest _) (setq answer (list text))))
         (car (derivex-test-eventually answer)))))

(ert-deftest derivex-mode-colours-and-describes ()
  (derivex-test-with-text "const é = '😀', r = /^\\d+$/;"
    (js-mode)
    (derivex-mode)
    (derivex-test-becomes (derivex-test-faces 'derivex-regex-anchor) '("^" "$"))
    (should (equal (derivex-test-faces 'derivex-regex-quantifier) '("+")))
    (should-not (derivex-test-eldoc))
    (search-forward "^")
    (should (string-match-p "one or more digits\\(.*\n\\)+Matches " (derivex-test-eldoc)))
    (derivex-mode -1)
    (should-not flymake-mode)
    (should-not (overlays-in (point-min) (point-max)))))

(ert-deftest derivex-mode-describes-a-lit-match-after-another-search ()
  (derivex-test-with-text "recieve it"
    (derivex-mode)
    (derivex--highlight (derivex-test-query "receive" :distance 1))
    (derivex-test-type #'derivex-search "it" ["RET C-a"])
    (derivex-test-eventually (derivex-test-faces 'derivex-highlight))
    (should (string-search "receive" (derivex-test-eldoc)))))

(ert-deftest derivex-mode-reports-and-fixes ()
  (derivex-test-with-text "const r = /^(a+)+$/;\n"
    (js-mode)
    (derivex-mode)
    (derivex-test-becomes (derivex-test-problems) '("exponential-backtracking"))
    (derivex-test-eventually (derivex-test-faces 'derivex-regex-anchor))
    (search-forward "(a")
    (should (string-search "exponential" (derivex--eldoc #'ignore)))
    (derivex-test-type #'derivex-fix ["RET"])
    (should (equal (derivex-test-text) "const r = /^(a+)$/;\n"))
    (derivex--update-views (current-buffer))
    (derivex-test-becomes (derivex-test-problems) nil)
    (should-error (derivex-fix) :type 'user-error)))

(ert-deftest derivex-mode-leaves-flymake-as-it-was ()
  (derivex-test-with-text "const r = /^(a+)+$/;\n"
    (js-mode)
    (let* ((runs 0)
           (backend (lambda (report &rest _) (cl-incf runs) (funcall report nil))))
      (setq-local flymake-diagnostic-functions (list backend))
      (derivex-mode)
      (derivex-test-becomes (derivex-test-problems) '("exponential-backtracking"))
      (should (equal (list flymake-mode runs) '(nil 0)))
      (flymake-mode)
      (flymake-start)
      (derivex-test-becomes (derivex-test-problems) '("exponential-backtracking"))
      (should (> runs 0))
      (derivex-mode -1)
      (should (equal (list flymake-mode flymake-diagnostic-functions (derivex-test-problems))
                     (list t (list backend) nil))))))

(ert-deftest derivex-regex-files-are-checked ()
  (derivex-test-with-files '(("dates.regex" . "# A year\n\\d{4}\n+ 24\n"))
    (find-file "dates.regex")
    (should (eq major-mode 'derivex-regex-mode))
    (derivex-test-becomes (derivex-test-problems) '("failing-sample"))
    (derivex-test-becomes (derivex-test-faces 'derivex-regex-quantifier) '("{4}"))))

(defun derivex-test-page-has (&rest regexps)
  "Wait until the explanation has each of REGEXPS."
  (dolist (regexp regexps)
    (derivex-test-wait
     (lambda () (string-match-p regexp (derivex-test-text "*Derivex explain*")))
     (lambda () (list regexp (derivex-test-text "*Derivex explain*"))))))

(ert-deftest derivex-explain-steps-builds-and-compares ()
  (save-window-excursion
    (derivex-explain "(ab+b)*ba" 'textbook)
    (derivex-test-page-has "[Mm]atches.*\"ba\"" "brzozowski, 4 states")
    (derivex-test-type "t" "abba" ["RET"] "n")
    (derivex-test-page-has "step 1 of 4" "left to match +b(ab ?\\+ ?b)\\*ba" "In state 1")
    (derivex-test-type "nnn")
    (derivex-test-page-has "can end here" "In state 3")
    (derivex-test-type "m" "glushkov" ["RET"])
    (derivex-test-page-has "glushkov, 6 states")
    (derivex-test-type "c" "b*ba" ["RET"])
    (derivex-test-page-has "only .* \"abba\"")))

(ert-deftest derivex-explain-takes-the-literal-at-point ()
  (derivex-test-with-text "const r = new RegExp('\\\\d+', 'i');"
    (js-mode)
    (search-forward "d")
    (derivex-test-type #'derivex-explain)
    (derivex-test-page-has "\\`\\\\d\\+  (javascript, flags i)" "digit")))

(ert-deftest derivex-explain-reads-a-region-in-a-lisp-string ()
  (dolist (keys '(["C-f C-SPC C-e C-b C-b"] ["C-SPC C-M-f"]))
    (derivex-test-with-text "\"\\\\(a\\\\|b\\\\)\")"
      (emacs-lisp-mode)
      (derivex-test-type keys #'derivex-explain)
      (derivex-test-page-has (concat "\\`" (regexp-quote "\\(a\\|b\\)  (emacs)"))))))

(ert-deftest derivex-explain-shows-what-is-wrong ()
  (save-window-excursion
    (derivex-explain "é(a")
    (derivex-test-eventually (eq (get-text-property 2 'face) 'derivex-fail))
    (derivex-explain "(a)\\1")
    (derivex-test-page-has "group 1" "^Automaton\n.*[Bb]ackreference")
    (derivex-explain "\\x00")
    (derivex-test-page-has "^Automaton")))

(provide 'derivex-mode-test)
;;; derivex-mode-test.el ends here
