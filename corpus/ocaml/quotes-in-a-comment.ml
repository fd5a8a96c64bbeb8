(* well-typed: string *)
(* '"' and "*)" and (* don't *) *)
let s = "\\\\300\255"
