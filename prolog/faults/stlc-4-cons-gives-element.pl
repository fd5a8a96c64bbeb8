% cons is said to return an element.

:- extends(stlc).

constant_type(cons, [], arrow(int, arrow(list(int), int))) :-
    rule(cons).
