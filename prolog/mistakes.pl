% What mutants are built from: wrong versions of library predicates, and ways to make a type that nearly fits.

% Wrong versions, each with the arguments of the original

lookup_outermost_(Name, Environment, Value) :-
    reverse(Environment, Outermost),
    lookup(Name, Outermost, Value).

lookup_nearest_(Name, Environment, Value) :-
    Environment = [_-Value|_],
    lookup(Name, Environment, _).

member_first_(Item, [Item|_]).

select_first_(Item, [Item|Items], Items).

select_again_(Item, Items, Others) :-
    select(Item, Items, Others).
select_again_(Item, Items, Items) :-
    member(Item, Items).

nth1_first_(Index, Items, Item) :-
    Items = [Item|_],
    nth1(Index, Items, _).

nth1_from_end_(Index, Items, Item) :-
    reverse(Items, Backwards),
    nth1(Index, Backwards, Item).

pairs_keys_fewer_values_([], _, []).
pairs_keys_fewer_values_([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    pairs_keys_fewer_values_(Pairs, Keys, Values).

% Types one small edit apart

%% near_(?Type, -Other)
%  Other is Type with one part changed. The new part is left open, for the rules to derive as they can.
near_(Type, Other) :-
    dif(Type, Other).
near_(Type, Other) :-
    weight(5),
    near_inside_(Type, Other).
near_(Type, Other) :-
    compound(Type),
    Type =.. [Name, First, Second|Rest],
    \+ list_(First),
    \+ list_(Second),
    dif(First, Second),
    Other =.. [Name, Second, First|Rest].

near_inside_(Type, Other) :-
    edit_argument_(Type, _, Argument, Edited, Other),
    near_part_(Argument, Edited).

near_part_(Part, Edited) :-
    (   list_(Part)
    ->  near_list_(Part, Edited)
    ;   near_(Part, Edited)
    ).

near_list_(Items, Edited) :-
    weight(3),
    closed_(Items),
    append(Before, [Item|After], Items),
    near_part_(Item, Other),
    append(Before, [Other|After], Edited).
near_list_(Items, Edited) :-
    other_length_(Items, Edited).
near_list_(Items, Edited) :-
    weight(0.5),
    closed_(Items),
    append(Before, [First, Second|After], Items),
    dif(First, Second),
    append(Before, [Second, First|After], Edited).

other_length_(Items, Longer) :-
    closed_(Items),
    append(Items, [_], Longer).
other_length_(Items, Shorter) :-
    closed_(Items),
    append(Shorter, [_], Items).

%% edit_argument_(+Term, ?Index, -Argument, ?Edited, -Other)
%  Other is Term with Edited in place of Argument.
edit_argument_(Term, Index, Argument, Edited, Other) :-
    compound(Term),
    Term =.. [Name|Arguments],
    length(Arguments, Arity),
    findall(Position, between(1, Arity, Position), Positions),
    member(Index, Positions),
    Skipped is Index - 1,
    length(Before, Skipped),
    append(Before, [Argument|After], Arguments),
    append(Before, [Edited|After], Others),
    Other =.. [Name|Others].

list_(Term) :-
    nonvar(Term),
    (   Term = []
    ->  true
    ;   Term = [_|_]
    ).

% Closes a list that is still open, with at least one element so that there is something to edit.
closed_(Items) :-
    (   ends_open_(Items)
    ->  member(Length, [2, 1, 3, 4]),
        length(Items, Length)
    ;   true
    ).

ends_open_(Items) :-
    (   var(Items)
    ->  true
    ;   Items = [_|Rest],
        ends_open_(Rest)
    ).

% Comparing types with a blind spot
%
% A blind spot is blind(Name, Arity, Index, Part): in that argument of that constructor, Part goes unnoticed. Part is
% whole, or for a list: length, first, last or order.

same_shape_(Type, Other) :-
    (   compound(Type),
        compound(Other)
    ->  functor(Type, Name, Arity),
        functor(Other, Name, Arity)
    ;   Type = Other
    ).

same_if_same_shape_(Type, Other) :-
    (   same_shape_(Type, Other)
    ->  Type = Other
    ;   true
    ).

%% alike_(+Blind, ?Type, ?Other)
alike_(Blind, Type, Other) :-
    (   compound(Type),
        compound(Other)
    ->  Type =.. [Name|Arguments],
        Other =.. [Name|Others],
        length(Arguments, Arity),
        alike_arguments_(Arguments, Others, Name/Arity, 1, Blind)
    ;   Type = Other
    ).

alike_arguments_([], [], _, _, _).
alike_arguments_([Argument|Arguments], [Other|Others], Name/Arity, Index, Blind) :-
    (   Blind = blind(Name, Arity, Index, Part)
    ->  once(alike_but_(Part, Blind, Argument, Other))
    ;   alike_(Blind, Argument, Other)
    ),
    Next is Index + 1,
    alike_arguments_(Arguments, Others, Name/Arity, Next, Blind).

alike_but_(whole, _, _, _).
alike_but_(length, Blind, Items, Others) :-
    (   Items = [Item|MoreItems],
        Others = [Other|MoreOthers],
        nonvar(MoreItems)
    ->  alike_(Blind, Item, Other),
        alike_but_(length, Blind, MoreItems, MoreOthers)
    ;   true
    ).
alike_but_(first, _, [], []).
alike_but_(first, Blind, [_|Items], [_|Others]) :-
    alike_(Blind, Items, Others).
alike_but_(last, _, [], []).
alike_but_(last, Blind, [Item|Items], [Other|Others]) :-
    alike_(Blind, Item, Other),
    reverse(Items, Backwards),
    reverse(Others, OthersBackwards),
    alike_but_(first, Blind, Backwards, OthersBackwards).
alike_but_(order, _, Items, Others) :-
    permutation(Items, Others).

%% unlike_(+Blind, ?Type, -Other)
%  Other differs from Type, but only within the blind spot.
unlike_(blind(Name, Arity, Index, Part), Type, Other) :-
    weight(3),
    functor(Shape, Name, Arity),
    Type = Shape,
    edit_argument_(Type, Index, Argument, Edited, Other),
    unlike_in_(Part, Argument, Edited).
unlike_(Blind, Type, Other) :-
    edit_argument_(Type, _, Argument, Edited, Other),
    nonvar(Argument),
    unlike_(Blind, Argument, Edited).

unlike_in_(whole, Argument, Edited) :-
    near_part_(Argument, Edited).
unlike_in_(length, Items, Edited) :-
    other_length_(Items, Edited).
unlike_in_(first, [Item|Items], [Other|Items]) :-
    near_(Item, Other).
unlike_in_(last, Items, Edited) :-
    closed_(Items),
    Items = [_, _|_],
    append(Before, [Item], Items),
    near_(Item, Other),
    append(Before, [Other], Edited).
unlike_in_(order, [First, Second|Items], [Second, First|Items]) :-
    dif(First, Second).

%% with_surplus_(+Items, -Longer)
%  Longer has one item more: any at all, a copy of another, or a copy with its first part changed.
with_surplus_(Items, Longer) :-
    closed_(Items),
    surplus_item_(Items, Extra),
    select(Extra, Longer, Items).

surplus_item_(_, _).
surplus_item_(Items, Item) :-
    member(Item, Items).
surplus_item_(Items, Renamed) :-
    weight(3),
    member(Item, Items),
    edit_argument_(Item, 1, Name, _, Renamed),
    atom(Name).

% Comparing types with no occurs check

%% equal_if_cyclic_(?Type, ?Other)
%  Terms cannot be cyclic, so a variable that would contain itself is unrolled three times, around a new variable.
equal_if_cyclic_(Type, Other) :-
    (   Type = Other
    ->  true
    ;   var(Type)
    ->  without_(Type, _, Other, Once),
        without_(Type, Once, Other, Twice),
        without_(Type, Twice, Other, Unrolled),
        Type = Unrolled
    ;   var(Other)
    ->  equal_if_cyclic_(Other, Type)
    ;   compound(Type),
        Type =.. [Name|Arguments],
        Other =.. [Name|Others],
        maplist(equal_if_cyclic_, Arguments, Others)
    ).

without_(Variable, New, Term, Without) :-
    (   Term == Variable
    ->  Without = New
    ;   compound(Term)
    ->  Term =.. [Name|Arguments],
        maplist(without_(Variable, New), Arguments, Others),
        Without =.. [Name|Others]
    ;   Without = Term
    ).
