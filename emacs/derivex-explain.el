;;; derivex-explain.el --- Explain a regex in a buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The buffer is a function of its settings and of the server's answers.
;; A command changes a setting and asks again; each answer redraws it.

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
:as-text, :other, the pattern to compare with, and :section, to scroll to.")

(defvar-local derivex--answers nil
  "The latest answer to each method, as (METHOD RESULT FAILURE).")

(defvar-local derivex--questions nil
  "The latest request of each method, as (METHOD . REQUEST).")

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
  (setq-local revert-buffer-function (lambda (&rest _) (derivex--explain-anew))))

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
  (mapc #'derivex--cancel (mapcar #'cdr derivex--questions))
  (derivex-explain-mode)
  (derivex--explain-anew :pattern pattern :syntax (or syntax 'regex) :flags (or flags "")
                         :text text :cursor cursor :method "brzozowski"))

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

;;;; Asking

(defun derivex--setting (key)
  "Return the setting KEY of this explanation."
  (plist-get derivex--subject key))

(defun derivex--change-subject (&rest pairs)
  "Apply PAIRS of key and value to this explanation's settings."
  (setq derivex--subject (apply #'derivex--query-with derivex--subject pairs)))

(defun derivex--explain-anew (&rest pairs)
  "Apply PAIRS of key and value to the settings, and ask again about everything."
  (apply #'derivex--change-subject :step 0 pairs)
  (setq derivex--answers nil)
  (derivex--inquire :derivex/explain
                    `( :cursor ,(derivex--setting :cursor)
                       ,@(when-let* ((width (derivex--picture-width))) (list :railroad t :width width))
                       ,@(when-let* ((text (derivex--setting :text)))
                           (list :text (derivex--encodable text)))))
  (derivex--inquire-automaton)
  (derivex--inquire-comparison)
  (derivex--draw-explanation))

(defun derivex--inquire (method params)
  "Ask METHOD about this buffer's pattern, with PARAMS, and draw the answer."
  (derivex--cancel (alist-get method derivex--questions))
  (let* ((buffer (current-buffer))
         (receive (lambda (result &optional failure)
                    (when (buffer-live-p buffer)
                      (with-current-buffer buffer
                        (setf (alist-get method derivex--answers) (list result failure))
                        (derivex--draw-explanation))))))
    (setf (alist-get method derivex--questions)
          (derivex--ask method
                        `( ,(if (eq method :derivex/compare) :left :pattern)
                           ,(derivex--encodable (derivex--setting :pattern))
                           :syntax ,(symbol-name (derivex--setting :syntax))
                           :theme ,(if (eq (frame-parameter nil 'background-mode) 'dark) "dark" "light")
                           :flags ,(derivex--setting :flags) ,@params)
                        receive (lambda (failure) (funcall receive nil failure))))))

(defun derivex--answer (method)
  "Return the latest result of METHOD, or nil."
  (car (alist-get method derivex--answers)))

(defun derivex--steps ()
  "Return a vector with each step of the pattern over the sample."
  (or (plist-get (plist-get (derivex--answer :derivex/explain) :run) :steps) []))

(defun derivex--inquire-automaton ()
  "Ask for the automaton, in the state for the part of the sample read so far."
  (derivex--inquire
   :derivex/automaton
   `( :method ,(derivex--setting :method)
      ,@(and (derivex--setting :text)
             (list :word (derivex--text-read (derivex--steps) (derivex--setting :step)))))))

(defun derivex--inquire-comparison ()
  "Ask how the pattern compares with the other one, if there is one."
  (derivex--cancel (alist-get :derivex/compare derivex--questions))
  (when-let* ((other (derivex--setting :other)))
    (derivex--inquire :derivex/compare (list :right (derivex--encodable other)))))

;;;; Drawing

(defun derivex--draw-explanation ()
  "Write this buffer again, keeping its windows on the same lines."
  (let ((inhibit-read-only t)
        (line (line-number-at-pos))
        (windows (mapcar (lambda (window)
                           (cons window (line-number-at-pos (window-start window))))
                         (get-buffer-window-list nil nil t)))
        (goto (lambda (line) (goto-char (point-min)) (forward-line (1- line)) (point))))
    (erase-buffer)
    (derivex--insert-explanation)
    (pcase-dolist (`(,window . ,top) windows)
      (set-window-start window (funcall goto top) t))
    (funcall goto line)
    (derivex--go-to-section)
    (set-buffer-modified-p nil)))

(defun derivex--go-to-section ()
  "Scroll to the section that the last command changed, once it is there."
  (when-let* ((title (derivex--setting :section))
              (start (text-property-any (point-min) (point-max) 'derivex-section (intern title))))
    (goto-char start)
    (dolist (window (get-buffer-window-list nil nil t))
      (set-window-point window start)
      (unless (and (<= (window-start window) start)
                   (pos-visible-in-window-p (point-max) window))
        (set-window-start window start)))))

(defun derivex--insert-explanation ()
  "Insert the pattern and whatever the server has said about it."
  (let* ((pattern (derivex--setting :pattern))
         (failure (cadr (alist-get :derivex/explain derivex--answers)))
         (span (plist-get failure :data))
         (title (propertize pattern 'face 'bold))
         (explanation (derivex--answer :derivex/explain)))
    (when (plist-get span :start)
      (put-text-property (plist-get span :start) (plist-get span :end)
                         'face 'derivex-fail title))
    (insert title
            (propertize (format "  (%s%s)\n" (derivex--setting :syntax)
                                (if (string-empty-p (derivex--setting :flags)) ""
                                  (concat ", flags " (derivex--setting :flags))))
                        'face 'shadow))
    (cond
     (failure (insert (propertize (plist-get failure :message) 'face 'error) "\n"))
     ((not explanation) (insert (propertize "Working...\n" 'face 'shadow)))
     (t (derivex--insert-meaning pattern explanation)
        (derivex--insert-derivatives explanation)
        (when-let* ((run (plist-get explanation :run)))
          (derivex--insert-run pattern (derivex--setting :text) run (derivex--setting :step)))
        (derivex--insert-answer
         :derivex/automaton "Automaton"
         (lambda (automaton)
           (derivex--insert-automaton (derivex--setting :method) automaton
                                      (derivex--setting :as-text))))
        (derivex--insert-answer
         :derivex/compare "Comparison"
         (apply-partially #'derivex--insert-comparison pattern (derivex--setting :other)))))))

(defun derivex--insert-answer (method title insert)
  "Call INSERT with the result of METHOD, or show its error under TITLE."
  (pcase-let ((`(,result ,failure) (alist-get method derivex--answers)))
    (cond (result (funcall insert result))
          (failure (derivex--insert-heading title)
                   (derivex--insert-indented (plist-get failure :message))))))

;;;; Commands

(defun derivex-explain-sample (text)
  "Try the pattern on TEXT, which you can then step through."
  (interactive (list (read-string "Try on: " nil 'derivex-sample-history))
               derivex-explain-mode)
  (derivex--explain-anew :text text :section "Sample"))

(defun derivex-explain-next-step (&optional count)
  "Read one more character of the sample, or COUNT more."
  (interactive "p" derivex-explain-mode)
  (if (not (derivex--setting :text))
      (call-interactively #'derivex-explain-sample)
    (derivex--wait-until
     (lambda () (not (derivex--wanted-p (alist-get :derivex/explain derivex--questions)))))
    (let ((step (max 0 (min (1- (length (derivex--steps)))
                            (+ (derivex--setting :step) (or count 1))))))
      (when (= step (derivex--setting :step))
        (user-error "No further step"))
      (derivex--change-subject :step step :section "Sample")
      (derivex--inquire-automaton)
      (derivex--draw-explanation))))

(defun derivex-explain-previous-step (&optional count)
  "Go back by one character of the sample, or by COUNT."
  (interactive "p" derivex-explain-mode)
  (derivex-explain-next-step (- (or count 1))))

(defun derivex-explain-method (method)
  "Build the automaton by another METHOD."
  (interactive
   (let ((completion-extra-properties
          (list :annotation-function
                (lambda (name) (concat "  " (cdr (assoc name derivex--methods))))))
         (next (car (or (cadr (member (assoc (derivex--setting :method) derivex--methods)
                                      derivex--methods))
                        (car derivex--methods)))))
     (list (completing-read (format-prompt "Construction" next)
                            derivex--methods nil t nil nil next)))
   derivex-explain-mode)
  (derivex--change-subject :method method :section "Automaton")
  (setf (alist-get :derivex/automaton derivex--answers) nil)
  (derivex--inquire-automaton))

(defun derivex-explain-toggle-table ()
  "Show or hide the automaton's table and how it was built."
  (interactive nil derivex-explain-mode)
  (derivex--change-subject :as-text (not (derivex--setting :as-text)) :section "Automaton")
  (derivex--draw-explanation))

(defun derivex-explain-compare (other)
  "Compare the pattern with OTHER, and show words that tell them apart."
  (interactive (list (read-string "Compare with: " nil 'derivex-explain-history))
               derivex-explain-mode)
  (derivex--change-subject :other other :section "Comparison")
  (setf (alist-get :derivex/compare derivex--answers) nil)
  (derivex--inquire-comparison))

(defun derivex-explain-edit (pattern)
  "Explain PATTERN instead, with the same settings."
  (interactive (list (read-string "Explain: " (derivex--setting :pattern)
                                  'derivex-explain-history))
               derivex-explain-mode)
  (derivex--explain-anew :pattern pattern :cursor nil :section nil))

(defun derivex-explain-syntax (syntax)
  "Read the pattern in another SYNTAX."
  (interactive (list (derivex--read-syntax)) derivex-explain-mode)
  (derivex--explain-anew :syntax syntax :flags "" :section nil))

(provide 'derivex-explain)
;;; derivex-explain.el ends here
