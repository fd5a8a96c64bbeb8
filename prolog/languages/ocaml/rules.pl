% The core of OCaml that beginners write: Hindley-Milner with the relaxed value restriction.
%
% S is scope(Values, Fixed, Declared, Named). Values maps each name to poly(Fixed, T), in which every variable of T is
% general unless it occurs in that Fixed. The scope's own Fixed holds the variables that may not be generalised here.
% Declared has the types, and Named the variables that annotations have named, such as 'a.

:- include(declarations).
:- include(patterns).
:- include(polymorphism).
:- include(standard).
:- include(limits).
:- include(hints).

:- judgement(item/5, 2).
:- judgement(typeof/3, 2).
:- given(is_false/1).
:- mask(assert(construct(false, []))).

% A program has the type of its last definition.
program(program(Items), T) :-
    generating(Items = [_|_]),
    empty(S),
    items(S, Items, unit, T).

empty(scope([], [], declared([], [], [], []), _)).

items(_, [], T, T).
items(S, [Item|Items], Before, T) :-
    weight(8),
    item(S, Item, Next, Before, After),
    items(Next, Items, After, T),
    stays_in_scope(S, Item).

item(S, define(Recursion, Bindings), Next, _, T) :-
    rule(define, [weight(6)]),
    with_new_names(S, Inner),
    definitions(Inner, Recursion, Bindings, Bound, Weak),
    last_type(Bound, T),
    extended(S, Bound, Weak, Next).
item(S, evaluate(E), S, _, T) :-
    rule(evaluate),
    with_new_names(S, Inner),
    typeof(Inner, E, T).
item(scope(G, Fixed, Before, Named), types(Definitions), scope(G, Fixed, After, Named), T, T) :-
    rule(types, [weight(25)]),
    declare(types(Definitions), Before, After).
item(scope(G, Fixed, Before, Named), exception(C, Arguments), scope(G, Fixed, After, Named), T, T) :-
    rule(exception),
    declare(exception(C, Arguments), Before, After).

% A name such as 'a means one type throughout an item, so only the item itself can generalise it.
with_new_names(scope(G, Fixed, Declared, _), scope(G, [Named|Fixed], Declared, Named)).

last_type([], unit).
last_type([_-T|_], T).

% Expressions

typeof(_, constant(C), T) :-
    rule(constant),
    constant_type(C, T).
typeof(S, var(X), T) :-
    rule(var, [weight(6)]),
    S = scope(G, _, _, _),
    lookup(X, G, Scheme),
    instance(Scheme, T).
typeof(S, var(X), T) :-
    rule(library),
    standard(X, T),
    S = scope(G, _, _, _),
    \+ lookup(X, G, _).
typeof(_, format(Function, Parts, _), T) :-
    rule(format, [weight(0.1)]),
    formatter(Function, Result),
    conversions(Parts, Result, T).
typeof(S, fun(P, Body), (A -> B)) :-
    rule(fun),
    cases(S, [A], A, [case(P, Body)], B).
typeof(S, function(Cases), (A -> B)) :-
    rule(function),
    generating(few(Cases)),
    cases(S, [A], A, Cases, B).
typeof(S, apply(Function, Arguments), T) :-
    rule(apply, [weight(8)]),
    generating(( few(Arguments), callee(Function) )),
    curried(Arguments, Parameters, T, Whole),
    typeof(S, Function, Whole),
    maplist(typeof(S), Arguments, Parameters).
typeof(S, infix(Left, Operator, Right), T) :-
    rule(infix),
    generating(( Operator = var(Name), common_operator(Name), standard(Name, (_ -> _ -> T)) )),
    typeof(S, Operator, (A -> B -> T)),
    typeof(S, Left, A),
    typeof(S, Right, B).
typeof(S, prefix(Operator, E), T) :-
    rule(prefix),
    generating(( Operator = var(Name), common_prefix(Name), standard(Name, (_ -> T)) )),
    typeof(S, Operator, (A -> T)),
    typeof(S, E, A).
typeof(S, let(Recursion, Bindings, Body), T) :-
    rule(let, [weight(6)]),
    generating(purpose(Bindings, Body)),
    definitions(S, Recursion, Bindings, Bound, Weak),
    extended(S, Bound, Weak, Inner),
    typeof(Inner, Body, T).
typeof(S, tuple([E1, E2|Es]), tuple(Ts)) :-
    rule(tuple),
    maplist(typeof(S), [E1, E2|Es], Ts).
typeof(S, if(Condition, Then, Else), T) :-
    rule(if),
    typeof(S, Condition, bool),
    typeof(S, Then, T),
    typeof(S, Else, T).
typeof(S, if(Condition, Then), unit) :-
    rule(if_then),
    typeof(S, Condition, bool),
    typeof(S, Then, unit).
% What a match binds is polymorphic, just as if let had bound it.
typeof(S, match(Subject, Cases), T) :-
    rule(match),
    generating(few(Cases)),
    typeof(S, Subject, A),
    restricted(S, Subject, A, Weak),
    cases(S, Weak, A, Cases, T).
typeof(S, try(E, Cases), T) :-
    rule(try),
    generating(few(Cases)),
    typeof(S, E, T),
    cases(S, [], exn, Cases, T).
% A statement of another type than unit gets only a warning.
typeof(S, sequence(First, Second), T) :-
    rule(sequence),
    typeof(S, First, _),
    typeof(S, Second, T).
typeof(S, while(Condition, Body), unit) :-
    rule(while),
    typeof(S, Condition, bool),
    typeof(S, Body, _).
typeof(S, for(X, From, Direction, To, Body), unit) :-
    rule(for),
    member(Direction, [to, downto]),
    typeof(S, From, int),
    typeof(S, To, int),
    binder(X),
    extended(S, [X-int], [], Inner),
    typeof(Inner, Body, _).
typeof(S, annotated(E, Annotation), T) :-
    rule(annotated),
    annotation(S, Annotation, T),
    typeof(S, E, T).
typeof(S, assert(Condition), T) :-
    rule(assert, [weight(0.1)]),
    typeof(S, Condition, bool),
    ( is_false(Condition) -> true ; T = unit ).
typeof(S, construct(C, Argument), T) :-
    rule(construct),
    constructor(S, C, Parameters, T),
    unpacked(Parameters, Argument, Arguments),
    maplist(typeof(S), Arguments, Parameters).
typeof(S, cons(Head, Tail), list(T)) :-
    rule(cons),
    typeof(S, Head, T),
    typeof(S, Tail, list(T)).
typeof(S, list([E|Es]), list(T)) :-
    rule(list),
    elements(S, [E|Es], T).
typeof(S, array(Es), array(T)) :-
    rule(array),
    elements(S, Es, T).
typeof(S, get(Array, Index), T) :-
    rule(get, [weight(0.1)]),
    typeof(S, Array, array(T)),
    typeof(S, Index, int).
typeof(S, set(Array, Index, E), unit) :-
    rule(set, [weight(0.1)]),
    typeof(S, Array, array(T)),
    typeof(S, Index, int),
    typeof(S, E, T).
typeof(S, char_at(String, Index), char) :-
    rule(char_at, [weight(0.1)]),
    typeof(S, String, string),
    typeof(S, Index, int).
typeof(S, record([field(L, E)|Fields]), T) :-
    rule(record),
    label(S, L, label(T, _, _, Labels)),
    given([field(L, E)|Fields], Labels, []),
    fields(S, [field(L, E)|Fields], T).
% The fields that are given may change their types.
typeof(S, update(Base, [field(L, E)|Fields]), T) :-
    rule(update),
    label(S, L, label(T, _, _, Labels)),
    given([field(L, E)|Fields], Labels, Kept),
    label(S, L, label(Old, _, _, _)),
    maplist(shares_field(S, Old, T), Kept),
    typeof(S, Base, Old),
    fields(S, [field(L, E)|Fields], T).
typeof(S, project(Record, L), T) :-
    rule(project),
    label(S, L, label(R, _, T, _)),
    typeof(S, Record, R).
typeof(S, assign(Record, L, E), unit) :-
    rule(assign),
    label(S, L, label(R, Mutability, T, _)),
    is_mutable(Mutability),
    typeof(S, Record, R),
    typeof(S, E, T).

constant_type(int(_), int).
constant_type(float(_), float).
constant_type(string(_), string).
constant_type(char(_), char).

conversions([], Result, Result).
conversions([part(_, Letter)|Parts], Result, (A -> T)) :-
    conversion(Letter, A),
    conversions(Parts, Result, T).

curried([], [], Result, Result).
curried([_|Arguments], [A|Parameters], Result, (A -> T)) :-
    curried(Arguments, Parameters, Result, T).

% A constructor of several parameters takes a tuple that is written out.
unpacked([], [], []).
unpacked([_], [E], [E]).
unpacked([_, _|_], [tuple(Es)], Es).

elements(_, [], _).
elements(S, [E|Es], T) :-
    typeof(S, E, T),
    elements(S, Es, T).

given([], Labels, Labels).
given([field(L, _)|Fields], Labels, Others) :-
    select(L, Labels, Rest),
    given(Fields, Rest, Others).

fields(_, [], _).
fields(S, [field(L, E)|Fields], R) :-
    label(S, L, label(R, _, T, _)),
    typeof(S, E, T),
    fields(S, Fields, R).

shares_field(S, One, Other, L) :-
    label(S, L, label(One, _, T, _)),
    label(S, L, label(Other, _, T, _)).

is_mutable(mutable).

is_false(construct(false, [])).
is_false(annotated(E, _)) :-
    is_false(E).

% All patterns come first, since each can tell something of the subject's type.
cases(S, Weak, A, Cases, T) :-
    maplist(case_pattern(S, A), Cases, Bounds),
    branches(S, Weak, Cases, Bounds, T).

case_pattern(S, A, case(P, _), Bound) :-
    binds(S, P, A, Bound).
case_pattern(S, A, guarded(P, _, _), Bound) :-
    binds(S, P, A, Bound).

branches(_, _, [], [], _).
branches(S, Weak, [Case|Cases], [Bound|Bounds], T) :-
    extended(S, Bound, Weak, Inner),
    branch(Inner, Case, T),
    branches(S, Weak, Cases, Bounds, T).

branch(S, case(_, Body), T) :-
    typeof(S, Body, T).
branch(S, guarded(_, Guard, Body), T) :-
    typeof(S, Guard, bool),
    typeof(S, Body, T).

:- says(constant_type(C, T), "the constant {C} has type {T}").
:- says(elements(_, Es, T), "{Es} all have type {T}").
:- says(cases(_, _, A, Cases, T), "the patterns of {Cases} fit {A}, and their branches have type {T}").
