(* well-typed: unit *)
