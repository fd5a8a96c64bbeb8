:- extension("cl").
:- comment("--").
:- nested_comment("(*", "*)").
:- escapes.

% SELF_TYPE is a name like any other, so that declaring it is an error of typing.
:- soft_keywords.
:- any_case([case, class, else, esac, fi, if, in, inherits, isvoid, let, loop, new, not, of, pool, then, while,
             after_first(true), after_first(false)]).

:- token(variable, lower, [x, y, z, a, b, n]).
:- token(method, lower, [f, g, h, m]).
:- token(class_name, upper, ['A', 'B', 'C', 'D', 'E']).
:- token(integer, integer(0, 2147483647), [1, 0, 2, 3, 5, 7, 10, 42, 100]).
:- token(text, string, ["a", "", "cool", "to be\n"]).

:- start(program, type).
:- brackets(exp, "(", ")").

:- item(body(Features), [" {", indent(list(feature, Features, [before("\n"), after(";")])), "\n}"]).
:- item(typed(X, T), [variable(X), " : ", type(T)]).
:- item(message(M, Arguments), [method(M), "(", list(exp, Arguments, [between(", ")]), ")"]).

syntax(program, classes(Classes), [list(class, Classes, [min(1), after(";\n")])]).
syntax(class, class(C, none, Features), ["class ", class_name(C), body(Features)]).
syntax(class, class(C, inherits(D), Features), ["class ", class_name(C), " inherits ", class_name(D), body(Features)]).
syntax(feature, attribute(X, T, none), [typed(X, T)]).
syntax(feature, attribute(X, T, initial(E)), [typed(X, T), " <-", hang(exp(E))]).
syntax(feature, method(M, Formals, T, Body),
       [method(M), "(", list(formal, Formals, [between(", ")]), ") : ", type(T), " {", indent([line, exp(Body)]), line, "}"]).
syntax(formal, formal(X, T), [typed(X, T)]).
syntax(local, local(X, T, none), [typed(X, T)]).
syntax(local, local(X, T, initial(E)), [typed(X, T), " <-", hang(exp(E))]).
syntax(branch, branch(X, T, E), [typed(X, T), " =>", hang(exp(E))]).

syntax(type, self_type, ["SELF_TYPE"]).
syntax(type, class(C), [class_name(C)]).

syntax(exp, let(Locals, Body), ["let ", list(local, Locals, [min(1), between(", ")]), " in", hang(exp(Body))]).
syntax(exp, assign(X, E), [variable(X), " <- ", exp(E)], [right(1)]).
syntax(exp, not(E), ["not ", exp(E)], [right(2)]).
syntax(exp, binary(A, <, B), [exp(A), " < ", exp(B)], [none(3)]).
syntax(exp, binary(A, <=, B), [exp(A), " <= ", exp(B)], [none(3)]).
syntax(exp, binary(A, =, B), [exp(A), " = ", exp(B)], [none(3)]).
syntax(exp, binary(A, +, B), [exp(A), " + ", exp(B)], [left(4)]).
syntax(exp, binary(A, -, B), [exp(A), " - ", exp(B)], [left(4)]).
syntax(exp, binary(A, *, B), [exp(A), " * ", exp(B)], [left(5)]).
syntax(exp, binary(A, /, B), [exp(A), " / ", exp(B)], [left(5)]).
syntax(exp, isvoid(E), ["isvoid ", exp(E)], [right(6)]).
syntax(exp, negate(E), ["~", exp(E)], [right(7)]).
syntax(exp, dispatch(E, M, Arguments), [bracketed(exp(E), [new/1]), ".", message(M, Arguments)], [left(8)]).
syntax(exp, static_dispatch(E, T, M, Arguments),
       [bracketed(exp(E), [new/1]), "@", type(T), ".", message(M, Arguments)], [left(8)]).
syntax(exp, self_dispatch(M, Arguments), [message(M, Arguments)]).
syntax(exp, if(Condition, Then, Else),
       ["if ", exp(Condition), " then", indent([line, exp(Then)]), line, "else", indent([line, exp(Else)]), line, "fi"]).
syntax(exp, while(Condition, Body), ["while ", exp(Condition), " loop", indent([line, exp(Body)]), line, "pool"]).
syntax(exp, block(Es), ["{", indent(list(exp, Es, [min(1), before("\n"), after(";")])), "\n}"]).
syntax(exp, case(Subject, Branches),
       ["case ", exp(Subject), " of", indent(list(branch, Branches, [min(1), before("\n"), after(";")])), "\nesac"]).
syntax(exp, new(T), ["new ", type(T)]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, string(S), [text(S)]).
syntax(exp, bool(true), ["true"]).
syntax(exp, bool(false), ["false"]).
syntax(exp, var(X), [variable(X)]).
