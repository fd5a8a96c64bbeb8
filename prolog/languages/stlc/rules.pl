% The simply typed lambda calculus with integers and lists of them, as in the stlc model of the Redex benchmark.

:- judgement(typeof/3, 2).
:- delay(type_ok/1).

program(E, T) :-
    typeof([], E, T).

typeof(_, int(_), int) :-
    rule(int).
typeof(_, constant(C, Ts), T) :-
    rule(constant),
    constant_type(C, Ts, T).
typeof(G, var(X), T) :-
    rule(var),
    lookup(X, G, T).
typeof(G, lambda(X, Param, Body), arrow(Param, Result)) :-
    rule(lambda),
    type_ok(Param),
    binder(X),
    typeof([X-Param|G], Body, Result).
typeof(G, apply(Function, Argument), Result) :-
    rule(apply),
    typeof(G, Function, arrow(Param, Result)),
    typeof(G, Argument, Param).

% No constant takes types here, as some do in poly-stlc.
constant_type(nil, [], list(int)).
constant_type(cons, [], arrow(int, arrow(list(int), list(int)))) :-
    rule(cons).
constant_type(hd, [], arrow(list(int), int)).
constant_type(tl, [], arrow(list(int), list(int))).
constant_type(+, [], arrow(int, arrow(int, int))).

type_ok(int).
type_ok(list(int)).
type_ok(arrow(A, B)) :-
    type_ok(A),
    type_ok(B).

:- says(type_ok(T), "{T} is a type").
:- says(constant_type(C, Ts, T), "the constant {C}, given the types {Ts}, has type {T}").
