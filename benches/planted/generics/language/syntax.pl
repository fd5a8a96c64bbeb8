:- extension("gen").
:- comment("//").

:- token(variable, lower, [x, y, z, u, v, w]).
:- token(function, lower, [f, g, h, k]).
:- token(label, lower, [a, b, c, d]).
:- token(tyvar, upper, ['A', 'B', 'C', 'D']).
:- token(natural, integer(0, 2147483647), [1, 0, 2, 42]).

:- start(program, type).
:- brackets(exp, "(", ")").
:- brackets(type, "(", ")").

syntax(program, program(Defs, Main), [list(def, Defs, [after(";\n")]), exp(Main)]).
syntax(def, def(F, Bounds, Params, R, E),
       ["def ", function(F), "[", list(bound, Bounds, [between(", ")]), "](", list(param, Params, [between(", ")]),
        "): ", type(R), " =", hang(exp(E))]).
syntax(bound, A-T, [tyvar(A), " <: ", type(T)]).
syntax(param, X-T, [variable(X), ": ", type(T)]).

syntax(type, arrow(S, T), [type(S), " -> ", type(T)], [right(1)]).
syntax(type, top, ["Top"]).
syntax(type, int, ["Int"]).
syntax(type, nat, ["Nat"]).
syntax(type, bool, ["Bool"]).
syntax(type, list(T), ["List[", type(T), "]"]).
syntax(type, ref(T), ["Ref[", type(T), "]"]).
syntax(type, record(Fields), ["{", list(field_type, Fields, [between(", ")]), "}"]).
syntax(type, tvar(A), [tyvar(A)]).
syntax(field_type, L-T, [label(L), ": ", type(T)]).

syntax(exp, fun(X, T, E), ["fun (", variable(X), ": ", type(T), ") =>", hang(exp(E))], [right(1)]).
syntax(exp, let(X, T, A, B), ["let ", variable(X), ": ", type(T), " = ", exp(A), " in", line, exp(B)], [right(1)]).
syntax(exp, if(C, A, B), ["if ", exp(C), " then ", exp(A), line, "else ", exp(B)], [right(1)]).
syntax(exp, assign(A, B), [exp(A), " := ", exp(B)], [right(1)]).
syntax(exp, less(A, B), [exp(A), " < ", exp(B)], [none(2)]).
syntax(exp, plus(A, B), [exp(A), " + ", exp(B)], [left(3)]).
syntax(exp, minus(A, B), [exp(A), " - ", exp(B)], [left(3)]).
syntax(exp, deref(E), ["!", exp(E)], [right(4)]).
syntax(exp, apply(A, B), [exp(A), "(", exp(B), ")"], [left(5)]).
syntax(exp, select(E, L), [exp(E), ".", label(L)], [left(5)]).
syntax(exp, call(F, Ts, Es),
       [function(F), "[", list(type, Ts, [between(", ")]), "](", list(exp, Es, [between(", ")]), ")"]).
syntax(exp, as(E, T), ["(", exp(E), " as ", type(T), ")"]).
syntax(exp, record(Fields), ["{", list(field, Fields, [between(", ")]), "}"]).
syntax(exp, nil(T), ["nil[", type(T), "]"]).
syntax(exp, cons(A, B), ["cons(", exp(A), ", ", exp(B), ")"]).
syntax(exp, head(E), ["head(", exp(E), ")"]).
syntax(exp, tail(E), ["tail(", exp(E), ")"]).
syntax(exp, empty(E), ["empty(", exp(E), ")"]).
syntax(exp, new(T, E), ["ref[", type(T), "](", exp(E), ")"]).
syntax(exp, nat(N), [natural(N)]).
syntax(exp, true, ["true"]).
syntax(exp, false, ["false"]).
syntax(exp, var(X), [variable(X)]).
syntax(field, L-E, [label(L), " = ", exp(E)]).
