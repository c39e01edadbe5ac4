;;; derivex-mode.el --- Eldoc, Flymake and colours for regex literals  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; `derivex-mode' is a minor mode for source code.  `derivex-regex-mode'
;; is the major mode for .regex files, which hold a regex on each line.

;;; Code:

(require 'derivex-edits)
(require 'derivex-highlight)
(require 'eldoc)
(require 'flymake)

(defvar derivex-mode-map (make-sparse-keymap)
  "Keys of `derivex-mode'.  It binds none of its own.")

(defvar-local derivex--regex-view nil
  "The view that colours this buffer's regex literals.")

(defvar-local derivex--hover-request nil
  "The latest request made for Eldoc.")

(defvar-local derivex--flymake-report nil
  "The function through which Flymake awaits diagnostics.")

(defvar-local derivex--started-flymake nil
  "Non-nil if `derivex-mode' turned Flymake on in this buffer.")

;;;###autoload
(define-minor-mode derivex-mode
  "Explain, check and colour the regex literals in this buffer.
Eldoc describes the regex or the lit match at point, Flymake shows
mistakes, and \\[derivex-fix] corrects them."
  :lighter " Dx"
  :group 'derivex
  (derivex--hide derivex--regex-view)
  (setq derivex--regex-view nil)
  (if derivex-mode
      (condition-case problem
          (derivex--enable)
        ;; An error here would stop the rest of a major mode's hook.
        (user-error (setq derivex-mode nil)
                    (message "%s" (error-message-string problem))))
    (derivex--disable)))

(defun derivex--enable ()
  "Turn on the parts of `derivex-mode'."
  (derivex--colour-regexes)
  (add-hook 'derivex--notification-functions #'derivex--receive-diagnostics)
  (add-hook 'derivex--restart-hook #'derivex--recheck-buffers)
  (add-hook 'derivex--view-cloned-functions #'derivex--colour-regexes nil t)
  (add-hook 'eglot-managed-mode-hook #'derivex--join-hooks nil t)
  (unless flymake-mode
    (setq derivex--started-flymake t)
    ;; The other backends were not asked for, and some run the buffer's code.
    (setq-local flymake-diagnostic-functions nil))
  (derivex--join-hooks)
  (eldoc-mode 1))

(defun derivex--join-hooks ()
  "Join Eldoc and Flymake, again if Eglot has reset them."
  (add-hook 'eldoc-documentation-functions #'derivex--eldoc -50 t)
  (add-hook 'flymake-diagnostic-functions #'derivex--flymake nil t)
  (if flymake-mode (flymake-start t) (flymake-mode 1)))

(defun derivex--disable ()
  "Turn off the parts of `derivex-mode'."
  (derivex--cancel derivex--hover-request)
  (remove-hook 'derivex--view-cloned-functions #'derivex--colour-regexes t)
  (remove-hook 'eglot-managed-mode-hook #'derivex--join-hooks t)
  (remove-hook 'eldoc-documentation-functions #'derivex--eldoc t)
  (remove-hook 'flymake-diagnostic-functions #'derivex--flymake t)
  (derivex--tell-flymake nil)
  (setq derivex--flymake-report nil)
  (when (and derivex--started-flymake (not (remq t flymake-diagnostic-functions)))
    (flymake-mode -1))
  (setq derivex--started-flymake nil))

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
                                 (cdr (assoc (plist-get token :kind)
                                             derivex--token-faces))))))

;;;; Eldoc

(defun derivex--eldoc (callback &rest _)
  "Give CALLBACK a description of the regex or the lit match at point.
Elsewhere return nil, which leaves Eldoc to the other sources."
  (derivex--cancel derivex--hover-request)
  (let* ((overlays (overlays-at (point)))
         (lit (cl-intersection overlays (and derivex--highlight
                                             (derivex--view-overlays
                                              (cdr derivex--highlight)))))
         (ask (lambda (&rest _)
                (setq derivex--hover-request
                      (derivex--ask
                       :textDocument/hover
                       (lambda () (list :position (derivex--position (point))))
                       (lambda (hover) (derivex--tell-eldoc callback hover))
                       (lambda (_failure) (funcall callback nil)))))))
    (cond
     ;; The server explains the latest query, which a search may have replaced.
     (lit (setq derivex--hover-request
                (derivex--ask :derivex/search
                              (lambda ()
                                `( :limit 0 :count :json-false
                                   ,@(derivex--highlight-params (car derivex--highlight))))
                              ask ask)))
     ((cl-some (lambda (overlay) (overlay-get overlay 'derivex-regex)) overlays)
      (funcall ask)))))

(defun derivex--tell-eldoc (callback hover)
  "Give CALLBACK the summary that opens HOVER.  `derivex-explain' has the rest."
  (let* ((contents (plist-get hover :contents))
         (text (if (stringp contents) contents (plist-get contents :value))))
    (funcall callback (and text (car (split-string text "\n"))))))

;;;; Flymake

(defun derivex--flymake (report &rest _)
  "Have the server check the buffer, and give its diagnostics to REPORT."
  (setq derivex--flymake-report report)
  (derivex--ask nil #'ignore (lambda (_result) (derivex--show-diagnostics)) #'ignore))

(defun derivex--receive-diagnostics (method params)
  "Keep and show the diagnostics in the PARAMS of a notification METHOD."
  (when-let* (((eq method 'textDocument/publishDiagnostics))
              (document (derivex--find-document (plist-get params :uri))))
    (setf (derivex--document-diagnostics document)
          (cons (plist-get params :version) (plist-get params :diagnostics)))
    (dolist (buffer (buffer-list))
      (when (buffer-local-value 'derivex--flymake-report buffer)
        (with-current-buffer buffer
          (when (eq document (derivex--current-document))
            (derivex--show-diagnostics)))))))

(defun derivex--diagnostics ()
  "Return a vector of the diagnostics, or nil if none is known for this text."
  (when-let* ((document (derivex--current-document))
              ((derivex--in-step-p document))
              (published (derivex--document-diagnostics document))
              ((eql (car published) (derivex--document-version document))))
    (cdr published)))

(defun derivex--show-diagnostics ()
  "Give Flymake the diagnostics, if they are known for the present text."
  (when-let* ((diagnostics (derivex--diagnostics)))
    (derivex--tell-flymake
     (mapcar (lambda (diagnostic)
               (let ((bounds (derivex--bounds diagnostic)))
                 (flymake-make-diagnostic
                  (current-buffer) (car bounds) (max (cdr bounds) (1+ (car bounds)))
                  (pcase (plist-get diagnostic :severity)
                    (1 :error) (2 :warning) (_ :note))
                  (format "%s [%s]" (plist-get diagnostic :message)
                          (plist-get diagnostic :code)))))
             diagnostics))))

(defun derivex--tell-flymake (diagnostics)
  "Have Flymake show DIAGNOSTICS instead of our earlier ones."
  (when (and derivex--flymake-report flymake-mode)
    (save-restriction
      (widen)
      (funcall derivex--flymake-report diagnostics
               :region (cons (point-min) (point-max))))))

(defun derivex--recheck-buffers ()
  "Have every buffer in `derivex-mode' checked again."
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (when (and derivex-mode flymake-mode)
        (flymake-start t)))))

;;;; Fixes

;;;###autoload
(defun derivex-fix ()
  "Correct the regex at point, or the first on this line that has a fix.
If there are several fixes, ask which."
  (interactive "*")
  (derivex--distrust)
  (let* ((fixes (or (derivex--fixes (point) (point))
                    (derivex--fixes (line-beginning-position) (line-end-position))
                    (user-error "No fix here")))
         (tick (buffer-chars-modified-tick))
         (fix (if (cdr fixes)
                  (assoc (completing-read (format-prompt "Fix" (caar fixes))
                                          fixes nil t nil nil (caar fixes))
                         fixes)
                (car fixes))))
    (unless (eql tick (buffer-chars-modified-tick))
      (user-error "The text has changed; try again"))
    (atomic-change-group
      (save-excursion
        (pcase-dolist (`((,start . ,end) . ,text) (cdr fix))
          (when (derivex--lossy-p (cons start end) text)
            (user-error "The fix would lose raw bytes"))
          (goto-char start)
          (delete-region start end)
          (insert text))))
    (message "%s" (car fix))))

(defun derivex--fixes (start end)
  "Return the fixes from START to END, each as (TITLE . EDITS).
The edits are (BOUNDS . TEXT), last first."
  (cl-loop
   for action across (or (derivex--ask-and-wait
                          :textDocument/codeAction
                          (lambda ()
                            `( :range ,(derivex--range start end)
                               :context (:diagnostics ,(or (derivex--diagnostics) [])))))
                         [])
   for edit = (plist-get action :edit)
   for edits = (cadr (plist-get edit :changes))
   when edits
   collect (cons (plist-get action :title)
                 (sort (nreverse (mapcar (lambda (edit)
                                           (cons (derivex--bounds edit)
                                                 (plist-get edit :newText)))
                                         edits))
                       (lambda (one other) (> (caar one) (caar other)))))))

(provide 'derivex-mode)
;;; derivex-mode.el ends here
