% The built-ins that work on whole values. Of a function's signatures the first that fits is taken.

:- given.

:- mistake(flat, [list(list(A))], [list(A)], "takes a flat list, where a list of lists is needed").

signature(count, [top], long).
signature(type, [top], short).
signature(til, [integral], list(long)).
signature(first, [list(A)], A).
signature(first, [dict(top, A)], A).
signature(first, [A], A).
signature(last, [list(A)], A).
signature(last, [dict(top, A)], A).
signature(last, [A], A).
signature(enlist, [A], list(A)).
signature(raze, [list(list(A))], list(A)).
signature(raze, [list(collection)], unknown).
signature(raze, [dict(top, top)], unknown).
signature(where, [list(integral)], list(long)).
signature(where, [dict(K, top)], list(K)).
signature(where, [integral], list(long)).
signature(reverse, [list(A)], list(A)).
signature(reverse, [A], A).
signature(distinct, [list(A)], list(A)).
signature(distinct, [dict(top, top)], unknown).
signature(asc, [list(A)], list(A)).
signature(asc, [dict(K, A)], dict(K, A)).
signature(desc, [list(A)], list(A)).
signature(desc, [dict(K, A)], dict(K, A)).
signature(iasc, [list(top)], list(long)).
signature(iasc, [dict(K, top)], list(K)).
signature(idesc, [list(top)], list(long)).
signature(idesc, [dict(K, top)], list(K)).
signature(rank, [list(top)], list(long)).
signature(rank, [dict(top, top)], unknown).
signature(differ, [list(top)], list(boolean)).
signature(differ, [dict(K, top)], dict(K, boolean)).
signature(group, [list(A)], dict(A, list(long))).
signature(group, [dict(K, A)], dict(A, list(K))).
signature(next, [list(A)], list(A)).
signature(next, [dict(K, A)], dict(K, A)).
signature(prev, [list(A)], list(A)).
signature(prev, [dict(K, A)], dict(K, A)).
signature(fills, [A], A).
signature(flip, [list(list(A))], list(list(A))).
signature(flip, [union([list(collection), dict(top, top)])], unknown).
signature(key, [dict(K, top)], list(K)).
signature(key, [top], unknown).
signature(value, [dict(top, A)], list(A)).
signature(value, [top], unknown).
signature(null, [atom], boolean).
signature(null, [list(atom)], list(boolean)).
signature(null, [top], unknown).
signature(string, [atom], list(char)).
signature(string, [list(atom)], list(list(char))).
signature(string, [top], unknown).
signature(trim, [A], A).
signature(ltrim, [A], A).
signature(rtrim, [A], A).
signature(upper, [A], A).
signature(lower, [A], A).
signature(rand, [list(A)], A).
signature(rand, [dict(top, top)], unknown).
signature(rand, [A], A).
signature(md5, [union([char, list(char)])], list(byte)).
signature(getenv, [symbol], list(char)).
signature(getenv, [top], unknown).
signature(inv, [list(list(float))], list(list(float))).
signature(inv, [dict(top, top)], unknown).
signature(show, [top], null).
signature(ssr, [union([char, list(char)]), top, top], list(char)).
signature(~, [top, top], boolean).
signature(',', [list(A), list(A)], list(A)).
signature(',', [dict(top, top), top], unknown).
signature(',', [top, dict(top, top)], unknown).
signature(',', [list(A), A], list(A)).
signature(',', [A, list(A)], list(A)).
signature(',', [A, A], list(A)).
signature(#, [integral, list(A)], list(A)).
signature(#, [integral, dict(K, A)], dict(K, A)).
signature(#, [integral, A], list(A)).
signature(#, [union([symbol, collection]), top], unknown).
signature('_', [integral, list(A)], list(A)).
signature('_', [list(integral), list(A)], list(list(A))).
signature('_', [list(A), integral], list(A)).
signature('_', [top, dict(top, top)], unknown).
signature('_', [dict(top, top), top], unknown).
signature('_', [union([symbol, list(symbol)]), union([symbol, list(dict(top, top))])], unknown).
signature(!, [list(K), list(A)], dict(K, A)).
signature(!, [top, top], unknown).
signature(?, [list(atom), atom], long).
signature(?, [integral, list(A)], list(A)).
signature(?, [integral, dict(top, top)], unknown).
signature(?, [integral, A], list(A)).
signature(?, [top, top], unknown).
signature(in, [atom, list(atom)], boolean).
signature(in, [list(atom), list(atom)], list(boolean)).
signature(in, [top, top], unknown).
signature(within, [atom, list(atom)], boolean).
signature(within, [list(atom), list(atom)], list(boolean)).
signature(within, [top, collection], unknown).
signature(like, [union([symbol, list(char)]), top], boolean).
signature(like, [union([char, list(symbol), list(collection), dict(top, top)]), top], unknown).
signature(except, [list(A), top], list(A)).
signature(except, [dict(top, top), top], unknown).
signature(inter, [list(A), top], list(A)).
signature(inter, [dict(top, top), top], unknown).
signature(union, [list(A), list(A)], list(A)).
signature(union, [top, top], unknown).
signature(cross, [top, top], list(unknown)).
signature(cut, [union([integral, list(integral)]), list(A)], list(list(A))).
signature(cut, [top, dict(top, top)], unknown).
signature(sublist, [union([integral, list(integral)]), list(A)], list(A)).
signature(sublist, [union([integral, list(integral)]), top], unknown).
signature(rotate, [integral, list(A)], list(A)).
signature(rotate, [integral, dict(top, top)], unknown).
signature(xprev, [integral, list(A)], list(A)).
signature(xprev, [integral, dict(top, top)], unknown).
signature(xrank, [integral, collection], unknown).
signature(mcount, [integral, collection], unknown).
signature(bin, [list(atom), atom], long).
signature(bin, [collection, top], unknown).
signature(ss, [list(char), union([char, list(char)])], list(long)).
signature(vs, [union([char, list(char)]), list(char)], list(list(char))).
signature(vs, [top, top], unknown).
signature(sv, [union([char, list(char)]), list(list(char))], list(char)).
signature(sv, [top, collection], unknown).
signature(mmu, [collection, collection], unknown).

% Several signatures may fit an argument that is not wholly known, and then the result is what they have in common. More
% arguments than a signature has make another function of it, as with `?`.
signature_result(Name, Given, Result) :-
    (   \+ ( signature(Name, Parameters, _), same_length(Parameters, Given) )
    ->  memberchk(Name, [enlist, !, ?, rank, prev, differ, fills, raze]),
        Result = unknown
    ;   maplist(as_list, Given, Arguments),
        (   within(unknown, Arguments)
        ->  findall(Each, signature_instance(Name, Arguments, Each), [First|Others]),
            foldl(common, Others, First, Result)
        ;   once(signature_instance(Name, Arguments, Result))
        )
    ).

signature_instance(Name, Arguments, Result) :-
    signature(Name, Parameters, Declared),
    term_variables(Parameters, Variables),
    foldl(name_variable, Variables, 1, _),
    instance(Parameters, Declared, Arguments, Result).

name_variable(tvar(Number), Number, Next) :-
    Next is Number + 1.

% Only the outermost shape is demanded, since a mixed list fits where its items alone would not.
signature_bound(Name, Uppers, Position, Bound) :-
    findall([Result|Parameters],
            ( signature(Name, Parameters, Result), same_length(Parameters, Uppers) ),
            [First|Others]),
    ( nth1(Position, Uppers, _) ; Position = 0 ),
    findall(Shape, ( member(Types, [First|Others]), nth0(Position, Types, Type), outline(Type, Shape) ), Shapes),
    union_of(Shapes, Bound).

outline(Type, Shape) :-
    (   ( var(Type) ; Type = unknown )
    ->  Shape = top
    ;   alternative(Type, One),
        ( One = list(_) -> Shape = list(top) ; One = dict(_, _) -> Shape = dict(top, top) ; Shape = One )
    ).
