;;; emacs.el --- Answer regexp cases with `string-match'  -*- lexical-binding: t -*-

;;; Commentary:

;; The cases come on standard input.  The format is in ../driver.rs.

;;; Code:

(defun driver-decode (hex)
  "Return the text whose UTF-8 is HEX."
  (let ((bytes (mapcar (lambda (at) (string-to-number (substring hex at (+ at 2)) 16))
                       (number-sequence 0 (- (length hex) 2) 2))))
    (string-to-multibyte (decode-coding-string (apply #'unibyte-string bytes) 'utf-8-unix))))

(defun driver-spans (regexp text)
  "Return the spans of the first match of REGEXP in TEXT."
  (if (not (string-match regexp text))
      "none"
    (mapconcat (lambda (group)
                 (if (match-beginning group)
                     (format "%d,%d"
                             (string-bytes (substring text 0 (match-beginning group)))
                             (string-bytes (substring text 0 (match-end group))))
                   "-"))
               (number-sequence 0 (1- (/ (length (match-data)) 2)))
               " ")))

(defun driver-answer (flags regexp &rest texts)
  "Return the answer for REGEXP under FLAGS on each of TEXTS."
  (let ((case-fold-search (equal flags "i")))
    (condition-case nil
        (mapconcat (lambda (text) (driver-spans regexp text)) texts "\t")
      (invalid-regexp "invalid")
      (error "unknown"))))

(with-temp-buffer
  (let (line)
    (while (setq line (ignore-errors (read-from-minibuffer "")))
      (princ (apply #'driver-answer (mapcar #'driver-decode (split-string line "\t"))))
      (terpri))))

;;; emacs.el ends here
