% Types with union(Types) and `unknown`, which fits everywhere, on top of library(subtyping). The language may define:
%   stands_for(+Name, -Type)       An abbreviation, such as a class of types.
%   viewed(+Type, +Like, -View)    Type in the shape of another, where the two shapes overlap.

:- include(library(subtyping)).
:- given.

stands_for(_, _) :-
    fail.

viewed(_, _, _) :-
    fail.

%% fits(+Type, +Upper)
fits(Type, Upper) :-
    (   ( Type == Upper ; is_open(Upper) ; is_vague(Type) )
    ->  true
    ;   alternatives(Upper, Allowed),
        \+ (   alternative(Type, One),
               \+ is_vague(One),
               \+ memberchk(One, Allowed),
               \+ ( member(Other, Allowed), fits_one(One, Other) )
           )
    ).

fits_one(Type, Upper) :-
    (   is_open(Upper)
    ->  true
    ;   atom(Type),
        atom(Upper)
    ->  fail
    ;   matched(covariant, Type, Upper, _, _, Pairs)
    ->  maplist(pair_fits, Pairs)
    ;   viewed(Upper, Type, View)
    ->  fits(Type, View)
    ;   viewed(Type, Upper, View),
        fits(View, Upper)
    ).

pair_fits(pair(_, Direction, S, T)) :-
    ( Direction = contravariant -> true ; fits(S, T) ),
    ( Direction = covariant -> true ; T == top -> true ; fits(T, S) ).

is_vague(unknown).
is_vague(tvar(_)).

is_open(Type) :-
    ( Type == top -> true ; is_vague(Type) ).

alternative(Type, Alternative) :-
    (   Type = union(Types)
    ->  member(Member, Types),
        alternative(Member, Alternative)
    ;   stands_for(Type, Meaning)
    ->  alternative(Meaning, Alternative)
    ;   Type \== bot,
        Alternative = Type
    ).

alternatives(Type, Alternatives) :-
    findall(Alternative, alternative(Type, Alternative), All),
    sort(All, Alternatives).

%% union_of(+Types, -Union)
union_of(Types, Union) :-
    alternatives(union(Types), All),
    (   memberchk(top, All)
    ->  Union = top
    ;   All = []
    ->  Union = bot
    ;   All = [Only]
    ->  Union = Only
    ;   Union = union(All)
    ).

is_among(Type, Other) :-
    alternatives(Other, Others),
    \+ ( alternative(Type, Alternative), \+ memberchk(Alternative, Others) ).

%% intersection(+S, +T, -Both)
%  Containers that could share only an empty one share nothing.
intersection(S, T, Both) :-
    (   ( S == T ; is_open(T) )
    ->  Both = S
    ;   is_open(S)
    ->  union_of([T], Both)
    ;   alternatives(T, Others),
        findall(Common, ( alternative(S, One), shared(One, Others, Common) ), All),
        union_of(All, Both)
    ).

shared(One, Others, Common) :-
    (   memberchk(One, Others)
    ->  Common = One
    ;   member(Other, Others),
        \+ ( atom(One), atom(Other) ),
        overlap(One, Other, Common)
    ).

overlap(S, T, Both) :-
    (   aligned(S, T, Shape, Names, Lefts, Rights)
    ->  maplist(part_intersection, Lefts, Rights, Parts),
        form(Both, Shape, Names, Parts)
    ;   viewed(S, T, View)
    ->  intersection(View, T, Both)
    ;   viewed(T, S, View),
        intersection(S, View, Both)
    ).

part_intersection(part(Selector, Variance, S), part(Selector, _, T), part(Selector, Variance, Both)) :-
    ( Variance = contravariant -> union_of([S, T], Both) ; intersection(S, T, Both), Both \== bot ).

% What is left open in a type promises nothing as a lower bound, and allows anything as an upper one.
as_lower(Type, Lower) :-
    opened_as(unknown, Type, Lower).

as_upper(Type, Upper) :-
    opened_as(top, Type, Upper).

% A function is left as it is, since its variables are its own.
opened_as(Open, Type, Bound) :-
    (   is_open(Type)
    ->  Bound = Open
    ;   ( Type = union(Types) ; stands_for(Type, Meaning), Types = [Meaning] )
    ->  maplist(opened_as(Open), Types, Members),
        union_of(Members, Bound)
    ;   parts(Type, Shape, Names, Parts),
        \+ ( member(part(_, Variance, _), Parts), Variance = contravariant )
    ->  maplist(bound_part(Open), Parts, New),
        form(Bound, Shape, Names, New)
    ;   Bound = Type
    ).

bound_part(Open, part(Selector, Variance, Type), part(Selector, Variance, Bound)) :-
    opened_as(Open, Type, Bound).
