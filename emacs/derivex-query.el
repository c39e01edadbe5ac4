;;; derivex-query.el --- What to search for  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A query is a property list that is never modified in place:
;;
;;   :pattern, :syntax  the text that was typed, and how to read it
;;   :case              `sensitive', `insensitive' or `smart'
;;   :function          an `isearch-regexp-function': words, symbols or folding
;;   :lax               whether a space matches a run of them
;;   :distance, :metric how many edits to forgive, if any, and which
;;   :best              whether only the most plausible matches count
;;   :spellings         a vector of the only texts that count
;;   :region            markers (START . END) to stay between

;;; Code:

(require 'derivex-server)

(defconst derivex--syntaxes
  `((literal . "plain text")
    (regex . "Perl-style, as in ripgrep and VS Code")
    (emacs . "Emacs's own regexps")
    (wildcard . "? is any character, * any run")
    (subsequence . "these characters in order, anything between")
    (boolean . "regex with & for and, ~(...) for not")
    (textbook . "+ is union, as in automata theory")
    ,@(mapcar (lambda (host) (cons host "as in that language"))
              '(javascript python rust go java ruby php dotnet)))
  "The syntaxes of a pattern, each with a description.")

(defcustom derivex-default-syntax 'literal
  "The syntax in which a search starts."
  :type `(choice ,@(mapcar (lambda (entry)
                             `(const :tag ,(format "%s: %s" (car entry) (cdr entry))
                                     ,(car entry)))
                           derivex--syntaxes))
  :group 'derivex)

(defcustom derivex-fuzzy-distance 'scaled
  "The most edits that an approximate search forgives at first.
`auto' is none up to two characters, one up to five, and two above.
`scaled' starts the same, and goes on growing with a long pattern."
  :type '(choice (const :tag "By the pattern's length" scaled)
                 (const :tag "By the pattern's length, up to two" auto)
                 natnum)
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

(defun derivex--region ()
  "Return the :region of a query for the active region, or nil if there is none."
  (and (use-region-p) (cons (copy-marker (region-beginning)) (copy-marker (region-end) t))))

(defun derivex--query-empty-p (query)
  "Return non-nil if QUERY has no pattern."
  (zerop (length (plist-get query :pattern))))

(defun derivex--regex-p (query)
  "Return non-nil unless the pattern of QUERY is plain text."
  (not (eq (plist-get query :syntax) 'literal)))

(defun derivex--fold-p (query)
  "Return non-nil if QUERY is to ignore case; `smart' follows isearch's rule."
  (pcase (plist-get query :case)
    ('smart (isearch-no-upper-case-p (plist-get query :pattern) (derivex--regex-p query)))
    ('insensitive t)))

(defun derivex--served-p (query)
  "Return non-nil if QUERY needs the server, because Emacs cannot match it."
  (and (not (derivex--query-empty-p query))
       (or (plist-get query :distance)
           (pcase (plist-get query :syntax)
             ('literal nil)
             ('emacs (plist-get query :function))
             (_ t)))))

(defun derivex--query-json (query)
  "Return QUERY as the server takes it."
  (cl-destructuring-bind (&key pattern syntax function lax distance metric best spellings
                               &allow-other-keys)
      query
    (setq lax (and lax search-whitespace-regexp (string-search " " pattern)))
    ;; The server's own lax spaces always match a line break, and isearch's need not.
    (when (and lax (eq syntax 'literal))
      (setq pattern (replace-regexp-in-string
                     " +" (concat "\\(?:" search-whitespace-regexp "\\)")
                     (regexp-quote pattern) t t)
            syntax 'emacs
            lax nil))
    `( :pattern ,(derivex--encodable pattern) :syntax ,(symbol-name syntax)
       :case ,(if (derivex--fold-p query) "insensitive" "sensitive")
       ,@(and lax '(:ignoreSpacing t))
       ,@(and spellings (list :spellings spellings))
       ,@(pcase function
           ('char-fold-to-regexp '(:ignoreAccents t :ignoreVariants t))
           ('isearch-symbol-regexp `(:wholeWord t :wordCharacters ,(derivex--constituents 2 3)))
           ('word-search-regexp `(:wholeWord t :wordCharacters ,(derivex--constituents 2)))
           ((guard (eq (plist-get query :syntax) 'emacs))
            (list :wordCharacters (derivex--constituents 2)
                  :symbolCharacters (derivex--constituents 3))))
       ,@(and distance
              `(:fuzzy ( :maxDistance ,(if (symbolp distance) (symbol-name distance) distance)
                         :metric ,(symbol-name metric) ,@(and best '(:best t))))))))

(defun derivex--constituents (&rest classes)
  "Return the ranges of code points in the syntax CLASSES: 2 is word, 3 symbol."
  (let (ranges)
    (map-char-table (lambda (range syntax)
                      (let ((first (or (car-safe range) range)))
                        (when (and (memq (syntax-class syntax) classes) (<= first #x10ffff))
                          (push (vector first (min #x10ffff (or (cdr-safe range) range))) ranges))))
                    (syntax-table))
    (vconcat (nreverse ranges))))

(defun derivex--query-label (query &optional format)
  "Return the options of QUERY in FORMAT, by default in brackets, if it has any."
  (cl-destructuring-bind (&key syntax case function distance metric best &allow-other-keys) query
    (let ((words (list (pcase syntax ('literal nil) ('emacs "Emacs regexp") (_ (symbol-name syntax)))
                       (pcase case ('sensitive "match case") ('insensitive "any case"))
                       (and (symbolp function) (get function 'isearch-message-prefix))
                       (and distance
                            (if (or best (symbolp distance)) "fuzzy" (format "fuzzy %d" distance)))
                       (and distance (not (eq metric 'dirt)) (symbol-name metric)))))
      (if (setq words (delq nil words))
          (format (or format " (%s)") (mapconcat #'string-trim words (if format " " ", ")))
        ""))))

(defun derivex--query-description (query)
  "Return QUERY in words, on one line."
  (format "\"%s\"%s" (string-replace "\n" "^J" (plist-get query :pattern))
          (derivex--query-label (derivex--query-with query :case nil))))

(defun derivex--syntax-hint (query failing)
  "Return a hint if the Perl-style QUERY resembles an Emacs regexp.
Unless it is FAILING, escaped brackets are taken to be meant."
  (and (eq (plist-get query :syntax) 'regex)
       (string-match-p (if failing "\\\\\\(?:[|{`'<]\\|(.*\\\\)\\|_[<>]\\|s-\\)" "\\\\|")
                       (string-replace "\\\\" "" (plist-get query :pattern)))
       "M-s e reads this as an Emacs regexp"))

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

(defun derivex--choose (prompt choices default)
  "Read a name with PROMPT among CHOICES, which have descriptions, or take DEFAULT."
  (let ((enable-recursive-minibuffers t)
        (completion-extra-properties
         (list :annotation-function (lambda (name) (concat "  " (cdr (assoc-string name choices)))))))
    (completing-read (format-prompt prompt default) choices nil t nil nil default)))

(defun derivex--read-syntax ()
  "Ask for a syntax and return it."
  (intern (derivex--choose "Syntax" derivex--syntaxes "regex")))

(defun derivex--count (number noun &optional plural)
  "Return NUMBER followed by NOUN or its PLURAL, by default with an s."
  (format "%d %s" number (if (= number 1) noun (or plural (concat noun "s")))))

(defun derivex--keymap (parent &rest bindings)
  "Return a keymap with PARENT and BINDINGS, which are keys and commands in turn."
  (let ((map (make-sparse-keymap)))
    (while bindings
      (define-key map (kbd (pop bindings)) (pop bindings)))
    (set-keymap-parent map parent)
    map))

(provide 'derivex-query)
;;; derivex-query.el ends here
