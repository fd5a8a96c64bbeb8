(* well-typed: int * bool *)
let pair = let id x = x in (id 1, id true)
