;;; derivex-server.el --- The connection to the Derivex server  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; One server process serves every buffer.  It starts on first use, and
;; again on the first use after it has died.  Nothing here waits for it.

;;; Code:

(require 'cl-lib)
(require 'derivex-faces)
(require 'json)
(require 'jsonrpc)
(require 'subr-x)

(defcustom derivex-program "derivex"
  "The Derivex server: a file name, or a name to find in variable `exec-path'.
After a change, use \\[derivex-restart]."
  :type 'string
  :risky t
  :group 'derivex)

(defcustom derivex-disabled-rules nil
  "Codes of the diagnostics that `derivex-mode' should not show.
After a change, use \\[derivex-restart]."
  :type '(repeat string)
  :group 'derivex)

(defcustom derivex-log-level nil
  "How much the server writes to the log that \\[derivex-show-log] shows.
After a change, use \\[derivex-restart]."
  :type '(choice (const :tag "Nothing" nil) (const :tag "Requests and their times" info)
                 (const :tag "Also each query and its plan" debug) (const :tag "Everything" trace))
  :group 'derivex)

(defclass derivex--connection (jsonrpc-process-connection)
  ((process :accessor derivex--connection-process)
   (last-id :initform nil :accessor derivex--connection-last-id)
   (pending :initform nil :accessor derivex--connection-pending)
   (ready :initform nil :accessor derivex--connection-ready)
   (waiting :initform nil :accessor derivex--connection-waiting))
  :documentation "A connection to the server.
PENDING holds a (CALLBACK) for each request that has no answer yet, and
WAITING the functions to call when it becomes READY, or dies.")

(defvar derivex--server nil
  "The latest connection, which may have died.")

(defvar derivex--notification-functions nil
  "Functions called with the method and parameters of each notification.")

;;;; Starting and stopping

(defun derivex--find-program ()
  "Return the server's file name, or say how to install it."
  (or (executable-find derivex-program)
      ;; An Emacs started from a desktop often lacks Cargo's part of PATH.
      (let ((exec-path (list (expand-file-name "bin" (or (getenv "CARGO_HOME") "~/.cargo")))))
        (executable-find derivex-program))
      (user-error "Cannot find the program `%s': run `make install' in \
Derivex's source folder, or set `derivex-program'" derivex-program)))

(defun derivex--live-server ()
  "Return the connection if the server is running."
  (and derivex--server (jsonrpc-running-p derivex--server) derivex--server))

(defun derivex--start ()
  "Start the server and return the connection."
  (let* ((default-directory (if (file-directory-p (expand-file-name "~/"))
                                (expand-file-name "~/")
                              temporary-file-directory))
         (program (derivex--find-program))
         (process nil)
         (server
          (apply
           #'make-instance 'derivex--connection
           :name "derivex"
           :process (lambda () (setq process (derivex--spawn program)))
           :notification-dispatcher
           (lambda (_server method params)
             (derivex--soon #'run-hook-with-args
                            'derivex--notification-functions method params))
           (if (slot-exists-p 'jsonrpc-connection '-events-buffer-config)
               '(:events-buffer-config (:size 0))
             '(:events-buffer-scrollback-size 0)))))
    (setf (derivex--connection-process server) process)
    (add-function :around (process-filter process) #'derivex--read-nul)
    (derivex--send
     server :initialize
     `( :processId ,(emacs-pid)
        :clientInfo (:name "derivex.el") :rootUri nil
        :initializationOptions (:disabledRules ,(vconcat derivex-disabled-rules))
        :capabilities
        ( :general (:positionEncodings ["utf-32"])
          :textDocument
          ( :hover (:contentFormat ["plaintext"])
            :publishDiagnostics (:versionSupport t)
            :codeAction (:codeActionLiteralSupport
                         (:codeActionKind (:valueSet ["quickfix"]))))))
     (lambda (_result failure)
       (if failure
           (derivex--abandon server (plist-get failure :message))
         (derivex--notify server :initialized (make-hash-table))
         (setf (derivex--connection-ready server) t))
       (dolist (function (reverse (cl-shiftf (derivex--connection-waiting server) nil)))
         (derivex--soon function server))))
    server))

(defun derivex--spawn (program)
  "Run PROGRAM as a language server and return the process."
  (let ((process-adaptive-read-buffering nil)
        (log (and derivex-log-level (list "--log" (symbol-name derivex-log-level)))))
    (make-process :name "derivex" :command `(,program "lsp" ,@log)
                  :connection-type 'pipe :coding 'utf-8-emacs-unix :noquery t
                  :stderr (get-buffer-create "*derivex stderr*"))))

(defun derivex--with-server (function)
  "Call FUNCTION with the connection once it is ready, or has died."
  (let ((server (or (derivex--live-server) (setq derivex--server (derivex--start)))))
    (cond ((derivex--connection-ready server) (funcall function server))
          ((jsonrpc-running-p server) (push function (derivex--connection-waiting server)))
          (t (derivex--soon function server)))))

;;;###autoload
(defun derivex-restart ()
  "Restart the Derivex server, which frees its copies of your buffers."
  (interactive)
  (when-let* ((server (derivex--live-server)))
    (derivex--abandon server "Restarted"))
  (derivex--with-server #'ignore))

;;;###autoload
(defun derivex-show-log ()
  "Show the log of the Derivex server.  See `derivex-log-level'."
  (interactive)
  (pop-to-buffer (or (and derivex--server (jsonrpc-stderr-buffer derivex--server))
                     (user-error "The server has not been started"))))

;;;; Messages

(cl-defmethod jsonrpc-connection-send :after
  ((server derivex--connection) &rest message)
  "Note the id of MESSAGE to SERVER, since jsonrpc.el does not return it."
  (when-let* ((id (plist-get message :id)))
    (setf (derivex--connection-last-id server) id)))

(defun derivex--soon (function &rest arguments)
  "Call FUNCTION with ARGUMENTS from a timer, and return the timer.
That takes it out of the process filter, which cannot be re-entered."
  (apply #'run-at-time 0 nil function arguments))

(defun derivex--send (server method params callback)
  "Send SERVER the request METHOD with PARAMS, and return its id.
CALLBACK later gets the result and the error, of which one is nil."
  (let* ((entry (list callback))
         (answer (lambda (result failure)
                   (when (memq entry (derivex--connection-pending server))
                     (cl-callf2 delq entry (derivex--connection-pending server))
                     (derivex--soon callback result failure)))))
    (push entry (derivex--connection-pending server))
    (condition-case problem
        (progn
          (jsonrpc-async-request server method params :timeout nil
                                 :success-fn (lambda (result) (funcall answer result nil))
                                 :error-fn (lambda (failure) (funcall answer nil failure)))
          (derivex--connection-last-id server))
      (error (derivex--abandon server (error-message-string problem)) nil))))

(defun derivex--notify (server method params)
  "Send SERVER the notification METHOD with PARAMS."
  (condition-case problem
      (jsonrpc-notify server method params)
    (error (derivex--abandon server (error-message-string problem)))))

(defun derivex--abandon (server reason)
  "Stop SERVER, and fail its pending requests with REASON.
jsonrpc.el would not: after a broken pipe, Emacs runs no sentinel."
  (let ((inhibit-message t))
    (delete-process (derivex--connection-process server)))
  (dolist (entry (reverse (derivex--connection-pending server)))
    (derivex--soon (car entry) nil (list :message reason)))
  (setf (derivex--connection-pending server) nil))

;;;; What JSON cannot carry

(defconst derivex--unencodable "[^\0-\ud7ff\ue000-\U0010ffff]"
  "Regexp for raw bytes and other characters that are not Unicode.")

(defun derivex--encodable (string)
  "Return STRING with U+FFFD for each character that JSON cannot carry."
  (let ((string (string-to-multibyte string)))
    (if (= (length string) (string-bytes string))
        string
      (let ((case-fold-search nil))
        (replace-regexp-in-string derivex--unencodable "\ufffd" string t t)))))

(defun derivex--read-nul (filter &rest arguments)
  "Call the process FILTER with ARGUMENTS, and let it read a NUL in a string.
Emacs 28 would drop the whole message, so there json.el reads such a one."
  (cl-letf* ((read (symbol-function 'jsonrpc--json-read))
             ((symbol-function 'jsonrpc--json-read)
              (lambda ()
                (or (ignore-error json-parse-error (funcall read))
                    (let ((json-object-type 'plist)) (json-read))))))
    (apply filter arguments)))

(provide 'derivex-server)
;;; derivex-server.el ends here
