% Patterns. pattern(S, P, T, Before, After) says that P matches values of type T, and adds Name-Type for what it binds.

binds(S, P, T, Bound) :-
    pattern(S, P, T, [], Bound),
    each_once(Bound).

each_once(Bound) :-
    pairs_keys(Bound, Names),
    distinct(Names).

pattern(S, P, T, Before, After) :-
    pattern(S, P, T, _, Before, After).

% The fourth argument is the type that `as` gives the whole, which is more general where constructors leave room:
% in `[] as l`, l is a list of anything.
pattern(_, any, T, T, Bound, Bound) :-
    rule(any_pattern).
pattern(_, name(X), T, T, Bound, [X-T|Bound]) :-
    rule(name_pattern),
    binder(X).
pattern(_, constant(C), T, T, Bound, Bound) :-
    rule(constant_pattern),
    constant_type(C, T).
pattern(_, range(_, _), char, char, Bound, Bound) :-
    rule(range_pattern, [weight(0.02)]).
pattern(S, tuple([P1, P2|Ps]), tuple(Ts), tuple(Wholes), Before, After) :-
    rule(tuple_pattern),
    foldl(pattern(S), [P1, P2|Ps], Ts, Wholes, Before, After).
pattern(S, construct(C, Argument), T, Whole, Before, After) :-
    rule(construct_pattern),
    constructor(S, C, Parameters, T),
    ( Argument == [any] -> maplist(is_any, Parameters, Ps) ; unpacked(Parameters, Argument, Ps) ),
    constructor(S, C, Wholes, Whole),
    foldl(pattern(S), Ps, Parameters, Wholes, Before, After).
pattern(S, cons(Head, Tail), list(T), list(Whole), Before, After) :-
    rule(cons_pattern),
    pattern(S, Head, T, Whole, Before, Between),
    pattern(S, Tail, list(T), list(Whole), Between, After).
pattern(S, list([P|Ps]), list(T), list(Whole), Before, After) :-
    rule(list_pattern),
    foldl(element_pattern(S, T, Whole), [P|Ps], Before, After).
pattern(S, array(Ps), array(T), array(T), Before, After) :-
    rule(array_pattern, [weight(0.05)]),
    foldl(element_pattern(S, T, T), Ps, Before, After).
pattern(S, record([field(L, P)|Fields]), T, Whole, Before, After) :-
    rule(record_pattern),
    label(S, L, label(T, _, _, Labels)),
    label(S, L, label(Whole, _, _, _)),
    given([field(L, P)|Fields], Labels, Others),
    maplist(shares_field(S, T, Whole), Others),
    foldl(field_pattern(S, T, Whole), [field(L, P)|Fields], Before, After).
% The name's type is found apart from the one that an alias around this one would use.
pattern(S, alias(P, X), T, Whole, Before, [X-Own|After]) :-
    rule(alias_pattern),
    pattern(S, P, T, Own, Before, After),
    pattern(S, P, T, Whole, [], _),
    binder(X).
pattern(S, or(Left, Right), T, Whole, Before, After) :-
    rule(or_pattern),
    generating(alternatives(Left, Right)),
    pattern(S, Left, T, Whole, [], Bound),
    pattern(S, Right, T, Whole, [], Others),
    same_bindings(Bound, Others),
    append(Bound, Before, After).
% An alias has the annotated type too, with each `_` in it taken afresh.
pattern(S, typed(P, Annotation), T, Whole, Before, After) :-
    rule(typed_pattern),
    annotation(S, Annotation, T),
    annotation(S, Annotation, Whole),
    pattern(S, P, T, Whole, Before, After).

is_any(_, any).

element_pattern(S, T, Whole, P, Before, After) :-
    pattern(S, P, T, Whole, Before, After).

field_pattern(S, R, Whole, field(L, P), Before, After) :-
    label(S, L, label(R, Mutability, T, _)),
    label(S, L, label(Whole, _, Part, _)),
    ( Mutability = mutable -> Part = T ; true ),
    pattern(S, P, T, Part, Before, After).

same_bindings([], []).
same_bindings([X-T|Bound], Others) :-
    once(select(X-Other, Others, Rest)),
    T = Other,
    same_bindings(Bound, Rest).

:- says(binds(_, P, T, Bound), "the pattern {P} fits the type {T}, and binds {Bound}").
:- says(each_once(Bound), "no name is bound twice in {Bound}").
:- says(same_bindings(One, Other), "{One} and {Other} bind the same names to the same types").
