(* ill-typed *)
type int = int list
