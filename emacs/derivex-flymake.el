;;; derivex-flymake.el --- Mistakes in regex literals, and their fixes  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The Flymake backend of `derivex-mode', and `derivex-fix'.  Whether
;; Flymake runs is the user's choice, since some backends run the buffer's
;; code.  While it is off, the diagnostics get overlays like Flymake's.

;;; Code:

(require 'derivex-view)
(require 'flymake)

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

(defun derivex--checked-p ()
  "Return non-nil if our diagnostics are wanted in this buffer."
  (memq #'derivex--flymake flymake-diagnostic-functions))

;;;; Diagnostics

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
        (when (and (derivex--checked-p) (eq document (derivex--current-document)))
          (derivex--show-diagnostics))))))

(defun derivex--diagnostics ()
  "Return a vector of the diagnostics, or nil if none is known for this text."
  (when-let* ((document (derivex--current-document))
              ((derivex--in-step-p document))
              (published (derivex--document-diagnostics document))
              ((eql (car published) (derivex--document-version document))))
    (cdr published)))

(defun derivex--show-diagnostics ()
  "Give Flymake the diagnostics, if they are known for the present text."
  (when-let* (((derivex--checked-p))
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
  "Have this buffer checked again."
  (setq derivex--flymake-report (and flymake-mode derivex--flymake-report))
  (if flymake-mode
      (progn (remove-overlays nil nil 'derivex-diagnostic t)
             (flymake-start t))
    (derivex--flymake nil)))

(defun derivex--notice-settings ()
  "Tell the server if the file just saved is a derivex.toml."
  (when (and (equal (file-name-nondirectory buffer-file-name) "derivex.toml") (derivex--live-server))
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

(provide 'derivex-flymake)
;;; derivex-flymake.el ends here
