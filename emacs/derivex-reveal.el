;;; derivex-reveal.el --- Open the folds around a match  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Outline, Org and Hideshow all tell isearch how to open their folds, so
;; this borrows isearch's way of doing it.

;;; Code:

(defun derivex--reveal (bounds)
  "Open the folds that hide BOUNDS, and close those opened before."
  (let ((search-invisible 'open)
        (start (car bounds))
        (end (min (point-max) (max (cdr bounds) (1+ (car bounds))))))
    (isearch-close-unnecessary-overlays start end)
    ;; A match can begin in the open and end in a fold.
    (while (< start end)
      (let ((next (next-single-char-property-change start 'invisible nil end))
            (isearch-hide-immediately nil))
        (when (and (invisible-p start) (isearch-range-invisible start next))
          (derivex--reveal-org start))
        (setq start next)))))

(defun derivex--reveal-org (position)
  "Show POSITION if Org hides it with text properties, as Org 9.6 does."
  (when (and (derived-mode-p 'org-mode) (fboundp 'org-fold-show-context))
    (save-excursion
      (goto-char position)
      (org-fold-show-context 'isearch))))

(defun derivex--keep-revealed ()
  "Leave the fold around point open for good, and close the others."
  (isearch-clean-overlays))

(provide 'derivex-reveal)
;;; derivex-reveal.el ends here
