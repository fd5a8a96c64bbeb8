(* syntax-error *)
let f x = in x
