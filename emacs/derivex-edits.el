;;; derivex-edits.el --- The edits of a replacement, made one by one  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The server works out every edit for one state of the text.  If anything
;; but those edits changes the buffer, such as a timer or a recursive
;; edit, the rest are thrown away and asked for again.

;;; Code:

(require 'derivex-query)
(require 'derivex-request)

(cl-defstruct (derivex--job (:constructor derivex--make-job) (:copier nil))
  "A replacement under way."
  query replacement
  (from nil :documentation "A marker for where the next match may begin.")
  (to nil :documentation "A marker for where matches must end.")
  (scope nil :documentation "Markers round the region, or nil.")
  (edits nil :documentation "What is left to do, each as (START END TEXT).")
  (shift 0 :documentation "How far the text has moved since EDITS were made.")
  (tick nil :documentation "The buffer's tick for which EDITS hold.")
  (past nil :documentation "\
The matches passed, latest first, as (EDIT START END OLD); OLD is nil if kept.")
  (count 0) (read-only 0) (lossy 0))

(defun derivex--job-params (job)
  "Return the parameters that say what JOB is to replace, and with what."
  `( :query ,(derivex--query-json (derivex--job-query job))
     :replacement ,(derivex--encodable (derivex--job-replacement job))
     ,@(derivex--within (derivex--job-scope job))))

(defun derivex--job-fresh-p (job)
  "Return non-nil if the edits of JOB hold for the text as it is."
  (eql (derivex--job-tick job) (buffer-chars-modified-tick)))

(defun derivex--fetch-edits (job)
  "Ask the server for the rest of the edits of JOB."
  (derivex--distrust)
  (let* ((result (derivex--ask-and-wait
                  :derivex/replace
                  (lambda ()
                    `( :range ,(derivex--range (derivex--job-from job) (derivex--job-to job))
                       ,@(derivex--job-params job)))))
         (edits (mapcar (lambda (edit)
                          (let ((bounds (derivex--bounds edit)))
                            (list (car bounds) (cdr bounds) (plist-get edit :newText))))
                        (plist-get result :edits))))
    ;; An empty match where the last one ended has been dealt with.
    (when (and edits (derivex--job-past job) (= (cadar edits) (derivex--job-from job)))
      (pop edits))
    (setf (derivex--job-edits job) edits
          (derivex--job-past job) nil
          (derivex--job-shift job) 0
          (derivex--job-tick job) (buffer-chars-modified-tick))))

(defun derivex--next-bounds (job)
  "Return the bounds of the first edit that is left in JOB."
  (let ((edit (car (derivex--job-edits job))))
    (cons (+ (nth 0 edit) (derivex--job-shift job))
          (+ (nth 1 edit) (derivex--job-shift job)))))

(defun derivex--read-only-p (start end)
  "Return non-nil if the text from START to END may not be replaced."
  (and (not inhibit-read-only)
       (if (< start end)
           (text-property-not-all start end 'read-only nil)
         (get-pos-property start 'read-only))))

(defun derivex--lossy-p (bounds text)
  "Return non-nil if TEXT may have U+FFFD where BOUNDS has a raw byte or a NUL."
  (and (string-search "\ufffd" text)
       (string-match-p (concat "\0\\|" derivex--unencodable)
                       (string-to-multibyte
                        (buffer-substring-no-properties (car bounds) (cdr bounds))))))

(defun derivex--upcoming (job)
  "Return the bounds of the next match that JOB may replace, or nil."
  (unless (derivex--job-fresh-p job)
    (derivex--fetch-edits job))
  (let (found)
    (while (and (not found) (derivex--job-edits job))
      (let ((bounds (derivex--next-bounds job)))
        (cond ((derivex--read-only-p (car bounds) (cdr bounds))
               (cl-incf (derivex--job-read-only job)))
              ((derivex--lossy-p bounds (nth 2 (car (derivex--job-edits job))))
               (cl-incf (derivex--job-lossy job)))
              (t (setq found bounds)))
        (unless found
          (pop (derivex--job-edits job))
          (set-marker (derivex--job-from job) (cdr bounds)))))
    found))

(defun derivex--swap-text (job start end text)
  "Put TEXT between START and END for JOB, and return what was there."
  (let ((old (buffer-substring start end))
        (size (+ (buffer-size) (- (length text) (- end start)))))
    (goto-char start)
    ;; `replace-match' leaves markers and properties as `query-replace' does.
    (set-match-data (list start end))
    (replace-match text t t)
    (cl-incf (derivex--job-shift job) (- (length text) (- end start)))
    ;; A change hook may have edited the buffer too.
    (setf (derivex--job-tick job)
          (and (= size (buffer-size))
               (derivex--only-own-change-p)
               (buffer-chars-modified-tick)))
    old))

(defun derivex--only-own-change-p ()
  "Return non-nil unless another change hook has edited the buffer."
  (let ((document (derivex--current-document)))
    (and document
         (not (derivex--unseen-change-p document))
         (not (eq (derivex--document-change document) 'unknown)))))

(defun derivex--pass (job replace)
  "Move JOB past its next match, and if REPLACE is not nil, replace it."
  (let* ((bounds (derivex--next-bounds job))
         (edit (car (derivex--job-edits job)))
         (text (if enable-multibyte-characters
                   (nth 2 edit)
                 (encode-coding-string (nth 2 edit) 'utf-8)))
         (old (and replace
                   (condition-case nil
                       (derivex--swap-text job (car bounds) (cdr bounds) text)
                     (text-read-only (cl-incf (derivex--job-read-only job)) nil)))))
    (if old (cl-incf (derivex--job-count job)) (goto-char (cdr bounds)))
    (pop (derivex--job-edits job))
    (push (list edit (car bounds) (point) old) (derivex--job-past job))
    (set-marker (derivex--job-from job) (point))))

(defun derivex--step-back (job)
  "Return JOB to its previous match, restoring it if it was replaced.
Return non-nil if it was."
  (pcase-let ((`(,edit ,start ,end ,old) (pop (derivex--job-past job))))
    (when old
      (derivex--swap-text job start end old)
      (cl-decf (derivex--job-count job)))
    (push edit (derivex--job-edits job))
    (set-marker (derivex--job-from job) start)
    old))

(provide 'derivex-edits)
;;; derivex-edits.el ends here
