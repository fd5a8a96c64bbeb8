(* well-typed: int list * bool list *)
let empty = List.rev []
let both = (1 :: empty, true :: empty)
