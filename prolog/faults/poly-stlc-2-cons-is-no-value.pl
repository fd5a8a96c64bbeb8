% A fully applied cons is not a value.

:- extends(poly-stlc).
:- remove(cons_value).
