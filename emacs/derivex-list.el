;;; derivex-list.el --- A buffer that lists matches  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The list that `derivex-occur' and `derivex-project-search' fill.  It
;; has a row for each match, and serves `next-error'.

;;; Code:

(require 'derivex-query)
(require 'derivex-reveal)
(require 'derivex-view)
(require 'pulse)

(defcustom derivex-list-limit 2000
  "How many matches a list shows at first.
\\<derivex-list-mode-map>\\[derivex-list-more] in the list shows more."
  :type 'natnum
  :group 'derivex)

(cl-defstruct (derivex--hit (:constructor derivex--make-hit) (:copier nil))
  "A match in a list."
  (file nil :documentation "Its file, in a search of a project.")
  (marker nil :documentation "Its start, in a search of a buffer.")
  (match nil :documentation "The match as the server gave it, with its line."))

(defvar-local derivex--list-fill nil
  "The function that fills this list.")

(defvar-local derivex--list-limit nil
  "The most matches that this list shows.")

(defvar-local derivex--list-request nil
  "The request that is filling this list.")

(defvar-local derivex--list-hits nil
  "The hits in this list.")

(defvar derivex-list-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "RET") #'derivex-list-visit)
    (define-key map [mouse-2] #'derivex-list-visit)
    (define-key map [follow-link] 'mouse-face)
    (define-key map "n" #'next-error-no-select)
    (define-key map "p" #'previous-error-no-select)
    (define-key map "+" #'derivex-list-more)
    (define-key map (kbd "C-c C-f") #'next-error-follow-minor-mode)
    map)
  "Keys in a list of matches.")

(define-derived-mode derivex-list-mode special-mode "Derivex"
  "Major mode for a list of matches.

\\{derivex-list-mode-map}"
  :interactive nil
  (setq truncate-lines t
        buffer-undo-list t
        next-error-function #'derivex--list-next-error)
  (setq-local revert-buffer-function (lambda (&rest _) (derivex--refill-list)))
  (add-hook 'change-major-mode-hook #'derivex--release-list nil t)
  (add-hook 'kill-buffer-hook #'derivex--release-list nil t))

(defun derivex--open-list (name directory fill)
  "Show a list in the buffer NAME, about DIRECTORY.
FILL runs in that buffer, sends a request and returns it."
  (with-current-buffer (get-buffer-create name)
    (derivex-list-mode)
    (setq default-directory directory
          derivex--list-fill fill
          derivex--list-limit derivex-list-limit
          next-error-last-buffer (current-buffer))
    (derivex--refill-list)
    (display-buffer (current-buffer))))

(defun derivex--release-list ()
  "Cancel this list's request, and free its markers, which slow editing."
  (derivex--cancel derivex--list-request)
  (dolist (hit derivex--list-hits)
    (when (derivex--hit-marker hit)
      (set-marker (derivex--hit-marker hit) nil)))
  (setq derivex--list-hits nil))

(defun derivex--refill-list ()
  "Search again for the query of this list."
  (let ((request (funcall derivex--list-fill)))
    (derivex--release-list)
    (setq derivex--list-request request)
    (derivex--write-list "Searching..." nil nil)))

(defun derivex-list-more ()
  "Search again, and list four times as many matches."
  (interactive nil derivex-list-mode)
  (setq derivex--list-limit (* 4 derivex--list-limit))
  (revert-buffer))

;;;; Writing

(defun derivex--hit-distance (hit)
  "Return the number of edits in HIT."
  (plist-get (derivex--hit-match hit) :distance))

(defun derivex--hit-start (hit key)
  "Return the line or the character, according to KEY, at which HIT began."
  (plist-get (plist-get (plist-get (derivex--hit-match hit) :range) :start) key))

(defun derivex--write-list (title hits ranked)
  "Make this list show TITLE and HITS.  If RANKED, group them by distance."
  (let ((inhibit-read-only t)
        (selected (get-text-property (point) 'derivex-hit))
        (previous nil))
    (erase-buffer)
    (insert (propertize title 'face 'bold) "\n")
    (setq derivex--list-hits hits)
    (dolist (hit hits)
      (let ((edits (derivex--hit-distance hit)))
        (when (and ranked (not (and previous (= edits (derivex--hit-distance previous)))))
          (insert "\n"
                  (propertize (if (zerop edits) "Exact" (derivex--count edits "edit"))
                              'face 'derivex-heading)
                  "\n")
          (setq previous nil)))
      (derivex--write-hit hit previous)
      (setq previous hit))
    (goto-char (or (and selected
                        (text-property-any (point-min) (point-max) 'derivex-hit selected))
                   (point-min)))
    (derivex--list-show-point)
    (set-buffer-modified-p nil)))

(defun derivex--append-to-list (hits)
  "Add HITS, which are all of one file, at the end of this list."
  (let ((inhibit-read-only t)
        (previous nil))
    (save-excursion
      (goto-char (point-max))
      (dolist (hit hits)
        (derivex--write-hit hit previous)
        (push hit derivex--list-hits)
        (setq previous hit)))))

(defun derivex--write-hit (hit previous)
  "Insert a row for HIT, under its file's name unless PREVIOUS shares it."
  (let ((file (derivex--hit-file hit))
        (line (plist-get (derivex--hit-match hit) :line)))
    (when (and file (not (and previous (equal file (derivex--hit-file previous)))))
      (insert (propertize (query-replace-descr (file-relative-name file))
                          'face 'font-lock-constant-face)
              "\n"))
    (let* ((start (point))
           (text (progn
                   (insert (propertize (format "%7d: " (1+ (derivex--hit-start hit :line)))
                                       'face 'shadow))
                   (point)))
           (from (+ text (plist-get line :start))))
      (insert (plist-get line :text))
      (add-face-text-property from (min (point) (+ text (plist-get line :end)))
                              'derivex-highlight)
      (derivex--mark-typos hit from)
      ;; Keep a match far into a long line from being cut off by the window.
      (when (> (- from text) 60)
        (put-text-property text (- from 40) 'display
                           (propertize "..." 'face 'shadow)))
      (put-text-property start (point) 'mouse-face 'highlight)
      (insert "\n")
      (put-text-property start (point) 'derivex-hit hit))))

(defun derivex--mark-typos (hit from)
  "Mark the wrong letters of HIT, whose text is at FROM in the row before point."
  (cl-loop
   with shift = (- from (derivex--hit-start hit :character))
   with line = (plist-get (derivex--hit-match hit) :line)
   with to = (min (point) (+ from (- (plist-get line :end) (plist-get line :start))))
   for edit across (or (plist-get (derivex--hit-match hit) :edits) [])
   for range = (plist-get edit :range)
   when (= (plist-get (plist-get range :end) :line) (derivex--hit-start hit :line))
   do (let ((bounds (derivex--typo-bounds
                     (cons (+ shift (plist-get (plist-get range :start) :character))
                           (+ shift (plist-get (plist-get range :end) :character)))
                     (cons from to))))
        (when (< (car bounds) (cdr bounds))
          (add-face-text-property (car bounds) (cdr bounds) 'derivex-typo)))))

;;;; Visiting

(defun derivex--list-show-point ()
  "Move point in this list's windows to where it is in the buffer."
  (dolist (window (get-buffer-window-list nil nil t))
    (set-window-point window (point))))

(defun derivex-list-visit (&optional event)
  "Go to the match at point, or at the mouse EVENT."
  (interactive (list last-nonmenu-event) derivex-list-mode)
  (when (mouse-event-p event)
    (mouse-set-point event))
  (unless (get-text-property (point) 'derivex-hit)
    (user-error "No match on this line"))
  (setq next-error-last-buffer (current-buffer))
  (derivex--list-next-error 0 nil))

(defun derivex--list-next-error (count reset)
  "Visit the match COUNT rows on; if RESET, count from the top."
  (derivex--wait-until
   (lambda () (or derivex--list-hits (not (derivex--wanted-p derivex--list-request)))))
  (let ((row (save-excursion
               (when reset (goto-char (point-min)))
               (forward-line 0)
               (dotimes (_ (abs count))
                 (while (progn
                          (unless (zerop (forward-line (cl-signum count)))
                            (user-error "No more matches"))
                          (not (get-text-property (point) 'derivex-hit)))))
               (or (text-property-not-all (point) (point-max) 'derivex-hit nil)
                   (user-error "No more matches")))))
    (goto-char row)
    (derivex--list-show-point)
    (derivex--visit-hit (get-text-property row 'derivex-hit))))

(defun derivex--visit-hit (hit)
  "Select a window on HIT."
  (let* ((marker (derivex--hit-marker hit))
         (file (derivex--hit-file hit))
         (line (plist-get (derivex--hit-match hit) :line))
         (buffer (cond (marker (or (marker-buffer marker)
                                   (user-error "The searched buffer was killed")))
                       ((or (find-buffer-visiting file) (file-exists-p file))
                        (find-file-noselect file))
                       (t (user-error "%s no longer exists" file)))))
    (pop-to-buffer buffer)
    (let ((start (or marker (derivex--locate hit))))
      (unless (<= (point-min) start (point-max))
        (widen))
      (goto-char start))
    (let ((end (min (point-max)
                    (+ (point) (- (plist-get line :end) (plist-get line :start))))))
      (derivex--reveal (cons (point) end))
      (derivex--keep-revealed)
      (when next-error-highlight
        (pulse-momentary-highlight-region (point) end 'next-error)))))

(defun derivex--locate (hit)
  "Return where HIT is in the current buffer, which may have been edited since."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (forward-line (derivex--hit-start hit :line))
      (let* ((line (plist-get (derivex--hit-match hit) :line))
             (text (plist-get line :text))
             (column (derivex--hit-start hit :character))
             (guess (min (line-end-position) (+ (point) column)))
             (origin (max (point) (- guess (plist-get line :start))))
             (case-fold-search nil)
             (after (progn (goto-char origin)
                           (and (search-forward text nil t) (match-beginning 0))))
             (before (progn (goto-char origin)
                            (and (not (eql after origin)) (search-backward text nil t))))
             (nearest (if (and after before)
                          (if (< (- origin before) (- after origin)) before after)
                        (or after before))))
        (if nearest (+ nearest (plist-get line :start)) guess)))))

(provide 'derivex-list)
;;; derivex-list.el ends here
