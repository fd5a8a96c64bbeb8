% Picky, from Barzilay's lecture notes, with types on parameters only.

:- judgement(typeof/3, 2).
:- delay(type_ok/1).

program(E, num) :-
    typeof([], E, num).

typeof(_, num(_), num) :-
    rule(num).
typeof(G, id(X), T) :-
    rule(id),
    lookup(X, G, T).
typeof(G, binary(Op, Left, Right), num) :-
    rule(arithmetic),
    member(Op, [+, -]),
    typeof(G, Left, num),
    typeof(G, Right, num).
typeof(G, binary(Op, Left, Right), bool) :-
    rule(comparison),
    member(Op, [<, =]),
    typeof(G, Left, num),
    typeof(G, Right, num).
typeof(G, fun(X, Param, Body), arrow(Param, Result)) :-
    rule(fun),
    type_ok(Param),
    binder(X),
    typeof([X-Param|G], Body, Result).
typeof(G, call(Function, Argument), Result) :-
    rule(call),
    typeof(G, Function, arrow(Param, Result)),
    typeof(G, Argument, Param).
typeof(G, with(X, Value, Body), T) :-
    rule(with),
    typeof(G, Value, Bound),
    binder(X),
    typeof([X-Bound|G], Body, T).
typeof(G, if(Condition, Then, Else), T) :-
    rule(if),
    typeof(G, Condition, bool),
    typeof(G, Then, T),
    typeof(G, Else, T).

type_ok(num).
type_ok(bool).
type_ok(arrow(A, B)) :-
    type_ok(A),
    type_ok(B).

:- says(type_ok(T), "{T} is a type").
