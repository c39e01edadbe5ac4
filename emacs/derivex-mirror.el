;;; derivex-mirror.el --- A copy of the text that the Derivex server holds  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A mirror is a hidden buffer with exactly the text that the server has.
;; Emacs's change hooks can be inhibited, so only a copy can say for sure
;; what has changed.  It is also where positions are converted: it is
;; never narrowed, and its point rests at the start of a line whose number
;; is known, so a conversion costs the distance from the one before.
;;
;; Every function here but `derivex--make-mirror' runs in a mirror.

;;; Code:

(require 'cl-lib)

(defvar-local derivex--mirror-line 0
  "The number of the line that point is at the start of, from 0.")

(defvar-local derivex--mirror-lone-cr nil
  "Non-nil if there may be a carriage return with no newline after it.
It ends a line for the server but not for Emacs.")

(defconst derivex--line-break "\r\n?\\|\n"
  "Regexp for what ends a line in the Language Server Protocol.")

(defun derivex--make-mirror ()
  "Return an empty mirror for the current buffer."
  (let ((multibyte enable-multibyte-characters))
    (with-current-buffer (generate-new-buffer " *derivex mirror*" t)
      (set-buffer-multibyte multibyte)
      (setq-local case-fold-search nil)
      (setq cache-long-scans nil)
      (current-buffer))))

;;;; Positions

(defun derivex--mirror-position (position)
  "Return buffer POSITION as the protocol's line and character."
  (let ((from (point)))
    (goto-char position)
    (if (not derivex--mirror-lone-cr)
        (forward-line 0)
      (when (and (eq (char-before) ?\r) (eq (char-after) ?\n))
        (backward-char))
      (skip-chars-backward "^\r\n"))
    (cl-incf derivex--mirror-line
             (* (cl-signum (- (point) from))
                (if derivex--mirror-lone-cr
                    (how-many derivex--line-break from (point))
                  (count-lines from (point)))))
    (list :line derivex--mirror-line :character (- position (point)))))

(defun derivex--mirror-point (position)
  "Return the buffer position for the protocol's POSITION."
  (let ((lines (- (plist-get position :line) derivex--mirror-line)))
    (cond ((zerop lines))
          ((not derivex--mirror-lone-cr) (forward-line lines))
          ((> lines 0) (re-search-forward derivex--line-break nil 'move lines))
          (t (dotimes (_ (- lines))
               (backward-char (if (looking-back "\r\n" (- (point) 2)) 2 1))
               (skip-chars-backward "^\r\n"))))
    (cl-incf derivex--mirror-line lines)
    (min (point-max) (+ (point) (plist-get position :character)))))

;;;; Changes

(defun derivex--mirror-replace (start end text)
  "Put TEXT between START and END, and return the protocol's range for them.
START must not follow a carriage return."
  (let* ((to (derivex--mirror-position end))
         (from (derivex--mirror-position start)))
    (save-excursion
      (goto-char start)
      (delete-region start end)
      (insert text)
      (let ((limit (min (point-max) (1+ (point)))))
        (goto-char start)
        (while (and (not derivex--mirror-lone-cr) (search-forward "\r" limit t))
          (setq derivex--mirror-lone-cr (not (eq (char-after) ?\n))))))
    (list :start from :end to)))

(defun derivex--mirror-difference (buffer)
  "Compare the mirror with BUFFER, which must be widened.
Return (HEAD . TAIL), how much they share at each end, or nil if they
are equal."
  (let ((first (compare-buffer-substrings nil nil nil buffer nil nil)))
    (unless (zerop first)
      (let* ((head (1- (abs first)))
             (old-end (point-max))
             (new-end (1+ (buffer-size buffer)))
             (room (- (min old-end new-end) 1 head))
             (tail 0)
             (step 65536))
        (while (> step 0)
          (if (and (<= (+ tail step) room)
                   (zerop (compare-buffer-substrings
                           nil (- old-end tail step) (- old-end tail)
                           buffer (- new-end tail step) (- new-end tail))))
              (cl-incf tail step)
            (setq step (/ step 16))))
        (cons head tail)))))

(provide 'derivex-mirror)
;;; derivex-mirror.el ends here
