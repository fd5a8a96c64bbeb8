% The state of a running program, for evaluation rules: cells that can be changed, and what has been printed.
%
% Each predicate that changes the state takes it before and after as its last two arguments. The cells are a binary tree, in
% which the bits of a cell's number lead to it.

initial_state(state(1, empty, [])).

new_cell(Value, Cell, state(Cell, Cells0, Printed), state(Next, Cells, Printed)) :-
    Next is Cell + 1,
    replace_(Cells0, Cell, Value, Cells).

%% new_cells(+Count, +Value, -First, +Before, -After)
%  Their numbers follow each other.
new_cells(Count, Value, First, S0, S) :-
    length(Values, Count),
    maplist(=(Value), Values),
    new_row(Values, First, S0, S).

new_row(Values, First, S0, S) :-
    S0 = state(First, _, _),
    foldl(new_cell, Values, _, S0, S).

cell_value(Cell, state(_, Cells, _), Value) :-
    find_(Cells, Cell, Value).

set_cell(Cell, Value, state(Next, Cells0, Printed), state(Next, Cells, Printed)) :-
    replace_(Cells0, Cell, Value, Cells).

%% bind_cell(+Name-Value, -Name-Cell, +Before, -After)
bind_cell(Name-Value, Name-Cell, S0, S) :-
    new_cell(Value, Cell, S0, S).

%% emit(+Piece, +Before, -After)
%  Prints an atom or an integer.
emit(Piece, state(Next, Cells, Printed), state(Next, Cells, [Piece|Printed])).

printed(state(_, _, Printed), Pieces) :-
    reverse(Printed, Pieces).

%% calculated(+Op, +A, +B, -Exact)
%  Languages differ on division, so it is not among these.
calculated(+, A, B, N) :-
    N is A + B.
calculated(-, A, B, N) :-
    N is A - B.
calculated(*, A, B, N) :-
    N is A * B.

%% wrapped(+Exact, -Integer)
%  What an integer becomes in 32 bits, with two's complement.
wrapped(Exact, Integer) :-
    Integer is (Exact + 2147483648) mod 4294967296 - 2147483648.

%% compared(+Op, +A, +B, -Truth)
compared(Op, A, B, Truth) :-
    compare(Order, A, B),
    (   allows_(Op, Order)
    ->  Truth = true
    ;   Truth = false
    ).

allows_(<, <).
allows_(<=, <).
allows_(<=, =).
allows_(==, =).
allows_('!=', <).
allows_('!=', >).
allows_(>=, =).
allows_(>=, >).
allows_(>, >).

find_(node(Own, Even, Odd), Cell, Value) :-
    Half is Cell // 2,
    (   Cell =:= 1
    ->  Value = Own
    ;   Cell =:= 2 * Half
    ->  find_(Even, Half, Value)
    ;   find_(Odd, Half, Value)
    ).

replace_(empty, _, Value, node(Value, empty, empty)).
replace_(node(Own, Even, Odd), Cell, Value, Tree) :-
    Half is Cell // 2,
    (   Cell =:= 1
    ->  Tree = node(Value, Even, Odd)
    ;   Cell =:= 2 * Half
    ->  Tree = node(Own, New, Odd),
        replace_(Even, Half, Value, New)
    ;   Tree = node(Own, Even, New),
        replace_(Odd, Half, Value, New)
    ).
