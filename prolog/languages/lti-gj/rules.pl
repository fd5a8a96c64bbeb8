% Inference as in GJ and Scala: an invariant result takes the lower bound, or is instantiated where it is used.
%
% A call whose arguments say nothing of an invariant variable has a type scheme, which Figure 3.27 of Plociniczak's
% thesis instantiates. The named holes of the prototype are the variables of the call that this is an argument of.

:- extends('lti-colored').
:- remove(solutions/5).
:- remove(has_best/3).

has_best(_, _, _).

solutions(Holes, Comparisons, Result, P, [solution(minimal, All, Choices)|Instantiations]) :-
    foldl(constrain, Comparisons, [], Given),
    partitioned(Holes, Given, Result, Open, Closed),
    without(Open, Result, Rough),
    with_expected(Rough, P, Comparisons, All),
    foldl(constrain, All, [], Bounds),
    maplist(least(Bounds, Result), Closed, Choices),
    solved(solution(minimal, All, Choices), Result, Scheme),
    instantiation(Open, Scheme, P, Instantiations).

instantiation([], _, _, []) :-
    rule(inst_refl).
instantiation([Hole|Holes], Scheme, P, [Solution]) :-
    rule(inst_forall),
    holes(P, []),
    greatest(inst_forall, [Hole|Holes], Scheme, P, Solution).
instantiation([Hole|Holes], Scheme, P, [Solution]) :-
    rule(inst_1),
    held_constant(P, Constant),
    greatest(inst_1, [Hole|Holes], Scheme, Constant, Solution).
instantiation([Hole|Holes], Scheme, P, [Solution]) :-
    rule(inst_2),
    held_constant(P, Constant),
    \+ greatest(inst_1, [Hole|Holes], Scheme, Constant, _),
    unnamed(P, Wild),
    greatest(inst_2, [Hole|Holes], Scheme, Wild, Solution).

greatest(Rule, Holes, Scheme, Expected, solution(Rule, [Comparison], Choices)) :-
    Comparison = below(expected, Scheme, Expected),
    constrain(Comparison, [], Bounds),
    maplist(greatest_choice(Bounds, Scheme), Holes, Choices).

greatest_choice(Bounds, Scheme, Hole, choice(Hole, Variance, Lower, Upper, Choice)) :-
    limits(Hole, Bounds, Lower, Upper),
    subtype(Lower, Upper),
    variance(Hole, Scheme, Variance),
    maximal(Variance, Lower, Upper, Choice).

:- given([partitioned/5, held_constant/2]).

partitioned(Holes, Bounds, Result, Open, Closed) :-
    findall(Hole,
            ( member(Hole, Holes), \+ memberchk(bound(Hole, _, _, _), Bounds), variance(Hole, Result, invariant) ),
            Open),
    findall(Hole, ( member(Hole, Holes), \+ memberchk(Hole, Open) ), Closed).

held_constant(P, Constant) :-
    holes(P, [Hole|Holes]),
    findall(hole(Name)-fixed(Name), member(hole(Name), [Hole|Holes]), Map),
    substitute(Map, P, Constant).
