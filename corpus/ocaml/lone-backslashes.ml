(* well-typed: string *)
let path = "C:\data\\file.txt \0 \xg \u 50\%" (* \*)
