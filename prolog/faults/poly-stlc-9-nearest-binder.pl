% Lookup takes the nearest binder, whatever its name.

:- extends(poly-stlc).

typeof([_-T|_], var(_), T) :-
    rule(var).
