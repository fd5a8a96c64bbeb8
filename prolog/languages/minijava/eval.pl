% MiniJava runs as Java does, and main gets no arguments.
%
% A frame is frame(Classes, This, C, Env). C is the class that the code is in, and Env has X-slot(Type, Cell) for each variable.
% An object is object(Layers), with Class-Slots for its class and each ancestor. An array is array(Length, First), whose
% elements are in the cells from First on.

:- prints(statement, print(_)).

evaluate(goal(main(Name, Arguments, body(Locals, Statements)), Classes), Output) :-
    initial_state(S0),
    new_slot(declare(array(string), Arguments), array(0, 0), Slot, S0, S1),
    foldl(default_slot, Locals, Env, S1, S2),
    foldl(run(frame([class(Name, none, [], [])|Classes], none, none, [Slot|Env])), Statements, S2, S),
    printed(S, Output).

run(F, block(Statements), S0, S) :-
    foldl(run(F), Statements, S0, S).
run(F, assign(X, E), S0, S) :-
    eval(F, E, V, S0, S1),
    cell_of(F, X, Cell),
    set_cell(Cell, V, S1, S).
run(F, store(X, Index, E), S0, S) :-
    foldl(eval(F), [var(X), Index, E], [Array, I, V], S0, S1),
    element(Array, I, Cell),
    set_cell(Cell, V, S1, S).
run(F, if(Condition, Then, Else), S0, S) :-
    eval(F, Condition, B, S0, S1),
    ( B = true -> run(F, Then, S1, S) ; B = false, run(F, Else, S1, S) ).
run(F, while(Condition, Body), S0, S) :-
    run(F, if(Condition, block([Body, while(Condition, Body)]), block([])), S0, S).
run(F, print(E), S0, S) :-
    eval(F, E, V, S0, S1),
    ( atomic(V) -> foldl(emit, [V, '\n'], S1, S) ; run_time_error(prints_an_address) ).

eval(_, int(N), N, S, S).
eval(_, boolean(B), B, S, S).
eval(F, var(X), V, S, S) :-
    cell_of(F, X, Cell),
    cell_value(Cell, S, V).
eval(frame(_, This, _, _), this, This, S, S).
eval(frame(Classes, _, _, _), new(C), object(Layers), S0, S) :-
    layers(extends(C), Classes, Layers, S0, S).
eval(F, new_array(array(T), Size), array(Length, First), S0, S) :-
    eval(F, Size, Length, S0, S1),
    ( Length < 0 -> run_time_error(negative_size) ; default(T, V) ),
    new_cells(Length, V, First, S1, S).
eval(F, not(E), V, S0, S) :-
    eval(F, E, B, S0, S),
    ( B = true -> V = false ; B = false, V = true ).
eval(F, binary(Left, Op, Right), V, S0, S) :-
    eval(F, Left, A, S0, S1),
    (   Op-A = '&&'-false
    ->  V-S = false-S1
    ;   eval(F, Right, B, S1, S),
        operation(Op, A, B, V)
    ).
eval(F, index(E, Index), V, S0, S) :-
    foldl(eval(F), [E, Index], [Array, I], S0, S),
    element(Array, I, Cell),
    cell_value(Cell, S, V).
eval(F, length(E), Length, S0, S) :-
    eval(F, E, Array, S0, S),
    not_null(Array, array(Length, _)).
eval(F, call(Receiver, M, Arguments), V, S0, S) :-
    foldl(eval(F), [Receiver|Arguments], [This|Vs], S0, S1),
    not_null(This, object(Layers)),
    F = frame(Classes, _, _, _),
    overload(F, call(Receiver, M, Arguments), Types),
    once(implementation(Classes, Layers, M, Types, [C-Own|Above], Method)),
    Method = method(_, _, Formals, body(Locals, Statements), Result),
    foldl(new_slot, Formals, Vs, Parameters, S1, S2),
    foldl(default_slot, Locals, Variables, S2, S3),
    pairs_values(Above, Inherited),
    append([Parameters, Variables, Own|Inherited], Env),
    foldl(run(frame(Classes, This, class(C), Env)), Statements, S3, S4),
    eval(frame(Classes, This, class(C), Env), Result, V, S4, S).

%% implementation(+Classes, +Layers, +M, ?Types, -Visible, -Method)
%  The nearest comes first. Visible are the layers from its class upwards.
implementation(Classes, [C-Slots|Above], M, Types, [C-Slots|Above], Method) :-
    memberchk(class(C, _, _, Methods), Classes),
    Method = method(_, M, Formals, _, _),
    member(Method, Methods),
    maplist(declared_type, Formals, Types).
implementation(Classes, [_|Above], M, Types, Visible, Method) :-
    implementation(Classes, Above, M, Types, Visible, Method).

%% overload(+Frame, +Call, -Types)
%  The static types of a call choose among methods of one name.
overload(_, _, _) :-
    unless(overloading).
overload(frame(Classes, _, This, Env), call(Receiver, M, Arguments), Formals) :-
    feature(overloading),
    maplist(class_entry, Classes, CT),
    maplist(slot_type, Env, A),
    maplist(typeof(CT, A, This), [Receiver|Arguments], [class(C)|Actuals]),
    candidate(CT, C, M, sig(Formals, _)),
    maplist(subtype(CT), Actuals, Formals),
    most_specific(CT, C, M, Actuals, Formals).

slot_type(X-slot(T, _), X-T).

layers(none, _, [], S, S).
layers(extends(C), Classes, [C-Slots|Above], S0, S) :-
    memberchk(class(C, Parent, Fields, _), Classes),
    foldl(default_slot, Fields, Slots, S0, S1),
    layers(Parent, Classes, Above, S1, S).

new_slot(declare(T, X), V, X-slot(T, Cell), S0, S) :-
    new_cell(V, Cell, S0, S).

default_slot(declare(T, X), Slot, S0, S) :-
    default(T, V),
    new_slot(declare(T, X), V, Slot, S0, S).

default(int, 0).
default(boolean, false).
default(array(_), null).
default(class(_), null).

cell_of(frame(_, _, _, Env), X, Cell) :-
    lookup(X, Env, slot(_, Cell)).

element(Array, I, Cell) :-
    not_null(Array, array(Length, First)),
    ( I >= 0, I < Length -> Cell is First + I ; run_time_error(index_out_of_bounds) ).

not_null(V, Shape) :-
    ( V = null -> run_time_error(null_pointer) ; V = Shape ).
