% The concrete syntax of UCSB's CS162, printed so that the course's own parser reads it.

:- extension("simplescala").
:- comment("//").
:- comment("/*", "*/").
:- quotes("\"'").
:- reserved(['STUCK', 'ILLTYPED']).

:- token(variable, lower,
         [x, y, z, n, a, b, k, acc, item, p, q, s, t, m, v, w, left, right, key, f, n2, '_t', rest, it]).
:- token(function_name, lower, [f, g, go, step, pick, wrap]).
:- token(type_name, upper, ['Tree', 'Box', 'Shape', 'Chain']).
:- token(constructor_name, upper, ['Leaf', 'Node', 'Some', 'Box', 'Mk', 'Left', 'Right', 'Link', 'End']).
:- token(type_variable, upper, ['A', 'B', 'C']).
:- token(integer, integer(-2147483647, 2147483647), [1, 0, 2, 3, 7, 10, 42, 100, -1, -3, 2147483647, -2147483647]).
:- token(number, integer, [0]).
:- token(index, integer(1, 2147483647), [1, 2, 3, 4]).
:- token(text, string, ["a", "", "b", "foo", "hello world", "0"]).

:- start(program, type).
:- values(value).
:- brackets(exp, "(", ")").
:- brackets(type, "(", ")").

% Nothing ends a val or a def, so an expression that starts with a minus or a plain parenthesis would continue it.
:- guard(exp, ["-", brackets], E, block([val(r, E)], var(r))).

% The course's parser needs more parentheses than its grammar does. It can take an operator for part of a call, access
% or match on its right, and it stumbles on a named call or a block that ._n follows. A product or a quotient also
% upsets how it reads the lambda, else, call or access around it.
:- item(operand(E), indent([line, bracketed(exp(E), [binop/3, call/2, named_call/3, access/2, match/2])])).
:- item(ending(E), hang(padded(exp(E), [*, /]))).
:- item(receiver(E), padded(bracketed(exp(E), [named_call/3, block/2, match/2]), [*, /])).

syntax(program, program(TDefs, [], E), [list(tdef, TDefs, [after("\n")]), exp(E)]).
syntax(program, program(TDefs, Defs, E),
       [list(tdef, TDefs, [after("\n")]), list(def, Defs, [min(1), after("\n")]), guarded(exp(E))]).

syntax(tdef, tdef(Name, As, Cs),
       ["algebraic ", type_name(Name), "[", list(type_variable, As, [between(", ")]), "] =",
        indent([line, list(constructor, Cs, [min(1), between([line, "| "])])])]).
syntax(constructor, constructor(C, T), [constructor_name(C), "(", type(T), ")"]).
syntax(def, def(F, As, X, Param, Result, E),
       ["def ", function_name(F), "[", list(type_variable, As, [between(", ")]), "](", variable(X), ": ", type(Param),
        "): ", type(Result), " =", hang(exp(E))]).

syntax(type, arrow(A, B), [type(A), " => ", type(B)], [right(1)]).
syntax(type, product(Ts), ["(", list(type, Ts, [min(2), between(", ")]), ")"]).
syntax(type, user(Name, Ts), [type_name(Name), "[", list(type, Ts, [between(", ")]), "]"]).
syntax(type, tvar(A), [type_variable(A)]).
syntax(type, int, ["Int"]).
syntax(type, string, ["String"]).
syntax(type, boolean, ["Boolean"]).
syntax(type, unit, ["Unit"]).

syntax(exp, fun(X, T, E), ["(", variable(X), ": ", type(T), ") =>", ending(E)], [right(1)]).
syntax(exp, if(E1, E2, E3),
       [group(["if (", indent([break, exp(E1)]), break, ")"]), hang(exp(E2)), line, "else", ending(E3)], [right(1)]).
syntax(exp, binop(A, '||', B), [exp(A), " ||", operand(B)], [left(2)]).
syntax(exp, binop(A, '&&', B), [exp(A), " &&", operand(B)], [left(3)]).
syntax(exp, binop(A, <, B), [exp(A), " <", operand(B)], [left(4)]).
syntax(exp, binop(A, <=, B), [exp(A), " <=", operand(B)], [left(4)]).
syntax(exp, binop(A, +, B), [exp(A), " +", operand(B)], [left(5)]).
syntax(exp, binop(A, -, B), [exp(A), " -", operand(B)], [left(5)]).
syntax(exp, binop(A, *, B), [exp(A), " *", operand(B)], [left(6)]).
syntax(exp, binop(A, /, B), [exp(A), " /", operand(B)], [left(6)]).
syntax(exp, access(E, N), [receiver(E), "._", index(N)], [left(7)]).
syntax(exp, call(F, E), [receiver(F), group(["(", indent([break, padded(exp(E), [*, /])]), break, ")"])], [left(7)]).
syntax(exp, match(E, Cases),
       [exp(E), " match {", indent([list(case, Cases, [min(1), before("\n")])]), "\n}"], [left(7)]).
syntax(exp, block(Vals, E),
       ["{", indent([list(val, Vals, [min(1), before("\n")]), "\n", guarded(exp(E))]), "\n}"]).
syntax(exp, named_call(F, Ts, E),
       [function_name(F), "[", list(type, Ts, [between(", ")]), "](", indent([break, exp(E)]), break, ")"]).
syntax(exp, construct(C, Ts, E),
       [constructor_name(C), "[", list(type, Ts, [between(", ")]), "](", indent([break, exp(E)]), break, ")"]).
syntax(exp, tuple(Es), ["(", indent([break, list(exp, Es, [min(2), between([",", line])])]), break, ")"]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, bool(true), ["true"]).
syntax(exp, bool(false), ["false"]).
syntax(exp, string(S), [text(S)]).
syntax(exp, unit, ["unit"]).
syntax(exp, var(X), [variable(X)]).

syntax(val, val(X, E), ["val ", variable(X), " =", hang(exp(E))]).
syntax(case, case(C, X, E), ["case ", constructor_name(C), "(", variable(X), ") =>", hang(exp(E))]).
syntax(case, tuple_case(Xs, E),
       ["case (", list(variable, Xs, [min(2), between(", ")]), ") =>", hang(exp(E))]).

% A function has no printed form.
syntax(value, int(N), [number(N)]).
syntax(value, string(S), [text(S)]).
syntax(value, bool(true), ["true"]).
syntax(value, bool(false), ["false"]).
syntax(value, unit, ["unit"]).
syntax(value, tuple(Vs), ["(", list(value, Vs, [min(2), between(", ")]), ")"]).
syntax(value, constructed(C, V), [constructor_name(C), "(", value(V), ")"]).

:- test_file(ill_typed, [program, "\n;;;\nILLTYPED\n"]).
:- test_file(value, [program, "\n;;;\n", value, "\n;;;\n", type, "\n"]).
:- test_file(error, [program, "\n;;;\nSTUCK\n;;;\n", type, "\n"]).

malformed(program(TDefs, _, _), "two types have the same name") :-
    findall(Name, member(tdef(Name, _, _), TDefs), Names),
    repeats(Names).
malformed(program(TDefs, _, _), "two constructors have the same name") :-
    findall(C, (member(tdef(_, _, Cs), TDefs), member(constructor(C, _), Cs)), Names),
    repeats(Names).
malformed(program(_, Defs, _), "two defs have the same name") :-
    findall(F, member(def(F, _, _, _, _, _), Defs), Names),
    repeats(Names).
malformed(program(TDefs, Defs, _), "a type parameter is repeated") :-
    (   member(tdef(_, As, _), TDefs)
    ;   member(def(_, As, _, _, _, _), Defs)
    ),
    repeats(As).

repeats(Names) :-
    sort(Names, Different),
    \+ same_length(Names, Different).
