;;; derivex-spellings.el --- Choose which approximate matches to replace  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; "deceive" is as near to "receive" as "recieve" is, so nothing approximate
;; is replaced wholesale until the user has seen its spellings.

;;; Code:

(require 'derivex-match)

(defun derivex--spellings (query)
  "Return the texts that QUERY matches, best first, each as (TEXT . EDITS)."
  (mapcar (lambda (spelling) (cons (plist-get spelling :text) (plist-get spelling :distance)))
          (plist-get (derivex--ask-and-wait :derivex/spellings
                                            (lambda () `(:limit 10000 ,@(derivex--query-params query))))
                     :spellings)))

(defun derivex--choose-spellings (spellings texts)
  "Show those of SPELLINGS that are among TEXTS, and return the texts to keep."
  (let ((counts (make-hash-table :test #'equal)) (row 0) dropped)
    (dolist (text texts) (cl-incf (gethash text counts 0)))
    (setq spellings (seq-filter (lambda (spelling) (gethash (car spelling) counts)) spellings))
    (when (seq-some (lambda (spelling) (> (cdr spelling) 0)) spellings)
      (save-window-excursion
        (with-temp-buffer
          (setq mode-line-format nil truncate-lines t)
          (cl-loop
           with window = (display-buffer (current-buffer) '(display-buffer-at-bottom))
           do (derivex--insert-spellings spellings counts dropped row)
           (fit-window-to-buffer window 12 1)
           (set-window-point window (point))
           (pcase (read-key "Replace these? (RET yes; 1-9 or SPC drops one; n, p move; q stops) ")
             ((or ?\r 'return ?y ?!) (cl-return))
             ((or ?n ?\C-n 'down) (setq row (min (1+ row) (1- (length spellings)))))
             ((or ?p ?\C-p 'up) (setq row (max (1- row) 0)))
             ((or ?q ?\C-g ?\e) (signal 'quit nil))
             ((and key (pred integerp) (guard (or (eq key ?\s) (<= ?1 key (min ?9 (+ ?0 (length spellings)))))))
              (unless (eq key ?\s) (setq row (- key ?1)))
              (setq dropped (cl-set-exclusive-or dropped (list (nth row spellings))))))))))
    (mapcar #'car (seq-difference spellings dropped #'eq))))

(defun derivex--insert-spellings (spellings counts dropped row)
  "List SPELLINGS and their COUNTS here, strike out those DROPPED, and go to ROW."
  (erase-buffer)
  (cl-loop for spelling in spellings for (text . edits) = spelling for index from 0
           do (insert (propertize
                       (format "%s %s [%s] %-24s %6d  %s\n" (if (= index row) ">" " ")
                               (if (< index 9) (1+ index) " ") (if (memq spelling dropped) " " "x")
                               (string-replace "\n" "^J" text) (gethash text counts)
                               (if (zerop edits) "exact" (derivex--count edits "edit")))
                       'face (and (memq spelling dropped) 'derivex-replaced))))
  (delete-char -1)
  (goto-char (point-min))
  (forward-line row))

(provide 'derivex-spellings)
;;; derivex-spellings.el ends here
