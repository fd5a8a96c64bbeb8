% Subtyping, joins, meets and substitution, for whatever type constructors a language describes.
%
% The library knows top, bot and tvar(Name). The language describes its other types:
%   parts(?Type, ?Shape, ?Names, ?Parts)   Type binds the type variables Names, and has Parts, each of which is
%                                          part(Selector, Variance, Type). It must also build Type from the rest.
%   supertype(+Type, -Super)               Optional: a direct supertype of another shape.
%   is_sum(+Shape)                         Optional: a subtype of this shape has fewer parts, as a variant type does.
% Types of one shape are compared part by part, and a subtype may have more parts. A type with no parts needs no clause.
%
% A variance is also the direction of a comparison: covariant for S <: T, contravariant for T <: S, invariant for both.

:- given.

:- mistake(covariant, part(S, invariant, T), part(S, covariant, T), "is covariant").
:- mistake(contravariant, part(S, invariant, T), part(S, contravariant, T), "is contravariant").
:- mistake(covariant, part(S, contravariant, T), part(S, covariant, T), "is covariant").
:- mistake(invariant, part(S, contravariant, T), part(S, invariant, T), "is invariant").
:- mistake(contravariant, part(S, covariant, T), part(S, contravariant, T), "is contravariant").
:- mistake(invariant, part(S, covariant, T), part(S, invariant, T), "is invariant").
:- mistake(covariant, numbered(Ts, N, contravariant, Ps), numbered(Ts, N, covariant, Ps), "is covariant").
:- mistake(invariant, numbered(Ts, N, contravariant, Ps), numbered(Ts, N, invariant, Ps), "is invariant").
:- mistake('meet-for-join', join(S, T, U), meet(S, T, U), "takes the meet in place of the join").
:- mistake('join-for-meet', meet(S, T, U), join(S, T, U), "takes the join in place of the meet").
:- mistake(backwards, subtype(S, T), subtype(T, S), "tests subtyping the wrong way round").
:- mistake(equal, subtype(S, T), equivalent(S, T), "wants equal types, where a subtype would do").

%% subtype(+S, +T)
subtype(S, T) :-
    related(covariant, S, T).

%% equivalent(+S, +T)
equivalent(S, T) :-
    related(invariant, S, T).

related(Direction, S, T) :-
    (   holds_at_once(Direction, S, T)
    ->  true
    ;   matched(Direction, S, T, _, _, Pairs),
        maplist(related_pair, Pairs)
    ).

related_pair(pair(_, Direction, S, T)) :-
    related(Direction, S, T).

holds_at_once(Direction, S, T) :-
    (   S == T
    ->  true
    ;   end(Direction, End),
        ( T == End -> true ; opposite(Direction, Back), end(Back, S) )
    ).

end(covariant, top).
end(contravariant, bot).

opposite(covariant, contravariant).
opposite(contravariant, covariant).
opposite(invariant, invariant).

composed(covariant, Inner, Inner).
composed(contravariant, Inner, Both) :-
    opposite(Inner, Both).
composed(invariant, _, invariant).

%% numbered(?Types, +Name, ?Variance, ?Parts)
%  For parts/4: parts with the selectors Name(1), Name(2) and so on.
numbered(Types, Name, Variance, Parts) :-
    foldl(numbered_part(Name, Variance), Types, Parts, 1, _).

numbered_part(Name, Variance, Type, part(Selector, Variance, Type), Number, Next) :-
    Selector =.. [Name, Number],
    Next is Number + 1.

supertype(_, _) :-
    fail.

is_sum(_) :-
    fail.

% The direction in which types of a shape lose parts.
narrowing(Shape, Direction) :-
    ( is_sum(Shape) -> Direction = contravariant ; Direction = covariant ).

ancestor(Type, Ancestor) :-
    (   Ancestor = Type
    ;   supertype(Type, Super),
        ancestor(Super, Ancestor)
    ).

form(Type, Shape, Names, Parts) :-
    ( parts(Type, Shape, Names, Parts) -> true ; Shape = Type, Names = [], Parts = [] ).

% Pairs has pair(Selector, Direction, PartOfS, PartOfT) for each comparison that this one comes down to.
matched(Direction, S, T, Shape, Names, Pairs) :-
    once(( ( Direction = covariant -> ancestor(S, Left) ; Left = S ),
           ( Direction = contravariant -> ancestor(T, Right) ; Right = T ),
           aligned(Left, Right, Shape, Names, Lefts, Rights) )),
    ( Direction = invariant -> same_length(Lefts, Rights) ; true ),
    (   ( Direction = invariant ; narrowing(Shape, Direction) )
    ->  maplist(paired(Direction, Lefts-Rights), Rights, Pairs)
    ;   maplist(paired(Direction, Lefts-Rights), Lefts, Pairs)
    ).

paired(Outer, Lefts-Rights, part(Selector, Variance, _), pair(Selector, Direction, S, T)) :-
    memberchk(part(Selector, _, S), Lefts),
    memberchk(part(Selector, _, T), Rights),
    composed(Outer, Variance, Direction).

% The parts of two types of one shape, with the same names for what they bind.
aligned(S, T, Shape, Names, Lefts, Rights) :-
    form(S, Shape, OfS, PartsOfS),
    form(T, Shape, OfT, PartsOfT),
    (   OfS = OfT
    ->  Names-Lefts-Rights = OfS-PartsOfS-PartsOfT
    ;   same_length(OfS, OfT),
        foldl(leaves, [S, T], [], Taken),
        apart(OfS, Taken, Names),
        renamed_parts(OfS, Names, PartsOfS, Lefts),
        renamed_parts(OfT, Names, PartsOfT, Rights)
    ).

%% join(+S, +T, -Least)
join(S, T, Least) :-
    extreme(covariant, S, T, Least).

%% meet(+S, +T, -Greatest)
meet(S, T, Greatest) :-
    extreme(contravariant, S, T, Greatest).

extreme(Direction, S, T, U) :-
    (   related(Direction, S, T)
    ->  U = T
    ;   related(Direction, T, S)
    ->  U = S
    ;   ( Direction = covariant -> ancestor(S, Left), ancestor(T, Right) ; Left-Right = S-T ),
        aligned(Left, Right, Shape, Names, Lefts, Rights),
        ( narrowing(Shape, Direction) -> Kept = shared ; Kept = all ),
        merged(Lefts, Rights, Direction-Kept, Parts)
    ->  form(U, Shape, Names, Parts)
    ;   end(Direction, U)
    ).

% A join has the parts that both have, and a meet those that either has. For a sum it is the other way round.
merged([], Rights, _-Kept, Parts) :-
    ( Kept = shared -> Parts = [] ; Parts = Rights ).
merged([part(Selector, Variance, S)|Lefts], Rights, Outer-Kept, Parts) :-
    (   select(part(Selector, _, T), Rights, Others)
    ->  composed(Outer, Variance, Direction),
        ( Direction = invariant -> equivalent(S, T), U = S ; extreme(Direction, S, T, U) ),
        Parts = [part(Selector, Variance, U)|Rest]
    ;   Others = Rights,
        ( Kept = shared -> Parts = Rest ; Parts = [part(Selector, Variance, S)|Rest] )
    ),
    merged(Lefts, Others, Outer-Kept, Rest).

%% substitute(+Map, +Type, -Result)
%  Map has Leaf-Type, as in tvar(a)-int. All are replaced at once, and nothing is captured.
substitute(Map, Type, Result) :-
    (   Map = []
    ->  Result = Type
    ;   memberchk(Type-Replacement, Map)
    ->  Result = Replacement
    ;   form(Type, Shape, Own, Parts),
        (   Own = []
        ->  Names-Inner = []-Map
        ;   pairs_values(Map, Replacements),
            foldl(leaves, [Type|Replacements], [], Taken),
            apart(Own, Taken, Names),
            renaming(Own, Names, Renaming),
            append(Renaming, Map, Inner)
        ),
        maplist(substitute_part(Inner), Parts, New),
        form(Result, Shape, Names, New)
    ).

substitute_part(Map, part(Selector, Variance, S), part(Selector, Variance, T)) :-
    substitute(Map, S, T).

renamed_parts(Old, New, Parts, Renamed) :-
    renaming(Old, New, Map),
    maplist(substitute_part(Map), Parts, Renamed).

renaming([], [], []).
renaming([Old|Olds], [New|News], [tvar(Old)-tvar(New)|Map]) :-
    renaming(Olds, News, Map).

%% apart(+Names, +Taken, -Others)
%  Names like these, of which none is a tvar in Taken.
apart([], _, []).
apart([Name|Names], Taken, Others) :-
    (   memberchk(tvar(Name), Taken)
    ->  atom_concat(Name, '1', Longer),
        apart([Longer|Names], Taken, Others)
    ;   Others = [Name|Rest],
        apart(Names, [tvar(Name)|Taken], Rest)
    ).

%% leaves(+Type, +Before, -After)
%  Adds the types within Type that have no parts, but for the variables that it binds.
leaves(Type, Before, After) :-
    (   parts(Type, _, Names, Parts)
    ->  (   Names = []
        ->  foldl(part_leaves, Parts, Before, After)
        ;   foldl(part_leaves, Parts, [], Inner),
            findall(Leaf, ( member(Leaf, Inner), \+ ( Leaf = tvar(Name), memberchk(Name, Names) ) ), Free),
            append(Free, Before, After)
        )
    ;   After = [Type|Before]
    ).

part_leaves(part(_, _, Type), Before, After) :-
    leaves(Type, Before, After).

mentions(Type, Wanted) :-
    leaves(Type, [], Leaves),
    once(( member(Leaf, Leaves), memberchk(Leaf, Wanted) )).

%% variance(+Leaf, +Type, -Variance)
%  How Type varies with a leaf that it does not bind: also constant, if the leaf is not in it.
variance(Leaf, Type, Variance) :-
    (   Type == Leaf
    ->  Variance = covariant
    ;   form(Type, _, _, Parts),
        findall(Each, ( member(part(_, Outer, Part), Parts), variance(Leaf, Part, Inner), Inner \== constant,
                        composed(Outer, Inner, Each) ), All),
        sort(All, Variances),
        ( Variances = [] -> Variance = constant ; Variances = [Only] -> Variance = Only ; Variance = invariant )
    ).

%% eliminated(+Direction, +Leaves, +Type, -Nearest)
%  The least supertype of Type that has none of these leaves, or the greatest subtype.
eliminated(Direction, Leaves, Type, Nearest) :-
    (   \+ mentions(Type, Leaves)
    ->  Nearest = Type
    ;   parts(Type, Shape, Own, OwnParts),
        apart(Own, Leaves, Names),
        renamed_parts(Own, Names, OwnParts, Parts),
        maplist(eliminated_part(Direction, Leaves), Parts, New)
    ->  form(Nearest, Shape, Names, New)
    ;   end(Direction, Nearest)
    ).

eliminated_part(Outer, Leaves, part(Selector, Variance, S), part(Selector, Variance, T)) :-
    composed(Outer, Variance, Direction),
    ( Direction = invariant -> \+ mentions(S, Leaves), T = S ; eliminated(Direction, Leaves, S, T) ).

%% selected(+Type, +Selectors, -Part)
selected(Type, Selectors, Part) :-
    reached(Type, Selectors, Selectors, Part).

%% reached(+Type, +Selectors, -Taken, -Part)
%  Follows selectors until they end or are stuck.
reached(Type, Selectors, Taken, Part) :-
    (   Selectors = [Selector|Rest],
        parts(Type, _, _, Parts),
        memberchk(part(Selector, _, Inner), Parts)
    ->  Taken = [Selector|More],
        reached(Inner, Rest, More, Part)
    ;   Taken = [],
        Part = Type
    ).

%% clash(+Direction, +S, +T, -Selectors)
%  Each place where the comparison fails. A hole, which is `wild` or hole(Name), clashes with nothing.
clash(Direction, S, T, Selectors) :-
    \+ holds_at_once(Direction, S, T),
    \+ ( member(Side, [S, T]), memberchk(Side, [wild, hole(_)]) ),
    (   matched(Direction, S, T, _, _, Pairs)
    ->  member(pair(Selector, Inner, Left, Right), Pairs),
        Selectors = [Selector|Rest],
        clash(Inner, Left, Right, Rest)
    ;   Selectors = []
    ).

%% loosened(+Direction, +Type, -Other)
%  For generation: a supertype of Type, or a subtype, and mostly a near one.
loosened(_, Type, Type).
loosened(Direction, _, End) :-
    weight(0.6),
    end(Direction, End).
loosened(covariant, Type, Super) :-
    supertype(Type, Super).
loosened(Direction, Type, Other) :-
    weight(6),
    parts(Type, Shape, Names, Parts),
    maplist(loosened_part(Direction), Parts, New),
    form(Other, Shape, Names, New).
loosened(Direction, Type, Narrower) :-
    parts(Type, Shape, Names, Parts),
    narrowing(Shape, Direction),
    select(_, Parts, Fewer),
    parts(Narrower, Shape, Names, Fewer).

loosened_part(Outer, part(Selector, Variance, S), part(Selector, Variance, T)) :-
    composed(Outer, Variance, Direction),
    ( Direction = invariant -> T = S ; loosened(Direction, S, T) ).

:- says(subtype(S, T), "{S} is a subtype of {T}").
:- says(equivalent(S, T), "{S} and {T} are subtypes of each other").
:- says(join(S, T, U), "{U} is the least supertype of {S} and {T}").
:- says(meet(S, T, U), "{U} is the greatest subtype of {S} and {T}").
:- says(substitute(Map, T, U), "{U} is {T} with {Map} put in").
