% Application checks its argument against the function's result type.

:- extends(stlc).

typeof(G, apply(Function, Argument), Result) :-
    rule(apply),
    typeof(G, Function, arrow(_, Result)),
    typeof(G, Argument, Result).
