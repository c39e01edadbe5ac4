;;; derivex-test-support.el --- What the tests share  -*- lexical-binding: t; -*-

;;; Commentary:

;; The tests run against the real server, named by DERIVEX_BIN.

;;; Code:

(require 'derivex)
(require 'derivex-test-wait)

(setq derivex-program (or (getenv "DERIVEX_BIN") derivex-program))

(defmacro derivex-test-with-text (text &rest body)
  "Run BODY at the start of a new buffer with TEXT, in the selected window."
  (declare (indent 1))
  `(let ((buffer (generate-new-buffer "text"))
         (derivex-history nil)
         (derivex--last-query nil)
         (search-ring nil) (regexp-search-ring nil) (isearch-case-fold-search nil)
         (query-replace-history nil) (query-replace-defaults nil) (command-history nil)
         (isearch-lax-whitespace t) (isearch-regexp-lax-whitespace nil)
         (isearch--yank-prev-point nil) (isearch-hidden nil)
         (kill-ring nil) (kill-ring-yank-pointer nil))
     (unwind-protect
         (save-window-excursion
           (switch-to-buffer buffer)
           (insert ,text)
           (goto-char (point-min))
           (setq buffer-undo-list nil)
           ,@body)
       (kill-buffer buffer))))

(defmacro derivex-test-with-files (files &rest body)
  "Run BODY in a new folder with FILES, a list of (NAME . TEXT)."
  (declare (indent 1))
  `(let ((folder (file-name-as-directory (file-truename (make-temp-file "derivex" t)))))
     (unwind-protect
         (save-window-excursion
           (with-temp-buffer
             (setq default-directory folder)
             (pcase-dolist (`(,name . ,text) ,files)
               (make-directory (file-name-directory (expand-file-name name)) t)
               (let ((coding-system-for-write 'utf-8-unix))
                 (write-region text nil (expand-file-name name) nil 'silent)))
             ,@body))
       (dolist (buffer (buffer-list))
         (when (string-prefix-p folder (or (buffer-file-name buffer) ""))
           (with-current-buffer buffer (set-buffer-modified-p nil))
           (kill-buffer buffer)))
       (delete-directory folder t))))

(defun derivex-test-type (&rest input)
  "Type INPUT as one keyboard macro.
A string is text, a vector holds key descriptions, and a symbol is a command."
  (cl-letf ((transient-mark-mode t)
            (suggest-key-bindings nil)
            ;; In batch mode this would sleep.
            ((symbol-function 'sit-for) #'always)
            (inhibit-message t))
    (unwind-protect
        (execute-kbd-macro
         (cl-loop for item in input
                  vconcat (cond ((stringp item) item)
                                ((vectorp item)
                                 (listify-key-sequence (kbd (mapconcat #'identity item " "))))
                                (t (global-set-key (vector item) item)
                                   (vector item)))))
      (when isearch-mode (isearch-done t))
      (setq unread-command-events nil prefix-arg nil))))

(defun derivex-test-query (pattern &rest options)
  "Return a query for the regex PATTERN with OPTIONS."
  (apply #'derivex--new-query t :pattern pattern options))

(defun derivex-test-faces (face)
  "Return the texts under overlays with FACE, as after a redisplay."
  (derivex--update-views (current-buffer))
  (derivex-test-overlaid face))

(defun derivex-test-matches (pattern &rest options)
  "Return the bounds of the matches of the regex PATTERN with OPTIONS."
  (mapcar #'derivex--bounds
          (plist-get (derivex--ask-and-wait
                      :derivex/search
                      (lambda ()
                        `( :limit 100000
                           ,@(derivex--query-params
                              (apply #'derivex-test-query pattern options)))))
                     :matches)))

(defun derivex-test-text (&optional buffer)
  "Return the text of BUFFER, by default the current one."
  (with-current-buffer (or buffer (current-buffer))
    (buffer-substring-no-properties (point-min) (point-max))))

(defun derivex-test-last-message ()
  "Return the latest message."
  (car (last (split-string (derivex-test-text (messages-buffer)) "\n" t))))

(provide 'derivex-test-support)
;;; derivex-test-support.el ends here
