:- extension("lti").
:- comment("//").
:- token(variable, lower, [x, y, z, f, g]).
:- token(type_variable, lower, [a, b, c]).
:- token(label, lower, [p, q, r]).
:- token(integer, integer(0, 1000000000), [1, 0, 2]).
:- reserved([wild]).
:- start(exp, type).
:- brackets(exp, "(", ")").
:- brackets(type, "(", ")").

:- item(names(Names), list(type_variable, Names, [min(1), between(", ")])).
:- item(parameters(Parameters), list(parameter, Parameters, [between(", ")])).
:- item(arguments(Es), indent([break, list(exp, Es, [between([",", line])])])).
:- item(types(Types), list(type, Types, [between(", ")])).

syntax(exp, var(X), [variable(X)]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, undefined, ["undefined"]).
syntax(exp, fun([], Parameters, E), ["fun(", parameters(Parameters), ")", hang(exp(E))], [right(1)]).
syntax(exp, fun(Names, Parameters, E), ["fun[", names(Names), "](", parameters(Parameters), ")", hang(exp(E))],
       [right(1)]).
syntax(exp, lambda(Xs, E), ["fun(", list(variable, Xs, [min(1), between(", ")]), ")", hang(exp(E))], [right(1)]).
syntax(exp, let(X, Value, E), [group(["let ", variable(X), " =", hang(exp(Value)), " in"]), line, exp(E)], [right(1)]).
syntax(exp, call(F, Es), [exp(F), "(", arguments(Es), ")"], [left(2)]).
syntax(exp, instantiate(F, Ts, Es), [exp(F), "[", list(type, Ts, [min(1), between(", ")]), "](", arguments(Es), ")"],
       [left(2)]).
syntax(exp, select(E, Label), [exp(E), ".", label(Label)], [left(2)]).
syntax(exp, record(Fields), ["{", indent(list(field, Fields, [between([",", line])])), "}"]).

syntax(parameter, parameter(X, T), [variable(X), ": ", type(T)]).
syntax(field, field(Label, E), [label(Label), " =", hang(exp(E))]).

syntax(type, int, ["Int"]).
syntax(type, top, ["Top"]).
syntax(type, bot, ["Bot"]).
syntax(type, tvar(A), [type_variable(A)]).
syntax(type, fn([], [A], R), [type(A), " -> ", type(R)], [right(1)]).
syntax(type, fn([], As, R), ["(", types(As), ") -> ", type(R)], [right(1)]).
syntax(type, fn(Names, [A], R), ["forall ", names(Names), ". ", at_least(2, type(A)), " -> ", type(R)], [right(1)]).
syntax(type, fn(Names, As, R), ["forall ", names(Names), ". (", types(As), ") -> ", type(R)], [right(1)]).
syntax(type, record(Fields), ["{", list(field_type, Fields, [between(", ")]), "}"]).
syntax(type, list(T), ["List[", type(T), "]"]).
syntax(type, ref(T), ["Ref[", type(T), "]"]).
syntax(field_type, Label-T, [label(Label), ": ", type(T)]).

% These are printed in explanations only.
syntax(type, wild, ["?"]).
syntax(type, hole(A), ["?", type_variable(A)]).
syntax(type, fixed(A), ["!", type_variable(A)]).
