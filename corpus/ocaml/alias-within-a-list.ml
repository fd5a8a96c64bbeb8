(* well-typed: 'a array list -> int list *)
let f ([| |] :: ([] as rest)) = 1 :: rest
