(* syntax-error *)
type 'a _ = A
