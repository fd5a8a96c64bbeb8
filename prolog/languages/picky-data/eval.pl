eval(Env, id(X), V) :-
    rule(id),
    lookup(X, Env, Bound),
    (   Bound = undefined
    ->  run_time_error(used_before_its_definition)
    ;   Bound = recursive(Value, Outer)
    ->  eval([X-Bound|Outer], Value, V)
    ;   V = Bound
    ).
eval(Env, fun(X, _, _, Body), closure(X, Body, Env)) :-
    rule(fun).
eval(Env, with(X, _, Value, Body), V) :-
    rule(with),
    eval(Env, Value, Bound),
    eval([X-Bound|Env], Body, V).

% Terms cannot be cyclic, so each use of X evaluates its definition again. The first evaluation shows that this ends.
eval(Env, rec(X, _, Value, Body), V) :-
    eval([X-undefined|Env], Value, _),
    eval([X-recursive(Value, Env)|Env], Body, V).
eval(Env, with_type(_, _, Body), V) :-
    eval(Env, Body, V).
eval(Env, construct(C, Arguments), constructed(C, Vs)) :-
    maplist(eval(Env), Arguments, Vs).
eval(Env, cases(Subject, Cases), V) :-
    eval(Env, Subject, constructed(C, Vs)),
    memberchk(case(C, Xs, Branch), Cases),
    foldl(bind, Xs, Vs, Env, Inner),
    eval(Inner, Branch, V).

bind(X, V, Env, [X-V|Env]).
