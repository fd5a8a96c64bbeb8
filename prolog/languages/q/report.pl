% What `check` and `explain` say: each clash with its bounds, the inferred types, and what was not modelled.

explanation(request(script(Statements), Question), Notes) :-
    (   Question = summary
    ->  findall(Note, unmodelled_note(Statements, Note), Notes)
    ;   Store = store(_, _),
        script(Store, Statements, _, Globals),
        clashes(Store, Clashes),
        findall(Note,
                ( answer(Question, Statements, Globals, Clashes, Note) ; unmodelled_note(Statements, Note) ),
                Notes)
    ).

answer(_, _, _, Clashes, Note) :-
    findall(Steps-clash(Place, Bounds), ( member(clash(Place, Bounds), Clashes), reverse(Place, Steps) ), All),
    sort(All, Sorted),
    member(_-clash(Place, Bounds), Sorted),
    (   clash_words(Bounds, Words),
        Note = note(error, 0, Place, Words, [])
    ;   member(Bound, Bounds),
        Bound \= lower(primitive(_), _),
        bound_note(Bound, Note)
    ).
answer(types, _, Globals, _, Note) :-
    findall(X, member(X-_, Globals), All),
    sort(All, Names),
    member(X, Names),
    once(lookup(X, Globals, Entry)),
    type_note(X, Entry, Note).
answer(focus(Path, _), _, _, _, note(summary, 0, Path, ['q has no tracing of types; --types shows them'], [])).

clash_words(Bounds, Words) :-
    (   Bounds = [lower(Lower, _), upper(Upper, _)]
    ->  maplist(shown, [Lower, Upper], [Least, Most]),
        Words = ['a value is at least', type(Least), ', but must be at most', type(Most)]
    ;   Bounds = [upper(_, _)|_]
    ->  Words = ['no type meets all that is demanded of a value']
    ;   Bounds = [lower(primitive(Name), _)|Given],
        findall(Takes, taken(Name, Given, Takes), [First|Others])
    ->  ( Others = [] -> Rest = only ; Rest = 'or the like' ),
        Words = [Name, 'cannot take this: it takes', First, Rest]
    ;   Bounds = [lower(fn(Parameters, _), _)|Given],
        \+ within_rank(Given, Parameters)
    ->  maplist(length, [Given, Parameters], [Count, Rank]),
        Words = [Count, 'arguments are given to a function that takes', Rank]
    ;   Words = ['this has no meaning for these types']
    ).

taken(Name, Given, words(Words)) :-
    signature(Name, Parameters, _),
    same_length(Parameters, Given),
    term_variables(Parameters, Variables),
    maplist(=(top), Variables),
    findall(Word,
            (   member(Parameter, Parameters),
                as_upper(Parameter, Upper),
                shown(Upper, T),
                member(Word, [and, type(T)])
            ),
            [_|Words]).

bound_note(Bound, note(label, 1, Source, [Words, type(Shown)], [side-Side, type-type(Shown)])) :-
    Bound =.. [Side, Type, Source],
    shown(Type, Shown),
    memberchk(Side-Words, [lower-'at least', upper-'at most']).

type_note(X, Entry, note(summary, 0, Place, [X|Words], [name-X, lower-type(Least), upper-type(Most)])) :-
    (   Entry = bound(_, V)
    ->  domain(V, domain(Lowers, Upper)),
        ( Lowers = [] -> Lower = unknown ; union_of(Lowers, Lower) ),
        origin(V, [], Place)
    ;   declaration(Entry, Lower, Place)
    ->  Upper = Lower
    ;   Lower-Upper-Place = unknown-top-[]
    ),
    maplist(shown, [Lower, Upper], [Least, Most]),
    (   ( Most = top ; as_upper(Lower, Upper) ; Least = Most )
    ->  Words = [is, type(Least)]
    ;   Least = unknown
    ->  Words = ['is at most', type(Most)]
    ;   Words = ['is at least', type(Least), 'and at most', type(Most)]
    ).

unmodelled_note(Statements, note(summary, 0, [], ['not modelled, and so of unknown type:'|Words], [counts-Counts])) :-
    findall(Kind, ( within(Part, Statements), unmodelled_kind(Part, Kind) ), All),
    sort(All, [First|Others]),
    findall(Kind-Count,
            ( member(Kind, [First|Others]), findall(x, member(Kind, All), Each), length(Each, Count) ),
            Counts),
    findall(Word, ( member(Kind-Count, Counts), ( Kind \= First, Word = (',') ; Word = Kind ; Word = Count ) ), Words).

unmodelled_kind(Part, Kind) :-
    (   memberchk(Part, [unmodelled(Passage), passage(Passage)])
    ->  functor(Passage, Name, 1),
        memberchk(Name-Kind, [query-queries, table-tables, composition-compositions, command-'system commands',
                              context-'system commands', foreign-'lines of other languages'])
    ;   Part = verb(Name),
        Name \= (:),
        \+ is_builtin(Name),
        Kind = operators
    ).
