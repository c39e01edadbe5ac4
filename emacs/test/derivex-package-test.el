;;; derivex-package-test.el --- Installing the package  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each test installs into an empty home, and then searches from a new Emacs
;; that has nothing but the autoloads.

;;; Code:

(require 'derivex-test-support)

(defun derivex-test-run (program &rest arguments)
  "Run PROGRAM with ARGUMENTS, which must succeed, and return its output."
  (with-temp-buffer
    (unless (eql 0 (apply #'call-process program nil t nil arguments))
      (ert-fail (buffer-string)))
    (string-trim (buffer-string))))

(defun derivex-test-installs (form)
  "Check that FORM, evaluated in this folder as a home, gives a working package."
  (let ((process-environment (cons (concat "HOME=" default-directory) process-environment)))
    (cl-flet ((emacs (form)
                (derivex-test-run
                 (getenv "DERIVEX_EMACS") "-Q" "--batch" "--eval"
                 (prin1-to-string
                  `(progn (setq package-archives nil package-directory-list nil
                                package-check-signature nil)
                          (package-initialize)
                          ,form)))))
      (dolist (line (split-string (emacs form) "\n"))
        ;; package-vc warns about the two files that it has written itself.
        (unless (string-match-p "\\`derivex-\\(?:autoloads\\|pkg\\)\\.el:1:" line)
          (should-not (string-match-p "Warning: \\|Error: " line))))
      (should (string-suffix-p
               "at 11"
               (emacs `(progn (setq derivex-program ,derivex-program)
                              (switch-to-buffer "text")
                              (save-excursion (insert "we recieve it"))
                              (global-set-key "\C-s" 'derivex-fuzzy-search)
                              (execute-kbd-macro "\C-sreceive\r")
                              (message "at %d" (point)))))))))

(ert-deftest derivex-installs-from-the-tar ()
  (derivex-test-with-files nil
    (derivex-test-installs
     `(package-install-file
       ,(derivex-test-run (expand-file-name "make-package.sh" (getenv "DERIVEX_SOURCE"))
                          default-directory)))))

;; Emacs 28 has no package-vc.
(when (locate-library "package-vc")
  (ert-deftest derivex-installs-from-git ()
    (derivex-test-with-files nil
      (copy-directory (getenv "DERIVEX_SOURCE") "origin/emacs" nil t t)
      (copy-file (expand-file-name "../.elpaignore" (getenv "DERIVEX_SOURCE")) "origin/")
      (let ((default-directory (expand-file-name "origin/")))
        (derivex-test-run "git" "init")
        (derivex-test-run "git" "add" ".")
        (derivex-test-run "git" "-c" "user.name=test" "-c" "user.email=test@example.com"
                          "-c" "commit.gpgsign=false" "commit" "-m" "Test"))
      (derivex-test-installs
       `(package-vc-install '(derivex :url ,(expand-file-name "origin")
                                      :vc-backend Git :lisp-dir "emacs"))))))

(provide 'derivex-package-test)
;;; derivex-package-test.el ends here
