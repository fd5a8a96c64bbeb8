% The built-ins that work on atoms, and reach them through any containers.
%
% scalar(Name, Shape, Rule): Rule says what the function makes of atoms, and Shape what it does with containers.
%   each        One argument, with a result for each atom.
%   summed      One argument, whose outermost list goes.
%   pairwise    Two arguments, taken item by item.
%   paired      The same, and then summed.

:- given.

:- mistake(narrower, wider(A, B, C), memberchk(C, [A, B]), "gives the type of its left operand").
:- mistake('any-pair', comparable(_, _), true, "compares any two temporal types").

scalar(+, pairwise, add).
scalar(-, pairwise, subtract).
scalar(*, pairwise, scale).
scalar('%', pairwise, ratio).
scalar(&, pairwise, choose).
scalar('|', pairwise, choose).
scalar(and, pairwise, choose).
scalar(or, pairwise, choose).
scalar(^, pairwise, fill).
scalar(<, pairwise, compare).
scalar(>, pairwise, compare).
scalar(=, pairwise, compare).
scalar(<>, pairwise, compare).
scalar(<=, pairwise, compare).
scalar(>=, pairwise, compare).
scalar(div, pairwise, quotient).
scalar(mod, pairwise, remainder).
scalar(xbar, pairwise, round).
scalar(xexp, pairwise, power).
scalar(xlog, pairwise, logarithm).
scalar(mavg, pairwise, moving(mean)).
scalar(mdev, pairwise, moving(measure)).
scalar(msum, pairwise, moving(change)).
scalar(mmax, pairwise, moving(itself)).
scalar(mmin, pairwise, moving(itself)).
scalar(wsum, paired, scale).
scalar(wavg, paired, ratio).
scalar(cor, paired, ratio).
scalar(cov, paired, ratio).
scalar(scov, paired, ratio).
scalar(abs, each, signed).
scalar(neg, each, signed).
scalar(signum, each, sign).
scalar(not, each, truth).
scalar(ceiling, each, ceiling).
scalar(floor, each, floor).
scalar(sqrt, each, real_function).
scalar(exp, each, real_function).
scalar(log, each, real_function).
scalar(sin, each, real_function).
scalar(cos, each, real_function).
scalar(tan, each, real_function).
scalar(asin, each, real_function).
scalar(acos, each, real_function).
scalar(atan, each, real_function).
scalar(reciprocal, each, real_function).
scalar(sums, each, total).
scalar(prds, each, total).
scalar(maxs, each, extreme).
scalar(mins, each, extreme).
scalar(avgs, each, mean).
scalar(deltas, each, change).
scalar(ratios, each, measure).
scalar(sum, summed, total).
scalar(prd, summed, total).
scalar(max, summed, extreme).
scalar(min, summed, extreme).
scalar(all, summed, truth).
scalar(any, summed, truth).
scalar(avg, summed, measure).
scalar(med, summed, measure).
scalar(dev, summed, measure).
scalar(sdev, summed, measure).
scalar(var, summed, measure).
scalar(svar, summed, measure).

%% takes(?Rule, ?Position, -Class)
%  The atoms that a rule can have there. Of two, not every pair need do.
takes(Rule, Position, Class) :-
    (   Rule = moving(Inner)
    ->  ( Position = 1 -> Class = integral ; takes(Inner, 1, Class) )
    ;   memberchk(Rule-Class, [itself-atom, fill-atom, compare-atom, power-numeric, ceiling-scalar,
                               mean-union([numeric, temporal]),
                               change-union([numeric, temporal]),
                               logarithm-union([scalar, timestamp, month, date, span]),
                               floor-union([short, int, long, real, float, char, symbol])])
    ->  true
    ;   Class = quantity
    ).

%% on_atoms(+Rule, +Atoms, -Result)
%  For atoms that the rule takes.
on_atoms(itself, [T], T).
on_atoms(extreme, [T], T).
on_atoms(truth, [_], boolean).
on_atoms(sign, [_], int).
on_atoms(measure, [_], float).
on_atoms(mean, [_], float).
on_atoms(real_function, [T], Result) :-
    ( T = datetime -> Result = T ; Result = float ).
on_atoms(signed, [T], Result) :-
    widened([boolean, byte, char], T, Result).
on_atoms(total, [T], Result) :-
    widened([boolean, byte, short, char], T, Result).
on_atoms(change, [T], Result) :-
    ( difference(T, Between) -> Result = Between ; on_atoms(total, [T], Result) ).
on_atoms(floor, [T], Result) :-
    ( memberchk(T, [real, float]) -> Result = long ; Result = T ).
on_atoms(ceiling, [T], Result) :-
    on_atoms(floor, [T], Whole),
    on_atoms(signed, [Whole], Result).
on_atoms(moving(Rule), [_, T], Result) :-
    on_atoms(Rule, [T], Result).
on_atoms(ratio, [_, _], float).
on_atoms(power, [_, _], float).
on_atoms(logarithm, [_, _], float).
on_atoms(scale, [A, B], Result) :-
    scaled(A, B, Result).
on_atoms(add, [A, B], Result) :-
    ( are(temporal, [A, B]) -> added(A, B, Result) ; scaled(A, B, Result) ).
on_atoms(subtract, [A, B], Result) :-
    ( B = char, in(A, numeric) -> scaled(A, int, Result) ; on_atoms(add, [A, B], Result) ).
on_atoms(choose, [A, B], Result) :-
    greater(A, B, Result).
on_atoms(fill, [A, B], Result) :-
    ( A = B -> Result = A ; are(quantity, [A, B]), greater(A, B, Result) ).
on_atoms(compare, [A, B], boolean) :-
    on_atoms(fill, [A, B], _).
on_atoms(quotient, [A, _], Result) :-
    ( A = real -> Result = float ; on_atoms(total, [A], Result) ).
on_atoms(remainder, [A, B], Result) :-
    (   in(A, temporal)
    ->  in(B, scalar),
        ( B = float -> Result = float ; on_atoms(change, [A], Result) )
    ;   A = real
    ->  scaled(float, B, Result)
    ;   scaled(A, B, Result)
    ).
% A timespan counts as its nanoseconds on the left. On the right a real counts as a float, and a character as an int.
on_atoms(round, [A, B], Result) :-
    ( A = timespan -> Step = long ; Step = A ),
    ( B = real -> Value = float ; B = char -> Value = int ; Value = B ),
    scaled(Step, Value, Result).

are(Class, Types) :-
    \+ ( member(Type, Types), \+ in(Type, Class) ).

widened(Small, Type, Result) :-
    ( memberchk(Type, Small) -> Result = int ; Result = Type ).

scaled(A, B, Result) :-
    (   in(A, temporal)
    ->  with_scalar(A, B, Result)
    ;   in(B, temporal)
    ->  with_scalar(B, A, Result)
    ;   memberchk(char, [A, B])
    ->  memberchk(float, [A, B]),
        Result = float
    ;   wider(A, B, Wider),
        on_atoms(total, [Wider], Result)
    ).

% A fraction of a day makes a datetime, and of any other unit a plain number.
with_scalar(Temporal, Scalar, Result) :-
    in(Scalar, scalar),
    (   Scalar \= float
    ->  Result = Temporal
    ;   memberchk(Temporal, [date, datetime])
    ->  Result = datetime
    ;   Result = float
    ).

added(A, B, Result) :-
    (   are(point, [A, B])
    ->  A = B,
        difference(A, Result)
    ;   are(span, [A, B])
    ->  finer(A, B, Result)
    ;   memberchk(datetime, [A, B]),
        \+ memberchk(timespan, [A, B])
    ->  Result = datetime
    ;   Result = timestamp
    ).

difference(timestamp, timespan).
difference(month, int).
difference(date, int).
difference(datetime, float).

% The later of two in q's order of types.
wider(A, B, Wider) :-
    once(( member(Wider, [char, float, real, long, int, short, byte, boolean]), memberchk(Wider, [A, B]) )).

% A span wins over a point, and otherwise the finer unit.
finer(A, B, Finer) :-
    once(( member(Finer, [timespan, time, second, minute, timestamp, datetime, date, month]),
           memberchk(Finer, [A, B]) )).

greater(A, B, Result) :-
    (   are(scalar, [A, B])
    ->  wider(A, B, Result)
    ;   ( are(temporal, [A, B]) -> comparable(A, B) ; true ),
        finer(A, B, Result)
    ).

% Months and dates have no time of day.
comparable(A, B) :-
    \+ ( member(Day-Other, [A-B, B-A]), memberchk(Day, [month, date]), in(Other, span) ),
    \+ ( memberchk(month, [A, B]), memberchk(datetime, [A, B]) ).

% Containers

% Those that run along a list also take a seed, in a form that is not modelled.
scalar_result(Name, Arguments, Result) :-
    scalar(Name, Shape, Rule),
    rank(primitive(Name), Rank),
    (   length(Arguments, Rank)
    ->  through(Rule, Arguments, Whole),
        ( memberchk(Shape, [summed, paired]) -> item(Whole, Result) ; Result = Whole )
    ;   memberchk(Rule, [total, extreme, change, measure]),
        Result = unknown
    ).

through(Rule, Arguments, Result) :-
    (   maplist(is_atom, Arguments)
    ->  \+ ( nth1(Position, Arguments, Atom), takes(Rule, Position, Class), \+ in(Atom, Class) ),
        once(on_atoms(Rule, Arguments, Result))
    ;   member(Argument, Arguments),
        memberchk(Argument, [unknown, null, deep(_), union(_)])
    ->  Result = unknown
    ;   memberchk(dict(Key, _), Arguments)
    ->  maplist(item, Arguments, Items),
        through(Rule, Items, Each),
        Result = dict(Key, Each)
    ;   memberchk(tuple(Items), Arguments)
    ->  findall(Ts,
                (   member(Argument, Arguments),
                    ( Argument = tuple(Ts) -> true ; item(Argument, T), findall(T, member(_, Items), Ts) )
                ),
                Columns),
        maplist(same_length(Items), Columns),
        (   Columns = [Only]
        ->  maplist(through_one(Rule), Only, Results)
        ;   Columns = [Ls, Rs],
            maplist(through_two(Rule), Ls, Rs, Results)
        ),
        Result = tuple(Results)
    ;   memberchk(list(_), Arguments),
        maplist(item, Arguments, Items),
        through(Rule, Items, Each),
        Result = list(Each)
    ).

through_one(Rule, T, Result) :-
    through(Rule, [T], Result).

through_two(Rule, A, B, Result) :-
    through(Rule, [A, B], Result).

% Narrowing

%% scalar_bound(+Name, +Uppers, +ResultUpper, -Position, -Bound)
%  First what each argument must be by itself, then what can come of them, and last what each must be to suit the rest.
scalar_bound(Name, Uppers, Upper, Position, Bound) :-
    scalar(Name, Shape, Rule),
    rank(primitive(Name), Rank),
    length(Uppers, Rank),
    findall(Class, ( between(1, Rank, N), takes(Rule, N, Class) ), Classes),
    maplist(alternatives, Classes, Taken),
    maplist(atoms_in, Uppers, Taken, Possible),
    alternatives(atom, All),
    atoms_in(Upper, All, Wanted),
    (   nth1(Position, Taken, Atoms),
        Role = argument
    ;   is_few(Possible),
        Position-Role = 0-result,
        findall(Result, ( maplist(member, Tuple, Possible), once(on_atoms(Rule, Tuple, Result)) ), [First|Others]),
        Atoms = [First|Others]
    ;   nth1(Position, Taken, Own),
        ( Position = 1 -> Possible = [_|Rest], Choices = [Own|Rest] ; Possible = [Left, _], Choices = [Left, Own] ),
        is_few(Choices),
        \+ memberchk([], Possible),
        Role = argument,
        findall(Atom,
                (   maplist(member, Tuple, Choices),
                    once(on_atoms(Rule, Tuple, Result)),
                    memberchk(Result, Wanted),
                    nth1(Position, Tuple, Atom)
                ),
                Atoms)
    ),
    union_of(Atoms, Leaves),
    ( is_flat(Role, Shape, Uppers, Upper) -> Bound = Leaves ; Leaves = bot -> Bound = bot ; Bound = deep(Leaves) ).

is_flat(argument, Shape, _, Upper) :-
    memberchk(Shape, [each, pairwise]),
    only_atoms(Upper).
is_flat(result, Shape, Uppers, _) :-
    ( memberchk(Shape, [each, pairwise]) -> maplist(only_atoms, Uppers) ; maplist(one_level, Uppers) ).

% Trying every pair of two wide classes would cost much and tell little.
is_few(Sets) :-
    ( Sets = [Lefts, Rights] -> length(Lefts, L), length(Rights, R), L * R =< 130 ; true ).

only_atoms(Upper) :-
    \+ ( alternative(Upper, Type), \+ is_atom(Type) ).

one_level(Upper) :-
    \+ ( alternative(Upper, Type), \+ is_atom(Type), \+ ( Type = list(Item), only_atoms(Item) ) ).

% Those of some atoms that a value under a bound can have in it.
atoms_in(Upper, Atoms, Possible) :-
    findall(Leaf, leaf_of(Upper, Leaf), Leaves),
    (   memberchk(top, Leaves)
    ->  Possible = Atoms
    ;   findall(Atom, ( member(Atom, Atoms), memberchk(Atom, Leaves) ), Possible)
    ).

leaf_of(Upper, Leaf) :-
    alternative(Upper, Type),
    (   memberchk(Type, [list(Inner), deep(Inner), dict(_, Inner)])
    ->  leaf_of(Inner, Leaf)
    ;   Type = tuple(Items)
    ->  leaf_of(union(Items), Leaf)
    ;   Leaf = Type
    ).
