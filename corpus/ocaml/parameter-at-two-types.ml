(* ill-typed *)
let pair id = (id 1, id true)
