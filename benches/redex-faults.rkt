#lang racket/base
;; Prints the CPU seconds that Redex's derivation generator takes to find one fault of its benchmark, or "none".
;; The arguments are the model, as in stlc+lists/stlc-1, and the most seconds.

(require racket/match)

(match-define (vector model limit) (current-command-line-arguments))
(define (from submodule name)
  (dynamic-require `(submod ,(string->symbol (string-append "redex/benchmark/models/" model)) generators ,submodule) name))
(define generate (from 'typed-mod 'generate))
(define check (from 'check-mod 'check))

(define start (current-process-milliseconds))
(define (seconds) (/ (- (current-process-milliseconds) start) 1000.0))
(displayln
 (let search ()
   (cond [(> (seconds) (string->number limit)) "none"]
         [(check (generate)) (search)]
         [else (seconds)])))
