;;; derivex-highlight.el --- Keep a query lit while you edit  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; One query to a buffer, painted by a view.

;;; Code:

(require 'derivex-prompt)

(defvar-local derivex--highlight nil
  "What is lit in this buffer, as (VIEW QUERY FACE).")

;;;###autoload
(defun derivex-highlight (&optional regex)
  "Read a query and keep its matches lit, until \\[derivex-unhighlight].
With a prefix argument REGEX, the pattern is a regex."
  (interactive "P")
  (derivex--highlight (derivex--read-pattern "Highlight" (derivex--new-query regex))))

;;;###autoload
(defun derivex-unhighlight ()
  "Turn off what `derivex-highlight' has lit in this buffer."
  (interactive)
  (derivex--hide (car derivex--highlight))
  (setq derivex--highlight nil))

(defun derivex--highlight (query &optional face)
  "Keep the matches of QUERY lit in the current buffer, in FACE if not nil."
  (add-hook 'derivex--view-cloned-functions #'derivex--highlight-clone nil t)
  (setq derivex--highlight
        (list (derivex--light query (car derivex--highlight) (or face 'derivex-highlight))
              query face)))

(defun derivex--highlight-clone ()
  "Light in a new indirect buffer what is lit in the original."
  (when-let* ((lit (cdr derivex--highlight)))
    (setq derivex--highlight nil)
    (apply #'derivex--highlight lit)))

(provide 'derivex-highlight)
;;; derivex-highlight.el ends here
