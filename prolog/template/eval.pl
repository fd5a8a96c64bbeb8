% How programs run. This file serves to test interpreters and soundness, and can be deleted if you test neither.
%
% eval(Env, E, V) says that E has the value V, where Env is a list of Name-Value. A program with no value is stuck.

evaluate(E, V) :-
    eval([], E, V).

eval(_, int(N), int(N)).
eval(_, bool(B), bool(B)).
eval(Env, var(X), V) :-
    lookup(X, Env, V).
eval(Env, plus(Left, Right), int(N)) :-
    eval(Env, Left, int(A)),
    eval(Env, Right, int(B)),
    N is A + B.
eval(Env, less(Left, Right), bool(Holds)) :-
    eval(Env, Left, int(A)),
    eval(Env, Right, int(B)),
    ( A < B -> Holds = true ; Holds = false ).
eval(Env, if(Condition, Then, Else), V) :-
    eval(Env, Condition, bool(B)),
    ( B = true -> eval(Env, Then, V) ; eval(Env, Else, V) ).
eval(Env, let(X, Value, Body), V) :-
    eval(Env, Value, Bound),
    eval([X-Bound|Env], Body, V).
eval(Env, fun(X, _, Body), closure(X, Body, Env)).
eval(Env, call(Function, Argument), V) :-
    eval(Env, Function, closure(X, Body, Captured)),
    eval(Env, Argument, A),
    eval([X-A|Captured], Body, V).

% `inhabit soundness` checks that a program's value fits its type.
value_type(int(_), int).
value_type(bool(_), bool).
value_type(closure(_, _, _), arrow(_, _)).
