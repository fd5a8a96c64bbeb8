% Local type inference: prototypes, the bounds of unknown types, and choosing a type between them.
%
% hole(Name) is an unknown, and `wild` is a hole that nothing is asked about. A prototype is a type with holes.
% fixed(Name) is an unknown that is held constant for a while.

:- include(library(subtyping)).

:- given.

:- mistake('down-for-up', up(T, P, U), down(T, P, U), "takes a subtype that fits, in place of a supertype").
:- mistake('no-subsumption', up(T, P, U), fitted(invariant, T, P, U), "wants the very type that is expected").
:- mistake('wrong-bound', minimal(V, L, U, S), maximal(V, L, U, S), "takes the wrong bound").
:- mistake('wrong-bound', maximal(V, L, U, S), minimal(V, L, U, S), "takes the wrong bound").
:- mistake('always-lower', minimal(_, L, U, S), minimal(covariant, L, U, S),
           "takes the lower bound, whatever the variance").
:- mistake(escapes, eliminated(_, _, S, T), S = T, "lets a bound type variable or a hole into a bound").

is_hole(wild).
is_hole(hole(_)).

has_hole(Prototype) :-
    mentions(Prototype, [wild, hole(_)]).

holes(Type, Holes) :-
    leaves(Type, [], Leaves),
    findall(hole(Name), member(hole(Name), Leaves), All),
    sort(All, Holes).

%% unnamed(+Prototype, -Wild)
unnamed(Prototype, Wild) :-
    holes(Prototype, Holes),
    without(Holes, Prototype, Wild).

without(Holes, Prototype, Wild) :-
    findall(Hole-wild, member(Hole, Holes), Map),
    substitute(Map, Prototype, Wild).

%% up(+Type, +Prototype, -Least)
%  The least supertype of Type that fits Prototype. Bot fits any holes as it is.
up(Type, Prototype, Least) :-
    fitted(covariant, Type, Prototype, Least).

%% down(+Type, +Prototype, -Greatest)
down(Type, Prototype, Greatest) :-
    fitted(contravariant, Type, Prototype, Greatest).

fitted(Direction, Type, Prototype, Fitted) :-
    (   is_hole(Prototype)
    ->  Fitted = Type
    ;   \+ has_hole(Prototype)
    ->  related(Direction, Type, Prototype),
        Fitted = Prototype
    ;   holds_at_once(Direction, Type, Prototype)
    ->  Fitted = Type
    ;   matched(Direction, Type, Prototype, Shape, Names, Pairs),
        maplist(fitted_pair, Pairs, Parts),
        form(Fitted, Shape, Names, Parts)
    ).

fitted_pair(pair(Selector, Direction, Type, Prototype), part(Selector, _, Fitted)) :-
    fitted(Direction, Type, Prototype, Fitted).

%% constrain(+Comparison, +Before, -After)
%  Adds the bounds under which S <: T, for below(Source, S, T). Each is bound(Hole, Side, Type, Source), with lower or
%  upper for its side. One of the two types has no unknowns.
constrain(below(Source, S, T), Before, After) :-
    bounds(covariant, Source-[], S, T, Before, After).

bounds(Direction, Source-Bound, S, T, Before, After) :-
    (   needs_no_bound(Direction, S, T)
    ->  After = Before
    ;   T = hole(_)
    ->  findall(New, bound(Direction, Source, Bound, T, S, _, New), Bounds),
        append(Before, Bounds, After)
    ;   S = hole(_)
    ->  opposite(Direction, Back),
        bounds(Back, Source-Bound, T, S, Before, After)
    ;   matched(Direction, S, T, _, Names, Pairs),
        findall(tvar(Name), member(Name, Names), Own),
        append(Own, Bound, Inner),
        foldl(pair_bounds(Source-Inner), Pairs, Before, After)
    ).

needs_no_bound(Direction, S, T) :-
    ( holds_at_once(Direction, S, T) ; S = wild ; T = wild ; S-T = fixed(Name)-hole(Name) ).

pair_bounds(Context, pair(_, Direction, S, T), Before, After) :-
    bounds(Direction, Context, S, T, Before, After).

% A variable that would escape tightens the bound, and a hole loosens it.
bound(Direction, Source, Bound, Hole, Type, Tighter, bound(Hole, Side, Limit, Source)) :-
    side(Tighter, Side),
    memberchk(Direction, [Tighter, invariant]),
    opposite(Tighter, Looser),
    eliminated(Looser, [wild], Type, Whole),
    eliminated(Tighter, Bound, Whole, Limit).

side(covariant, lower).
side(contravariant, upper).

%% bound_path(+Direction, +S, +T, ?Hole, ?Side, -Selectors)
%  Each place at which comparing S with T gives a hole a bound: Figure 3.26 of Plociniczak's thesis.
bound_path(Direction, S, T, Hole, Side, Selectors) :-
    \+ needs_no_bound(Direction, S, T),
    (   T = hole(_)
    ->  Hole-Selectors = T-[],
        side(Towards, Side),
        memberchk(Direction, [Towards, invariant])
    ;   S = hole(_)
    ->  opposite(Direction, Back),
        bound_path(Back, T, S, Hole, Side, Selectors)
    ;   matched(Direction, S, T, _, _, Pairs),
        member(pair(Selector, Inner, Left, Right), Pairs),
        Selectors = [Selector|Rest],
        bound_path(Inner, Left, Right, Hole, Side, Rest)
    ).

%% limits(+Hole, +Bounds, -Lower, -Upper)
%  The join of a hole's lower bounds, and the meet of its upper ones.
limits(Hole, Bounds, Lower, Upper) :-
    bounds_on(Hole, lower, Bounds, Lowers),
    bounds_on(Hole, upper, Bounds, Uppers),
    joined(Lowers, Lower),
    met(Uppers, Upper).

bounds_on(Hole, Side, Bounds, Types) :-
    findall(Type, member(bound(Hole, Side, Type, _), Bounds), Types).

joined(Types, Least) :-
    ( Types = [S, T|Rest] -> join(S, T, U), joined([U|Rest], Least) ; Types = [Only] -> Least = Only ; Least = bot ).

met(Types, Greatest) :-
    (   Types = [S, T|Rest]
    ->  meet(S, T, U),
        met([U|Rest], Greatest)
    ;   Types = [Only]
    ->  Greatest = Only
    ;   Greatest = top
    ).

%% minimal(+Variance, +Lower, +Upper, -Choice)
%  The bound, as Side-Type, that makes least a type which varies so with it. For an invariant one it is the lower.
minimal(Variance, Lower, Upper, Choice) :-
    ( Variance = contravariant -> Choice = upper-Upper ; Choice = lower-Lower ).

%% maximal(+Variance, +Lower, +Upper, -Choice)
maximal(Variance, Lower, Upper, Choice) :-
    ( Variance = contravariant -> Choice = lower-Lower ; Choice = upper-Upper ).

:- says(up(T, P, U), "{U} is the least supertype of {T} that fits {P}").
:- says(down(T, P, U), "{U} is the greatest subtype of {T} that fits {P}").
:- says(limits(Hole, Bounds, Lower, Upper), "{Bounds} put {Hole} between {Lower} and {Upper}").
