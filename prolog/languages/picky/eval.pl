% Evaluation is strict and goes from left to right. Env maps names to values.

evaluate(E, V) :-
    eval([], E, V).

eval(_, num(N), num(N)).
eval(Env, id(X), V) :-
    rule(id),
    lookup(X, Env, V).
eval(Env, binary(Op, Left, Right), V) :-
    eval(Env, Left, num(A)),
    eval(Env, Right, num(B)),
    operation(Op, A, B, V).
eval(Env, fun(X, _, Body), closure(X, Body, Env)) :-
    rule(fun).
eval(Env, call(Function, Argument), V) :-
    eval(Env, Function, closure(X, Body, Captured)),
    eval(Env, Argument, A),
    eval([X-A|Captured], Body, V).
eval(Env, with(X, Value, Body), V) :-
    rule(with),
    eval(Env, Value, Bound),
    eval([X-Bound|Env], Body, V).
eval(Env, if(Condition, Then, Else), V) :-
    eval(Env, Condition, bool(B)),
    ( B = true -> eval(Env, Then, V) ; eval(Env, Else, V) ).

operation(+, A, B, num(N)) :-
    N is A + B.
operation(-, A, B, num(N)) :-
    N is A - B.
operation(<, A, B, bool(Holds)) :-
    ( A < B -> Holds = true ; Holds = false ).
operation(=, A, B, bool(Holds)) :-
    ( A =:= B -> Holds = true ; Holds = false ).

value_type(num(_), num).
