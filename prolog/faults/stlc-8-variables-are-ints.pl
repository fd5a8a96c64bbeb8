% Every variable has type int.

:- extends(stlc).

typeof(G, var(X), int) :-
    rule(var, [weight(2)]),
    lookup(X, G, _).
