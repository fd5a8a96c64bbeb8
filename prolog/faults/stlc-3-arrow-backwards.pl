% Application reads the arrow backwards.

:- extends(stlc).

typeof(G, apply(Function, Argument), Result) :-
    rule(apply),
    typeof(G, Function, arrow(Result, Param)),
    typeof(G, Argument, Param).
