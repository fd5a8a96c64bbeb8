% A derivation as the analysis walks it, found again with the rules' own helpers, so that a failed one can be walked
% too.
%
% site(Scope, Origins, P, Cause, At) is the expression at At, checked against P. Cause is the origin of P, and Origins
% has that of each variable's type. An origin is one of:
%   of(Site)                         an expression's type
%   written(At)                      an annotation
%   under(Selectors, Origin)         a part of another
%   handed(At, Origin)               a type that a parameter got from a prototype
%   needs(At, Label, Origin)         the record that a selection needs
%   filled(Origin, Template, Holes)  a part of a callee's type, with an origin for each hole
%   chosen(Site, Solution, Choice)   an inferred type argument
%   nowhere

:- include(library(places)).

root(Program, site(scope([], G), [], wild, nowhere, at([], Program))) :-
    prelude(G).

site_type(site(S, _, P, _, at(_, E)), T) :-
    once(typeof(S, P, E, T)).

%% child(+Site, ?Role, -Child)
%  The premises of a site, in order, for as long as those before them hold.
child(Site, Role, Child) :-
    Site = site(_, _, _, _, at(_, E)),
    premise(E, Site, Role, Child).

premise(fun(Written, Parameters, _), site(S, Outer, P, Cause, At), body,
        site(Inner, Origins, Q, under([res], Cause), Body)) :-
    once(signature(S, Written, Parameters, Names, _, Inner)),
    body_prototype(P, Names, Q),
    items_of(2, At, Places),
    foldl(written_parameter, Places, Outer, Origins),
    part_at(3, At, Body).
premise(lambda(Xs, _), site(S, Outer, P, Cause, At), body, site(Inner, Origins, Q, under([res], Cause), Body)) :-
    once(unannotated(S, P, Xs, fn(_, _, Q), Inner)),
    items_of(1, At, Places),
    foldl(handed_parameter(Cause), Places, 1-Outer, _-Origins),
    part_at(2, At, Body).
premise(E, site(S, Origins, _, _, At), callee, site(S, Origins, wild, nowhere, Function)) :-
    is_call(E),
    part_at(1, At, Function).
premise(E, Site, argument(Number), site(S, Origins, Q, Cause, Argument)) :-
    is_call(E),
    Site = site(S, Origins, _, _, At),
    callee(Site, Callee, Holes, Parameters, _, Given),
    functor(E, _, Last),
    items_of(Last, At, Arguments),
    nth1(Number, Arguments, Argument),
    nth1(Number, Parameters, Parameter),
    (   E = instantiate(_, Written, _)
    ->  maplist(annotation(S), Written, Types),
        ( pairs_keys_values(Map, Holes, Types) -> substitute(Map, Parameter, Q) ; Q = Parameter )
    ;   argument_prototype(Holes, Parameter, Q)
    ),
    Cause = filled(under([param(Number)], of(Callee)), Parameter, Given).
premise(record(_), site(S, Origins, P, Cause, At), field(Label), site(S, Origins, Q, under([Label], Cause), Value)) :-
    items_of(1, At, Fields),
    member(at(Path, field(Label, E)), Fields),
    field_prototype(P, Label, Q),
    Value = at([2|Path], E).
premise(select(_, Label), site(S, Origins, P, Cause, At), record,
        site(S, Origins, Q, needs(At, Label, Cause), Record)) :-
    record_prototype(Label, P, Q),
    part_at(1, At, Record).
premise(let(_, _, _), site(S, Origins, _, _, At), value, site(S, Origins, wild, nowhere, Value)) :-
    part_at(2, At, Value).
premise(let(X, _, _), Site, body, site(scope(Variables, [X-T|G]), [X-of(Value)|Origins], P, Cause, Body)) :-
    Site = site(scope(Variables, G), Origins, P, Cause, At),
    child(Site, value, Value),
    site_type(Value, T),
    part_at(3, At, Body).

is_call(call(_, _)).
is_call(instantiate(_, _, _)).

items_of(Number, At, Items) :-
    part_at(Number, At, List),
    items_at(List, Items).

written_parameter(at(Path, parameter(X, T)), Origins, [X-written(at([2|Path], T))|Origins]).

handed_parameter(Cause, at(Path, X), Number-Origins,
                 Next-[X-handed(at(Path, X), under([param(Number)], Cause))|Origins]) :-
    Next is Number + 1.

% The callee's type with holes for its variables. Given has the origins of the type arguments that are written.
callee(Site, Callee, Holes, Parameters, Result, Given) :-
    Site = site(_, _, _, _, At),
    At = at(_, E),
    once(child(Site, callee, Callee)),
    site_type(Callee, T),
    functor(E, _, Last),
    arg(Last, E, Arguments),
    once(opened(T, Arguments, Holes, Parameters, Result)),
    (   E = instantiate(_, _, _),
        T \= bot
    ->  items_of(2, At, Places),
        maplist(written_argument, Holes, Places, Given)
    ;   Given = []
    ).

written_argument(Hole, Place, Hole-written(Place)).

% What the arguments of an inferred call require.
call_comparisons(Site, Holes, Comparisons, Result) :-
    callee(Site, _, Holes, Parameters, Result, _),
    findall(T, ( child(Site, argument(_), Argument), site_type(Argument, T) ), Types),
    comparisons(Types, Parameters, 1, Comparisons).

call_solutions(Site, Result, Solutions) :-
    Site = site(_, _, P, _, at(_, call(_, _))),
    call_comparisons(Site, Holes, Comparisons, Result),
    once(solutions(Holes, Comparisons, Result, P, Solutions)).

descendant(Site, Descendant) :-
    (   child(Site, _, Child),
        descendant(Child, Descendant)
    ;   Descendant = Site
    ).

% Steps is a path from the root down.
located(Site, Steps, Found) :-
    Site = site(_, _, _, _, at(Path, _)),
    (   reverse(Path, Steps)
    ->  Found = Site
    ;   child(Site, _, Child),
        Child = site(_, _, _, _, at(Inner, _)),
        reverse(Inner, Start),
        append(Start, _, Steps)
    ->  located(Child, Steps, Found)
    ).

%% explicit(+Site, -E)
%  The expression with every inferred type argument and annotation written in.
explicit(Site, Explicit) :-
    findall(Part, ( child(Site, _, Child), once(explicit(Child, Part)) ), Parts),
    Site = site(_, _, _, _, at(_, E)),
    once(( rebuilt(E, Site, Parts, Explicit) ; Explicit = E )).

rebuilt(fun(Written, Parameters, _), site(S, _, _, _, _), [Body], fun(Names, Annotated, Body)) :-
    signature(S, Written, Parameters, Names, Types, _),
    maplist(is_parameter, Xs, _, Parameters),
    maplist(is_parameter, Xs, Types, Annotated).
rebuilt(lambda(Xs, _), site(S, _, P, _, _), [Body], fun(Names, Annotated, Body)) :-
    unannotated(S, P, Xs, fn(Names, Types, _), _),
    maplist(is_parameter, Xs, Types, Annotated).
rebuilt(call(_, _), Site, [Function|Open], Call) :-
    callee(Site, _, Holes, _, _, _),
    call_solutions(Site, _, Solutions),
    findall(T, ( member(Hole, Holes), foldl(solved, Solutions, Hole, T) ), Types),
    findall(fixed(Name)-T, ( nth1(Number, Holes, hole(Name)), nth1(Number, Types, T) ), Map),
    replaced_within(Map, Open, Arguments),
    ( Types = [] -> Call = call(Function, Arguments) ; Call = instantiate(Function, Types, Arguments) ).
rebuilt(instantiate(_, Written, _), site(S, _, _, _, _), [Function|Arguments],
        instantiate(Function, Types, Arguments)) :-
    maplist(annotation(S), Written, Types).
rebuilt(record(Old), _, Values, record(Fields)) :-
    maplist(is_field, Labels, _, Old),
    maplist(is_field, Labels, Values, Fields).
rebuilt(select(_, Label), _, [Record], select(Record, Label)).
rebuilt(let(X, _, _), _, [Value, Body], let(X, Value, Body)).

is_parameter(X, T, parameter(X, T)).

is_field(Label, E, field(Label, E)).

replaced_within(Map, Term, Replaced) :-
    (   Term = instantiate(Function, Open, Arguments)
    ->  maplist(substitute(Map), Open, Types),
        replaced_within(Map, Function-Arguments, Callee-Filled),
        Replaced = instantiate(Callee, Types, Filled)
    ;   compound(Term)
    ->  Term =.. [Name|Parts],
        maplist(replaced_within(Map), Parts, New),
        Replaced =.. [Name|New]
    ;   Replaced = Term
    ).
