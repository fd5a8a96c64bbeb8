% hd reduces on a half-applied cons only.

:- extends(stlc).

applied(constant(hd, _), apply(constant(cons, _), Head), Head) :-
    rule(head).
