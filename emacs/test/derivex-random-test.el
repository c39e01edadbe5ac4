;;; derivex-random-test.el --- Random keys, with Emacs as the oracle  -*- lexical-binding: t; -*-

;;; Commentary:

;; DERIVEX_SEED and DERIVEX_ROUNDS choose other and more sequences.

;;; Code:

(require 'derivex-test-oracle)

(defun derivex-test-pick (&rest choices)
  "Return one of CHOICES."
  (seq-random-elt choices))

(defun derivex-test-some (most function)
  "Call FUNCTION up to MOST times, and join the resulting lists."
  (cl-loop repeat (random (1+ most)) append (funcall function)))

(defun derivex-test-random-text ()
  "Return a few short lines in which a few short words recur, with point."
  (let* ((text (cl-loop repeat (+ 6 (random 20))
                        concat (derivex-test-pick "a" "b" "ab" "aa" "Ab" "AB" "ba" "é" "😀" "12"
                                                  " " " " "  " "\t" "\n" "-" ".")))
         (point (random (1+ (length text)))))
    (concat (substring text 0 point) "‸" (substring text point))))

(defun derivex-test-random-setup ()
  "Return a form to hide text, narrow or set an option, or nil."
  (derivex-test-pick
   nil nil nil nil '(put-text-property 3 6 'invisible t) '(setq-local case-fold-search nil)
   '(setq-local isearch-wrap-pause 'no) '(setq-local isearch-repeat-on-direction-change t)
   '(let ((fold (make-overlay 2 6)))
      (overlay-put fold 'invisible t)
      (overlay-put fold 'isearch-open-invisible #'delete-overlay))
   '(narrow-to-region (line-beginning-position) (line-end-position 2))))

(defun derivex-test-random-word ()
  "Return some text to search for."
  (derivex-test-pick "a" "b" "ab" "A" " " "a b" "aa" "x" "é" "." "1"))

(defun derivex-test-random-regex ()
  "Return a regex of which each prefix means the same to Emacs and to Perl."
  (concat (derivex-test-pick "" "" "" "" "^")
          (cl-loop repeat (1+ (random 3))
                   concat (derivex-test-pick "a" "b" "A" "." "[ab]" "[^a]" "[0-9]" " ")
                   concat (derivex-test-pick "" "" "" "+" "*" "?" "+?"))
          (derivex-test-pick "" "" "" "" "$")))

(defun derivex-test-random-move ()
  "Return a key for going to another match."
  (list (derivex-test-pick ["C-s"] ["C-s"] ["C-s"] ["C-r"] ["C-r"] ["DEL"] ["M-2 C-s"]
                           ["M-s M-<"] ["M-s M->"] ["M-c"])))

(defun derivex-test-random-answers (&rest extra)
  "Return keys for the questions of a replacement, of which some are EXTRA."
  `(,@(derivex-test-some 4 (lambda () (list (apply #'derivex-test-pick "y" "y" "n" "," extra))))
    ,(derivex-test-pick "!" "!" "!" "." "q" ["C-e"])))

(defun derivex-test-random-exit ()
  "Return keys that end a search, and go on from there."
  (derivex-test-pick '(["RET"]) '(["RET"] "X") '(["C-e"] "X") '(["C-b C-d"]) '(["C-g C-g"])
                     '(["C-x C-x"]) `(["M-%"] "z" ["RET"] ,@(derivex-test-random-answers))))

(defun derivex-test-rounds (name hows make-input)
  "Check HOWS on random texts and on the keys of MAKE-INPUT, seeded with NAME."
  (random (concat name (getenv "DERIVEX_SEED")))
  (dotimes (_ (string-to-number (or (getenv "DERIVEX_ROUNDS") "150")))
    (derivex-test-as-built-in hows (derivex-test-random-text) (derivex-test-random-setup)
                              (funcall make-input))))

(defun derivex-test-random-searches (&rest extra)
  "Return keys to search for text a few times, with some of EXTRA."
  (cl-loop repeat (1+ (random 2))
           append `(,(derivex-test-pick ["C-s"] ["C-r"] ["C-SPC C-s"])
                    ,(derivex-test-pick (derivex-test-random-word) (derivex-test-random-word) ["C-s"])
                    ,@(derivex-test-some
                       6 (lambda ()
                           (derivex-test-pick
                            (derivex-test-random-move) (derivex-test-random-move)
                            (list (derivex-test-random-word))
                            (list (apply #'derivex-test-pick ["C-w"] ["C-M-y"] ["C-M-d"] ["M-s SPC"]
                                         ["M-s i"] ["M-e C-e b RET"] ["M-p RET"] extra)))))
                    "a" ,@(derivex-test-random-exit))))

(ert-deftest derivex-random-searches-for-text ()
  (derivex-test-rounds "text" '(commands mode)
                       (lambda ()
                         (derivex-test-random-searches ["M-s w"] ["M-s _"] ["M-s '"] ["M-s ."]))))

(ert-deftest derivex-random-searches-by-the-server ()
  (derivex-test-rounds "served" '(served) #'derivex-test-random-searches))

(ert-deftest derivex-random-searches-for-regexes ()
  ;; DEL may empty the regex, and RET would then open a prompt that outlasts the keys.
  (let ((search-nonincremental-instead nil))
    (derivex-test-rounds "regex" '(commands mode)
                         (lambda ()
                           `(,(derivex-test-pick ["C-M-s"] ["C-M-r"] ["C-s M-r"])
                             ,(derivex-test-random-regex)
                             ,@(derivex-test-some 6 #'derivex-test-random-move)
                             ,@(derivex-test-pick '(["RET"] "X") '(["C-e"]) '(["RET C-M-s C-s RET"])))))))

(ert-deftest derivex-random-replacements-of-text ()
  (derivex-test-rounds
   "replace" '(commands served)
   (lambda ()
     `(,(derivex-test-pick ["M-%"] ["M-%"] ["M-- M-%"] ["C-SPC M-> M-%"] ["C-x SPC C-n C-e M-%"])
       ,(derivex-test-random-word) ["RET"]
       ,(derivex-test-pick "" "z" "ab" "zz Top" "\\1$0\\n") ["RET"]
       ,@(derivex-test-random-answers "^" "u" "U" ["e w RET"])
       ,@(derivex-test-pick nil `(["M-< M-% RET"] ,@(derivex-test-random-answers)))))))

(ert-deftest derivex-random-replacements-of-regexes ()
  (derivex-test-rounds
   "replace regex" '(commands)
   (lambda ()
     `(,(derivex-test-pick ["C-M-%"] ["C-M-%"] ["C-SPC M-> C-M-%"]) ,(derivex-test-random-regex) ["RET"]
       ,(derivex-test-pick "" "z" "ab" "<\\&>" "\\#" "\\,(length \\&)\\\\" "x\\&") ["RET"]
       ,@(derivex-test-random-answers)))))

(provide 'derivex-random-test)
;;; derivex-random-test.el ends here
