;;; derivex-flymake.el --- Mistakes in regex literals, and their fixes  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The Flymake backend of `derivex-mode', and `derivex-fix'.

;;; Code:

(require 'derivex-edits)
(require 'flymake)

(defvar-local derivex--flymake-report nil
  "The function through which Flymake awaits diagnostics.")

(defvar-local derivex--other-backends nil
  "A list of one item, the backends set aside, while Flymake is on just for us.")

(defun derivex--join-flymake ()
  "Add our backend to Flymake, and turn that on if it is off."
  (add-hook 'derivex--notification-functions #'derivex--receive-diagnostics)
  (add-hook 'derivex--restart-hook #'derivex--recheck-buffers)
  (if flymake-mode
      (progn (add-hook 'flymake-diagnostic-functions #'derivex--flymake nil t)
             (flymake-start t))
    ;; Nobody has asked for the other backends, and some run the buffer's code.
    (let ((others (remq #'derivex--flymake flymake-diagnostic-functions)))
      (setq-local flymake-diagnostic-functions (list #'derivex--flymake))
      (flymake-mode 1)
      (setq derivex--other-backends (list others))
      (add-hook 'flymake-mode-hook #'derivex--restore-backends nil t))))

(defun derivex--restore-backends ()
  "Bring back the backends set aside, unless Eglot has put in its own."
  (when (and derivex--other-backends
             (equal flymake-diagnostic-functions (list #'derivex--flymake)))
    (setq flymake-diagnostic-functions
          (cons #'derivex--flymake (car derivex--other-backends))))
  (setq derivex--other-backends nil)
  (remove-hook 'flymake-mode-hook #'derivex--restore-backends t))

(defun derivex--leave-flymake ()
  "Take our backend from Flymake, and turn that off if it was on just for us."
  (derivex--tell-flymake nil)
  (setq derivex--flymake-report nil)
  (when derivex--other-backends
    (flymake-mode -1))
  (remove-hook 'flymake-diagnostic-functions #'derivex--flymake t))

;;;; Diagnostics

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
      (when (and derivex--flymake-report flymake-mode)
        (flymake-start t)))))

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

(provide 'derivex-flymake)
;;; derivex-flymake.el ends here
