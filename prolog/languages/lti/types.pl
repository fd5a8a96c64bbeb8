% The types: what they are made of, which annotations are allowed, and the names that are predefined.

:- given([parts/4, field_part/2, prelude/1, tidy/3, tidy_part/3, malformed/2]).

parts(fn(Names, Parameters, Result), takes(Count), Names, [part(res, covariant, Result)|Parts]) :-
    numbered(Parameters, param, contravariant, Parts),
    length(Parameters, Count).
parts(record(Fields), has_fields, [], Parts) :-
    maplist(field_part, Fields, Parts).
parts(list(T), is_list, [], [part(list, invariant, T)]).
parts(ref(T), is_ref, [], [part(ref, invariant, T)]).

field_part(Label-T, part(Label, covariant, T)).

annotation(scope(Variables, _), Written, T) :-
    type_ok(Variables, Written),
    substitute(Variables, Written, T).

type_ok(_, int).
type_ok(_, top).
type_ok(_, bot).
type_ok(Variables, tvar(A)) :-
    lookup(tvar(A), Variables, _).
type_ok(Outer, fn(Names, Parameters, Result)) :-
    generating(( usual_names(Names), usual_length(Parameters) )),
    distinct(Names),
    renaming(Names, Names, New),
    append(New, Outer, Variables),
    maplist(type_ok(Variables), [Result|Parameters]).
type_ok(Variables, record(Fields)) :-
    generating(( usual_labels(Labels), pairs_keys(Fields, Labels) )),
    pairs_keys_values(Fields, Labels, Types),
    distinct(Labels),
    maplist(type_ok(Variables), Types).
type_ok(Variables, list(T)) :-
    type_ok(Variables, T).
type_ok(Variables, ref(T)) :-
    type_ok(Variables, T).

malformed(Program, "a hole stands only in a prototype, and cannot be written") :-
    within(Part, Program),
    memberchk(Part, [hole(_), fixed(_), wild]).

prelude([
    nil-fn([a], [], list(tvar(a))),
    cons-fn([b], [tvar(b), list(tvar(b))], list(tvar(b))),
    singleList-fn([b], [tvar(b)], list(tvar(b))),
    head-fn([a], [list(tvar(a))], tvar(a)),
    ref-fn([b], [tvar(b)], ref(tvar(b))),
    deref-fn([a], [ref(tvar(a))], tvar(a)),
    id-fn([a], [tvar(a)], tvar(a)),
    choose-fn([a], [tvar(a), tvar(a)], tvar(a)),
    both-fn([a], [fn([], [tvar(a)], top), fn([], [tvar(a)], top)], fn([], [tvar(a)], top)),
    apply-fn([a, b], [fn([], [tvar(a)], tvar(b)), tvar(a)], tvar(b)),
    withZero-fn([a], [fn([], [int], tvar(a))], tvar(a)),
    succ-fn([], [int], int),
    toTop-fn([], [top], bot),
    toInt-fn([], [int], bot),
    toIntList-fn([], [list(int)], bot)
]).

% Equivalent types are made the same: fields are sorted, and bound variables named from a on.
tidy(Taken, Type, Tidy) :-
    form(Type, Shape, Own, Parts),
    findall(Name, ( member(Name, [a, b, c, d, e]), \+ memberchk(tvar(Name), Taken) ), Free),
    findall(e, member(_, Own), Spare),
    append(Free, Spare, Supply),
    same_length(Own, Wanted),
    append(Wanted, _, Supply),
    apart(Wanted, Taken, Names),
    renamed_parts(Own, Names, Parts, Renamed),
    findall(tvar(Name), member(Name, Names), Bound),
    append(Bound, Taken, Inner),
    maplist(tidy_part(Inner), Renamed, Tidied),
    sort(Tidied, Sorted),
    form(Tidy, Shape, Names, Sorted).

tidy_part(Taken, part(Selector, Variance, S), part(Selector, Variance, T)) :-
    tidy(Taken, S, T).

:- says(annotation(_, Written, T), "the annotation {Written} stands for {T}").
:- says(type_ok(_, T), "{T} is a well-formed type").
