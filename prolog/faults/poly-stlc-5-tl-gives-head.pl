% tl returns the head.

:- extends(poly-stlc).

applied(constant(tl, _), apply(apply(constant(cons, _), Head), _), Head) :-
    rule(tail).
