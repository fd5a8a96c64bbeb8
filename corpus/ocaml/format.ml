(* well-typed: string -> string *)
let line = Printf.sprintf "%3d: %s\n" 1
