;;; derivex-faces.el --- The Customize group and the faces of Derivex  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Every face inherits from a standard one, so that any theme suits.

;;; Code:

(defgroup derivex nil
  "Fast search that forgives typos, and regexes explained."
  :group 'matching
  :prefix "derivex-")

(defgroup derivex-faces nil
  "Faces of Derivex."
  :group 'derivex
  :group 'faces)

(defface derivex-current '((t :inherit isearch))
  "Face of the match that a search or a replacement is on.")

(defface derivex-match '((t :inherit lazy-highlight))
  "Face of the other matches during a search.")

(defface derivex-highlight '((t :inherit match))
  "Face of matches that stay lit, and of matches in a list.")

(defface derivex-typo '((t :inherit (bold underline)))
  "Face added to the wrong letters of an approximate match.")

(defface derivex-fail '((t :inherit isearch-fail))
  "Face of a pattern that finds nothing, or of its faulty part.")

(defface derivex-replaced
  '((((supports :strike-through t)) :inherit shadow :strike-through t)
    (t :inherit (shadow underline)))
  "Face of the text that a previewed replacement would remove.")

(defface derivex-replacement '((t :inherit highlight))
  "Face of the text that a previewed replacement would insert.")

(defface derivex-heading '((t :inherit (bold font-lock-function-name-face)))
  "Face of headings in explanations and lists.")

(defface derivex-regex-group '((t :inherit (bold font-lock-keyword-face)))
  "Face of parentheses, alternation and flags in a regex.")

(defface derivex-regex-class '((t :inherit font-lock-type-face))
  "Face of character classes in a regex.")

(defface derivex-regex-quantifier
  '((t :inherit (bold font-lock-function-name-face)))
  "Face of repetition in a regex.")

(defface derivex-regex-anchor '((t :inherit (bold font-lock-builtin-face)))
  "Face of anchors and backreferences in a regex.")

(defface derivex-regex-escape '((t :inherit font-lock-constant-face))
  "Face of escapes in a regex.")

(provide 'derivex-faces)
;;; derivex-faces.el ends here
