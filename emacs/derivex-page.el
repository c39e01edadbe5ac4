;;; derivex-page.el --- Write the sections of an explanation  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Each function here inserts one section of what `derivex-explain' shows,
;; from the server's answer.

;;; Code:

(require 'derivex-query)
(require 'seq)

(defconst derivex--methods
  '(("brzozowski" . "each state is a derivative")
    ("minimal" . "the smallest deterministic one")
    ("subset" . "each state is a set of positions")
    ("glushkov" . "a state for each position")
    ("thompson" . "with ε-edges")
    ("epsilon-free" . "Thompson's, with its ε-edges removed"))
  "The ways to build an automaton, each with a description.")

(defun derivex--insert-rows (rows)
  "Insert ROWS, each a list of two strings, as two columns."
  (let ((width (cl-loop for (left) in rows
                        when (<= (string-width left) 32) maximize (string-width left))))
    (pcase-dolist (`(,left ,right) rows)
      (let ((gap (- (or width 0) (string-width left)))
            (indent (make-string (+ 4 (or width 0)) ?\s)))
        (insert "  " left
                (if (< gap 0) (concat "\n" indent) (make-string (+ 2 gap) ?\s))
                (propertize right 'wrap-prefix indent) "\n")))))

(defun derivex--code (text)
  "Return TEXT, which is part of a pattern, as it should be shown."
  (propertize (query-replace-descr text) 'face 'font-lock-constant-face))

(defun derivex--word (text)
  "Return TEXT in quotes, with its control characters visible."
  (let ((print-escape-newlines t)
        (print-escape-control-characters t))
    (propertize (prin1-to-string (substring-no-properties text))
                'face 'font-lock-string-face)))

(defun derivex--insert-meaning (explanation)
  "Insert the railroad diagram and the text of EXPLANATION."
  (when-let* ((railroad (derivex--picture (plist-get explanation :railroad))))
    (insert "\n" railroad))
  (derivex--insert-indented (concat "\n" (plist-get explanation :plain))))

(defun derivex--insert-run (pattern text explanation index)
  "Insert the verdict in the EXPLANATION of PATTERN on TEXT, and its step INDEX."
  (derivex--insert-indented (car (split-string (plist-get explanation :plain) "\n\n")))
  (when-let* ((steps (plist-get (plist-get explanation :run) :steps))
              (step (and (< index (length steps)) (aref steps index)))
              (marked (propertize pattern 'face 'font-lock-constant-face)))
    (seq-doseq (mark (plist-get step :marks))
      (put-text-property (plist-get mark :start) (plist-get mark :end) 'face 'derivex-current marked))
    (derivex--insert-rows
     `((,(format "step %d of %d" index (1- (length steps)))
        ,(format "%s of %s" (derivex--word (derivex--text-read explanation index)) (derivex--word text)))
       ("can come next" ,marked)
       ("left to match" ,(concat (derivex--code (plist-get step :derivative))
                                 (and (eq (plist-get step :accepting) t)
                                      (propertize "  (can end here)" 'face 'success))))))))

(defun derivex--text-read (explanation index)
  "Return the text that the run in EXPLANATION has read up to its step INDEX."
  (mapconcat (lambda (step) (or (plist-get step :character) ""))
             (seq-take (plist-get (plist-get explanation :run) :steps) (1+ index)) ""))

(defun derivex--insert-automaton (method automaton as-text)
  "Insert AUTOMATON, which METHOD built; as a table with its working if AS-TEXT."
  (derivex--insert-indented
   (format "%s, %s: %s" method
           (derivex--count (length (plist-get automaton :states)) "state")
           (cdr (assoc method derivex--methods))))
  (let ((table (plist-get automaton :table))
        (run (plist-get automaton :run)))
    (if-let* ((picture (and (not as-text) (derivex--picture (plist-get automaton :svg)))))
        (insert picture)
      (if (< (+ 3 (apply #'max (mapcar #'string-width (split-string table "\n"))))
             (window-body-width (get-buffer-window nil t)))
          (derivex--insert-indented table)
        (derivex--insert-transitions automaton))
      (when (and as-text (plist-get automaton :steps))
        (derivex--insert-indented (concat "\n" (plist-get automaton :steps)))))
    (when-let* ((note (plist-get automaton :note)))
      (derivex--insert-indented note))
    (when run
      (let ((states (aref run (1- (length run)))))
        (insert (pcase (length states)
                  (0 "  In no state: no word begins so")
                  (1 "  In state ")
                  (_ "  In states "))
                (mapconcat #'number-to-string states ", ") "\n")))))

(defun derivex--insert-indented (text)
  "Insert the lines of TEXT under a heading, with what is in quotes as strings."
  (dolist (line (split-string (string-trim-right text) "\n"))
    (insert "  " (propertize (replace-regexp-in-string
                              "\\B\"\\(?:[^\"\\]\\|\\\\.\\)*\"\\B"
                              (lambda (word) (propertize word 'face 'font-lock-string-face)) line t t)
                             'wrap-prefix "      ")
            "\n")))

(defun derivex--insert-transitions (automaton)
  "Insert a row for each state of AUTOMATON, which can wrap as a table cannot."
  (derivex--insert-rows
   (cl-loop for state across (plist-get automaton :states) for id = (plist-get state :id)
            collect (list (format "%s%s%d" (if (eql id (plist-get automaton :start)) "→" " ")
                                  (if (cl-find id (plist-get automaton :accepting)) "*" " ") id)
                          (cl-loop for move across (plist-get automaton :transitions)
                                   when (eql id (plist-get move :from))
                                   concat (format "%s→%d  " (derivex--code (or (plist-get move :on) "ε"))
                                                  (plist-get move :to)))))))

(defun derivex--picture-width ()
  "Return the pixels that a picture may be wide here, or nil if there can be none."
  (and (display-images-p) (image-type-available-p 'svg)
       (- (window-body-width (get-buffer-window nil t) t) (* 4 (frame-char-width)))))

(defun derivex--picture (svg)
  "Return a line with SVG fitted to the window, or nil if it would be illegible."
  (when-let* ((room (and svg (derivex--picture-width)))
              ((string-match " width=\"\\([0-9]+\\)" svg))
              ((< (string-to-number (match-string 1 svg)) (* 2 room)))
              (image (create-image (encode-coding-string svg 'utf-8) 'svg t :max-width room)))
    (concat "  " (propertize "[picture]" 'display image) "\n")))

(defun derivex--insert-comparison (left right comparison)
  "Insert the COMPARISON of the patterns LEFT and RIGHT."
  (derivex--insert-rows
   `(("left" ,(derivex--code left))
     ("right" ,(derivex--code right))
     ("verdict" ,(plist-get comparison :summary))
     ,@(cl-loop for (key label) in '((:onlyLeft "only left") (:onlyRight "only right")
                                     (:both "both"))
                for word = (plist-get comparison key)
                when word collect (list label (derivex--word word))))))

(provide 'derivex-page)
;;; derivex-page.el ends here
