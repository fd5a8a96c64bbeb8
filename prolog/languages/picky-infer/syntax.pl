:- remove(syntax(exp, fun(_, _, _))).
:- token(type_variable, lower, [a, b, c, d, e]).
:- unknowns(type, type_variable).

syntax(exp, fun(X, Body), ["{fun {", variable(X), "}", part(Body), "}"]).
