;;; derivex-document.el --- Keep the Derivex server in step with buffers  -*- lexical-binding: t; -*-

;; SPDX-License-Identifier: MIT

;;; Commentary:

;; The change hooks only note which span of a buffer has changed.  The
;; span is sent when a request needs it.  If the buffer's tick shows a
;; change that the hooks did not see, a comparison with the mirror finds it.
;;
;; Writing to a full pipe would freeze Emacs, so a large change goes in
;; pieces, each sent when the server has taken the one before.

;;; Code:

(require 'derivex-server)
(require 'url-util)

(cl-defstruct (derivex--document (:constructor derivex--make-document) (:copier nil))
  "The server's copy of a buffer and of its indirect buffers."
  buffer server uri identity mirror
  (version 0)
  (tick nil :documentation "The buffer's tick when the hooks last saw it.")
  (change nil :documentation "\
(HEAD . TAIL), how much is unchanged at each end; nil if all; or `unknown'.")
  (waiting nil :documentation "Functions to call after the upload under way.")
  (diagnostics nil :documentation "(VERSION . DIAGNOSTICS) as last published."))

(defvar derivex--documents (make-hash-table :test #'eq)
  "The document of each base buffer that the server has open.")

(defvar derivex--piece-size 800000
  "The most bytes of text to send in one message.
On Linux the server widens its pipe to hold that much.")

(defconst derivex--languages
  '(("regex" ("regex") derivex-regex-mode)
    ("emacs-lisp" ("el") emacs-lisp-mode)
    ("typescriptreact" ("tsx") tsx-ts-mode typescript-tsx-mode)
    ("typescript" ("ts" "mts" "cts") typescript-mode typescript-ts-mode)
    ("javascriptreact" ("jsx") js-jsx-mode rjsx-mode)
    ("plaintext" ("json") json-mode js-json-mode)
    ("javascript" ("js" "mjs" "cjs") js-mode js-ts-mode js2-mode)
    ("python" ("py") python-mode python-ts-mode)
    ("rust" ("rs") rust-mode rust-ts-mode)
    ("go" ("go") go-mode go-ts-mode)
    ("java" ("java") java-mode java-ts-mode)
    ("ruby" ("rb") ruby-mode ruby-ts-mode enh-ruby-mode)
    ("php" ("php") php-mode php-ts-mode)
    ("csharp" ("cs") csharp-mode csharp-ts-mode)
    ("html" ("html" "htm" "vue" "svelte") html-mode web-mode vue-mode svelte-mode))
  "The protocol's name for a language, its extensions, and its major modes.")

;;;; The mirror

;; A mirror is a hidden buffer with exactly the text that the server has.
;; Change hooks can be inhibited, so only a copy can say what has changed.
;; It also converts positions: its point rests at the start of a line whose
;; number is known, so a conversion costs the distance from the one before.
;; These functions, but for `derivex--make-mirror', run in a mirror.

(defvar-local derivex--mirror-line 0
  "The number of the line that point is at the start of, from 0.")

(defvar-local derivex--mirror-lone-cr nil
  "Non-nil if there may be a carriage return with no newline after it.
It ends a line for the server but not for Emacs.")

(defconst derivex--line-break "\r\n?\\|\n"
  "Regexp for what ends a line in the Language Server Protocol.")

(defun derivex--make-mirror ()
  "Return an empty mirror for the current buffer."
  (let ((multibyte enable-multibyte-characters))
    (with-current-buffer (generate-new-buffer " *derivex mirror*" t)
      (set-buffer-multibyte multibyte)
      (setq-local case-fold-search nil)
      (setq cache-long-scans nil)
      (current-buffer))))

(defun derivex--mirror-position (position)
  "Return buffer POSITION as the protocol's line and character."
  (let ((from (point)))
    (goto-char position)
    (if (not derivex--mirror-lone-cr)
        (forward-line 0)
      (when (and (eq (char-before) ?\r) (eq (char-after) ?\n))
        (backward-char))
      (skip-chars-backward "^\r\n"))
    (cl-incf derivex--mirror-line
             (* (cl-signum (- (point) from))
                (if derivex--mirror-lone-cr
                    (how-many derivex--line-break from (point))
                  (count-lines from (point)))))
    (list :line derivex--mirror-line :character (- position (point)))))

(defun derivex--mirror-point (position)
  "Return the buffer position for the protocol's POSITION."
  (let ((lines (- (plist-get position :line) derivex--mirror-line)))
    (cond ((zerop lines))
          ((not derivex--mirror-lone-cr) (forward-line lines))
          ((> lines 0) (re-search-forward derivex--line-break nil 'move lines))
          (t (dotimes (_ (- lines))
               (backward-char (if (looking-back "\r\n" (- (point) 2)) 2 1))
               (skip-chars-backward "^\r\n"))))
    (cl-incf derivex--mirror-line lines)
    (min (point-max) (+ (point) (plist-get position :character)))))

(defun derivex--mirror-replace (start end text)
  "Put TEXT between START and END, and return the protocol's range for them.
START must not follow a carriage return."
  (let* ((to (derivex--mirror-position end))
         (from (derivex--mirror-position start)))
    (save-excursion
      (goto-char start)
      (delete-region start end)
      (insert text)
      (let ((limit (min (point-max) (1+ (point)))))
        (goto-char start)
        (while (and (not derivex--mirror-lone-cr) (search-forward "\r" limit t))
          (setq derivex--mirror-lone-cr (not (eq (char-after) ?\n))))))
    (list :start from :end to)))

(defun derivex--mirror-difference (buffer)
  "Compare the mirror with BUFFER, which must be widened.
Return (HEAD . TAIL), how much they share at each end, or nil if they
are equal."
  (let ((first (compare-buffer-substrings nil nil nil buffer nil nil)))
    (unless (zerop first)
      (let* ((head (1- (abs first)))
             (old-end (point-max))
             (new-end (1+ (buffer-size buffer)))
             (room (- (min old-end new-end) 1 head))
             (tail 0)
             (step 65536))
        (while (> step 0)
          (if (and (<= (+ tail step) room)
                   (zerop (compare-buffer-substrings
                           nil (- old-end tail step) (- old-end tail)
                           buffer (- new-end tail step) (- new-end tail))))
              (cl-incf tail step)
            (setq step (/ step 16))))
        (cons head tail)))))

;;;; Names

(defun derivex--file-uri (file)
  "Return the URI of the local FILE."
  (let ((name (file-name-unquote (expand-file-name file))))
    (concat "file://" (unless (string-prefix-p "/" name) "/")
            (mapconcat #'url-hexify-string (split-string name "/") "/"))))

(defun derivex--uri-file (uri)
  "Return the file name for URI."
  (let ((name (decode-coding-string
               (url-unhex-string
                (encode-coding-string (string-remove-prefix "file://" uri) 'utf-8)
                t)
               'utf-8-unix)))
    (if (and (eq system-type 'windows-nt) (string-match-p "\\`/.:" name))
        (substring name 1)
      name)))

(defun derivex--find-document (uri)
  "Return the open document whose name is URI."
  (cl-loop for document being the hash-values of derivex--documents
           when (equal (derivex--document-uri document) uri) return document))

(defun derivex--new-uri ()
  "Return a URI for the current buffer that no other document has."
  (let ((uri (and buffer-file-name (not (file-remote-p buffer-file-name))
                  (derivex--file-uri buffer-file-name))))
    (if (and uri (not (derivex--find-document uri)))
        uri
      (format "untitled:%s" (gensym "buffer-")))))

(defun derivex--language ()
  "Return the protocol's name for the current buffer's language."
  (cl-loop with extension = (and buffer-file-name (file-name-extension buffer-file-name))
           for (name extensions . modes) in derivex--languages
           when (or (member extension extensions) (cl-some #'derived-mode-p modes))
           return name
           finally return "plaintext"))

;;;; Opening and closing

(defun derivex--current-document ()
  "Return the current buffer's document, if it has one."
  (gethash (or (buffer-base-buffer) (current-buffer)) derivex--documents))

(defun derivex--open (server)
  "Return the current buffer's document on SERVER, opening it if need be."
  ;; First and last, so that the tick reveals what other hooks change.
  (add-hook 'before-change-functions #'derivex--before-change 100 t)
  (add-hook 'after-change-functions #'derivex--after-change -100 t)
  (add-hook 'after-revert-hook #'derivex--distrust nil t)
  (with-current-buffer (or (buffer-base-buffer) (current-buffer))
    (let ((identity (list buffer-file-name major-mode enable-multibyte-characters))
          (document (derivex--current-document)))
      (unless (and document
                   (eq server (derivex--document-server document))
                   (equal identity (derivex--document-identity document))
                   (buffer-live-p (derivex--document-mirror document)))
        (derivex--close-stale)
        (add-hook 'kill-buffer-hook #'derivex--close)
        (setq document (derivex--make-document
                        :buffer (current-buffer) :server server
                        :uri (derivex--new-uri) :identity identity
                        :mirror (derivex--make-mirror)))
        (puthash (current-buffer) document derivex--documents)
        (derivex--notify server :textDocument/didOpen
                         `(:textDocument ( :uri ,(derivex--document-uri document)
                                           :languageId ,(derivex--language)
                                           :version 0 :text ""))))
      document)))

(defun derivex--close (&optional buffer)
  "Close the document of BUFFER, by default the current one."
  (when-let* ((document (gethash (or buffer (current-buffer)) derivex--documents)))
    (remhash (derivex--document-buffer document) derivex--documents)
    (kill-buffer (derivex--document-mirror document))
    (when (jsonrpc-running-p (derivex--document-server document))
      (derivex--notify (derivex--document-server document) :textDocument/didClose
                       (derivex--document-params document)))))

(defun derivex--close-stale ()
  "Close the current buffer's document, and those of dead buffers and servers.
Temporary buffers die without running `kill-buffer-hook'."
  (dolist (document (hash-table-values derivex--documents))
    (let ((buffer (derivex--document-buffer document)))
      (unless (and (buffer-live-p buffer)
                   (not (eq buffer (current-buffer)))
                   (jsonrpc-running-p (derivex--document-server document)))
        (derivex--close buffer)))))

(defun derivex--document-params (document)
  "Return the parameter that names DOCUMENT in a message."
  (list :textDocument (list :uri (derivex--document-uri document))))

;;;; Noting changes

(defun derivex--distrust ()
  "Have the whole buffer compared with the server's copy before its next use."
  (when-let* ((document (derivex--current-document)))
    (setf (derivex--document-change document) 'unknown)))

(defun derivex--unseen-change-p (document)
  "Return non-nil if DOCUMENT's buffer has changed since the hooks saw it."
  (not (eql (derivex--document-tick document)
            (buffer-chars-modified-tick (derivex--document-buffer document)))))

(defun derivex--before-change (_start _end)
  "Notice a change that was made behind the back of the hooks."
  (when-let* ((document (derivex--current-document)))
    (when (derivex--unseen-change-p document)
      (derivex--distrust))))

(defun derivex--after-change (start end _length)
  "Note that the text from START to END is new."
  (when-let* ((document (derivex--current-document))
              ((derivex--unseen-change-p document)))
    (setf (derivex--document-tick document) (buffer-chars-modified-tick))
    (let ((change (derivex--document-change document))
          (head (1- start))
          (tail (max 0 (- (1+ (buffer-size)) end))))
      (unless (eq change 'unknown)
        (setf (derivex--document-change document)
              (cons (min head (or (car change) head)) (min tail (or (cdr change) tail))))))))

(defun derivex--in-step-p (document)
  "Return non-nil if the server has the present text of DOCUMENT."
  (and (eq document (gethash (derivex--document-buffer document) derivex--documents))
       (buffer-live-p (derivex--document-mirror document))
       (not (derivex--document-change document))
       (not (derivex--unseen-change-p document))))

;;;; Sending changes

(defun derivex--pending-change (document)
  "Return what DOCUMENT's buffer and mirror share, as (HEAD . TAIL), or nil.
The buffer must be current and widened."
  (let* ((change (derivex--document-change document))
         (mirror (derivex--document-mirror document))
         (buffer (current-buffer)))
    (if (or (eq change 'unknown)
            (derivex--unseen-change-p document)
            (and change (> (+ (car change) (cdr change))
                           (min (buffer-size) (buffer-size mirror)))))
        (with-current-buffer mirror (derivex--mirror-difference buffer))
      change)))

(defun derivex--send-piece (document)
  "Send the first piece of what has changed in DOCUMENT's buffer.
Return non-nil if there is more."
  (with-current-buffer (derivex--document-buffer document)
    (save-restriction
      (widen)
      (let ((change (derivex--pending-change document))
            ;; A piece is copied several times; collect them all at once.
            (gc-cons-threshold (max gc-cons-threshold (* 20 derivex--piece-size)))
            (inhibit-quit t))
        (setf (derivex--document-tick document) (buffer-chars-modified-tick)
              (derivex--document-change document) nil)
        (when change
          (let ((start (1+ (car change)))
                (tail (cdr change)))
            ;; The protocol has no position inside a CRLF.
            (while (eq (char-before start) ?\r) (cl-decf start))
            (when (eq (char-after (- (point-max) tail)) ?\n) (cl-decf tail))
            (derivex--send-span document start tail))))))
  (derivex--document-change document))

(defun derivex--send-span (document start tail)
  "Send DOCUMENT the first piece of the text from START, short of its last TAIL."
  (let* ((end (- (point-max) tail))
         (cut (or (byte-to-position (+ (position-bytes start) derivex--piece-size)) end)))
    (while (and (< cut end) (eq (char-before cut) ?\r)) (cl-incf cut))
    (when (< cut end)
      (setf (derivex--document-change document) (cons (1- cut) tail)))
    (let* ((text (buffer-substring-no-properties start (min cut end)))
           (range (with-current-buffer (derivex--document-mirror document)
                    (derivex--mirror-replace start (- (point-max) tail) text))))
      (derivex--notify
       (derivex--document-server document) :textDocument/didChange
       `( :textDocument ( :uri ,(derivex--document-uri document)
                          :version ,(cl-incf (derivex--document-version document)))
          :contentChanges [(:range ,range :text ,(derivex--encodable text))])))))

(defun derivex--synchronize (document retry)
  "Send what is new in DOCUMENT, and return non-nil if that is done.
Otherwise call RETRY when the server has room for more."
  (cond
   ((derivex--document-waiting document)
    (push retry (derivex--document-waiting document))
    nil)
   ((derivex--send-piece document)
    (push retry (derivex--document-waiting document))
    (derivex--send (derivex--document-server document) :derivex/ping
                   (make-hash-table)
                   (lambda (_result _failure)
                     (let ((waiting (derivex--document-waiting document)))
                       (setf (derivex--document-waiting document) nil)
                       (mapc #'funcall (nreverse waiting)))))
    nil)
   (t t)))

;;;; Positions, valid while the current buffer is in step

(defun derivex--position (position)
  "Return buffer POSITION in the protocol's terms."
  (with-current-buffer (derivex--document-mirror (derivex--current-document))
    (derivex--mirror-position (max 1 (min (point-max) position)))))

(defun derivex--range (start end)
  "Return the protocol's range from START to END."
  (list :start (derivex--position start) :end (derivex--position end)))

(defun derivex--bounds (object)
  "Return (START . END) in the buffer for the range of the protocol's OBJECT."
  (let ((range (plist-get object :range)))
    (with-current-buffer (derivex--document-mirror (derivex--current-document))
      (cons (derivex--mirror-point (plist-get range :start))
            (derivex--mirror-point (plist-get range :end))))))

(provide 'derivex-document)
;;; derivex-document.el ends here
