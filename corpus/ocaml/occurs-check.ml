(* ill-typed *)
let rec flatten l = match l with [] -> [] | h :: t -> flatten h
