% The subset of Java that compilers courses teach: classes, inheritance, integer arrays and no overloading.
%
% The rules follow Palsberg's "The MiniJava Type System". CT is the table of classes, A gives the types of variables, and This
% is the class that the code is in, or none in main.

:- include(library(classes)).
:- include(flow).

:- judgement(program/2, 1).
:- judgement(main_class/2, 2).
:- judgement(class_ok/2, 2).
:- judgement(method_ok/3, 3).
:- judgement(statement/4, 4).
:- judgement(typeof/5, 4).
:- delay(type_ok/2).

% Where courses differ

:- optional(boolean_arrays, "there are arrays of booleans").
:- optional(covariant_results, "an overriding method may give a subtype of the result").
:- optional(later_parents, "a class may extend one that is declared after it").
:- optional(main_arguments, "main may use its parameter").
:- optional(overloading, "methods may share a name if their parameters differ").
:- optional(printing_anything, "any value may be printed").
:- optional(unassigned_reads, "a local variable may be read before it is surely assigned").
:- optional(unreachable_code, "a statement may be unreachable").

% Declarations

program(goal(Main, Classes), ok) :-
    rule(goal, [error(duplicate)]),
    Main = main(Name, _, _),
    binder(class, Name),
    maplist(class_entry, Classes, Entries),
    CT = [Name-declared(none, [], [])|Entries],
    pairs_keys(CT, Names),
    distinct(Names),
    premise(maplist(rooted(CT, []), Names), [error([undeclared, cycle])]),
    premise(parents_first(CT), [error(undeclared)]),
    main_class(CT, Main),
    maplist(class_ok(CT), Classes).

class_entry(class(C, Parent, Fields, Methods), C-declared(Parent, FieldTypes, Signatures)) :-
    binder(class, C),
    maplist(binding, Fields, FieldTypes),
    maplist(signature, Methods, Signatures).

binding(declare(T, X), X-T) :-
    binder(X).

signature(method(T, M, Formals, _, _), M-sig(Ts, T)) :-
    binder(method, M),
    maplist(declared_type, Formals, Ts).

declared_type(declare(T, _), T).

parents_first(_) :-
    feature(later_parents).
% A cycle is an error in every course, and is left to rooted/3.
parents_first(CT) :-
    unless(later_parents),
    \+ ( append(_, [_-declared(extends(D), _, _)|Later], CT), memberchk(D-_, Later), rooted(CT, [], D) ).

main_class(CT, main(_, Arguments, body(Locals, Statements))) :-
    rule(main, [error(duplicate)]),
    binder(Arguments),
    declarations(CT, Locals, Own),
    undeclared(Arguments, Own),
    main_scope(Arguments, Own, A),
    maplist(statement(CT, A, none), Statements),
    assigned_before_read(Locals, Statements),
    reachable(Statements).

main_scope(_, A, A) :-
    unless(main_arguments).
main_scope(Arguments, A, [Arguments-array(string)|A]) :-
    feature(main_arguments).

class_ok(CT, class(C, Parent, Fields, Methods)) :-
    rule(class, [error(duplicate)]),
    declarations(CT, Fields, _),
    maplist(signature, Methods, Signatures),
    maplist(method_key, Signatures, Keys),
    distinct(Keys),
    premise(maplist(fits_parent(CT, Parent), Signatures), [error(override)]),
    maplist(method_ok(CT, C), Methods).

method_key(M-_, M) :-
    unless(overloading).
method_key(M-sig(Ts, _), M-Ts) :-
    feature(overloading).

fits_parent(CT, Parent, Signature) :-
    inherited(CT, Parent, _, Methods),
    maplist(fits_method(CT, Signature), Methods).

fits_method(_, M-_, N-_) :-
    dif(M, N).
fits_method(CT, M-sig(Ts, S), M-sig(Us, T)) :-
    Ts = Us,
    fits_result(CT, S, T).
fits_method(_, M-sig(Ts, _), M-sig(Us, _)) :-
    feature(overloading),
    dif(Ts, Us).

fits_result(_, T, T).
fits_result(CT, S, T) :-
    feature(covariant_results),
    dif(S, T),
    subtype(CT, S, T).

method_ok(CT, C, method(T, _, Formals, body(Locals, Statements), Result)) :-
    rule(method, [error(mismatch)]),
    type_ok(CT, T),
    append(Formals, Locals, Declarations),
    declarations(CT, Declarations, Own),
    members(CT, C, Fields, _),
    append(Own, Fields, A),
    maplist(statement(CT, A, class(C)), Statements),
    typeof(CT, A, class(C), Result, S),
    subtype(CT, S, T),
    assigned_before_read(Locals, [block(Statements), return(Result)]),
    reachable([block(Statements), return(Result)]).

declarations(CT, Declarations, A) :-
    maplist(binding, Declarations, A),
    pairs_keys_values(A, Names, Types),
    premise(distinct(Names), [error(duplicate)]),
    maplist(type_ok(CT), Types).

% Types

type_ok(_, int).
type_ok(_, boolean).
type_ok(_, array(int)).
type_ok(_, array(boolean)) :-
    feature(boolean_arrays).
type_ok(CT, class(C)) :-
    premise(lookup(C, CT, _), [error(undeclared)]).

% A course without them cannot even parse them.
untested(Program, "it has an array of booleans") :-
    unless(boolean_arrays),
    within(array(boolean), Program).

subtype(_, T, T).
subtype(CT, class(C), class(D)) :-
    dif(C, D),
    subclass(CT, C, D).

% Statements

statement(CT, A, This, block(Statements)) :-
    rule(block),
    maplist(statement(CT, A, This), Statements).
statement(CT, A, This, assign(X, E)) :-
    rule(assign, [error(mismatch)]),
    premise(lookup(X, A, T), [error(undeclared)]),
    typeof(CT, A, This, E, S),
    subtype(CT, S, T).
statement(CT, A, This, store(X, Index, E)) :-
    rule(store, [error(mismatch)]),
    premise(lookup(X, A, array(T)), [error([undeclared, mismatch])]),
    typeof(CT, A, This, Index, int),
    typeof(CT, A, This, E, T).
statement(CT, A, This, if(Condition, Then, Else)) :-
    rule(if, [error(mismatch)]),
    typeof(CT, A, This, Condition, boolean),
    statement(CT, A, This, Then),
    statement(CT, A, This, Else).
statement(CT, A, This, while(Condition, Body)) :-
    rule(while, [error(mismatch)]),
    typeof(CT, A, This, Condition, boolean),
    statement(CT, A, This, Body).
statement(CT, A, This, print(E)) :-
    rule(print, [error(mismatch)]),
    typeof(CT, A, This, E, T),
    printable(T).

printable(int) :-
    unless(printing_anything).
printable(_) :-
    feature(printing_anything).

% Expressions

typeof(_, _, _, int(_), int) :-
    rule(int).
typeof(_, _, _, boolean(B), boolean) :-
    rule(boolean),
    member(B, [true, false]).
typeof(_, A, _, var(X), T) :-
    rule(var, [error([undeclared, mismatch])]),
    lookup(X, A, T).
typeof(_, _, class(C), this, class(C)) :-
    rule(this).
typeof(CT, _, _, new(C), class(C)) :-
    rule(new),
    type_ok(CT, class(C)).
typeof(CT, A, This, new_array(array(T), Size), array(T)) :-
    rule(new_array, [error(mismatch)]),
    type_ok(CT, array(T)),
    typeof(CT, A, This, Size, int).
typeof(CT, A, This, not(E), boolean) :-
    rule(not, [error(mismatch)]),
    typeof(CT, A, This, E, boolean).
typeof(CT, A, This, binary(Left, '&&', Right), boolean) :-
    rule(and, [error(mismatch)]),
    typeof(CT, A, This, Left, boolean),
    typeof(CT, A, This, Right, boolean).
typeof(CT, A, This, binary(Left, <, Right), boolean) :-
    rule(less, [error(mismatch)]),
    typeof(CT, A, This, Left, int),
    typeof(CT, A, This, Right, int).
typeof(CT, A, This, binary(Left, Op, Right), int) :-
    rule(arithmetic, [error(mismatch)]),
    member(Op, [+, -, *]),
    typeof(CT, A, This, Left, int),
    typeof(CT, A, This, Right, int).
typeof(CT, A, This, binary(Left, +, Right), string) :-
    rule(concatenation, [feature(main_arguments)]),
    typeof(CT, A, This, Left, S),
    typeof(CT, A, This, Right, T),
    memberchk(string, [S, T]).
typeof(CT, A, This, index(Array, Index), T) :-
    rule(index, [error(mismatch)]),
    typeof(CT, A, This, Array, array(T)),
    typeof(CT, A, This, Index, int).
typeof(CT, A, This, length(Array), int) :-
    rule(length, [error(mismatch)]),
    typeof(CT, A, This, Array, array(_)).
typeof(CT, A, This, call(Receiver, M, Arguments), T) :-
    rule(call, [error([mismatch, arity])]),
    typeof(CT, A, This, Receiver, class(C)),
    premise(candidate(CT, C, M, sig(Formals, T)), [error([undeclared, mismatch])]),
    maplist(typeof(CT, A, This), Arguments, Actuals),
    maplist(subtype(CT), Actuals, Formals),
    most_specific(CT, C, M, Actuals, Formals).

candidate(CT, C, M, Signature) :-
    class_method(CT, C, M, Signature).
candidate(CT, C, M, sig(Formals, T)) :-
    feature(overloading),
    members(CT, C, _, Methods),
    append(Nearer, [M-sig(Formals, T)|_], Methods),
    memberchk(M-_, Nearer),
    \+ member(M-sig(Formals, _), Nearer).

most_specific(_, _, _, _, _) :-
    unless(overloading).
most_specific(CT, C, M, Actuals, Formals) :-
    feature(overloading),
    forall(( candidate(CT, C, M, sig(Others, _)), maplist(subtype(CT), Actuals, Others) ),
           maplist(subtype(CT), Formals, Others)).

% Wording

:- says(subtype(_, S, T), "{S} is a subtype of {T}").
:- says(type_ok(_, T), "{T} is a declared type").
:- says(class_entry(Class, Entry), "{Entry} sums up {Class}").
:- says(binding(Declaration, Binding), "{Declaration} gives {Binding}").
:- says(signature(Method, Signature), "{Method} has the signature {Signature}").
:- says(parents_first(_), "each class comes after its parent").
:- says(main_scope(_, Own, A), "{A} has the locals {Own}").
:- says(method_key(Signature, Key), "{Signature} is known by {Key}").
:- says(fits_parent(_, _, Signature), "{Signature} agrees with any method that it overrides").
:- says(fits_method(_, Own, Other), "{Own} agrees with the inherited {Other}").
:- says(fits_result(_, S, T), "the result {S} agrees with the inherited {T}").
:- says(declarations(_, Declarations, A), "{Declarations} have different names and declared types, and give {A}").
:- says(printable(T), "values of type {T} can be printed").
:- says(candidate(_, C, M, Signature), "{C} has a method {M}, of type {Signature}").
:- says(most_specific(_, _, M, Actuals, _), "no other {M} fits {Actuals} better").
