% S-expressions in curly braces. As in Racket, a name is any symbol that is not a number, even a keyword.

:- extension("picky").
:- s_expressions.
:- soft_keywords.
:- comment(";").
:- nested_comment("#|", "|#").

:- token(variable, pattern("[-+]?[0-9.]*[^-+0-9.\\s(){}\\[\\]\"',`;#|][^\\s(){}\\[\\]\"',`;|]*|[0-9]*[-+]+"),
         [x, y, z, f, g, n, acc, 'ok?', 'my-fn']).
:- token(integer, integer, [1, 0, 2, 3, 7, -1, 10, 42]).

:- start(exp, type).
:- values(value).
:- item(part(E), indent([line, exp(E)])).

syntax(exp, num(N), [integer(N)]).
syntax(exp, id(X), [variable(X)]).
syntax(exp, binary(+, A, B), ["{+ ", indent(exp(A)), part(B), "}"]).
syntax(exp, binary(-, A, B), ["{- ", indent(exp(A)), part(B), "}"]).
syntax(exp, binary(<, A, B), ["{< ", indent(exp(A)), part(B), "}"]).
syntax(exp, binary(=, A, B), ["{= ", indent(exp(A)), part(B), "}"]).
syntax(exp, fun(X, T, Body), ["{fun {", variable(X), " : ", type(T), "}", part(Body), "}"]).
syntax(exp, call(F, E), ["{call ", indent(exp(F)), part(E), "}"]).
syntax(exp, with(X, Value, Body), ["{with {", variable(X), indent(hang(exp(Value))), "}", part(Body), "}"]).
syntax(exp, if(C, A, B), ["{if ", indent(exp(C)), part(A), part(B), "}"]).

syntax(type, num, ["Num"]).
syntax(type, num, ["Number"]).
syntax(type, bool, ["Bool"]).
syntax(type, bool, ["Boolean"]).
syntax(type, arrow(A, B), ["{", type(A), " -> ", type(B), "}"]).

syntax(value, num(N), [integer(N)]).
