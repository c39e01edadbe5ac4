;;; derivex-search.el --- Search as you type  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Keys never wait for the server.  Each one queues a move, and the moves
;; are made in order as the answers come, so typing ahead and keyboard
;; macros end where slow typing would.

;;; Code:

(require 'derivex-highlight)
(require 'derivex-occur)
(require 'derivex-prompt)
(require 'derivex-replace)
(require 'derivex-reveal)

(defvar derivex-search-map
  (let ((map (make-sparse-keymap)))
    (set-keymap-parent map derivex-prompt-map)
    (pcase-dolist (`(,command . ,key)
                   '((derivex-search-next . "C-s")
                     (derivex-search-previous . "C-r")
                     (derivex-search-yank-word . "C-w")
                     (derivex-search-first . "M-s M-<")
                     (derivex-search-last . "M-s M->")
                     (derivex-search-occur . "M-s o")
                     (derivex-search-project . "M-s p")
                     (derivex-search-highlight . "M-s h r")
                     (derivex-search-replace . "M-%")))
      (define-key map (kbd key) command))
    map)
  "Keys during `derivex-search', besides those of `derivex-prompt-map'.")

(cl-defstruct (derivex--search (:include derivex--prompt)
                               (:constructor derivex--make-search) (:copier nil))
  "A search under way."
  (window (selected-window))
  (first-start (window-start) :documentation "Where the window began at first.")
  (last-start nil :documentation "Where it began when the search ended.")
  (first-query nil :documentation "The query with which the search began.")
  backward
  (moves nil :documentation "The moves to make, as (KIND . QUERY), oldest first.")
  (anchor nil :documentation "The start of the match last stepped to.")
  (current nil :documentation "The overlay on the current match.")
  (then nil :documentation "The command to give the query to afterwards."))

(defvar derivex--last-search nil
  "The last search's query as it began, and as it ended.")

;;;###autoload
(defun derivex-search (&optional regex)
  "Search as you type.  With a prefix argument REGEX, search for a regex.
\\<derivex-search-map>\\[derivex-search-next] and \\[derivex-search-previous] \
move between matches.  \\[derivex-accept] stays at the match and
sets the mark where you began, and \\[abort-minibuffers] goes back there.
\\[derivex-prompt-help] lists the other keys."
  (interactive "P")
  (derivex--run-search (derivex--new-query regex) nil))

;;;###autoload
(defun derivex-search-backward (&optional regex)
  "Search backward as you type.  For REGEX and the keys, see `derivex-search'."
  (interactive "P")
  (derivex--run-search (derivex--new-query regex) t))

;;;###autoload
(defun derivex-fuzzy-search (&optional regex)
  "Search as you type, forgiving typos.
For REGEX and the keys, see `derivex-search'."
  (interactive "P")
  (derivex--run-search (derivex--new-query regex :distance derivex-fuzzy-distance) nil))

(defun derivex--run-search (query backward)
  "Run a search that begins with QUERY, going BACKWARD if that is not nil."
  (let* ((origin (point-marker))
         (search (derivex--make-search
                  :label "Search" :query query :first-query query :backward backward
                  :on-change (lambda (search) (derivex--queue-move search 'stay))
                  :on-exit #'derivex--note-window-start))
         (landing nil))
    (unwind-protect
        (progn
          (setq query (derivex--read-query search derivex-search-map))
          (setq landing (derivex--search-landing search)))
      (derivex--drop-current search)
      (when (buffer-live-p (derivex--search-buffer search))
        (set-buffer (derivex--search-buffer search))
        (goto-char (or landing origin))
        (derivex--scroll search (if landing
                                    (derivex--search-last-start search)
                                  (derivex--search-first-start search)))
        (derivex--keep-revealed)))
    (unless (derivex--query-empty-p query)
      (setq derivex--last-search (cons (derivex--search-first-query search) query))
      (cond ((and (not landing) (derivex--search-then search)))
            ((not landing)
             (message "No match for %s" (derivex--query-description query)))
            ((and (/= landing origin) (not (region-active-p)))
             (push-mark origin t)
             (message "Mark saved where search started")))
      (when (derivex--search-then search)
        (funcall (derivex--search-then search) query)))))

(defun derivex--search-landing (search)
  "Return where the current match of SEARCH puts point, or nil if there is none."
  (when-let* ((current (derivex--search-current search)))
    (if (derivex--search-backward search) (overlay-start current) (overlay-end current))))

(defun derivex--note-window-start ()
  "Remember how the window is scrolled, before the minibuffer can undo that."
  (let ((window (derivex--search-window derivex--prompt)))
    (when (window-live-p window)
      (setf (derivex--search-last-start derivex--prompt) (window-start window)))))

(defun derivex--search-shown-p (search)
  "Return non-nil if the window of SEARCH still has its buffer."
  (and (window-live-p (derivex--search-window search))
       (eq (window-buffer (derivex--search-window search))
           (derivex--search-buffer search))))

(defun derivex--scroll (search start)
  "Have the window of SEARCH show point, beginning at START if it can."
  (when (derivex--search-shown-p search)
    (set-window-point (derivex--search-window search) (point))
    (when start
      (set-window-start (derivex--search-window search) start t))))

;;;; Moving

(defun derivex--queue-move (search kind)
  "Make a move of KIND in SEARCH, after those that wait.
KIND is `next', `previous', `first', `last', or `stay' for a new query."
  (let* ((busy (derivex--wanted-p (derivex--search-request search)))
         (moves (and busy (derivex--search-moves search))))
    ;; Where an older query would have stayed no longer matters.
    (when (and (eq kind 'stay) (eq (caar (last moves)) 'stay))
      (setq moves (butlast moves)))
    (setf (derivex--search-moves search)
          (append moves (list (cons kind (derivex--search-query search)))))
    (unless moves
      (with-current-buffer (derivex--search-buffer search)
        (derivex--make-move search)))))

(defun derivex--make-move (search)
  "Begin the first move that waits in SEARCH."
  (derivex--cancel (derivex--search-request search))
  (pcase-let ((`(,kind . ,query) (car (derivex--search-moves search))))
    (if (derivex--query-empty-p query)
        (progn (setf (derivex--search-anchor search) nil)
               (goto-char (derivex--search-origin search))
               (isearch-close-unnecessary-overlays (point) (point))
               (derivex--scroll search (derivex--search-first-start search))
               (derivex--arrive search kind nil))
      (setf (derivex--search-request search)
            (derivex--ask
             :derivex/next
             (lambda ()
               (append (derivex--move-params search kind)
                       (derivex--prompt-params search query)))
             (lambda (match) (derivex--arrive search kind match))
             (lambda (failure) (derivex--arrive search kind nil failure)))))))

(defun derivex--move-params (search kind)
  "Return where to look from, and which way, for a move of KIND in SEARCH."
  (let ((here (and (derivex--search-current search)
                   (overlay-start (derivex--search-current search))))
        (origin (derivex--search-origin search)))
    (pcase-let ((`(,position . ,way)
                 (pcase kind
                   ('first (list (point-min)))
                   ;; Nothing is before the start, so this wraps to the last.
                   ('last (list (point-min) :backward t))
                   ('next (if here (list here :skip t) (list origin)))
                   ('previous (list (or here origin) :backward t))
                   (_ (let ((anchor (derivex--search-anchor search)))
                        (if (derivex--search-backward search)
                            (list (if anchor (1+ anchor) origin) :backward t)
                          (list (or anchor origin))))))))
      (cons :position (cons (derivex--position position) way)))))

(defun derivex--arrive (search kind match &optional failure)
  "End a move of KIND in SEARCH at MATCH, which may be nil, or with FAILURE."
  (pop (derivex--search-moves search))
  (derivex--drop-current search)
  (unless (eq kind 'stay)
    (setf (derivex--search-backward search) (eq kind 'previous)))
  (when match
    (derivex--visit search kind match))
  (cond ((derivex--search-moves search) (derivex--make-move search))
        (failure (derivex--prompt-fail search failure))
        (match (derivex--draw-prompt search))
        ((not (derivex--query-empty-p (derivex--search-query search)))
         (setf (derivex--search-count search) "0/0"
               (derivex--search-note search) nil
               (derivex--search-failure search) 'none)
         (derivex--count-matches search))))

(defun derivex--visit (search kind match)
  "Make MATCH, reached by a move of KIND, the current one of SEARCH."
  (let ((bounds (derivex--bounds match))
        (edits (plist-get match :distance))
        (wrapped (and (eq (plist-get match :wrapped) t) (not (eq kind 'last)))))
    (unless (eq kind 'stay)
      (setf (derivex--search-anchor search) (car bounds)))
    (setf (derivex--search-current search) (derivex--mark bounds 'derivex-current 1001)
          (derivex--search-count search)
          (format "%d/%d" (1+ (plist-get match :index)) (plist-get match :total))
          (derivex--search-note search)
          (when-let* ((notes (delq nil (list (and wrapped "wrapped")
                                             (and (> edits 0)
                                                  (derivex--count edits "edit"))))))
            (string-join notes ", ")))
    (derivex--reveal bounds)
    (goto-char (derivex--search-landing search))
    (derivex--scroll search nil)
    (derivex--schedule-views)))

(defun derivex--drop-current (search)
  "Remove the overlay on the current match of SEARCH."
  (when (derivex--search-current search)
    (delete-overlay (derivex--search-current search))
    (setf (derivex--search-current search) nil)))

;;;; Commands during a search

(defun derivex--step (kind)
  "Make a move of KIND, or with no pattern yet, search for the last one."
  (let ((search derivex--prompt))
    (cond
     ((not (string-empty-p (derivex--option :pattern)))
      (derivex--queue-move search kind))
     (derivex-history
      (insert (car derivex-history))
      (setf (derivex--search-backward search) (eq kind 'previous))
      ;; The options come back too, unless this search has chosen its own.
      (if (and (equal (car derivex--last-search) (derivex--search-query search))
               (equal (plist-get (cdr derivex--last-search) :pattern)
                      (car derivex-history)))
          (derivex--set-query search (cdr derivex--last-search))
        (derivex--notice-input)))
     (t (minibuffer-message "No previous search")))))

(defun derivex-search-next ()
  "Go to the next match; with no pattern, repeat the last search."
  (interactive nil minibuffer-mode)
  (derivex--step 'next))

(defun derivex-search-previous ()
  "Go to the previous match."
  (interactive nil minibuffer-mode)
  (derivex--step 'previous))

(defun derivex-search-first ()
  "Go to the first match."
  (interactive nil minibuffer-mode)
  (derivex--step 'first))

(defun derivex-search-last ()
  "Go to the last match."
  (interactive nil minibuffer-mode)
  (derivex--step 'last))

(defun derivex-search-yank-word ()
  "Add the word after the match to the pattern."
  (interactive nil minibuffer-mode)
  (derivex--settle)
  (when (derivex--search-failure derivex--prompt)
    (user-error "No match to extend"))
  (let* ((search derivex--prompt)
         (current (derivex--search-current search))
         (text (with-current-buffer (derivex--search-buffer search)
                 (save-excursion
                   (goto-char (if current (overlay-end current) (derivex--search-origin search)))
                   (unless current
                     (setf (derivex--search-anchor search) (point)))
                   (buffer-substring-no-properties
                    (point) (progn (forward-word) (point)))))))
    (goto-char (point-max))
    ;; As in isearch, a yanked capital does not make the search match case.
    (insert (derivex--quote (if (and (eq (derivex--option :case) 'smart)
                                     (isearch-no-upper-case-p (minibuffer-contents) nil))
                                (downcase text)
                              text)
                            (derivex--search-query search)))))

(defun derivex--hand-over (function)
  "End the search and call FUNCTION with its query."
  (setf (derivex--search-then derivex--prompt) function)
  (derivex-accept)
  (setf (derivex--search-then derivex--prompt) nil))

(defun derivex-search-occur ()
  "List the matches in the buffer."
  (interactive nil minibuffer-mode)
  (derivex--hand-over #'derivex--occur))

(defun derivex-search-project ()
  "List the matches in the project."
  (interactive nil minibuffer-mode)
  (derivex--hand-over #'derivex--project-search))

(defun derivex-search-highlight ()
  "Keep the matches lit."
  (interactive nil minibuffer-mode)
  (derivex--hand-over #'derivex--highlight))

(defun derivex-search-replace ()
  "Replace the matches, from this one on."
  (interactive nil minibuffer-mode)
  (derivex--settle)
  (let* ((current (derivex--search-current derivex--prompt))
         (start (and current (overlay-start current))))
    (derivex--hand-over (lambda (query)
                          (when start
                            (goto-char start)
                            (derivex--replace query nil))))))

(provide 'derivex-search)
;;; derivex-search.el ends here
