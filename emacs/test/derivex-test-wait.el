;;; derivex-test-wait.el --- Wait for what a server does  -*- lexical-binding: t; -*-

;;; Commentary:

;; The tests of clients with no plug-in use this too, so it must not load
;; the package.

;;; Code:

(require 'cl-lib)
(require 'ert)

(defvar derivex-test-patience 120
  "Seconds to wait for a condition.  Only a failing test waits that long.")

(defun derivex-test-wait (predicate describe)
  "Return the first true value of PREDICATE, or fail with that of DESCRIBE."
  (let ((deadline (+ (float-time) derivex-test-patience))
        value)
    (while (not (setq value (save-current-buffer (funcall predicate))))
      (when (> (float-time) deadline)
        (ert-fail (funcall describe)))
      (accept-process-output nil 0.02))
    value))

(defmacro derivex-test-eventually (form)
  "Wait until FORM is true, and return its value."
  `(derivex-test-wait (lambda () ,form) (lambda () (list 'never ',form))))

(defmacro derivex-test-becomes (form expected)
  "Wait until the value of FORM is equal to EXPECTED."
  `(derivex-test-wait (lambda () (equal ,form ,expected))
                      (lambda () (list ',form :is ,form :expected ,expected))))

(defun derivex-test-overlaid (face)
  "Return the texts under overlays with FACE, in order."
  (mapcar (lambda (overlay)
            (buffer-substring-no-properties (overlay-start overlay) (overlay-end overlay)))
          (sort (cl-remove-if-not (lambda (overlay) (eq (overlay-get overlay 'face) face))
                                  (overlays-in (point-min) (point-max)))
                (lambda (one other) (< (overlay-start one) (overlay-start other))))))

(provide 'derivex-test-wait)
;;; derivex-test-wait.el ends here
