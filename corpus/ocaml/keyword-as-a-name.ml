(* syntax-error *)
let nonrec = 1
