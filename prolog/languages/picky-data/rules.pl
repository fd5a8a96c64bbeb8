% Fully annotated Picky, with recursion and with data types that cannot escape their scope.
%
% The environment is scope(Variables, Types, Constructors). An annotation names a type, and `denotes` finds which. A
% defined type is data(Name, Depth), where Depth counts the definitions around it, so that two of one name differ.

:- extends(picky).
:- remove(type_ok/1).
:- judgement(variant_ok/3, 2).
:- judgement(field_ok/3, 2).
:- delay(denotes/3).

program(E, num) :-
    typeof(scope([], ['Number'-num, 'Boolean'-bool], []), E, num).

typeof(S, id(X), T) :-
    rule(id),
    S = scope(G, _, _),
    lookup(X, G, T).
typeof(scope(G, Types, Cs), fun(X, From, To, Body), arrow(Param, Result)) :-
    rule(fun),
    denotes(Types, From, Param),
    denotes(Types, To, Result),
    binder(X),
    typeof(scope([X-Param|G], Types, Cs), Body, Result).
typeof(S, with(X, Annotation, Value, Body), T) :-
    rule(with),
    S = scope(G, Types, Cs),
    denotes(Types, Annotation, Bound),
    typeof(S, Value, Bound),
    binder(X),
    typeof(scope([X-Bound|G], Types, Cs), Body, T).
typeof(S, rec(X, Annotation, Value, Body), T) :-
    rule(rec),
    S = scope(G, Types, Cs),
    generating(Value = fun(_, _, _, _)),
    denotes(Types, Annotation, Bound),
    binder(X),
    typeof(scope([X-Bound|G], Types, Cs), Value, Bound),
    typeof(scope([X-Bound|G], Types, Cs), Body, T).
typeof(S, with_type(Name, [Variant|Variants], Body), T) :-
    rule(with_type),
    S = scope(G, Outer, Cs),
    binder(type_name, Name),
    generating(member(Variants, [[], [_], [_, _]])),
    new_type(Outer, Name, Data),
    variants_ok([Name-Data|Outer], Data-Names, [Variant|Variants], Names, Cs, Inner),
    distinct(Names),
    lacks(T, Data),
    typeof(scope(G, [Name-Data|Outer], Inner), Body, T).
typeof(S, construct(C, Arguments), Data) :-
    rule(construct),
    S = scope(_, _, Cs),
    lookup(C, Cs, constructor(Fields, Data, _)),
    maplist(typeof(S), Arguments, Fields).
typeof(S, cases(Subject, Cases), T) :-
    rule(cases),
    S = scope(_, _, Cs),
    Cases = [case(C, _, _)|_],
    lookup(C, Cs, constructor(_, Data, Names)),
    covers(Cases, Names),
    typeof(S, Subject, Data),
    branches(S, Data, Cases, T).

new_type(Types, Name, data(Name, Depth)) :-
    length(Types, Count),
    Depth is Count - 2.

% Each constructor knows the names of all those of its type, for `cases`.
variants_ok(_, _, [], [], Cs, Cs).
variants_ok(Types, Data-All, [variant(C, Fields)|Variants], [C|Names], Cs, Inner) :-
    variant_ok(Types, variant(C, Fields), Ts),
    variants_ok(Types, Data-All, Variants, Names, [C-constructor(Ts, Data, All)|Cs], Inner).

variant_ok(Types, variant(C, Fields), Ts) :-
    rule(variant),
    fresh(constructor_name, C),
    generating(member(Fields, [[], [_], [_, _]])),
    maplist(field_ok(Types), Fields, Ts).

field_ok(Types, field(_, Annotation), T) :-
    rule(field),
    early(denotes(Types, Annotation, T)).

covers([], []).
covers([case(C, _, _)|Cases], Names) :-
    select(C, Names, Uncovered),
    covers(Cases, Uncovered).

branches(_, _, [], _).
branches(scope(G, Types, Cs), Data, [case(C, Xs, Branch)|Cases], T) :-
    lookup(C, Cs, constructor(Fields, Data, _)),
    bind_fields(Xs, Fields, G, Inner),
    typeof(scope(Inner, Types, Cs), Branch, T),
    branches(scope(G, Types, Cs), Data, Cases, T).

bind_fields([], [], G, G).
bind_fields([X|Xs], [T|Ts], G, Inner) :-
    binder(X),
    bind_fields(Xs, Ts, [X-T|G], Inner).

% It waits for the parts of the type that are not known yet.
lacks(T, Data) :-
    freeze(T, lacks_known(T, Data)).

lacks_known(num, _).
lacks_known(bool, _).
lacks_known(data(Name, Depth), Data) :-
    dif(data(Name, Depth), Data).
lacks_known(arrow(A, B), Data) :-
    lacks(A, Data),
    lacks(B, Data).

denotes(Types, named(Name), T) :-
    meaning(Name, Types, T).
denotes(Types, function(From, To), arrow(A, B)) :-
    denotes(Types, From, A),
    denotes(Types, To, B).

% The short names of the other Picky languages are read but not generated, and a program may define them.
meaning(Name, Types, T) :-
    (   atom(Name),
        short_name(Name, Short),
        \+ lookup(Name, Types, _)
    ->  T = Short
    ;   lookup(Name, Types, T)
    ).

short_name('Num', num).
short_name('Bool', bool).

:- says(denotes(Types, Annotation, T), "with the types {Types} in scope, {Annotation} stands for {T}").
:- says(covers(Cases, Names), "{Cases} name each of the constructors {Names} once").
:- says(branches(_, Data, Cases, T), "the branches of {Cases}, on {Data}, all have type {T}").
:- says(bind_fields(Xs, Ts, G, Inner), "{Xs} take one of {Ts} each, which extends {G} to {Inner}").
:- says(lacks(T, Data), "{T} does not mention {Data}").
:- says(lacks_known(T, Data), "{T} does not mention {Data}").
:- says(new_type(_, Name, Data), "{Data} is a new type named {Name}").
