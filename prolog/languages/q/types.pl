% The types, as library(constraints) needs them.
%
% Beside the atoms there are null, list(T), tuple(Ts), dict(K, V) and fn(Parameters, Result). deep(T) is T, or any
% nesting of containers around it. A function may also be primitive(Name), projection(F, Slots), iterated(F, Iterator),
% or just `function`.

:- given.

parts(list(T), is_list, [], [part(item, covariant, T)]).
parts(deep(T), is_deep, [], [part(leaf, covariant, T)]).
parts(dict(K, V), is_dict, [], [part(key, covariant, K), part(value, covariant, V)]).
parts(tuple(Ts), holds(Count), [], Parts) :-
    numbered(Ts, item, covariant, Parts),
    length(Ts, Count).
parts(fn(Ts, Result), takes(Count), [], [part(result, covariant, Result)|Parts]) :-
    numbered(Ts, param, contravariant, Parts),
    length(Ts, Count).

stands_for(integral, union([boolean, byte, short, int, long])).
stands_for(numeric, union([boolean, byte, short, int, long, real, float])).
stands_for(scalar, union([boolean, byte, short, int, long, real, float, char])).
stands_for(point, union([timestamp, month, date, datetime])).
stands_for(span, union([timespan, minute, second, time])).
stands_for(temporal, union([timestamp, month, date, datetime, timespan, minute, second, time])).
stands_for(quantity, union([scalar, temporal])).
stands_for(atom, union([scalar, temporal, symbol, guid])).
stands_for(collection, union([list(top), dict(top, top)])).

viewed(deep(T), Like, View) :-
    (   Like = list(_)
    ->  View = list(deep(T))
    ;   Like = tuple(_)
    ->  viewed(list(deep(T)), Like, View)
    ;   Like = dict(_, _)
    ->  View = dict(top, deep(T))
    ;   View = T
    ).
viewed(list(T), tuple(Items), tuple(Ts)) :-
    findall(T, member(_, Items), Ts).
viewed(function, Like, Like) :-
    is_function(Like).
viewed(fn(_, _), Like, Like) :-
    memberchk(Like, [primitive(_), projection(_, _), iterated(_, _)]).

in(Type, Class) :-
    once(alternative(Class, Type)).

is_atom(Type) :-
    atom(Type),
    \+ memberchk(Type, [unknown, null, elided, function, top, bot]).

is_function(Type) :-
    memberchk(Type, [function, fn(_, _), primitive(_), projection(_, _), iterated(_, _)]).

% What is known of a value that has one of two types.
common(S, T, Both) :-
    (   S == T
    ->  Both = S
    ;   as_list(S, list(A)),
        as_list(T, list(B))
    ->  common(A, B, C),
        Both = list(C)
    ;   Both = unknown
    ).

as_list(Type, List) :-
    (   Type = tuple([First|Others])
    ->  foldl(common, Others, First, Item),
        List = list(Item)
    ;   Type = deep(_)
    ->  List = unknown
    ;   List = Type
    ).

% Types are cut off below some levels, so that they stay small however values are built.
bounded(Levels, Type, Small) :-
    (   atom(Type)
    ->  Small = Type
    ;   Levels = 0
    ->  Small = unknown
    ;   Type = tuple([_, _, _, _, _, _, _, _, _|_])
    ->  as_list(Type, List),
        bounded(Levels, List, Small)
    ;   Inner is Levels - 1,
        (   Type = projection(F, Slots)
        ->  maplist(bounded(Inner), [F|Slots], [G|Given]),
            Small = projection(G, Given)
        ;   Type = iterated(F, Iterator)
        ->  bounded(Inner, F, G),
            Small = iterated(G, Iterator)
        ;   Type \= fn(_, _),
            parts(Type, Shape, Names, Parts)
        ->  maplist(bounded_part(Inner), Parts, New),
            form(Small, Shape, Names, New)
        ;   Small = Type
        )
    ).

bounded_part(Levels, part(Selector, Variance, Type), part(Selector, Variance, Small)) :-
    bounded(Levels, Type, Small).

% A variable's lower bound, or where that says nothing, an upper bound of a single atom.
known_of(domain(Lowers, Upper), Type) :-
    (   is_atom(Upper)
    ->  Type = Upper
    ;   Lowers = []
    ->  Type = unknown
    ;   union_of(Lowers, Union),
        bounded(3, Union, Type)
    ).

shown_variable(V, Type) :-
    domain(V, Domain),
    findall(Shown, ( known_of(Domain, Known), shown(Known, Shown) ), [Type]).

% As a declaration would have it.
shown(Type, Shown) :-
    (   memberchk(Type, [primitive(_), projection(_, _), iterated(_, _)])
    ->  Shown = function
    ;   Type = elided
    ->  Shown = null
    ;   Type = rigid(Name)
    ->  Shown = tvar(Name)
    ;   Type = union(_)
    ->  alternatives(Type, All),
        maplist(shown, All, Members),
        sort(Members, Sorted),
        foldl(by_class, [atom, numeric, integral, temporal], Sorted, Fewer),
        ( Fewer = [Only] -> Shown = Only ; Shown = union(Fewer) )
    ;   parts(Type, Shape, Names, Parts)
    ->  maplist(shown_part, Parts, New),
        form(Shown, Shape, Names, New)
    ;   Shown = Type
    ).

shown_part(part(Selector, Variance, Type), part(Selector, Variance, Shown)) :-
    shown(Type, Shown).

by_class(Class, Types, Fewer) :-
    (   \+ ( alternative(Class, Member), \+ memberchk(Member, Types) )
    ->  findall(Type, ( member(Type, Types), \+ in(Type, Class) ), Others),
        Fewer = [Class|Others]
    ;   Fewer = Types
    ).
