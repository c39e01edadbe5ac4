;;; derivex.el --- Fast search that forgives typos, and regexes explained  -*- lexical-binding: t; -*-

;; Copyright (C) 2026 The Derivex maintainers

;; Author: The Derivex maintainers
;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: matching, tools
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The Emacs side of the Derivex language server.  It needs the `derivex'
;; program, which it starts on first use.  It keeps a connection of its
;; own, so it works in any buffer, beside Eglot or lsp-mode.
;;
;;   `derivex-isearch-mode'    add typos and more syntaxes to every isearch
;;   `derivex-search'          isearch with those, and Perl-style regexes
;;   `derivex-fuzzy-search'    the same, forgiving typos
;;   `derivex-highlight'       keep a query lit while you edit
;;   `derivex-occur'           list the matches in the buffer
;;   `derivex-project-search'  list the matches in the project
;;   `derivex-replace'         query-replace, with a preview
;;   `derivex-explain'         a regex in plain English and as an automaton
;;   `derivex-mode'            Eldoc, Flymake and colours for regex literals
;;
;; The package binds no global keys.  A start:
;;
;;   (derivex-isearch-mode)
;;   (global-set-key (kbd "M-%") #'derivex-replace)
;;   (add-hook 'prog-mode-hook #'derivex-mode)

;;; Code:

(require 'derivex-explain)
(require 'derivex-highlight)
(require 'derivex-mode)
(require 'derivex-occur)
(require 'derivex-project)
(require 'derivex-replace)
(require 'derivex-search)

(provide 'derivex)
;;; derivex.el ends here
