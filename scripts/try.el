;;; try.el --- The set-up of `make try'  -*- lexical-binding: t -*-

;;; Commentary:

;; The set-up of the manual, and the keys that samples/tour.txt names.

;;; Code:

(setq derivex-program (getenv "DERIVEX_BIN")
      inhibit-startup-screen t)

(derivex-isearch-mode)
(global-set-key (kbd "M-%") 'derivex-replace)
(global-set-key (kbd "M-s d") 'derivex-search)
(global-set-key (kbd "M-s f") 'derivex-fuzzy-search)
(add-hook 'find-file-hook 'derivex-mode)

;;; try.el ends here
