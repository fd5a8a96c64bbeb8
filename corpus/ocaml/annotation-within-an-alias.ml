(* ill-typed *)
let f (([] : int list) as y) = "a" :: y
