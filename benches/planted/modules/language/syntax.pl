:- extension("mod").
:- comment("(*", "*)").

:- token(variable, lower, [x, y, z, f, g, h]).
:- token(typename, lower, [t, u, v, w]).
:- token(module, upper, ['M', 'N', 'P', 'Q']).
:- token(signature, upper, ['S', 'T', 'U', 'V']).
:- token(integer, integer(0, 1000000), [1, 0, 2, 42]).

:- start(program, type).
:- brackets(exp, "(", ")").
:- brackets(type, "(", ")").

syntax(program, program(Ds), [list(definition, Ds, [between("\n")])]).

syntax(definition, signature(S, Sig), ["signature ", signature(S), " = ", sigexp(Sig)]).
syntax(definition, module(M, Str), ["module ", module(M), " = ", strexp(Str)]).
syntax(definition, sealed(M, Sig, Str), ["module ", module(M), " : ", sigexp(Sig), " = ", strexp(Str)]).

syntax(sigexp, named(S), [signature(S)]).
syntax(sigexp, sig(Specs), ["sig", indent([list(specification, Specs, [before("\n")])]), "\nend"]).

syntax(specification, abstract(T), ["type ", typename(T)]).
syntax(specification, manifest(T, A), ["type ", typename(T), " = ", type(A)]).
syntax(specification, value(X, A), ["val ", variable(X), " : ", type(A)]).

syntax(strexp, alias(M), [module(M)]).
syntax(strexp, struct(Decls), ["struct", indent([list(declaration, Decls, [before("\n")])]), "\nend"]).

syntax(declaration, type(T, A), ["type ", typename(T), " = ", type(A)]).
syntax(declaration, val(X, E), ["val ", variable(X), " =", hang(exp(E))]).
syntax(declaration, open(M), ["open ", module(M)]).

syntax(type, arrow(A, B), [type(A), " -> ", type(B)], [right(1)]).
syntax(type, product(A, B), [type(A), " * ", type(B)], [none(2)]).
syntax(type, int, ["int"]).
syntax(type, bool, ["bool"]).
syntax(type, name(T), [typename(T)]).
syntax(type, path(M, T), [module(M), ".", typename(T)]).

syntax(exp, fun(X, A, E), ["fun (", variable(X), " : ", type(A), ") ->", hang(exp(E))], [right(1)]).
syntax(exp, let(X, A, B), ["let ", variable(X), " = ", exp(A), " in", line, exp(B)], [right(1)]).
syntax(exp, if(C, A, B), ["if ", exp(C), line, "then ", exp(A), line, "else ", exp(B)], [right(1)]).
syntax(exp, apply(F, A), [exp(F), " ", exp(A)], [left(2)]).
syntax(exp, fst(E), ["fst ", at_least(3, exp(E))], [left(2)]).
syntax(exp, snd(E), ["snd ", at_least(3, exp(E))], [left(2)]).
syntax(exp, pair(A, B), ["(", exp(A), ", ", exp(B), ")"]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, true, ["true"]).
syntax(exp, false, ["false"]).
syntax(exp, var(X), [variable(X)]).
syntax(exp, dot(M, X), [module(M), ".", variable(X)]).
