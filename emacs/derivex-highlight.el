;;; derivex-highlight.el --- Keep a query lit while you edit  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; One query to a buffer, painted by a view.

;;; Code:

(require 'derivex-prompt)

(defvar-local derivex--highlight nil
  "The query that is lit in this buffer and its view, as (QUERY . VIEW).")

;;;###autoload
(defun derivex-highlight (&optional regex)
  "Read a query and keep its matches lit, until \\[derivex-unhighlight].
With a prefix argument REGEX, the pattern is a regex."
  (interactive "P")
  (derivex--highlight (derivex--read-pattern "Highlight" regex)))

;;;###autoload
(defun derivex-unhighlight ()
  "Turn off what `derivex-highlight' has lit in this buffer."
  (interactive)
  (derivex--hide (cdr derivex--highlight))
  (setq derivex--highlight nil)
  (derivex--end-query))

(defun derivex--highlight (query)
  "Keep the matches of QUERY lit in the current buffer."
  (derivex--hide (cdr derivex--highlight))
  (add-hook 'derivex--view-cloned-functions #'derivex--highlight-clone nil t)
  (setq derivex--highlight
        (cons query
              (derivex--show
               :derivex/search
               (lambda () (append (derivex--highlight-params query) derivex--paint-params))
               (lambda (result) (derivex--paint-matches result 'derivex-highlight 900))
               #'derivex--report))))

(defun derivex--highlight-params (query)
  "Return the parameters of a search for the lit QUERY."
  `(:query ,(derivex--query-json query) ,@(derivex--within)))

(defun derivex--highlight-clone ()
  "Light in a new indirect buffer what is lit in the original."
  (when-let* ((query (car derivex--highlight)))
    (setq derivex--highlight nil)
    (derivex--highlight query)))

(provide 'derivex-highlight)
;;; derivex-highlight.el ends here
