;;; derivex-test-oracle.el --- Emacs's own commands as the oracle  -*- lexical-binding: t; -*-

;;; Commentary:

;; The same keys are typed twice, with Emacs's commands and with ours bound
;; to them, and must leave the same text, point, mark and folds.

;;; Code:

(require 'derivex-test-support)

(defun derivex-test-regex-command (command)
  "Return a command that gives COMMAND a prefix argument."
  (lambda () (interactive) (funcall command '(4))))

(defconst derivex-test-keys
  (derivex--keymap (current-global-map)
                   "C-s" #'derivex-search "C-r" #'derivex-search-backward "M-%" #'derivex-replace
                   "C-M-s" (derivex-test-regex-command #'derivex-search)
                   "C-M-r" (derivex-test-regex-command #'derivex-search-backward)
                   "C-M-%" (derivex-test-regex-command #'derivex-replace))
  "The global keys of someone who has switched to Derivex.")

(defun derivex-test-outcome (how text setup input)
  "Type INPUT in TEXT after SETUP, and return the outcome.
A ‸ in TEXT is point.  SETUP is a form.  HOW is `built-in', `commands' for
ours on Emacs's keys, `served' for those with the server matching even
plain text, or `mode' for `derivex-isearch-mode'."
  (derivex-test-with-text text
    (when (search-forward "‸" nil t) (delete-char -1))
    (eval setup t)
    (derivex--join-isearch)
    (let ((map (current-global-map))
          (served-p (symbol-function 'derivex--served-p)))
      (cl-letf ((derivex-isearch-mode (eq how 'mode))
                (command-error-function (lambda (problem &rest _) (throw 'end-of-keys (car problem))))
                ((symbol-function 'derivex--served-p)
                 (lambda (query)
                   (or (funcall served-p query)
                       (and (eq how 'served) (not (derivex--query-empty-p query))
                            (not (plist-get query :function)))))))
        (unwind-protect
            (progn
              (when (memq how '(commands served)) (use-global-map derivex-test-keys))
              ;; Keys that end or fail inside a prompt would wait for ever.
              (global-set-key [end-of-keys] (lambda () (interactive) (throw 'end-of-keys nil)))
              (list (condition-case problem
                        (catch 'end-of-keys
                          (ignore (apply #'derivex-test-type `(,@input ["<end-of-keys>"]))))
                      ((error quit) (car problem)))
                    (buffer-substring-no-properties (point-min) (point-max))
                    :point (point) :mark (mark t) :active mark-active
                    :hidden (cl-loop for position from (point-min) below (point-max)
                                     count (invisible-p position))))
          (use-global-map map))))))

(defun derivex-test-as-built-in (hows text setup input)
  "Check that each of HOWS has Emacs's outcome for TEXT, SETUP and INPUT."
  (let ((expected (derivex-test-outcome 'built-in text setup input)))
    (dolist (how hows)
      (let ((outcome (derivex-test-outcome how text setup input)))
        (unless (equal outcome expected)
          (ert-fail (format "%S" (list how text setup input :got outcome :expected expected))))))
    expected))

(provide 'derivex-test-oracle)
;;; derivex-test-oracle.el ends here
