;;; derivex-request.el --- Ask the Derivex server about a buffer  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A request's answer is only ever delivered for the text that the buffer
;; holds at that moment.  If the text has changed meanwhile, or the server
;; has died, the question is put again.

;;; Code:

(require 'derivex-document)

(cl-defstruct (derivex--request (:constructor derivex--make-request) (:copier nil))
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

(defun derivex--ask-and-wait (method params)
  "Return the result of the request METHOD with PARAMS, as `derivex--ask' would.
The user can quit.  For an error in a pattern, see `derivex--fault'."
  (let (request result failure tick)
    (unwind-protect
        ;; A timer can change the buffer between an answer and the end of the wait.
        (while (or (not request)
                   (and (not failure) (functionp params)
                        (not (and (eql tick (buffer-chars-modified-tick)) (derivex--current-document)
                                  (derivex--in-step-p (derivex--current-document))))))
          (setq request (derivex--ask method params
                                      (lambda (answer) (setq result answer tick (buffer-chars-modified-tick)))
                                      (lambda (problem) (setq failure problem))))
          (derivex--wait-for request))
      (derivex--cancel request))
    (when failure
      (signal 'user-error (list (propertize (plist-get failure :message)
                                            'derivex-data (plist-get failure :data)))))
    result))

(defun derivex--fault (problem)
  "Return the offsets (START . END) in a pattern that the error PROBLEM is about."
  (when-let* ((data (get-text-property 0 'derivex-data (cadr problem)))
              ((plist-get data :start)))
    (cons (plist-get data :start) (plist-get data :end))))

(defun derivex--wait-for (request)
  "Wait until REQUEST is over, and show the progress of any upload."
  (let ((inhibit-quit nil) (message-log-max nil) (read-process-output-max 1000000) shown
        ;; An upload copies each piece several times.
        (gc-cons-threshold (max gc-cons-threshold 100000000)))
    (while (let* ((document (derivex--current-document))
                  (sent (and document (derivex--document-waiting document) (not noninteractive)
                             (car-safe (derivex--document-change document))))
                  (percent (and sent (/ (* 100 sent) (1+ (buffer-size))))))
             (unless (eql percent (cl-shiftf shown percent))
               (message (and percent "Derivex is reading the buffer...%d%%") percent))
             (derivex--wanted-p request))
      (accept-process-output nil 0.001))
    (unless (derivex--request-over request) (user-error "The buffer was killed"))))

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
        (when (derivex--synchronize document (lambda () (derivex--attempt-on server request)))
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
