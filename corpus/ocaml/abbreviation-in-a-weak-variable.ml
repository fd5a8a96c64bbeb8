(* well-typed: int list ref *)
let r = ref []
type t = int
let s = r := [(1 : t)]; r
