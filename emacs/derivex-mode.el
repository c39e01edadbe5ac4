;;; derivex-mode.el --- Eldoc, Flymake and colours for regex literals  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; `derivex-mode' is a minor mode for source code.  `derivex-regex-mode'
;; is the major mode for .regex files, which hold a regex on each line.

;;; Code:

(require 'derivex-flymake)
(require 'derivex-highlight)
(require 'eldoc)

(defvar-local derivex--regex-view nil
  "The view that colours this buffer's regex literals.")

(defvar-local derivex--hover-request nil
  "The latest request made for Eldoc.")

;;;###autoload
(define-minor-mode derivex-mode
  "Explain, check and colour the regex literals in this buffer.
Eldoc describes the regex or the lit match at point, mistakes are
underlined, through Flymake if that is on, and \\[derivex-fix] corrects them."
  :lighter " Dx"
  :keymap (make-sparse-keymap)
  :group 'derivex
  (derivex--hide derivex--regex-view)
  (setq derivex--regex-view nil)
  (derivex--cancel derivex--hover-request)
  (derivex--leave-flymake)
  (remove-hook 'derivex--view-cloned-functions #'derivex--colour-regexes t)
  (remove-hook 'eglot-managed-mode-hook #'derivex--join-hooks t)
  (remove-hook 'eldoc-documentation-functions #'derivex--eldoc t)
  ;; An error here would stop the rest of a major mode's hook.
  (condition-case problem
      (when derivex-mode (derivex--find-program))
    (user-error (setq derivex-mode nil) (message "%s" (error-message-string problem))))
  (when derivex-mode
    (unless (equal (derivex--language) "plaintext")
      (derivex--colour-regexes)
      (add-hook 'derivex--view-cloned-functions #'derivex--colour-regexes nil t))
    (add-hook 'eglot-managed-mode-hook #'derivex--join-hooks nil t)
    (derivex--join-hooks)
    (eldoc-mode 1)))

(defun derivex--join-hooks ()
  "Join Eldoc and Flymake, again if Eglot has reset them."
  (add-hook 'eldoc-documentation-functions #'derivex--eldoc -50 t)
  (when derivex--regex-view (derivex--join-flymake)))

;;;###autoload
(define-derived-mode derivex-regex-mode prog-mode "Regex"
  "Major mode for a file with a regex on each line.
A line that begins with \"# \" is a comment.  One that begins with \"+ \"
or \"- \" is a text that the regex above should or should not match."
  :group 'derivex
  (setq-local comment-start "# "
              comment-start-skip "^#\\(?: +\\|$\\)"
              comment-use-syntax nil)
  (setq font-lock-defaults
        '((("^#\\(?: .*\\)?$" . font-lock-comment-face)
           ("^\\([-+]\\(?:json\\)?\\)\\( .*\\)?$"
            (1 font-lock-keyword-face) (2 font-lock-string-face nil t)))
          t))
  (derivex-mode 1))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.regex\\'" . derivex-regex-mode))

;;;; Colours

(defconst derivex--token-faces
  '(("group" . derivex-regex-group) ("alternation" . derivex-regex-group)
    ("flag" . derivex-regex-group) ("class" . derivex-regex-class)
    ("quantifier" . derivex-regex-quantifier) ("anchor" . derivex-regex-anchor)
    ("backreference" . derivex-regex-anchor) ("escape" . derivex-regex-escape)
    ("comment" . font-lock-comment-face))
  "The face for each kind of token in a regex.")

(defun derivex--colour-regexes ()
  "Start to colour the regex literals on show."
  (setq derivex--regex-view
        (derivex--show :derivex/regexes #'ignore #'derivex--paint-regexes)))

(defun derivex--paint-regexes (result)
  "Colour the regex literals in the server's RESULT."
  (cl-loop
   for regex across (plist-get result :regexes)
   do (derivex--overlay (derivex--bounds regex) -50 'derivex-regex t)
   (cl-loop for token across (plist-get regex :tokens)
            ;; Below the region, which has no priority.
            do (derivex--overlay (derivex--bounds token) -50 'face
                                 (cdr (assoc (plist-get token :kind) derivex--token-faces))))))

;;;; Eldoc

(defun derivex--eldoc (callback &rest _)
  "Give CALLBACK a description of the regex or the lit match at point.
Elsewhere return nil, which leaves Eldoc to the other sources."
  (derivex--cancel derivex--hover-request)
  (let* ((overlays (overlays-at (point)))
         (lit (cl-intersection overlays (and derivex--highlight
                                             (derivex--view-overlays
                                              (car derivex--highlight)))))
         (ask (lambda (&rest _)
                (setq derivex--hover-request
                      (derivex--ask
                       :textDocument/hover
                       (lambda () (list :position (derivex--position (point))))
                       (lambda (hover) (derivex--tell-eldoc callback hover))
                       (lambda (_failure) (funcall callback nil)))))))
    (cond
     ((and (not flymake-mode) (get-char-property (point) 'derivex-diagnostic))
      (mapconcat #'flymake-diagnostic-text (flymake-diagnostics (point)) "\n"))
     ;; Where Eldoc shows one source only, a diagnostic matters more.
     ((and (eq eldoc-documentation-strategy #'eldoc-documentation-default)
           (flymake-diagnostics (point)))
      nil)
     ;; The server explains the latest query, which a search may have replaced.
     (lit (setq derivex--hover-request
                (derivex--ask :derivex/search
                              (lambda ()
                                `( :limit 0 :count :json-false
                                   ,@(derivex--query-params (cadr derivex--highlight))))
                              ask ask)))
     ((or (derived-mode-p 'derivex-regex-mode)
          (cl-some (lambda (overlay) (overlay-get overlay 'derivex-regex)) overlays))
      (funcall ask)))))

(defun derivex--tell-eldoc (callback hover)
  "Give CALLBACK the text of HOVER, of which only the summary is to be echoed."
  (let* ((contents (plist-get hover :contents))
         (text (if (stringp contents) contents (plist-get contents :value)))
         (summary (and text (car (split-string text "\n")))))
    ;; An older Eldoc would echo it all.
    (if (>= emacs-major-version 30)
        (funcall callback text :echo summary)
      (funcall callback summary))))

(provide 'derivex-mode)
;;; derivex-mode.el ends here
