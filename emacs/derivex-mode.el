;;; derivex-mode.el --- Eldoc, Flymake and colours for regex literals  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; `derivex-mode' is a minor mode for source code.  `derivex-regex-mode'
;; is the major mode for .regex files, which hold a regex on each line.

;;; Code:

(require 'derivex-highlight)
(require 'eldoc)
(require 'flymake)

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
         (lit (and derivex--highlight
                   (cl-intersection overlays (derivex--view-overlays (car derivex--highlight)))))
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
  "Give CALLBACK the text of HOVER, to be echoed up to its first examples."
  (let* ((text (plist-get (plist-get hover :contents) :value))
         (summary (and text (string-match "\\`\\(?:\\(?:.*\n\\)+?Matches \\)?.*" text)
                       (string-replace "\n\n" "\n" (match-string 0 text)))))
    ;; An older Eldoc would echo it all.
    (if (>= emacs-major-version 30)
        (funcall callback text :echo summary)
      (funcall callback summary))))

;;;; Diagnostics

;; Whether Flymake runs is the user's choice, since some backends run the
;; buffer's code.  While it is off, the diagnostics get overlays like its own.

(defvar-local derivex--flymake-report nil
  "The function through which Flymake awaits diagnostics.")

(defun derivex--join-flymake ()
  "Add our backend to Flymake, and have the buffer checked."
  (add-hook 'derivex--notification-functions #'derivex--receive-diagnostics)
  (add-hook 'after-save-hook #'derivex--notice-settings)
  (add-hook 'flymake-diagnostic-functions #'derivex--flymake nil t)
  (add-hook 'flymake-mode-hook #'derivex--recheck nil t)
  (derivex--recheck))

(defun derivex--leave-flymake ()
  "Take our backend and its diagnostics from Flymake."
  (derivex--tell-flymake nil)
  (setq derivex--flymake-report nil)
  (remove-hook 'flymake-mode-hook #'derivex--recheck t)
  (remove-hook 'flymake-diagnostic-functions #'derivex--flymake t))

(defun derivex--flymake (report &rest _)
  "Have the server check the buffer, and give its diagnostics to REPORT."
  (setq derivex--flymake-report report)
  (derivex--ask nil #'ignore (lambda (_result) (derivex--show-diagnostics))))

(defun derivex--receive-diagnostics (method params)
  "Keep and show the diagnostics in the PARAMS of a notification METHOD."
  (when-let* (((eq method 'textDocument/publishDiagnostics))
              (document (derivex--find-document (plist-get params :uri))))
    (setf (derivex--document-diagnostics document)
          (cons (plist-get params :version) (plist-get params :diagnostics)))
    (dolist (buffer (buffer-list))
      (with-current-buffer buffer
        (when (eq document (derivex--current-document)) (derivex--show-diagnostics))))))

(defun derivex--diagnostics ()
  "Return a vector of the diagnostics, or nil if none is known for this text."
  (when-let* ((document (derivex--current-document))
              ((derivex--in-step-p document))
              (published (derivex--document-diagnostics document))
              ((eql (car published) (derivex--document-version document))))
    (cdr published)))

(defun derivex--show-diagnostics ()
  "Give Flymake the diagnostics, if they are known for the present text."
  (when-let* (((memq #'derivex--flymake flymake-diagnostic-functions))
              (diagnostics (derivex--diagnostics)))
    (derivex--tell-flymake
     (mapcar (lambda (diagnostic)
               (let ((bounds (derivex--bounds diagnostic)))
                 (flymake-make-diagnostic
                  (current-buffer) (car bounds) (max (cdr bounds) (1+ (car bounds)))
                  (pcase (plist-get diagnostic :severity)
                    (1 :error) (2 :warning) (_ :note))
                  (format (if (plist-get diagnostic :code) "%s [%s]" "%s")
                          (plist-get diagnostic :message) (plist-get diagnostic :code)))))
             diagnostics))))

(defun derivex--tell-flymake (diagnostics)
  "Show DIAGNOSTICS instead of our earlier ones, through Flymake if that is on."
  (save-restriction
    (widen)
    (remove-overlays nil nil 'derivex-diagnostic t)
    (cond
     ((not flymake-mode)
      (dolist (diagnostic diagnostics)
        (derivex--overlay
         (cons (flymake-diagnostic-beg diagnostic) (flymake-diagnostic-end diagnostic)) 40
         'derivex-diagnostic t 'flymake-diagnostic diagnostic 'evaporate t
         'help-echo (flymake-diagnostic-text diagnostic)
         'face (get (get (flymake-diagnostic-type diagnostic) 'flymake-category) 'face))))
     (derivex--flymake-report
      (funcall derivex--flymake-report diagnostics :region (cons (point-min) (point-max)))))))

(defun derivex--recheck ()
  "Have this buffer checked again, by Flymake if that is on."
  (remove-overlays nil nil 'derivex-diagnostic t)
  (if flymake-mode (flymake-start t) (derivex--flymake nil)))

(defun derivex--notice-settings ()
  "Tell the server if the file just saved is a derivex.toml."
  (when (and (string-suffix-p "/derivex.toml" buffer-file-name) (derivex--live-server))
    (derivex--notify derivex--server :workspace/didChangeWatchedFiles
                     `(:changes [(:uri ,(derivex--file-uri buffer-file-name) :type 2)]))))

;;;; Fixes

;;;###autoload
(defun derivex-fix ()
  "Offer the fixes for the regex at point, or else for those on this line."
  (interactive "*")
  (derivex--distrust)
  (let* ((fixes (or (derivex--fixes (point) (point))
                    (derivex--fixes (line-beginning-position) (line-end-position))
                    (user-error "No fix here")))
         (tick (buffer-chars-modified-tick))
         (fix (assoc (completing-read (format-prompt "Fix" (caar fixes))
                                      fixes nil t nil nil (caar fixes))
                     fixes)))
    (unless (eql tick (buffer-chars-modified-tick))
      (user-error "The text has changed; try again"))
    (atomic-change-group
      (save-excursion
        (pcase-dolist (`((,start . ,end) . ,text) (cdr fix))
          (when (and (string-search "\ufffd" text)
                     (string-match-p (concat "\0\\|" derivex--unencodable)
                                     (string-to-multibyte (buffer-substring start end))))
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
