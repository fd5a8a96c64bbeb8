% Arguments are never evaluated.

:- extends(poly-stlc).
:- remove(step_argument).
