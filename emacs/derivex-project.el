;;; derivex-project.el --- Search a project, with xref's results  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The results go to `xref-show-xrefs-function', so any front end can show
;; them, and `xref-query-replace-in-results' can replace them.

;;; Code:

(require 'derivex-prompt)
(require 'project)
(require 'xref)

;;;###autoload
(defun derivex-project-search (&optional regex)
  "Read a query and list its matches in the project, or else in this folder.
With a prefix argument REGEX, the pattern is a regex.  Ignored files are
left out, and unsaved changes are searched.  The list is one of xref's."
  (interactive "P")
  (derivex--project-root)
  (derivex--project-search (derivex--read-pattern "Search project" (derivex--new-query regex))))

(defun derivex--project-root ()
  "Return the folder that a project search covers."
  (let* ((project (and (not (file-remote-p default-directory)) (project-current)))
         (root (expand-file-name (if project (project-root project) default-directory))))
    (when (file-remote-p root)
      (user-error "Derivex can search a remote buffer, but not a remote folder"))
    root))

(declare-function evil-emacs-state "ext:evil-states")

(defun derivex--project-search (query)
  "List the matches of QUERY in the current project, or offer those near it."
  (let* ((root (derivex--project-root))
         (json (derivex--query-json (derivex--query-with query :best nil)))
         (xrefs (derivex--project-xrefs root json))
         (none (format "No match for %s" (derivex--query-description query))))
    (unless (or xrefs
                (and (not (plist-get query :distance))
                     (setq json (derivex--query-json (derivex--query-with query :distance 'scaled :best t))
                           xrefs (derivex--project-xrefs root json))
                     (y-or-n-p (format "%s; list the %d near it? " none (length xrefs)))))
      (user-error "%s" none))
    (xref--show-xrefs (lambda ()
                        (or (cl-shiftf xrefs nil) (derivex--project-xrefs root json)
                            (user-error "%s" none)))
                      nil)
    (with-current-buffer (window-buffer)
      (when (derived-mode-p 'xref--xref-buffer-mode)
        (use-local-map (derivex--keymap (current-local-map) "<remap> <xref-query-replace-in-results>"
                                        #'derivex--replace-results))
        (when (eq (key-binding "r") 'evil-replace) (evil-emacs-state))))))

(defun derivex--replace-results ()
  "Replace in the results, as `xref-query-replace-in-results' does.
That misses all but the first match on a file's last line: `perform-replace'
looks for \".*\" again right after a match, and so runs into the file's end."
  (interactive)
  (cl-letf* ((replace (symbol-function 'perform-replace))
             ((symbol-function 'perform-replace)
              (lambda (from &rest arguments)
                (if-let* (((equal from ".*")) (search replace-re-search-function))
                    (let ((replace-re-search-function (lambda (_ &rest rest) (apply search from rest))))
                      (apply replace (propertize regexp-unmatchable 'display from) arguments))
                  (apply replace from arguments)))))
    (call-interactively #'xref-query-replace-in-results)))

(defun derivex--project-xrefs (root query)
  "Return xrefs for the server's QUERY under the folder ROOT, best files first."
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (when (and buffer-file-name (string-prefix-p root buffer-file-name)
                 ;; The server prefers an open document to its file, however old.
                 (or (buffer-modified-p) (derivex--current-document)))
        (derivex--ask-and-wait nil #'ignore))))
  (let* ((result (with-temp-message "Searching..."
                   (derivex--ask-and-wait
                    :derivex/searchWorkspace
                    `( :folders [,(derivex--file-uri (directory-file-name root))]
                       :exclude [".#*" "#*#" "*~"] :query ,query :limit 100000
                       :order ,(if (plist-get query :fuzzy) "distance" "position")))))
         (skipped (append (plist-get result :skipped) nil)))
    (cond ((eq (plist-get result :truncated) t)
           (message "There are too many matches to list them all"))
          (skipped (message "Skipped %s%s: %s"
                            (file-relative-name (derivex--uri-file (plist-get (car skipped) :uri)) root)
                            (if (cdr skipped) (format " and %d more" (length (cdr skipped))) "")
                            (plist-get (car skipped) :reason))))
    (cl-mapcan #'derivex--file-xrefs (append (plist-get result :files) nil))))

(defun derivex--file-xrefs (entry)
  "Return an xref for each match in the server's ENTRY for a file.
Xref joins the summaries of a line's matches into one row.  Before it
replaces one, it checks that the summary is at the match or starts the line."
  (cl-flet ((at (match end key) (plist-get (plist-get (plist-get match :range) end) key)))
    (cl-loop
     with file = (derivex--uri-file (plist-get entry :uri))
     for previous = nil then row
     for (match next) on (seq-sort-by (lambda (match)
                                        (+ (ash (at match :start :line) 32) (at match :start :character)))
                                      #'< (append (plist-get entry :matches) nil))
     for row = (at match :start :line)
     for column = (at match :start :character)
     collect
     (cl-destructuring-bind (&key text start end &allow-other-keys) (plist-get match :line)
       (add-face-text-property start (min end (length text)) 'xref-match nil text)
       (let ((summary (substring text (if (or (eql row previous) (> column start)) start 0)
                                 (and next (= row (at next :start :line))
                                      (min (length text)
                                           (+ start (- (at next :start :character) column))))))
             (location (xref-make-file-location file (1+ row) column)))
         ;; Xref would replace only the first line of a longer match.
         (if (= row (at match :end :line))
             (xref-make-match summary location (- (at match :end :character) column))
           (xref-make summary location)))))))

(provide 'derivex-project)
;;; derivex-project.el ends here
