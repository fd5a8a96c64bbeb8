% Cool runs by the operational rules of its manual, with no input.
%
% A frame is frame(Classes, Self, Env), where Env has X-Cell for each variable. A value is void, int(N), bool(B), string(Codes)
% or object(Class, Identity, Attributes).

:- include(library(machine)).
:- prints(exp, dispatch(new(class('IO')), out_int, [_])).
:- prints(exp, dispatch(new(class('IO')), out_string, [_])).

evaluate(classes(Classes), Output) :-
    initial_state(S0),
    eval(frame(Classes, void, []), dispatch(new(class('Main')), main, []), _, S0, S),
    printed(S, Output).

eval(_, int(N), int(N), S, S).
eval(_, bool(B), bool(B), S, S).
eval(_, string(Text), string(Codes), S, S) :-
    atom_codes(Text, Codes).
eval(frame(_, Self, Env), var(X), V, S, S) :-
    ( X = self -> V = Self ; lookup(X, Env, Cell), cell_value(Cell, S, V) ).
eval(F, assign(X, E), V, S0, S) :-
    eval(F, E, V, S0, S1),
    F = frame(_, _, Env),
    lookup(X, Env, Cell),
    set_cell(Cell, V, S1, S).
eval(frame(Classes, Self, _), new(T), V, S0, S) :-
    ( T = class(C) -> true ; class_of(Self, C) ),
    ( basic_default(C, V) -> S = S0 ; new_object(Classes, C, V, S0, S) ).
eval(F, self_dispatch(M, Arguments), V, S0, S) :-
    eval(F, dispatch(var(self), M, Arguments), V, S0, S).
eval(F, dispatch(E, M, Arguments), V, S0, S) :-
    operands(F, E, Arguments, Self, Vs, S0, S1),
    class_of(Self, C),
    invoke(F, C, M, Self, Vs, V, S1, S).
eval(F, static_dispatch(E, class(C), M, Arguments), V, S0, S) :-
    operands(F, E, Arguments, Self, Vs, S0, S1),
    invoke(F, C, M, Self, Vs, V, S1, S).
eval(F, if(Condition, Then, Else), V, S0, S) :-
    eval(F, Condition, bool(B), S0, S1),
    ( B = true -> eval(F, Then, V, S1, S) ; eval(F, Else, V, S1, S) ).
eval(F, while(Condition, Body), void, S0, S) :-
    eval(F, Condition, bool(B), S0, S1),
    ( B = true -> eval(F, Body, _, S1, S2), eval(F, while(Condition, Body), _, S2, S) ; S = S1 ).
eval(F, block(Es), V, S0, S) :-
    foldl(eval(F), Es, Vs, S0, S),
    last(Vs, V).
eval(F, let([], Body), V, S0, S) :-
    eval(F, Body, V, S0, S).
eval(F, let([local(X, T, Initial)|Locals], Body), V, S0, S) :-
    ( Initial = initial(E) -> eval(F, E, Bound, S0, S1) ; default(T, Bound), S1 = S0 ),
    eval_with(F, X-Bound, let(Locals, Body), V, S1, S).
eval(F, case(Subject, Branches), V, S0, S) :-
    eval(F, Subject, Tested, S0, S1),
    ( Tested = void -> run_time_error(case_on_void) ; class_of(Tested, C) ),
    F = frame(Classes, _, _),
    (   ancestor(Classes, C, D),
        memberchk(branch(X, class(D), E), Branches)
    ->  eval_with(F, X-Tested, E, V, S1, S)
    ;   run_time_error(no_matching_branch)
    ).
eval(F, isvoid(E), bool(B), S0, S) :-
    eval(F, E, V, S0, S),
    compared(==, V, void, B).
eval(F, not(E), bool(B), S0, S) :-
    eval(F, E, bool(Operand), S0, S),
    compared(==, Operand, false, B).
eval(F, negate(E), V, S0, S) :-
    eval(F, binary(int(0), -, E), V, S0, S).
eval(F, binary(Left, Op, Right), V, S0, S) :-
    foldl(eval(F), [Left, Right], [A, B], S0, S),
    operation(Op, A, B, V).

eval_with(frame(Classes, Self, Env), Binding, E, V, S0, S) :-
    bind_cell(Binding, Variable, S0, S1),
    eval(frame(Classes, Self, [Variable|Env]), E, V, S1, S).

operation(=, A, B, bool(Truth)) :-
    compared(==, A, B, Truth).
operation(Op, int(A), int(B), bool(Truth)) :-
    memberchk(Op, [<, <=]),
    compared(Op, A, B, Truth).
operation(Op, int(A), int(B), int(N)) :-
    ( Op = (/) -> divided(A, B, Exact) ; calculated(Op, A, B, Exact) ),
    wrapped(Exact, N).

divided(A, B, N) :-
    ( B =:= 0 -> run_time_error(division_by_zero) ; N is A // B ).

% Objects

class_of(int(_), 'Int').
class_of(bool(_), 'Bool').
class_of(string(_), 'String').
class_of(object(C, _, _), C).

%% ancestor(+Classes, +C, -D)
%  The nearest comes first, starting with C.
ancestor(_, C, C).
ancestor(Classes, C, D) :-
    C \= 'Object',
    ( memberchk(class(C, inherits(Parent), _), Classes) -> true ; Parent = 'Object' ),
    ancestor(Classes, Parent, D).

basic_default('Int', int(0)).
basic_default('Bool', bool(false)).
basic_default('String', string([])).

default(T, V) :-
    ( T = class(C), basic_default(C, Basic) -> V = Basic ; V = void ).

new_object(Classes, C, Object, S0, S) :-
    findall(D, ancestor(Classes, C, D), Upwards),
    reverse(Upwards, Downwards),
    findall(X-V, ( attribute_of(Classes, Downwards, X, T, _), default(T, V) ), Defaults),
    findall(assign(X, E), attribute_of(Classes, Downwards, X, _, initial(E)), Assignments),
    assemble(C, Defaults, Object, S0, S1),
    Object = object(_, _, Attributes),
    foldl(eval(frame(Classes, Object, Attributes)), Assignments, _, S1, S).

attribute_of(Classes, Lineage, X, T, Initial) :-
    member(C, Lineage),
    memberchk(class(C, _, Features), Classes),
    member(attribute(X, T, Initial), Features).

assemble(C, Values, object(C, Identity, Attributes), S0, S) :-
    new_cell(C, Identity, S0, S1),
    foldl(bind_cell, Values, Attributes, S1, S).

% Dispatch

operands(F, E, Arguments, Self, Vs, S0, S) :-
    foldl(eval(F), Arguments, Vs, S0, S1),
    eval(F, E, Self, S1, S),
    ( Self = void -> run_time_error(dispatch_on_void) ; true ).

invoke(frame(Classes, _, _), C, M, Self, Vs, V, S0, S) :-
    (   ancestor(Classes, C, D),
        memberchk(class(D, _, Features), Classes),
        memberchk(method(M, Formals, _, Body), Features)
    ->  foldl(pass, Formals, Vs, Parameters, S0, S1),
        Self = object(_, _, Attributes),
        append(Parameters, Attributes, Env),
        eval(frame(Classes, Self, Env), Body, V, S1, S)
    ;   built_in(M, Self, Vs, V, S0, S)
    ).

pass(formal(X, _), V, Parameter, S0, S) :-
    bind_cell(X-V, Parameter, S0, S).

built_in(abort, _, [], _, _, _) :-
    run_time_error(abort).
built_in(type_name, Self, [], string(Codes), S, S) :-
    class_of(Self, C),
    atom_codes(C, Codes).
built_in(copy, Self, [], Copy, S0, S) :-
    (   Self = object(C, _, Attributes)
    ->  maplist(current(S0), Attributes, Values),
        assemble(C, Values, Copy, S0, S)
    ;   Copy-S = Self-S0
    ).
built_in(out_string, Self, [string(Codes)], Self, S0, S) :-
    atom_codes(Text, Codes),
    emit(Text, S0, S).
built_in(out_int, Self, [int(N)], Self, S0, S) :-
    emit(N, S0, S).
built_in(in_string, _, [], _, _, _) :-
    run_time_error(needs_input).
built_in(in_int, _, [], _, _, _) :-
    run_time_error(needs_input).
built_in(length, string(Codes), [], int(N), S, S) :-
    length(Codes, N).
built_in(concat, string(Front), [string(Back)], string(Both), S, S) :-
    append(Front, Back, Both).
built_in(substr, string(Codes), [int(Start), int(Length)], string(Part), S, S) :-
    length(Codes, Whole),
    (   Start >= 0,
        Length >= 0,
        Start + Length =< Whole
    ->  length(Before, Start),
        length(Part, Length),
        append(Before, Rest, Codes),
        append(Part, _, Rest)
    ;   run_time_error(substring_out_of_range)
    ).

current(S, X-Cell, X-V) :-
    cell_value(Cell, S, V).
