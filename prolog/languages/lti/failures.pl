% Why an ill-typed program fails, and where the types that clash come from.

% The first expression that fails although all its premises hold.
culprit(Site, Culprit) :-
    (   child(Site, _, Child),
        \+ site_type(Child, _)
    ->  culprit(Child, Culprit)
    ;   Culprit = Site
    ).

failure(Site, Note) :-
    Site = site(_, _, _, _, at(Path, E)),
    once(problem(E, Site, Words, Leads)),
    (   Note = note(error, 0, Path, Words, [])
    ;   member(lead(Heading, Way), Leads),
        ( Note = note(heading, 0, Path, Heading, []) ; lead_step(Way, Note) )
    ).

lead_step(Origin-Selectors, Note) :-
    step(Origin, Selectors, 1, Note).
lead_step(bounds(Site, Comparisons, Hole, Side, Selectors), Note) :-
    bound_steps(Site, Comparisons, Hole, Side, Selectors, 0, Note).

%% problem(+E, +Site, -Words, -Leads)
%  The first clause that holds says what is wrong.
problem(var(X), site(scope(_, G), _, _, _, _), [X, 'is not bound'], []) :-
    \+ lookup(X, G, _).
problem(fun(Written, Parameters, _), site(S, _, _, _, _),
        ['this signature repeats a name, or has a type variable that is not bound'], []) :-
    \+ signature(S, Written, Parameters, _, _, _).
problem(lambda(_, _), site(_, _, P, Cause, _), Words, [lead(['what is expected comes from'], Cause-[])]) :-
    P \= wild,
    Words = ['a function with no annotations cannot get its parameters from', type(P)].
problem(lambda(_, _), _, ['nothing is expected here, so this function needs annotations'], []).
problem(record(Fields), _, ['this record repeats a label'], []) :-
    \+ labels_differ(Fields).
problem(select(_, Label), Site, ['this needs a field', Label, 'of', type(T)],
        [lead([type(T), 'comes from'], of(Record)-[])]) :-
    child(Site, record, Record),
    site_type(Record, T),
    \+ field_type(T, Label, _).
problem(instantiate(_, Written, _), site(S, _, _, _, _), ['a type argument is not well formed'], []) :-
    \+ maplist(annotation(S), Written, _).
problem(E, Site, Words, [lead([type(T), 'comes from'], of(Callee)-[])]) :-
    is_call(E),
    \+ callee(Site, _, _, _, _, _),
    child(Site, callee, Callee),
    site_type(Callee, T),
    (   T = fn(_, _, _)
    ->  Words = ['the number of arguments or type arguments is wrong for', type(T)]
    ;   Words = ['what is called has type', type(T), ', which is no function']
    ).
problem(call(_, _), Site, Words, Leads) :-
    call_comparisons(Site, _, Comparisons, _),
    member(below(Role, T, Parameter), Comparisons),
    child(Site, Role, Argument),
    Argument = site(_, _, _, Cause, _),
    source_words(Role, Subject),
    mismatch(Subject, T-of(Argument), Parameter-Cause, Words, Leads).
problem(E, Site, Words, Leads) :-
    Site = site(S, Origins, P, Cause, At),
    Alone = site(S, Origins, wild, nowhere, At),
    (   site_type(Alone, T),
        Origin = of(Alone)
    ;   is_call(E),
        callee(Site, Callee, _, _, T, _),
        Origin = under([res], of(Callee))
    ;   own_type(E, Site, _, T),
        Origin = nowhere
    ),
    mismatch([this], T-Origin, P-Cause, Words, Leads).
problem(call(_, _), Site, Words,
        [lead(['the lower bound comes from'], Below), lead(['the upper bound comes from'], Above)]) :-
    Site = site(_, _, P, _, _),
    call_comparisons(Site, Holes, Comparisons, Result),
    with_expected(Result, P, Comparisons, All),
    foldl(constrain, All, [], Bounds),
    member(Hole, Holes),
    limits(Hole, Bounds, Lower, Upper),
    Between = [type(Lower), <:, type(Hole), <:, type(Upper)],
    (   clash(covariant, Lower, Upper, Selectors)
    ->  Words = ['no type satisfies'|Between]
    ;   variance(Hole, Result, Variance),
        \+ has_best(Variance, Lower, Upper),
        Selectors = [],
        append(['there is no best type argument:'|Between], [and, type(Result), 'is invariant in it'], Words)
    ),
    Below = bounds(Site, All, Hole, lower, Selectors),
    Above = bounds(Site, All, Hole, upper, Selectors).
problem(_, site(_, _, P, Cause, _), ['no type of this fits', type(P)], [lead([type(P), 'comes from'], Cause-[])]).

mismatch(Subject, T-Origin, P-Cause, Words, Leads) :-
    clash(covariant, T, P, Selectors),
    selected(T, Selectors, Found),
    selected(P, Selectors, Wanted),
    append(Subject, ['has type', type(T), but, type(P), 'is expected'], Words),
    Leads = [lead([type(Found), 'comes from'], Origin-Selectors), lead([type(Wanted), 'comes from'], Cause-Selectors)].
