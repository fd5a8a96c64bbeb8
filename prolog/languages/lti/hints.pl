% For generation only: the shapes that have a fair chance of fitting a prototype, and that make use of subsumption.

usual_names([]).
usual_names([a]).
usual_names([b]).
usual_names([a, b]).

usual_length([_]).
usual_length([_, _]).
usual_length([]).

usual_labels(Labels) :-
    member(Labels, [[p], [q], [p, q], [q, p], [p, r], [p, q, r], []]).

expects_anything(P) :-
    memberchk(P, [wild, hole(_), top]).

usual_signature(_, P, Names, Parameters) :-
    (   P = fn(Names, Wanted, _)
    ->  maplist(usual_parameter, Wanted, Parameters)
    ;   nonvar(Parameters)
    ->  true
    ;   expects_anything(P),
        usual_names(Names),
        usual_length(Parameters)
    ).

usual_parameter(Wanted, parameter(_, Written)) :-
    ( has_hole(Wanted) -> without_holes(Wanted, Written) ; loosened(covariant, Wanted, Written) ).

% Each hole is left for type_ok/2 to fill.
without_holes(P, T) :-
    (   is_hole(P)
    ->  true
    ;   form(P, Shape, Names, Parts),
        maplist(part_without_holes, Parts, Open),
        form(T, Shape, Names, Open)
    ).

part_without_holes(part(Selector, Variance, P), part(Selector, Variance, T)) :-
    without_holes(P, T).

% A call that may well fail once its arguments are known gets small ones, so that little is lost.
usual_call(S, P, var(F), Arguments) :-
    weight(10),
    could_give(S, P, F, Parameters, Open),
    holes(Open, Holes),
    (   expects_anything(P),
        member(Hole, Holes),
        variance(Hole, Open, invariant)
    ->  has_best(invariant, bot, top)
    ;   true
    ),
    same_length(Parameters, Arguments),
    (   ( Holes = [] ; expects_anything(P) ),
        \+ ( member(Parameter, Parameters), \+ is_hole(Parameter), has_hole(Parameter) )
    ->  true
    ;   maplist(small, Parameters, Arguments)
    ).
% A variable is passed where a supertype is wanted.
usual_call(scope(_, G), P, fun([], [parameter(_, Wider)], Body), [var(X)]) :-
    ( expects_anything(P) -> true ; leaf(Body) ),
    lookup(X, G, T),
    loosened(covariant, T, Wider).
usual_call(_, P, fun(Names, _, _), Arguments) :-
    expects_anything(P),
    member(Names-Arguments,
           [[]-_, []-_, [a]-[var(_)], [a]-[int(_)], [a]-[lambda([_], var(_))], [a]-[call(var(nil), [])]]).
usual_call(_, P, Function, Arguments) :-
    expects_anything(P),
    member(Function, [call(var(id), [var(_)]), select(var(_), _), call(var(toInt), [int(_)])]),
    member(Arguments, [[int(_)], [var(_)]]).

small(Parameter, E) :-
    (   Parameter = fn(Names, Wanted, _)
    ->  leaf(Body),
        same_length(Wanted, Xs),
        member(E, [fun(Names, _, Body), fun(Names, _, Body), lambda(Xs, Body), var(_)])
    ;   Parameter = list(_)
    ->  member(E,
               [var(_), call(var(nil), []), instantiate(var(nil), [_], []),
                instantiate(var(singleList), [int], [int(_)])])
    ;   Parameter = ref(_)
    ->  member(E, [var(_), call(var(ref), [int(_)]), instantiate(var(ref), [top], [var(_)])])
    ;   member(E, [var(_), int(_), int(_), record([field(p, int(_))]), call(var(nil), [])])
    ).

leaf(E) :-
    member(E, [var(_), int(_)]).

is_hard_to_make(P) :-
    memberchk(P, [bot, tvar(_), list(_), ref(_)]).

could_give(scope(_, G), P, F, Parameters, Open) :-
    lookup(F, G, fn(Names, Declared, Result)),
    opened(fn(Names, Declared, Result), Declared, _, Parameters, Open),
    \+ clash(covariant, Open, P, _).

% An argument that is synthesised would seldom have its parameter's shape by chance.
usual_argument(S, Parameter, P, E) :-
    (   var(E),
        P = wild,
        \+ is_hole(Parameter)
    ->  shaped(S, Parameter, E)
    ;   true
    ).

shaped(scope(_, G), Parameter, var(X)) :-
    lookup(X, G, T),
    \+ clash(covariant, T, Parameter, _).
shaped(_, fn(Names, Wanted, _), fun(Names, Parameters, _)) :-
    maplist(usual_parameter, Wanted, Parameters).
shaped(_, list(_), instantiate(var(F), [_], _)) :-
    member(F, [nil, singleList]).
shaped(_, ref(_), instantiate(var(ref), [_], _)).
shaped(_, record(Wanted), record(Fields)) :-
    usual_fields(record(Wanted), Fields).
shaped(_, int, int(_)).
shaped(_, _, _) :-
    weight(0.05).

usual_instantiation(S, P, var(F), [First|Others]) :-
    could_give(S, P, F, _, _),
    S = scope(_, G),
    lookup(F, G, Callee),
    opened(Callee, _, Holes, _, Result),
    with_expected(Result, P, [], Comparisons),
    foldl(constrain, Comparisons, [], Bounds),
    maplist(usual_type_argument(Bounds), Holes, [First|Others]).
usual_instantiation(_, P, fun(Names, _, _), Written) :-
    expects_anything(P),
    member(Names, [[a], [b], [a, b]]),
    same_length(Names, Written).

usual_type_argument(Bounds, Hole, T) :-
    ( member(bound(Hole, _, Bound, _), Bounds) -> T = Bound ; true ).

usual_fields(P, Fields) :-
    (   P = record(Wanted)
    ->  pairs_keys(Wanted, Needed),
        member(Extra, [[], [], [s]]),
        append(Needed, Extra, All),
        permutation(All, Labels)
    ;   nonvar(Fields)
    ->  true
    ;   expects_anything(P),
        usual_labels(Labels)
    ),
    maplist(labelled, Labels, Fields).

labelled(Label, field(Label, _)).

usual_selection(scope(_, G), var(X), Label) :-
    lookup(X, G, record(Fields)),
    member(Label-_, Fields).
usual_selection(_, record(Fields), Label) :-
    usual_labels(Labels),
    maplist(labelled, Labels, Fields),
    member(field(Label, Value), Fields),
    member(Value, [var(_), int(_), lambda(_, _), call(var(nil), [])]).
