;;; derivex-template.el --- The replacement for a Perl-style regex  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; It takes all that the replacement for an Emacs regexp does, and also $1,
;; ${name}, \n, \t and \U.  It is rewritten in Emacs's syntax, so that
;; `replace-match' carries over case, text properties and raw bytes.

;;; Code:

(require 'cl-lib)

(defun derivex--emacs-template (template names)
  "Return TEMPLATE in Emacs's syntax, for a regex with groups of these NAMES."
  (let ((case-fold-search nil) (start 0) (result "") all next)
    (while (string-match "[$\\]\\([0-9]+\\|[$&]\\)\\|\\${\\([^}]*\\)}\\|\\\\.\\|[^$\\]+\\|." template start)
      (let* ((token (match-string 0 template))
             (group (or (match-string 1 template) (match-string 2 template)))
             (piece (pcase token
                      ((or "\\U" "\\L" "\\E") (setq all (aref token 1)) nil)
                      ((or "\\u" "\\l") (setq next (aref token 1)) nil)
                      ("\\," (setq token (substring template start
                                                    (cdr (read-from-string template (+ start 2))))))
                      ((or "\\#" "\\?" "\\\\") token)
                      ((or "$$" "\\$") "$") ((or "$&" "\\&") "\\&") ("\\n" "\n") ("\\t" "\t")
                      (_ (if group (derivex--group-reference group names) (replace-quote token))))))
        (cl-incf start (length token))
        (when (and piece (or next (memq all '(?U ?L))) (not (string-match-p "\\`\\\\[,#?]" piece)))
          (setq piece (format "\\,%S" `(derivex--recase ,piece ,all ,(cl-shiftf next nil)))))
        (setq result (concat result piece))))
    result))

(defun derivex--group-reference (name names)
  "Return a template for the group NAME, which may be digits, among NAMES."
  (let ((number (if (string-match-p "\\`[0-9]+\\'" name)
                    (string-to-number name)
                  (1+ (or (cl-position name names :test #'equal) (length names))))))
    (when (> number (length names))
      (user-error "The pattern has no group %s" name))
    (cond ((zerop number) "\\&")
          ((< number 10) (format "\\%d" number))
          (t (format "\\,(or \\%d \"\")" number)))))

(defun derivex--recase (template all first)
  "Expand TEMPLATE, and give it the case that the letters ALL and FIRST ask for."
  (let* ((text (match-substitute-replacement template t))
         (text (pcase all (?U (upcase text)) (?L (downcase text)) (_ text))))
    (if (and first (> (length text) 0))
        (concat (funcall (if (eq first ?u) #'upcase #'downcase) (substring text 0 1)) (substring text 1))
      text)))

(provide 'derivex-template)
;;; derivex-template.el ends here
