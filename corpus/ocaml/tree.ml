(* well-typed: 'a tree -> int *)
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
exception Too_deep of int
let rec height = function
  | Leaf -> 0
  | Node (left, _, right) when left == right -> raise (Too_deep 1)
  | Node (left, _, right) -> 1 + max (height left) (height right)
