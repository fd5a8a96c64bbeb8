% Every variable has type int.

:- extends(stlc).

typeof(G, var(X), int) :-
    rule(var),
    lookup(X, G, _).
