(* syntax-error *)
let c = '\300'
