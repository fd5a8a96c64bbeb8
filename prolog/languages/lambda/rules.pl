% Unannotated lambda terms, with simple types inferred.

:- judgement(typeof/3, 2).

program(E, T) :-
    typeof([], E, T).

typeof(G, var(X), T) :-
    rule(var, [size(0)]),
    lookup(X, G, T).
typeof(G, lam(X, E), arrow(A, B)) :-
    rule(lam),
    binder(X),
    typeof([X-A|G], E, B).
typeof(G, app(F, E), B) :-
    rule(app),
    typeof(G, F, arrow(A, B)),
    typeof(G, E, A).
