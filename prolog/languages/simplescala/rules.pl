% SimpleScala: generic algebraic types, generic and mutually recursive defs, blocks, tuples and pattern matching.
%
% The rules are those of Figures 7.3 and 7.4 in Dewey's thesis on generating programs with CLP.
% S is scope(TDefs, Defs, TypeVariables), and G maps variables to types.

:- judgement(tdef_ok/2, 2).
:- judgement(constructor_ok/2, 2).
:- judgement(signature_ok/2, 2).
:- judgement(def_ok/3, 3).
:- judgement(typeof/4, 3).
:- delay(type_ok/2).

% Declarations

program(program(TDefs, Defs, Main), T) :-
    rule(program),
    generating(type_headers(TDefs)),
    maplist(tdef_ok(TDefs), TDefs),
    maplist(signature_ok(TDefs), Defs),
    maplist(def_ok(TDefs, Defs), Defs),
    typeof(scope(TDefs, Defs, []), [], Main, T).

tdef_ok(TDefs, tdef(_, As, [C|Cs])) :-
    rule(tdef),
    maplist(constructor_ok(scope(TDefs, [], As)), [C|Cs]).

constructor_ok(S, constructor(C, Payload)) :-
    rule(constructor),
    fresh(constructor_name, C),
    early(type_ok(S, Payload)).

signature_ok(TDefs, def(F, As, _, Param, Result, _)) :-
    rule(signature),
    fresh(function_name, F),
    early(generating(type_parameters(As))),
    early(type_ok(scope(TDefs, [], As), Param)),
    early(type_ok(scope(TDefs, [], As), Result)).

def_ok(TDefs, Defs, def(_, As, X, Param, Result, Body)) :-
    rule(def, [size(0)]),
    binder(X),
    typeof(scope(TDefs, Defs, As), [X-Param], Body, Result).

% Expressions

typeof(_, G, var(X), T) :-
    rule(var),
    lookup(X, G, T).
typeof(_, _, string(_), string) :-
    rule(string).
typeof(_, _, bool(B), boolean) :-
    rule(bool),
    generating(member(B, [true, false])).
typeof(_, _, unit, unit) :-
    rule(unit).
typeof(_, _, int(_), int) :-
    rule(int).
typeof(S, G, binop(Left, +, Right), int) :-
    rule(plus_int),
    typeof(S, G, Left, int),
    typeof(S, G, Right, int).
typeof(S, G, binop(Left, +, Right), string) :-
    rule(plus_string),
    typeof(S, G, Left, string),
    typeof(S, G, Right, string).
typeof(S, G, binop(Left, Op, Right), int) :-
    rule(arith_op),
    member(Op, [-, *, /]),
    typeof(S, G, Left, int),
    typeof(S, G, Right, int).
typeof(S, G, binop(Left, Op, Right), boolean) :-
    rule(bool_op),
    member(Op, ['&&', '||']),
    typeof(S, G, Left, boolean),
    typeof(S, G, Right, boolean).
typeof(S, G, binop(Left, Op, Right), boolean) :-
    rule(rel_op),
    member(Op, [<, <=]),
    typeof(S, G, Left, int),
    typeof(S, G, Right, int).
typeof(S, G, fun(X, Param, Body), arrow(Param, Result)) :-
    rule(afun),
    type_ok(S, Param),
    binder(X),
    typeof(S, [X-Param|G], Body, Result).
typeof(S, G, call(Function, Argument), Result) :-
    rule(acall),
    typeof(S, G, Function, arrow(Param, Result)),
    typeof(S, G, Argument, Param).
typeof(S, G, named_call(F, Ts, Argument), T) :-
    rule(ncall),
    S = scope(_, Defs, _),
    member(def(F, As, _, Param, Result, _), Defs),
    pairs_keys_values(Map, As, Ts),
    maplist(type_ok(S), Ts),
    type_replace(Map, Param, Expected),
    type_replace(Map, Result, T),
    typeof(S, G, Argument, Expected).
typeof(S, G, if(Condition, Then, Else), T) :-
    rule(if),
    typeof(S, G, Condition, boolean),
    typeof(S, G, Then, T),
    typeof(S, G, Else, T).
typeof(S, G, block([V|Vs], Body), T) :-
    rule(block),
    block_env(S, [V|Vs], G, Inner),
    typeof(S, Inner, Body, T).
typeof(S, G, tuple([E1, E2|Es]), product(Ts)) :-
    rule(tuple),
    maplist(typeof(S, G), [E1, E2|Es], Ts).
typeof(S, G, access(Tuple, N), T) :-
    rule(access),
    typeof(S, G, Tuple, product(Ts)),
    early(nth1(N, Ts, T)).
typeof(S, G, construct(C, Ts, Argument), user(Name, Ts)) :-
    rule(cons),
    S = scope(TDefs, _, _),
    member(tdef(Name, As, Cs), TDefs),
    member(constructor(C, Payload), Cs),
    pairs_keys_values(Map, As, Ts),
    maplist(type_ok(S), Ts),
    type_replace(Map, Payload, Expected),
    typeof(S, G, Argument, Expected).
typeof(S, G, match(Subject, [tuple_case([X1, X2|Xs], Body)]), T) :-
    rule(match_tuple),
    typeof(S, G, Subject, product(Ts)),
    tuple_env([X1, X2|Xs], Ts, G, Inner),
    typeof(S, Inner, Body, T).
typeof(S, G, match(Subject, Cases), T) :-
    rule(match_cons),
    Cases = [case(_, _, _)|_],
    S = scope(TDefs, _, _),
    generating(TDefs = [_|_]),
    typeof(S, G, Subject, user(Name, Ts)),
    member(tdef(Name, As, Cs), TDefs),
    pairs_keys_values(Map, As, Ts),
    cases_ok(Cases, Cs),
    cases_types(S, G, Map, Cs, Cases, T).

block_env(_, [], G, G).
block_env(S, [val(X, Value)|Vs], G, Inner) :-
    typeof(S, G, Value, T),
    binder(X),
    block_env(S, Vs, [X-T|G], Inner).

tuple_env([], [], G, G).
tuple_env([X|Xs], [T|Ts], G, Inner) :-
    binder(X),
    tuple_env(Xs, Ts, [X-T|G], Inner).

cases_ok([], []).
cases_ok([case(C, _, _)|Cases], Cs) :-
    select(constructor(C, _), Cs, Uncovered),
    cases_ok(Cases, Uncovered).

cases_types(_, _, _, _, [], _).
cases_types(S, G, Map, Cs, [case(C, X, Branch)|Cases], T) :-
    member(constructor(C, Payload), Cs),
    type_replace(Map, Payload, Bound),
    binder(X),
    typeof(S, [X-Bound|G], Branch, T),
    cases_types(S, G, Map, Cs, Cases, T).

% Types

% The course's checker asks only that type variables are in scope, and lets undeclared types pass.
type_ok(_, int).
type_ok(_, boolean).
type_ok(_, string).
type_ok(_, unit).
type_ok(scope(_, _, As), tvar(A)) :-
    member(A, As).
type_ok(S, arrow(A, B)) :-
    type_ok(S, A),
    type_ok(S, B).
type_ok(S, product([T1, T2|Ts])) :-
    maplist(type_ok(S), [T1, T2|Ts]).
type_ok(S, user(Name, Ts)) :-
    generating(declared(S, Name, Ts)),
    maplist(type_ok(S), Ts).

type_replace(_, int, int).
type_replace(_, boolean, boolean).
type_replace(_, string, string).
type_replace(_, unit, unit).
type_replace(Map, tvar(A), T) :-
    (   lookup(A, Map, Argument)
    ->  T = Argument
    ;   T = tvar(A)
    ).
type_replace(Map, arrow(A0, B0), arrow(A, B)) :-
    type_replace(Map, A0, A),
    type_replace(Map, B0, B).
type_replace(Map, product(Ts0), product(Ts)) :-
    maplist(type_replace(Map), Ts0, Ts).
type_replace(Map, user(Name, Ts0), user(Name, Ts)) :-
    maplist(type_replace(Map), Ts0, Ts).

% For generation only

% All types are named before any payload is drawn, so that they can mention each other.
type_headers([]).
type_headers([tdef(Name, As, _)|TDefs]) :-
    fresh(type_name, Name),
    type_parameters(As),
    type_headers(TDefs).

% Declarations share their parameters' names, which is what exposes a substitution that is not simultaneous.
type_parameters([]).
type_parameters(['A']).
type_parameters(['A', 'B']).

declared(scope(TDefs, _, _), Name, Ts) :-
    member(tdef(Name, As, _), TDefs),
    same_length(As, Ts).

% Wording

:- says(type_ok(_, T), "the type variables in {T} are in scope").
:- says(type_replace(Map, T, Result), "{Result} is {T} with the type arguments put in, as {Map} has them").
:- says(cases_ok(Cases, Cs), "{Cases} name each of the constructors {Cs} once").
:- says(cases_types(_, _, _, _, Cases, T), "the branches of {Cases} all have type {T}").
:- says(block_env(_, Vs, G, Inner), "{Vs} are well-typed in order, and extend {G} to {Inner}").
:- says(tuple_env(Xs, Ts, G, Inner), "{Xs} take one of {Ts} each, which extends {G} to {Inner}").
:- says(var, 1, "{X} is in scope, with type {T}").
:- says(ncall, 2, "a def is named {F}").
:- says(ncall, 3, "there is a type argument for each type parameter").
:- says(cons, 3, "a type has the constructor {C}").
:- says(cons, 4, "there is a type argument for each type parameter").
:- says(access, 2, "the tuple has an element {N}").
:- says(match_tuple, 2, "the pattern has a name for each element of the tuple").
:- says(match_cons, 6, "the cases name each constructor of the type once").
