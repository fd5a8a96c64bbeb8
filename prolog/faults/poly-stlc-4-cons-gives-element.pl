% cons is said to return an element.

:- extends(poly-stlc).

constant_type(cons, [A], arrow(A, arrow(list(A), A))) :-
    rule(cons).
