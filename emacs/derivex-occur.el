;;; derivex-occur.el --- List the matches in a buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The list is an Occur buffer, so all that visits and edits it is Emacs's.
;; Only its rows are written here, since `occur-engine' takes only a regexp.

;;; Code:

(require 'derivex-prompt)

(defcustom derivex-list-limit 2000
  "How many matches `derivex-occur' lists at first.
\\<derivex-list-mode-map>\\[derivex-list-more] in the list shows more."
  :type 'natnum
  :group 'derivex)

(defvar-local derivex--list nil
  "What this list shows: (BUFFER QUERY CONTEXT LIMIT).")
(put 'derivex--list 'permanent-local t)

(defvar derivex-list-mode-map (derivex--keymap occur-mode-map "+" 'derivex-list-more)
  "Keys in a list of matches, besides those of `occur-mode-map'.")

(define-derived-mode derivex-list-mode occur-mode "Occur"
  "Major mode for a list of matches.

\\{derivex-list-mode-map}"
  :interactive nil
  (add-hook 'occur-mode-hook #'derivex--resume-list)
  (setq-local revert-buffer-function #'derivex--fill-list))

(defun derivex--resume-list ()
  "Return to `derivex-list-mode' after editing, which ends in `occur-mode'."
  (when (and derivex--list (eq major-mode 'occur-mode))
    (derivex-list-mode)))

(defalias 'derivex-list-visit #'occur-mode-goto-occurrence)

(defun derivex-list-more ()
  "Search again, and list four times as many matches."
  (interactive nil derivex-list-mode)
  (cl-callf * (nth 3 derivex--list) 4)
  (revert-buffer))

;;;###autoload
(defun derivex-occur (&optional regex)
  "Read a query and list its matches in this buffer or the region, as `occur' does.
Approximate matches come best first.  With \\[universal-argument] as the prefix argument
REGEX, the pattern is a regex.  A number is the lines of context to show."
  (interactive "P")
  (derivex--occur (derivex--read-pattern
                   "List lines matching"
                   (derivex--new-query (consp regex) :region (derivex--region)))
                  (and (integerp regex) regex)))

(defun derivex--occur (query &optional context)
  "List the matches of QUERY in the current buffer, with lines of CONTEXT."
  (when (derivex--query-empty-p query)
    (user-error "No pattern given"))
  (when (equal (buffer-name) "*Derivex occur*")
    (rename-uniquely))
  (let ((list (list (current-buffer) (derivex--query-with query :best nil)
                    (or context list-matching-lines-default-context-lines) derivex-list-limit))
        (directory default-directory))
    (with-current-buffer (get-buffer-create "*Derivex occur*")
      (derivex-list-mode)
      (setq derivex--list list
            default-directory directory)
      (derivex--fill-list)
      (setq next-error-last-buffer (current-buffer))
      (display-buffer (current-buffer))
      (run-hooks 'occur-hook))))

(defun derivex--list-matches (query limit)
  "Return the number of matches of QUERY, then up to LIMIT of them, best first.
Each is (DISTANCE START END . TYPOS)."
  (if (derivex--served-p query)
      (let ((result (derivex--ask-and-wait
                     :derivex/search
                     (lambda () `( :limit ,limit :details ["edits"] :order "distance"
                                   ,@(derivex--query-params query))))))
        (cons (plist-get result :total)
              (mapcar (lambda (entry)
                        `(,(plist-get entry :distance) ,@(flatten-tree (derivex--bounds entry))
                          ,@(derivex--typos entry)))
                      (plist-get result :matches))))
    (let ((total 0) matches)
      (derivex--each-emacs-match query (point-min) (point-max)
                                 (lambda (match)
                                   (when (<= (cl-incf total) limit)
                                     (push (list 0 (car match) (cadr match)) matches))))
      (cons total (nreverse matches)))))

(defun derivex--fill-list (&rest _)
  "Search for the query of this list, and write it anew."
  (pcase-let* ((`(,source ,query ,context ,limit) derivex--list)
               (inhibit-read-only t)
               (buffer-undo-list t)
               (text nil))
    (unless (buffer-live-p source)
      (user-error "The searched buffer was killed"))
    (with-current-buffer source
      (pcase-let* ((exact (derivex--list-matches query limit))
                   (near (and (zerop (car exact)) (not (plist-get query :distance))
                              (ignore-error user-error
                                (derivex--list-matches
                                 (derivex--query-with query :distance 'scaled :best t) limit))))
                   (`(,total . ,matches) (if (cdr near) near exact)))
        (setq text
              (apply #'concat
                     (propertize
                      (format "%s for %s in buffer: %s%s%s\n"
                              (if (cdr exact) (derivex--count total "match" "matches") "No match")
                              (derivex--query-description query) (buffer-name)
                              (if (cdr near) (format "; %d near it" total) "")
                              (if (length< matches total) (format "; %d listed, + for more" limit) ""))
                      'face list-matching-lines-buffer-name-face 'read-only t)
                     (cl-loop for (edits . group) in (seq-group-by #'car (seq-sort-by #'car #'< matches))
                              when (or (cdr near) (plist-get query :distance))
                              collect (propertize
                                       (concat (if (zerop edits) "Exact" (derivex--count edits "edit")) "\n")
                                       'face 'derivex-heading 'read-only t)
                              nconc (derivex--rows (mapcar #'cdr group) context))))))
    (erase-buffer)
    (save-excursion (insert text))
    (set-buffer-modified-p nil)))

(defun derivex--rows (matches context)
  "Return the rows for MATCHES, which are in order, with lines of CONTEXT."
  (save-excursion
    (let ((inhibit-field-text-motion t)
          (line 1) (counted (point-min)) previous after rows)
      (while matches
        (let* ((start (progn (goto-char (caar matches)) (line-beginning-position)))
               (end start)
               (shown (cl-loop while (and matches (<= (caar matches) (max end (line-end-position))))
                               do (goto-char (cadar matches))
                               (setq end (line-end-position))
                               collect (pop matches))))
          (cl-incf line (count-lines counted start))
          (setq counted start)
          (push (derivex--row shown start end line) rows)
          (unless (zerop context)
            (let ((lines (occur-context-lines (car rows) context t start end line previous after
                                              list-matching-lines-prefix-face nil t)))
              (setcar rows (car lines))
              (setq after (cadr lines)
                    previous (+ line (max 0 (1- (count-lines start end)))))))))
      (nconc (nreverse rows) (occur-engine-add-prefix after list-matching-lines-prefix-face)))))

(defun derivex--row (matches start end line)
  "Return the row for MATCHES in the text from START to END, which begins LINE."
  (let ((text (occur-engine-line start end t))
        (targets (mapcar (lambda (match) (cons (copy-marker (car match)) (copy-marker (cadr match))))
                         matches)))
    (pcase-dolist (`(,from ,to . ,typos) matches)
      (put-text-property (- from start) (- to start) 'occur-match t text)
      (add-face-text-property (- from start) (- to start) 'derivex-highlight nil text)
      (pcase-dolist (`(,from . ,to) typos)
        (add-face-text-property (- from start) (- to start) 'derivex-typo nil text)))
    (propertize (concat (propertize (format "%7d:" line) 'occur-prefix t 'read-only t
                                    'front-sticky t 'rear-nonsticky t 'mouse-face 'highlight
                                    'font-lock-face list-matching-lines-prefix-face)
                        (propertize (string-replace "\n" "\n       :" text) 'mouse-face 'highlight)
                        "\n")
                'occur-target targets 'follow-link t)))

(provide 'derivex-occur)
;;; derivex-occur.el ends here
