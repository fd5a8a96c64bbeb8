% The predicates that rules may call without defining them. A language's own definition overrides the one here.
%
% These are ordinary clauses, run like the rules themselves, so the occurs check holds inside them and both engines
% agree on them. Names that end in an underscore are no part of the interface.

%% lookup(?Name, +Environment, ?Value)
%  The innermost Name-Value in Environment. Run backwards, it picks a binding that no other one shadows.
:- says(lookup(Name, Environment, Value), "{Environment} binds {Name} to {Value}").
lookup(Name, [Name-Value|_], Value).
lookup(Name, [Other-_|Environment], Value) :-
    dif(Name, Other),
    lookup(Name, Environment, Value).

%% member(?Item, ?Items)
:- says(member(Item, Items), "{Item} is one of {Items}").
member(Item, [Item|_]).
member(Item, [_|Items]) :-
    member(Item, Items).

%% memberchk(?Item, +Items)
:- says(memberchk(Item, Items), "{Item} is one of {Items}").
memberchk(Item, Items) :-
    once(member(Item, Items)).

%% absent(?Item, +Items)
%  Item differs from all of Items. Unlike \+ member(Item, Items), it waits for what is still unknown.
:- says(absent(Item, Items), "{Item} is not one of {Items}").
absent(_, []).
absent(Item, [Other|Items]) :-
    dif(Item, Other),
    absent(Item, Items).

%% distinct(+Items)
:- says(distinct(Items), "{Items} are all different").
distinct([]).
distinct([Item|Items]) :-
    absent(Item, Items),
    distinct(Items).

%% select(?Item, ?Items, ?Others)
:- says(select(Item, Items, Others), "{Item} is one of {Items}, which leaves {Others}").
select(Item, [Item|Items], Items).
select(Item, [Other|Items], [Other|Others]) :-
    select(Item, Items, Others).

%% permutation(?Items, ?Reordered)
:- says(permutation(Items, Reordered), "{Reordered} are {Items} in some order").
permutation(Items, Reordered) :-
    same_length(Items, Reordered),
    permutation_(Reordered, Items).

permutation_([], []).
permutation_([Item|Reordered], Items) :-
    select(Item, Items, Others),
    permutation_(Reordered, Others).

%% append(?Front, ?Back, ?Both)
:- says(append(Front, Back, Both), "{Both} is {Front} followed by {Back}").
append([], Back, Back).
append([Item|Front], Back, [Item|Both]) :-
    append(Front, Back, Both).

%% append(+Lists, ?Items)
:- says(append(Lists, Items), "{Items} is all of {Lists} joined").
append([], []).
append([List|Lists], Items) :-
    append(List, Rest, Items),
    append(Lists, Rest).

%% reverse(?Items, ?Reversed)
:- says(reverse(Items, Reversed), "{Reversed} is {Items} in reverse").
reverse(Items, Reversed) :-
    same_length(Items, Reversed),
    reverse_(Items, [], Reversed).

reverse_([], Reversed, Reversed).
reverse_([Item|Items], Seen, Reversed) :-
    reverse_(Items, [Item|Seen], Reversed).

%% last(?Items, ?Last)
:- says(last(Items, Last), "{Last} is the last of {Items}").
last([Last], Last).
last([_|Items], Last) :-
    last(Items, Last).

%% same_length(?Items, ?Others)
:- says(same_length(Items, Others), "there are as many {Items} as {Others}").
same_length([], []).
same_length([_|Items], [_|Others]) :-
    same_length(Items, Others).

%% length(?Items, ?Length)
:- says(length(Items, Length), "{Items} has {Length} elements").
length(Items, Length) :-
    (   integer(Length)
    ->  length_list_(Length, Items)
    ;   length_(Items, 0, Length)
    ).

length_list_(Length, Items) :-
    (   Length =:= 0
    ->  Items = []
    ;   Length > 0,
        Items = [_|Rest],
        Shorter is Length - 1,
        length_list_(Shorter, Rest)
    ).

length_([], Length, Length).
length_([_|Items], Seen, Length) :-
    More is Seen + 1,
    length_(Items, More, Length).

%% nth0(?Index, ?Items, ?Item)
:- says(nth0(Index, Items, Item), "{Item} is element {Index} of {Items}, counted from 0").
nth0(Index, Items, Item) :-
    nth_(Items, 0, Index, Item).

%% nth1(?Index, ?Items, ?Item)
:- says(nth1(Index, Items, Item), "{Item} is element {Index} of {Items}").
nth1(Index, Items, Item) :-
    nth_(Items, 1, Index, Item).

nth_([Item|_], Index, Index, Item).
nth_([_|Items], Here, Index, Item) :-
    (   integer(Index)
    ->  Here < Index
    ;   true
    ),
    Next is Here + 1,
    nth_(Items, Next, Index, Item).

%% pairs_keys_values(?Pairs, ?Keys, ?Values)
:- says(pairs_keys_values(Pairs, Keys, Values), "{Pairs} pairs each of {Keys} with one of {Values}").
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    pairs_keys_values(Pairs, Keys, Values).

%% pairs_keys(?Pairs, ?Keys)
:- says(pairs_keys(Pairs, Keys), "{Keys} are the names in {Pairs}").
pairs_keys(Pairs, Keys) :-
    pairs_keys_values(Pairs, Keys, _).

%% pairs_values(?Pairs, ?Values)
:- says(pairs_values(Pairs, Values), "{Values} are the values in {Pairs}").
pairs_values(Pairs, Values) :-
    pairs_keys_values(Pairs, _, Values).

%% between(+Low, +High, ?Integer)
:- says(between(Low, High, Integer), "{Integer} is from {Low} to {High}").
between(Low, High, Integer) :-
    (   integer(Integer)
    ->  Low =< Integer,
        Integer =< High
    ;   Low =< High,
        between_(Low, High, Integer)
    ).

between_(Low, _, Low).
between_(Low, High, Integer) :-
    Low < High,
    Next is Low + 1,
    between_(Next, High, Integer).

%% when_ground_(?Term, -Ready)
%  Binds Ready once Term is ground. when/2 expands to this.
when_ground_(Term, Ready) :-
    term_variables(Term, Variables),
    (   Variables = [Variable|_]
    ->  freeze(Variable, when_ground_(Term, Ready))
    ;   Ready = true
    ).

%% within(?Part, +Whole)
%  Part is Whole, or any term in it.
within(Part, Whole) :-
    nonvar(Whole),
    (   Part = Whole
    ;   compound(Whole),
        Whole =.. [_|Arguments],
        member(Argument, Arguments),
        within(Part, Argument)
    ).

%% untested(+Why)
%  Holds, but marks the derivation: a program that is well-typed only by way of this goal is never used as a test.
:- says(untested(_), "checkers may differ here").
untested(_).
