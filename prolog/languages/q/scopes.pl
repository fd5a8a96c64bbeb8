% What is known of names.
%
% Locals and Globals are lists of Name-Entry, the latest first. Each assignment gives its name a new type variable.
%   bound(Level, V)         Assigned at this level, which is the path of a branch. From another level V is only copied,
%                           since what one branch demands need not hold in the next.
%   declared(Type, At)
%   tested(Type, At)        Declared, but the program has looked at its type and may act on that.
%   forgotten               Assigned in a branch or a loop, or tested.
% Fates has Name-changing for a global that a call could assign, and Name-repeated for one that the script assigns
% twice. Where is `top` or inside(Result).

:- given.

fates(Statements, Fates) :-
    findall(X-changing, ( within(Part, Statements), changes(Part, X) ), Changing),
    findall(X-Part, ( own_part(Part, Statements), assigns(Part, X) ), Assignments),
    sort(Assignments, Sorted),
    findall(X-repeated, append(_, [X-_, X-_|_], Sorted), Repeated),
    append(Changing, Repeated, All),
    sort(All, Fates).

changes(Function, X) :-
    ( Function = lambda(_, Body) ; Function = implicit(Body) ),
    own_part(Part, Body),
    assigns(Part, X),
    ( Part = assign(_, _) -> is_absolute(X) ; true ).
changes(infix(atom(symbol(Spelling)), verb(Verb), _), Spelling) :-
    memberchk(Verb, [set, insert, upsert]).
changes(apply(_, [atom(symbol(Spelling)), _|_]), Spelling).

% Each part, but for those within a function.
own_part(Part, Whole) :-
    compound(Whole),
    (   Part = Whole
    ;   \+ memberchk(Whole, [lambda(_, _), implicit(_), atom(_), vector(_), name(_), verb(_)]),
        Whole =.. [_|Arguments],
        member(Argument, Arguments),
        own_part(Part, Argument)
    ).

assigns(assign(X, _), X).
assigns(global(X, _), X).
assigns(amend(X, _, _), X).
assigns(store(X, _, _, _), X).

is_absolute(X) :-
    X @>= '.',
    X @< (/).

has_fate(Fates, X, Fate) :-
    ( lookup(X, Fates, Own) -> Fate = Own ; atom_concat('`', X, Symbol), lookup(Symbol, Fates, Fate) ).

% A function runs later, so it sees only the globals that keep their value.
entry(context(_, Fates, Globals, Where), env(_, Locals), X, Entry) :-
    (   lookup(X, Locals, Local)
    ->  Entry = Local
    ;   lookup(X, Globals, Global)
    ->  (   Global = bound(_, V)
        ->  (   has_fate(Fates, X, Fate),
                ( Fate = changing ; Where \= top )
            ->  Entry = forgotten
            ;   Where = top
            ->  Entry = Global
            ;   Entry = bound(outside, V)
            )
        ;   Entry = Global
        )
    ;   Entry = none
    ).

declaration(declared(Type, At), Type, At).
declaration(tested(Type, At), Type, At).

% A name that a script reads and does not assign is an input, of which something may still be inferred.
read(C, At, X, V, env(Level, Locals), env(Level, After)) :-
    C = context(Store, _, _, Where),
    entry(C, env(Level, Locals), X, Entry),
    (   Entry = bound(Then, Own)
    ->  ( Then == Level -> same(Store, At, Own, V) ; copies(Store, At, Own, V) )
    ;   Entry = declared(Type, Source)
    ->  exactly(Store, why(At, Source), V, Type)
    ;   at_least(Store, why(At, At), V, unknown)
    ),
    (   Entry = none,
        Where-Level = top-[],
        \+ is_absolute(X)
    ->  After = [X-bound([], V)|Locals]
    ;   After = Locals
    ).

promised(C, At, X, V, G) :-
    entry(C, G, X, Entry),
    (   declaration(Entry, Type, Source)
    ->  arg(1, C, Store),
        at_most(Store, why(At, Source), V, Type)
    ;   true
    ).

% What is put into a declared list or dictionary must be one of its items, or several.
promised_items(C, At, X, How, V, G) :-
    entry(C, G, X, Entry),
    (   declaration(Entry, Type, Source),
        memberchk(How-Type, [appended(verb(','))-list(Item), stored([_], verb(:))-list(Item),
                             stored([_], verb(:))-dict(_, Item)])
    ->  arg(1, C, Store),
        at_most(Store, why(At, Source), V, union([Item, list(Item)]))
    ;   true
    ).

assigned(C, X, V, env(Level, Locals), env(Level, [X-New|Locals])) :-
    entry(C, env(Level, Locals), X, Entry),
    ( declaration(Entry, Type, At) -> New = declared(Type, At) ; New = bound(Level, V) ).

% A declaration may come after a parameter, or an assignment, that it is about.
declare(C, At, X, Type, env(Level, Locals), env(Level, [X-declared(Type, At)|Locals])) :-
    (   ( lookup(X, Locals, Entry) -> true ; arg(4, C, top), entry(C, env(Level, Locals), X, Entry) ),
        Entry = bound(_, V)
    ->  demanded(C, At, V, Type)
    ;   true
    ).

forgotten(C, Names, Before, After) :-
    foldl(forget(C), Names, Before, After).

forget(C, X, env(Level, Locals), env(Level, [X-New|Locals])) :-
    entry(C, env(Level, Locals), X, Entry),
    ( declaration(Entry, _, _) -> New = Entry ; New = forgotten ).

% After code that may or may not run. If it can leave the function, then what follows may not run either.
joined(C, At, Parts, Before, env(Level, Locals)) :-
    findall(X, ( own_part(Part, Parts), assigns(Part, X) ), All),
    sort(All, Names),
    forgotten(C, Names, Before, env(Old, Locals)),
    ( \+ ( own_part(Part, Parts), memberchk(Part, [return(_), signal(_)]) ) -> Level = Old ; Level = At ).

after_test(C, Function, Arguments, env(Level, Locals), env(Level, After)) :-
    (   Function-Arguments = name(type)-[name(X)]
    ->  entry(C, env(Level, Locals), X, Entry),
        ( declaration(Entry, Type, At) -> New = tested(Type, At) ; New = forgotten ),
        After = [X-New|Locals]
    ;   After = Locals
    ).

% Functions

% A function sees the declaration that stands before its own statement.
visible(context(_, _, Globals, Where), env(_, Locals), Visible) :-
    findall(X-declared(Type, At), ( Where = top, member(X-declared(Type, At), Locals) ), Own),
    with_globals(Own, Globals, Visible).

parameters(C, At, V, Names, Parameters, Result, Locals) :-
    domain(V, domain(_, Upper)),
    (   Upper = fn(_, _)
    ->  findall(Rigid, held_rigid(Upper, Rigid), [fn(Types, Promised)]),
        demanded(C, At, Result, Promised)
    ;   Types = []
    ),
    foldl(parameter(C, At), Names, Parameters, Locals, Types, _).

% Within its function, a type variable is a type of its own, of which nothing may be assumed.
held_rigid(Type, Rigid) :-
    findall(tvar(Name)-rigid(Name), within(tvar(Name), Type), Map),
    substitute(Map, Type, Rigid).

parameter(C, At, X, V, X-bound([], V), Types, Rest) :-
    ( Types = [Type|Rest] -> true ; Type-Rest = unknown-[] ),
    has_type(C, At, V, Type).

% A function takes as many of x, y and z as it needs. Within what is not modelled, that cannot be told.
implicit_parameters(Body, [X, Y, Z], Used) :-
    (   \+ \+ own_part(unmodelled(_), Body)
    ->  Used = unknown
    ;   findall(Name, ( own_part(Part, Body), ( Part = name(Name) ; assigns(Part, Name) ) ), Names),
        ( \+ \+ memberchk(z, Names) -> Used = [X, Y, Z] ; \+ \+ memberchk(y, Names) -> Used = [X, Y] ; Used = [X] )
    ).

% A function's type has what its body demands of each parameter whichever way it runs, and what it is known to give.
summary(C, At, Parameters, Result, V) :-
    (   Parameters == unknown
    ->  Type = function
    ;   findall(Upper, ( member(Parameter, Parameters), domain(Parameter, domain(_, Upper)) ), Uppers),
        domain(Result, Domain),
        findall(Given, known_of(Domain, Given), [Gives]),
        ( Uppers = [] -> Type = fn([top], Gives) ; Type = fn(Uppers, Gives) )
    ),
    has_type(C, At, V, Type).

origin(V, Default, Source) :-
    bounds_of(V, Bounds),
    ( Bounds = [lower(_, Known)|_] -> Source = Known ; Source = Default ).

% Between statements

inputs(C, Statement, Locals, Inputs) :-
    findall(X, own_part(name(X), Statement), All),
    sort(All, Names),
    foldl(with_input(C, env([], Locals)), Names, [], Inputs).

with_input(C, G, X, Before, After) :-
    entry(C, G, X, Entry),
    ( Entry = bound(_, V) -> After = [V|Before] ; After = Before ).

% Another namespace has other names, and a script that is loaded can assign any.
kept(Statement, Locals, Globals, Next) :-
    ( \+ own_part(context(_), Statement) -> Which = all ; Which = declared ),
    surviving(Which, Globals, Older),
    with_globals(Locals, Older, Next).

surviving(all, Globals, Globals).
surviving(declared, Globals, Declared) :-
    findall(X-declared(Type, At), member(X-declared(Type, At), Globals), Declared).

% Not append/3: the engine skips the occurs check only for an argument that is new at every call, and these are long.
with_globals([], Globals, Globals).
with_globals([Entry|Entries], Globals, [Entry|Rest]) :-
    with_globals(Entries, Globals, Rest).
