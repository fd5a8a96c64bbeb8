% For generation only. Most of these choose a function first, so that its demands are known when its arguments are
% drawn.

example(long('1'), long('1 2 3')) :-
    weight(6).
example(long('-2'), long('0 0N')).
example(float('1.5'), float('0.5 2')).
example(boolean('1b'), boolean('101b')).
example(symbol('`a'), symbol('`a`b')).
example(char('"a"'), char('"abc"')).
example(date('2024.01.31'), date('2024.01.31 2024.02.01')).
example(Atom, Vector) :-
    member(Atom-Vector,
           [byte('0x2a')-byte('0x002a'), short('2h')-short('1 2h'), int('3i')-int('1 2i'), real('1.5e')-real('1 2e'),
            guid('0Ng')-guid('0N 0Ng'), timestamp('2024.01.31D12:00')-timestamp('2024.01.31D12:00 2024.02.01D12:00'),
            month('2024.01m')-month('2024.01 2024.02m'), datetime('2024.01.31T12:00')-datetime('0N 0Nz'),
            timespan('0D01:00')-timespan('0D01 0D02'), minute('12:30')-minute('12:30 12:31'),
            second('12:30:15')-second('12:30:15 12:30:16'), time('12:30:15.250')-time('12:30:15.250 12:30:15.500')]).

usual_statement(_, assign(_, _)).
usual_statement(context(_, _, _, top), assign(_, Function)) :-
    member(Function, [lambda(_, _), implicit(_)]).
usual_statement(_, _).

usual_declaration(X, Type, run(assign(X, _))) :-
    member(Type,
           [long, float, numeric, symbol, temporal, list(long), list(char), tuple([long, symbol]), fn([long], long),
                  fn([numeric, float], float), fn([list(tvar('X'))], tvar('X'))]).
usual_declaration(_, Type, run(_)) :-
    member(Type, [long, date, list(float), dict(symbol, long), fn([numeric], tuple([int, int])), fn([symbol], long)]).

in_scope(context(_, _, Globals, _), env(_, Locals), X) :-
    (   nonvar(X)
    ->  true
    ;   ( lookup(X, Locals, _) ; lookup(X, Globals, _) )
    ).

% Only those that are written as a keyword, or as a verb.
usual_builtin(Name, Rank) :-
    (   nonvar(Name)
    ->  true
    ;   member(Kind, [scalar, common, common, whole]),
        builtins(Kind, Rank, Names),
        member(Name, Names)
    ).

builtins(common, 1, [count, first, til, sum, neg, enlist, where, raze, not]).
builtins(common, 2, [+, -, *, '%', <, =, ',', #, !]).
builtins(scalar, Rank, Names) :-
    findall(Name, ( scalar(Name, _, _), rank(primitive(Name), Rank) ), Names).
builtins(whole, Rank, Names) :-
    findall(Name, ( signature(Name, Parameters, _), length(Parameters, Rank) ), Names).

usual_verb(verb(Name)) :-
    usual_builtin(Name, 2).

usual_iteration(Function, Iterator) :-
    member(Function, [verb(+), verb(*), verb(','), verb('|'), implicit(_)]),
    member(Iterator, ['\'', /, \, /:, \:, '\':']).

usual_items(V, Items) :-
    domain(V, domain(_, Upper)),
    \+ only_atoms(Upper),
    member(Items, [[_, _], [_, _], [_, _, _]]).

usual_parameters(V, Names) :-
    domain(V, domain(_, Upper)),
    (   Upper = fn(Types, _)
    ->  same_length(Types, Names)
    ;   Upper = top,
        member(Names, [[_], [_], [_, _]])
    ).

usual_arguments([_], [_]).
usual_arguments([_, _], [_, _]).
usual_arguments([elided, _], [Missing, _]) :-
    at_least(store(strict, _), why([], []), Missing, elided).

is_left_out(V) :-
    domain(V, domain([elided], _)).

% A checker that lacks some test can be caught only if not every application is made to fit.
aimed(C, _, Role, Function, Arguments, V) :-
    weight(10),
    length(Arguments, Rank),
    memberchk(Role-Rank-Function, [noun-1-name(Name), _-2-verb(Name)]),
    usual_builtin(Name, Rank),
    has_type(C, [], F, primitive(Name)),
    applied(C, [], F, Arguments, V).
aimed(C, G, noun, name(X), Arguments, V) :-
    weight(10),
    in_scope(C, G, X),
    read(C, [], X, F, G, _),
    domain(F, domain([Type], _)),
    \+ is_atom(Type),
    applied(C, [], F, Arguments, V).
aimed(_, _, noun, Function, [_], _) :-
    member(Function, [implicit(_), section(_, _), derived(_, _), vector(_)]).
aimed(_, _, verb, derived(_, _), _, _).
aimed(_, _, verb, verb(each), _, _).
aimed(_, _, Role, Function, Arguments, _) :-
    length(Arguments, Rank),
    memberchk(Role-Rank-Function, [noun-1-name(Name), _-2-verb(Name)]),
    usual_builtin(Name, Rank).
