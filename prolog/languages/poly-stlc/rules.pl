% stlc with lists of any type, as in the poly-stlc model of the Redex benchmark. Constants are instantiated explicitly.

:- extends(stlc).
:- remove(constant_type/3).
:- remove(type_ok/1).

typeof(_, constant(C, Ts), T) :-
    rule(constant),
    constant_type(C, Ts, T),
    maplist(type_ok, Ts).

constant_type(nil, [A], list(A)).
constant_type(cons, [A], arrow(A, arrow(list(A), list(A)))) :-
    rule(cons).
constant_type(hd, [A], arrow(list(A), A)).
constant_type(tl, [A], arrow(list(A), list(A))).
constant_type(map, [A, B], arrow(arrow(A, B), arrow(list(A), list(B)))).
constant_type(+, [], arrow(int, arrow(int, int))).

type_ok(int).
type_ok(list(A)) :-
    type_ok(A).
type_ok(arrow(A, B)) :-
    type_ok(A),
    type_ok(B).
