;;; derivex-replace.el --- Derivex in query-replace  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; `perform-replace' asks and replaces.  This adds the preview, the single
;; undo, and for a query that Emacs cannot match, the server's matches.
;; Such a query goes to `perform-replace' as plain text, or else it would
;; try the pattern as an Emacs regexp, so its template is expanded here.

;;; Code:

(require 'derivex-prompt)
(require 'derivex-spellings)
(require 'derivex-template)

(defvar derivex-replace-history nil
  "Replacements that were given to `derivex-replace'.")

(cl-defstruct (derivex--job (:constructor derivex--make-job) (:copier nil))
  "A replacement under way.
The server's PENDING matches were found before the CURRENT one was replaced,
so none is in new text.  They hold while the buffer is at TICK, having moved
by as much as it has grown from SIZE."
  query backward replacement copies-case spellings pending current tick size
  (names nil :documentation "The names of the groups, for a Perl-style template.")
  (whole nil :documentation "Non-nil if all the matches are to be fetched at once.")
  (all nil :documentation "Non-nil once the user has said to replace all the rest."))

;;;###autoload
(defun derivex-replace (&optional regex from to)
  "Replace matches after point or in the region, as `query-replace' does.
The buffer previews the result, and one \\[undo] takes everything back.
While you type the pattern, \\<derivex-prompt-map>\\[derivex-toggle-fuzzy] \
forgives typos and \\[derivex-prompt-help] lists the other keys.

With a minus sign as the prefix argument REGEX, go backward.  With any
other, the pattern is a Perl-style regex.  Its replacement may use all
that `query-replace-regexp' takes, and $1, ${name}, $0, $$, \\n, \\t, \\u,
\\l, \\U, \\L and \\E.  From Lisp, FROM and TO are not asked for if given."
  (interactive "*P")
  (let* ((backward (eq regex '-))
         (initial (derivex--new-query (and regex (not backward)) :region (derivex--region)))
         (query (and from (derivex--recall initial from))))
    (when (and replace-char-fold (not (derivex--regex-p initial)))
      (setq initial (derivex--query-with initial :function #'char-fold-to-regexp)))
    (unless from
      (setq query (derivex--read-query
                   initial
                   (lambda ()
                     ;; Its history is set by `derivex--replace', with the options.
                     (cl-progv (list query-replace-from-history-variable 'query-replace-defaults)
                         (list (symbol-value query-replace-from-history-variable)
                               (copy-sequence query-replace-defaults))
                       (setq from (save-mark-and-excursion
                                    (query-replace-read-from (derivex--replace-label backward) nil))))
                     (when (consp from) (setq to (cdr from) from (car from)))
                     from))
            from (derivex--remember from query initial)))
    (derivex--replace (derivex--query-with query :lax (if (derivex--regex-p query)
                                                          replace-regexp-lax-whitespace
                                                        replace-lax-whitespace))
                      backward from to)))

(defun derivex--replace-label (backward)
  "Return the prompt for a replacement, which may go BACKWARD."
  (concat "Query replace" (and backward " backward") (and (use-region-p) " in region")))

(defun derivex--replace (query backward from &optional to)
  "Replace the matches of QUERY with TO, maybe BACKWARD.  Ask for TO if it is nil.
FROM is the pattern as the history is to keep it."
  (setq query (derivex--query-with query :region (derivex--region)))
  (add-to-history query-replace-from-history-variable from nil t)
  (let* ((names (and (not (memq (plist-get query :syntax) '(literal emacs)))
                     (derivex--served-p query) (derivex--group-names query)))
         (job (derivex--make-job :query query :backward backward :names names)))
    (if to
        (add-to-history 'query-replace-defaults (cons from to) nil t)
      (setq to (derivex--read-replacement job from)))
    (add-to-history 'derivex-replace-history to)
    (add-to-history 'command-history
                    `(derivex-replace ,(and backward ''-)
                                      ,(derivex--remember from query (derivex--new-query nil)) ,to))
    (derivex--set-replacement job to)
    (let ((changes (prepare-change-group))
          (gc-cons-threshold (max gc-cons-threshold 100000000))
          (case-fold-search (derivex--fold-p query))
          (search-upper-case (and (eq (plist-get query :case) 'smart) search-upper-case))
          (replace-lax-whitespace (plist-get query :lax))
          (replace-regexp-lax-whitespace (plist-get query :lax))
          (case-replace (derivex--job-copies-case job))
          (replace-char-fold nil))
      (unwind-protect
          (progn (activate-change-group changes)
                 (if (derivex--served-p query)
                     (derivex--run-job job)
                   (derivex--perform job (derivex--regex-p query) (plist-get query :function))))
        (accept-change-group changes)
        (undo-amalgamate-change-group changes)))))

(defun derivex--perform (job regexp delimited)
  "Call `perform-replace' for JOB, with the flags REGEXP and DELIMITED."
  (let ((region (plist-get (derivex--job-query job) :region)))
    (perform-replace (plist-get (derivex--job-query job) :pattern) (derivex--job-replacement job)
                     t regexp delimited nil nil
                     (and region (marker-position (car region)))
                     (and region (marker-position (cdr region)))
                     (derivex--job-backward job) (and region (region-noncontiguous-p)))))

;;;; The replacement and its preview

(defun derivex--set-replacement (job template)
  "Give JOB the replacement TEMPLATE, in the form for `perform-replace'."
  (when (derivex--job-names job)
    (setq template (derivex--emacs-template template (derivex--job-names job))))
  (setf (derivex--job-copies-case job) (and case-replace (not (string-search "derivex--recase" template)))
        (derivex--job-replacement job)
        (query-replace-compile-replacement template (derivex--regex-p (derivex--job-query job)))))

(defun derivex--new-text (job)
  "Return the template of JOB for the current match data, with its Lisp run."
  (pcase (derivex--job-replacement job)
    (`(,function . ,form) (save-match-data (funcall function form replace-count)))
    (template template)))

(defun derivex--preview (job origin template old)
  "Return a view of what JOB would do from ORIGIN with TEMPLATE, to replace OLD.
Lisp in TEMPLATE is shown and not run, since it is only half typed."
  (let ((query (derivex--job-query job)))
    (derivex--show-matches
     query derivex--match-params
     (lambda (match _entry)
       (when (or (plist-get query :region)
                 (if (derivex--job-backward job) (<= (cadr match) origin) (>= (car match) origin)))
         (set-match-data match)
         (derivex--overlay
          (cons (car match) (cadr match)) 1001 'face 'derivex-replaced 'after-string
          (propertize (or (and (not (string-match-p "\\\\[,#]" template))
                               (ignore-errors
                                 (match-substitute-replacement
                                  (derivex--new-text job)
                                  (not (and (derivex--job-copies-case job) (derivex--fold-p query)))
                                  (not (derivex--regex-p query)))))
                          template)
                      'face 'derivex-replacement))))
     old)))

(defun derivex--read-replacement (job from)
  "Read the replacement of FROM for JOB, while the buffer previews it."
  (let* ((origin (point-marker))
         (view nil)
         (trouble (lambda ()
                    (condition-case problem
                        (ignore (derivex--set-replacement job (minibuffer-contents-no-properties)))
                      (error (error-message-string problem)))))
         (follow (lambda ()
                   (unless executing-kbd-macro
                     (derivex--show-note (funcall trouble) 'error)
                     (let ((template (minibuffer-contents-no-properties)))
                       (with-current-buffer (marker-buffer origin)
                         (setq view (derivex--preview job origin template view)))))))
         (accept (lambda () (interactive) (if (funcall trouble) (ding) (exit-minibuffer)))))
    (unwind-protect
        (minibuffer-with-setup-hook
            (:append (lambda ()
                       (use-local-map (derivex--keymap (current-local-map)
                                                       "<remap> <exit-minibuffer>" accept))
                       (add-hook 'post-command-hook follow nil t)))
          (save-mark-and-excursion
            (query-replace-read-to
             from (concat (derivex--replace-label (derivex--job-backward job))
                          (derivex--query-label (derivex--query-with (derivex--job-query job) :case nil)))
             nil)))
      (derivex--hide view))))

;;;; With the server's matches

(defun derivex--run-job (job)
  "Have `perform-replace' go through the server's matches for JOB."
  (derivex--distrust)
  ;; A replacement could otherwise change which matches are the best.
  (when (and (plist-get (derivex--job-query job) :distance)
             (setf (derivex--job-spellings job) (derivex--spellings (derivex--job-query job))))
    (derivex--keep-spellings job (mapcar #'car (derivex--job-spellings job))))
  (let ((depth (recursion-depth))
        (label (make-symbol "label"))
        (query-replace-lazy-highlight nil)
        (view (derivex--light (and (not executing-kbd-macro) (derivex--job-query job)) nil)))
    (put label 'isearch-message-prefix (if (plist-get (derivex--job-query job) :distance) "fuzzy " ""))
    (cl-flet ((wrap (original wrapper)
                ;; A recursive edit may run a replacement of its own.
                (lambda (&rest arguments)
                  (if (= depth (recursion-depth))
                      (apply wrapper job original arguments)
                    (apply original arguments)))))
      (cl-letf (((symbol-function 'replace-search)
                 (wrap (symbol-function 'replace-search) #'derivex--next-match))
                ((symbol-function 'replace-match-maybe-edit)
                 (wrap (symbol-function 'replace-match-maybe-edit) #'derivex--replace-match))
                ((symbol-function 'match-substitute-replacement)
                 (wrap (symbol-function 'match-substitute-replacement) #'derivex--show-replacement)))
        (unwind-protect (derivex--perform job nil label)
          (derivex--hide view))))))

(defun derivex--keep-spellings (job texts)
  "Let JOB find only TEXTS from now on, all at once."
  (setf (derivex--job-whole job) t)
  (cl-callf derivex--query-with (derivex--job-query job) :spellings (vconcat texts)))

(defun derivex--fetch-pending (job)
  "Ask for the next few matches of JOB from point, or for all the rest."
  (let ((region (plist-get (derivex--job-query job) :region))
        (backward (derivex--job-backward job)))
    (setf (derivex--job-pending job)
          (derivex--fetch-matches (derivex--job-query job)
                                  (if backward (max (point-min) (or (car region) 0)) (point))
                                  (if backward (point) (min (point-max) (or (cdr region) (point-max))))
                                  backward (if (derivex--job-whole job) 1000000000 3))
          (derivex--job-size job) (buffer-size)
          (derivex--job-tick job) (buffer-chars-modified-tick))))

(defun derivex--job-fresh-p (job)
  "Return non-nil if the pending matches of JOB still hold."
  (eql (derivex--job-tick job) (buffer-chars-modified-tick)))

(defun derivex--job-shift (job)
  "Return how far the pending matches of JOB have moved."
  (if (derivex--job-backward job) 0 (- (buffer-size) (derivex--job-size job))))

(defun derivex--next-match (job _original _pattern limit &rest _)
  "Go to the next match of JOB before LIMIT, as `replace-search' does."
  (unless (derivex--job-fresh-p job)
    (derivex--fetch-pending job))
  (let* ((backward (derivex--job-backward job))
         (shift (derivex--job-shift job))
         (last (derivex--job-current job))
         match)
    (while (and (setq match (pop (derivex--job-pending job)))
                (derivex--shift match shift)
                (or (if backward (> (cadr match) (point)) (< (car match) (point)))
                    ;; After a match Emacs takes no empty one there, nor at an
                    ;; end that is just one character away.
                    (and (= (car match) (cadr match)) last (< (car last) (cadr last))
                         (or (= (car match) (point))
                             (= (car match) (+ (point) (if backward -1 1))
                                (or limit (if backward (point-min) (point-max)))))))))
    (when (setf (derivex--job-current job) match)
      (goto-char (if backward (car match) (cadr match)))
      (unless (derivex--job-whole job) (derivex--fetch-pending job))
      (set-match-data match)
      (point))))

(defun derivex--job-template (job template)
  "Return TEMPLATE for the match that JOB has in the match data.
If the user has gone back or edited, first find that match's groups again."
  (if (and (derivex--job-fresh-p job) (= (match-beginning 0) (car (derivex--job-current job))))
      template
    (let ((match (match-data t)))
      (set-match-data (or (car (derivex--fetch-matches (derivex--job-query job)
                                                       (car match) (cadr match) nil 1))
                          match)))
    (setf (derivex--job-tick job) nil)
    (if (consp (derivex--job-replacement job)) (derivex--new-text job) template)))

(defun derivex--show-replacement (job original template fixedcase &optional literal)
  "Call ORIGINAL for the new text of JOB, given TEMPLATE, FIXEDCASE and LITERAL."
  (funcall original (if literal (derivex--job-template job template) template) fixedcase
           (not (derivex--regex-p (derivex--job-query job)))))

(defun derivex--replace-match (job original template fixedcase _literal _noedit match backward)
  "Have ORIGINAL replace MATCH for JOB, given TEMPLATE, FIXEDCASE and BACKWARD."
  (let ((action (and (not (derivex--job-all job))
                     (lookup-key query-replace-map (vector last-input-event))))
        (literal (not (derivex--regex-p (derivex--job-query job)))))
    (if (memq action '(undo undo-all))
        (funcall original template fixedcase t t match backward)
      (set-match-data match)
      (setq template (derivex--job-template job template)
            match (match-data t match))
      (if (and (eq action 'automatic) (not (derivex--replace-all job match)))
          (cl-decf replace-count)
        (let ((fresh (derivex--job-fresh-p job))
              (asks (string-search "\\?" template))
              (start (copy-marker (car match)))
              (rest (if backward (car match) (- (point-max) (cadr match)))))
          (funcall original template fixedcase literal (not asks) match backward)
          ;; A change hook may have edited the rest of the text.
          (when (and fresh (= rest (if backward start (- (point-max) (point)))))
            (setf (derivex--job-tick job) (buffer-chars-modified-tick))
            (when (and (derivex--job-all job) (not asks) (not backward)
                       (stringp (derivex--job-replacement job)))
              (derivex--replace-batch job template fixedcase literal)))
          (set-marker start nil))))))

(defun derivex--replace-batch (job template fixedcase literal)
  "Replace the pending matches of JOB, given TEMPLATE, FIXEDCASE and LITERAL.
Stop at one that is empty or to be skipped, which is for `perform-replace'."
  (cl-loop with before-change-functions = (remq #'derivex--before-change before-change-functions)
           with after-change-functions = (remq #'derivex--after-change after-change-functions)
           for match in (and (< (car (derivex--job-current job)) (cadr (derivex--job-current job)))
                             (derivex--job-pending job))
           for shift = (- (buffer-size) (derivex--job-size job))
           for start = (+ (car match) shift) for end = (+ (cadr match) shift)
           for rest = (- (point-max) end)
           while (and (< start end) (not (text-property-not-all start end 'read-only nil))
                      (or search-invisible (not (invisible-p start)))
                      (funcall isearch-filter-predicate start end))
           do (set-match-data (derivex--shift (pop (derivex--job-pending job)) shift))
           (replace-match template fixedcase literal)
           (cl-incf replace-count)
           always (= rest (- (point-max) (point)))
           finally (setf (derivex--job-tick job) (buffer-chars-modified-tick))))

(defun derivex--replace-all (job match)
  "Get JOB ready to replace all the rest, and return nil if MATCH is dropped."
  (setf (derivex--job-all job) t (derivex--job-whole job) t)
  (goto-char (if (derivex--job-backward job) (car match) (cadr match)))
  (unless (and (derivex--job-spellings job) (derivex--job-fresh-p job))
    (derivex--fetch-pending job))
  (or (not (derivex--job-spellings job))
      (cl-flet ((text (match shift)
                  (derivex--encodable
                   (buffer-substring-no-properties (+ (car match) shift) (+ (cadr match) shift)))))
        (let* ((texts (mapcar (lambda (match) (text match (derivex--job-shift job)))
                              (derivex--job-pending job)))
               (kept (derivex--choose-spellings (derivex--job-spellings job) (cons (text match 0) texts))))
          (derivex--keep-spellings job (or kept (signal 'quit nil)))
          (cl-callf2 seq-filter (lambda (_match) (member (pop texts) kept)) (derivex--job-pending job))
          (member (text match 0) kept)))))

(provide 'derivex-replace)
;;; derivex-replace.el ends here
