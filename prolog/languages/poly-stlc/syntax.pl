% A constant with no type is inherited as syntax, and is ill-typed.

syntax(exp, constant(nil, [A]), ["[nil @ ", type(A), "]"]).
syntax(exp, constant(cons, [A]), ["[cons @ ", type(A), "]"]).
syntax(exp, constant(hd, [A]), ["[hd @ ", type(A), "]"]).
syntax(exp, constant(tl, [A]), ["[tl @ ", type(A), "]"]).
syntax(exp, constant(map, [A, B]), ["[[map @ ", type(A), "] @ ", type(B), "]"]).

:- remove(syntax(type, list(int))).
syntax(type, list(A), ["(list ", type(A), ")"]).
