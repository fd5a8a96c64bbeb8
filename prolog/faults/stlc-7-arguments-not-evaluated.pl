% Arguments are never evaluated.

:- extends(stlc).
:- remove(step_argument).
