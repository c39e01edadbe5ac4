;;; derivex-isearch.el --- Derivex as the search function of isearch  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Isearch reads the keys, keeps the history and moves point.  The advice
;; here only matches, and adds to the prompt.  It goes round the default
;; search function, so that a mode's own search still wraps it, and it
;; does nothing unless `derivex--options' is set.

;;; Code:

(require 'derivex-match)

(defvar derivex--options nil
  "What Derivex adds to the isearch under way, as part of a query, or nil.
Its :syntax is what `isearch-regexp' stands for, :toggled is non-nil if a
key chose that, and :own-keys if our keys go before isearch's.")

(defvar derivex--last-query nil
  "The query of the last isearch, if the server matched it.")

(defun derivex--isearch-query (&optional string)
  "Return the query of the isearch under way, for STRING if that is not nil."
  (when derivex--options
    (derivex--query-with
     derivex--options :pattern (substring-no-properties (or string isearch-string))
     :syntax (if isearch-regexp (plist-get derivex--options :syntax) 'literal)
     :case (cond ((not isearch-case-fold-search) 'sensitive)
                 ((and (eq isearch-case-fold-search t) search-upper-case) 'smart)
                 (t 'insensitive))
     :lax (if isearch-regexp isearch-regexp-lax-whitespace isearch-lax-whitespace)
     :function (if (eq isearch-regexp-function t) #'word-search-regexp isearch-regexp-function))))

(defun derivex--served-query (&optional string)
  "Return `derivex--isearch-query' for STRING, if it needs the server."
  (let ((query (derivex--isearch-query string)))
    (and (derivex--served-p query) query)))

(defun derivex--foreign-regex-p ()
  "Return non-nil if isearch's regexp is not in Emacs's syntax."
  (and derivex--options isearch-regexp (not (eq (plist-get derivex--options :syntax) 'emacs))))

;;;; Matching

(defun derivex--isearch-search (query backward &rest arguments)
  "Give QUERY, BACKWARD and ARGUMENTS to `derivex--search', for isearch."
  (condition-case problem
      (apply #'derivex--search query backward arguments)
    (user-error (if (derivex--fault problem)
                    (signal 'invalid-regexp (cdr problem))
                  (signal 'search-failed (list (plist-get query :pattern) (cadr problem)))))))

(defun derivex--search-function (original)
  "Return the search function of ORIGINAL, with the server's in front of it."
  (let ((function (funcall original)))
    (lambda (string &rest arguments)
      (if-let* ((query (derivex--served-query string)))
          (apply #'derivex--isearch-search query (not isearch-forward) arguments)
        (apply function string arguments)))))

(defun derivex--search-info (original regexp bound backward)
  "Search Info's file up to BOUND, maybe BACKWARD, or give REGEXP to ORIGINAL."
  (if-let* ((query (derivex--served-query)))
      (cl-loop while (derivex--isearch-search query backward bound t)
               when (let ((found (point)))
                      (and (funcall isearch-filter-predicate
                                    (if backward (match-end 0) (match-beginning 0)) found)
                           found))
               return it
               when (= (match-beginning 0) (match-end 0))
               do (if (if backward (bobp) (eobp)) (cl-return) (forward-char (if backward -1 1))))
    (funcall original regexp bound backward)))

(defun derivex--search-evil (original function predicate string &rest arguments)
  "Call Evil's ORIGINAL with FUNCTION, PREDICATE, STRING and ARGUMENTS.
Evil has search functions of its own, which it also uses after isearch."
  (let ((query (if derivex--options
                   (derivex--served-query string)
                 (and (equal string (plist-get derivex--last-query :pattern))
                      derivex--last-query)))
        (backward (memq function '(search-backward re-search-backward))))
    (apply original
           (if query
               (lambda (_string &rest rest) (apply #'derivex--isearch-search query backward rest))
             function)
           predicate string arguments)))

(defun derivex--search-again ()
  "Have isearch's next search start where its last good repetition did."
  (setq isearch-success t isearch-adjusted 'derivex
        isearch-barrier (isearch--state-barrier (cl-find-if #'isearch--state-success isearch-cmds)))
  ;; Info may have gone on to another node.
  (goto-char (cond ((<= (point-min) isearch-barrier (point-max)) isearch-barrier)
                   (isearch-forward (point-min))
                   (t (point-max)))))

(defun derivex--search-and-update (original)
  "Search for a string that has changed, by calling ORIGINAL from the right place."
  (let ((query (and (not isearch-adjusted) (derivex--served-query))))
    (cond
     ((not query))
     ;; A longer pattern forgives more, so it can match earlier, or fail no more.
     ((and (plist-get query :distance) (not isearch-yank-flag)) (derivex--search-again))
     ;; Isearch would try to extend the match at point with `looking-at'.
     ((and (not isearch-forward) (or isearch-success isearch-regexp))
      (setq isearch-adjusted 'derivex)
      (let ((here (car (ignore-error user-error
                         (derivex--fetch-matches query (point) (point-max) nil 1)))))
        (cond ((and (eql (car here) (point))
                    (or isearch-yank-flag (<= (cadr here) (min isearch-opoint isearch-barrier))))
               (setq original (apply-partially #'derivex--stay-at here)))
              (isearch-other-end
               (goto-char (min isearch-opoint isearch-barrier (1+ isearch-other-end))))))))
    (funcall original)))

(defun derivex--stay-at (match)
  "Make MATCH the current one of a backward isearch."
  (goto-char (car match))
  (setq isearch-success t isearch-error nil isearch-adjusted nil
        isearch-other-end (cadr match) isearch-match-data match)
  (isearch-push-state)
  (when isearch-op-fun (funcall isearch-op-fun))
  (isearch-update))

(defun derivex--fall-back (original want-backslash &rest arguments)
  "Call ORIGINAL with WANT-BACKSLASH and ARGUMENTS; Perl's | and } have none."
  (apply original (and want-backslash (not (derivex--foreign-regex-p))) arguments))

(defun derivex--yank (original string)
  "Add STRING to the pattern, quoted for its syntax, or else call ORIGINAL."
  (if (not (derivex--foreign-regex-p))
      (funcall original string)
    (when (and isearch-case-fold-search (eq search-upper-case 'not-yanks))
      (setq string (downcase string)))
    (setq string (derivex--quote string derivex--options)
          isearch-yank-flag t)
    (isearch-process-search-string string (mapconcat #'isearch-text-char-description string ""))))

(defun derivex--change-isearch (pairs)
  "Apply PAIRS of key and value to the options of isearch.
A syntax takes effect at the next key, as isearch's own toggles do."
  (let ((syntax (plist-get pairs :syntax)))
    (unless (eq syntax 'literal)
      (setq derivex--options (apply #'derivex--query-with derivex--options
                                    :toggled (or (plist-get derivex--options :toggled) syntax)
                                    pairs)))
    (if syntax
        (progn (setq isearch-regexp (eq syntax 'literal))
               (isearch-toggle-regexp))
      ;; DEL must not come back to a failure under the old options.
      (while (not (isearch--state-success (car isearch-cmds))) (pop isearch-cmds))
      (derivex--search-again)
      (setq isearch-lazy-highlight-last-string nil)
      (isearch-search-and-update))))

;;;; The prompt and the other matches

(defvar derivex--status nil
  "What the prompt shows: (INDEX TOTAL NOTE), any of which may be nil.")

(defvar derivex--isearch-view nil
  "The view of the other matches, where the server finds them.")

(defun derivex--prompt-prefix (original &rest arguments)
  "Call ORIGINAL with ARGUMENTS, and have it name the options of a served query."
  (if-let* ((query (derivex--served-query " ")))
      (let ((isearch-message-prefix-add (derivex--query-label (plist-put query :case nil) "%s "))
            (isearch-adjusted (and (not (eq isearch-adjusted 'derivex)) isearch-adjusted))
            isearch-regexp isearch-regexp-function search-default-mode)
        (apply original arguments))
    (apply original arguments)))

(defun derivex--format-count (original &optional suffix)
  "Call ORIGINAL with our count, and add our note to the SUFFIX."
  (if (not derivex--options)
      (funcall original suffix)
    (pcase-let* ((`(,index ,total ,note) derivex--status)
                 (isearch-lazy-count t) (isearch-lazy-highlight-forward t)
                 (isearch-lazy-count-current index) (isearch-lazy-count-total total))
      (concat (funcall original suffix) (and suffix note (format " [%s]" note))))))

(defun derivex--set-status (index total notes)
  "Show in the prompt that this is match INDEX of TOTAL, and the NOTES."
  (setq notes (remq nil notes))
  (let ((status (list index total
                      (and notes (string-join (if (eql total 0) (cons "no match" notes) notes) "; ")))))
    (unless (equal status (cl-shiftf derivex--status status))
      (funcall (or isearch-message-function #'isearch-message)))))

(defun derivex--update ()
  "Count the matches and light the server's, after each key of isearch."
  (when-let* (((not executing-kbd-macro))
              (query (derivex--isearch-query)))
    (setq derivex--isearch-view
          (derivex--light (and isearch-lazy-highlight (not isearch-error) (derivex--served-query))
                          derivex--isearch-view))
    (when isearch-overlay (overlay-put isearch-overlay 'face 'derivex-current))
    (derivex--stop-counting)
    (if (or isearch-error (derivex--query-empty-p query))
        (derivex--set-status nil nil (list (derivex--syntax-hint query t)))
      (derivex--count-matches
       query (and isearch-success isearch-other-end
                  (cons (min (point) isearch-other-end) (max (point) isearch-other-end)))
       (lambda (index total notes) (derivex--set-status index total (and total notes)))))))

(defun derivex--lazy-search (original &rest arguments)
  "Call ORIGINAL with ARGUMENTS, unless the server lights the matches."
  (unless (derivex--served-query) (apply original arguments)))

(defun derivex--lazy-match (original &rest arguments)
  "Have ORIGINAL light the match in ARGUMENTS, and give that our face."
  (apply original arguments)
  (when (and derivex--options isearch-lazy-highlight-overlays)
    (overlay-put (car isearch-lazy-highlight-overlays) 'face 'derivex-match)))

(provide 'derivex-isearch)
;;; derivex-isearch.el ends here
