% Env maps each name to a function or to a place in the store. Arrays are values, and are copied when they are passed.
%
% The store is a list of Place-Value with the newest place first. Each predicate takes the store before and after it.

evaluate(Body, V) :-
    run_body([], Body, V, [], _).

run_body(Env, body(Statements, Result), V, S0, S) :-
    run_all(Statements, Env, Inner, S0, S1),
    eval(Inner, Result, V, S1, S).

run_all([], Env, Env, S, S).
run_all([Statement|Statements], Env, Last, S0, S) :-
    run(Statement, Env, Next, S0, S1),
    run_all(Statements, Next, Last, S1, S).

run(declare(X, _, E), Env, Next, S0, S) :-
    eval(Env, E, V, S0, S1),
    allocate(X, V, Env-S1, Next-S).
run(assign(X, E), Env, Env, S0, S) :-
    eval(Env, E, V, S0, S1),
    lookup(X, Env, place(Place)),
    update(S1, Place, _, V, S).
run(store(X, Index, E), Env, Env, S0, S) :-
    eval(Env, Index, int(I), S0, S1),
    eval(Env, E, V, S1, S2),
    lookup(X, Env, place(Place)),
    update(S2, Place, array(Old), array(New), S),
    element(Old, I, _, V, New).
run(if(Condition, Then, Else), Env, Env, S0, S) :-
    eval(Env, Condition, bool(B), S0, S1),
    ( B = true -> run_all(Then, Env, _, S1, S) ; run_all(Else, Env, _, S1, S) ).
run(while(Condition, Statements), Env, Env, S0, S) :-
    run(if(Condition, [if(bool(true), Statements, []), while(Condition, Statements)], []), Env, _, S0, S).
run(function(F, Parameters, _, Body), Env, [F-closure(Parameters, Body, Env)|Env], S, S).

eval(_, int(N), int(N), S, S).
eval(_, bool(B), bool(B), S, S).
eval(Env, var(X), V, S, S) :-
    lookup(X, Env, place(Place)),
    memberchk(Place-Stored, S),
    V = Stored.
eval(Env, binary(Left, Op, Right), V, S0, S) :-
    eval(Env, Left, A, S0, S1),
    eval(Env, Right, B, S1, S),
    operation(Op, A, B, V).
eval(Env, call(F, Arguments), V, S0, S) :-
    lookup(F, Env, closure(Parameters, Body, Captured)),
    foldl(eval(Env), Arguments, Vs, S0, S1),
    foldl(pass, Parameters, Vs, [F-closure(Parameters, Body, Captured)|Captured]-S1, Inner-S2),
    run_body(Inner, Body, V, S2, S).
eval(Env, array(Es), array(Vs), S0, S) :-
    foldl(eval(Env), Es, Vs, S0, S).
eval(Env, index(Array, Index), V, S0, S) :-
    eval(Env, Array, array(Vs), S0, S1),
    eval(Env, Index, int(I), S1, S),
    element(Vs, I, V, _, _).

operation(+, int(A), int(B), int(N)) :-
    N is A + B.
operation(-, int(A), int(B), int(N)) :-
    N is A - B.
operation(<, int(A), int(B), bool(Holds)) :-
    ( A < B -> Holds = true ; Holds = false ).
operation('&&', bool(A), bool(B), bool(Both)) :-
    ( A = true -> Both = B ; Both = false ).

pass(parameter(X, _), V, Before, After) :-
    allocate(X, V, Before, After).

allocate(X, V, Env-S, [X-place(Place)|Env]-[Place-V|S]) :-
    ( S = [Newest-_|_] -> Place is Newest + 1 ; Place = 0 ).

update([Place-Old|S], Place, Old, New, [Place-New|S]).
update([Other-V|S0], Place, Old, New, [Other-V|S]) :-
    Other > Place,
    update(S0, Place, Old, New, S).

%% element(+Items, +Index, -Old, ?New, -Updated)
element([], _, _, _, _) :-
    run_time_error(index_out_of_range).
element([Item|Items], I, Old, New, Updated) :-
    (   I =:= 0
    ->  Old-Updated = Item-[New|Items]
    ;   Later is I - 1,
        Updated = [Item|Rest],
        element(Items, Later, Old, New, Rest)
    ).

value_type(int(_), int).
value_type(bool(_), bool).
value_type(array(Vs), array(T)) :-
    forall(member(V, Vs), value_type(V, T)).

:- values(exp).
