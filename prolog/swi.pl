% Predicates that files written for SWI-Prolog often call. A language's own definition overrides the one here, and so
% does a library of Scryer's that it imports, unless the language is declared plain_prolog.

% Tests

is_list(Items) :-
    nonvar(Items),
    ( Items = [_|Rest] -> is_list(Rest) ; Items == [] ).

string(Text) :-
    nonvar(Text),
    Text = '$string'(_).

callable(Term) :-
    ( atom(Term) -> true ; compound(Term) ).

% The occurs check is always on.
acyclic_term(_).

One =@= Other :-
    is_instance_(One, Other),
    is_instance_(Other, One).

One \=@= Other :-
    \+ One =@= Other.

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before),
            General = Specific,
            term_variables(Before, After),
            Before == After ).

is_instance_(General, Specific) :-
    copy_term(General, Copy),
    subsumes_term(Copy, Specific).

free_variables(Term, Variables) :-
    term_variables(Term, Variables).

% Lists

subtract([], _, []).
subtract([Item|Items], Unwanted, Kept) :-
    ( memberchk(Item, Unwanted) -> Kept = Rest ; Kept = [Item|Rest] ),
    subtract(Items, Unwanted, Rest).

intersection([], _, []).
intersection([Item|Items], Others, Shared) :-
    ( memberchk(Item, Others) -> Shared = [Item|Rest] ; Shared = Rest ),
    intersection(Items, Others, Rest).

union(Items, Others, All) :-
    subtract(Items, Others, New),
    append(New, Others, All).

subset([], _).
subset([Item|Items], Others) :-
    memberchk(Item, Others),
    subset(Items, Others).

delete([], _, []).
delete([Item|Items], Unwanted, Kept) :-
    ( Item \= Unwanted -> Kept = [Item|Rest] ; Kept = Rest ),
    delete(Items, Unwanted, Rest).

selectchk(Item, Items, Others) :-
    once(select(Item, Items, Others)).

list_to_set([], []).
list_to_set([Item|Items], [Item|Set]) :-
    exclude(==(Item), Items, Others),
    list_to_set(Others, Set).

is_set(Items) :-
    is_list(Items),
    sort(Items, Set),
    same_length(Items, Set).

flatten(Nested, Items) :-
    flatten_(Nested, Flat, []),
    Items = Flat.

flatten_(Nested, Items, After) :-
    (   Nested == []
    ->  Items = After
    ;   nonvar(Nested),
        Nested = [First|Others]
    ->  flatten_(First, Items, Between),
        flatten_(Others, Between, After)
    ;   Items = [Nested|After]
    ).

msort(Items, Sorted) :-
    foldl(inserted_, Items, [], Ordered),
    Sorted = Ordered.

inserted_(Item, Items, More) :-
    (   Items = [First|Others],
        First @=< Item
    ->  More = [First|Rest],
        inserted_(Item, Others, Rest)
    ;   More = [Item|Items]
    ).

sum_list(Numbers, Sum) :-
    foldl([Number, Before, After]>>(After is Before + Number), Numbers, 0, Sum).

max_list([First|Numbers], Largest) :-
    foldl([Number, Before, After]>>(After is max(Before, Number)), Numbers, First, Largest).

numlist(Low, High, Numbers) :-
    Low =< High,
    findall(Number, between(Low, High, Number), Numbers).

succ(Number, Next) :-
    ( integer(Number) -> Next is Number + 1 ; Next > 0, Number is Next - 1 ).

% Ordered sets

list_to_ord_set(Items, Set) :-
    sort(Items, Set).

ord_union(One, Other, Set) :-
    append(One, Other, Items),
    sort(Items, Set).

ord_add_element(Set, Item, Larger) :-
    sort([Item|Set], Larger).

ord_memberchk(Item, Set) :-
    once(( member(Other, Set), Other == Item )).

ord_subtract(Set, Unwanted, Kept) :-
    exclude(Unwanted/[Item]>>ord_memberchk(Item, Unwanted), Set, Kept).

ord_del_element(Set, Item, Smaller) :-
    ord_subtract(Set, [Item], Smaller).

ord_intersection(Set, Other, Shared) :-
    include(Other/[Item]>>ord_memberchk(Item, Other), Set, Shared).

ord_subset(Set, Other) :-
    ord_subtract(Set, Other, []).

% Association lists. They are environments here, and not trees, so that get_assoc/3 runs backwards as lookup/3 does.

empty_assoc([]).

put_assoc(Key, Assoc, Value, [Key-Value|Assoc]).

get_assoc(Key, Assoc, Value) :-
    lookup(Key, Assoc, Value).

list_to_assoc(Pairs, Pairs).

assoc_to_keys(Assoc, Keys) :-
    pairs_keys(Assoc, All),
    sort(All, Keys).

assoc_to_values(Assoc, Values) :-
    assoc_to_keys(Assoc, Keys),
    maplist(Assoc/[Key, Value]>>lookup(Key, Assoc, Value), Keys, Values).

assoc_to_list(Assoc, Pairs) :-
    assoc_to_keys(Assoc, Keys),
    assoc_to_values(Assoc, Values),
    pairs_keys_values(Pairs, Keys, Values).

% Each check counts from 1.
gensym(Stem, Name) :-
    remember_(gensym-Stem),
    recall_(Remembered),
    findall(Stem, member(gensym-Stem, Remembered), Earlier),
    length(Earlier, Count),
    numbered_atom_(Stem, Count, Name).

% It joins atoms and integers, and does not split.
atomic_list_concat(Parts, Atom) :-
    foldl(joined_, Parts, '', Joined),
    Atom = Joined.

joined_(Part, Front, Both) :-
    (   \+ integer(Part)
    ->  atom_concat(Front, Part, Both)
    ;   Part < 0
    ->  atom_concat(Front, -, Signed),
        Size is -Part,
        numbered_atom_(Signed, Size, Both)
    ;   numbered_atom_(Front, Part, Both)
    ).

numbered_atom_(Stem, Number, Name) :-
    ( Number < 10 -> Front = Stem ; Tens is Number // 10, numbered_atom_(Stem, Tens, Front) ),
    Last is Number mod 10,
    once(nth0(Last, ['0', '1', '2', '3', '4', '5', '6', '7', '8', '9'], Digit)),
    atom_concat(Front, Digit, Name).

% What sampling runs in place of a test of something that is not known yet.

some_integer_(Number) :-
    ( var(Number) -> member(Number, [1, 0, 2, 7, 42]) ; integer(Number) ).

some_string_(Text) :-
    ( var(Text) -> member(Atom, [a, b, foo]), Text = '$string'(Atom) ; string(Text) ).

some_atom_(Name) :-
    freeze(Name, atom(Name)).

some_atomic_(Name) :-
    freeze(Name, atomic(Name)).
