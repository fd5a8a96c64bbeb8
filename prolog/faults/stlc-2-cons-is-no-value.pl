% A fully applied cons is not a value.

:- extends(stlc).
:- remove(cons_value).
