% Every variable has type int.

:- extends(poly-stlc).

typeof(G, var(X), int) :-
    rule(var),
    lookup(X, G, _).
