;;; derivex-prompt.el --- The options of a query, and reading one  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The commands that change a query's options, in isearch or in the
;; minibuffer, and the minibuffer in which the other commands read a query
;; while its matches light up.

;;; Code:

(require 'derivex-isearch)

(defvar derivex-history nil
  "Patterns that were searched for.")

(defvar derivex-prompt-map
  (derivex--keymap nil "<remap> <exit-minibuffer>" 'derivex-accept
                   "M-r" 'derivex-toggle-regex "M-s r" 'derivex-toggle-regex
                   "M-c" 'derivex-toggle-case "M-s c" 'derivex-toggle-case
                   "M-s e" 'derivex-toggle-emacs-regexp "M-s s" 'derivex-choose-syntax
                   "M-s w" 'derivex-toggle-word "M-s '" 'derivex-toggle-accents
                   "M-s f" 'derivex-toggle-fuzzy "M-s d" 'derivex-cycle-distance
                   "M-s m" 'derivex-cycle-metric "M-s ." 'derivex-yank-symbol
                   "M-s ?" 'derivex-prompt-help)
  "Keys for typing a query, in isearch or in the minibuffer.")

(cl-defstruct (derivex--prompt (:constructor derivex--make-prompt) (:copier nil))
  "A query being typed in the minibuffer: the INITIAL one, and the user's CHANGES."
  initial changes (buffer (current-buffer)) note view)

(defvar-local derivex--prompt nil
  "In a minibuffer, the query being typed there.")

;;;; Remembering options

(defun derivex--remember (string query usual)
  "Return STRING for a history, with the options where QUERY differs from USUAL."
  (if-let* ((options (cl-loop for key in '(:syntax :case :function :distance :best :metric)
                              unless (eq (plist-get query key) (plist-get usual key))
                              nconc (list key (plist-get query key)))))
      (propertize string 'derivex-options options)
    string))

(defun derivex--recall (query string)
  "Return QUERY for STRING from a history, with the options that it had."
  (apply #'derivex--query-with query :pattern (substring-no-properties string)
         :function (or (get-text-property 0 'isearch-regexp-function string)
                       (plist-get query :function))
         (get-text-property 0 'derivex-options string)))

;;;; The minibuffer

(defun derivex--read-query (query read)
  "Call READ to read a pattern in the minibuffer, and return QUERY as edited there.
READ returns the pattern.  Meanwhile its matches are lit and counted."
  (let* ((prompt (derivex--make-prompt :initial query))
         (string
          (unwind-protect
              (minibuffer-with-setup-hook
                  (:append (lambda ()
                             (setq derivex--prompt prompt)
                             (use-local-map (make-composed-keymap derivex-prompt-map
                                                                  (current-local-map)))
                             (add-hook 'post-command-hook #'derivex--follow-input nil t)
                             ;; A pattern is not code: "(" must not bring its ")".
                             (setq-local post-self-insert-hook nil)))
                (funcall read))
            (derivex--stop-counting)
            (derivex--hide (derivex--prompt-view prompt)))))
    (derivex--prompt-query prompt string)))

(defun derivex--prompt-query (prompt string)
  "Return the query of PROMPT with the pattern STRING."
  (apply #'derivex--query-with (derivex--recall (derivex--prompt-initial prompt) string)
         (derivex--prompt-changes prompt)))

(defun derivex--read-pattern (label initial)
  "Read a query that is not empty, prompting with LABEL and starting from INITIAL."
  (let* ((symbol (find-tag-default))
         (query (derivex--read-query
                 initial
                 (lambda ()
                   (let* ((history-add-new-input nil)
                          (minibuffer-allow-text-properties t)
                          (last (car derivex-history))
                          (text (read-from-minibuffer
                                 (format-prompt label (and last (query-replace-descr last)))
                                 nil nil nil 'derivex-history
                                 (and symbol (derivex--quote symbol initial)) t)))
                     (if (string-empty-p text) (or last (user-error "No pattern given")) text))))))
    (add-to-history 'derivex-history (derivex--remember (plist-get query :pattern) query initial))
    query))

(defun derivex--typed-query ()
  "Return the query being typed."
  (cond
   ((and isearch-mode derivex--options) (derivex--isearch-query))
   (derivex--prompt
    ;; The history of `query-replace' has pairs of pattern and replacement.
    (let ((text (query-replace--split-string (minibuffer-contents))))
      (derivex--prompt-query derivex--prompt (if (consp text) (car text) text))))
   (t (user-error "This command works while you type a Derivex query"))))

(defun derivex--follow-input ()
  "Light and count the matches of the query in the minibuffer."
  (unless (or executing-kbd-macro isearch-mode)
    (let* ((prompt derivex--prompt)
           (minibuffer (current-buffer))
           (query (derivex--typed-query))
           (empty (derivex--query-empty-p query)))
      (derivex--stop-counting)
      (derivex--draw-prompt query (if empty "M-s ? for keys" (derivex--prompt-note prompt)))
      (with-current-buffer (derivex--prompt-buffer prompt)
        (cl-callf2 derivex--light query (derivex--prompt-view prompt))
        (unless empty
          (derivex--count-matches
           query nil
           (lambda (_index total notes)
             (with-current-buffer minibuffer
               (derivex--draw-prompt
                query (setf (derivex--prompt-note prompt)
                            (if (not total)
                                (plist-get notes :message)
                              (string-join
                               (cons (format "%s in %s" (derivex--count total "match" "matches")
                                             (if (plist-get query :region) "region" "buffer"))
                                     (remq nil notes))
                               "; ")))
                (and (not total) notes))))))))))

(defun derivex--draw-prompt (query note &optional failure)
  "Show the options of QUERY in the minibuffer, and NOTE, maybe of a FAILURE."
  (remove-overlays nil nil 'derivex-prompt t)
  (let ((start (minibuffer-prompt-end))
        (span (plist-get failure :data)))
    (derivex--overlay (cons (- start 2) (1- start)) 0 'derivex-prompt t 'before-string
                      (propertize (derivex--query-label query) 'face 'minibuffer-prompt))
    (when (plist-get span :start)
      (derivex--overlay (cons (+ start (plist-get span :start)) (+ start (plist-get span :end)))
                        0 'derivex-prompt t 'face 'derivex-fail))
    (derivex--show-note note (if failure 'error 'shadow))))

(defun derivex--show-note (text face)
  "Show TEXT, unless it is nil, in FACE after the input in this minibuffer."
  (remove-overlays nil nil 'derivex-note t)
  (when text
    (let ((overlay (make-overlay (point-max) (point-max) nil t t)))
      (overlay-put overlay 'derivex-note t)
      (overlay-put overlay 'after-string
                   (concat (propertize " " 'cursor t)
                           (propertize (format " [%s]" text) 'face face))))))

;;;; Commands

(defun derivex-accept ()
  "Accept the query, unless its pattern is faulty."
  (interactive)
  (let ((query (derivex--typed-query)))
    (condition-case nil
        (cond (isearch-mode (isearch-exit))
              ((derivex--served-p query)
               (with-current-buffer (derivex--prompt-buffer derivex--prompt) (derivex--group-names query))
               (exit-minibuffer))
              (t (exit-minibuffer)))
      (user-error (ding)))))

(defun derivex--group-names (query)
  "Return a vector with the name, or nil, of each group of QUERY."
  (plist-get (derivex--ask-and-wait
              :derivex/search
              (lambda () `( :limit 0 :range ,(derivex--range (point) (point))
                            ,@derivex--match-params ,@(derivex--query-params query))))
             :groupNames))

(defun derivex--option (key)
  "Return the value of KEY in the query being typed."
  (plist-get (derivex--typed-query) key))

(defun derivex--set-options (&rest pairs)
  "Apply PAIRS of key and value to the query being typed."
  (derivex--typed-query)
  (if isearch-mode
      (derivex--change-isearch pairs)
    (cl-callf append (derivex--prompt-changes derivex--prompt) pairs)))

(defun derivex--toggle-syntax (syntax)
  "Switch between SYNTAX and plain text."
  (derivex--set-options :syntax (if (eq (derivex--option :syntax) syntax) 'literal syntax)))

(defun derivex-toggle-regex ()
  "Switch between plain text and a Perl-style regex."
  (interactive)
  (derivex--toggle-syntax 'regex))

(defun derivex-toggle-emacs-regexp ()
  "Switch between plain text and an Emacs regexp."
  (interactive)
  (derivex--toggle-syntax 'emacs))

(defun derivex-choose-syntax ()
  "Choose the syntax of the pattern, such as wildcard or subsequence."
  (interactive)
  (derivex--set-options
   ;; Suspending isearch would set the mark, and repeat the last search if this is empty.
   :syntax (let ((overriding-terminal-local-map nil)
                 (pre-command-hook (remq 'isearch-pre-command-hook pre-command-hook)))
             (derivex--read-syntax))))

(defun derivex-toggle-case ()
  "Switch between matching case and ignoring it."
  (interactive)
  (if isearch-mode
      (isearch-toggle-case-fold)
    (derivex--set-options
     :case (if (derivex--fold-p (derivex--typed-query)) 'sensitive 'insensitive))))

(defun derivex--toggle-function (function command)
  "Turn the regexp FUNCTION on or off, in isearch with its own COMMAND."
  (if isearch-mode
      (funcall command)
    (derivex--set-options :function (and (not (eq (derivex--option :function) function)) function))))

(defun derivex-toggle-word ()
  "Switch between whole words and any text."
  (interactive)
  (derivex--toggle-function #'word-search-regexp #'isearch-toggle-word))

(defun derivex-toggle-accents ()
  "Switch between matching accents and look-alikes, and folding them."
  (interactive)
  (derivex--toggle-function #'char-fold-to-regexp #'isearch-toggle-char-fold))

(defun derivex-toggle-fuzzy ()
  "Switch between exact search and one that forgives typos."
  (interactive)
  (derivex--set-options :distance (and (not (derivex--option :distance)) derivex-fuzzy-distance)
                        :best (not (derivex--option :distance))))

(defun derivex-cycle-distance (&optional distance)
  "Widen to every match within one, two or three edits in turn, and then none.
With a prefix argument, find every match within that DISTANCE."
  (interactive "P")
  (let* ((now (derivex--option :distance))
         (next (cond (distance (prefix-numeric-value distance))
                     ((not now) 1)
                     ((or (derivex--option :best) (symbolp now)) (1+ (if isearch-mode derivex--edits 0)))
                     ((< now 3) (1+ now))
                     (t 0))))
    (derivex--set-options :distance (and (> next 0) next) :best nil)))

(defun derivex-cycle-metric ()
  "Forgive every kind of edit, all but swaps, or only replaced letters."
  (interactive)
  (apply #'derivex--set-options
         :metric (cadr (memq (derivex--option :metric) '(dirt levenshtein hamming dirt)))
         (and (not (derivex--option :distance)) (list :distance derivex-fuzzy-distance :best t))))

(defvar derivex--next-options nil
  "The `derivex--options' for the isearch that is about to start.")

(defun derivex-yank-symbol (&optional count)
  "Search for the symbol at point, as a whole symbol.
In isearch, go on by COUNT matches."
  (interactive "P")
  (let ((query (derivex--typed-query)))
    (if isearch-mode
        (let ((derivex--next-options derivex--options)
              (isearch-recursive-edit nil))
          (isearch-done)
          (isearch-clean-overlays)
          (isearch-forward-symbol-at-point count))
      (let ((symbol (with-current-buffer (derivex--prompt-buffer derivex--prompt)
                      (or (find-tag-default) (user-error "No symbol at point")))))
        (derivex--set-options :function #'isearch-symbol-regexp)
        (delete-minibuffer-contents)
        (insert (derivex--quote symbol query))))))

(defun derivex-prompt-help ()
  "List these keys."
  (interactive)
  (with-output-to-temp-buffer "*Derivex keys*"
    (cl-loop for key from ?! to ?~ for command = (key-binding (vector ?\M-s key))
             when (and (symbolp command) (string-prefix-p "derivex-" (symbol-name command)))
             do (princ (format "M-s %c  %s\n" key (car (split-string (documentation command) "\n"))))))
  (when isearch-mode (isearch-update)))

(provide 'derivex-prompt)
;;; derivex-prompt.el ends here
