% Call by value, in small steps by substitution. Each clause has a name, so that a variant can replace it.

evaluate(E, V) :-
    (   value(E)
    ->  V = E
    ;   once(step(E, Next)),
        evaluate(Next, V)
    ).

value_type(V, T) :-
    typeof([], V, T).

value(int(_)).
value(constant(_, _)).
value(lambda(_, _, _)).
value(apply(constant(C, _), V)) :-
    rule(partial_value),
    takes_two(C),
    value(V).
value(apply(apply(constant(cons, _), Head), Tail)) :-
    rule(cons_value),
    value(Head),
    value(Tail).

takes_two(+).
takes_two(cons).

step(apply(Function, Argument), Next) :-
    rule(reduce),
    value(Function),
    value(Argument),
    applied(Function, Argument, Next).
step(apply(Function, Argument), apply(Next, Argument)) :-
    rule(step_function),
    step(Function, Next).
step(apply(Function, Argument), apply(Function, Next)) :-
    rule(step_argument),
    value(Function),
    step(Argument, Next).

applied(lambda(X, _, Body), V, Next) :-
    rule(beta),
    substituted(X, V, Body, Next).
applied(apply(constant(+, _), int(A)), int(B), int(Sum)) :-
    rule(sum),
    Sum is A + B.
applied(constant(hd, _), apply(apply(constant(cons, _), Head), _), Head) :-
    rule(head).
applied(constant(tl, _), apply(apply(constant(cons, _), _), Tail), Tail) :-
    rule(tail).
applied(constant(C, _), constant(nil, _), _) :-
    rule(empty_list),
    member(C, [hd, tl]),
    run_time_error(empty_list).

% V is closed, so nothing can capture its variables.
substituted(_, _, int(N), int(N)).
substituted(_, _, constant(C, Ts), constant(C, Ts)).
substituted(X, V, var(Y), E) :-
    ( X = Y -> E = V ; E = var(Y) ).
substituted(X, V, lambda(Y, T, Body0), lambda(Y, T, Body)) :-
    ( X = Y -> Body = Body0 ; substituted(X, V, Body0, Body) ).
substituted(X, V, apply(Function0, Argument0), apply(Function, Argument)) :-
    substituted(X, V, Function0, Function),
    substituted(X, V, Argument0, Argument).
