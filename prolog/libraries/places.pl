% Parts of a program with where they stand, for explanation/2.
%
% at(Path, Term) has the numbers of the arguments that lead to Term, the innermost first.

:- given.

%% part_at(+Number, +Whole, -Part)
part_at(Number, at(Path, Term), at([Number|Path], Part)) :-
    arg(Number, Term, Part).

%% items_at(+List, -Items)
items_at(at(Path, List), Items) :-
    (   List = [Item|Rest]
    ->  Items = [at([1|Path], Item)|More],
        items_at(at([2|Path], Rest), More)
    ;   Items = []
    ).
