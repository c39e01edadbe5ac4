;;; derivex-explain.el --- Explain a regex in a buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The buffer is a function of its settings.  A command changes one, and the
;; buffer is written again, section by section.

;;; Code:

(require 'derivex-query)
(require 'derivex-request)
(require 'seq)

(defconst derivex--methods
  '(("brzozowski" . "each state is a derivative")
    ("minimal" . "the smallest deterministic one")
    ("subset" . "each state is a set of positions")
    ("glushkov" . "a state for each position")
    ("thompson" . "with ε-edges")
    ("epsilon-free" . "Thompson's, with its ε-edges removed"))
  "The ways to build an automaton, each with a description.")

(defvar derivex-explain-history nil
  "Patterns that were explained or compared.")

(defvar derivex-sample-history nil
  "Texts that patterns were tried on.")

(defvar-local derivex--subject nil
  "What is explained here: a property list of settings.
Its keys are :pattern, :syntax, :flags, :text, :context, :step, :method,
:as-text, and :other, the pattern to compare with.")

(defvar-local derivex--answers nil
  "The answers so far for this buffer, each as ((METHOD . PARAMS) . RESULT).")

(defvar derivex-explain-mode-map
  (derivex--keymap nil "t" 'derivex-explain-sample "c" 'derivex-explain-compare
                   "n" 'derivex-explain-next-step "p" 'derivex-explain-previous-step
                   "m" 'derivex-explain-method "v" 'derivex-explain-toggle-table
                   "e" 'derivex-explain-edit "s" 'derivex-explain-syntax)
  "Keys in an explanation.")

(declare-function evil-make-overriding-map "ext:evil-core")

(define-derived-mode derivex-explain-mode special-mode "Derivex"
  "Major mode for the explanation of a regex.

\\{derivex-explain-mode-map}"
  :interactive nil
  (setq word-wrap t
        buffer-undo-list t
        header-line-format
        (substitute-command-keys
         "\\<derivex-explain-mode-map> \\[derivex-explain-sample] try a text  \
\\[derivex-explain-next-step]/\\[derivex-explain-previous-step] step  \\[derivex-explain-method] method  \
\\[derivex-explain-toggle-table] table  \\[derivex-explain-compare] compare  \
\\[derivex-explain-edit] edit  \\[derivex-explain-syntax] syntax"))
  (when (featurep 'evil) (evil-make-overriding-map derivex-explain-mode-map))
  (setq-local truncate-partial-width-windows nil)
  (setq-local revert-buffer-function (lambda (&rest _) (derivex--explain nil))))

;;;###autoload
(defun derivex-explain (pattern &optional syntax flags text context)
  "Explain the regex PATTERN: its parts, diagram, examples and automaton.
SYNTAX is a symbol such as `regex', the default, or `emacs'.  FLAGS is a
string of letters, such as \"i\".  TEXT is a sample to step through.
CONTEXT is for a literal: a property list with the server's :cursor in it,
and the :anchoring of the call that uses it.

Interactively, explain the region or the regex literal at point, or else
ask for a pattern.  With a prefix argument, ask for syntax and pattern."
  (interactive
   (cond (current-prefix-arg
          (let ((syntax (derivex--read-syntax)))
            (list (read-string "Explain: " nil 'derivex-explain-history) syntax)))
         ((use-region-p) (derivex--regex-in-region))
         ((derivex--regex-at-point))
         (t (list (read-string "Explain regex: " nil 'derivex-explain-history)))))
  (pop-to-buffer (get-buffer-create "*Derivex explain*"))
  (derivex-explain-mode)
  (derivex--explain nil :pattern pattern :syntax (or syntax 'regex) :flags (or flags "")
                    :step 0 :text text :context context :method "brzozowski"))

(defun derivex--regex-in-region ()
  "Return the arguments of `derivex-explain' for the region.
In a Lisp string, or round one, that is an Emacs regexp."
  (let ((text (buffer-substring-no-properties (region-beginning) (region-end))))
    (if-let* (((derived-mode-p 'emacs-lisp-mode 'lisp-data-mode))
              (string (ignore-errors
                        (read (if (nth 3 (save-excursion (syntax-ppss (region-beginning))))
                                  (concat "\"" text "\"")
                                text))))
              ((stringp string)))
        (list string 'emacs)
      (list text))))

(defun derivex--regex-at-point ()
  "Return the arguments of `derivex-explain' for the literal at point, or nil."
  (unless (equal (derivex--language) "plaintext")
    (cl-loop
     for regex across (plist-get (derivex--ask-and-wait
                                  :derivex/regexes
                                  (lambda ()
                                    (list :position (derivex--position (point))
                                          :range (derivex--range (line-beginning-position)
                                                                 (line-end-position)))))
                                 :regexes)
     for (start . end) = (derivex--bounds regex)
     for samples = (plist-get regex :samples)
     when (<= start (point) end)
     return (list (plist-get regex :pattern) (intern (plist-get regex :syntax))
                  (plist-get regex :flags)
                  (and (> (length samples) 0) (plist-get (aref samples 0) :text))
                  (list :cursor (plist-get regex :cursor) :anchoring (plist-get regex :anchoring))))))

;;;; Writing

(defun derivex--setting (key)
  "Return the setting KEY of this explanation."
  (plist-get derivex--subject key))

(defun derivex--inquire (method &rest params)
  "Return the result of METHOD for this buffer's pattern, with PARAMS."
  (let ((question
         `( ,method ,(if (eq method :derivex/compare) :left :pattern)
            ,(derivex--encodable (derivex--setting :pattern))
            :syntax ,(symbol-name (derivex--setting :syntax)) :flags ,(derivex--setting :flags)
            :theme ,(if (eq (frame-parameter nil 'background-mode) 'dark) "dark" "light")
            ,@params ,@(and (eq method :derivex/explain) (derivex--setting :context)))))
    (or (cdr (assoc question derivex--answers))
        (cdar (push (cons question (derivex--ask-and-wait method (cdr question))) derivex--answers)))))

(defun derivex--explain (section &rest pairs)
  "Apply PAIRS of key and value to the settings, write the page, and show SECTION."
  (setq derivex--subject (apply #'derivex--query-with derivex--subject pairs))
  (cl-destructuring-bind (&key pattern syntax flags text step method as-text other &allow-other-keys)
      derivex--subject
    (let ((inhibit-read-only t)
          (width (derivex--picture-width))
          (top (window-start))
          (start (point-min)))
      (erase-buffer)
      (insert (propertize pattern 'face 'bold)
              (propertize (format "  (%s%s)\n" syntax (if (equal flags "") "" (concat ", flags " flags)))
                          'face 'shadow))
      (cl-loop
       for title in `(nil ,@(and text '("Sample")) "Automaton" ,@(and other '("Comparison")))
       when title do (insert "\n" (propertize title 'face 'derivex-heading) "\n")
       when (and title (equal title section)) do (setq start (line-beginning-position 0))
       do (condition-case problem
              (pcase title
                ('nil (let ((meaning (derivex--inquire :derivex/explain :railroad (and width t) :width width)))
                        (insert (or (derivex--picture (plist-get meaning :railroad)) "") "\n")
                        (derivex--insert-indented (plist-get meaning :plain))))
                ("Sample" (derivex--insert-run pattern text (derivex--run) step))
                ("Automaton"
                 (derivex--insert-automaton
                  method (derivex--inquire :derivex/automaton :method method
                                           :word (and text (derivex--text-read (derivex--run) step)))
                  as-text))
                (_ (derivex--insert-comparison
                    pattern other (derivex--inquire :derivex/compare :right (derivex--encodable other)))))
            (user-error
             (derivex--insert-indented (propertize (cadr problem) 'face 'error))
             (unless title
               (when-let* ((span (derivex--fault problem)))
                 (put-text-property (1+ (car span)) (1+ (cdr span)) 'face 'derivex-fail))
               (cl-return)))))
      (set-buffer-modified-p nil)
      (goto-char start)
      (set-window-start nil (min top start))
      (unless (pos-visible-in-window-p (point-max)) (set-window-start nil start)))))

(defun derivex--run ()
  "Return the server's explanation of how the pattern fares on the sample."
  (derivex--inquire :derivex/explain :text (derivex--encodable (derivex--setting :text))))

(defun derivex--insert-rows (rows)
  "Insert ROWS, each a list of two strings, as two columns."
  (let ((width (+ 2 (cl-loop for (left) in rows maximize (length left)))))
    (pcase-dolist (`(,left ,right) rows)
      (insert "  " (string-pad left width)
              (propertize right 'wrap-prefix (make-string (+ 2 width) ?\s)) "\n"))))

(defun derivex--code (text)
  "Return TEXT, which is part of a pattern, as it should be shown."
  (propertize (query-replace-descr text) 'face 'font-lock-constant-face))

(defun derivex--word (text)
  "Return TEXT in quotes, with its control characters visible."
  (let ((print-escape-newlines t)
        (print-escape-control-characters t))
    (propertize (prin1-to-string (substring-no-properties text)) 'face 'font-lock-string-face)))

(defun derivex--insert-run (pattern text explanation index)
  "Insert the verdict in the EXPLANATION of PATTERN on TEXT, and its step INDEX."
  (derivex--insert-indented (car (split-string (plist-get explanation :plain) "\n\n")))
  (when-let* ((steps (plist-get (plist-get explanation :run) :steps))
              (step (and (< index (length steps)) (aref steps index)))
              (marked (propertize pattern 'face 'font-lock-constant-face)))
    (seq-doseq (mark (plist-get step :marks))
      (put-text-property (plist-get mark :start) (plist-get mark :end) 'face 'derivex-current marked))
    (derivex--insert-rows
     `((,(format "step %d of %d" index (1- (length steps)))
        ,(format "%s of %s" (derivex--word (derivex--text-read explanation index)) (derivex--word text)))
       ("can come next" ,marked)
       ("left to match" ,(concat (derivex--code (plist-get step :derivative))
                                 (and (eq (plist-get step :accepting) t)
                                      (propertize "  (can end here)" 'face 'success))))))))

(defun derivex--text-read (explanation index)
  "Return the text that the run in EXPLANATION has read up to its step INDEX."
  (mapconcat (lambda (step) (or (plist-get step :character) ""))
             (seq-take (plist-get (plist-get explanation :run) :steps) (1+ index)) ""))

(defun derivex--insert-automaton (method automaton as-text)
  "Insert AUTOMATON, which METHOD built; as a table with its working if AS-TEXT."
  (derivex--insert-indented
   (format "%s, %s: %s" method
           (derivex--count (length (plist-get automaton :states)) "state")
           (cdr (assoc method derivex--methods))))
  (let ((table (plist-get automaton :table))
        (run (plist-get automaton :run)))
    (if-let* ((picture (and (not as-text) (derivex--picture (plist-get automaton :svg)))))
        (insert picture)
      (if (< (+ 3 (apply #'max (mapcar #'string-width (split-string table "\n"))))
             (window-body-width (get-buffer-window nil t)))
          (derivex--insert-indented table)
        (derivex--insert-transitions automaton))
      (when (and as-text (plist-get automaton :steps))
        (derivex--insert-indented (concat "\n" (plist-get automaton :steps)))))
    (when-let* ((note (plist-get automaton :note)))
      (derivex--insert-indented note))
    (when run
      (let ((states (aref run (1- (length run)))))
        (insert "  In " (pcase (length states) (0 "no state: no word begins so") (1 "state ") (_ "states "))
                (mapconcat #'number-to-string states ", ") "\n")))))

(defun derivex--insert-indented (text)
  "Insert the lines of TEXT under a heading, with what is in quotes as strings."
  (dolist (line (split-string (string-trim-right text) "\n"))
    (insert "  " (propertize (replace-regexp-in-string
                              " \"\\(?:[^\"\\]\\|\\\\.\\)*\""
                              (lambda (word) (propertize word 'face 'font-lock-string-face)) line t t)
                             'wrap-prefix "      ")
            "\n")))

(defun derivex--insert-transitions (automaton)
  "Insert a row for each state of AUTOMATON, which can wrap as a table cannot."
  (derivex--insert-rows
   (cl-loop for state across (plist-get automaton :states) for id = (plist-get state :id)
            collect (list (format "%s%s%d" (if (eql id (plist-get automaton :start)) "→" " ")
                                  (if (cl-find id (plist-get automaton :accepting)) "*" " ") id)
                          (cl-loop for move across (plist-get automaton :transitions)
                                   when (eql id (plist-get move :from))
                                   concat (format "%s→%d  " (derivex--code (or (plist-get move :on) "ε"))
                                                  (plist-get move :to)))))))

(defun derivex--picture-width ()
  "Return the pixels that a picture may be wide here, or nil if there can be none."
  (and (display-images-p) (image-type-available-p 'svg)
       (- (window-body-width (get-buffer-window nil t) t) (* 4 (frame-char-width)))))

(defun derivex--picture (svg)
  "Return a line with SVG fitted to the window, or nil if it would be illegible."
  (when-let* ((room (and svg (derivex--picture-width)))
              ((string-match " width=\"\\([0-9]+\\)" svg))
              ((< (string-to-number (match-string 1 svg)) (* 2 room)))
              (image (create-image (encode-coding-string svg 'utf-8) 'svg t :max-width room)))
    (concat "  " (propertize "[picture]" 'display image) "\n")))

(defun derivex--insert-comparison (left right comparison)
  "Insert the COMPARISON of the patterns LEFT and RIGHT."
  (derivex--insert-rows
   `(("left" ,(derivex--code left))
     ("right" ,(derivex--code right))
     ("verdict" ,(plist-get comparison :summary))
     ,@(cl-loop for (key label) in '((:onlyLeft "only left") (:onlyRight "only right") (:both "both"))
                for word = (plist-get comparison key)
                when word collect (list label (derivex--word word))))))

;;;; Commands

(defun derivex-explain-sample (text)
  "Try the pattern on TEXT, which you can then step through."
  (interactive (list (read-string "Try on: " nil 'derivex-sample-history))
               derivex-explain-mode)
  (derivex--explain "Sample" :text text :step 0))

(defun derivex-explain-next-step (&optional count)
  "Read one more character of the sample, or COUNT more."
  (interactive "p" derivex-explain-mode)
  (if (not (derivex--setting :text))
      (call-interactively #'derivex-explain-sample)
    (let* ((steps (plist-get (plist-get (derivex--run) :run) :steps))
           (step (max 0 (min (1- (length steps)) (+ (derivex--setting :step) (or count 1))))))
      (when (= step (derivex--setting :step))
        (user-error "No further step"))
      (derivex--explain "Sample" :step step))))

(defun derivex-explain-previous-step (&optional count)
  "Go back by one character of the sample, or by COUNT."
  (interactive "p" derivex-explain-mode)
  (derivex-explain-next-step (- (or count 1))))

(defun derivex-explain-method (method)
  "Build the automaton by another METHOD."
  (interactive
   (list (derivex--choose "Construction" derivex--methods
                          (caadr (member (assoc (derivex--setting :method) derivex--methods)
                                         (append derivex--methods derivex--methods)))))
   derivex-explain-mode)
  (derivex--explain "Automaton" :method method))

(defun derivex-explain-toggle-table ()
  "Show or hide the automaton's table and how it was built."
  (interactive nil derivex-explain-mode)
  (derivex--explain "Automaton" :as-text (not (derivex--setting :as-text))))

(defun derivex-explain-compare (other)
  "Compare the pattern with OTHER, and show words that tell them apart."
  (interactive (list (read-string "Compare with: " nil 'derivex-explain-history))
               derivex-explain-mode)
  (derivex--explain "Comparison" :other other))

(defun derivex-explain-edit (pattern)
  "Explain PATTERN instead, with the same settings."
  (interactive (list (read-string "Explain: " (derivex--setting :pattern)
                                  'derivex-explain-history))
               derivex-explain-mode)
  (derivex--explain nil :pattern pattern :context nil :step 0))

(defun derivex-explain-syntax (syntax)
  "Read the pattern in another SYNTAX."
  (interactive (list (derivex--read-syntax)) derivex-explain-mode)
  (derivex--explain nil :syntax syntax :flags "" :step 0))

(provide 'derivex-explain)
;;; derivex-explain.el ends here
