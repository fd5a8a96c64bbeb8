:- extension("imp").
:- comment("//").

:- token(variable, lower, [x, y, z, f, g, n, i, sum]).
:- token(integer, integer, [1, 0, 2, 7, -1, 42]).

:- start(body, type).
:- brackets(exp, "(", ")").
:- item(block(Ss), ["{", indent(list(statement, Ss, [before("\n")])), "\n}"]).

syntax(body, body(Ss, E), [list(statement, Ss, [after("\n")]), "return ", exp(E), ";"]).

syntax(statement, declare(X, T, E), ["var ", variable(X), ": ", type(T), " = ", exp(E), ";"]).
syntax(statement, assign(X, E), [variable(X), " = ", exp(E), ";"]).
syntax(statement, if(E, Then, []), ["if (", exp(E), ") ", block(Then)]).
syntax(statement, if(E, Then, Else), ["if (", exp(E), ") ", block(Then), " else ", block(Else)]).
syntax(statement, while(E, Ss), ["while (", exp(E), ") ", block(Ss)]).

syntax(exp, binary(A, '&&', B), [exp(A), " && ", exp(B)], [left(1)]).
syntax(exp, binary(A, <, B), [exp(A), " < ", exp(B)], [none(2)]).
syntax(exp, binary(A, +, B), [exp(A), " + ", exp(B)], [left(3)]).
syntax(exp, binary(A, -, B), [exp(A), " - ", exp(B)], [left(3)]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, bool(true), ["true"]).
syntax(exp, bool(false), ["false"]).
syntax(exp, var(X), [variable(X)]).

syntax(type, int, ["int"]).
syntax(type, bool, ["bool"]).

% Functions and arrays

syntax(statement, function(F, Ps, T, Body),
       ["fun ", variable(F), "(", list(parameter, Ps, [between(", ")]), "): ", type(T), " {",
        indent(["\n", body(Body)]), "\n}"]).
syntax(statement, store(X, I, E), [variable(X), "[", exp(I), "] = ", exp(E), ";"]).

syntax(parameter, parameter(X, T), [variable(X), ": ", type(T)]).

syntax(exp, call(F, Es), [variable(F), "(", list(exp, Es, [between(", ")]), ")"]).
syntax(exp, array(Es), ["[", list(exp, Es, [min(1), between(", ")]), "]"]).
syntax(exp, index(A, I), [exp(A), "[", exp(I), "]"], [left(4)]).

syntax(type, array(T), [type(T), "[]"], [left(1)]).
