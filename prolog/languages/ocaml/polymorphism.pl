% Definitions: what is generalised, and the relaxed value restriction.

:- given([is_value/2, holds_values/2, may_recur/2, is_name/1, is_function/1, stays_in_scope/2]).

instance(poly(Fixed, General), T) :-
    copy_term(Fixed-General, Fixed-T).

%% extended(+Scope, +Bound, +Weak, -Inner)
%  Binds names, and generalises the variables of their types that are neither fixed already nor in Weak.
extended(scope(G, Outer, Declared, Named), Bound, Weak, scope(Inner, Fixed, Declared, Named)) :-
    term_variables(Weak-Outer, Fixed),
    generalised(Bound, Fixed, G, Inner).

generalised([], _, G, G).
generalised([X-T|Bound], Fixed, G, [X-poly(Fixed, T)|Inner]) :-
    generalised(Bound, Fixed, G, Inner).

definitions(S, plain, Bindings, Bound, Weak) :-
    generating(usual(Bindings)),
    maplist(binding_value(S), Bindings, Ts),
    foldl(binding_pattern(S), Bindings, Ts, [], Bound),
    each_once(Bound),
    foldl(binding_restricted(S), Bindings, Ts, [], Weak).
definitions(S, rec, Bindings, Bound, Weak) :-
    generating(( usual(Bindings), maplist(named_function, Bindings) )),
    foldl(binding_pattern(S), Bindings, Ts, [], Bound),
    each_once(Bound),
    maplist(may_recur(Bound), Bindings),
    extended(S, Bound, Ts, Inner),
    maplist(binding_value(Inner), Bindings, Ts),
    foldl(binding_restricted(S), Bindings, Ts, [], Weak).

binding_value(S, binding(_, E), T) :-
    typeof(S, E, T).

binding_restricted(S, binding(_, E), T, Before, After) :-
    restricted(S, E, T, Weak),
    append(Weak, Before, After).

binding_pattern(S, binding(P, _), T, Before, After) :-
    pattern(S, P, T, Before, After).

may_recur(Bound, binding(P, E)) :-
    is_name(P),
    ( is_function(E) -> true ; \+ ( member(X-_, Bound), within(var(X), E) ) ).

is_name(name(_)).
is_name(typed(P, _)) :-
    is_name(P).

is_function(fun(_, _)).
is_function(function(_)).
is_function(annotated(E, _)) :-
    is_function(E).

%% restricted(+Scope, +E, +T, -Weak)
%  If running E could make a reference, the variables that a reference could hold are not generalised.
restricted(S, E, T, Weak) :-
    (   is_value(S, E)
    ->  Weak = []
    ;   S = scope(_, _, Declared, _),
        not_covariant(Declared, T, Weak)
    ).

% A variable that was not generalised may never come to hold a type that is declared after it.
stays_in_scope(scope(_, Fixed, _, _), Item) :-
    \+ ( Item = types(Definitions), member(definition(Name, _, _), Definitions), within(named(Name, _), Fixed) ).

is_value(_, constant(_)).
is_value(_, var(_)).
is_value(_, fun(_, _)).
is_value(_, function(_)).
is_value(_, array([])).
is_value(S, apply(var(raise), [E])) :-
    is_value(S, E).
is_value(S, annotated(E, _)) :-
    is_value(S, E).
is_value(S, assert(E)) :-
    is_value(S, E).
is_value(S, project(E, _)) :-
    is_value(S, E).
is_value(S, sequence(_, E)) :-
    is_value(S, E).
is_value(S, if(_, Then)) :-
    is_value(S, Then).
is_value(S, if(_, Then, Else)) :-
    maplist(is_value(S), [Then, Else]).
is_value(S, cons(Head, Tail)) :-
    maplist(is_value(S), [Head, Tail]).
is_value(S, construct(_, Es)) :-
    maplist(is_value(S), Es).
is_value(S, tuple(Es)) :-
    maplist(is_value(S), Es).
is_value(S, list(Es)) :-
    maplist(is_value(S), Es).
is_value(S, record(Fields)) :-
    maplist(holds_values(S), Fields).
is_value(S, update(Base, Fields)) :-
    is_value(S, Base),
    maplist(holds_values(S), Fields).
is_value(S, let(_, Bindings, Body)) :-
    maplist(holds_values(S), Bindings),
    is_value(S, Body).
is_value(S, match(Subject, Cases)) :-
    is_value(S, Subject),
    maplist(holds_values(S), Cases).

holds_values(S, field(L, E)) :-
    label(S, L, label(_, immutable, _, _)),
    is_value(S, E).
holds_values(S, binding(_, E)) :-
    is_value(S, E).
holds_values(S, case(_, E)) :-
    is_value(S, E).
holds_values(S, guarded(_, Guard, E)) :-
    maplist(is_value(S), [Guard, E]).

:- says(instance(Scheme, T), "{T} is an instance of {Scheme}").
:- says(is_value(_, E), "{E} is a value").
