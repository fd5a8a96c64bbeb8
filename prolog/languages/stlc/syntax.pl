% S-expressions, as Redex reads them.

:- extension("stlc").
:- s_expressions.
:- any_brackets("()").
:- comment(";").

:- token(variable, lower, [x, y, z, f, g, h, u, v, w]).
:- token(integer, integer, [1, 0, 2, 7, -1, 42]).

:- start(exp, type).
:- values(exp).

syntax(exp, lambda(X, T, E), ["(λ (", variable(X), " ", type(T), ")", indent([line, exp(E)]), ")"]).
syntax(exp, apply(F, E), ["(", exp(F), indent([line, exp(E)]), ")"]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, constant(nil, []), ["nil"]).
syntax(exp, constant(cons, []), ["cons"]).
syntax(exp, constant(hd, []), ["hd"]).
syntax(exp, constant(tl, []), ["tl"]).
syntax(exp, constant(+, []), ["+"]).
syntax(exp, var(X), [variable(X)]).

syntax(type, int, ["int"]).
syntax(type, list(int), ["(list int)"]).
syntax(type, arrow(A, B), ["(", type(A), " → ", type(B), ")"]).
