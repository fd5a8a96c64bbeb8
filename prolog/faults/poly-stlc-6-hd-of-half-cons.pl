% hd reduces on a half-applied cons only.

:- extends(poly-stlc).

applied(constant(hd, _), apply(constant(cons, _), Head), Head) :-
    rule(head).
