eval(Env, fun(X, Body), closure(X, Body, Env)) :-
    rule(fun).
