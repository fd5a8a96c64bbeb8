% TypeFocus: follows a part of a type, given by its selectors, back through a derivation to where it first appears.

explanation(request(Program, Question), Notes) :-
    root(Program, Root),
    findall(Note, answer(Question, Root, Note), Notes).

answer(verdict(ill_typed), Root, Note) :-
    culprit(Root, Site),
    failure(Site, Note).
answer(verdict(well_typed), Root, Note) :-
    (   descendant(Root, Site),
        call_solutions(Site, _, Solutions),
        member(Solution, Solutions),
        Solution = solution(_, _, Choices),
        member(Choice, Choices),
        choice_note(Site, Solution, Choice, 0, Note)
    ;   explicit(Root, Explicit),
        Note = note(explicit, 0, [], ['with all that was inferred written in, it is', program(Explicit)],
                    [program-program(Explicit)])
    ).
answer(focus(Path, Given), Root, Note) :-
    reverse(Path, Steps),
    (   located(Root, Steps, Site),
        site_type(Site, T)
    ->  findall(Selector, ( member(Word, Given), ( Word = param -> Selector = param(1) ; Selector = Word ) ), Meant),
        ( selected(T, Given, _) -> Selectors = Given ; Selectors = Meant ),
        reached(T, Selectors, Taken, Part),
        (   Taken = Selectors
        ->  step(of(Site), Selectors, 0, Note)
        ;   append(Taken, [Stuck|_], Selectors),
            Note = note(error, 0, Path, [type(Part), 'has no part', selectors([Stuck])], [])
        )
    ;   Note = note(error, 0, Path, ['this has no type, since it or something before it is ill-typed'], [])
    ).

%% step(+Origin, +Selectors, +Depth, -Note)
%  Each note on the way, in order. Depth grows where the way forks.
step(of(Site), Wanted, Depth, Note) :-
    site_type(Site, T),
    reached(T, Wanted, Selectors, Part),
    Site = site(_, _, _, Cause, at(Path, E)),
    Facts = [type-type(T), selectors-selectors(Selectors), part-type(Part)],
    (   Selectors = []
    ->  Words = ['has type', type(T)]
    ;   Words = ['has', type(Part), at, selectors(Selectors), of, type(T)]
    ),
    (   own_type(E, Site, T, Own),
        \+ ( selected(Own, Selectors, OwnPart), form(OwnPart, Shape, _, _), form(Part, Shape, _, _) )
    ->  (   append(Words, ['by subsumption from', type(Own)], Widened),
            Note = note(subsumption, Depth, Path, Widened, Facts)
        ;   step(Cause, Selectors, Depth, Note)
        )
    ;   source(E, Site, Selectors, Origin, Further)
    ->  ( Note = note(expression, Depth, Path, Words, Facts) ; step(Origin, Further, Depth, Note) )
    ;   ( E = var(_) -> append(Words, ['as it is predefined'], Ending) ; Ending = Words ),
        Note = note(origin, Depth, Path, Ending, Facts)
    ).
step(written(Whole), Selectors, Depth, note(origin, Depth, Path, [type(Part), 'is written here'], [part-type(Part)])) :-
    written_part(Selectors, Whole, at(Path, Part)).
step(under(Prefix, Origin), Selectors, Depth, Note) :-
    append(Prefix, Selectors, Longer),
    step(Origin, Longer, Depth, Note).
step(handed(at(Path, _), Origin), Selectors, Depth, Note) :-
    (   Note = note(parameter, Depth, Path, ['gets its type from what is expected of its function'], [])
    ;   step(Origin, Selectors, Depth, Note)
    ).
step(needs(at(Path, _), Label, Origin), Selectors, Depth, Note) :-
    (   Selectors = [Label|Rest]
    ->  step(Origin, Rest, Depth, Note)
    ;   Note = note(origin, Depth, Path, ['needs a record with the field', Label], [])
    ).
step(filled(Origin, Template, Holes), Selectors, Depth, Note) :-
    reached(Template, Selectors, Taken, Part),
    (   memberchk(Part-Filling, Holes)
    ->  append(Taken, Rest, Selectors),
        step(Filling, Rest, Depth, Note)
    ;   step(Origin, Selectors, Depth, Note)
    ).
step(chosen(Site, Solution, Choice), Rest, Depth, Note) :-
    Choice = choice(Hole, _, _, _, Side-_),
    Solution = solution(_, Comparisons, _),
    (   choice_note(Site, Solution, Choice, Depth, Note)
    ;   bound_steps(Site, Comparisons, Hole, Side, Rest, Depth, Note)
    ).

% The type before subsumption, where the rule has such a step.
own_type(var(X), site(scope(_, G), _, _, _, _), _, Own) :-
    lookup(X, G, Own).
own_type(call(_, _), Site, _, Own) :-
    call_solutions(Site, Result, Solutions),
    foldl(solved, Solutions, Result, Own).
own_type(instantiate(_, Written, Arguments), Site, _, Own) :-
    Site = site(S, _, _, _, _),
    once(child(Site, callee, Callee)),
    site_type(Callee, T),
    maplist(annotation(S), Written, Types),
    instance(T, Types, Arguments, _, Own).
own_type(fun(Written, Parameters, _), Site, _, fn(Names, Types, Result)) :-
    Site = site(S, _, _, _, _),
    signature(S, Written, Parameters, Names, Types, _),
    child(Site, body, Body),
    site_type(Body, Result).
own_type(record(_), Site, _, record(Fields)) :-
    findall(Label-T, ( child(Site, field(Label), Value), site_type(Value, T) ), Fields).
own_type(select(_, Label), Site, _, Own) :-
    child(Site, record, Record),
    site_type(Record, Whole),
    field_type(Whole, Label, Own).
own_type(int(_), _, _, int).
own_type(undefined, _, _, bot).

% Where an expression has this part of its type from, unless it makes the part itself.
source(var(X), site(_, Origins, _, _, _), Selectors, Origin, Selectors) :-
    lookup(X, Origins, Origin).
source(E, Site, [res|Rest], of(Body), Rest) :-
    memberchk(E, [fun(_, _, _), lambda(_, _)]),
    child(Site, body, Body).
source(fun(_, _, _), site(_, _, _, _, At), [param(Number)|Rest], written(Annotation), Rest) :-
    items_of(2, At, Parameters),
    nth1(Number, Parameters, Parameter),
    part_at(2, Parameter, Annotation).
source(lambda(_, _), site(_, _, _, Cause, _), [param(Number)|Rest], Cause, [param(Number)|Rest]).
source(record(_), Site, [Label|Rest], of(Value), Rest) :-
    child(Site, field(Label), Value).
source(select(_, Label), Site, Selectors, of(Record), [Label|Selectors]) :-
    child(Site, record, Record).
source(let(_, _, _), Site, Selectors, of(Body), Selectors) :-
    child(Site, body, Body).
source(E, Site, Selectors, filled(under([res], of(Callee)), Result, Holes), Selectors) :-
    is_call(E),
    callee(Site, Callee, _, _, Result, Given),
    (   call_solutions(Site, _, Solutions)
    ->  foldl(chosen_holes(Site), Solutions, [], Holes)
    ;   Holes = Given
    ).

chosen_holes(Site, Solution, Before, After) :-
    Solution = solution(_, _, Choices),
    foldl(chosen_hole(Site, Solution), Choices, Before, After).

chosen_hole(Site, Solution, Choice, Holes, [Hole-chosen(Site, Solution, Choice)|Holes]) :-
    Choice = choice(Hole, _, _, _, _).

written_part(Selectors, Whole, Part) :-
    (   Selectors = [Selector|Rest],
        Whole = at(_, T),
        written_child(T, Selector, Whole, Inner)
    ->  written_part(Rest, Inner, Part)
    ;   Part = Whole
    ).

written_child(fn(_, _, _), res, Whole, Part) :-
    part_at(3, Whole, Part).
written_child(fn(_, _, _), param(Number), Whole, Part) :-
    items_of(2, Whole, Parameters),
    nth1(Number, Parameters, Part).
written_child(record(_), Label, Whole, at([2|Path], T)) :-
    items_of(1, Whole, Fields),
    member(at(Path, Label-T), Fields).
written_child(list(_), list, Whole, Part) :-
    part_at(1, Whole, Part).
written_child(ref(_), ref, Whole, Part) :-
    part_at(1, Whole, Part).

% Follows each bound on one side of a hole that has the part which is sought.
bound_steps(Site, Comparisons, Hole, Side, Rest, Depth, Note) :-
    (   bound_step(Site, Comparisons, Hole, Side, Rest, Depth, _)
    ->  bound_step(Site, Comparisons, Hole, Side, Rest, Depth, Note)
    ;   Site = site(_, _, _, _, at(Path, _)),
        memberchk(Side-T, [lower-bot, upper-top]),
        Deeper is Depth + 1,
        Words = [type(Hole), 'has no', Side, 'bound of its own, which leaves', type(T)],
        Note = note(origin, Deeper, Path, Words, [part-type(T)])
    ).

bound_step(Site, Comparisons, Hole, Side, Rest, Depth, Note) :-
    bound_source(Comparisons, Hole, Side, Source, Whole, Selectors),
    selected(Whole, Selectors, Bound),
    selected(Bound, Rest, _),
    Site = site(_, _, _, Cause, at(Path, _)),
    source_words(Source, From),
    Deeper is Depth + 1,
    (   append([[type(Hole), 'gets the', Side, bound, type(Bound), from], From], Words),
        Note = note(bound, Deeper, Path, Words, [side-Side, selectors-selectors(Selectors), part-type(Bound)])
    ;   append(Selectors, Rest, Further),
        ( Source = argument(_) -> once(child(Site, Source, Argument)), Origin = of(Argument) ; Origin = Cause ),
        step(Origin, Further, Deeper, Note)
    ).

% Whole is the side of a comparison that has no unknowns.
bound_source(Comparisons, Hole, Side, Source, Whole, Selectors) :-
    member(below(Source, S, T), Comparisons),
    ( Source = expected -> Whole = T ; Whole = S ),
    bound_path(covariant, S, T, Hole, Side, Selectors).

source_words(argument(Number), [argument, Number]).
source_words(expected, ['the type that is expected']).

choice_note(site(_, _, _, _, at(Path, _)), solution(Rule, Comparisons, _), Choice, Depth,
            note(choice, Depth, Path, Words, Facts)) :-
    Choice = choice(Hole, Variance, Lower, Upper, Taken-T),
    Words = [type(Lower), <:, type(Hole), <:, type(Upper), 'and the result is', Variance, 'in it, so', Who, takes,
             type(T)],
    ( Rule = minimal -> Who = 'the minimal substitution' ; Who = words([rule, Rule]) ),
    foldl(constrain, Comparisons, [], Recorded),
    findall([side-Side, from-words(From), type-type(Bound)],
            ( member(bound(Hole, Side, Bound, Source), Recorded), source_words(Source, From) ),
            Bounds),
    findall([side-Side, from-words(From), type-type(Whole), selectors-selectors(Selectors)],
            ( bound_source(Comparisons, Hole, Side, Source, Whole, Selectors), source_words(Source, From) ),
            Paths),
    Hole = hole(Name),
    Facts = [variable-Name, rule-Rule, variance-Variance, lower-type(Lower), upper-type(Upper), side-Taken,
             chosen-type(T), bounds-Bounds, paths-Paths].
