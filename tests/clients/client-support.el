;;; client-support.el --- What the tests of Eglot and lsp-mode share  -*- lexical-binding: t; -*-

;;; Commentary:

;; The set-up under test is read from docs/editors.md.

;;; Code:

(require 'derivex-test-wait)
(require 'flymake)

;; Debian keeps Eglot, lsp-mode and what they need here.
(let ((packages "/usr/share/emacs/site-lisp/elpa"))
  (when (and (file-directory-p packages)
             (string-prefix-p "/usr/" invocation-directory))
    (setq load-path (append (directory-files packages t "\\`[^.]") load-path))))

(defun client-support-open (heading)
  "Evaluate the set-up under HEADING, and visit a copy of the sample."
  (let ((root (expand-file-name ".." (getenv "DERIVEX_SOURCE")))
        (folder (file-name-as-directory (file-truename (make-temp-file "client" t)))))
    (with-temp-buffer
      (insert-file-contents (expand-file-name "docs/editors.md" root))
      (search-forward (format "\n## %s\n" heading))
      (eval-region (search-forward "```elisp\n") (- (search-forward "```") 3)))
    (copy-file (expand-file-name "tests/clients/sample.js" root) folder)
    (find-file (expand-file-name "sample.js" folder))))

(defun client-support-flagged ()
  "Return the texts on which Flymake has diagnostics."
  (flymake-start)
  (mapcar (lambda (diagnostic)
            (buffer-substring-no-properties (flymake-diagnostic-beg diagnostic)
                                            (flymake-diagnostic-end diagnostic)))
          (flymake-diagnostics)))

(defun client-support-check (hover fix highlight face)
  "Check each feature in the sample, through a client's own functions.
HOVER returns the text at point, FIX applies the first code action, and
HIGHLIGHT asks for the highlights, which have FACE."
  ;; The diagnostics come first, because lsp-mode 8 drops a notification that
  ;; it reads together with the answer to a synchronous request.
  (should (string-search "a+" (car (derivex-test-eventually (client-support-flagged)))))
  (search-forward "\\d")
  (should (string-search "digit" (funcall hover)))
  (search-backward "a+")
  (cl-letf ((last-nonmenu-event ?\r)
            ((symbol-function 'completing-read)
             (lambda (_prompt choices &rest _) (car (all-completions "" choices)))))
    (funcall fix))
  (should (string-search "slow = /^(a+)$/, year" (buffer-string)))
  (derivex-test-becomes (client-support-flagged) nil)
  (search-forward "recie")
  (should (equal (funcall (intern "my-derivex-search") "receive") "2 matches"))
  (funcall highlight)
  (derivex-test-becomes (derivex-test-overlaid face) '("recieve" "receive")))

(provide 'client-support)
;;; client-support.el ends here
