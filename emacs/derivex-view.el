;;; derivex-view.el --- Overlays on just the visible text  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A view keeps overlays on the part of a buffer that its windows show.
;; It asks the server again after each edit and scroll.  The old overlays
;; stay until the new ones are known, so nothing flickers.

;;; Code:

(require 'derivex-request)
(require 'seq)

(cl-defstruct (derivex--view (:constructor derivex--make-view) (:copier nil))
  "Overlays that follow a buffer's windows.  See `derivex--show'."
  buffer method params paint overlays requests
  (stamp nil :documentation "What was on show when the server was last asked."))

(defvar-local derivex--views nil
  "The views of this buffer.")

(defvar-local derivex--view-timer nil
  "The timer that will bring the views up to date.")

(defvar-local derivex--view-layout nil
  "The state of the text and its windows when the timer was last set.")

(defvar derivex--painting nil
  "The view that owns the overlays being made.")

(defun derivex--show (method params paint &optional old)
  "Start a view of the current buffer and return it.
For each visible stretch it sends the request METHOD, with the range and
what the function PARAMS returns.  PAINT gets each result and calls
`derivex--overlay'.  With a nil METHOD, PAINT gets the stretch itself.
The view takes over from the view OLD, whose overlays stay until then."
  (let ((view (derivex--make-view :buffer (current-buffer) :method method
                                  :params params :paint paint)))
    (when old
      (cl-rotatef (derivex--view-overlays view) (derivex--view-overlays old))
      (derivex--hide old))
    (derivex--refresh view)
    (push view derivex--views)
    (add-hook 'pre-redisplay-functions #'derivex--notice-layout nil t)
    (add-hook 'window-scroll-functions #'derivex--schedule-views nil t)
    (add-hook 'change-major-mode-hook #'derivex--hide-all nil t)
    (add-hook 'clone-indirect-buffer-hook #'derivex--disown-views nil t)
    view))

(defun derivex--hide (view)
  "End VIEW, which may be nil."
  (when view
    (derivex--blank view)
    (when (buffer-live-p (derivex--view-buffer view))
      (with-current-buffer (derivex--view-buffer view)
        (unless (setq derivex--views (remq view derivex--views))
          (remove-hook 'pre-redisplay-functions #'derivex--notice-layout t)
          (remove-hook 'window-scroll-functions #'derivex--schedule-views t))))))

(defun derivex--hide-all ()
  "End every view of the current buffer."
  (mapc #'derivex--hide derivex--views))

(defvar-local derivex--view-cloned-functions nil
  "Functions to run in a new clone, to give it views of its own.")

(defun derivex--disown-views ()
  "Drop the views and overlays that a new indirect buffer has copied."
  (setq derivex--views nil derivex--view-timer nil)
  (save-restriction
    (widen)
    (remove-overlays nil nil 'category 'derivex--overlay))
  (run-hooks 'derivex--view-cloned-functions))

(defun derivex--blank (view)
  "Remove the overlays of VIEW, and cancel what it has asked."
  (mapc #'derivex--cancel (derivex--view-requests view))
  (mapc #'delete-overlay (derivex--view-overlays view))
  (setf (derivex--view-overlays view) nil))

(defun derivex--refresh (view)
  "Ask again for the overlays of VIEW, in its buffer, which must be current."
  (mapc #'derivex--cancel (derivex--view-requests view))
  (let* ((stamp (derivex--view-state))
         (stretches (cdr stamp))
         (left (length stretches))
         (stale (derivex--view-overlays view))
         (receive (lambda (result)
                    (let ((derivex--painting view))
                      (funcall (derivex--view-paint view) result))
                    (when (zerop (cl-decf left))
                      (mapc #'delete-overlay stale)
                      (cl-callf2 seq-filter #'overlay-buffer (derivex--view-overlays view))))))
    (setf (derivex--view-stamp view) stamp
          (derivex--view-requests view)
          (mapcar (lambda (stretch)
                    (if (not (derivex--view-method view))
                        (ignore (with-local-quit (funcall receive stretch)))
                      (derivex--ask
                       (derivex--view-method view)
                       (lambda ()
                         (append (list :range (derivex--range (car stretch) (cdr stretch)))
                                 (funcall (derivex--view-params view))))
                       receive (lambda (_failure) (derivex--blank view)))))
                  stretches))))

;;;; Following the windows

(defun derivex--window-stretches (window)
  "Return the stretches of text, as (START . END), that WINDOW can show.
Long folds are left out."
  (save-excursion
    (let* ((start (max (point-min) (min (point-max) (window-start window))))
           (lines (with-selected-window window (window-screen-lines)))
           ;; Some lines may be less tall than the default.
           (end (progn (goto-char start)
                       (vertical-motion (+ 2 (ceiling (* 1.25 lines))) window)
                       (point)))
           (position start)
           stretches)
      (while (< position end)
        (let ((next (next-single-char-property-change position 'invisible nil end)))
          (when (and (invisible-p position) (> (- next position) 500))
            (push (cons start position) stretches)
            (setq start next))
          (setq position next)))
      (cons (cons start end) stretches))))

(defun derivex--view-state ()
  "Return the state of the text and the server, then the stretches on show."
  (let (merged)
    (dolist (stretch (sort (cl-mapcan #'derivex--window-stretches
                                      (get-buffer-window-list nil nil t))
                           #'car-less-than-car))
      (if (and merged (<= (car stretch) (cdar merged)))
          (setcdr (car merged) (max (cdar merged) (cdr stretch)))
        (push stretch merged)))
    (cons (list (buffer-chars-modified-tick) (point-min) (point-max)
                (and derivex--server (derivex--connection-process derivex--server)))
          (nreverse merged))))

(defun derivex--notice-layout (&rest _)
  "Schedule an update if the text or a window may have changed.
Redisplay calls this, so it also sees changes made with no hooks run."
  (let ((layout
         (list (buffer-modified-tick) (point-min) (point-max)
               ;; Any command may have folded or unfolded some text.
               num-input-keys
               (mapcar (lambda (window)
                         (list (window-start window) (window-pixel-width window)
                               (window-pixel-height window)))
                       (get-buffer-window-list nil nil t)))))
    (unless (equal layout derivex--view-layout)
      (setq derivex--view-layout layout)
      (derivex--schedule-views))))

(defun derivex--schedule-views (&rest _)
  "Update the current buffer's views after redisplay."
  (unless derivex--view-timer
    (setq derivex--view-timer
          (derivex--soon #'derivex--update-views (current-buffer)))))

(defun derivex--update-views (buffer)
  "Refresh those views of BUFFER that are out of date."
  (when (buffer-live-p buffer)
    (with-current-buffer buffer
      (setq derivex--view-timer nil)
      (let ((stamp (derivex--view-state)))
        (dolist (view derivex--views)
          (unless (equal stamp (derivex--view-stamp view))
            (derivex--refresh view)))))))

;;;; Painting

(defun derivex--overlay (bounds priority &rest properties)
  "Return an overlay on BOUNDS with PRIORITY and PROPERTIES."
  (let ((overlay (make-overlay (car bounds) (cdr bounds) nil t)))
    (overlay-put overlay 'category 'derivex--overlay)
    (overlay-put overlay 'priority priority)
    (while properties
      (overlay-put overlay (pop properties) (pop properties)))
    (when derivex--painting
      (push overlay (derivex--view-overlays derivex--painting)))
    overlay))

(provide 'derivex-view)
;;; derivex-view.el ends here
