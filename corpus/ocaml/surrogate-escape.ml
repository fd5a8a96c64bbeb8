(* syntax-error *)
let s = "\u{D800}"
