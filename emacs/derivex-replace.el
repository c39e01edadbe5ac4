;;; derivex-replace.el --- Replace matches, asking about each  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The prompts, the preview and the keys.  The edits are made in
;; derivex-edits.el.

;;; Code:

(require 'derivex-edits)
(require 'derivex-prompt)
(require 'derivex-reveal)

(defvar derivex-replace-history nil
  "Replacements that were given to `derivex-replace'.")

;;;###autoload
(defun derivex-replace (&optional regex)
  "Replace matches after point or in the region, asking about each.
With a prefix argument REGEX, the pattern is a regex, and the replacement
may use $1, \\1, ${name}, $0, $$, \\n, \\t, \\u, \\l, \\U, \\L and \\E.

The buffer previews the result as you type.  The keys are those of
`query-replace', and one \\[undo] takes everything back."
  (interactive "*P")
  (let ((region (and (use-region-p) (cons (region-beginning) (region-end)))))
    (when (and region (region-noncontiguous-p))
      (user-error "Derivex cannot replace in a rectangle"))
    (derivex--replace
     (derivex--read-pattern (if region "Replace in region" "Replace") regex region)
     region)))

(defun derivex--replace (query region)
  "Replace the matches of QUERY in REGION, or if that is nil, after point."
  (barf-if-buffer-read-only)
  (let ((job (derivex--make-job
              :query query
              :from (copy-marker (or (car region) (point)))
              :to (copy-marker (or (cdr region) (point-max)) t))))
    (when region
      (setf (derivex--job-scope job)
            (cons (copy-marker (car region)) (derivex--job-to job))))
    (derivex--read-replacement job)
    (deactivate-mark)
    (push-mark nil t)
    (let ((changes (prepare-change-group)))
      (unwind-protect
          (progn (activate-change-group changes)
                 (derivex--run-job job))
        (accept-change-group changes)
        (undo-amalgamate-change-group changes)
        (derivex--keep-revealed)
        (derivex--end-query)))
    (derivex--report-job job)))

(defun derivex--report-job (job)
  "Say what JOB has done."
  (message "Replaced %s%s%s" (derivex--count (derivex--job-count job) "occurrence")
           (if (zerop (derivex--job-read-only job)) ""
             (format "; skipped %d in read-only text" (derivex--job-read-only job)))
           (if (zerop (derivex--job-lossy job)) ""
             (format "; skipped %d that would lose raw bytes" (derivex--job-lossy job)))))

;;;; The replacement and its preview

(defun derivex--preview (bounds text)
  "Return an overlay to show the text in BOUNDS replaced with TEXT."
  (derivex--overlay bounds 1001 'face 'derivex-replaced
                    'after-string (propertize text 'face 'derivex-replacement)))

(defun derivex--preview-job (job on-error)
  "Return a view of what JOB would do.  ON-ERROR gets any error."
  (derivex--show
   :derivex/replace (lambda () `(:limit 10000 ,@(derivex--job-params job)))
   (lambda (result)
     (cl-loop for edit across (plist-get result :edits)
              for bounds = (derivex--bounds edit)
              when (and (>= (car bounds) (derivex--job-from job))
                        (not (derivex--read-only-p (car bounds) (cdr bounds))))
              do (derivex--preview bounds (plist-get edit :newText))))
   on-error))

(defun derivex--read-replacement (job)
  "Read the replacement of JOB, while the buffer previews it.
A faulty one is offered again, to be put right."
  (let ((text (derivex--job-replacement job))
        (trouble nil))
    (while (progn
             (setq text (derivex--prompt-replacement job text trouble))
             (setq trouble (derivex--check-replacement job))))))

(defun derivex--check-replacement (job)
  "Return what is wrong with the replacement of JOB, or nil."
  (if (string-match-p derivex--unencodable
                      (string-to-multibyte (derivex--job-replacement job)))
      "A replacement cannot hold raw bytes"
    (condition-case problem
        (ignore (derivex--ask-and-wait
                 :derivex/replace
                 (lambda () `( :range ,(derivex--range (point) (point))
                               ,@(derivex--job-params job)))))
      (user-error (error-message-string problem)))))

(defun derivex--prompt-replacement (job initial trouble)
  "Read a replacement into JOB and return it, starting from INITIAL.
TROUBLE, if not nil, says what is wrong with that."
  (setf (derivex--job-replacement job) (or initial ""))
  (let* ((buffer (current-buffer))
         (note nil)
         (tell (lambda (text)
                 (when note
                   (overlay-put note 'after-string
                                (and text (derivex--note text 'error))))))
         (view (derivex--preview-job
                job (lambda (failure) (funcall tell (derivex--error-message failure)))))
         (follow (lambda ()
                   (let ((text (minibuffer-contents-no-properties)))
                     (move-overlay note (point-max) (point-max))
                     (unless (equal text (derivex--job-replacement job))
                       (setf (derivex--job-replacement job) text)
                       (funcall tell nil)
                       (with-current-buffer buffer (derivex--refresh view)))))))
    (unwind-protect
        (minibuffer-with-setup-hook
            (lambda ()
              (setq note (make-overlay (point-max) (point-max) nil t t))
              (funcall tell trouble)
              (add-hook 'post-command-hook follow nil t))
          (setf (derivex--job-replacement job)
                (read-from-minibuffer
                 (format "Replace %s with: "
                         (derivex--query-description (derivex--job-query job)))
                 initial nil nil 'derivex-replace-history nil t)))
      (when note (delete-overlay note))
      (derivex--hide view))))

;;;; Asking about each match

(defconst derivex--replace-keys
  "y or SPC  replace           n or DEL  skip         !  replace all the rest
,  replace and stay         .  replace and stop    q or RET  stop
^  go back one match        u  undo the last       U  undo all
e  edit the replacement     C-r  edit the buffer   C-w  delete, then edit"
  "The keys of `query-replace-map' that `derivex-replace' heeds.")

(defun derivex--run-job (job)
  "Ask about each match of JOB, and do as told."
  (let ((view (derivex--show
               :derivex/search
               (lambda () (append (derivex--job-params job) derivex--paint-params))
               (lambda (result) (derivex--paint-matches result 'derivex-match 1000))))
        (buffer (current-buffer))
        (hint nil))
    (unwind-protect
        (while (and (not (eq hint 'done)) (derivex--upcoming job))
          (let ((action (derivex--ask-about job hint)))
            (set-buffer buffer)
            (setq hint (if (or (derivex--job-fresh-p job) (memq action '(exit quit nil)))
                           (derivex--obey job action)
                         "The text has changed; look again"))))
      (derivex--hide view))))

(defun derivex--ask-about (job hint)
  "Show the next edit of JOB, with any HINT, and return what the user wants."
  (let* ((bounds (derivex--next-bounds job))
         (text (nth 2 (car (derivex--job-edits job))))
         (overlay (derivex--preview bounds text)))
    (overlay-put overlay 'face 'derivex-current)
    (derivex--reveal bounds)
    (goto-char (cdr bounds))
    (unwind-protect
        (derivex--read-action
         (format "%sReplace with \"%s\"? (y, n, !, q; ? for help; %d left) "
                 (if hint (concat hint "\n") "")
                 (truncate-string-to-width (query-replace-descr text) 30 nil nil t)
                 (length (derivex--job-edits job))))
      (delete-overlay overlay))))

(defun derivex--read-action (prompt)
  "Read a key with PROMPT, and return its action in `query-replace-map'.
Any other key gives nil, and is left to run as a command."
  (let* ((keys (vector (read-key (propertize prompt 'face 'minibuffer-prompt))))
         (action (lookup-key query-replace-map keys)))
    (if (and action (symbolp action) (not (eq action 'exit-prefix)))
        action
      (setq unread-command-events (append keys unread-command-events))
      nil)))

(defun derivex--obey (job action)
  "Do ACTION at the next match of JOB.
Return `done' to stop, or else a hint to show, or nil."
  (pcase action
    ('act (derivex--pass job t) nil)
    ('skip (derivex--pass job nil) nil)
    ('act-and-exit (derivex--pass job t) 'done)
    ('act-and-show
     (derivex--pass job t)
     (pcase (derivex--read-action "Replaced.  Go on? (y, !, q) ")
       ((or 'act 'skip 'act-and-show) nil)
       ('act-and-exit 'done)
       (next (derivex--obey job next))))
    ('automatic
     (while (derivex--upcoming job)
       (derivex--pass job t))
     'done)
    ((or 'backup 'undo 'undo-all) (derivex--go-back job action))
    ((or 'edit-replacement 'edit-replacement-exact-case)
     (derivex--read-replacement job)
     (setf (derivex--job-tick job) nil))
    ((or 'edit 'delete-and-edit)
     (when (eq action 'delete-and-edit)
       (let ((bounds (derivex--next-bounds job)))
         (delete-region (car bounds) (cdr bounds))))
     (save-excursion (save-window-excursion (recursive-edit)))
     (when (eq action 'delete-and-edit)
       (set-marker (derivex--job-from job) (point)))
     nil)
    ('recenter (recenter-top-bottom) nil)
    ((or 'scroll-up 'scroll-down 'scroll-other-window 'scroll-other-window-down 'help)
     derivex--replace-keys)
    ('quit (signal 'quit nil))
    (_ 'done)))

(defun derivex--go-back (job action)
  "Take JOB back a match, a replacement or all the way, according to ACTION.
Return a hint if there is nothing to go back to."
  (cl-flet ((replaced-p () (cl-some #'cl-fourth (derivex--job-past job))))
    (cond
     ((not (and (derivex--job-fresh-p job)
                (if (eq action 'backup) (derivex--job-past job) (replaced-p))))
      "Nothing to go back to")
     ((eq action 'backup) (derivex--step-back job) nil)
     (t (while (and (derivex--job-fresh-p job) (replaced-p)
                    (or (not (derivex--step-back job)) (eq action 'undo-all))))))))

(provide 'derivex-replace)
;;; derivex-replace.el ends here
