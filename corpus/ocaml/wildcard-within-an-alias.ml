(* well-typed: 'a list -> string list *)
let f (([] : _ list) as y) = "a" :: y
