(* syntax-error *)
let x = 1
(* 5" nail *)
let y = 1 + "a"
