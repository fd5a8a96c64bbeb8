:- extension("py").
:- comment("#").
:- escapes.
:- indentation.

% The built-in types are names like any other, so that declaring one is an error of typing.
:- soft_keywords.
:- reserved(['False', 'None', 'True', and, as, assert, async, await, break, class, continue, def, del, elif, else, except,
             finally, for, from, global, if, import, in, is, lambda, nonlocal, not, or, pass, raise, return, try, while, with,
             yield]).

:- token(variable, word, [x, y, z, a, b, n]).
:- token(function, word, [f, g, h, m]).
:- token(class, word, ['A', 'B', 'C', 'D', 'E']).
:- token(integer, integer(0, 2147483647), [1, 0, 2, 3, 5, 7, 10, 42, 100]).
:- token(text, string, ["a", "", "choco", "to be"]).

% Python would read 1.x as starting with a fraction.
:- apart(integer, ".").

:- start(module, type).
:- brackets(exp, "(", ")").

:- item(lines(Category, Items, Least), [list(Category, Items, [min(Least), before("\n")])]).
:- item(block(Statements), [":", indent(lines(statement, Statements, 1))]).
:- item(arguments(Es), ["(", list(exp, Es, [between(", ")]), ")"]).
:- item(heading(F, Parameters), ["def ", function(F), "(", list(parameter, Parameters, [between(", ")]), ")"]).
:- item(body(Definitions, Statements), [":", indent([lines(local, Definitions, 0), lines(statement, Statements, 1)])]).

syntax(module, module(Definitions, Statements),
       [list(global, Definitions, [after("\n")]), list(statement, Statements, [after("\n")])]).

syntax(global, class(C, Parent, []), ["class ", class(C), "(", class(Parent), "):", indent("\npass")]).
syntax(global, class(C, Parent, Members), ["class ", class(C), "(", class(Parent), "):", indent(lines(member, Members, 1))]).
syntax(global, Definition, [member(Definition)]).

syntax(local, global(X), ["global ", variable(X)]).
syntax(local, nonlocal(X), ["nonlocal ", variable(X)]).
syntax(local, Definition, [member(Definition)]).

syntax(member, variable(X, T, Literal), [variable(X), ": ", type(T), " = ", literal(Literal)]).
syntax(member, function(F, Parameters, nothing, Definitions, Statements),
       [heading(F, Parameters), body(Definitions, Statements)]).
syntax(member, function(F, Parameters, gives(T), Definitions, Statements),
       [heading(F, Parameters), " -> ", type(T), body(Definitions, Statements)]).
syntax(parameter, parameter(X, T), [variable(X), ": ", type(T)]).

% Any name of a type may be quoted. Python evaluates annotations, so it needs that for a class that is not defined yet.
syntax(type, int, ["int"]).
syntax(type, int, ["\"int\""]).
syntax(type, bool, ["bool"]).
syntax(type, bool, ["\"bool\""]).
syntax(type, str, ["str"]).
syntax(type, str, ["\"str\""]).
syntax(type, class(object), ["object"]).
syntax(type, class(C), [quoted(class(C))]).
syntax(type, class(C), [class(C)]).
syntax(type, list(T), ["[", type(T), "]"]).

syntax(statement, pass, ["pass"]).
syntax(statement, expression(E), [exp(E)]).
syntax(statement, assign(Targets, E), [list(exp, Targets, [min(1), after(" = ")]), exp(E)]).
syntax(statement, return(nothing), ["return"]).
syntax(statement, return(value(E)), ["return ", exp(E)]).
syntax(statement, if(Condition, Then, none), ["if ", exp(Condition), block(Then)]).
syntax(statement, if(Condition, Then, Else), ["if ", exp(Condition), block(Then), "\n", otherwise(Else)]).
syntax(statement, while(Condition, Body), ["while ", exp(Condition), block(Body)]).
syntax(statement, for(X, E, Body), ["for ", variable(X), " in ", exp(E), block(Body)]).

syntax(otherwise, else(Statements), ["else", block(Statements)]).
syntax(otherwise, elif(Condition, Then, none), ["elif ", exp(Condition), block(Then)]).
syntax(otherwise, elif(Condition, Then, Else), ["elif ", exp(Condition), block(Then), "\n", otherwise(Else)]).

malformed(Module, "only a variable, an attribute or an element can be assigned to") :-
    within(assign(Targets, _), Module),
    member(Target, Targets),
    \+ memberchk(Target, [var(_), attribute(_, _), index(_, _)]).

syntax(exp, choice(Then, Condition, Else),
       [exp(Then), " if ", at_least(2, exp(Condition)), " else ", exp(Else)], [right(1)]).
syntax(exp, binary(A, or, B), [exp(A), " or ", exp(B)], [left(2)]).
syntax(exp, binary(A, and, B), [exp(A), " and ", exp(B)], [left(3)]).
syntax(exp, not(E), ["not ", exp(E)], [right(4)]).
syntax(exp, binary(A, ==, B), [exp(A), " == ", exp(B)], [none(5)]).
syntax(exp, binary(A, '!=', B), [exp(A), " != ", exp(B)], [none(5)]).
syntax(exp, binary(A, <, B), [exp(A), " < ", exp(B)], [none(5)]).
syntax(exp, binary(A, <=, B), [exp(A), " <= ", exp(B)], [none(5)]).
syntax(exp, binary(A, >, B), [exp(A), " > ", exp(B)], [none(5)]).
syntax(exp, binary(A, >=, B), [exp(A), " >= ", exp(B)], [none(5)]).
syntax(exp, binary(A, is, B), [exp(A), " is ", exp(B)], [none(5)]).
syntax(exp, binary(A, +, B), [exp(A), " + ", exp(B)], [left(6)]).
syntax(exp, binary(A, -, B), [exp(A), " - ", exp(B)], [left(6)]).
syntax(exp, binary(A, *, B), [exp(A), " * ", exp(B)], [left(7)]).
syntax(exp, binary(A, //, B), [exp(A), " // ", exp(B)], [left(7)]).
syntax(exp, binary(A, '%', B), [exp(A), " % ", exp(B)], [left(7)]).
syntax(exp, negate(E), ["-", exp(E)], [right(8)]).
syntax(exp, index(E, Index), [exp(E), "[", exp(Index), "]"], [left(9)]).
syntax(exp, attribute(E, X), [exp(E), ".", variable(X)], [left(9)]).
syntax(exp, dispatch(E, M, Es), [exp(E), ".", function(M), arguments(Es)], [left(9)]).
syntax(exp, call(F, Es), [function(F), arguments(Es)]).
syntax(exp, display(Es), ["[", list(exp, Es, [between(", ")]), "]"]).
syntax(exp, literal(Literal), [literal(Literal)]).
syntax(exp, var(X), [variable(X)]).

syntax(literal, int(N), [integer(N)]).
syntax(literal, bool('True'), ["True"]).
syntax(literal, bool('False'), ["False"]).
syntax(literal, string(S), [text(S)]).
syntax(literal, none, ["None"]).
