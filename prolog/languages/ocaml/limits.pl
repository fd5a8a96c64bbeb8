% Where OCaml may accept a program that these rules reject. Such a program gets no verdict, and the reason.

undecided(Program, Why) :-
    within(Part, Program),
    uncovered(Part, Why).
% OCaml then picks by the type that it expects, which depends on the order in which it checks.
undecided(program(Items), ['a second constructor or label called', Name]) :-
    findall(Name, ( member(Item, Items), declares(Item, Name) ), Names),
    append(_, [Name|Later], Names),
    (   memberchk(Name, Later)
    ;   predefined(Name, Entry),
        Entry \= type(_, _)
    ).

uncovered(var(X), [X, 'with a format that is not a bare string literal']) :-
    formatter(X, _).
% A name with a module starts with a capital.
uncovered(var(X), ['the library name', X]) :-
    (   X @>= 'A',
        X @< '['
    ;   unlisted(X)
    ),
    \+ standard(X, _).
uncovered(construct(C, _), ['the library constructor', C]) :-
    unlisted(C).
uncovered(applied(Name, _), ['the library type', Name]) :-
    unlisted(Name).
uncovered(Let, ['the recursive value', X, 'that is not a function']) :-
    ( Let = let(rec, Bindings, _) ; Let = define(rec, Bindings) ),
    member(binding(_, E), Bindings),
    \+ is_function(E),
    member(binding(P, _), Bindings),
    within(name(X), P),
    within(var(X), E).
uncovered(types(Definitions), ['a use of the abbreviation', Name, 'before its definition']) :-
    append(Earlier, [definition(Name, _, same(_))|_], Definitions),
    member(definition(_, _, same(Annotation)), Earlier),
    within(applied(Name, _), Annotation).

declares(exception(C, _), C).
declares(types(Definitions), Name) :-
    member(definition(_, _, Body), Definitions),
    findall(Own, ( within(variant(Own, _), Body) ; within(label(_, Own, _), Body) ), All),
    sort(All, Names),
    member(Name, Names).

unlisted(Name) :-
    memberchk(Name, [
        '__LOC__', '__FILE__', '__LINE__', '__MODULE__', '__POS__', '__FUNCTION__', '__LOC_OF__', '__LINE_OF__',
        '__POS_OF__', classify_float, open_out_gen, open_in_gen, string_of_format, format_of_string, '^^',
        unsafe_really_input,
        'FP_normal', 'FP_subnormal', 'FP_zero', 'FP_infinite', 'FP_nan', 'Open_rdonly', 'Open_wronly', 'Open_append',
        'Open_creat', 'Open_trunc', 'Open_excl', 'Open_binary', 'Open_text', 'Open_nonblock', fpclass, open_flag, int32,
        int64, nativeint, lazy_t, format, format4, format6, floatarray, extension_constructor
    ]).
