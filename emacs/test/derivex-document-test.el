;;; derivex-document-test.el --- The server's text follows the buffer's  -*- lexical-binding: t; -*-

;;; Commentary:

;; Synchronisation, positions and the life of the server.

;;; Code:

(require 'derivex-test-support)

(defun derivex-test-in-step ()
  "Check that the server has each x and y where the buffer does."
  (save-restriction
    (widen)
    (dolist (letter '("x" "y"))
      (should (equal (derivex-test-matches letter :case 'sensitive)
                     (save-excursion
                       (goto-char (point-min))
                       (let ((case-fold-search nil))
                         (cl-loop while (search-forward letter nil t)
                                  collect (cons (1- (point)) (point))))))))))

(defmacro derivex-test-recording (variable &rest body)
  "Run BODY, and push on VARIABLE each notification, as (METHOD . PARAMS)."
  (declare (indent 1))
  `(let* ((,variable nil)
          (record (lambda (_server method params) (push (cons method params) ,variable))))
     (advice-add 'derivex--notify :before record)
     (unwind-protect (progn ,@body)
       (advice-remove 'derivex--notify record))))

(defun derivex-test-texts-sent (notifications)
  "Return the text of each edit among NOTIFICATIONS."
  (cl-loop for (method . params) in notifications
           when (eq method :textDocument/didChange)
           collect (plist-get (aref (plist-get params :contentChanges) 0) :text)))

(ert-deftest derivex-random-edits-stay-in-step ()
  (random "derivex")
  (let ((bits (vector "x" "y" "xy " "\n" "\r" "\r\n" "é" "😀" "\f" "\u2028" "\0" "\\u0000"
                      (string (unibyte-char-to-multibyte 200)) (string #xd800)
                      (string #x200000))))
    (cl-flet ((text () (cl-loop repeat (random 6) concat (seq-random-elt bits)))
              (place () (+ (point-min) (random (1+ (- (point-max) (point-min)))))))
      (dolist (derivex--piece-size (list 5 derivex--piece-size))
        (derivex-test-with-text "x\ny"
          (dotimes (_ 60)
            (dotimes (_ (1+ (random 3)))
              (let ((inhibit-modification-hooks (zerop (random 4))))
                (goto-char (place))
                (pcase (random 9)
                  (0 (delete-region (point) (min (point-max) (+ (point) (random 8)))))
                  (1 (upcase-region (point) (place)))
                  (2 (subst-char-in-region (point-min) (point) ?x ?y))
                  (3 (widen) (primitive-undo 1 buffer-undo-list))
                  (4 (narrow-to-region (point) (place)))
                  (5 (put-text-property (point) (place) 'face 'bold))
                  (_ (insert (text))))))
            (derivex-test-in-step)
            (widen)
            (setq buffer-undo-list nil)))))))

(ert-deftest derivex-edits-are-sent-incrementally ()
  (derivex-test-with-text (apply #'concat (make-list 500 "some x text "))
    (derivex-test-in-step)
    (dolist (inhibit-modification-hooks '(nil t))
      (derivex-test-recording sent
        (goto-char 3000)
        (insert (if inhibit-modification-hooks "Z" "Y"))
        (derivex-test-in-step)
        (should (equal (derivex-test-texts-sent sent)
                       (list (if inhibit-modification-hooks "Z" "Y"))))))
    (derivex-test-recording sent
      (put-text-property 1 4000 'face 'bold)
      (derivex-test-in-step)
      (should-not sent))))

(ert-deftest derivex-follows-indirect-buffers ()
  (derivex-test-with-text "x one y"
    (derivex-test-in-step)
    (dolist (clone '(nil t))
      (with-current-buffer (make-indirect-buffer (current-buffer) (format "other %s" clone) clone)
        (insert "y😀\nx")
        (derivex-test-in-step)
        (insert "x"))
      (derivex-test-in-step))))

(ert-deftest derivex-follows-revert-and-renaming ()
  (derivex-test-with-files '(("a b#é.txt" . "x\nsame\ny\n"))
    (find-file "a b#é.txt")
    (derivex-test-in-step)
    (write-region "yy\nsame\nx x\n" nil buffer-file-name nil 'silent)
    (revert-buffer t t t)
    (derivex-test-in-step)
    (should (equal (derivex--uri-file (derivex--document-uri (derivex--current-document)))
                   buffer-file-name))
    (set-visited-file-name "other.txt" t)
    (insert "x")
    (derivex-test-in-step)))

(ert-deftest derivex-follows-a-hook-that-edits ()
  (derivex-test-with-text "one\ntwo x\nthree y"
    (derivex-test-in-step)
    (add-hook 'after-change-functions
              (lambda (&rest _) (save-excursion (goto-char (point-max)) (insert "x")))
              nil t)
    (insert "y")
    (insert "y")
    (derivex-test-in-step)))

(ert-deftest derivex-searches-a-unibyte-buffer ()
  (derivex-test-with-text "é x\né y"
    (derivex-test-in-step)
    (set-buffer-multibyte nil)
    (derivex-test-in-step)))

(ert-deftest derivex-never-answers-for-old-text ()
  (derivex-test-with-text "x"
    (derivex-test-in-step)
    (let (found)
      (derivex--ask :derivex/search (lambda () '(:query (:pattern "x")))
                    (lambda (result)
                      (setq found (mapcar #'derivex--bounds (plist-get result :matches)))))
      (insert "new\n")
      (should (equal (derivex-test-eventually found) '((5 . 6)))))))

(ert-deftest derivex-closes-a-killed-buffer ()
  (let (mirror)
    (derivex-test-recording sent
      (derivex-test-with-text "x"
        (derivex-test-in-step)
        (setq mirror (derivex--document-mirror (derivex--current-document))))
      (should (eq (caar sent) :textDocument/didClose)))
    (should-not (buffer-live-p mirror))))

(ert-deftest derivex-opens-again-what-the-server-has-lost ()
  (derivex-test-with-text "x y"
    (derivex-test-in-step)
    (derivex--notify derivex--server :textDocument/didClose
                     (derivex--document-params (derivex--current-document)))
    (derivex-test-in-step)))

(defun derivex-test-ask-in-vain (on-result)
  "Search for x with ON-RESULT, in a request that never reaches the server."
  (cl-letf (((symbol-function 'jsonrpc-connection-send) #'ignore))
    (derivex--ask :derivex/search (lambda () '(:query (:pattern "x"))) on-result)))

(ert-deftest derivex-survives-a-crash-in-mid-request ()
  (derivex-test-with-text "a x"
    (derivex-test-in-step)
    (let ((process (derivex--connection-process derivex--server))
          total)
      (derivex-test-ask-in-vain (lambda (result) (setq total (plist-get result :total))))
      (signal-process process 'KILL)
      (derivex-test-becomes total 1)
      (should-not (eq process (derivex--connection-process derivex--server))))))

(ert-deftest derivex-survives-a-broken-pipe ()
  (derivex-test-with-text "a x"
    (derivex-test-in-step)
    (let ((process (derivex--connection-process derivex--server))
          total)
      (derivex-test-ask-in-vain (lambda (result) (setq total (plist-get result :total))))
      (set-process-sentinel process #'ignore)
      (delete-process process)
      (derivex--notify derivex--server :derivex/clear nil)
      (derivex-test-becomes total 1))))

(defun derivex-test-stop-server ()
  "Stop the server, if it is running."
  (when (derivex--live-server)
    (delete-process (derivex--connection-process derivex--server))))

(ert-deftest derivex-says-how-to-install-the-server ()
  (derivex-test-stop-server)
  (derivex-test-with-text "x"
    (let ((derivex-program "no-such-derivex"))
      (should (string-search "make install"
                             (cadr (should-error (derivex-test-matches "x") :type 'user-error))))
      (derivex-test-type #'derivex-search "x" ["RET"])
      (should (eobp))
      (derivex-mode)
      (should-not derivex-mode))))

(ert-deftest derivex-gives-up-on-a-server-that-keeps-dying ()
  (derivex-test-stop-server)
  (derivex-test-with-text "x"
    (let ((derivex-program "false"))
      (should (string-search "keeps stopping"
                             (cadr (should-error (derivex-test-matches "x"))))))))

(ert-deftest derivex-cancels-by-id ()
  (derivex-test-with-text "x"
    (derivex-test-in-step)
    (derivex-test-recording sent
      (let ((request (derivex--ask :derivex/search (lambda () '(:query (:pattern "x")))
                                   (lambda (_) (push 'answered sent)))))
        (derivex--cancel request)
        (derivex-test-in-step)
        (should (integerp (derivex--request-id request)))
        (should (equal sent `((:$/cancelRequest :id ,(derivex--request-id request)))))))))

(ert-deftest derivex-reads-a-nul-in-an-answer ()
  (derivex-test-with-text "a\0é"
    (should (equal (derivex--spellings (derivex-test-query "a..")) '(("a\0é" . 0))))))

(ert-deftest derivex-handles-a-million-lines ()
  (derivex-test-with-text (concat (apply #'concat (make-list 999999 "hay é\n")) "needle\n")
    (derivex-test-type ["C-u"] #'derivex-search "needle" ["RET"])
    (should (= (line-number-at-pos) 1000000))
    (derivex--highlight (derivex-test-query "hay"))
    (should (< (length (derivex-test-eventually (derivex-test-faces 'derivex-highlight))) 200))
    (derivex-unhighlight)
    (derivex-test-recording sent
      (goto-char (+ 1 (* 6 500000)))
      (insert "needle")
      (should (equal (derivex-test-matches "needle")
                     '((3000001 . 3000007) (6000001 . 6000007))))
      (should (equal (derivex-test-texts-sent sent) '("needle"))))))

(provide 'derivex-document-test)
;;; derivex-document-test.el ends here
