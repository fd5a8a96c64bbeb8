% Every derivation of one size, in the order of the clauses.
%
% The mode is enumerate(Settling, within(Ceiling, Depth, Invention)): the size that a goal may reach, how many more
% judgements may nest, and how many more levels a helper may invent.

%% enumerate(+Variant, +Extent, -Result)
%  Result is found(Program) for each program in turn, or stopped(Place, Cause).
enumerate(Variant, Extent, Result) :-
    catch(( derivation(Variant, Extent, Program), Result = found(Program) ), Ball, stopped(Ball, Result)).

%% count(+Variant, +Extent, -Result)
count(Variant, Extent, Result) :-
    bb_put(count, 0),
    catch(( derivation(Variant, Extent, _),
            bb_get(count, Before),
            After is Before + 1,
            bb_put(count, After),
            fail
          ; bb_get(count, Count),
            Result = found(Count)
          ),
          Ball,
          stopped(Ball, Result)).

derivation(Variant, extent(Slot, Once, Size, Depth, Steps), Program) :-
    begin(Variant, Steps),
    bb_put(has_once, Once),
    bb_put(whole_size, Size),
    bb_b_put(steps_on_branch, Steps),
    generate(Slot, enumerate(no, within(Size, Depth, Size)), enumerate(yes, within(Size, Depth, Size)), Program),
    bb_get(size, Size).

enumerate_call(predicate(lookup, _, _), _, lookup(Name, Environment, Value), _, _, _) :-
    visible(Environment, [], Bindings),
    !,
    member(Binding, Bindings),
    unify_with_occurs_check(Binding, Name-Value).
enumerate_call(predicate(Role, Traits, Clauses), Slot, Goal, site(_, _, Reserve, _), Settling0, Within0) :-
    spend_step_on_branch,
    Within0 = within(Ceiling0, Depth0, Invention0),
    Ceiling is Ceiling0 - Reserve,
    limits_for(Role, Settling0, Depth0, Invention0, Settling, Depth, Invention1),
    (   invents(Traits, Goal)
    ->  Invention is max(0, Invention1 - 1),
        Levels = Invention1
    ;   Invention = Invention1,
        Levels = 1
    ),
    bb_get(size, Size),
    Room is Ceiling - Size,
    fitting_clauses(Clauses, Room, Levels, Fitting),
    use_one_of(Fitting, Slot, Goal, enumerate(Settling, within(Ceiling, Depth, Invention))).

% The step budget limits each derivation and not the whole search, so backtracking restores it.
spend_step_on_branch :-
    bb_get(steps_on_branch, Steps),
    bb_put(steps, Steps),
    spend_step,
    Left is Steps - 1,
    bb_b_put(steps_on_branch, Left).

% A helper may invent a list as long as the size, since a longer one could not have a node for each element. A
% delayed predicate that runs early has no such bound, and keeps to its base cases.
limits_for(Role, Settling0, Depth0, Invention0, Settling, Depth, Invention) :-
    (   Role == judgement
    ->  Depth0 > 0,
        Depth is Depth0 - 1,
        bb_get(whole_size, Invention),
        Settling = Settling0
    ;   Role == delayed,
        Settling0 == no
    ->  Settling-Depth-Invention = yes-Depth0-0
    ;   Settling-Depth-Invention = Settling0-Depth0-Invention0
    ).

fitting_clauses([], _, _, []).
fitting_clauses([Clause|Clauses], Room, Levels, Fitting) :-
    Clause = clause(_, _, _, LeastSize, _, Flags),
    % A goal that waited may wake after the size has passed its own ceiling.
    (   LeastSize =< max(Room, 0),
        \+ ( Levels =:= 0, memberchk(recursive, Flags) )
    ->  Fitting = [Clause|Rest]
    ;   Fitting = Rest
    ),
    fitting_clauses(Clauses, Room, Levels, Rest).
