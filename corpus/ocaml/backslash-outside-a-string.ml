(* syntax-error *)
let f \x = 1
