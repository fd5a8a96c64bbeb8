% Type inference as constraint solving. A type variable has a lower and an upper bound, and relations narrow them.
%
% The lower bound is the union of the types that are known to reach the variable, and the upper bound the intersection
% of those that are demanded of it. Both only ever tighten, so the order in which constraints arrive does not matter.
%
% Types are those of library(unions). The language defines:
%   result(+Relation, +Types, -Result)
%       What a relation gives for these arguments. It fails if nothing.
%   narrowed(+Relation, +Domains, +Upper, -N, -Bound)
%       Each upper bound that follows for argument N, or the result at 0.
%       A domain is domain(Lowers, Upper), and Upper is the result's.
%
% A variable is an open list of its states, so a new one is any unbound term, and what waits for it is frozen on its
% end. A store is store(Strict, Clashes). If Strict is bound a clash fails, and otherwise it is added to the open list
% Clashes.

:- include(library(unions)).

:- given.

% Primary constraints. Why is why(Place, Source): the first is marked if this clashes, and the second stays with the
% bound.

%% at_least(+Store, +Why, ?Variable, +Type)
at_least(Store, why(Place, Source), Variable, Type) :-
    findall(Lower, as_lower(Type, Lower), [Whole]),
    add_lowers(blame(Store, Place, _), Source, Variable, Whole).

%% at_most(+Store, +Why, ?Variable, +Type)
at_most(Store, why(Place, Source), Variable, Type) :-
    findall(Upper, as_upper(Type, Upper), [Whole]),
    add_upper(blame(Store, Place, _), Variable, Whole-Source).

%% exactly(+Store, +Why, ?Variable, +Type)
exactly(Store, Why, Variable, Type) :-
    Store = store(_, Clashes),
    latest(Clashes, _, Before),
    at_least(Store, Why, Variable, Type),
    ( var(Before) -> at_most(Store, Why, Variable, Type) ; true ).

%% domain(?Variable, -Domain)
%  Domain is domain(Lowers, Upper), with the alternatives of the lower bound in order.
domain(Variable, Domain) :-
    snapshot(Variable, Domain, _).

%% bounds_of(?Variable, -Bounds)
%  Each is lower(Type, Source) or upper(Type, Source).
bounds_of(Variable, Bounds) :-
    latest(Variable, state(Lowers, _, Demands), _),
    findall(Bound,
            (   member(T-Source, Lowers),
                Bound = lower(T, Source)
            ;   member(T-Source, Demands),
                Bound = upper(T, Source)
            ),
            Bounds).

%% clashes(+Store, -Clashes)
%  Each is clash(Place, Bounds). This ends the store.
clashes(store(_, Clashes), Clashes) :-
    latest(Clashes, _, []).

snapshot(Variable, domain(Types, Upper), End) :-
    latest(Variable, state(Lowers, Upper, _), End),
    pairs_keys(Lowers, All),
    sort(All, Types).

latest(Variable, State, End) :-
    latest(Variable, state([], top, []), State, End).

latest(History, Known, State, End) :-
    (   var(History)
    ->  State = Known,
        End = History
    ;   History = [Next|Rest],
        latest(Rest, Next, State, End)
    ).

add_lowers(Blame, Source, Variable, Type) :-
    findall(Alternative, alternative(Type, Alternative), Types),
    maplist(add_lower(Blame, Variable, Source), Types).

add_lower(Blame, Variable, Source, Type) :-
    add_lower(Blame, Variable, Type-Source).

% Blame is blame(Store, Place, Stopped). After its first clash a constraint adds nothing, so one error causes no others.
add_lower(Blame, Variable, Type-Source) :-
    latest(Variable, state(Lowers, Upper, Demands), End),
    (   ( arg(3, Blame, Stopped), nonvar(Stopped) ; \+ \+ lookup(Type, Lowers, _) )
    ->  true
    ;   \+ fits(Type, Upper)
    ->  findall(upper(Demand, From), ( member(Demand-From, Demands), \+ fits(Type, Demand) ), Refusals),
        ( last(Refusals, Earliest) -> Bounds = [Earliest] ; Bounds = [upper(Upper, Source)] ),
        clash(Blame, [lower(Type, Source)|Bounds])
    ;   End = [state([Type-Source|Lowers], Upper, Demands)|_]
    ).

add_upper(Blame, Variable, Type-Source) :-
    latest(Variable, state(Lowers, Upper, Demands), End),
    (   ( arg(3, Blame, Stopped), nonvar(Stopped) ; Type == top ; \+ \+ lookup(Type, Demands, _) )
    ->  true
    ;   findall(lower(Lower, From), ( member(Lower-From, Lowers), \+ fits(Lower, Type) ), [Refused|_])
    ->  clash(Blame, [Refused, upper(Type, Source)])
    ;   findall(Both, intersection(Upper, Type, Both), [Narrower]),
        (   Narrower == bot
        ->  findall(upper(Demand, From), member(Demand-From, Demands), Earlier),
            clash(Blame, [upper(Type, Source)|Earlier])
        ;   \+ \+ is_among(Upper, Narrower)
        ->  true
        ;   End = [state(Lowers, Narrower, [Type-Source|Demands])|_]
        )
    ).

clash(blame(store(Strict, Clashes), Place, stopped), Bounds) :-
    var(Strict),
    latest(Clashes, _, [clash(Place, Bounds)|_]).

% Constraints between variables

%% flows(+Store, +Place, ?From, ?To)
%  From is a subtype of To.
flows(Store, Place, From, To) :-
    link(blame(Store, Place, _), [lower-forth, upper-back], From, To).

%% copies(+Store, +Place, ?From, ?To)
%  To has the bounds of From, and what is demanded of To is not demanded of From.
copies(Store, Place, From, To) :-
    link(blame(Store, Place, _), [lower-forth, upper-forth], From, To).

%% same(+Store, +Place, ?One, ?Other)
same(Store, Place, One, Other) :-
    link(blame(Store, Place, _), [lower-forth, upper-forth, upper-back, lower-back], One, Other).

link(Blame, Ways, From, To) :-
    latest(From, FromState, FromEnd),
    latest(To, ToState, ToEnd),
    maplist(pass(Blame, ends(From, FromState, To, ToState)), Ways),
    wait(Blame, [FromEnd, ToEnd], Woken),
    freeze(Woken, link(Blame, Ways, From, To)).

pass(Blame, ends(From, FromState, To, ToState), Side-Way) :-
    ( Way = forth -> State = FromState, Target = To ; State = ToState, Target = From ),
    State = state(Lowers, _, Demands),
    ( Side = lower -> maplist(add_lower(Blame, Target), Lowers) ; maplist(add_upper(Blame, Target), Demands) ).

wait(blame(_, _, Stopped), Ends, Woken) :-
    ( var(Stopped) -> maplist(signal(Woken), Ends) ; true ).

signal(Woken, End) :-
    freeze(End, Woken = true).

%% relation(+Store, +Why, +Relation, ?Arguments, ?Result)
%  A secondary constraint. It runs again whenever a bound tightens.
relation(Store, why(Place, Source), Relation, Arguments, Result) :-
    propagate(blame(Store, Place, _), Source, Relation, Arguments, Result).

% Once it has said exactly what its result is, only the arguments can give it more to do.
propagate(Blame, Source, Relation, Arguments, Result) :-
    maplist(snapshot, [Result|Arguments], [domain(_, Upper)|Domains], [End|Ends]),
    findall(Action, consequence(Relation, Domains, Upper, Action), Actions),
    maplist(act(Blame, Source, Arguments, Result), Actions),
    ( \+ memberchk(exact(_), Actions) -> wait(Blame, [End|Ends], Woken) ; wait(Blame, Ends, Woken) ),
    freeze(Woken, propagate(Blame, Source, Relation, Arguments, Result)).

consequence(Relation, Domains, Upper, Action) :-
    maplist(without_unknown, Domains, Known),
    outcomes(Relation, Domains, Outcomes),
    (   maplist(is_closed, Known),
        ( Known == Domains -> Definite = Outcomes ; outcomes(Relation, Known, Definite) ),
        \+ memberchk(refuses(_), Definite),
        given_by(Definite, Type),
        is_definite(Type)
    ->  as_upper(Type, Exact),
        Bounding = exact(Exact)
    ;   Bounding = narrowing
    ),
    (   Bounding = narrowing,
        narrowed(Relation, Known, Upper, Position, Bound),
        Action = narrows(Position, Bound)
    ;   memberchk(refuses(Arguments), Outcomes),
        Action = refuses(Arguments)
    ;   given_by(Outcomes, Lower),
        Action = gives(Lower)
    ;   Action = Bounding
    ).

without_unknown(domain(Lowers, Upper), domain(Known, Upper)) :-
    ( select(unknown, Lowers, Others) -> Known = Others ; Known = Lowers ).

given_by(Outcomes, Union) :-
    findall(Type, member(gives(Type), Outcomes), Types),
    union_of(Types, Union).

narrowed(_, _, _, _, _) :-
    fail.

% Past 200 combinations of lower bounds the result is unknown.
outcomes(Relation, Domains, Outcomes) :-
    (   foldl(combinations, Domains, 1, _)
    ->  findall(Outcome,
                ( maplist(lower_of, Domains, Types),
                  ( result(Relation, Types, Type) -> Outcome = gives(Type) ; Outcome = refuses(Types) ) ),
                Outcomes)
    ;   Outcomes = [gives(unknown)]
    ).

lower_of(domain(Lowers, _), Type) :-
    member(Type, Lowers).

combinations(domain(Lowers, _), Before, After) :-
    length(Lowers, Count),
    After is Before * Count,
    After =< 200.

is_closed(domain(Lowers, Upper)) :-
    alternatives(Upper, Lowers).

is_definite(Type) :-
    \+ ( alternative(Type, Alternative), mentions(Alternative, [unknown]) ).

act(Blame, Source, Arguments, Result, Action) :-
    Blame = blame(_, Place, Stopped),
    (   Action = gives(Type)
    ->  add_lowers(Blame, Place, Result, Type)
    ;   Action = exact(Type)
    ->  add_upper(Blame, Result, Type-Place)
    ;   Action = narrows(Position, Type)
    ->  once(nth0(Position, [Result|Arguments], Variable)),
        add_upper(Blame, Variable, Type-Source)
    ;   Action = refuses(Types),
        var(Stopped)
    ->  maplist(source_of, Arguments, Types, Bounds),
        clash(Blame, Bounds)
    ;   true
    ).

source_of(Variable, Type, lower(Type, Source)) :-
    latest(Variable, state(Lowers, _, _), _),
    once(lookup(Type, Lowers, Source)).

% Labelling

%% labelled(+Store, ?Variables)
%  Gives one type to each variable whose upper bound still has several, and that no known type reaches.
labelled(Store, Variables) :-
    Store = store(strict, _),
    maplist(has_label(Store), Variables),
    maplist(label_one(Store), Variables).

%% label(+Store, +Place, ?Variables)
%  A clash, unless the variables can be labelled. They stay as they were.
label(Store, Place, Variables) :-
    (   \+ labelled(Store, Variables)
    ->  findall(upper(Type, Source),
                ( member(V, Variables), bounds_of(V, All), member(upper(Type, Source), All) ),
                Bounds),
        clash(blame(Store, Place, _), Bounds)
    ;   true
    ).

% One that fails alone would otherwise be tried with every labelling of the others.
has_label(Store, Variable) :-
    \+ \+ label_one(Store, Variable).

label_one(Store, Variable) :-
    domain(Variable, domain(Lowers, Upper)),
    (   Upper = union(Types),
        memberchk(Lowers, [[], [unknown]])
    ->  member(Type, Types),
        add_upper(blame(Store, [], _), Variable, Type-[])
    ;   true
    ).
