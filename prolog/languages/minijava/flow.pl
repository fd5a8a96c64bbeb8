% Java's checks on the flow of control (chapters 14 and 16 of its specification), which the textbook rules leave out.

:- include(library(machine)).

:- says(assigned_before_read(Locals, _), "each of {Locals} is surely assigned before it is read").
:- error(assigned_before_read, unassigned).
assigned_before_read(_, _) :-
    feature(unassigned_reads).
assigned_before_read(Locals, Statements) :-
    unless(unassigned_reads),
    maplist(declared_name, Locals, Unassigned),
    foldl(assigns, Statements, Unassigned, _).

declared_name(declare(_, X), X).

%% assigns(+Statement, +Before, -After)
%  Before and After are the variables that may be unassigned.
:- says(assigns(Statement, Before, _), "{Statement} reads none of {Before} before it assigns them").
assigns(block(Statements), Before, After) :-
    foldl(assigns, Statements, Before, After).
assigns(assign(X, E), Before, After) :-
    avoids(Before, E),
    delete(Before, X, After).
assigns(store(X, Index, E), Before, Before) :-
    maplist(avoids(Before), [var(X), Index, E]).
assigns(if(Condition, Then, Else), Before, After) :-
    branches(Condition, Before, IfTrue, IfFalse),
    assigns(Then, IfTrue, AfterThen),
    assigns(Else, IfFalse, AfterElse),
    union(AfterThen, AfterElse, After).
assigns(while(Condition, Body), Before, After) :-
    branches(Condition, Before, IfTrue, After),
    assigns(Body, IfTrue, _).
assigns(print(E), Before, Before) :-
    avoids(Before, E).
assigns(return(E), Before, Before) :-
    avoids(Before, E).

:- says(avoids(Unassigned, E), "{E} reads none of {Unassigned}").
avoids(Unassigned, E) :-
    branches(E, Unassigned, _, _).

%% branches(+Expression, +Unassigned, -IfTrue, -IfFalse)
%  On a branch that is never taken, every variable counts as assigned.
:- says(branches(E, Unassigned, _, _), "{E} reads none of {Unassigned}").
branches(E, Unassigned, IfTrue, IfFalse) :-
    (   ( Unassigned = [] ; constant(E, true) )
    ->  IfTrue-IfFalse = Unassigned-[]
    ;   constant(E, false)
    ->  IfTrue-IfFalse = []-Unassigned
    ;   E = not(Operand)
    ->  branches(Operand, Unassigned, IfFalse, IfTrue)
    ;   E = binary(Left, '&&', Right)
    ->  branches(Left, Unassigned, Between, Early),
        branches(Right, Between, IfTrue, Late),
        union(Early, Late, IfFalse)
    ;   IfTrue-IfFalse = Unassigned-Unassigned,
        operands_avoid(E, Unassigned)
    ).

:- says(operands_avoid(E, Unassigned), "{E} reads none of {Unassigned}").
operands_avoid(E, Unassigned) :-
    (   E = var(X)
    ->  absent(X, Unassigned)
    ;   operands(E, Operands)
    ->  maplist(avoids(Unassigned), Operands)
    ;   true
    ).

operands(binary(Left, _, Right), [Left, Right]).
operands(index(Array, Index), [Array, Index]).
operands(length(Array), [Array]).
operands(new_array(_, Size), [Size]).
operands(call(Receiver, _, Arguments), [Receiver|Arguments]).

:- says(reachable(_), "every statement can be reached").
:- error(reachable, unreachable).
reachable(_) :-
    feature(unreachable_code).
reachable(Statements) :-
    unless(unreachable_code),
    completes(block(Statements), _).

%% completes(+Statement, -Completes)
%  Completes is true if control may go on to the next statement.
:- says(completes(Statement, _), "all of {Statement} can be reached").
completes(block([]), true).
completes(block([Statement|Rest]), Completes) :-
    completes(Statement, First),
    (   Rest = []
    ->  Completes = First
    ;   First = true,
        completes(block(Rest), Completes)
    ).
completes(if(_, Then, Else), Completes) :-
    completes(Then, First),
    completes(Else, Second),
    ( First = true -> Completes = true ; Completes = Second ).
completes(while(Condition, Body), Completes) :-
    \+ constant(Condition, false),
    completes(Body, _),
    ( constant(Condition, true) -> Completes = false ; Completes = true ).
completes(assign(_, _), true).
completes(store(_, _, _), true).
completes(print(_), true).
completes(return(_), false).

%% constant(+Expression, ?Value)
constant(int(N), N) :-
    integer(N).
constant(boolean(B), B).
constant(not(E), Value) :-
    constant(E, B),
    ( B = true -> Value = false ; Value = true ).
constant(binary(Left, Op, Right), Value) :-
    constant(Left, A),
    constant(Right, B),
    operation(Op, A, B, Result),
    Value = Result.

operation('&&', A, B, Both) :-
    ( A = true -> Both = B ; Both = false ).
operation(<, A, B, Truth) :-
    compared(<, A, B, Truth).
operation(Op, A, B, N) :-
    calculated(Op, A, B, Exact),
    wrapped(Exact, N).
