;;; derivex-query.el --- What to search for  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A query is a property list that is never modified in place, with the
;; keys :pattern, :syntax, :case, :word, :accents, :distance and :metric.

;;; Code:

(require 'derivex-server)

(defconst derivex--syntaxes
  '((literal . "plain text")
    (regex . "Perl-style, as in ripgrep and VS Code")
    (emacs . "Emacs's own regexps")
    (wildcard . "? is any character, * any run")
    (subsequence . "these characters in order, anything between")
    (boolean . "regex with & for and, ~(...) for not")
    (textbook . "+ is union, as in automata theory")
    (javascript . "JavaScript's regexes")
    (python . "Python's regexes")
    (rust . "Rust's regexes")
    (go . "Go's regexes")
    (java . "Java's regexes")
    (ruby . "Ruby's regexes")
    (php . "PHP's regexes"))
  "The syntaxes of a pattern, each with a description.")

(defcustom derivex-default-syntax 'literal
  "The syntax in which a search starts."
  :type `(choice ,@(mapcar (lambda (entry)
                             `(const :tag ,(format "%s: %s" (car entry) (cdr entry))
                                     ,(car entry)))
                           derivex--syntaxes))
  :group 'derivex)

(defcustom derivex-fuzzy-distance 'auto
  "How many edits an approximate search forgives at first.
`auto' is none up to two characters, one up to five, and two above."
  :type '(choice (const :tag "By the pattern's length" auto) natnum)
  :group 'derivex)

(defcustom derivex-fuzzy-metric 'dirt
  "Which edits an approximate search forgives at first."
  :type '(choice (const :tag "Delete, insert, replace, swap" dirt)
                 (const :tag "Delete, insert, replace" levenshtein)
                 (const :tag "Replace" hamming))
  :group 'derivex)

(defun derivex--new-query (regex &rest overrides)
  "Return the query with which to start a command in the current buffer.
Non-nil REGEX swaps plain text and regex.  OVERRIDES are keys and values."
  (apply #'derivex--query-with
         (list :pattern ""
               :syntax (cond ((not regex) derivex-default-syntax)
                             ((eq derivex-default-syntax 'literal) 'regex)
                             (t 'literal))
               :case (cond ((not case-fold-search) 'sensitive)
                           (search-upper-case 'smart)
                           (t 'insensitive))
               :metric derivex-fuzzy-metric)
         overrides))

(defun derivex--query-with (query &rest pairs)
  "Return QUERY with PAIRS of key and value set."
  (let ((query (copy-sequence query)))
    (while pairs
      (setq query (plist-put query (pop pairs) (pop pairs))))
    query))

(defun derivex--query-empty-p (query)
  "Return non-nil if QUERY has no pattern."
  (string-empty-p (plist-get query :pattern)))

(defun derivex--query-json (query)
  "Return QUERY as the server takes it."
  (cl-destructuring-bind (&key pattern syntax case word accents distance metric)
      query
    `( :pattern ,(derivex--encodable pattern)
       :syntax ,(symbol-name syntax) :case ,(symbol-name case)
       ,@(and word '(:wholeWord t))
       ,@(and accents '(:ignoreAccents t))
       ,@(and distance
              `(:fuzzy ( :maxDistance ,(if (eq distance 'auto) "auto" distance)
                         :metric ,(symbol-name metric)))))))

(defun derivex--query-options (query)
  "Return the options of QUERY as a few words in brackets, or an empty string."
  (cl-destructuring-bind (&key syntax case word accents distance metric
                               &allow-other-keys)
      query
    (let ((words
           (delq nil
                 (list (pcase syntax
                         ('literal nil)
                         ('emacs "Emacs regexp")
                         (_ (symbol-name syntax)))
                       (pcase case
                         ('sensitive "match case")
                         ('insensitive "any case"))
                       (and word "word")
                       (and accents "any accents")
                       (pcase distance
                         ('nil nil)
                         ('auto "fuzzy")
                         (_ (format "fuzzy %d" distance)))
                       (and distance (not (eq metric 'dirt)) (symbol-name metric))))))
      (if words (format " (%s)" (string-join words ", ")) ""))))

(defun derivex--query-description (query)
  "Return QUERY in words, on one line."
  (format "\"%s\"%s" (query-replace-descr (plist-get query :pattern))
          (derivex--query-options query)))

(defun derivex--quote (text query)
  "Return a pattern that matches TEXT in the syntax of QUERY."
  (pcase (plist-get query :syntax)
    ((or 'literal 'subsequence) text)
    ('emacs (regexp-quote text))
    (syntax (replace-regexp-in-string
             (pcase syntax
               ('wildcard "[*?\\]")
               ('textbook "[+.*()\\ ]")
               ('boolean "[][\\.*+?(){}|^$&~]")
               (_ "[][\\.*+?(){}|^$]"))
             "\\\\\\&" text t))))

(defun derivex--read-syntax ()
  "Ask for a syntax and return it."
  (let ((enable-recursive-minibuffers t)
        (completion-extra-properties
         (list :annotation-function
               (lambda (name)
                 (concat "  " (alist-get (intern name) derivex--syntaxes))))))
    (intern (completing-read
             (format-prompt "Syntax" "regex")
             (mapcar (lambda (entry) (symbol-name (car entry))) derivex--syntaxes)
             nil t nil nil "regex"))))

(defun derivex--count (number noun &optional plural)
  "Return NUMBER followed by NOUN or its PLURAL, by default with an s."
  (format "%d %s" number (if (= number 1) noun (or plural (concat noun "s")))))

(provide 'derivex-query)
;;; derivex-query.el ends here
