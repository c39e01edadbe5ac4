;;; derivex-occur.el --- List the matches in a buffer or a project  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Both lists fill in the background.  Approximate matches come best first.

;;; Code:

(require 'derivex-list)
(require 'derivex-prompt)
(require 'project)
(require 'seq)

;;;###autoload
(defun derivex-occur (&optional regex)
  "Read a query and list its matches in this buffer.
With a prefix argument REGEX, the pattern is a regex.
\\[next-error] steps through the list."
  (interactive "P")
  (derivex--occur (derivex--read-pattern "List" regex)))

;;;###autoload
(defun derivex-project-search (&optional regex)
  "Read a query and list its matches in the project, or else in this folder.
With a prefix argument REGEX, the pattern is a regex.  Ignored files are
left out, and unsaved changes are searched.
\\[next-error] steps through the list."
  (interactive "P")
  (derivex--project-root)
  (derivex--project-search (derivex--read-pattern "Search project" regex)))

(defun derivex--list-params (query limit)
  "Return the parameters that list up to LIMIT matches of QUERY."
  `( :query ,(derivex--query-json query) :limit ,limit :details ["line" "edits"]
     :order ,(if (plist-get query :distance) "distance" "position")))

(defun derivex--in-list (list function &rest arguments)
  "Call FUNCTION with ARGUMENTS in the buffer LIST, if that is still there."
  (when (buffer-live-p list)
    (with-current-buffer list (apply function arguments))))

(defun derivex--list-failure (list)
  "Return a function to show an error of the server in the buffer LIST."
  (lambda (failure)
    (derivex--in-list list #'derivex--write-list
                      (derivex--error-message failure) nil nil)))

(defun derivex--more-hint ()
  "Return the words that say how to list more matches."
  (substitute-command-keys "\\<derivex-list-mode-map>\\[derivex-list-more] for more"))

;;;; In a buffer

(defun derivex--occur (query)
  "List the matches of QUERY in the current buffer."
  (when (equal (buffer-name) "*Derivex occur*")
    (rename-uniquely))
  (let ((source (current-buffer)))
    (derivex--open-list "*Derivex occur*" default-directory
                        (lambda () (derivex--fill-occur source query)))))

(defun derivex--fill-occur (source query)
  "Ask for the matches of QUERY in the buffer SOURCE, for the current list."
  (unless (buffer-live-p source)
    (user-error "The searched buffer was killed"))
  (let ((list (current-buffer))
        (params (derivex--list-params query derivex--list-limit)))
    (with-current-buffer source
      (derivex--ask
       :derivex/search (lambda () (append params (derivex--within)))
       (lambda (result)
         (let ((hits (mapcar (lambda (match)
                               (derivex--make-hit
                                :match match
                                :marker (set-marker (make-marker)
                                                    (car (derivex--bounds match)))))
                             (plist-get result :matches)))
               (total (plist-get result :total)))
           (derivex--in-list
            list #'derivex--write-list
            (format "%s for %s in %s%s" (derivex--count total "match" "matches")
                    (derivex--query-description query) (buffer-name)
                    (if (< (length hits) total)
                        (format "; %d listed, %s" (length hits) (derivex--more-hint))
                      ""))
            hits (plist-get query :distance))))
       (derivex--list-failure list)))))

;;;; In a project

(defvar derivex--progress nil
  "The token of the project search under way, and its list: (TOKEN . BUFFER).")

(defun derivex--project-root ()
  "Return the folder that a project search covers."
  (let* ((project (and (not (file-remote-p default-directory)) (project-current)))
         (root (expand-file-name (if project (project-root project) default-directory))))
    (when (file-remote-p root)
      (user-error "Derivex can search a remote buffer, but not a remote folder"))
    root))

(defun derivex--project-search (query)
  "List the matches of QUERY in the current project."
  (let ((root (derivex--project-root)))
    (derivex--open-list "*Derivex project*" root
                        (lambda () (derivex--fill-project root query)))))

(defun derivex--send-unsaved (root)
  "Give the server the present text of the files under ROOT that Emacs has."
  (dolist (buffer (buffer-list))
    (with-current-buffer buffer
      (when (and buffer-file-name (string-prefix-p root buffer-file-name)
                 ;; The server prefers an open document to its file, however old.
                 (or (buffer-modified-p) (derivex--current-document)))
        (derivex--ask-and-wait nil #'ignore)))))

(defun derivex--fill-project (root query)
  "Ask for the matches of QUERY under the folder ROOT, for the current list."
  (derivex--send-unsaved root)
  (add-hook 'derivex--notification-functions #'derivex--receive-files)
  (let ((list (current-buffer))
        (token (symbol-name (gensym "search-"))))
    (setq derivex--progress (cons token list))
    (derivex--ask
     :derivex/searchWorkspace
     `( :folders [,(derivex--file-uri (directory-file-name root))]
        :partialResultToken ,token
        ,@(derivex--list-params query derivex--list-limit))
     (lambda (result) (derivex--in-list list #'derivex--end-project query result))
     (derivex--list-failure list))))

(defun derivex--receive-files (method params)
  "List the files in the PARAMS of a notification METHOD."
  (when (and (eq method '$/progress)
             (equal (plist-get params :token) (car derivex--progress)))
    (derivex--in-list (cdr derivex--progress) #'derivex--add-files
                      (plist-get params :value))))

(defun derivex--add-files (result)
  "Add the files of the server's RESULT to the current list."
  (cl-loop for entry across (plist-get result :files)
           do (let ((file (derivex--uri-file (plist-get entry :uri))))
                (derivex--append-to-list
                 (mapcar (lambda (match) (derivex--make-hit :file file :match match))
                         (plist-get entry :matches))))))

(defun derivex--hit-before-p (one other)
  "Return non-nil if the hit ONE is better than OTHER, or in an earlier file."
  (if (= (derivex--hit-distance one) (derivex--hit-distance other))
      (string< (derivex--hit-file one) (derivex--hit-file other))
    (< (derivex--hit-distance one) (derivex--hit-distance other))))

(defun derivex--end-project (query result)
  "Put the current list in order, now that QUERY has its last RESULT."
  (derivex--add-files result)
  (let ((hits (sort (reverse derivex--list-hits) #'derivex--hit-before-p))
        (inhibit-read-only t))
    (derivex--write-list
     (format "%s for %s in %s%s" (derivex--count (length hits) "match" "matches")
             (derivex--query-description query) (abbreviate-file-name default-directory)
             (if (eq (plist-get result :truncated) t)
                 (concat "; stopped there, " (derivex--more-hint))
               ""))
     hits (plist-get query :distance))
    (save-excursion
      (goto-char (point-max))
      (derivex--insert-skipped (plist-get result :skipped)))
    (set-buffer-modified-p nil)))

(defun derivex--insert-skipped (skipped)
  "Insert a line for each reason why the files in SKIPPED were not searched."
  (pcase-dolist (`(,reason ,first . ,others)
                 (seq-group-by (lambda (entry) (plist-get entry :reason)) skipped))
    (insert (propertize
             (format "\nSkipped %s%s: %s"
                     (query-replace-descr
                      (file-relative-name (derivex--uri-file (plist-get first :uri))))
                     (if others (format " and %d more" (length others)) "")
                     reason)
             'face 'shadow))))

(provide 'derivex-occur)
;;; derivex-occur.el ends here
