:- extension("java").
:- comment("//").
:- comment("/*", "*/").

:- token(variable, word, [x, y, z, a, b, n]).
:- token(method, word, [f, g, h, m]).
:- token(class, word, ['A', 'B', 'C', 'D', 'E']).
:- token(integer, integer(0, 2147483647), [1, 0, 2, 3, 5, 7, 10, 42, 100]).

% Java would read 1.length as starting with a fraction.
:- apart(integer, ".").

:- start(goal, type).
:- brackets(exp, "(", ")").

:- item(lines(Category, Items), [list(Category, Items, [before("\n")])]).
:- item(members(Fields, Methods), [" {", indent([lines(field, Fields), lines(method_declaration, Methods)]), "\n}"]).

syntax(goal, goal(Main, Classes), [main(Main), lines(class_declaration, Classes)]).
syntax(main, main(C, Arguments, body(Locals, Statements)),
       ["class ", class(C), " {",
        indent(["\npublic static void main(String[] ", variable(Arguments), ") {",
                indent([lines(field, Locals), lines(statement, Statements)]), "\n}"]),
        "\n}"]).
syntax(class_declaration, class(C, none, Fields, Methods), ["class ", class(C), members(Fields, Methods)]).
syntax(class_declaration, class(C, extends(D), Fields, Methods),
       ["class ", class(C), " extends ", class(D), members(Fields, Methods)]).
syntax(method_declaration, method(T, M, Formals, body(Locals, Statements), Result),
       ["public ", type(T), " ", method(M), "(", list(formal, Formals, [between(", ")]), ") {",
        indent([lines(field, Locals), lines(statement, Statements), "\nreturn ", exp(Result), ";"]), "\n}"]).
syntax(field, declare(T, X), [type(T), " ", variable(X), ";"]).
syntax(formal, declare(T, X), [type(T), " ", variable(X)]).

syntax(type, int, ["int"]).
syntax(type, boolean, ["boolean"]).
syntax(type, array(int), ["int[]"]).
syntax(type, array(boolean), ["boolean[]"]).
syntax(type, class(C), [class(C)]).

syntax(statement, block(Statements), ["{", indent(lines(statement, Statements)), "\n}"]).
syntax(statement, assign(X, E), [variable(X), " = ", exp(E), ";"]).
syntax(statement, store(X, Index, E), [variable(X), "[", exp(Index), "] = ", exp(E), ";"]).
syntax(statement, if(Condition, Then, Else),
       ["if (", exp(Condition), ")", hang(statement(Then)), "\nelse", hang(statement(Else))]).
syntax(statement, while(Condition, Body), ["while (", exp(Condition), ")", hang(statement(Body))]).
syntax(statement, print(E), ["System.out.println(", exp(E), ");"]).

% Expressions are read with Java's precedence. The courses' parsers want brackets around any operand that is not primary.
:- item(primary(E), [bracketed(exp(E), [binary/3, not/1, index/2, length/1, call/3])]).

syntax(exp, binary(A, '&&', B), [primary(A), " && ", primary(B)], [left(1)]).
syntax(exp, binary(A, <, B), [primary(A), " < ", primary(B)], [left(2)]).
syntax(exp, binary(A, +, B), [primary(A), " + ", primary(B)], [left(3)]).
syntax(exp, binary(A, -, B), [primary(A), " - ", primary(B)], [left(3)]).
syntax(exp, binary(A, *, B), [primary(A), " * ", primary(B)], [left(4)]).
syntax(exp, not(E), ["!", primary(E)], [right(5)]).
syntax(exp, index(Array, Index),
       [bracketed(exp(Array), [index/2, length/1, call/3, new_array/2]), "[", primary(Index), "]"], [left(6)]).
syntax(exp, length(Array), [primary(Array), ".length"], [left(6)]).
syntax(exp, call(Receiver, M, Arguments),
       [primary(Receiver), ".", method(M), "(", list(exp, Arguments, [between(", ")]), ")"], [left(6)]).
syntax(exp, int(N), [integer(N)]).
syntax(exp, boolean(true), ["true"]).
syntax(exp, boolean(false), ["false"]).
syntax(exp, var(X), [variable(X)]).
syntax(exp, this, ["this"]).
syntax(exp, new_array(array(int), Size), ["new int[", exp(Size), "]"]).
syntax(exp, new_array(array(boolean), Size), ["new boolean[", exp(Size), "]"]).
syntax(exp, new(C), ["new ", class(C), "()"]).
