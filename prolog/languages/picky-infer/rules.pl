% Picky with no annotations. Types are inferred by unification, and `with` is monomorphic.

:- extends(picky).
:- remove(type_ok/1).

typeof(G, fun(X, Body), arrow(Param, Result)) :-
    rule(fun),
    binder(X),
    typeof([X-Param|G], Body, Result).
