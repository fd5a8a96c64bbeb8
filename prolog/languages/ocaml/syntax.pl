% How programs are printed. They are read by a parser for all of OCaml, into these same terms.

:- reader(ocaml).
:- extension("ml").
:- nested_comment("(*", "*)").
:- soft_keywords.

:- token(variable, pattern("[a-z_][A-Za-z0-9_']*"), [x, y, f, g, z, n, acc, xs, h, k]).
:- token(type_name, pattern("[a-z_][A-Za-z0-9_']*"), [t, tree, shape, box]).
:- token(label_name, pattern("[a-z_][A-Za-z0-9_']*"), [item, count, next, tag]).
:- token(constructor_name, upper, ['A', 'B', 'Leaf', 'Node', 'Oops', 'Pair']).
:- token(type_variable, pattern("'[A-Za-z_][A-Za-z0-9_']*"), ['\'a', '\'b', '\'c', '\'d', '\'e']).

% A constant is kept as it was written, and a negative one with its parentheses.
:- token(integer, verbatim("\\(?-?[0-9][0-9A-Za-z_]*\\)?"), ['1', '0', '2', '42', '(-1)']).
:- token(real, verbatim("\\(?-?[0-9][-+0-9A-Za-z_.]*\\)?"), ['1.5', '0.', '(-2.0)']).
:- token(text, verbatim("\".*\"|\\{[a-z_]*\\|.*\\}"), ['"a"', '""', '"hello"']).
:- token(character, verbatim("'.+'"), ['\'a\'', '\'z\'']).
:- token(format_start, verbatim(".*%[-+ #0-9.]*"), ['%', 'x = %']).
:- token(format_end, verbatim(".*"), ['\\n', '.']).
:- token(letter, verbatim("[A-Za-z]"), [d]).
:- token(formatter, verbatim("[A-Z][a-z]+\\.[a-z]+"), ['Printf.printf']).

:- token(prefix_operator, verbatim("!(?:[-!$%&*+./:<>?@^|~#]|[-!$%&*+./:<=>?@^|~#]{2,})?|[~?][-!$%&*+./:<=>?@^|~#]+"),
         [!]).
:- token(power, verbatim("\\*\\*.*|lsl|lsr|asr"), [**]).
:- token(product, verbatim("[*/%].*|mod|land|lor|lxor"), [*]).
:- token(sum, verbatim("[-+].*"), [+]).
:- token(concatenation, verbatim("[@^].*"), [^]).
:- token(conjunction, verbatim("&&?"), ['&&']).
:- token(disjunction, verbatim("\\|\\||or"), ['||']).
:- token(assignment, verbatim(":="), [:=]).
:- token(operator, verbatim("[-!$%&*+./:<=>?@^|~#]+|(?:ls[lr]|asr|mod|land|lx?or|or)"), [=]).

:- start(program, type).
:- brackets(exp, "(", ")").
:- brackets(pattern, "(", ")").
:- brackets(annotation, "(", ")").
:- brackets(type, "(", ")").
:- unknowns(type, type_variable).
:- unknowns(type_factor, type_variable).

% These reach as far to the right as they can, so they need parentheses wherever something of the same kind follows.
:- item(closed(E), bracketed(exp(E), [let/3, fun/2, function/1, match/2, try/2, sequence/2, if/2, if/3])).
:- item(branch(E), at_least(3, exp(E))).
:- item(callee(E), at_least(13, bracketed(exp(E), [construct/2]))).
:- item(receiver(E), at_least(13, bracketed(exp(E), [construct/2, constant/1]))).
:- item(parameter(P), at_least(5, pattern(P))).
:- item(cases(Cases), list(case, Cases, [min(1), before([line, "| "])])).
:- item(fields(Fields), list(field, Fields, [min(1), between([";", line])])).
:- item(bindings(Bindings), list(binding, Bindings, [min(1), between([line, "and "])])).

syntax(program, program(Items), [list(item, Items, [between("\n")])]).

syntax(item, define(plain, Bindings), ["let ", bindings(Bindings)]).
syntax(item, define(rec, Bindings), ["let rec ", bindings(Bindings)]).
syntax(item, evaluate(E), [";; ", exp(E), " ;;"]).
syntax(item, types(Definitions), ["type ", list(definition, Definitions, [min(1), between("\nand ")])]).
syntax(item, exception(C, []), ["exception ", constructor_name(C)]).
syntax(item, exception(C, Ts), ["exception ", constructor_name(C), " of ", list(factor, Ts, [min(1), between(" * ")])]).

syntax(binding, binding(name(F), fun(P, E)), [value_name(F), " ", parameter(P), function_body(E)]).
syntax(binding, binding(P, E), [parameter(P), " =", hang(exp(E))]).
syntax(function_body, fun(P, E), [" ", parameter(P), function_body(E)]).
syntax(function_body, E, [" =", hang(exp(E))]).

syntax(value_name, X, ["( ", operator(X), " )"]).
syntax(value_name, X, [variable(X)]).
syntax(constructor, nil, ["[]"]).
syntax(constructor, C, [constructor_name(C)]).

syntax(constant, int(N), [integer(N)]).
syntax(constant, float(R), [real(R)]).
syntax(constant, string(S), [text(S)]).
syntax(constant, char(C), [character(C)]).

syntax(exp, constant(C), [constant(C)]).
syntax(exp, var(X), [value_name(X)]).
syntax(exp, construct(C, []), [constructor(C)]).
syntax(exp, tuple(Es), ["(", indent(list(element, Es, [min(2), between([",", line])])), ")"]).
syntax(exp, list(Es), ["[", indent(list(element, Es, [min(1), between([";", line])])), "]"]).
syntax(exp, array(Es), ["[| ", indent(list(element, Es, [between([";", line])])), " |]"]).
syntax(exp, record(Fields), ["{ ", indent(fields(Fields)), " }"]).
syntax(exp, update(E, Fields), ["{ ", argument(E), " with", indent([line, fields(Fields)]), " }"]).
syntax(exp, annotated(E, T), ["(", exp(E), " : ", annotation(T), ")"]).
syntax(exp, format(F, Parts, End), ["(", formatter(F), " \"", list(part, Parts, []), format_end(End), "\")"]).
syntax(exp, sequence(A, B), [closed(A), ";", line, exp(B)], [right(1)]).
syntax(exp, let(plain, Bindings, E), [group(["let ", bindings(Bindings), " in"]), line, exp(E)], [right(1)]).
syntax(exp, let(rec, Bindings, E), [group(["let rec ", bindings(Bindings), " in"]), line, exp(E)], [right(1)]).
syntax(exp, fun(P, E), ["fun ", parameter(P), " ->", hang(exp(E))], [right(1)]).
syntax(exp, function(Cases), ["function", cases(Cases)], [right(1)]).
syntax(exp, match(E, Cases), ["match ", indent(closed(E)), " with", cases(Cases)], [right(1)]).
syntax(exp, try(E, Cases), ["try ", indent(closed(E)), " with", cases(Cases)], [right(1)]).
syntax(exp, if(C, A, B), ["if ", indent(closed(C)), line, "then", hang(branch(A)), line, "else", hang(branch(B))],
       [right(1)]).
syntax(exp, if(C, A), ["if ", indent(closed(C)), " then", hang(branch(A))], [right(1)]).
syntax(exp, assign(R, L, E), [receiver(R), ".", label_name(L), " <-", hang(exp(E))], [none(2)]).
syntax(exp, set(A, I, E), [receiver(A), ".(", exp(I), ") <-", hang(exp(E))], [none(2)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", assignment(Op), hang(exp(B))], [none(2)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", disjunction(Op), hang(exp(B))], [right(3)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", conjunction(Op), hang(exp(B))], [right(4)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", concatenation(Op), hang(exp(B))], [right(6)]).
syntax(exp, cons(A, B), [exp(A), " ::", hang(exp(B))], [right(7)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", sum(Op), hang(exp(B))], [left(8)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", power(Op), hang(exp(B))], [right(10)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", product(Op), hang(exp(B))], [left(9)]).
syntax(exp, infix(A, var(Op), B), [exp(A), " ", operator(Op), hang(exp(B))], [left(5)]).
syntax(exp, while(C, E), ["while ", closed(C), " do", indent([line, exp(E)]), line, "done"], [none(11)]).
syntax(exp, for(X, A, Direction, B, E),
       ["for ", variable(X), " = ", closed(A), direction(Direction), closed(B), " do", indent([line, exp(E)]), line,
        "done"],
       [none(11)]).
syntax(exp, apply(F, Es), [callee(F), indent(list(argument, Es, [min(1), before(line)]))], [none(12)]).
syntax(exp, construct(C, [E]), [constructor(C), " ", argument(E)], [none(12)]).
syntax(exp, assert(E), ["assert ", argument(E)], [none(12)]).
syntax(exp, project(R, L), [receiver(R), ".", label_name(L)], [left(13)]).
syntax(exp, get(A, I), [receiver(A), ".(", exp(I), ")"], [left(13)]).
syntax(exp, char_at(S, I), [receiver(S), ".[", exp(I), "]"], [left(13)]).
syntax(exp, prefix(var(Op), E), ["(", prefix_operator(Op), " ", at_least(14, bracketed(exp(E), [construct/2])), ")"]).

syntax(direction, to, [" to "]).
syntax(direction, downto, [" downto "]).
syntax(part, part(Start, Letter), [format_start(Start), letter(Letter)]).
syntax(field, field(L, E), [label_name(L), " =", hang(branch(E))]).
syntax(case, case(P, E), [pattern(P), " ->", hang(closed(E))]).
syntax(case, guarded(P, Guard, E), [pattern(P), " when ", closed(Guard), " ->", hang(closed(E))]).

% The elements of lists that take only what binds at least this tightly.
syntax(element, E, [at_least(3, exp(E))]).
syntax(argument, E, [at_least(13, exp(E))]).
syntax(factor, T, [at_least(3, annotation(T))]).
syntax(type_factor, T, [at_least(3, type(T))]).

syntax(pattern, any, ["_"]).
syntax(pattern, name(X), [value_name(X)]).
syntax(pattern, constant(C), [constant(C)]).
syntax(pattern, range(A, B), ["(", character(A), " .. ", character(B), ")"]).
syntax(pattern, construct(C, []), [constructor(C)]).
syntax(pattern, tuple(Ps), ["(", list(pattern, Ps, [min(2), between(", ")]), ")"]).
syntax(pattern, list(Ps), ["[", list(pattern, Ps, [min(1), between("; ")]), "]"]).
syntax(pattern, array(Ps), ["[| ", list(pattern, Ps, [between("; ")]), " |]"]).
syntax(pattern, record(Fields), ["{ ", list(field_pattern, Fields, [min(1), between("; ")]), " }"]).
syntax(pattern, typed(P, T), ["(", pattern(P), " : ", annotation(T), ")"]).
syntax(pattern, alias(P, X), ["(", pattern(P), " as ", value_name(X), ")"]).
syntax(pattern, or(A, B), ["(", pattern(A), " | ", pattern(B), ")"]).
syntax(pattern, cons(A, B), [pattern(A), " :: ", pattern(B)], [right(3)]).
syntax(pattern, construct(C, [P]), [constructor(C), " ", parameter(P)], [none(4)]).
syntax(field_pattern, field(L, P), [label_name(L), " = ", pattern(P)]).

syntax(definition, definition(Name, [], abstract), [type_name(Name)]).
syntax(definition, definition(Name, [], Body), [type_name(Name), type_body(Body)]).
syntax(definition, definition(Name, Names, abstract), [type_parameters(Names), type_name(Name)]).
syntax(definition, definition(Name, Names, Body), [type_parameters(Names), type_name(Name), type_body(Body)]).
syntax(type_parameters, [A], [type_variable(A), " "]).
syntax(type_parameters, Names, ["(", list(type_variable, Names, [min(2), between(", ")]), ") "]).
syntax(type_body, same(T), [" = ", annotation(T)]).
syntax(type_body, variants(Variants), [" =", indent([line, list(variant, Variants, [min(1), between([line, "| "])])])]).
syntax(type_body, labels(Labels), [" = { ", list(label, Labels, [min(1), between("; ")]), " }"]).
syntax(variant, variant(C, []), [constructor_name(C)]).
syntax(variant, variant(C, Ts), [constructor_name(C), " of ", list(factor, Ts, [min(1), between(" * ")])]).
syntax(label, label(immutable, L, T), [label_name(L), " : ", annotation(T)]).
syntax(label, label(mutable, L, T), ["mutable ", label_name(L), " : ", annotation(T)]).

syntax(annotation, variable(A), [type_variable(A)]).
syntax(annotation, wildcard, ["_"]).
syntax(annotation, applied(Name, []), [type_name(Name)]).
syntax(annotation, applied(Name, [T]), [annotation(T), " ", type_name(Name)], [left(3)]).
syntax(annotation, applied(Name, Ts), ["(", list(annotation, Ts, [min(2), between(", ")]), ") ", type_name(Name)]).
syntax(annotation, product(Ts), ["(", list(factor, Ts, [min(2), between(" * ")]), ")"]).
syntax(annotation, function(A, B), [annotation(A), " -> ", annotation(B)], [right(1)]).

syntax(type, (A -> B), [type(A), " -> ", type(B)], [right(1)]).
syntax(type, tuple([A|Ts]), [type(A), list(type_factor, Ts, [min(1), before(" * ")])], [none(2)]).
syntax(type, list(A), [type(A), " list"], [left(3)]).
syntax(type, option(A), [type(A), " option"], [left(3)]).
syntax(type, array(A), [type(A), " array"], [left(3)]).
syntax(type, ref(A), [type(A), " ref"], [left(3)]).
syntax(type, result(A, B), ["(", type(A), ", ", type(B), ") result"]).
syntax(type, int, ["int"]).
syntax(type, float, ["float"]).
syntax(type, string, ["string"]).
syntax(type, char, ["char"]).
syntax(type, bool, ["bool"]).
syntax(type, unit, ["unit"]).
syntax(type, exn, ["exn"]).
syntax(type, bytes, ["bytes"]).
syntax(type, in_channel, ["in_channel"]).
syntax(type, out_channel, ["out_channel"]).
syntax(type, random_state, ["Random.State.t"]).
syntax(type, named(Name, []), [type_name(Name)]).
syntax(type, named(Name, [A]), [type(A), " ", type_name(Name)], [left(3)]).
syntax(type, named(Name, Ts), ["(", list(type, Ts, [min(2), between(", ")]), ") ", type_name(Name)]).
