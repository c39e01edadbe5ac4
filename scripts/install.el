;;; install.el --- The Emacs part of `make install'  -*- lexical-binding: t -*-

;;; Commentary:

;; Installs the package that DERIVEX_PACKAGE names, in place of any
;; earlier one.

;;; Code:

(require 'package)

;; Nothing is activated: a loaded old version would be compiled into the new.
(package-initialize t)
(dolist (old (alist-get 'derivex package-alist))
  (when (file-in-directory-p (package-desc-dir old) package-user-dir)
    (package-delete old t t)))
(package-install-file (getenv "DERIVEX_PACKAGE"))
(message "Installed the Emacs package in %s" package-user-dir)

;;; install.el ends here
