;;; derivex-terminal-test.el --- Real keys in a real terminal  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each test runs another Emacs under a tmux of its own, and reads its screen.

;;; Code:

(require 'derivex-test-support)

(defvar derivex-test-socket nil
  "The socket of the running test's tmux.")

(defconst derivex-test-setup
  '(progn
     ;; It must write no file as it dies, and pop up no compiler's warning.
     (setq create-lockfiles nil auto-save-default nil auto-save-list-file-prefix nil
           native-comp-jit-compilation nil native-comp-deferred-compilation nil
           native-comp-async-report-warnings-errors nil)
     (require 'derivex)
     (setq derivex-program (getenv "DERIVEX_BIN"))
     (menu-bar-mode -1)
     (column-number-mode)
     (global-set-key [f5] #'derivex-search)
     (global-set-key [f6] #'derivex-replace)
     (global-set-key [f7] #'derivex-highlight)
     (global-set-key [f8] (lambda ()
                            (interactive)
                            (run-at-time 0.1 nil
                                         (lambda ()
                                           (with-silent-modifications (insert "unseen 77 "))))))
     (dolist (face '((derivex-match "blue") (derivex-current "red") (derivex-highlight "green")))
       (face-spec-set (car face) `((t :inherit nil :background ,(cadr face))))))
  "What the Emacs in the terminal evaluates first.")

(defun derivex-test-tmux (&rest arguments)
  "Run tmux with ARGUMENTS and return its output."
  (with-output-to-string
    (let ((coding-system-for-read 'utf-8))
      (apply #'call-process "tmux" nil standard-output nil
             "-u" "-f" null-device "-S" derivex-test-socket arguments))))

(defmacro derivex-test-in-terminal (text &rest body)
  "Run BODY while an Emacs in a terminal visits a file with TEXT."
  (declare (indent 1))
  `(derivex-test-with-files (list (cons "sample.txt" ,text))
     (let ((derivex-test-socket (expand-file-name "tmux")))
       (unwind-protect
           (progn
             (derivex-test-tmux
              "new-session" "-d" "-x" "90" "-y" "20" "env" "TERM=screen" (getenv "DERIVEX_EMACS")
              "-Q" "-nw" "-L" (file-name-directory (locate-library "derivex"))
              "--eval" (prin1-to-string derivex-test-setup) "sample.txt")
             (derivex-test-sees "sample.txt.*(1,0)")
             ,@body)
         (derivex-test-tmux "kill-server")))))

(defun derivex-test-keys (&rest keys)
  "Press KEYS, each a name that tmux knows or else text."
  (apply #'derivex-test-tmux "send-keys" keys))

(defun derivex-test-sees (regexp)
  "Wait until the screen has REGEXP."
  (derivex-test-wait (lambda () (string-match-p regexp (derivex-test-tmux "capture-pane" "-p")))
                     (lambda () (list regexp (derivex-test-tmux "capture-pane" "-p")))))

(defun derivex-test-on (colour)
  "Return the texts on the screen whose background is COLOUR."
  (with-temp-buffer
    (insert (derivex-test-tmux "capture-pane" "-pe"))
    (goto-char (point-min))
    (cl-loop with code = (pcase colour ('red 41) ('green 42) ('blue 44))
             while (re-search-forward (format "\e\\[%dm\\([^\e\n]*\\)" code) nil t)
             collect (match-string 1))))

(ert-deftest derivex-terminal-search ()
  (dolist (start '(("F5") ("C-u" "F5")))
    (derivex-test-in-terminal (concat "a cat, a Cat.\n" (make-string 100 ?\n) "the cats.\n")
      (apply #'derivex-test-keys (append start '("cat")))
      (derivex-test-sees "^1/3 .*I-search: cat")
      (derivex-test-becomes (list (derivex-test-on 'red) (derivex-test-on 'blue)) '(("cat") ("Cat")))
      (derivex-test-keys "C-s" "C-s")
      (derivex-test-sees "the cats\\(?:.\\|\n\\)*\n3/3 .*I-search: cat")
      (derivex-test-keys "M-c" "C-r")
      (derivex-test-sees "^2/2 .*I-search backward: cat")
      (derivex-test-keys "Enter")
      (derivex-test-sees "(102,4).*\nMark saved")
      (derivex-test-becomes (list (derivex-test-on 'red) (derivex-test-on 'blue)) '(nil nil)))))

(ert-deftest derivex-terminal-a-failed-search-stops-a-macro ()
  (dolist (start '(("F5") ("C-u" "F5")))
    (derivex-test-in-terminal "a foo\nb foo\nkeep\nthis\n"
      (apply #'derivex-test-keys `("F3" ,@start "foo" "Enter" "C-a" "C-k" "C-k" "F4" "C-u" "3" "F4"))
      (derivex-test-sees "\\`keep\nthis\n\\(?:.\\|\n\\)*macro terminated"))))

(ert-deftest derivex-terminal-offers-what-is-near-and-names-faults ()
  (derivex-test-in-terminal "we receive it.\n"
    (derivex-test-keys "F5" "recieve")
    (derivex-test-sees "^0/0 Failing I-search: recieve \\[no match; M-s f for 1 within 1 edit]")
    (derivex-test-keys "M-s" "f")
    (derivex-test-sees "^1/1 Fuzzy I-search: recieve \\[1 edit]")
    (derivex-test-keys "M-r" "(")
    (derivex-test-sees "^Regex fuzzy I-search: recieve( \\[.*clos")
    (derivex-test-keys "M-s" "?")
    (derivex-test-sees "M-s d +Widen")
    (derivex-test-keys "Enter" "C-u" "F5" "x\\|we")
    (derivex-test-sees "M-s e reads this as an Emacs regexp")))

(ert-deftest derivex-terminal-replace ()
  (derivex-test-in-terminal "a=1, b=2, c=3.\n"
    (derivex-test-keys "C-u" "F6" "(\\w)=(\\d)")
    (derivex-test-sees "^Query replace (regex): .*\\[3 matches in buffer]")
    (derivex-test-keys "Enter" "<$2$1>")
    (derivex-test-sees "^a=1<1a>, b=2<2b>, c=3<3c>\\.")
    (derivex-test-keys "Enter")
    (derivex-test-sees "with <1a>")
    (derivex-test-keys "y" "n" "y")
    (derivex-test-sees "^<1a>, b=2, <3c>\\.\\(?:.\\|\n\\)*Replaced 2 occurrences")
    (derivex-test-keys "C-_")
    (derivex-test-sees "^a=1, b=2, c=3\\.")))

(ert-deftest derivex-terminal-highlight-follows-typing-and-scrolling ()
  (derivex-test-in-terminal (concat "top 11.\n" (make-string 300 ?\n) "bottom 99.\n")
    (derivex-test-keys "C-u" "F7" "\\d+" "Enter" "M-f" "M-f")
    (derivex-test-becomes (derivex-test-on 'green) '("11"))
    (derivex-test-keys " 22 ")
    (derivex-test-becomes (derivex-test-on 'green) '("11" "22"))
    (derivex-test-keys "F8")
    (derivex-test-becomes (derivex-test-on 'green) '("11" "22" "77"))
    (derivex-test-keys "M->")
    (derivex-test-becomes (derivex-test-on 'green) '("99"))))

(ert-deftest derivex-terminal-a-server-that-hangs-holds-nothing-up ()
  (derivex-test-with-files '(("server" . "#!/bin/sh\ncat > /dev/null\n"))
    (set-file-modes "server" #o755)
    (let ((process-environment (cons (concat "DERIVEX_BIN=" (expand-file-name "server"))
                                     process-environment)))
      (derivex-test-in-terminal "one two.\n"
        (derivex-test-keys "F5" "onx")
        (derivex-test-sees "^0/0 Failing I-search: onx")
        (derivex-test-keys "BSpace" "e two")
        (derivex-test-sees "^1/1 I-search: one two")
        (derivex-test-keys "Enter" "C-u" "F5" "o")
        (derivex-test-sees "Regex I-search: o")
        (derivex-test-keys "C-g")
        (derivex-test-sees "Regex I-search: *$")
        (derivex-test-keys "C-e" "typed")
        (derivex-test-sees "^one two\\.typed")))))

(provide 'derivex-terminal-test)
;;; derivex-terminal-test.el ends here
