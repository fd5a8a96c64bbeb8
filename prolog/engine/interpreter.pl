% The metainterpreter: runs a language's clauses with the occurs check and a budget of steps.
%
% This file opens the module, and enumerate.pl and sample.pl continue it. The clauses arrive from Rust with linear
% heads, so that plain unification with a head is safe, and with bodies as lists of the instructions in step/4.
%
% A variant of the rules is a table, in rows of 128 since a term has at most 255 arguments. It has an entry
% predicate(Role, Traits, Clauses) at the slot of each predicate, where
%   Role is judgement, helper, delayed, lookup or member;
%   Traits is traits(Sized, Elastic, Ordered, WalksLists, StructuralArguments);
%   each clause is clause(Key, Number, Size, LeastSize, Weight, Flags).
% A call's site(Timing, LeastSize, Reserve, Claims) tells generation what the goals after it will need.

:- module(inhabit_engine, [add_facts/1, solve/5, enumerate/3, count/3, sample/5, with_events/3, bridge/1]).

:- use_module(library(charsio), [write_term_to_chars/3]).
:- use_module(library(dif), [dif/2]).
:- use_module(library(freeze), [freeze/2]).
:- use_module(library(iso_ext), [bb_b_put/2, bb_get/2, bb_put/2, call_with_inference_limit/3, copy_term_nat/2]).
:- use_module(library(lists), [append/3, member/2, memberchk/2, nth0/3, same_length/2, select/3]).
:- use_module(library(random), [random/1, random_integer/3, set_random/1]).

:- dynamic(table_of/2).
:- dynamic(checking/3).
:- dynamic(generating/3).
:- dynamic(name_pool/3).
:- dynamic(exposed/3).
:- dynamic(event/3).

add_facts([]).
add_facts([Fact|Facts]) :-
    add_fact(Fact),
    expose(Fact),
    add_facts(Facts).

% Scryer compiles what is asserted, and runs out of registers on a large term. Such a fact is kept as a global value.
add_fact(Fact) :-
    catch(assertz(Fact), error(representation_error(_), _), add_large_fact(Fact)).

add_large_fact(Fact) :-
    Fact =.. [Name, Key|Rest],
    write_term_to_chars(Name-Key, [], Chars),
    atom_chars(Global, Chars),
    bb_put(Global, Rest),
    same_length(Rest, Parts),
    Head =.. [Name, Key|Parts],
    assertz((Head :- inhabit_engine:large_fact(Global, Parts))).

large_fact(Global, Parts) :-
    bb_get(Global, Stored),
    copy_term(Stored, Parts).

% Lets Scryer's own predicates, such as call/1 and bagof/3, call back into the rules.
expose(Fact) :-
    (   Fact = exposed(Name, Arity, _)
    ->  functor(Head, Name, Arity),
        catch(assertz(user:(Head :- inhabit_engine:bridge(Head))), _, true)
    ;   true
    ).

bridge(Goal) :-
    functor(Goal, Name, Arity),
    exposed(Name, Arity, Slot),
    !,
    run_all([call(Slot, Goal, _)], check).

%% with_events(+Search, +Detailed, -Answer)
%  Answer is the first result of a search, with what trace_/2 reported in it. Detailed has the numbers of the events
%  whose details are wanted.
with_events(Search, Detailed, Result-Events) :-
    bb_put(events, 0),
    bb_put(detailed, Detailed),
    call(Search, Result),
    !,
    findall(event(Previous, Tag, Detail), ( retract(event(Previous, Tag, Key)), detail(Key, Detail) ), Events).

% A detail may be too large to assert, so it is a global value.
detail(Key, Detail) :-
    (   Key == none
    ->  Detail = []
    ;   bb_get(Key, Detail)
    ).

%% solve(+Variant, +Slot, +Goal, +Steps, -Result)
%  Runs a goal of two arguments forwards. Result is found(Output-Rules), none or stopped(Slot-Number, Cause).
solve(Variant, Slot, Goal, Steps, Result) :-
    arg(2, Goal, Output),
    searching(Variant, Steps, forwards(Slot, Goal, Rules), Output-Rules, Result).

forwards(Slot, Goal, Rules) :-
    run_all([call(Slot, Goal, _)], check),
    bb_get(rules, Rules).

searching(Variant, Steps, Search, Answer, Result) :-
    catch(( begin(Variant, Steps), Search -> Result = found(Answer) ; Result = none ),
          Ball,
          stopped(Ball, Result)).

begin(Variant, Steps) :-
    table_of(Variant, Table),
    bb_b_put(table, Table),
    bb_put(steps, Steps),
    bb_put(place, none),
    bb_b_put(rules, []),
    bb_b_put(remembered, []),
    bb_b_put(last_event, 0),
    bb_b_put(size, 0),
    bb_b_put(names, []),
    bb_b_put(delayed, []),
    bb_b_put(once, unused).

stopped(Ball, stopped(Place, Cause)) :-
    bb_get(place, Place),
    (   Ball = error(Cause, _)
    ->  true
    ;   Cause = Ball
    ).

spend_step :-
    bb_get(steps, Steps),
    (   Steps > 0
    ->  Left is Steps - 1,
        bb_put(steps, Left)
    ;   throw(out_of_steps)
    ).

% A copy costs a step for each compound part, since answers can grow without end.
spend_on(Term) :-
    (   compound(Term)
    ->  spend_step,
        Term =.. [_|Arguments],
        \+ ( member(Argument, Arguments), \+ spend_on(Argument) )
    ;   true
    ).

% Bodies

%% run_all(+Instructions, +Mode)
%  Mode is check, or the context of a search from enumerate.pl or sample.pl. A cut reaches no further than this call.
run_all(Instructions, Mode) :-
    run(Instructions, Mode, Exit),
    (   Exit = cut(Rest)
    ->  !,
        run_all(Rest, Mode)
    ;   true
    ).

%% run(+Instructions, +Mode, -Exit)
%  Stops at a cut, with cut(Rest), so that the caller can cut the right choices.
run([], _, done).
run([Instruction|Rest], Mode, Exit) :-
    step(Instruction, Rest, Mode, Exit).

step(call(Slot, Goal, Site), Rest, Mode, Exit) :-
    bb_get(table, Table),
    Row is Slot // 128 + 1,
    Column is Slot mod 128 + 1,
    arg(Row, Table, Predicates),
    arg(Column, Predicates, Predicate),
    call_in(Mode, Predicate, Slot, Goal, Site),
    run(Rest, Mode, Exit).
step(unify(Left, Right), Rest, Mode, Exit) :-
    unify_with_occurs_check(Left, Right),
    run(Rest, Mode, Exit).
step(cut, Rest, _, cut(Rest)).
step(if(Condition, Then, Else), Rest, Mode, Exit) :-
    (   run_all(Condition, Mode)
    ->  append(Then, Rest, Next)
    ;   append(Else, Rest, Next)
    ),
    run(Next, Mode, Exit).
step(or(Left, Right), Rest, Mode, Exit) :-
    (   append(Left, Rest, Next)
    ;   append(Right, Rest, Next)
    ),
    run(Next, Mode, Exit).
step(not(Instructions), Rest, Mode, Exit) :-
    \+ run_all(Instructions, check),
    run(Rest, Mode, Exit).
step(findall(Template, Instructions, Results), Rest, Mode, Exit) :-
    findall(Copy, ( run_all(Instructions, check), spend_on(Template), copy_term_nat(Template, Copy) ), Copies),
    unify_with_occurs_check(Results, Copies),
    run(Rest, Mode, Exit).
step(freeze(Variable, Instructions), Rest, Mode, Exit) :-
    freeze(Variable, inhabit_engine:run_all(Instructions, Mode)),
    run(Rest, Mode, Exit).
step(name(Kind, Class, Name), Rest, Mode, Exit) :-
    (   Mode \== check,
        var(Name)
    ->  name_in(Mode, Kind, Class, Name)
    ;   true
    ),
    run(Rest, Mode, Exit).
step(dif(Left, Right), Rest, Mode, Exit) :-
    dif(Left, Right),
    run(Rest, Mode, Exit).
step(primitive(Goal, Place), Rest, Mode, Exit) :-
    catch(primitive(Goal), Ball, ( bb_put(place, Place), throw(Ball) )),
    run(Rest, Mode, Exit).

primitive(copy_term(Term, Copy)) :-
    copy_term_nat(Term, Fresh),
    unify_with_occurs_check(Copy, Fresh).
primitive(remember_(Binding)) :-
    bb_get(remembered, Bindings),
    bb_b_put(remembered, [Binding|Bindings]).
primitive(recall_(Recalled)) :-
    bb_get(remembered, Bindings),
    unify_with_occurs_check(Recalled, Bindings).
primitive(trace_(Tag, Detail)) :-
    bb_get(events, Count),
    Number is Count + 1,
    bb_put(events, Number),
    bb_get(last_event, Previous),
    bb_b_put(last_event, Number),
    bb_get(detailed, Detailed),
    (   memberchk(Number, Detailed)
    ->  write_term_to_chars(detail(Number), [], Chars),
        atom_chars(Key, Chars),
        copy_term_nat(Detail, Copy),
        bb_put(Key, Copy)
    ;   Key = none
    ),
    assertz(event(Previous, Tag, Key)).
primitive(run_time_error(Why)) :-
    throw(run_time_error(Why)).
% Atoms are never freed, so their length counts against the budget.
primitive(atom_concat(Front, Back, Joined)) :-
    atom_length(Front, FrontLength),
    atom_length(Back, BackLength),
    bb_get(steps, Steps),
    Left is Steps - FrontLength - BackLength,
    bb_put(steps, Left),
    spend_step,
    atom_concat(Front, Back, Joined).
primitive(test(Goal)) :-
    Goal.
% Scryer's predicates unify without the occurs check, and those that are imported may never end.
primitive(builds(Goal)) :-
    Goal,
    acyclic_term(Goal).
primitive(foreign(Goal)) :-
    call_with_inference_limit(user:Goal, 10000000, Outcome),
    (   Outcome == inference_limit_exceeded
    ->  throw(out_of_steps)
    ;   acyclic_term(Goal)
    ).

% Calls

call_in(check, predicate(_, _, Clauses), Slot, Goal, _) :-
    spend_step,
    member(clause(Key, Number, _, _, _, Flags), Clauses),
    checking(Key, Goal, Body),
    note_clause(Flags, Slot-Number),
    run(Body, check, Exit),
    (   Exit = cut(Rest)
    ->  !,
        run_all(Rest, check)
    ;   true
    ).
call_in(enumerate(Settling, Context), Predicate, Slot, Goal, Site) :-
    (   delays(Predicate, Settling, Site)
    ->  delay(call(Slot, Goal, Site))
    ;   enumerate_call(Predicate, Slot, Goal, Site, Settling, Context)
    ).
call_in(sample(Settling, Context), Predicate, Slot, Goal, Site) :-
    (   delays(Predicate, Settling, Site)
    ->  delay(call(Slot, Goal, Site))
    ;   sample_call(Predicate, Slot, Goal, Site, Settling, Context)
    ).

% The running clause is recorded only near the end of the budget, so that running out of steps can name it.
note_clause(Flags, Place) :-
    bb_get(steps, Steps),
    (   Steps < 50
    ->  bb_put(place, Place)
    ;   true
    ),
    (   Flags = [rule|_]
    ->  bb_get(rules, Rules),
        bb_b_put(rules, [Place|Rules])
    ;   true
    ).

% What the two generating searches share

%% generate(+Slot, +Mode, +SettlingMode, -Program)
generate(Slot, Mode, SettlingMode, Program) :-
    run_all([call(Slot, program(Program, _), site(in_place, 0, 0, []))], Mode),
    settle(SettlingMode),
    bb_get(once, Once),
    bb_get(has_once, Once).

delays(predicate(delayed, _, _), no, site(in_place, _, _, _)).

delay(Call) :-
    bb_get(delayed, Calls),
    bb_b_put(delayed, [Call|Calls]).

settle(Mode) :-
    bb_get(delayed, Calls),
    (   Calls = [call(Slot, Goal, _)|Rest]
    ->  bb_b_put(delayed, Rest),
        run_all([call(Slot, Goal, site(early, 0, 0, []))], Mode),
        !,
        settle(Mode)
    ;   true
    ).

%% use_clause(+Clause, +Slot, ?Goal, +Mode, -Exit)
use_clause(clause(Key, Number, Size, _, _, Flags), Slot, Goal, Mode, Exit) :-
    generating(Key, Goal, Body),
    (   memberchk(once, Flags)
    ->  bb_get(once, unused),
        bb_b_put(once, used)
    ;   true
    ),
    note_clause([], Slot-Number),
    bb_get(size, Before),
    After is Before + Size,
    bb_b_put(size, After),
    run(Body, Mode, Exit).

%% use_one_of(+Clauses, +Slot, ?Goal, +Mode)
use_one_of(Clauses, Slot, Goal, Mode) :-
    member(Clause, Clauses),
    use_clause(Clause, Slot, Goal, Mode, Exit),
    (   Exit = cut(Rest)
    ->  !,
        run_all(Rest, Mode)
    ;   true
    ).

%% visible(+Environment, +Hidden, -Bindings)
%  Bindings are those that no other shadows. Fails unless all names are known. This saves lookup/3 a slow dif/2 for each
%  binding.
visible(Environment, Hidden, Bindings) :-
    nonvar(Environment),
    (   Environment = [Binding|Outer]
    ->  nonvar(Binding),
        Binding = Name-_,
        atom(Name),
        (   memberchk(Name, Hidden)
        ->  Bindings = Rest
        ;   Bindings = [Binding|Rest]
        ),
        visible(Outer, [Name|Hidden], Rest)
    ;   Environment == [],
        Bindings = []
    ).

% A helper invents a term when it has nothing to take apart.
invents(traits(_, _, _, _, Structural), Goal) :-
    Structural = [_|_],
    \+ ( member(Position, Structural), arg(Position, Goal, Argument), nonvar(Argument) ).

name_in(enumerate(_, _), _, Class, Name) :-
    new_name(Class, Name).
name_in(sample(_, _), Kind, Class, Name) :-
    sample_name(Kind, Class, Name).

new_name(Class, Name) :-
    names_given(Class, Serial),
    Given is Serial + 1,
    bb_get(names, Counts),
    bb_b_put(names, [Class-Given|Counts]),
    serial_name(Class, Serial, Name).

names_given(Class, Given) :-
    bb_get(names, Counts),
    (   memberchk(Class-Count, Counts)
    ->  Given = Count
    ;   Given = 0
    ).

% Each entry of a pool is a name, and the stem that later rounds append their number to.
serial_name(Class, Serial, Name) :-
    name_pool(Class, Length, Pool),
    Index is Serial mod Length,
    Round is Serial // Length,
    nth0(Index, Pool, First-Stem),
    !,
    (   Round =:= 0
    ->  Name = First
    ;   number_chars(Round, Digits),
        atom_chars(Suffix, Digits),
        atom_concat(Stem, Suffix, Name)
    ).
