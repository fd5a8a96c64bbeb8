% Evaluation is strict and goes from left to right. Env maps variables to values.

evaluate(program(_, Defs, Main), V) :-
    eval(Defs, [], Main, V).

eval(_, Env, var(X), V) :-
    lookup(X, Env, V).
eval(_, _, string(S), string(S)).
eval(_, _, bool(B), bool(B)).
eval(_, _, unit, unit).
eval(_, _, int(N), int(N)).
eval(Defs, Env, binop(Left, Op, Right), V) :-
    eval(Defs, Env, Left, A),
    eval(Defs, Env, Right, B),
    operation(Op, A, B, V).
eval(_, Env, fun(X, _, Body), closure(X, Body, Env)).
eval(Defs, Env, call(Function, Argument), V) :-
    eval(Defs, Env, Function, closure(X, Body, Captured)),
    eval(Defs, Env, Argument, A),
    eval(Defs, [X-A|Captured], Body, V).
eval(Defs, Env, named_call(F, _, Argument), V) :-
    memberchk(def(F, _, X, _, _, Body), Defs),
    eval(Defs, Env, Argument, A),
    eval(Defs, [X-A], Body, V).
eval(Defs, Env, if(Condition, Then, Else), V) :-
    eval(Defs, Env, Condition, bool(B)),
    branch(B, Then, Else, Taken),
    eval(Defs, Env, Taken, V).
eval(Defs, Env, block(Vals, Body), V) :-
    foldl(eval_val(Defs), Vals, Env, Inner),
    eval(Defs, Inner, Body, V).
eval(Defs, Env, tuple(Es), tuple(Vs)) :-
    maplist(eval(Defs, Env), Es, Vs).
eval(Defs, Env, access(Tuple, N), V) :-
    eval(Defs, Env, Tuple, tuple(Vs)),
    nth1(N, Vs, V).
eval(Defs, Env, construct(C, _, Argument), constructed(C, V)) :-
    eval(Defs, Env, Argument, V).
eval(Defs, Env, match(Subject, Cases), V) :-
    eval(Defs, Env, Subject, Matched),
    chosen_case(Matched, Cases, Env, Inner, Branch),
    eval(Defs, Inner, Branch, V).

eval_val(Defs, val(X, E), Env, [X-V|Env]) :-
    eval(Defs, Env, E, V).

branch(true, Then, _, Then).
branch(false, _, Else, Else).

chosen_case(tuple(Vs), [tuple_case(Xs, Branch)], Env, Inner, Branch) :-
    foldl(bind, Xs, Vs, Env, Inner).
chosen_case(constructed(C, V), Cases, Env, [X-V|Env], Branch) :-
    memberchk(case(C, X, Branch), Cases).

bind(X, V, Env, [X-V|Env]).

operation(+, string(A), string(B), string(S)) :-
    atom_concat(A, B, S).
operation(+, int(A), int(B), int(N)) :-
    wrapped(A + B, N).
operation(-, int(A), int(B), int(N)) :-
    wrapped(A - B, N).
operation(*, int(A), int(B), int(N)) :-
    wrapped(A * B, N).
operation(/, int(A), int(B), int(N)) :-
    (   B =:= 0
    ->  run_time_error(division_by_zero)
    ;   wrapped(A // B, N)
    ).
operation(<, int(A), int(B), bool(Holds)) :-
    ( A < B -> Holds = true ; Holds = false ).
operation(<=, int(A), int(B), bool(Holds)) :-
    ( A =< B -> Holds = true ; Holds = false ).
operation('&&', bool(A), bool(B), bool(Both)) :-
    branch(A, B, false, Both).
operation('||', bool(A), bool(B), bool(Either)) :-
    branch(A, true, B, Either).

% Integers have 32 bits.
wrapped(Expression, N) :-
    N is (Expression + 2147483648) mod 4294967296 - 2147483648.

% A closure and a constructed value keep no types, so only their form is checked.
value_type(int(_), int).
value_type(string(_), string).
value_type(bool(_), boolean).
value_type(unit, unit).
value_type(closure(_, _, _), arrow(_, _)).
value_type(constructed(_, _), user(_, _)).
value_type(tuple(Vs), product(Ts)) :-
    maplist(value_type, Vs, Ts).
