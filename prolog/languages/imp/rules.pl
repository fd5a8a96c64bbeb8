% A small imperative language with mutable variables, loops, functions of several parameters, and arrays.

:- judgement(typeof/3, 2).

typeof(_, int(_), int) :-
    rule(int).
typeof(_, bool(B), bool) :-
    rule(bool),
    member(B, [true, false]).
typeof(G, binary(Left, Op, Right), T) :-
    rule(binary),
    operator(Op, Operand, T),
    typeof(G, Left, Operand),
    typeof(G, Right, Operand).

operator(+, int, int).
operator(-, int, int).
operator(<, int, bool).
operator('&&', bool, bool).

% Statements

:- judgement(statement/3, 2).
:- delay(type_ok/1).

program(Body, T) :-
    body([], Body, T).

body(G, body(Statements, Result), T) :-
    statements(G, Statements, Inner),
    typeof(Inner, Result, T).

statements(G, [], G).
statements(G, [Statement|Statements], Last) :-
    statement(G, Statement, Next),
    statements(Next, Statements, Last).

statement(G, declare(X, T, Value), [X-variable(T)|G]) :-
    rule(declare),
    type_ok(T),
    typeof(G, Value, T),
    binder(X).
statement(G, assign(X, Value), G) :-
    rule(assign),
    lookup(X, G, variable(T)),
    typeof(G, Value, T).
statement(G, if(Condition, Then, Else), G) :-
    rule(if),
    typeof(G, Condition, bool),
    statements(G, Then, _),
    statements(G, Else, _).
statement(G, while(Condition, Statements), G) :-
    rule(while),
    typeof(G, Condition, bool),
    statements(G, Statements, _).

typeof(G, var(X), T) :-
    rule(var),
    lookup(X, G, variable(T)).

type_ok(int).
type_ok(bool).

% Functions

statement(G, function(F, Parameters, Result, Body), [F-function(Types, Result)|G]) :-
    rule(function),
    binder(F),
    type_ok(Result),
    parameters(Parameters, Types, [F-function(Types, Result)|G], Inner),
    body(Inner, Body, Result).

parameters([], [], G, G).
parameters([parameter(X, T)|Parameters], [T|Types], G, Inner) :-
    binder(X),
    type_ok(T),
    parameters(Parameters, Types, [X-variable(T)|G], Inner).

typeof(G, call(F, Arguments), Result) :-
    rule(call),
    lookup(F, G, function(Types, Result)),
    maplist(typeof(G), Arguments, Types).

% Arrays

typeof(G, array([First|Others]), array(T)) :-
    rule(array),
    elements(G, [First|Others], T).
typeof(G, index(Array, Index), T) :-
    rule(index),
    typeof(G, Array, array(T)),
    typeof(G, Index, int).

statement(G, store(X, Index, Value), G) :-
    rule(store),
    lookup(X, G, variable(array(T))),
    typeof(G, Index, int),
    typeof(G, Value, T).

elements(_, [], _).
elements(G, [Element|Elements], T) :-
    typeof(G, Element, T),
    elements(G, Elements, T).

type_ok(array(T)) :-
    type_ok(T).
