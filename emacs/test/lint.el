;;; lint.el --- Byte-compile and checkdoc, with warnings denied  -*- lexical-binding: t; -*-

;;; Commentary:

;; run.sh calls `derivex-lint' with an output folder, then the files.

;;; Code:

(require 'bytecomp)
(require 'checkdoc)

(defun derivex-lint--compile (file folder)
  "Compile FILE into FOLDER, and return non-nil if there was no warning."
  (let* ((clean t)
         (byte-compile-dest-file-function
          (lambda (file) (expand-file-name (concat (file-name-base file) ".elc") folder)))
         (byte-compile-log-warning-function
          (lambda (text position &rest _)
            (setq clean nil)
            (message "%s: at character %s: %s" file position text))))
    (and (byte-compile-file file) clean)))

(defun derivex-lint--checkdoc (file)
  "Return non-nil if checkdoc has nothing to say about FILE."
  (let* ((clean t)
         (checkdoc-create-error-function
          (lambda (text start &rest _)
            (setq clean nil)
            (message "%s:%d: %s" file (line-number-at-pos start) text)
            nil)))
    (with-current-buffer (find-file-noselect file)
      (checkdoc-current-buffer t))
    clean))

(defun derivex-lint ()
  "Check the files on the command line, and exit with 1 if any has a fault."
  (let ((folder (pop command-line-args-left))
        (status 0))
    (dolist (file command-line-args-left)
      (unless (derivex-lint--compile file folder) (setq status 1))
      (unless (derivex-lint--checkdoc file) (setq status 1)))
    (kill-emacs status)))

;;; lint.el ends here
