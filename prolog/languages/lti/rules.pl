% Local type inference after Pierce and Turner: subtyping, and type arguments inferred at each call.
%
% typeof(S, P, E, T) gives E the least type T that fits the prototype P. Here P is `wild`, to synthesise, or a whole
% type, to check. S is scope(Variables, G), in which Variables maps each tvar as written to the one that it stands for.

:- include(library(inference)).
:- include(types).
:- include(hints).
:- include(sites).
:- include(focus).
:- include(failures).

:- judgement(typeof/4, 3).
:- mask(undefined).
:- effort(5).

program(E, Tidy) :-
    prelude(G),
    typeof(scope([], G), wild, E, T),
    tidy([], T, Tidy).

typeof(scope(_, G), P, var(X), T) :-
    rule(var),
    lookup(X, G, Own),
    up(Own, P, T).
typeof(_, P, int(_), T) :-
    rule(int),
    up(int, P, T).
typeof(_, P, undefined, T) :-
    rule(undefined, [weight(0.3)]),
    generating(is_hard_to_make(P)),
    up(bot, P, T).
typeof(scope(Variables, G), P, fun(Written, Parameters, Body), T) :-
    rule(fun),
    generating(usual_signature(Variables, P, Written, Parameters)),
    signature(scope(Variables, G), Written, Parameters, Names, Types, Inner),
    body_prototype(P, Names, Q),
    typeof(Inner, Q, Body, Result),
    up(fn(Names, Types, Result), P, T).
typeof(S, fn(Expected, Wanted, Outcome), lambda([X|Xs], Body), fn(Names, Types, Result)) :-
    rule(lambda, [weight(8)]),
    unannotated(S, fn(Expected, Wanted, Outcome), [X|Xs], fn(Names, Types, Q), Inner),
    typeof(Inner, Q, Body, Result).
typeof(scope(Variables, G), P, call(Function, Arguments), T) :-
    rule(call, [weight(6)]),
    S = scope(Variables, G),
    generating(usual_call(S, P, Function, Arguments)),
    typeof(S, wild, Function, Callee),
    opened(Callee, Arguments, Holes, Parameters, Result),
    maplist(argument(S, Holes), Parameters, Arguments, Types),
    comparisons(Types, Parameters, 1, Comparisons),
    solutions(Holes, Comparisons, Result, P, Solutions),
    foldl(solved, Solutions, Result, Own),
    up(Own, P, T).
typeof(scope(Variables, G), P, instantiate(Function, Written, Arguments), T) :-
    rule(instantiate),
    S = scope(Variables, G),
    generating(usual_instantiation(S, P, Function, Written)),
    typeof(S, wild, Function, Callee),
    maplist(annotation(S), Written, Types),
    instance(Callee, Types, Arguments, Parameters, Result),
    maplist(typeof(S), Parameters, Arguments, _),
    up(Result, P, T).
typeof(scope(Variables, G), P, record(Fields), T) :-
    rule(record),
    generating(usual_fields(P, Fields)),
    labels_differ(Fields),
    maplist(field(scope(Variables, G), P), Fields, Types),
    up(record(Types), P, T).
typeof(S, P, select(Record, Label), T) :-
    rule(select),
    generating(usual_selection(S, Record, Label)),
    record_prototype(Label, P, Q),
    typeof(S, Q, Record, Whole),
    field_type(Whole, Label, Own),
    up(Own, P, T).
typeof(scope(Variables, G), P, let(X, Value, Body), T) :-
    rule(let),
    typeof(scope(Variables, G), wild, Value, Bound),
    binder(X),
    typeof(scope(Variables, [X-Bound|G]), P, Body, T).

field(S, P, field(Label, E), Label-T) :-
    field_prototype(P, Label, Q),
    typeof(S, Q, E, T).

argument(S, Holes, Parameter, E, T) :-
    argument_prototype(Holes, Parameter, P),
    generating(usual_argument(S, Parameter, P, E)),
    typeof(S, P, E, T).

% What is expected of a part. Only a whole type is handed down.

argument_prototype(Holes, Parameter, P) :-
    ( Holes = [] -> P = Parameter ; P = wild ).

record_prototype(_, _, wild).

field_prototype(P, Label, Q) :-
    (   P = record(Fields)
    ->  ( lookup(Label, Fields, Wanted) -> Q = Wanted ; Q = top )
    ;   Q = wild
    ).

body_prototype(P, Names, Q) :-
    (   P = fn(Expected, _, Result),
        renaming(Expected, Names, Map)
    ->  substitute(Map, Result, Q)
    ;   Q = wild
    ).

% Binding

signature(scope(Outer, G), Written, Parameters, Names, Types, scope(Variables, Inner)) :-
    distinct(Written),
    pairs_values(Outer, Taken),
    apart(Written, Taken, Names),
    renaming(Written, Names, New),
    append(New, Outer, Variables),
    maplist(parameter(scope(Variables, G)), Parameters, Xs, Types),
    with_parameters(Xs, Types, G, Inner).

parameter(S, parameter(X, Written), X, T) :-
    annotation(S, Written, T).

% The type variables that such a function binds have no names that its body could use.
unannotated(scope(Outer, G), fn(Expected, Wanted, Outcome), Xs, fn(Names, Types, Q), scope(Variables, Inner)) :-
    \+ has_hole(fn([], Wanted, top)),
    pairs_values(Outer, Taken),
    apart(Expected, Taken, Names),
    renaming(Expected, Names, Map),
    maplist(substitute(Map), [Outcome|Wanted], [Q|Types]),
    findall(hidden-tvar(Name), member(Name, Names), Hidden),
    append(Hidden, Outer, Variables),
    with_parameters(Xs, Types, G, Inner).

with_parameters(Xs, Types, G, Inner) :-
    foldl(with_parameter, Xs, Types, G, Inner),
    distinct(Xs).

with_parameter(X, T, G, [X-T|G]) :-
    binder(X).

% Calls

% Bot can be called in any way, and gives Bot.
opened(bot, Arguments, [], Parameters, bot) :-
    maplist(takes_anything, Arguments, Parameters).
opened(fn(Names, Declared, Outcome), Arguments, Holes, Parameters, Result) :-
    maplist(unknown, Names, Holes),
    instance(fn(Names, Declared, Outcome), Holes, Arguments, Parameters, Result).

instance(bot, _, Arguments, Parameters, bot) :-
    maplist(takes_anything, Arguments, Parameters).
instance(fn(Names, Declared, Outcome), Types, Arguments, Parameters, Result) :-
    same_length(Declared, Arguments),
    maplist(replacement, Names, Types, Map),
    maplist(substitute(Map), [Outcome|Declared], [Result|Parameters]).

%% solutions(+Holes, +Comparisons, +Result, +P, -Solutions)
%  Each is solution(Rule, Comparisons, Choices), and each choice is choice(Hole, Variance, Lower, Upper, Side-Type).
solutions(Holes, Comparisons, Result, P, [solution(minimal, All, Choices)]) :-
    with_expected(Result, P, Comparisons, All),
    foldl(constrain, All, [], Bounds),
    maplist(least(Bounds, Result), Holes, Choices).

least(Bounds, Result, Hole, choice(Hole, Variance, Lower, Upper, Choice)) :-
    limits(Hole, Bounds, Lower, Upper),
    subtype(Lower, Upper),
    variance(Hole, Result, Variance),
    has_best(Variance, Lower, Upper),
    minimal(Variance, Lower, Upper, Choice).

% Between different bounds, no choice makes an invariant result least.
has_best(Variance, Lower, Upper) :-
    ( Variance = invariant -> equivalent(Lower, Upper) ; true ).

:- given([comparisons/4, with_expected/4, solved/3, takes_anything/2, unknown/2, replacement/3]).

comparisons([], [], _, []).
comparisons([T|Types], [Parameter|Parameters], Number, [below(argument(Number), T, Parameter)|Comparisons]) :-
    Next is Number + 1,
    comparisons(Types, Parameters, Next, Comparisons).

with_expected(Result, P, Comparisons, All) :-
    unnamed(P, Expected),
    append(Comparisons, [below(expected, Result, Expected)], All).

solved(solution(_, _, Choices), Before, After) :-
    findall(Hole-T, member(choice(Hole, _, _, _, _-T), Choices), Map),
    substitute(Map, Before, After).

takes_anything(_, top).

unknown(Name, hole(Name)).

replacement(Name, T, tvar(Name)-T).

% Records

field_type(bot, _, bot).
field_type(record(Fields), Label, T) :-
    lookup(Label, Fields, T).

labels_differ(Fields) :-
    findall(Label, member(field(Label, _), Fields), Labels),
    distinct(Labels).

:- says(field_type(Record, Label, T), "{Record} has a field {Label} of type {T}").
:- says(labels_differ(Fields), "the labels of {Fields} are all different").
