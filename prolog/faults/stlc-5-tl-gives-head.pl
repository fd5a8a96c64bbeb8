% tl returns the head.

:- extends(stlc).

applied(constant(tl, _), apply(apply(constant(cons, _), Head), _), Head) :-
    rule(tail).
