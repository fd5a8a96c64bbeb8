(* well-typed: int *)
type ('a, 'b) t = 'a
let first (x : _ t) = x
let n = first 1
