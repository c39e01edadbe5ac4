;;; derivex-prompt.el --- Read a query while its matches light up  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The minibuffer that every searching command shares: live matches, their
;; count in the prompt, and keys that toggle the query's options.

;;; Code:

(require 'derivex-query)
(require 'derivex-view)
(require 'thingatpt)

(defvar derivex-history nil
  "Patterns that were searched for.")

(defvar derivex-prompt-map
  (let ((map (make-sparse-keymap)))
    (set-keymap-parent map minibuffer-local-map)
    (pcase-dolist (`(,command . ,keys)
                   '((derivex-accept "RET")
                     (newline "C-j")
                     (derivex-toggle-regex "M-r" "M-s r")
                     (derivex-toggle-emacs-regexp "M-s e")
                     (derivex-choose-syntax "M-s s")
                     (derivex-toggle-case "M-c" "M-s c")
                     (derivex-toggle-word "M-s w")
                     (derivex-toggle-accents "M-s '")
                     (derivex-toggle-fuzzy "M-s f")
                     (derivex-cycle-distance "M-s d")
                     (derivex-cycle-metric "M-s m")
                     (derivex-yank-symbol "M-s .")
                     (derivex-prompt-help "M-s ?")))
      (dolist (key keys)
        (define-key map (kbd key) command)))
    map)
  "Keys for typing a query.")

(cl-defstruct (derivex--prompt (:constructor derivex--make-prompt) (:copier nil))
  "A query being typed."
  label query
  (buffer (current-buffer))
  (origin (point-marker))
  (region nil :documentation "(START . END) to stay inside, or nil.")
  (on-change #'derivex--count-matches
             :documentation "Called in the buffer when the query has changed.")
  (on-exit #'ignore :documentation "Called just before the minibuffer closes.")
  minibuffer view overlays
  (request nil :documentation "The request whose answer the prompt awaits.")
  (count nil :documentation "The text to show before the label.")
  (note nil :documentation "The text to show after the pattern.")
  (near nil :documentation "The distance that would find something, if none is.")
  (failure nil :documentation "The server's error, or `none' for no match."))

(defvar-local derivex--prompt nil
  "In a minibuffer, the query being typed there.")

(defun derivex--read-query (prompt &optional keymap)
  "Let the user edit the query of PROMPT, with KEYMAP, and return it."
  ;; The server can take the text while the user begins to type.
  (derivex--ask nil #'ignore #'ignore #'ignore)
  (let* ((query (derivex--prompt-query prompt))
         (symbol (thing-at-point 'symbol t))
         (history-add-new-input nil)
         (minibuffer-allow-text-properties nil))
    (unwind-protect
        (minibuffer-with-setup-hook
            (lambda ()
              (setq derivex--prompt prompt)
              (setf (derivex--prompt-minibuffer prompt) (current-buffer))
              (add-hook 'post-command-hook #'derivex--notice-input nil t)
              (add-hook 'minibuffer-exit-hook (derivex--prompt-on-exit prompt) nil t)
              ;; A pattern is not code: "(" must not bring its ")".
              (setq-local post-self-insert-hook nil)
              (derivex--set-query prompt query))
          (read-from-minibuffer (concat (derivex--prompt-label prompt) ": ")
                                (plist-get query :pattern)
                                (or keymap derivex-prompt-map) nil 'derivex-history
                                (and symbol (derivex--quote symbol query)) t))
      (derivex--cancel (derivex--prompt-request prompt))
      (derivex--hide (derivex--prompt-view prompt))
      (mapc #'delete-overlay (derivex--prompt-overlays prompt))
      (when (buffer-live-p (derivex--prompt-buffer prompt))
        (with-current-buffer (derivex--prompt-buffer prompt)
          (derivex--end-query))))
    (setq query (derivex--prompt-query prompt))
    (add-to-history 'derivex-history (plist-get query :pattern))
    query))

(defun derivex--read-pattern (label regex &optional region)
  "Read a query that is not empty, prompting with LABEL.
REGEX is as for `derivex--new-query', and REGION confines the matches."
  (let ((query (derivex--read-query
                (derivex--make-prompt :label label :region region
                                      :query (derivex--new-query regex)))))
    (when (derivex--query-empty-p query)
      (user-error "No pattern given"))
    query))

;;;; Following the input

(defun derivex--notice-input ()
  "Search again if the text of the minibuffer has changed."
  (let ((pattern (minibuffer-contents-no-properties)))
    (unless (equal pattern (derivex--option :pattern))
      (derivex--set-options :pattern pattern))))

(defun derivex--option (key)
  "Return the value of KEY in the query being typed."
  (unless derivex--prompt
    (user-error "This command works while you type a Derivex query"))
  (plist-get (derivex--prompt-query derivex--prompt) key))

(defun derivex--set-options (&rest pairs)
  "Apply PAIRS of key and value to the query being typed."
  (derivex--set-query derivex--prompt
                      (apply #'derivex--query-with
                             (derivex--prompt-query derivex--prompt) pairs)))

(defun derivex--set-query (prompt query)
  "Make QUERY the query of PROMPT, and search for it."
  (setf (derivex--prompt-query prompt) query
        (derivex--prompt-near prompt) nil
        (derivex--prompt-note prompt) nil
        (derivex--prompt-failure prompt) nil)
  (with-current-buffer (derivex--prompt-buffer prompt)
    (let ((view (derivex--prompt-view prompt)))
      (cond
       ((derivex--query-empty-p query)
        (derivex--hide view)
        (setf (derivex--prompt-view prompt) nil
              (derivex--prompt-count prompt) nil))
       (view (derivex--refresh view))
       (t (setf (derivex--prompt-view prompt)
                (derivex--show
                 :derivex/search
                 (lambda ()
                   (append (derivex--prompt-params prompt) derivex--paint-params))
                 (lambda (result)
                   (derivex--paint-matches result 'derivex-match 1000)))))))
    (funcall (derivex--prompt-on-change prompt) prompt))
  (derivex--draw-prompt prompt))

(defun derivex--prompt-params (prompt &optional query)
  "Return the parameters that say what PROMPT seeks and where.
QUERY overrides the one that it holds now."
  `( :query ,(derivex--query-json (or query (derivex--prompt-query prompt)))
     ,@(derivex--within (derivex--prompt-region prompt))))

(defun derivex--prompt-ask (prompt method params on-result)
  "Ask METHOD with PARAMS for PROMPT, instead of what it has asked before.
Draw the prompt after ON-RESULT has had the result."
  (derivex--cancel (derivex--prompt-request prompt))
  (setf (derivex--prompt-request prompt)
        (derivex--ask method params
                      (lambda (result)
                        (funcall on-result result)
                        (derivex--draw-prompt prompt))
                      (lambda (failure) (derivex--prompt-fail prompt failure)))))

(defun derivex--prompt-fail (prompt failure)
  "Show the server's error FAILURE in PROMPT."
  (setf (derivex--prompt-failure prompt) failure
        (derivex--prompt-count prompt) nil
        (derivex--prompt-note prompt) (derivex--error-message failure))
  (derivex--draw-prompt prompt))

(defun derivex--count-matches (prompt)
  "Count the matches of PROMPT, and offer what is near if there are none."
  (if (derivex--query-empty-p (derivex--prompt-query prompt))
      (derivex--cancel (derivex--prompt-request prompt))
    (derivex--prompt-ask
     prompt :derivex/search
     (lambda () `(:limit 0 :near t ,@(derivex--prompt-params prompt)))
     (lambda (result)
       (let ((total (plist-get result :total))
             (near (plist-get result :near)))
         (setf (derivex--prompt-near prompt) (plist-get near :maxDistance)
               (derivex--prompt-note prompt)
               (concat (if (zerop total) "no match" (derivex--count total "match" "matches"))
                       (if (derivex--prompt-region prompt) " in region" " in buffer")
                       (and near (derivex--offer prompt near)))))))))

(defun derivex--offer (prompt near)
  "Return the words with which PROMPT is to offer the matches that are NEAR."
  (with-current-buffer (derivex--prompt-minibuffer prompt)
    (format "; %s for %d within %s" (substitute-command-keys "\\[derivex-toggle-fuzzy]")
            (plist-get near :total) (derivex--count (plist-get near :maxDistance) "edit"))))

(defun derivex--settle ()
  "Wait until the prompt has its answers for what has been typed."
  (derivex--notice-input)
  (let ((prompt derivex--prompt))
    (derivex--wait-until
     (lambda () (not (derivex--wanted-p (derivex--prompt-request prompt)))))))

;;;; Drawing

(defun derivex--draw-prompt (prompt)
  "Show the count, options and any trouble of PROMPT in its minibuffer."
  (mapc #'delete-overlay (derivex--prompt-overlays prompt))
  (with-current-buffer (derivex--prompt-minibuffer prompt)
    (let* ((start (minibuffer-prompt-end))
           (failure (derivex--prompt-failure prompt))
           (span (and (consp failure) (plist-get failure :data)))
           (count (derivex--prompt-count prompt))
           (note (derivex--prompt-note prompt))
           (label (make-overlay (point-min) start))
           (after (make-overlay (point-max) (point-max) nil t t))
           (fault (make-overlay (+ start (or (plist-get span :start) 0))
                                (+ start (or (plist-get span :end) (buffer-size))))))
      (overlay-put label 'display
                   (propertize
                    (concat count (and count " ") (derivex--prompt-label prompt)
                            (derivex--query-options (derivex--prompt-query prompt))
                            ": ")
                    'face 'minibuffer-prompt))
      (overlay-put fault 'face (and failure 'derivex-fail))
      (when (derivex--query-empty-p (derivex--prompt-query prompt))
        (setq note (substitute-command-keys "\\[derivex-prompt-help] for keys")))
      (when note
        (overlay-put after 'after-string
                     (derivex--note note (if (consp failure) 'error 'shadow))))
      (setf (derivex--prompt-overlays prompt) (list label after fault)))))

(defun derivex--note (text face)
  "Return TEXT in FACE as a note to follow the input in a minibuffer."
  (concat (propertize " " 'cursor t) (propertize (format " [%s]" text) 'face face)))

;;;; Commands

(defun derivex-accept ()
  "Accept the query, unless its pattern is faulty."
  (interactive nil minibuffer-mode)
  (derivex--settle)
  (unless (consp (derivex--prompt-failure derivex--prompt))
    (exit-minibuffer)))

(defun derivex--toggle (key value otherwise)
  "Set the option KEY to VALUE, or to OTHERWISE if it is VALUE already."
  (derivex--set-options key (if (eq (derivex--option key) value) otherwise value)))

(defun derivex-toggle-regex ()
  "Switch between plain text and a Perl-style regex."
  (interactive nil minibuffer-mode)
  (derivex--toggle :syntax 'regex 'literal))

(defun derivex-toggle-emacs-regexp ()
  "Switch between plain text and an Emacs regexp."
  (interactive nil minibuffer-mode)
  (derivex--toggle :syntax 'emacs 'literal))

(defun derivex-choose-syntax ()
  "Choose the syntax of the pattern, such as wildcard or subsequence."
  (interactive nil minibuffer-mode)
  (derivex--set-options :syntax (derivex--read-syntax)))

(defun derivex-toggle-case ()
  "Switch between matching case and ignoring it."
  (interactive nil minibuffer-mode)
  (let ((case (derivex--option :case)))
    (derivex--set-options
     :case (if (or (eq case 'insensitive)
                   (and (eq case 'smart)
                        (isearch-no-upper-case-p
                         (derivex--option :pattern)
                         (not (eq (derivex--option :syntax) 'literal)))))
               'sensitive
             'insensitive))))

(defun derivex-toggle-word ()
  "Switch between whole words and any text."
  (interactive nil minibuffer-mode)
  (derivex--toggle :word t nil))

(defun derivex-toggle-accents ()
  "Switch between matching accents and ignoring them."
  (interactive nil minibuffer-mode)
  (derivex--toggle :accents t nil))

(defun derivex-toggle-fuzzy ()
  "Switch between exact search and one that forgives typos."
  (interactive nil minibuffer-mode)
  (derivex--set-options
   :distance (and (not (derivex--option :distance))
                  (or (derivex--prompt-near derivex--prompt) derivex-fuzzy-distance))))

(defun derivex-cycle-distance (&optional distance)
  "Forgive one, two or three edits in turn, and then none.
With a prefix argument, forgive that DISTANCE."
  (interactive "P" minibuffer-mode)
  (let ((next (if distance
                  (prefix-numeric-value distance)
                (pcase (derivex--option :distance)
                  ((and (pred integerp) now) (if (< now 3) (1+ now) 0))
                  (_ 1)))))
    (derivex--set-options :distance (and (> next 0) next))))

(defun derivex-cycle-metric ()
  "Forgive every kind of edit, all but swaps, or only replaced letters."
  (interactive nil minibuffer-mode)
  (derivex--set-options
   :metric (cadr (memq (derivex--option :metric) '(dirt levenshtein hamming dirt)))
   :distance (or (derivex--option :distance) derivex-fuzzy-distance)))

(defun derivex-yank-symbol ()
  "Search for the symbol where the search began, as a whole word."
  (interactive nil minibuffer-mode)
  (let* ((origin (derivex--prompt-origin derivex--prompt))
         (symbol (with-current-buffer (marker-buffer origin)
                   (save-excursion
                     (goto-char origin)
                     (when-let* ((bounds (bounds-of-thing-at-point 'symbol)))
                       (set-marker origin (car bounds))
                       (buffer-substring-no-properties (car bounds) (cdr bounds)))))))
    (if (not symbol)
        (minibuffer-message "No symbol at point")
      (delete-minibuffer-contents)
      (insert (derivex--quote symbol (derivex--prompt-query derivex--prompt)))
      (derivex--set-options :word t :pattern (minibuffer-contents-no-properties)))))

(defun derivex--own-bindings (map &optional prefix)
  "Return (COMMAND . KEYS) for each of our commands in MAP, under PREFIX."
  (let (bindings)
    (map-keymap (lambda (event binding)
                  (let ((keys (vconcat prefix (list event))))
                    (cond ((keymapp binding)
                           (setq bindings
                                 (nconc (derivex--own-bindings binding keys) bindings)))
                          ((and (symbolp binding)
                                (string-prefix-p "derivex-" (symbol-name binding)))
                           (push (cons binding (key-description keys)) bindings)))))
                map)
    bindings))

(defun derivex-prompt-help ()
  "List these keys."
  (interactive nil minibuffer-mode)
  (let ((bindings (cl-sort (delete-dups (derivex--own-bindings (current-local-map)))
                           #'string< :key #'cdr)))
    (with-output-to-temp-buffer "*Derivex keys*"
      (dolist (command (delete-dups (mapcar #'car bindings)))
        (princ (format "%-12s %s\n"
                       (mapconcat #'cdr
                                  (cl-remove command bindings :key #'car :test-not #'eq)
                                  ", ")
                       (car (split-string (documentation command) "\n"))))))))

(provide 'derivex-prompt)
;;; derivex-prompt.el ends here
