;;; derivex-explain.el --- Explain a regex in a buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The buffer is a function of its settings.  A command changes one, and the
;; buffer is written again, section by section.

;;; Code:

(require 'derivex-page)
(require 'derivex-request)

(defvar derivex-explain-history nil
  "Patterns that were explained or compared.")

(defvar derivex-sample-history nil
  "Texts that patterns were tried on.")

(defvar-local derivex--subject nil
  "What is explained here: a property list of settings.
Its keys are :pattern, :syntax, :flags, :text, :cursor, :step, :method,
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
(defun derivex-explain (pattern &optional syntax flags text cursor)
  "Explain the regex PATTERN: its parts, diagram, examples and automaton.
SYNTAX is a symbol such as `regex', the default, or `emacs'.  FLAGS is a
string of letters, such as \"i\".  TEXT is a sample to step through, and
CURSOR an offset in PATTERN to explain from.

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
                    :step 0 :text text :cursor cursor :method "brzozowski"))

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
                  (plist-get regex :cursor)))))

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
            :theme ,(if (eq (frame-parameter nil 'background-mode) 'dark) "dark" "light") ,@params)))
    (or (cdr (assoc question derivex--answers))
        (cdar (push (cons question (derivex--ask-and-wait method (cdr question))) derivex--answers)))))

(defun derivex--explain (section &rest pairs)
  "Apply PAIRS of key and value to the settings, write the page, and show SECTION."
  (setq derivex--subject (apply #'derivex--query-with derivex--subject pairs))
  (cl-destructuring-bind (&key pattern syntax flags text cursor step method as-text other)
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
                ('nil (derivex--insert-meaning
                       (derivex--inquire :derivex/explain :cursor cursor :railroad (and width t)
                                         :width width)))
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
               (when-let* ((span (get-text-property 0 'derivex-span (cadr problem))))
                 (put-text-property (1+ (car span)) (1+ (cdr span)) 'face 'derivex-fail))
               (cl-return)))))
      (set-buffer-modified-p nil)
      (goto-char start)
      (set-window-start nil (min top start))
      (unless (pos-visible-in-window-p (point-max)) (set-window-start nil start)))))

(defun derivex--run ()
  "Return the server's explanation of how the pattern fares on the sample."
  (derivex--inquire :derivex/explain :text (derivex--encodable (derivex--setting :text))))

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
  (derivex--explain nil :pattern pattern :cursor nil :step 0))

(defun derivex-explain-syntax (syntax)
  "Read the pattern in another SYNTAX."
  (interactive (list (derivex--read-syntax)) derivex-explain-mode)
  (derivex--explain nil :syntax syntax :flags "" :step 0))

(provide 'derivex-explain)
;;; derivex-explain.el ends here
