(* ill-typed *)
type point = { x : float; mutable y : float }
let move p = p.y <- 1.; p.x <- 1.
