(* well-typed: string *)
let line = Printf.sprintf("%d\n") 1
