;;; lsp-mode-test.el --- Derivex as an add-on of lsp-mode  -*- lexical-binding: t; -*-

;;; Commentary:

;; No part of the Derivex package is loaded.

;;; Code:

(require 'client-support)
(require 'lsp-mode)

(ert-deftest lsp-mode-works-with-no-plug-in ()
  (load "lsp-mode-autoloads" nil t)
  (setq lsp-client-packages nil
        lsp-auto-guess-root t
        lsp-enable-snippet nil
        lsp-headerline-breadcrumb-enable nil
        lsp-response-timeout derivex-test-patience
        lsp-debounce-full-sync-notifications nil)
  (client-support-open "lsp-mode")
  (lsp-workspace-folders-add default-directory)
  (lsp)
  (derivex-test-eventually lsp-managed-mode)
  (client-support-check
   (lambda ()
     (lsp:markup-content-value
      (lsp:hover-contents (lsp-request "textDocument/hover"
                                       (lsp--text-document-position-params)))))
   (lambda () (call-interactively #'lsp-execute-code-action))
   #'ignore 'lsp-face-highlight-textual))

(provide 'lsp-mode-test)
;;; lsp-mode-test.el ends here
