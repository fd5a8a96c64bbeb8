% Declarations of types and exceptions, and what annotations mean.
%
% Declared is declared(Types, Constructors, Labels, Contents), each a list of Name-Entry. An entry's variables are its
% type's parameters, so it is copied for each use.
%   type(Parameters, T)                          T is named(Name, Parameters), or what an abbreviation stands for.
%   constructor(Arguments, T)
%   label(Record, Mutability, T, AllLabels)
%   contents(Parameters, Ts)                     What a value of the type can hold. A mutable field is a reference.

:- given([exposed/5, exposed_argument/7]).

declare(types(Definitions), declared(Types0, Cs0, Ls0, Contents0), Declared) :-
    generating(member(Definitions, [[_], [_], [_], [_, _]])),
    foldl(new_type, Definitions, Types0, Types1),
    foldl(abbreviation, Definitions, Types1, Types),
    each_once(Types),
    foldl(members, Definitions, declared(Types, Cs0, Ls0, Contents0), Declared).
declare(exception(C, Arguments), declared(Types, Cs, Ls, Contents), declared(Types, [C-Entry|Cs], Ls, Contents)) :-
    fresh(constructor_name, C),
    \+ lookup(C, Cs, constructor(_, exn)),
    maplist(denotes(Types, []), Arguments, Ts),
    Entry = constructor(Ts, exn).

new_type(definition(Name, Names, Body), Types, After) :-
    fresh(type_name, Name),
    generating(( member(Names, [[], [], ['\'a'], ['\'a'], ['\'a', '\'b']]), usual_body(Body) )),
    distinct(Names),
    same_length(Names, Parameters),
    ( Body = same(_) -> After = Types ; After = [Name-type(Parameters, named(Name, Parameters))|Types] ).

% An abbreviation may not mention itself, and its name hides any earlier type from the start.
abbreviation(definition(Name, Names, Body), Types, After) :-
    (   Body = same(Annotation)
    ->  pairs_keys_values(Variables, Names, Parameters),
        denotes([Name-cyclic|Types], Variables, Annotation, T),
        After = [Name-type(Parameters, T)|Types]
    ;   After = Types
    ).

members(definition(Name, Names, Body), declared(Types, Cs0, Ls0, Contents), declared(Types, Cs, Ls, After)) :-
    pairs_keys_values(Variables, Names, Parameters),
    body(Body, Types-Variables, named(Name, Parameters), NewCs, NewLs, Ts),
    each_once(NewCs),
    each_once(NewLs),
    append(NewCs, Cs0, Cs),
    append(NewLs, Ls0, Ls),
    After = [Name-contents(Parameters, Ts)|Contents].

body(same(_), _, _, [], [], []).
body(abstract, _, named(_, Parameters), [], [], [ref(tuple(Parameters))]).
body(variants(Variants), Names, T, Cs, [], Ts) :-
    maplist(variant(Names, T), Variants, Cs, Ts).
body(labels(Labels), Names, T, [], Ls, Ts) :-
    maplist(declared_label(Names, T, All), Labels, Ls, Ts),
    pairs_keys(Ls, All).

variant(Types-Variables, T, variant(C, Arguments), C-constructor(Ts, T), tuple(Ts)) :-
    fresh(constructor_name, C),
    generating(member(Arguments, [[], [_], [_], [_, _]])),
    maplist(denotes(Types, Variables), Arguments, Ts).

declared_label(Types-Variables, R, All, label(Mutability, L, Annotation), L-label(R, Mutability, T, All), Held) :-
    fresh(label_name, L),
    member(Mutability-Held, [immutable-T, mutable-ref(T)]),
    denotes(Types, Variables, Annotation, T).

% Uses

constructor(scope(_, _, declared(_, Cs, _, _), _), C, Arguments, T) :-
    entry(C, Cs, constructor(Arguments, T)).

label(scope(_, _, declared(_, _, Ls, _), _), L, label(R, Mutability, T, All)) :-
    entry(L, Ls, label(R, Mutability, T, All)).

annotation(scope(_, _, declared(Types, _, _, _), Named), Annotation, T) :-
    denotes(Types, Named, Annotation, T).

entry(Name, Entries, Entry) :-
    lookup(Name, Entries, General),
    copy_term(General, Entry).
entry(Name, Entries, Entry) :-
    predefined(Name, Entry),
    \+ lookup(Name, Entries, _).

% Variables is a list of Name-Type. It is open at its end in an annotation, where any name may be introduced.
denotes(_, Variables, variable(Name), T) :-
    generating(member(Name, ['\'a', '\'b'])),
    named_variable(Name, Variables, T).
denotes(_, Variables, wildcard, _) :-
    weight(0.1),
    named_variable('_', Variables, _).
denotes(Types, Variables, applied(Name, Arguments), T) :-
    weight(6),
    entry(Name, Types, type(Ts, T)),
    maplist(denotes(Types, Variables), Arguments, Ts).
denotes(Types, Variables, function(From, To), (A -> B)) :-
    denotes(Types, Variables, From, A),
    denotes(Types, Variables, To, B).
denotes(Types, Variables, product([First, Second|Others]), tuple(Ts)) :-
    maplist(denotes(Types, Variables), [First, Second|Others], Ts).
% A lone _ stands for all the arguments of a type that takes several.
denotes(Types, Variables, applied(Name, [wildcard]), T) :-
    named_variable('_', Variables, _),
    entry(Name, Types, type([_, _|_], T)).

named_variable(Name, [Other-Variable|Variables], T) :-
    ( Name = Other -> T = Variable ; named_variable(Name, Variables, T) ).

%% not_covariant(+Declared, +T, -Parts)
%  The parts of T that are left of an arrow, or in something mutable.
not_covariant(declared(_, _, _, Contents), T, Parts) :-
    exposed(Contents, [], T, [], Parts).

exposed(Contents, Seen, T, Before, After) :-
    (   var(T)
    ->  After = Before
    ;   T = named(Name, Arguments)
    ->  (   memberchk(Name, Seen)
        ->  Parts = [],
            same_length(Arguments, Parameters)
        ;   entry(Name, Contents, contents(Parameters, Ts)),
            foldl(exposed(Contents, [Name|Seen]), Ts, [], Parts)
        ),
        foldl(exposed_argument(Contents, Seen, Parts), Parameters, Arguments, Before, After)
    ;   once(variance(T, Safe, Unsafe)),
        append(Unsafe, Before, Between),
        foldl(exposed(Contents, Seen), Safe, Between, After)
    ).

exposed_argument(Contents, Seen, Parts, Parameter, Argument, Before, After) :-
    term_variables(Parts, Variables),
    (   member(Variable, Variables),
        Variable == Parameter
    ->  After = [Argument|Before]
    ;   exposed(Contents, Seen, Argument, Before, After)
    ).

:- says(annotation(_, Written, T), "the annotation {Written} stands for {T}").
:- says(constructor(_, C, Arguments, T), "the constructor {C} takes {Arguments} and makes {T}").
