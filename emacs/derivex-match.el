;;; derivex-match.el --- Find and light the matches of a query  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Emacs matches the queries that it can, and the server the rest.  Either
;; way a match is its match data: a list of positions, then the buffer.

;;; Code:

(require 'derivex-query)
(require 'derivex-view)

(defun derivex--each-emacs-match (query start end function)
  "Call FUNCTION with each of Emacs's own matches of QUERY from START to END."
  (cl-destructuring-bind (&key pattern lax region ((:function convert)) &allow-other-keys) query
    (save-excursion
      (goto-char (max start (or (car region) start)))
      (cl-loop with limit = (min end (or (cdr region) end))
               with case-fold-search = (derivex--fold-p query)
               with regexp = (cond (convert (funcall convert pattern))
                                   ((derivex--regex-p query) pattern)
                                   (t (regexp-quote pattern)))
               while (let ((search-spaces-regexp (and lax search-whitespace-regexp)))
                       (and (<= (point) limit) (re-search-forward regexp limit t)))
               for empty = (= (match-beginning 0) (point))
               do (funcall function (match-data t))
               until (and empty (= (point) limit))
               when empty do (forward-char)))))

(defun derivex--passes-filter-p (match)
  "Return non-nil if isearch could stop at MATCH, once its folds were open."
  (let ((search-invisible (or (not (get-text-property (car match) 'invisible))
                              (if isearch-mode isearch-invisible search-invisible))))
    (save-excursion (funcall isearch-filter-predicate (car match) (cadr match)))))

;;;; By the server

(defun derivex--query-params (query)
  "Return the parameters that say what QUERY seeks in this buffer, and where."
  (let ((scope (or (plist-get query :region)
                   ;; Info narrows to one node, but searches them all.
                   (and (or (buffer-narrowed-p) (minibufferp))
                        (not (derived-mode-p 'Info-mode))
                        (cons (minibuffer-prompt-end) (point-max))))))
    `( :query ,(derivex--query-json query)
       ,@(and scope (list :within (derivex--range (car scope) (cdr scope)))))))

(defconst derivex--match-params '(:count :json-false :compact t :details ["groups"])
  "Parameters of a search whose matches are for `derivex--match-data'.")

(defun derivex--shift (match shift)
  "Move the positions in MATCH by SHIFT, in place, and return it."
  (let ((rest match))
    (while (cdr rest)
      (when (car rest) (setcar rest (+ (car rest) shift)))
      (pop rest))
    match))

(defun derivex--match-data (match)
  "Return the match data for the server's compact MATCH."
  (derivex--shift (cdr (append match (list (current-buffer)))) 1))

(defvar derivex--edits 0
  "The number of edits in the match that was fetched last.")

(defun derivex--fetch-matches (query start end backward limit)
  "Return up to LIMIT matches of QUERY from START to END, maybe going BACKWARD.
They are what `re-search-forward' or `re-search-backward' would find in
turn.  Approximate matches are those of the whole text, since a search
from inside one would find the rest of it again."
  (let ((result
         (derivex--ask-and-wait
          :derivex/search
          (lambda ()
            `( ,@(if (and (plist-get query :distance) (not backward))
                     (list :range (derivex--range start end))
                   `( :from ,(derivex--position start) :until ,(derivex--position end)
                      ,@(and backward '(:backward t))))
               ;; A range also lists a match that lies across its start.
               :limit ,(if (plist-get query :distance) (1+ limit) limit)
               ,@derivex--match-params ,@(derivex--query-params query))))))
    (cl-loop for entry across (plist-get result :compactMatches)
             for match = (derivex--match-data entry)
             when (<= start (car match) (cadr match) end)
             collect match and do (setq derivex--edits (aref entry 0)))))

(defun derivex--question (query)
  "Return all that the matches of QUERY in this buffer depend on."
  (list query (current-buffer) (buffer-chars-modified-tick) (point-min) (point-max) isearch-invisible))

(defvar derivex--nearest nil
  "The last answer of `derivex--nearest-match', as (QUESTION POSITION MATCH).")

(defun derivex--nearest-match (query backward)
  "Return the first match of QUERY from point on, or if BACKWARD, up to point.
Dired searches each file name in turn, so the answer is kept for as long
as point only moves towards it."
  (pcase-let ((question (cons backward (derivex--question query)))
              (`(,asked ,position ,match) derivex--nearest))
    (unless (and (equal question asked)
                 (if backward
                     (<= (or (cadr match) 0) (point) position)
                   (<= position (point) (or (car match) (point-max)))))
      (setq match (car (if backward
                           (derivex--fetch-matches query (point-min) (point) t 1)
                         (derivex--fetch-matches query (point) (point-max) nil 1)))
            derivex--nearest (list question (point) match)))
    match))

(defun derivex--search (query backward &optional bound noerror _count)
  "Have the server search for QUERY, as `re-search-forward' would.
If BACKWARD, be like `re-search-backward'.  For BOUND and NOERROR, see there."
  (let ((limit (if backward (max (point-min) (or bound 0)) (min (point-max) (or bound (point-max)))))
        (match (derivex--nearest-match query backward)))
    ;; The bound may cut the match short.
    (when (and match (not backward) (<= (car match) limit (1- (cadr match))))
      (setq match (car (derivex--fetch-matches query (point) limit nil 1))))
    (cond ((and match (if backward (>= (car match) limit) (<= (cadr match) limit)))
           (set-match-data match)
           (goto-char (if backward (car match) (cadr match))))
          ((not noerror) (signal 'search-failed (list (plist-get query :pattern))))
          ((not (eq noerror t)) (goto-char limit) nil))))

;;;; Counting

(defvar derivex--counting (list nil nil)
  "The timer and the request of the count under way.")

(defvar derivex--counted nil
  "What Emacs counted last, followed by the start of each match.")

(defun derivex--stop-counting ()
  "Give up the count under way."
  (when (car derivex--counting) (cancel-timer (car derivex--counting)))
  (derivex--cancel (cadr derivex--counting)))

(defun derivex--count-matches (query current show)
  "Count the matches of QUERY in the background, and then call SHOW.
It gets the number of the match whose bounds are CURRENT, the total, and a
list of notes.  If there is an error, it gets nil, nil and the error."
  (derivex--stop-counting)
  (if (derivex--served-p query)
      (derivex--count-by-server query current show)
    ;; A long count would hold up isearch's highlighting, which starts at 0.25 s.
    (let ((slow (and (> (buffer-size) 1000000) (not (equal (derivex--question query) (car derivex--counted))))))
      (when slow (funcall show nil nil nil))
      (setcar derivex--counting (run-with-idle-timer (if slow 0.3 0) nil #'derivex--count-by-emacs
                                                     (current-buffer) query current show)))))

(defun derivex--count-by-emacs (buffer query current show)
  "Do `derivex--count-matches' in BUFFER for QUERY, CURRENT and SHOW, until a key."
  (with-current-buffer buffer
    (condition-case problem
        (let ((gc-cons-threshold (max gc-cons-threshold 50000000)) starts)
          (unless (and (not (equal (derivex--question query) (car derivex--counted)))
                       (while-no-input
                         (redisplay)
                         (derivex--each-emacs-match
                          query (minibuffer-prompt-end) (point-max)
                          (lambda (match) (when (derivex--passes-filter-p match) (push (car match) starts))))
                         (ignore (setq derivex--counted (cons (derivex--question query) starts)))))
            (setq starts (cdr derivex--counted))
            (funcall show (cl-loop for start in starts count (<= start (or (car current) 0)))
                     (length starts) nil)
            (unless (or starts current)
              (derivex--count-by-server
               query nil (lambda (_ total notes) (when (eql total 0) (funcall show 0 0 notes)))))))
      (invalid-regexp (funcall show nil nil (list :message (cadr problem)))))))

(defun derivex--count-by-server (query current show)
  "Do `derivex--count-matches' on the server for QUERY, CURRENT and SHOW."
  (setf (cadr derivex--counting)
        (derivex--ask
         :derivex/search
         (lambda () `( :near t :limit ,(if current 1 0) ,@(derivex--query-params query)
                       ,@(and current (list :range (derivex--range (car current) (cdr current))))))
         (lambda (result)
           (cl-destructuring-bind (&key total near matches firstIndex &allow-other-keys) result
             (let ((edits (plist-get (car (append matches nil)) :distance)))
               (funcall show (if edits (1+ firstIndex) 0) total
                        (list (and near (format "M-s f for %d within %s" (plist-get near :total)
                                                (derivex--count (plist-get near :maxDistance) "edit")))
                              (and edits (> edits 0) (derivex--count edits "edit"))
                              (derivex--syntax-hint query (zerop total)))))))
         (apply-partially show nil nil))))

;;;; On the screen

(defun derivex--show-matches (query params paint old)
  "Return a view in which PAINT gets each match of QUERY, to replace the view OLD.
PARAMS are for the server.  PAINT also gets the server's match, if any."
  (let ((paint (lambda (match &optional entry)
                 (when (and (<= (point-min) (car match) (cadr match) (point-max))
                            (derivex--passes-filter-p match))
                   (funcall paint match entry)))))
    (cond
     ((derivex--query-empty-p query) (derivex--hide old) nil)
     ((derivex--served-p query)
      (derivex--show
       :derivex/search (lambda () `(:limit 10000 ,@params ,@(derivex--query-params query)))
       (lambda (result)
         (seq-doseq (entry (or (plist-get result :compactMatches) (plist-get result :matches)))
           (funcall paint (if (vectorp entry)
                              (derivex--match-data entry)
                            (flatten-tree (derivex--bounds entry)))
                    entry)))
       old))
     (t (derivex--show nil nil
                       (pcase-lambda (`(,start . ,end))
                         (ignore-error invalid-regexp
                           (derivex--each-emacs-match query start end paint)))
                       old)))))

(defun derivex--light (query old &optional face)
  "Return a view of the matches of QUERY, to replace OLD.  FACE is to last."
  (derivex--show-matches
   query '(:count :json-false :details ["edits"])
   (pcase-lambda (`(,start ,end) entry)
     (derivex--overlay (cons start end) (if face 900 1000) 'face (or face 'derivex-match)
                       'before-string (and (= start end) (display-graphic-p)
                                           (propertize " " 'face (or face 'derivex-match)
                                                       'display '(space :width (2)))))
     (dolist (typo (derivex--typos entry))
       (derivex--overlay typo 1002 'face 'derivex-typo)))
   old))

(defun derivex--typos (entry)
  "Return the bounds of the wrong letters in the server's match ENTRY.
A missing letter is shown by those on either side of the gap."
  (mapcar (lambda (edit)
            (pcase-let* ((`(,first . ,last) (derivex--bounds entry))
                         (`(,start . ,end) (derivex--bounds edit))
                         (margin (if (= start end) 1 0)))
              (cons (max first (- start margin)) (min last (+ end margin)))))
          (plist-get entry :edits)))

(provide 'derivex-match)
;;; derivex-match.el ends here
