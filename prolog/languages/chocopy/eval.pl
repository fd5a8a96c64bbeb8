% ChocoPy runs as Python does, with no input. Where the two differ, or ChocoPy's manual leaves the outcome open, the run ends
% with an error.
%
% Env has X-Cell for each name. A value is none, int(N), bool(B), str(Codes), list(Identity, Length), whose elements are in the
% cells after Identity, or object(Identity, Members). A cell may also hold closure(Function, Env) or class(Parent, Members). A
% statement's outcome is next or returned(Value).

:- include(library(machine)).
:- prints(statement, expression(call(print, [_]))).

evaluate(module(Definitions, Statements), Output) :-
    initial_state(S0),
    scope(Definitions, Globals, [], Globals, S0, S1),
    run_all(Statements, Globals, Globals, next, S1, S),
    printed(S, Output).

%% scope(+Definitions, ?Globals, +Outer, -Env, +Before, -After)
%  All the cells are made first, since functions may call each other.
scope(Definitions, Globals, Outer, Env, S0, S) :-
    foldl(declare(Globals, Outer), Definitions, Own, S0, S1),
    append(Own, Outer, Env),
    foldl(define(Env), Definitions, Own, S1, S).

declare(Globals, Outer, Definition, X-Cell, S0, S) :-
    arg(1, Definition, X),
    (   Definition = global(_)
    ->  lookup(X, Globals, Cell),
        S = S0
    ;   Definition = nonlocal(_)
    ->  lookup(X, Outer, Cell),
        S = S0
    ;   new_cell(none, Cell, S0, S)
    ).

define(Env, Definition, _-Cell, S0, S) :-
    ( defined(Definition, Env, V) -> set_cell(Cell, V, S0, S) ; S = S0 ).

defined(variable(_, _, Literal), _, V) :-
    constant(Literal, V).
defined(function(F, Parameters, T, Definitions, Statements), Env,
        closure(function(F, Parameters, T, Definitions, Statements), Env)).
defined(class(_, Parent, Members), _, class(Parent, Members)).

constant(none, none).
constant(int(N), int(N)).
constant(bool(B), bool(Truth)) :-
    compared(==, B, 'True', Truth).
constant(string(Text), str(Codes)) :-
    atom_codes(Text, Codes).

% Statements. G is the environment of the module.

run_all([], _, _, next, S, S).
run_all([Statement|Statements], G, Env, Outcome, S0, S) :-
    run(Statement, G, Env, First, S0, S1),
    ( First = next -> run_all(Statements, G, Env, Outcome, S1, S) ; Outcome-S = First-S1 ).

run(pass, _, _, next, S, S).
run(expression(E), G, Env, next, S0, S) :-
    eval(G, Env, E, _, S0, S).
run(assign(Targets, E), G, Env, next, S0, S) :-
    eval(G, Env, E, V, S0, S1),
    foldl(store(G, Env, V), Targets, S1, S).
run(return(nothing), _, _, returned(none), S, S).
run(return(value(E)), G, Env, returned(V), S0, S) :-
    eval(G, Env, E, V, S0, S).
run(if(Condition, Then, Else), G, Env, Outcome, S0, S) :-
    eval(G, Env, Condition, bool(B), S0, S1),
    ( B = true -> Statements = Then ; alternative(Else, Statements) ),
    run_all(Statements, G, Env, Outcome, S1, S).
run(while(Condition, Body), G, Env, Outcome, S0, S) :-
    append(Body, [while(Condition, Body)], Again),
    run(if(Condition, Again, none), G, Env, Outcome, S0, S).
run(for(X, E, Body), G, Env, Outcome, S0, S) :-
    eval(G, Env, E, Sequence, S0, S1),
    run(from(0, Sequence, X, Body), G, Env, Outcome, S1, S).
run(from(I, Sequence, X, Body), G, Env, Outcome, S0, S) :-
    size(Sequence, Length),
    (   I < Length
    ->  item(Sequence, I, S0, V),
        store(G, Env, V, var(X), S0, S1),
        Next is I + 1,
        append(Body, [from(Next, Sequence, X, Body)], Again),
        run_all(Again, G, Env, Outcome, S1, S)
    ;   Outcome-S = next-S0
    ).

alternative(none, []).
alternative(else(Statements), Statements).
alternative(elif(Condition, Then, Else), [if(Condition, Then, Else)]).

store(G, Env, V, Target, S0, S) :-
    place(Target, G, Env, Cell, S0, S1),
    set_cell(Cell, V, S1, S).

place(var(X), _, Env, Cell, S, S) :-
    lookup(X, Env, Cell).
place(attribute(E, X), G, Env, Cell, S0, S) :-
    eval(G, Env, E, Object, S0, S),
    not_none(Object, object(_, Members)),
    lookup(X, Members, Cell).
place(index(E, Index), G, Env, Cell, S0, S) :-
    foldl(eval(G, Env), [E, Index], [List, int(I)], S0, S),
    in_range(List, I),
    item_cell(List, I, Cell).

% Expressions

eval(_, _, literal(Literal), V, S, S) :-
    constant(Literal, V).
eval(_, Env, var(X), V, S, S) :-
    lookup(X, Env, Cell),
    cell_value(Cell, S, V).
eval(G, Env, negate(E), V, S0, S) :-
    eval(G, Env, binary(literal(int(0)), -, E), V, S0, S).
eval(G, Env, not(E), bool(B), S0, S) :-
    eval(G, Env, E, bool(Operand), S0, S),
    compared(==, Operand, false, B).
eval(G, Env, binary(Left, Op, Right), V, S0, S) :-
    eval(G, Env, Left, A, S0, S1),
    (   memberchk(Op-A, [and-bool(false), or-bool(true)])
    ->  V-S = A-S1
    ;   eval(G, Env, Right, B, S1, S2),
        operation(Op, A, B, V, S2, S)
    ).
eval(G, Env, choice(Then, Condition, Else), V, S0, S) :-
    eval(G, Env, Condition, bool(B), S0, S1),
    ( B = true -> eval(G, Env, Then, V, S1, S) ; eval(G, Env, Else, V, S1, S) ).
eval(G, Env, display(Es), List, S0, S) :-
    foldl(eval(G, Env), Es, Vs, S0, S1),
    new_list(Vs, List, S1, S).
eval(G, Env, index(E, Index), V, S0, S) :-
    foldl(eval(G, Env), [E, Index], [Sequence, int(I)], S0, S),
    in_range(Sequence, I),
    item(Sequence, I, S, V).
eval(G, Env, attribute(E, X), V, S0, S) :-
    place(attribute(E, X), G, Env, Cell, S0, S),
    cell_value(Cell, S, V).
eval(G, Env, call(F, Arguments), V, S0, S) :-
    foldl(eval(G, Env), Arguments, Vs, S0, S1),
    (   lookup(F, Env, Cell)
    ->  cell_value(Cell, S1, Callee),
        invoke(Callee, G, Vs, V, S1, S)
    ;   predefined(F, Vs, V, S1, S)
    ).
eval(G, Env, dispatch(E, M, Arguments), V, S0, S) :-
    eval(G, Env, E, Receiver, S0, S1),
    not_none(Receiver, _),
    foldl(eval(G, Env), Arguments, Vs, S1, S2),
    send(G, Receiver, M, Vs, V, S2, S).

operation(Op, A, B, V, S0, S) :-
    (   memberchk(Op, [and, or])
    ->  V-S = B-S0
    ;   Op = is
    ->  same(A, B, V),
        S = S0
    ;   memberchk(Op, [==, '!=']),
        \+ shown(A, _)
    ->  run_time_error(equality_of_lists)
    ;   memberchk(Op, [==, '!=', <, <=, >, >=])
    ->  compared(Op, A, B, Truth),
        V-S = bool(Truth)-S0
    ;   A-B = int(M)-int(N)
    ->  exact(Op, M, N, Exact),
        ( wrapped(Exact, Exact) -> V-S = int(Exact)-S0 ; run_time_error(overflow) )
    ;   A-B = str(Front)-str(Back)
    ->  append(Front, Back, Both),
        V-S = str(Both)-S0
    ;   maplist(items(S0), [A, B], Parts),
        append(Parts, Vs),
        new_list(Vs, V, S0, S)
    ).

exact(Op, A, B, N) :-
    calculated(Op, A, B, N).
exact(//, A, B, N) :-
    exact('%', A, B, Remainder),
    N is (A - Remainder) // B.
exact('%', A, B, N) :-
    ( B =:= 0 -> run_time_error(division_by_zero) ; N is A mod B ).

same(A, B, bool(Truth)) :-
    (   A = B,
        memberchk(A, [int(_), bool(_), str(_)])
    ->  run_time_error(identity_of_a_value)
    ;   compared(==, A, B, Truth)
    ).

% Sequences

new_list(Vs, list(Identity, Length), S0, S) :-
    length(Vs, Length),
    new_row([none|Vs], Identity, S0, S).

size(V, Length) :-
    (   V = list(_, Length)
    ->  true
    ;   V = str(Codes)
    ->  length(Codes, Length)
    ;   run_time_error(not_a_sequence)
    ).

in_range(Sequence, I) :-
    size(Sequence, Length),
    ( I >= 0, I < Length -> true ; run_time_error(index_out_of_bounds) ).

item_cell(list(Identity, _), I, Cell) :-
    Cell is Identity + 1 + I.

item(str(Codes), I, _, str([Code])) :-
    nth0(I, Codes, Code).
item(list(Identity, Length), I, S, V) :-
    item_cell(list(Identity, Length), I, Cell),
    cell_value(Cell, S, V).

items(S, List, Vs) :-
    size(List, Length),
    Last is Length - 1,
    findall(V, ( between(0, Last, I), item(List, I, S, V) ), Vs).

% Calls

invoke(closure(function(_, Parameters, _, Definitions, Statements), Outer), G, Vs, V, S0, S) :-
    foldl(pass, Parameters, Vs, Passed, S0, S1),
    append(Passed, Outer, Around),
    scope(Definitions, G, Around, Env, S1, S2),
    run_all(Statements, G, Env, Outcome, S2, S),
    ( Outcome = returned(V) -> true ; V = none ).
invoke(class(Parent, Own), G, [], object(Identity, Members), S0, S) :-
    new_cell(none, Identity, S0, S1),
    instantiate(class(Parent, Own), G, Members, S1, S2),
    send(G, object(Identity, Members), '__init__', [], _, S2, S).

pass(parameter(X, _), V, Binding, S0, S) :-
    bind_cell(X-V, Binding, S0, S).

%% instantiate(+Class, +G, -Members, +Before, -After)
%  An attribute is X-Cell and a method M-method(Function). A class's own come first.
instantiate(class(Parent, Own), G, Members, S0, S) :-
    foldl(new_member, Own, Made, S0, S1),
    (   lookup(Parent, G, Cell)
    ->  cell_value(Cell, S1, Class),
        instantiate(Class, G, Inherited, S1, S),
        append(Made, Inherited, Members)
    ;   Members-S = Made-S1
    ).

new_member(variable(X, _, Literal), Binding, S0, S) :-
    constant(Literal, V),
    bind_cell(X-V, Binding, S0, S).
new_member(function(M, Parameters, T, Definitions, Statements),
           M-method(function(M, Parameters, T, Definitions, Statements)), S, S).

send(G, Receiver, M, Vs, V, S0, S) :-
    (   Receiver = object(_, Members),
        lookup(M, Members, method(Function))
    ->  invoke(closure(Function, G), G, [Receiver|Vs], V, S0, S)
    ;   M-V-S = '__init__'-none-S0
    ).

predefined(print, [V], none, S0, S) :-
    ( shown(V, Text) -> foldl(emit, [Text, '\n'], S0, S) ; run_time_error(unprintable) ).
predefined(len, [V], int(Length), S, S) :-
    size(V, Length).
predefined(input, [], _, _, _) :-
    run_time_error(needs_input).
predefined(object, [], object(Identity, []), S0, S) :-
    new_cell(none, Identity, S0, S).
predefined(int, [], int(0), S, S).
predefined(bool, [], bool(false), S, S).
predefined(str, [], str([]), S, S).

shown(int(N), N).
shown(bool(true), 'True').
shown(bool(false), 'False').
shown(str(Codes), Text) :-
    atom_codes(Text, Codes).

not_none(V, Shape) :-
    ( V = none -> run_time_error(operation_on_none) ; V = Shape ).
