(* well-typed: string *)
let never : string = assert (false : bool)
