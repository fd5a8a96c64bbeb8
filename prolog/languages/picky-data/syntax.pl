:- any_brackets("{}").
:- remove(syntax(exp, fun(_, _, _))).
:- remove(syntax(exp, with(_, _, _))).

:- token(type_name, pattern("[A-Z][^\\s(){}\\[\\]\"',`;|]*"), ['Tree', 'Box', 'Chain']).
:- token(field_name, pattern("[^\\s(){}\\[\\]\"',`;#|0-9][^\\s(){}\\[\\]\"',`;|]*"), [first, rest, item]).
:- token(constructor_name, pattern("[A-Z][^\\s(){}\\[\\]\"',`;|]*"), ['Leaf', 'Node', 'Some', 'End', 'Link', 'Pair']).

:- item(typed(X, T), [variable(X), " : ", annotation(T)]).

syntax(exp, fun(X, From, To, Body), ["{fun {", typed(X, From), "} : ", annotation(To), part(Body), "}"]).
syntax(exp, with(X, T, Value, Body), ["{with {", typed(X, T), indent(hang(exp(Value))), "}", part(Body), "}"]).
syntax(exp, rec(X, T, Value, Body), ["{rec {", typed(X, T), indent(hang(exp(Value))), "}", part(Body), "}"]).
syntax(exp, with_type(Name, Variants, Body),
       ["{with-type {", type_name(Name), group(indent(indent(list(variant, Variants, [min(1), before(line)])))), "}",
        part(Body), "}"]).
syntax(exp, construct(C, Es), ["{", constructor_name(C), indent(list(exp, Es, [before(line)])), "}"]).
syntax(exp, cases(E, Cases), ["{cases ", indent(exp(E)), indent(list(case, Cases, [min(1), before(line)])), "}"]).

syntax(variant, variant(C, Fields), ["[", constructor_name(C), list(field, Fields, [before(" ")]), "]"]).
syntax(field, field(X, T), ["{", field_name(X), " : ", annotation(T), "}"]).
syntax(case, case(C, Xs, E), ["[{", constructor_name(C), list(variable, Xs, [before(" ")]), "}", hang(exp(E)), "]"]).

syntax(annotation, named(Name), [type_name(Name)]).
syntax(annotation, function(A, B), ["(", annotation(A), " -> ", annotation(B), ")"]).

% Types appear only in messages, where a defined one has its depth.
syntax(type, num, ["Number"]).
syntax(type, bool, ["Boolean"]).
syntax(type, arrow(A, B), ["(", type(A), " -> ", type(B), ")"]).
syntax(type, data(Name, Depth), [type_name(Name), " @ ", integer(Depth)]).
