;;; derivex-benchmark.el --- Time replacing all, beside `query-replace'  -*- lexical-binding: t; -*-

;;; Commentary:

;; The manual has the command that runs `derivex-benchmark'.
;; Each time is the best of three, from the
;; first key to the last.  Ours is timed both for the first search in a buffer,
;; which sends its text to the server, and for a later one.

;;; Code:

(require 'derivex-test-oracle)

(defun derivex-benchmark--time (text keys input &optional sent)
  "Return the least seconds that INPUT takes in TEXT with the global KEYS.
If SENT is not nil, the server has the text beforehand."
  (cl-loop repeat 3
           minimize (derivex-test-with-text text
                      (let ((map (current-global-map)))
                        (use-global-map keys)
                        (when sent (derivex--ask-and-wait nil #'ignore))
                        (garbage-collect)
                        (prog1 (car (benchmark-run (apply #'derivex-test-type input)))
                          (use-global-map map))))))

(defun derivex-benchmark ()
  "Print how long ! takes on a log, with Emacs's commands and with ours."
  (dolist (every '(1 20))
    (let ((text (mapconcat (lambda (line)
                             (format "12:%02d worker-%d %s after %d ms" (% line 60) (% line 7)
                                     (if (zerop (% line every)) "timeout" "done") line))
                           (number-sequence 1 100000) "\n")))
      (pcase-dolist (`(,name ,key ,emacs ,perl ,to)
                     '(("text" "M-%" "timeout" "timeout" "expired")
                       ("regex" "C-M-%" "time[a-z]+" "time[a-z]+" "<\\&>")
                       ("groups" "C-M-%" "\\(time\\)\\(out\\)" "(time)(out)" "\\2\\1")))
        (cl-flet ((input (from) `([,key] ,from ["RET"] ,to ["RET"] "!")))
          (let ((theirs (derivex-benchmark--time text (current-global-map) (input emacs)))
                (first (derivex-benchmark--time text derivex-test-keys (input perl)))
                (later (derivex-benchmark--time text derivex-test-keys (input perl) t)))
            (message "%6d matches, %-6s  Emacs %.3f s  ours %.2f times that, then %.2f"
                     (/ 100000 every) name theirs (/ first theirs) (/ later theirs))))))))

;;; derivex-benchmark.el ends here
