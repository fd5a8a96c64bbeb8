% The relations: what applying, indexing, projecting and iterating give, and what they demand.

:- given.

:- mistake('any-rank', within_rank(_, _), true, "lets a function take more arguments than it has parameters").

is_builtin(Name) :-
    once(( scalar(Name, _, _) ; signature(Name, _, _) ; iterator_of(Name, _) ; Name = (@) )).

verb_type(Name, Type) :-
    ( \+ is_builtin(Name) -> Type = function ; Type = primitive(Name) ).

result(apply, [F|Arguments], Result) :-
    gives(F, Arguments, Whole),
    bounded(3, Whole, Result).
result(list, Items, Result) :-
    ( Items = [] -> Result = list(unknown) ; bounded(3, tuple(Items), Result) ).
result(derive(Iterator), [F], Result) :-
    bounded(3, iterated(F, Iterator), Result).
result(cast(Spelling), [Type], Result) :-
    (   cast_to(Spelling, Target)
    ->  leafwise(Target, Type, Result)
    ;   Spelling = '`',
        memberchk(Type, [char, list(char)])
    ->  Result = symbol
    ;   Result = unknown
    ).

narrowed(apply, [domain([F], F)|Domains], Upper, Position, Bound) :-
    \+ memberchk(domain([elided], _), Domains),
    (   F = fn(Parameters, Result)
    ->  (   nth1(Number, Parameters, Type),
            nth1(Number, Domains, _),
            Position is Number + 1
        ;   same_length(Parameters, Domains),
            Position-Type = 0-Result
        ),
        as_upper(Type, Bound)
    ;   F = primitive(Name),
        findall(Each, member(domain(_, Each), Domains), Uppers),
        ( scalar_bound(Name, Uppers, Upper, Number, Bound) ; signature_bound(Name, Uppers, Number, Bound) ),
        ( Number = 0 -> Position = 0 ; Position is Number + 1 )
    ).

%% gives(+F, +Arguments, -Result)
gives(F, Arguments, Result) :-
    length(Arguments, Given),
    (   F = projection(Whole, Slots)
    ->  filled(Slots, Arguments, All),
        gives(Whole, All, Result)
    ;   F = union(_)
    ->  Result = unknown
    ;   is_function(F),
        ( memberchk(elided, Arguments) ; rank(F, Rank), Given < Rank )
    ->  Result = projection(F, Arguments)
    ;   F = fn(Parameters, Declared)
    ->  within_rank(Arguments, Parameters),
        ( same_length(Parameters, Arguments) -> instance(Parameters, Declared, Arguments, Result) ; Result = unknown )
    ;   F = iterated(Inner, Iterator)
    ->  iterates(Iterator, Inner, Arguments, Result)
    ;   F = primitive(Name)
    ->  (   iterator_of(Name, Iterator)
        ->  ( Arguments = [Inner, Argument] -> iterates(Iterator, Inner, [Argument], Result) ; Result = unknown )
        ;   Name = (@)
        ->  ( Arguments = [Inner, Argument] -> gives(Inner, [Argument], Result) ; Result = unknown )
        ;   scalar(Name, _, _)
        ->  scalar_result(Name, Arguments, Result)
        ;   signature_result(Name, Arguments, Result)
        )
    ;   indexed(F, Arguments, Result)
    ).

% The fewest arguments that a function takes, if that is known.
rank(fn(Parameters, _), Rank) :-
    length(Parameters, Rank).
rank(primitive(Name), Rank) :-
    (   scalar(Name, Shape, _)
    ->  ( memberchk(Shape, [pairwise, paired]) -> Rank = 2 ; Rank = 1 )
    ;   signature(Name, Parameters, _)
    ->  length(Parameters, Rank)
    ;   Rank = 2
    ).

within_rank(Arguments, Parameters) :-
    length(Arguments, Given),
    length(Parameters, Rank),
    Given =< Rank.

filled([], Arguments, Arguments).
filled([Slot|Slots], Arguments, [Value|All]) :-
    ( Slot = elided, Arguments = [Value|Rest] -> true ; Value-Rest = Slot-Arguments ),
    filled(Slots, Rest, All).

%% instance(+Parameters, +Declared, +Arguments, -Result)
%  A type variable stands for what the arguments have in common at its places.
instance(Parameters, Declared, Arguments, Result) :-
    maplist(fits, Arguments, Parameters),
    findall(Name-Type,
            ( nth1(N, Parameters, Parameter), nth1(N, Arguments, Argument), binding(Parameter, Argument, Name, Type) ),
            Found),
    findall(tvar(Name)-Type, ( within(tvar(Name), Declared), bound_to(Name, Found, Type) ), Map),
    substitute(Map, Declared, Instance),
    as_lower(Instance, Result).

binding(Parameter, Argument, Name, Type) :-
    (   Parameter = tvar(Name)
    ->  Type = Argument
    ;   ( Parameter = list(_) -> as_list(Argument, Shaped) ; Shaped = Argument ),
        matched(covariant, Shaped, Parameter, _, _, Pairs)
    ->  member(pair(_, covariant, Inner, Part), Pairs),
        binding(Part, Inner, Name, Type)
    ;   Type = unknown,
        Parameter \= fn(_, _),
        within(tvar(Name), Parameter)
    ).

bound_to(Name, Found, Type) :-
    findall(Each, member(Name-Each, Found), All),
    ( All = [First|Others], First \= union(_) -> foldl(common, Others, First, Type) ; Type = unknown ).

% An integer may be a handle and a symbol a name, and both can be applied.
indexed(Whole, [Index|Deeper], Result) :-
    as_list(Whole, Container),
    as_list(Index, Indexes),
    (   memberchk(Container, [list(_), dict(_, _)])
    ->  item_at(Container, Indexes, Item),
        ( Deeper = [] -> Result = Item ; Result = unknown )
    ;   \+ in(Whole, union([real, float, char, guid, temporal])),
        Result = unknown
    ).

% A list of dictionaries is a table, which takes a symbol too.
item_at(list(Item), Index, Result) :-
    (   in(Index, integral)
    ->  Result = Item
    ;   Index = list(Each),
        in(Each, integral)
    ->  Result = list(Item)
    ;   \+ ( is_atom(Item), ( Index = list(Each) ; Index = Each ), in(Each, union([symbol, real, float, guid])) ),
        Result = unknown
    ).
item_at(dict(Key, Value), Index, Result) :-
    (   \+ is_atom(Key)
    ->  Result = unknown
    ;   Index = Key
    ->  Result = Value
    ;   Index = list(Key)
    ->  Result = list(Value)
    ;   Result = unknown
    ).

% Iterators

iterator_of(each, '\'').
iterator_of(peach, '\'').
iterator_of(over, /).
iterator_of(scan, \).
iterator_of(prior, '\':').

iterates(Iterator, F, Arguments, Result) :-
    (   Iterator = '\''
    ->  maplist(item, Arguments, Items),
        gives(F, Items, Each),
        around(Arguments, Each, Result)
    ;   Iterator-Arguments = (/:)-[Left, Right]
    ->  item(Right, Item),
        gives(F, [Left, Item], Each),
        around([Right], Each, Result)
    ;   Iterator-Arguments = (\:)-[Left, Right]
    ->  item(Left, Item),
        gives(F, [Item, Right], Each),
        around([Left], Each, Result)
    ;   memberchk(Iterator, [/, \, '\':']),
        rank(F, 2),
        ( Arguments = [Seed, Whole] ; Arguments = [Whole] ),
        as_list(Whole, list(Item))
    ->  ( var(Seed) -> Seed = Item ; true ),
        ( Iterator = '\':' -> gives(F, [Item, Item], Each) ; folded(F, Seed, Item, Each) ),
        ( Iterator = (/) -> Result = Each ; Result = list(Each) )
    ;   Result = unknown
    ).

% An empty list leaves the seed as it is, so the result is known only if each step keeps to the seed's type.
folded(F, Seed, Item, Result) :-
    gives(F, [Seed, Item], Next),
    ( Next == Seed -> Result = Next ; Result = unknown ).

item(Whole, Item) :-
    as_list(Whole, Container),
    (   memberchk(Container, [list(Inner), dict(_, Inner)]),
        Inner \= union(_)
    ->  Item = Inner
    ;   is_atom(Whole)
    ->  Item = Whole
    ;   Item = unknown
    ).

around(Arguments, Each, Result) :-
    maplist(as_list, Arguments, Shapes),
    (   ( is_function(Each) ; Each = union(_) ; member(Shape, Shapes), \+ is_atom(Shape), Shape \= list(_) )
    ->  Result = unknown
    ;   memberchk(list(_), Shapes)
    ->  Result = list(Each)
    ;   Result = Each
    ).

% The same containers, with another type in place of each atom.
leafwise(Leaf, Type, Result) :-
    as_list(Type, Shape),
    (   is_atom(Shape)
    ->  Result = Leaf
    ;   Shape = list(Item)
    ->  leafwise(Leaf, Item, Inner),
        Result = list(Inner)
    ;   Shape = dict(Key, Value)
    ->  leafwise(Leaf, Value, Inner),
        Result = dict(Key, Inner)
    ;   Result = unknown
    ).

cast_to(Spelling, Type) :-
    member(Type-Letter,
           [boolean-'"b"', byte-'"x"', short-'"h"', int-'"i"', long-'"j"', real-'"e"', float-'"f"', char-'"c"',
                         timestamp-'"p"', month-'"m"', date-'"d"', datetime-'"z"', timespan-'"n"', minute-'"u"',
                         second-'"v"', time-'"t"']),
    ( Spelling = Letter ; atom_concat('`', Type, Spelling) ).
