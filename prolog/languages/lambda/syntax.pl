:- extension("lam").
:- comment("--").

:- token(variable, lower, [x, y, z, f, g, h, u, v, w]).
:- token(type_variable, lower, [a, b, c, d, e]).

:- start(exp, type).
:- brackets(exp, "(", ")").
:- brackets(type, "(", ")").
:- unknowns(type, type_variable).

syntax(exp, lam(X, E), ["\\", variable(X), ".", indent([line, exp(E)])], [right(1)]).
syntax(exp, app(F, E), [exp(F), indent([line, exp(E)])], [left(2)]).
syntax(exp, var(X), [variable(X)]).

syntax(type, arrow(A, B), [type(A), " -> ", type(B)], [right(1)]).
