% The Classroom Object-Oriented Language, with SELF_TYPE, joins, case and the basic classes.
%
% The rules follow Aiken's "Cool Reference Manual". CT is the table of classes, O gives the types of variables, and C is the
% class that the code is in. A type is class(Name), or self_type, which stands for SELF_TYPE in C.

:- include(library(classes)).

:- judgement(program/2, 1).
:- judgement(class_ok/2, 2).
:- judgement(feature_ok/4, 4).
:- judgement(local/5, 3).
:- judgement(branch/5, 4).
:- judgement(typeof/5, 4).
:- delay(type_ok/2).
:- delay(class_type/2).

% Classes

program(classes(Classes), ok) :-
    rule(program, [error('SemanticError')]),
    has_main(Classes),
    maplist(class_entry, Classes, Entries),
    basic_classes(Basic),
    append(Entries, Basic, CT),
    declared_once(CT),
    pairs_keys(Entries, Names),
    absent('SELF_TYPE', Names),
    premise(maplist(rooted(CT, []), Names), [error(['SemanticError', 'TypeError'])]),
    maplist(class_ok(CT), Classes).

has_main(Classes) :-
    member(class('Main', _, Features), Classes),
    member(method(main, Formals, _, _), Features),
    Formals = [].

class_entry(class(C, Inherits, Features), C-declared(extends(Parent), Attributes, Methods)) :-
    binder(class_name, C),
    parent(Inherits, Parent),
    feature_entries(Features, Attributes, Methods).

parent(none, 'Object').
parent(inherits(Parent), Parent).

feature_entries([], [], []).
feature_entries([attribute(X, T, _)|Features], [X-T|Attributes], Methods) :-
    binder(X),
    feature_entries(Features, Attributes, Methods).
feature_entries([method(M, Formals, T, _)|Features], Attributes, [M-sig(Ts, T)|Methods]) :-
    binder(method, M),
    maplist(formal_type, Formals, Ts),
    feature_entries(Features, Attributes, Methods).

formal_type(formal(_, T), T).

:- given(basic_classes/1).
basic_classes([
    'Object'-declared(none, [],
        [abort-sig([], class('Object')), type_name-sig([], class('String')), copy-sig([], self_type)]),
    'IO'-declared(extends('Object'), [],
        [out_string-sig([class('String')], self_type), out_int-sig([class('Int')], self_type),
         in_string-sig([], class('String')), in_int-sig([], class('Int'))]),
    'Int'-declared(extends('Object'), [], []),
    'Bool'-declared(extends('Object'), [], []),
    'String'-declared(extends('Object'), [],
        [length-sig([], class('Int')), concat-sig([class('String')], class('String')),
         substr-sig([class('Int'), class('Int')], class('String'))])
]).

class_ok(CT, class(C, _, Features)) :-
    rule(class, [error('SemanticError')]),
    lookup(C, CT, declared(extends(Parent), Attributes, Methods)),
    absent(Parent, ['Int', 'Bool', 'String']),
    declared_once(Attributes),
    declared_once(Methods),
    maplist(feature_ok(CT, C, extends(Parent)), Features).

feature_ok(CT, C, Parent, attribute(X, T, Initial)) :-
    rule(attribute, [error('SemanticError')]),
    dif(X, self),
    inherited(CT, Parent, Inherited, _),
    undeclared(X, Inherited),
    type_ok(CT, T),
    members(CT, C, Attributes, _),
    initialises(CT, [self-self_type|Attributes], C, Initial, T).
feature_ok(CT, C, Parent, method(M, Formals, T, Body)) :-
    rule(method, [error('SemanticError')]),
    maplist(parameter, Formals, Parameters),
    declared_once(Parameters),
    pairs_values(Parameters, Ts),
    inherited(CT, Parent, _, Inherited),
    overrides(Inherited, M-sig(Ts, T)),
    maplist(class_type(CT), Ts),
    type_ok(CT, T),
    members(CT, C, Attributes, _),
    append(Parameters, [self-self_type|Attributes], O),
    typeof(CT, O, C, Body, S),
    premise(conforms(CT, C, S, T), [error('TypeError')]).

parameter(formal(X, T), X-T) :-
    binder(X),
    dif(X, self).

initialises(_, _, _, none, _).
initialises(CT, O, C, initial(E), T) :-
    typeof(CT, O, C, E, S),
    premise(conforms(CT, C, S, T), [error('TypeError')]).

% Types

type_ok(_, self_type).
type_ok(CT, class(D)) :-
    premise(lookup(D, CT, _), [error('TypeError')]).

class_type(CT, T) :-
    premise(T = class(D), [error(['SemanticError', 'TypeError'])]),
    premise(lookup(D, CT, _), [error('TypeError')]).

%% bound(?C, ?Type, ?Class)
%  The class that every value of a type belongs to.
bound(C, self_type, C).
bound(_, class(D), D).

conforms(_, _, self_type, self_type).
conforms(CT, C, S, class(E)) :-
    bound(C, S, D),
    subclass(CT, D, E).

join(_, _, T, T, T).
join(CT, C, S, T, U) :-
    dif(S, T),
    class_join(CT, C, S, T, U).

class_join(CT, C, S, T, class(F)) :-
    bound(C, S, D),
    bound(C, T, E),
    common_ancestor(CT, D, E, F).

:- mistake('class-for-self-type', join(CT, C, S, T, U), class_join(CT, C, S, T, U),
           "joins SELF_TYPE with itself to give the class").
:- mistake('first-for-join', join(_, _, S, _, U), U = S, "takes the first type in place of the join").
:- mistake('last-for-join', join(_, _, _, T, U), U = T, "takes the second type in place of the join").
:- mistake('object-for-join', common_ancestor(_, _, _, F), F = 'Object', "takes Object for the join of any two classes").

% Expressions

typeof(_, _, _, int(_), class('Int')) :-
    rule(int).
typeof(_, _, _, string(_), class('String')) :-
    rule(string).
typeof(_, _, _, bool(B), class('Bool')) :-
    rule(bool),
    member(B, [true, false]).
typeof(_, O, _, var(X), T) :-
    rule(var, [error(['NameError', 'TypeError'])]),
    lookup(X, O, T).
typeof(CT, O, C, assign(X, E), S) :-
    rule(assign, [error('TypeError')]),
    premise(dif(X, self), [error('SemanticError')]),
    premise(lookup(X, O, T), [error('NameError')]),
    typeof(CT, O, C, E, S),
    conforms(CT, C, S, T).
typeof(CT, _, _, new(T), T) :-
    rule(new),
    type_ok(CT, T).
typeof(CT, O, C, dispatch(Receiver, M, Arguments), T) :-
    rule(dispatch),
    typeof(CT, O, C, Receiver, S),
    bound(C, S, D),
    applies(CT, O, C, D, M, Arguments, Result),
    result(Result, S, T).
typeof(CT, O, C, self_dispatch(M, Arguments), T) :-
    rule(self_dispatch),
    applies(CT, O, C, C, M, Arguments, T).
typeof(CT, O, C, static_dispatch(Receiver, Named, M, Arguments), T) :-
    rule(static_dispatch, [error('TypeError')]),
    typeof(CT, O, C, Receiver, S),
    conforms(CT, C, S, Named),
    class_type(CT, Named),
    bound(C, Named, D),
    applies(CT, O, C, D, M, Arguments, Result),
    result(Result, S, T).
typeof(CT, O, C, if(Condition, Then, Else), T) :-
    rule(if, [error('TypeError')]),
    typeof(CT, O, C, Condition, class('Bool')),
    typeof(CT, O, C, Then, A),
    typeof(CT, O, C, Else, B),
    join(CT, C, A, B, T).
typeof(CT, O, C, while(Condition, Body), class('Object')) :-
    rule(while, [error('TypeError')]),
    typeof(CT, O, C, Condition, class('Bool')),
    typeof(CT, O, C, Body, _).
typeof(CT, O, C, block([E|Es]), T) :-
    rule(block),
    maplist(typeof(CT, O, C), [E|Es], Ts),
    last(Ts, T).
typeof(CT, O, C, let([Local|Locals], Body), T) :-
    rule(let),
    foldl(local(CT, C), [Local|Locals], O, Inner),
    typeof(CT, Inner, C, Body, T).
typeof(CT, O, C, case(Subject, [Branch|Branches]), T) :-
    rule(case, [error('SemanticError')]),
    typeof(CT, O, C, Subject, _),
    maplist(branch(CT, O, C), [Branch|Branches], [First|Others]),
    maplist(branch_type, [Branch|Branches], Tested),
    distinct(Tested),
    foldl(join(CT, C), Others, First, T).
typeof(CT, O, C, isvoid(E), class('Bool')) :-
    rule(isvoid),
    typeof(CT, O, C, E, _).
typeof(CT, O, C, not(E), class('Bool')) :-
    rule(not, [error('TypeError')]),
    typeof(CT, O, C, E, class('Bool')).
typeof(CT, O, C, negate(E), class('Int')) :-
    rule(negate, [error('TypeError')]),
    typeof(CT, O, C, E, class('Int')).
typeof(CT, O, C, binary(Left, Op, Right), class('Int')) :-
    rule(arithmetic, [error('TypeError')]),
    member(Op, [+, -, *, /]),
    typeof(CT, O, C, Left, class('Int')),
    typeof(CT, O, C, Right, class('Int')).
typeof(CT, O, C, binary(Left, Op, Right), class('Bool')) :-
    rule(compare, [error('TypeError')]),
    member(Op, [<, <=]),
    typeof(CT, O, C, Left, class('Int')),
    typeof(CT, O, C, Right, class('Int')).
typeof(CT, O, C, binary(Left, =, Right), class('Bool')) :-
    rule(equal, [error('TypeError')]),
    typeof(CT, O, C, Left, A),
    typeof(CT, O, C, Right, B),
    comparable(A, B).

applies(CT, O, C, D, M, Arguments, Result) :-
    premise(class_method(CT, D, M, sig(Formals, Result)), [error(['AttributeError', 'TypeError'])]),
    premise(maplist(argument(CT, O, C), Arguments, Formals), [error(['SemanticError', 'TypeError'])]).

argument(CT, O, C, E, T) :-
    typeof(CT, O, C, E, S),
    premise(conforms(CT, C, S, T), [error('TypeError')]).

result(self_type, Receiver, Receiver).
result(class(D), _, class(D)).

local(CT, C, local(X, T, Initial), O, [X-T|O]) :-
    rule(local, [error('SemanticError')]),
    binder(X),
    dif(X, self),
    type_ok(CT, T),
    initialises(CT, O, C, Initial, T).

branch(CT, O, C, branch(X, Tested, E), T) :-
    rule(branch, [error('SemanticError')]),
    binder(X),
    dif(X, self),
    class_type(CT, Tested),
    typeof(CT, [X-Tested|O], C, E, T).

branch_type(branch(_, T, _), T).

comparable(T, T).
comparable(A, B) :-
    dif(A, B),
    Basic = [class('Int'), class('Bool'), class('String')],
    absent(A, Basic),
    absent(B, Basic).

% Wording

:- says(has_main(_), "the class Main itself has a method main, with no parameters").
:- says(class_entry(Class, Entry), "{Entry} sums up {Class}").
:- says(basic_classes(Basic), "{Basic} are Object, IO, Int, Bool and String").
:- says(parameter(Formal, Parameter), "{Formal} is not self, and gives {Parameter}").
:- says(initialises(_, _, _, Initial, T), "any initial value in {Initial} conforms to {T}").
:- says(type_ok(_, T), "{T} is SELF_TYPE or a declared class").
:- says(class_type(_, T), "{T} is a declared class, and not SELF_TYPE").
:- says(bound(_, T, D), "the values of {T} belong to {D}").
:- says(conforms(_, _, S, T), "{S} conforms to {T}").
:- says(join(_, _, S, T, U), "{U} is the join of {S} and {T}").
:- says(class_join(_, _, S, T, U), "{U} is the nearest class that {S} and {T} conform to").
:- says(applies(_, _, _, D, M, Arguments, T), "{D} has a method {M} that takes {Arguments} and gives {T}").
:- says(argument(_, _, _, E, T), "the type of {E} conforms to {T}").
:- says(result(Declared, Receiver, T), "{T} is {Declared}, with {Receiver} for SELF_TYPE").
:- says(branch_type(Branch, T), "{Branch} tests for {T}").
:- says(comparable(A, B), "{A} and {B} are the same, or neither is Int, Bool or String").
