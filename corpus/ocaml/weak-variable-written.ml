(* syntax-error *)
let x : '_a list = []
