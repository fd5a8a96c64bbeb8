% One random derivation of about a given size.
%
% A judgement tries a few clauses, commits to the first that finishes, and otherwise fails upwards. The mode is
% sample(Settling, budget(Aim, Closing, Depth, Invention)): the size that a goal should end at, whether it is the last
% goal that can grow, how many more judgements may nest, and how many levels the helpers above it have invented.

%% sample(+Variant, +Seed, +Target, ?Program, -Result)
%  Program may be given in part.
sample(Variant, Seed, Target, Program, Result) :-
    Target = target(_, _, _, _, _, _, Steps),
    set_random(seed(Seed)),
    searching(Variant, Steps, sample_program(Target, Program), Program, Result).

sample_program(target(Slot, Once, Least, Most, Aim, Depth, _), Program) :-
    bb_put(has_once, Once),
    bb_put(sizes, Least-Most),
    bb_put(entered, 0),
    bb_put(abandoned, no),
    bb_b_put(unused, []),
    draw_mood(Aim),
    Budget = budget(Aim, closing, Depth, 0),
    generate(Slot, sample(no, Budget), sample(yes, Budget), Program),
    !,
    bb_get(size, Size),
    Size >= Least,
    Size =< Most.

% The mood is drawn once for each program: which clauses it favours, how often a binder repeats a name, how readily
% helpers invent terms, and the size from which the clause to be used once is sought.
draw_mood(Aim) :-
    random_integer(1, 1000003, Favourites),
    random_integer(0, 4, Index),
    nth0(Index, [0.0, 0.1, 0.15, 0.5], Shadowing),
    Inventiveness is Aim / (Aim + 8),
    random(Fraction),
    OnceFrom is (Fraction - 0.4) * Aim,
    bb_b_put(mood, mood(Favourites, Shadowing, Inventiveness, OnceFrom)).

% After a judgement fails, `abandoned` makes every call fail, so the side conditions before it are not retried.
sample_call(predicate(Role, Traits, Clauses), Slot, Goal, Site, Settling0, Budget0) :-
    bb_get(abandoned, no),
    spend_step,
    (   Role == delayed
    ->  Settling = yes
    ;   Settling = Settling0
    ),
    share_budget(Traits, Goal, Site, Budget0, Budget),
    (   Role == judgement
    ->  sample_judgement(Clauses, Slot, Goal, Budget)
    ;   list_items(Role, Goal, Wanted, Items)
    ->  draw_item(Items, Wanted)
    ;   sample_helper(Traits, Clauses, Slot, Goal, Settling, Budget)
    ).

% Judgements

sample_judgement(Clauses, Slot, Goal, budget(Aim, Closing, Depth0, _)) :-
    bb_get(entered, Entered0),
    Entered is Entered0 + 1,
    bb_put(entered, Entered),
    bb_get(size, Size),
    Room is Aim - Size,
    Depth is Depth0 - 1,
    Deadline is Entered + 6 + 2 * max(0, Room),
    (   Depth >= 0,
        shuffled(Clauses, rule_fitness(Room, Depth), Order),
        try_rules(Order, 3, Deadline, Slot, Goal, budget(Aim, Closing, Depth, 0))
    ->  true
    ;   bb_put(abandoned, yes),
        fail
    ).

% A clause that fails before it reaches a premise that is a judgement costs no try. None is tried once Deadline
% judgements have been entered, which keeps the cost of a failure linear.
try_rules([Clause|Clauses], Tries, Deadline, Slot, Goal, Budget) :-
    bb_get(entered, Entered),
    (   use_one_of([Clause], Slot, Goal, sample(no, Budget)),
        large_enough(Budget)
    ->  true
    ;   bb_put(abandoned, no),
        bb_get(entered, Now),
        (   Now =:= Entered
        ->  Left = Tries
        ;   Now < Deadline,
            Left is Tries - 1
        ),
        Left > 0,
        try_rules(Clauses, Left, Deadline, Slot, Goal, Budget)
    ).

large_enough(budget(_, Closing, _, _)) :-
    bb_get(size, Size),
    bb_get(sizes, Least-_),
    (   Closing == closing,
        Size < Least
    ->  bb_put(abandoned, yes),
        fail
    ;   true
    ).

rule_fitness(Room, Depth, clause(_, _, Size, LeastSize, _, Flags), Fitness) :-
    (   memberchk(leaf, Flags)
    ->  Unspent is max(0, Room - Size),
        (   memberchk(reads_name, Flags),
            bb_get(unused, [_|_])
        ->  Fitness is 20 / (1 + Unspent * Unspent)
        ;   Fitness is 2 / (2 + Unspent * Unspent)
        )
    ;   Depth > 0,
        Excess is LeastSize - Room,
        (   Excess =< 0
        ->  (   memberchk(generic, Flags)
            ->  Fitness = 0.3
            ;   Fitness = 1
            )
        ;   memberchk(generic, Flags)
        ->  Room >= 0,
            Fitness is 0.002 / (Excess * Excess)
        ;   Room > -8,
            Fitness is 0.02 / (Excess * Excess)
        )
    ).

% Helpers

sample_helper(Traits, Clauses, Slot, Goal, Settling, budget(Aim, Closing, Depth, Invention0)) :-
    (   invents(Traits, Goal)
    ->  Invention is Invention0 + 1,
        bb_get(mood, mood(_, _, Inventiveness, _)),
        Recursion is 0.7 * Inventiveness / 3.0 ** min(Invention0, 8)
    ;   Invention = Invention0,
        Recursion = 1
    ),
    (   ( Traits = traits(_, _, ordered, _, _) ; Clauses = [_] )
    ->  Order = Clauses
    ;   shuffled(Clauses, helper_fitness(Recursion), Order)
    ),
    use_one_of(Order, Slot, Goal, sample(Settling, budget(Aim, Closing, Depth, Invention))).

helper_fitness(Recursion, clause(_, _, _, _, _, Flags), Fitness) :-
    (   memberchk(recursive, Flags)
    ->  Fitness = Recursion
    ;   Fitness = 1
    ).

%% shuffled(+Clauses, +Fitness, -Order)
%  Sorting by an exponential draw over each weight gives the order of drawing by weight without replacement.
shuffled(Clauses, Fitness, Order) :-
    keyed_clauses(Clauses, Fitness, Keyed),
    keysort(Keyed, Sorted),
    values(Sorted, Order).

keyed_clauses([], _, []).
keyed_clauses([Clause|Clauses], Fitness, Keyed) :-
    Clause = clause(_, _, _, _, Weight, _),
    (   Weight > 0,
        fitness(Fitness, Clause, Fit)
    ->  steering(Clause, Steering),
        random(Draw),
        Key is -log(1 - Draw) / (Weight * Fit * Steering),
        Keyed = [Key-Clause|Rest]
    ;   Keyed = Rest
    ),
    keyed_clauses(Clauses, Fitness, Rest).

fitness(rule_fitness(Room, Depth), Clause, Fitness) :-
    rule_fitness(Room, Depth, Clause, Fitness).
fitness(helper_fitness(Recursion), Clause, Fitness) :-
    helper_fitness(Recursion, Clause, Fitness).

values([], []).
values([_-Value|Pairs], [Value|Values]) :-
    values(Pairs, Values).

steering(clause(_, Number, _, LeastSize, _, Flags), Steering) :-
    bb_get(mood, mood(Favourites, _, _, OnceFrom)),
    (   memberchk(once, Flags)
    ->  (   \+ seeks_once(OnceFrom)
        ->  Steering = 1.0e-9
        ;   Flags = [rule|_]
        ->  Steering = 40
        ;   Steering = 2
        )
    ;   memberchk(leads_to_once, Flags),
        seeks_once(OnceFrom)
    ->  Steering = 8
    ;   Index is (Favourites * (Number + 1) * (Number + LeastSize + 7919)) mod 1000003 mod 4,
        nth0(Index, [1, 1, 0.3, 3], Steering)
    ).

seeks_once(OnceFrom) :-
    bb_get(once, unused),
    bb_get(size, Size),
    Size >= OnceFrom.

% Sharing the budget

% A premise's share is worked out when it is called, so what one leaves unspent goes to those after it.
share_budget(traits(unsized, _, _, _, _), _, _, Budget, Budget).
share_budget(traits(sized, Elastic, _, Walks, Structural), Goal, site(_, LeastSize, Reserve, Claims),
             budget(Aim0, Closing0, Depth, Invention), budget(Aim, Closing, Depth, Invention)) :-
    claimed(Claims, Later),
    bb_get(size, Size),
    Least is Size + LeastSize,
    Spare is max(0, Aim0 - Reserve - Least),
    (   Walks = walks_lists(Persistence)
    ->  Room is Spare / (Later + 1),
        settle_length(Structural, Goal, Persistence, Room, Own)
    ;   Own = 1
    ),
    (   Elastic == elastic,
        Later > 0,
        Spare > 0
    ->  random(Draw),
        Aim is Least + min(Spare, round(Spare * Own / (Own + Later) * (0.4 + 1.2 * Draw)))
    ;   Aim is Aim0 - Reserve
    ),
    (   Elastic == elastic,
        Later + Reserve =:= 0
    ->  Closing = Closing0
    ;   Closing = open
    ).

% A goal claims a share for each element that it is likely to walk, or one if it walks no list.
claimed([], 0).
claimed([Lists|Claims], Shares) :-
    claimed(Claims, Later),
    (   longest(Lists, Length, End)
    ->  (   var(End)
        ->  Shares is Later + Length + 1
        ;   Shares is Later + Length
        )
    ;   Shares is Later + 1
    ).

% The length and the end of the longest list. A complete list is preferred to any open one.
longest([List|Lists], Length, End) :-
    measure(List, 0, Length0, End0),
    (   var(End0),
        longest(Lists, Length1, End1),
        ( nonvar(End1) ; Length1 > Length0 )
    ->  Length-End = Length1-End1
    ;   Length-End = Length0-End0
    ).

measure(List, Seen, Length, End) :-
    (   nonvar(List),
        List = [_|Rest]
    ->  More is Seen + 1,
        measure(Rest, More, Length, End)
    ;   Length-End = Seen-List
    ).

settle_length(Structural, Goal, Persistence, Room, Length) :-
    arguments(Structural, Goal, Lists),
    longest(Lists, Known, End),
    (   var(End)
    ->  grow(Known, Persistence, Room, Length, End)
    ;   Length = Known
    ).

arguments([], _, []).
arguments([Position|Positions], Goal, [Argument|Arguments]) :-
    arg(Position, Goal, Argument),
    arguments(Positions, Goal, Arguments).

grow(Known, Persistence, Room, Length, List) :-
    random(Draw),
    Usual is max(0.2, 0.85 - 0.2 * Known),
    (   Draw < Usual * Persistence / (1 + Usual * (Persistence - 1)) * Room / (Room + 5)
    ->  List = [_|Rest],
        Longer is Known + 1,
        Left is max(0, Room - 2),
        grow(Longer, Persistence, Left, Length, Rest)
    ;   List-Length = []-Known
    ).

% Names

sample_name(Kind, Class, Name) :-
    names_given(Class, Given),
    bb_get(mood, mood(_, Shadowing, _, _)),
    random(Draw),
    (   Kind == binder,
        Given > 0,
        Draw < Shadowing
    ->  Oldest is max(0, Given - 3),
        random_integer(Oldest, Given, Serial),
        serial_name(Class, Serial, Name)
    ;   new_name(Class, Name)
    ),
    (   Kind == binder
    ->  bb_get(unused, Unused),
        bb_b_put(unused, [Name|Unused])
    ;   true
    ).

%% list_items(+Role, +Goal, -Wanted, -Items)
%  What a call of lookup/3 or member/2 picks from, when its list is complete.
list_items(member, member(Wanted, Items), Wanted, Items) :-
    measure(Items, 0, _, End),
    End == [].
list_items(lookup, lookup(Name, Environment, Value), Name-Value, Bindings) :-
    var(Name),
    visible(Environment, [], Bindings).

% Items whose name is still unused come first, innermost first, and the rest in random order.
draw_item(Items, Wanted) :-
    bb_get(unused, Unused),
    keyed_items(Items, Unused, Keyed),
    keysort(Keyed, Sorted),
    member(_-Item, Sorted),
    unify_with_occurs_check(Wanted, Item),
    (   item_name(Item, Name),
        select(Name, Unused, StillUnused)
    ->  bb_b_put(unused, StillUnused)
    ;   true
    ).

keyed_items([], _, []).
keyed_items([Item|Items], Unused, [Key-Item|Keyed]) :-
    (   item_name(Item, Name),
        memberchk(Name, Unused)
    ->  Key = -1.0
    ;   random(Key)
    ),
    keyed_items(Items, Unused, Keyed).

item_name(Item, Name) :-
    compound(Item),
    arg(1, Item, Name),
    atom(Name).
