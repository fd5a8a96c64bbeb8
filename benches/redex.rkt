#lang racket/base
;; Prints how many nodes of well-typed stlc terms Redex's derivation generator makes in a second, and their mean size.

(require racket/match
         (submod redex/benchmark/models/stlc+lists/generators typed-mod))

;; A node is one use of a typing rule, as in prolog/languages/stlc.
(define (nodes term)
  (match term
    [`(λ ,_ ,body) (+ 1 (nodes body))]
    [`(,function ,argument) (+ 1 (nodes function) (nodes argument))]
    [_ 1]))

(define milliseconds 10000)
(define start (current-inexact-milliseconds))
(define sizes
  (for*/list ([_ (in-naturals)]
              #:break (> (- (current-inexact-milliseconds) start) milliseconds)
              [term (in-value (generate))]
              #:when term)
    (nodes term)))

(define total (apply + sizes))
(printf "~a ~a\n" (/ total (/ (- (current-inexact-milliseconds) start) 1000)) (/ total (length sizes) 1.0))
