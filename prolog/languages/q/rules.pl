% q, with types inferred by constraint solving after Zombori, Csorba and Szeredi.
%
% typeof(C, At, E, V, Before, After) constrains the type variable V of the expression E, which stands at the path At. C
% is context(Store, Fates, Globals, Where). Before and After are env(Level, Locals): q runs from right to left, and any
% expression may assign. scopes.pl has what these hold.

:- include(library(constraints)).
:- include(types).
:- include(scopes).
:- include(application).
:- include(scalars).
:- include(signatures).
:- include(hints).
:- include(report).

:- judgement(statement/6, 3).
:- judgement(typeof/6, 3).
:- mask(unmodelled(query(''))).
:- effort(20).
:- explains_itself.

% A script has the type of its last statement.
program(script(Statements), T) :-
    generating(Statements = [_|_]),
    script(store(strict, _), Statements, Last, _),
    shown_variable(Last, T).

script(Store, Statements, Last, Globals) :-
    fates(Statements, Fates),
    globally(Store, Fates, 1, Statements, _, [], Last-Globals).

globally(_, _, _, [], Last, Globals, Last-Globals).
globally(Store, Fates, Number, [Statement|Statements], _, Globals, Outcome) :-
    C = context(Store, Fates, Globals, top),
    statement(C, [item(Number), 1], Statement, V, env([], []), env(_, Locals)),
    inputs(C, Statement, Locals, Inputs),
    label(Store, [item(Number), 1], Inputs),
    kept(Statement, Locals, Globals, Next),
    Later is Number + 1,
    globally(Store, Fates, Later, Statements, V, Next, Outcome).

statement(C, At, run(E), V, Before, After) :-
    rule(expression, [size(0), weight(8)]),
    generating(usual_statement(C, E)),
    typeof(C, [1|At], E, V, Before, After).
statement(C, At, declared(declaration(X, Type), Statement), V, Before, After) :-
    rule(declaration),
    binder(X),
    generating(usual_declaration(X, Type, Statement)),
    declare(C, [1|At], X, Type, Before, Between),
    statement(C, [2|At], Statement, V, Between, After).
statement(C, At, passage(Passage), V, G, G) :-
    rule(passage, [weight(0.05)]),
    generating(( arg(4, C, top), Passage = command('\\c 25 200') )),
    has_type(C, At, V, null).

% Constants and names

typeof(C, At, name(X), V, Before, After) :-
    rule(name, [weight(6)]),
    generating(in_scope(C, Before, X)),
    \+ is_builtin(X),
    read(C, At, X, V, Before, After).
typeof(C, At, name(F), V, G, G) :-
    rule(keyword, [weight(0.05)]),
    generating(usual_builtin(F, 1)),
    is_builtin(F),
    has_type(C, At, V, primitive(F)).
typeof(C, At, verb(F), V, G, G) :-
    rule(verb, [weight(0.05)]),
    generating(usual_builtin(F, 2)),
    verb_type(F, Type),
    has_type(C, At, V, Type).
typeof(C, At, atom(Constant), V, G, G) :-
    rule(atom),
    generating(example(Constant, _)),
    functor(Constant, Type, 1),
    has_type(C, At, V, Type).
typeof(C, At, vector(Constant), V, G, G) :-
    rule(vector),
    generating(example(_, Constant)),
    functor(Constant, Type, 1),
    has_type(C, At, V, list(Type)).
typeof(C, At, null, V, G, G) :-
    rule(null, [weight(0.02)]),
    has_type(C, At, V, null).
typeof(C, At, unmodelled(Passage), V, G, G) :-
    rule(unmodelled, [weight(0.02)]),
    generating(member(Passage, [query('select from t'), composition('neg sum@')])),
    has_type(C, At, V, unknown).
typeof(context(Store, Fates, Globals, Where), At, list(Items), V, Before, After) :-
    rule(list),
    C = context(Store, Fates, Globals, Where),
    generating(usual_items(V, Items)),
    leftwards(C, [1|At], Items, Vs, Before, After),
    related(C, At, list, Vs, V).

% Functions

typeof(C, At, lambda(Names, Body), V, G, G) :-
    rule(lambda),
    generating(usual_parameters(V, Names)),
    maplist(binder, Names),
    generating(distinct(Names)),
    function(C, At, [2|At], G, Names, Body, V, Parameters, Result),
    summary(C, At, Parameters, Result, V).
typeof(C, At, implicit(Body), V, G, G) :-
    rule(implicit_lambda),
    generating(usual_parameters(V, _)),
    function(C, At, [1|At], G, [x, y, z], Body, V, Parameters, Result),
    implicit_parameters(Body, Parameters, Used),
    summary(C, At, Used, Result, V).
typeof(C, At, prefix(Function, Argument), V, Before, After) :-
    rule(prefix, [weight(12)]),
    generating(aimed(C, Before, noun, Function, [A], V)),
    typeof(C, [2|At], Argument, A, Before, Between),
    typeof(C, [1|At], Function, F, Between, Evaluated),
    applied(C, At, F, [A], V),
    after_test(C, Function, [Argument], Evaluated, After).
typeof(C, At, infix(Left, Verb, Right), V, Before, After) :-
    rule(infix, [weight(16)]),
    generating(aimed(C, Before, verb, Verb, [L, R], V)),
    typeof(C, [3|At], Right, R, Before, First),
    typeof(C, [2|At], Verb, F, First, Second),
    typeof(C, [1|At], Left, L, Second, After),
    applied(C, At, F, [L, R], V).
typeof(C, At, apply(Function, Arguments), V, Before, After) :-
    rule(apply),
    generating(( usual_arguments(Arguments, As), aimed(C, Before, noun, Function, As, V) )),
    leftwards(C, [2|At], Arguments, As, Before, Between),
    typeof(C, [1|At], Function, F, Between, Evaluated),
    applied(C, At, F, As, V),
    after_test(C, Function, Arguments, Evaluated, After).
typeof(C, At, elided, V, G, G) :-
    rule(elided),
    generating(is_left_out(V)),
    has_type(C, At, V, elided).
typeof(C, At, section(Left, Verb), V, Before, After) :-
    rule(section),
    generating(usual_verb(Verb)),
    typeof(C, [2|At], Verb, F, Before, Between),
    typeof(C, [1|At], Left, L, Between, After),
    has_type(C, At, Missing, elided),
    applied(C, At, F, [L, Missing], V).
typeof(C, At, derived(Function, Iterator), V, Before, After) :-
    rule(derived),
    generating(usual_iteration(Function, Iterator)),
    typeof(C, [1|At], Function, F, Before, After),
    related(C, At, derive(Iterator), [F], V).
typeof(C, At, cast(Constant, E), V, Before, After) :-
    rule(cast),
    generating(member(Constant, [symbol('`long'), symbol('`float'), symbol('`date'), char('"i"')])),
    typeof(C, [2|At], E, A, Before, After),
    arg(1, Constant, Spelling),
    related(C, At, cast(Spelling), [A], V).

% Assignment

typeof(C, At, assign(X, E), V, Before, After) :-
    rule(assign),
    binder(X),
    promised(C, At, X, V, Before),
    typeof(C, [2|At], E, V, Before, Between),
    assigned(C, X, V, Between, After).
typeof(C, At, global(X, E), V, Before, After) :-
    rule(global, [weight(0.05)]),
    binder(X),
    promised(C, At, X, V, Before),
    typeof(C, [2|At], E, V, Before, Between),
    assigned(C, X, V, Between, After).
typeof(C, At, amend(X, Verb, E), V, Before, After) :-
    rule(amend),
    generating(( in_scope(C, Before, X), member(Verb, [verb(+), verb(*), verb(','), verb('|')]) )),
    typeof(C, [3|At], E, R, Before, First),
    typeof(C, [2|At], Verb, F, First, Second),
    read(C, At, X, L, Second, Third),
    applied(C, At, F, [L, R], V),
    promised(C, At, X, V, Third),
    promised_items(C, At, X, appended(Verb), R, Third),
    assigned(C, X, V, Third, After).
% A general list or a dictionary that is not declared can come to hold any type in this way.
typeof(C, At, store(X, Indexes, Verb, E), V, Before, After) :-
    rule(store),
    generating(( in_scope(C, Before, X), Indexes = [_], Verb = verb(:) )),
    typeof(C, [4|At], E, R, Before, First),
    leftwards(C, [2|At], Indexes, _, First, Second),
    promised_items(C, At, X, stored(Indexes, Verb), R, Second),
    has_type(C, At, V, unknown),
    forgotten(C, [X], Second, After).

% Control

typeof(C, At, cond(Parts), V, Before, After) :-
    rule(cond),
    generating(member(Parts, [[_, _, _], [_, _, _], [_, block([_, _]), _], [_, _, _, _, _]])),
    Parts = [Test|Branches],
    condition(C, [1, 1|At], Test, Before, Tested),
    branches(C, [2, 1|At], Branches, V, Tested),
    joined(C, At, Branches, Tested, After).
typeof(C, At, if(Test, Body), V, Before, After) :-
    rule(if),
    has_type(C, At, V, null),
    condition(C, [1|At], Test, Before, Tested),
    branch(C, [2|At], Body, _, Tested),
    joined(C, At, Body, Tested, After).
typeof(C, At, do(Count, Body), V, Before, After) :-
    rule(do),
    has_type(C, At, V, null),
    condition(C, [1|At], Count, Before, Counted),
    joined(C, At, Body, Counted, After),
    branch(C, [2|At], Body, _, After).
typeof(C, At, while(Test, Body), V, Before, After) :-
    rule(while),
    has_type(C, At, V, null),
    joined(C, At, Body, Before, Looping),
    condition(C, [1|At], Test, Looping, After),
    branch(C, [2|At], Body, _, After).
typeof(C, At, block([E|Es]), V, Before, After) :-
    rule(block),
    generating(nonvar(Es)),
    rightwards(C, [1|At], [E|Es], V, Before, After).
typeof(C, At, return(E), _, Before, After) :-
    rule(return),
    generating(arg(4, C, inside(_))),
    typeof(C, [1|At], E, V, Before, After),
    returned(C, At, V).
typeof(C, At, signal(E), _, Before, After) :-
    rule(signal, [weight(0.05)]),
    demanded(C, At, V, union([symbol, char, list(char)])),
    typeof(C, [1|At], E, V, Before, After).

leftwards(_, _, [], [], G, G).
leftwards(C, At, [E|Es], [V|Vs], Before, After) :-
    leftwards(C, [2|At], Es, Vs, Before, Between),
    typeof(C, [1|At], E, V, Between, After).

rightwards(C, At, [], V, G, G) :-
    has_type(C, At, V, null).
rightwards(C, At, [E], V, Before, After) :-
    typeof(C, [1|At], E, V, Before, After).
rightwards(C, At, [E, Next|Es], V, Before, After) :-
    typeof(C, [1|At], E, _, Before, Between),
    rightwards(C, [2|At], [Next|Es], V, Between, After).

condition(C, At, Test, Before, After) :-
    typeof(C, At, Test, V, Before, After),
    early(demanded(C, At, V, union([integral, char, temporal]))).

branch(C, At, Body, V, env(_, Locals)) :-
    generating(member(Body, [[_], [_], [_, _]])),
    rightwards(C, At, Body, V, env(At, Locals), _).

branches(C, At, [Then|Rest], V, G) :-
    alternative_of(C, At, Then, V, G),
    otherwise(C, [2|At], Rest, V, G).

otherwise(C, At, [], V, _) :-
    contributes(C, At, Null, V),
    has_type(C, [], Null, null).
otherwise(C, At, [Else], V, G) :-
    alternative_of(C, At, Else, V, G).
otherwise(C, At, [Test, Then|Rest], V, env(_, Locals)) :-
    condition(C, [1|At], Test, env(At, Locals), Tested),
    branches(C, [2|At], [Then|Rest], V, Tested).

alternative_of(C, At, E, Whole, env(_, Locals)) :-
    typeof(C, [1|At], E, V, env([1|At], Locals), _),
    early(contributes(C, [1|At], V, Whole)).

% If V is known to be a function already, as when it is declared, its parameters have those types.
function(C, At, BodyAt, G, Names, [First|Others], V, Parameters, Result) :-
    C = context(Store, Fates, _, _),
    visible(C, G, Globals),
    parameters(C, At, V, Names, Parameters, Result, Locals),
    body(context(Store, Fates, Globals, inside(Result)), BodyAt, [First|Others], env([], Locals)),
    label(Store, At, Parameters).

body(C, At, [Last], G) :-
    statement(C, [1|At], Last, V, G, _),
    returned(C, [1|At], V).
body(C, At, [Statement, Next|Statements], Before) :-
    statement(C, [1|At], Statement, _, Before, After),
    body(C, [2|At], [Next|Statements], After).

% Constraints

:- given([has_type/4, demanded/4, related/5, contributes/4, returned/3, applied/5]).
:- mistake(unapplied, applied(C, At, _, _, V), has_type(C, At, V, unknown), "takes any function and any arguments").
:- mistake(undemanded, demanded(_, _, _, _), true, "demands nothing").
:- mistake(unpromised, promised(_, _, _, _, _), true, "ignores the name's declaration").

has_type(context(Store, _, _, _), At, V, Type) :-
    exactly(Store, why(At, At), V, Type).

demanded(context(Store, _, _, _), At, V, Type) :-
    at_most(Store, why(At, At), V, Type).

related(context(Store, _, _, _), At, Relation, Arguments, V) :-
    relation(Store, why(At, At), Relation, Arguments, V).

contributes(context(Store, _, _, _), At, Part, Whole) :-
    flows(Store, At, Part, Whole).

returned(C, At, V) :-
    ( arg(4, C, inside(Result)) -> contributes(C, At, V, Result) ; true ).

% What a function demands of its arguments is put down to where that function came from.
applied(context(Store, _, _, _), At, F, Arguments, V) :-
    origin(F, At, Source),
    relation(Store, why(At, Source), apply, [F|Arguments], V).
