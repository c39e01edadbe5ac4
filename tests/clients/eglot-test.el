;;; eglot-test.el --- Derivex through plain Eglot  -*- lexical-binding: t; -*-

;;; Commentary:

;; No part of the Derivex package is loaded.

;;; Code:

(require 'client-support)
(require 'eglot)

(defun eglot-test-hover ()
  "Return what Eglot has for Eldoc at point, and let it light matches."
  (let (answer)
    (eglot-hover-eldoc-function (lambda (text &rest _) (setq answer (list text))))
    (car (derivex-test-eventually answer))))

(ert-deftest eglot-works-with-no-plug-in ()
  (client-support-open "Eglot")
  (let ((eglot-sync-connect t)
        (eglot-connect-timeout derivex-test-patience)
        (jsonrpc-default-request-timeout derivex-test-patience))
    (call-interactively #'eglot)
    (client-support-check #'eglot-test-hover
                          (lambda ()
                            (call-interactively #'eglot-code-actions)
                            ;; Eglot's idle timer would do this, but batch mode is never idle.
                            (eglot--signal-textDocument/didChange))
                          #'eglot-test-hover 'eglot-highlight-symbol-face)
    (should-not (featurep 'derivex-server))))

(ert-deftest eglot-works-with-the-package-beside-it ()
  (require 'derivex)
  (client-support-open "Eglot")
  (funcall (intern "derivex-mode"))
  (let ((eglot-sync-connect t)
        (eglot-connect-timeout derivex-test-patience))
    (call-interactively #'eglot))
  (derivex-test-becomes (length (client-support-flagged)) 2)
  (should (memq 'derivex--eldoc eldoc-documentation-functions)))

(provide 'eglot-test)
;;; eglot-test.el ends here
