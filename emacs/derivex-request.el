;;; derivex-request.el --- Ask the Derivex server about a buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A request's answer is only ever delivered for the text that the buffer
;; holds at that moment.  If the text has changed meanwhile, or the server
;; has died, the question is put again.

;;; Code:

(require 'derivex-document)

(define-error 'derivex--bad-pattern "" 'user-error)

(cl-defstruct (derivex--request (:constructor derivex--make-request)
                                (:copier nil))
  "A question for the server.  See `derivex--ask' for the first slots."
  method params on-result on-error
  (buffer nil :documentation "The buffer asked about, or nil for none.")
  server id over
  (deaths 0 :documentation "How often the server has let it down."))

(defun derivex--ask (method params on-result &optional on-error)
  "Send the request METHOD, and return an object for `derivex--cancel'.
If PARAMS is a function, the request is about the current buffer.  The
function runs there once the server has the text, and returns the other
parameters.  ON-RESULT gets the result, or else ON-ERROR the error, in
that buffer.  With a nil METHOD, only bring the server up to date."
  (let ((request (derivex--make-request
                  :method method :params params :on-result on-result
                  :on-error (or on-error #'ignore)
                  :buffer (and (functionp params) (current-buffer)))))
    (derivex--attempt request)
    request))

(defun derivex--cancel (request)
  "Cancel REQUEST, which may be nil or over."
  (when (and request (not (derivex--request-over request)))
    (setf (derivex--request-over request) t)
    (let ((server (derivex--request-server request))
          (id (derivex--request-id request)))
      (when (and id (jsonrpc-running-p server))
        (derivex--notify server :$/cancelRequest (list :id id))))))

(defun derivex--wait-until (predicate)
  "Let answers arrive until PREDICATE is true.  The user can quit."
  (let ((inhibit-quit nil))
    (while (not (funcall predicate))
      (accept-process-output nil 0.001))))

(defun derivex--ask-and-wait (method params)
  "Return the result of the request METHOD with PARAMS, as `derivex--ask' would."
  (let (request outcome failure)
    (unwind-protect
        (while (not (and request
                         (or failure
                             (not (derivex--request-buffer request))
                             (derivex--answer-holds-p (car outcome)))))
          (setq request
                (derivex--ask
                 method params
                 (lambda (result)
                   (setq outcome (cons (buffer-chars-modified-tick) result)))
                 (lambda (problem) (setq failure problem))))
          (derivex--wait-for request)
          (unless (derivex--request-over request)
            (user-error "The buffer was killed")))
      (derivex--cancel request))
    (when failure
      (cl-destructuring-bind (&key start end &allow-other-keys) (plist-get failure :data)
        (signal (if start 'derivex--bad-pattern 'user-error)
                (list (propertize (plist-get failure :message) 'derivex-span (and start (cons start end)))))))
    (cdr outcome)))

(defun derivex--wait-for (request)
  "Wait until REQUEST is over, and show the progress of any upload."
  (let ((message-log-max nil)
        (shown nil))
    (derivex--wait-until
     (lambda ()
       (let* ((document (derivex--current-document))
              (percent (and document (derivex--document-waiting document) (not noninteractive)
                            (consp (derivex--document-change document))
                            (/ (* 100 (car (derivex--document-change document)))
                               (1+ (buffer-size))))))
         (unless (eql percent shown)
           (message (and percent "Derivex is reading the buffer...%d%%") percent)
           (setq shown percent)))
       (not (derivex--wanted-p request))))))

(defun derivex--answer-holds-p (tick)
  "Return non-nil if the buffer is still at TICK, and in step.
A timer can change it between an answer and the end of the wait for it."
  (and (eql tick (buffer-chars-modified-tick))
       (derivex--current-document)
       (derivex--in-step-p (derivex--current-document))))

;;;; The life of a request

(defun derivex--wanted-p (request)
  "Return non-nil if someone still waits for the answer to REQUEST."
  (and request
       (not (derivex--request-over request))
       (buffer-live-p (or (derivex--request-buffer request) (current-buffer)))))

(defun derivex--attempt (request)
  "Send REQUEST when the server is ready, starting it if need be."
  (setf (derivex--request-id request) nil)
  (condition-case problem
      (derivex--with-server (lambda (server) (derivex--attempt-on server request)))
    ((user-error file-error)
     (derivex--finish request nil (list :message (error-message-string problem))))))

(defun derivex--attempt-on (server request)
  "Send REQUEST to SERVER, after whatever is new in its buffer."
  (cond
   ((not (derivex--wanted-p request)))
   ((not (jsonrpc-running-p server)) (derivex--survive request))
   ((not (derivex--request-buffer request))
    (derivex--dispatch server request (derivex--request-params request) nil))
   (t
    (with-current-buffer (derivex--request-buffer request)
      (let ((document (derivex--open server)))
        (when (derivex--synchronize
               document (lambda () (derivex--attempt-on server request)))
          (derivex--dispatch server request
                             (append (derivex--document-params document)
                                     (funcall (derivex--request-params request)))
                             document)))))))

(defun derivex--dispatch (server request params document)
  "Send SERVER the method of REQUEST with PARAMS, about DOCUMENT if not nil."
  (let* ((version (and document (derivex--document-version document)))
         (receive
          (lambda (result failure)
            (cond
             ((not (derivex--wanted-p request)))
             ((and failure (not (jsonrpc-running-p server)))
              (derivex--survive request))
             ((and document (plist-get (plist-get failure :data) :reopen))
              (derivex--close (derivex--document-buffer document))
              (derivex--survive request))
             ((and document
                   (not (and (derivex--in-step-p document)
                             (= version (derivex--document-version document)))))
              (derivex--attempt request))
             (t (derivex--finish request result failure))))))
    (setf (derivex--request-server request) server)
    (if-let* ((method (derivex--request-method request)))
        (setf (derivex--request-id request)
              (derivex--send server method params receive))
      (derivex--soon receive nil nil))))

(defun derivex--survive (request)
  "Give REQUEST one more try, after its server has died or lost its text."
  (if (= (cl-incf (derivex--request-deaths request)) 1)
      (derivex--attempt request)
    (derivex--finish
     request nil
     (list :message (format "The server keeps stopping; try `%s lsp' in a shell"
                            derivex-program)))))

(defun derivex--finish (request result failure)
  "End REQUEST with RESULT or FAILURE."
  (setf (derivex--request-over request) t)
  (with-current-buffer (or (derivex--request-buffer request) (current-buffer))
    (if failure
        (funcall (derivex--request-on-error request) failure)
      (funcall (derivex--request-on-result request) result))))

(provide 'derivex-request)
;;; derivex-request.el ends here
