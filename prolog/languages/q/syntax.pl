% How programs are printed. They are read by a parser for all of q, into these same terms.

:- reader(q).
:- extension("q").
:- comment("/").
:- soft_keywords.

:- token(variable, pattern("\\.?[A-Za-z][A-Za-z0-9_.]*"), [a, b, c, f, g, n, s, v]).
:- token(type_variable, upper, ['X', 'Y']).
:- token(text, verbatim("(?s).+"), ['1']).
:- token(operator, verbatim(".+"), [+]).
:- token(iterator, verbatim("['/\\\\]:?"), ['\'']).

:- start(script, type).
:- brackets(exp, "(", ")").
:- brackets(type, "(", ")").

% Numbers and symbols would run together with what follows them.
:- item(callee(E), at_least(2, bracketed(exp(E), [atom/1, vector/1]))).
:- item(steps(Es), list(exp, Es, [between("; ")])).
:- item(more(Es), list(exp, Es, [before("; ")])).
:- item(arguments(Es), list(argument, Es, [min(1), between("; ")])).
:- item(body(Statements), indent(list(inner, Statements, [min(1), between("; ")]))).
:- item(types(Ts), list(type, Ts, [min(1), between(", ")])).

syntax(script, script(Statements), [list(statement, Statements, [between("\n")])]).
syntax(statement, run(E), [exp(E)]).
syntax(statement, declared(D, Statement), ["//$ ", declaration(D), "\n", statement(Statement)]).
syntax(statement, passage(P), [passage(P)]).
syntax(inner, run(E), [exp(E)]).
syntax(inner, declared(D, Statement), [" //$ ", declaration(D), "\n", inner(Statement)]).
syntax(declaration, declaration(X, T), [variable(X), ": ", type(T)]).

syntax(exp, name(X), [variable(X)]).
syntax(exp, atom(C), [constant(C)]).
syntax(exp, vector(C), [constant(C)]).
syntax(exp, null, ["(::)"]).
syntax(exp, verb(F), ["(", operator(F), ")"]).
syntax(exp, derived(F, I), ["(", iterated(F), iterator(I), ")"]).
syntax(exp, unmodelled(P), ["(", passage(P), ")"]).
syntax(exp, list([]), ["()"]).
syntax(exp, list(Es), ["(", list(exp, Es, [min(2), between("; ")]), ")"]).
syntax(exp, lambda(Xs, Body), ["{[", list(variable, Xs, [between("; ")]), "] ", body(Body), "}"]).
syntax(exp, implicit(Body), ["{", body(Body), "}"]).
syntax(exp, section(A, F), ["(", at_least(2, exp(A)), " ", verb(F), ")"]).
syntax(exp, cond(Es), ["$[", list(exp, Es, [min(3), between("; ")]), "]"]).
syntax(exp, if(E, Es), ["if[", exp(E), more(Es), "]"]).
syntax(exp, do(E, Es), ["do[", exp(E), more(Es), "]"]).
syntax(exp, while(E, Es), ["while[", exp(E), more(Es), "]"]).
syntax(exp, block(Es), ["[", steps(Es), "]"]).
syntax(exp, apply(F, Es), [callee(F), "[", arguments(Es), "]"], [left(2)]).
syntax(exp, prefix(F, E), [callee(F), " ", exp(E)], [right(1)]).
syntax(exp, infix(A, F, B), [exp(A), " ", verb(F), " ", exp(B)], [right(1)]).
syntax(exp, cast(C, E), [constant(C), "$", exp(E)], [right(1)]).
syntax(exp, assign(X, E), [variable(X), ": ", exp(E)], [right(1)]).
syntax(exp, global(X, E), [variable(X), ":: ", exp(E)], [right(1)]).
syntax(exp, amend(X, verb(F), E), [variable(X), " ", operator(F), ": ", exp(E)], [right(1)]).
syntax(exp, store(X, Is, verb(:), E), [variable(X), "[", arguments(Is), "]: ", exp(E)], [right(1)]).
syntax(exp, store(X, Is, verb(F), E), [variable(X), "[", arguments(Is), "]", operator(F), ": ", exp(E)], [right(1)]).
syntax(exp, return(E), [": ", exp(E)], [right(0)]).
syntax(exp, signal(E), ["' ", exp(E)], [right(0)]).

syntax(argument, elided, [" "]).
syntax(argument, E, [exp(E)]).
syntax(verb, verb(F), [operator(F)]).
syntax(verb, derived(F, I), [iterated(F), iterator(I)]).
syntax(iterated, F, [callee(F)]).

syntax(passage, query(S), [text(S)]).
syntax(passage, table(S), [text(S)]).
syntax(passage, composition(S), [text(S)]).
syntax(passage, command(S), [text(S)]).
syntax(passage, context(S), [text(S)]).
syntax(passage, foreign(S), [text(S)]).

syntax(constant, long(S), [text(S)]).
syntax(constant, boolean(S), [text(S)]).
syntax(constant, guid(S), [text(S)]).
syntax(constant, byte(S), [text(S)]).
syntax(constant, short(S), [text(S)]).
syntax(constant, int(S), [text(S)]).
syntax(constant, real(S), [text(S)]).
syntax(constant, float(S), [text(S)]).
syntax(constant, char(S), [text(S)]).
syntax(constant, symbol(S), [text(S)]).
syntax(constant, timestamp(S), [text(S)]).
syntax(constant, month(S), [text(S)]).
syntax(constant, date(S), [text(S)]).
syntax(constant, datetime(S), [text(S)]).
syntax(constant, timespan(S), [text(S)]).
syntax(constant, minute(S), [text(S)]).
syntax(constant, second(S), [text(S)]).
syntax(constant, time(S), [text(S)]).

syntax(type, long, ["long"]).
syntax(type, boolean, ["boolean"]).
syntax(type, guid, ["guid"]).
syntax(type, byte, ["byte"]).
syntax(type, short, ["short"]).
syntax(type, int, ["int"]).
syntax(type, real, ["real"]).
syntax(type, float, ["float"]).
syntax(type, char, ["char"]).
syntax(type, symbol, ["symbol"]).
syntax(type, timestamp, ["timestamp"]).
syntax(type, month, ["month"]).
syntax(type, date, ["date"]).
syntax(type, datetime, ["datetime"]).
syntax(type, timespan, ["timespan"]).
syntax(type, minute, ["minute"]).
syntax(type, second, ["second"]).
syntax(type, time, ["time"]).
syntax(type, null, ["null"]).
syntax(type, function, ["function"]).
syntax(type, integral, ["integral"]).
syntax(type, numeric, ["numeric"]).
syntax(type, temporal, ["temporal"]).
syntax(type, atom, ["atom"]).
syntax(type, unknown, ["unknown"]).
syntax(type, top, ["any"]).
syntax(type, bot, ["nothing"]).
syntax(type, tvar(X), [type_variable(X)]).
syntax(type, list(T), ["list(", type(T), ")"]).
syntax(type, deep(T), ["deep(", type(T), ")"]).
syntax(type, dict(K, V), ["dict(", type(K), ", ", type(V), ")"]).
syntax(type, tuple(Ts), ["tuple([", types(Ts), "])"]).
syntax(type, union(Ts), ["union([", types(Ts), "])"]).
syntax(type, fn([A], R), [type(A), " -> ", type(R)], [right(1)]).
syntax(type, fn(As, R), ["(", types(As), ") -> ", type(R)], [right(1)]).
