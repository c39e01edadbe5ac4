;;; derivex-search.el --- Start isearch with Derivex  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The commands and the minor mode that start isearch with Derivex, the keys
;; that they add to it, and the options that the search rings remember.

;;; Code:

(require 'derivex-highlight)
(require 'derivex-occur)
(require 'derivex-project)
(require 'derivex-replace)

(defvar derivex-search-map
  (derivex--keymap derivex-prompt-map
                   "<remap> <isearch-query-replace>" 'derivex-search-replace
                   "<remap> <isearch-query-replace-regexp>" 'derivex--search-replace-regex
                   "<remap> <isearch-occur>" 'derivex-search-occur
                   "<remap> <isearch-highlight-regexp>" 'derivex--search-highlight-in-face
                   "M-s p" 'derivex-search-project)
  "Keys that Derivex adds to isearch, besides those of `derivex-prompt-map'.")

;;;###autoload
(defun derivex-search (&optional regex)
  "Search as you type, in isearch, with the keys of `derivex-search-map' added.
With a prefix argument REGEX, search for a Perl-style regex.
\\<derivex-search-map>\\[derivex-toggle-fuzzy] forgives typos, and \
\\[derivex-prompt-help] lists the other keys."
  (interactive "P")
  (derivex--start-isearch (derivex--new-query regex) t))

;;;###autoload
(defun derivex-search-backward (&optional regex)
  "Search backward as you type.  For REGEX and the keys, see `derivex-search'."
  (interactive "P")
  (derivex--start-isearch (derivex--new-query regex) nil))

;;;###autoload
(defun derivex-fuzzy-search (&optional regex)
  "Search as you type, forgiving typos.
For REGEX and the keys, see `derivex-search'."
  (interactive "P")
  (derivex--start-isearch (derivex--new-query regex :distance derivex-fuzzy-distance :best t) t))

;;;###autoload
(define-minor-mode derivex-isearch-mode
  "Add Derivex to every isearch, leaving isearch's own keys as they are.
\\<derivex-search-map>\\[derivex-toggle-fuzzy] then forgives typos, and \
\\[derivex-choose-syntax] chooses another syntax."
  :global t
  :group 'derivex
  (when derivex-isearch-mode (derivex--join-isearch)))

(defun derivex--start-isearch (query forward)
  "Start isearch with the options of QUERY, going FORWARD or else back."
  (derivex--join-isearch)
  (let* ((regex (derivex--regex-p query))
         (derivex--next-options
          (derivex--query-with query :own-keys t
                               :syntax (cond (regex (plist-get query :syntax))
                                             ((eq search-default-mode t) 'emacs)
                                             (t 'regex)))))
    (isearch-mode forward regex)))

;;;; Coming and going

(defvar derivex--suspended nil
  "A list of the `derivex--options' of the isearch that is suspended, or nil.")

(defun derivex--join-isearch ()
  "Hook into isearch.  A search without Derivex stays as it is."
  (add-hook 'isearch-mode-hook #'derivex--isearch-started)
  (add-hook 'isearch-mode-end-hook #'derivex--isearch-ended)
  (add-hook 'isearch-update-post-hook #'derivex--update)
  (pcase-dolist (`(,function . ,advice)
                 '((isearch-pre-command-hook . derivex--keep-searching)
                   (isearch-update-from-string-properties . derivex--recall-options)
                   (isearch-repeat . derivex--repeat)
                   (isearch-search-fun-default . derivex--search-function)
                   (Info--search-loop . derivex--search-info)
                   (evil-search-with-predicate . derivex--search-evil)
                   (isearch-search-and-update . derivex--search-and-update)
                   (isearch-fallback . derivex--fall-back)
                   (isearch-yank-string . derivex--yank)
                   (isearch-message-prefix . derivex--prompt-prefix)
                   (isearch-lazy-count-format . derivex--format-count)
                   (isearch-lazy-highlight-match . derivex--lazy-match)
                   (isearch-lazy-highlight-search . derivex--lazy-search)))
    (unless (advice-member-p advice function)
      (advice-add function :around advice))))

(defun derivex--isearch-started ()
  "Set up Derivex in a new or resumed isearch, if it is wanted there."
  (derivex--leave)
  (when-let* ((options (cond ((and derivex--suspended (not isearch-suspended))
                              (car (cl-shiftf derivex--suspended nil)))
                             (derivex--next-options)
                             (derivex-isearch-mode (derivex--new-query nil :syntax 'emacs)))))
    (derivex--enter options)))

(defun derivex--enter (options)
  "Make the isearch under way one of Derivex, with OPTIONS."
  (setq derivex--options options
        overriding-terminal-local-map
        (make-composed-keymap
         (if (plist-get options :own-keys)
             (list derivex-search-map overriding-terminal-local-map)
           ;; Dired leaves M-s f behind in isearch's map, as an empty prefix.
           (list (derivex--keymap nil "M-s f" (lookup-key derivex-search-map (kbd "M-s f")))
                 overriding-terminal-local-map derivex-search-map)))
        isearch--saved-overriding-local-map overriding-terminal-local-map))

(defun derivex--leave ()
  "Take Derivex out of isearch."
  (when derivex--options
    (derivex--stop-counting)
    (derivex--hide derivex--isearch-view)
    (setq derivex--options nil derivex--status nil derivex--isearch-view nil)
    (when isearch-overlay (overlay-put isearch-overlay 'face isearch-face))))

(defun derivex--exact-query (&rest pairs)
  "Return isearch's query without typos, and with PAIRS of key and value."
  (apply #'derivex--query-with (derivex--isearch-query) :distance nil :best nil
         :metric derivex-fuzzy-metric pairs))

(defun derivex--isearch-ended ()
  "Remember the options of the isearch that ends, and take Derivex out of it."
  (cond
   (isearch-suspended (setq derivex--suspended (or derivex--suspended (list derivex--options))))
   ((or isearch-mode-end-hook-quit (string-empty-p isearch-string)))
   (t (setq derivex--last-query (derivex--served-query))
      (let ((ring (if isearch-regexp regexp-search-ring search-ring)))
        (when (and derivex--options (equal (car ring) isearch-string))
          (add-to-history 'derivex-history (substring-no-properties isearch-string))
          (setcar ring (derivex--remember (car ring) (derivex--isearch-query)
                                          (derivex--exact-query :syntax 'literal)))))))
  (derivex--leave))

(defun derivex--keep-searching (original)
  "Call ORIGINAL with our keys added to isearch's, or they would end it."
  (let ((isearch-mode-map (or (and derivex--options isearch--saved-overriding-local-map)
                              isearch-mode-map)))
    (funcall original)))

(defun derivex--recall-options (original string)
  "Call ORIGINAL, and bring back the options that STRING was searched with."
  (funcall original string)
  (when-let* ((isearch-mode)
              (options (get-text-property 0 'derivex-options string)))
    (unless (or derivex--options (equal options '(:syntax emacs)))
      (derivex--enter (derivex--new-query nil :syntax 'emacs)))
    (when derivex--options
      (setq derivex--options (apply #'derivex--query-with derivex--options options)
            ;; The options are no longer the string's, since keys may change them.
            isearch-string (propertize isearch-string 'derivex-options nil)))))

(defun derivex--repeat (original direction &rest arguments)
  "Call ORIGINAL with DIRECTION and ARGUMENTS.
If the last search became a regex on the way, repeat it as one."
  (when (and derivex--options (string-empty-p isearch-string)
             (eq isearch-forward (eq direction 'forward))
             (plist-get derivex--last-query :toggled) (derivex--regex-p derivex--last-query))
    (setq isearch-regexp t
          derivex--options (derivex--query-with derivex--options :toggled t)))
  (apply original direction arguments))

;;;; Commands during a search

(defalias 'derivex-search-next #'isearch-repeat-forward)
(defalias 'derivex-search-previous #'isearch-repeat-backward)
(defalias 'derivex-search-first #'isearch-beginning-of-buffer)
(defalias 'derivex-search-last #'isearch-end-of-buffer)
(defalias 'derivex-search-yank-word #'isearch-yank-word-or-char)

(defun derivex--hand-over (function)
  "End the search and call FUNCTION with its query."
  (let ((query (derivex--typed-query))
        (search-invisible isearch-invisible))
    (when (derivex--query-empty-p query)
      (user-error "No pattern given"))
    (let ((isearch-recursive-edit nil))
      (isearch-done nil t)
      (isearch-clean-overlays)
      (funcall function query)))
  (when isearch-recursive-edit (exit-recursive-edit)))

(defun derivex-search-occur (&optional context)
  "List the matches in the buffer, with as many lines of CONTEXT as the prefix."
  (interactive "P")
  (if (and (consp context) (not (derivex--served-query)))
      (call-interactively #'isearch-occur)
    (derivex--occur (derivex--query-with (derivex--typed-query) :region (derivex--region))
                    (and context (prefix-numeric-value context)))))

(defun derivex-search-project ()
  "List the matches in the project."
  (interactive)
  (derivex--hand-over #'derivex--project-search))

(defun derivex-search-highlight ()
  "Keep the matches lit."
  (interactive)
  (derivex--hand-over #'derivex--highlight))

(declare-function hi-lock-read-face-name "hi-lock")

(defun derivex--search-highlight-in-face ()
  "Keep the matches lit, in a face that you choose."
  (interactive)
  (require 'hi-lock)
  (if (derivex--served-query)
      (derivex--hand-over (lambda (query) (derivex--highlight query (hi-lock-read-face-name))))
    (isearch-highlight-regexp)))

(defun derivex-search-replace (&optional argument)
  "Replace the matches, from this one on.
The prefix ARGUMENT means whole words, or if it is a minus sign, backward."
  (interactive "*P")
  (let ((backward (eq argument '-))
        (from (derivex--remember (isearch-string-propertize isearch-string)
                                 (derivex--typed-query) (derivex--exact-query))))
    (derivex--hand-over
     (lambda (query)
       (let ((before (if backward #'> #'<)))
         (when (and isearch-other-end (funcall before isearch-other-end (point))
                    (not (and (region-active-p) (funcall before (mark) (point)))))
           (goto-char isearch-other-end)))
       (when (and argument (not backward))
         (setq query (derivex--query-with query :function #'word-search-regexp)))
       (derivex--replace query backward from)))))

(defun derivex--search-replace-regex (&optional argument)
  "Replace the matches, with the pattern as a regex.
For ARGUMENT, see `derivex-search-replace'."
  (interactive "*P")
  (setq isearch-regexp t)
  (derivex-search-replace argument))

(provide 'derivex-search)
;;; derivex-search.el ends here
