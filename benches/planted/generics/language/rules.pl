% Plain rules: no weight, no hint. Model-written.
% A functional language with bounded generic definitions and structural subtyping.
% F has the definitions: Name-sig(Bounds, Parameters, Result). D is TypeVariable-Bound. G is Variable-Type.

:- judgement(program_type/2, 1).
:- judgement(def_ok/2, 2).
:- judgement(typeof/5, 4).
:- delay(type_ok/2).

program(P, T) :- program_type(P, T).

% Programs

program_type(program(Defs, Main), T) :-
    rule(program),
    maplist(signature, Defs, F),
    pairs_keys(F, Names),
    distinct(Names),
    maplist(def_ok(F), Defs),
    typeof(F, [], [], Main, T).

signature(def(Name, Bounds, Params, R, _), Name-sig(Bounds, Ts, R)) :-
    binder(function, Name),
    pairs_values(Params, Ts).

def_ok(F, def(_, Bounds, Params, R, Body)) :-
    rule(def),
    bounds_ok([], Bounds, D),
    maplist(parameter_ok(D), Params),
    pairs_keys(Params, Names),
    distinct(Names),
    type_ok(D, R),
    typeof(F, D, Params, Body, S),
    subtype(D, S, R).

% A bound mentions only earlier type parameters, so promotion and subtyping end.
bounds_ok(D, [], D).
bounds_ok(D0, [A-Bound|Bounds], D) :-
    binder(tyvar, A),
    pairs_keys(D0, Earlier),
    absent(A, Earlier),
    type_ok(D0, Bound),
    bounds_ok([A-Bound|D0], Bounds, D).

parameter_ok(D, X-T) :- binder(X), type_ok(D, T).

% Well-formed types

type_ok(_, top).
type_ok(_, int).
type_ok(_, nat).
type_ok(_, bool).
type_ok(D, tvar(A))        :- lookup(A, D, _).
type_ok(D, arrow(S, T))    :- type_ok(D, S), type_ok(D, T).
type_ok(D, list(T))        :- type_ok(D, T).
type_ok(D, ref(T))         :- type_ok(D, T).
type_ok(D, record(Fields)) :- maplist(field_ok(D), Fields), pairs_keys(Fields, Labels), distinct(Labels).

field_ok(D, L-T) :- binder(label, L), type_ok(D, T).

% Subtyping

subtype(_, _, top).
subtype(_, int, int).
subtype(_, nat, nat).
subtype(_, nat, int).
subtype(_, bool, bool).
subtype(_, tvar(A), tvar(A)).
subtype(D, tvar(A), T)                   :- dif(T, top), dif(T, tvar(A)), lookup(A, D, Bound), subtype(D, Bound, T).
subtype(D, arrow(S1, S2), arrow(T1, T2)) :- subtype(D, T1, S1), subtype(D, S2, T2).
subtype(D, list(S), list(T))             :- subtype(D, S, T).
subtype(D, ref(S), ref(T))               :- subtype(D, S, T), subtype(D, T, S).
subtype(D, record(Have), record(Want))   :- maplist(has_field(D, Have), Want).

has_field(D, Fields, L-T) :- lookup(L, Fields, S), subtype(D, S, T).

% Whichever of two types is a supertype of the other.
larger(D, S, T, T) :- subtype(D, S, T).
larger(D, S, T, S) :- dif(S, T), subtype(D, T, S).

% The least supertype that is no variable.
promote(_, T, T)       :- constructed(T).
promote(D, tvar(A), T) :- lookup(A, D, Bound), promote(D, Bound, T).

constructed(top).
constructed(int).
constructed(nat).
constructed(bool).
constructed(arrow(_, _)).
constructed(list(_)).
constructed(ref(_)).
constructed(record(_)).

% Simultaneous substitution. Sub is TypeVariable-Type.

subst(_, top, top).
subst(_, int, int).
subst(_, nat, nat).
subst(_, bool, bool).
subst(Sub, tvar(A), T)                   :- lookup(A, Sub, T).
subst(Sub, arrow(S1, S2), arrow(T1, T2)) :- subst(Sub, S1, T1), subst(Sub, S2, T2).
subst(Sub, list(S), list(T))             :- subst(Sub, S, T).
subst(Sub, ref(S), ref(T))               :- subst(Sub, S, T).
subst(Sub, record(Ss), record(Ts))       :- maplist(subst_field(Sub), Ss, Ts).

subst_field(Sub, L-S, L-T) :- subst(Sub, S, T).

% Expressions

typeof(_, _, _, nat(_), nat) :- rule(nat).
typeof(_, _, _, true, bool)  :- rule(true).
typeof(_, _, _, false, bool) :- rule(false).
typeof(_, _, G, var(X), T)   :- rule(var), lookup(X, G, T).
typeof(F, D, G, plus(E1, E2), T) :-
    rule(plus),
    typeof(F, D, G, E1, S1), promote(D, S1, T1),
    typeof(F, D, G, E2, S2), promote(D, S2, T2),
    larger(D, T1, T2, T), subtype(D, T, int).
typeof(F, D, G, minus(E1, E2), int) :-
    rule(minus),
    typeof(F, D, G, E1, S1), subtype(D, S1, int),
    typeof(F, D, G, E2, S2), subtype(D, S2, int).
typeof(F, D, G, less(E1, E2), bool) :-
    rule(less),
    typeof(F, D, G, E1, S1), subtype(D, S1, int),
    typeof(F, D, G, E2, S2), subtype(D, S2, int).
typeof(F, D, G, if(E1, E2, E3), T) :-
    rule(if),
    typeof(F, D, G, E1, S1), subtype(D, S1, bool),
    typeof(F, D, G, E2, S2), typeof(F, D, G, E3, S3), larger(D, S2, S3, T).
typeof(F, D, G, let(X, T, E1, E2), U) :-
    rule(let),
    type_ok(D, T), typeof(F, D, G, E1, S), subtype(D, S, T),
    binder(X), typeof(F, D, [X-T|G], E2, U).
typeof(F, D, G, as(E, T), T) :-
    rule(as), type_ok(D, T), typeof(F, D, G, E, S), subtype(D, S, T).
typeof(F, D, G, fun(X, S, E), arrow(S, T)) :-
    rule(fun), type_ok(D, S), binder(X), typeof(F, D, [X-S|G], E, T).
typeof(F, D, G, apply(E1, E2), U) :-
    rule(apply),
    typeof(F, D, G, E1, S1), promote(D, S1, arrow(T, U)),
    typeof(F, D, G, E2, S2), subtype(D, S2, T).
typeof(F, D, G, call(Name, TypeArgs, Args), T) :-
    rule(call),
    lookup(Name, F, sig(Bounds, Params, R)),
    pairs_keys_values(Bounds, As, Uppers),
    pairs_keys_values(Sub, As, TypeArgs),
    maplist(type_ok(D), TypeArgs),
    maplist(subst(Sub), Uppers, Limits),
    maplist(subtype(D), TypeArgs, Limits),
    maplist(subst(Sub), Params, Formals),
    maplist(typeof(F, D, G), Args, Actuals),
    maplist(subtype(D), Actuals, Formals),
    subst(Sub, R, T).
typeof(F, D, G, record(Fields), record(Types)) :-
    rule(record), maplist(field_type(F, D, G), Fields, Types), pairs_keys(Fields, Labels), distinct(Labels).
typeof(F, D, G, select(E, L), T) :-
    rule(select), typeof(F, D, G, E, S), promote(D, S, record(Fields)), lookup(L, Fields, T).
typeof(_, D, _, nil(T), list(T)) :-
    rule(nil), type_ok(D, T).
typeof(F, D, G, cons(E1, E2), list(U)) :-
    rule(cons),
    typeof(F, D, G, E1, S1),
    typeof(F, D, G, E2, S2), promote(D, S2, list(T)),
    larger(D, S1, T, U).
typeof(F, D, G, head(E), T) :-
    rule(head), typeof(F, D, G, E, S), promote(D, S, list(T)).
typeof(F, D, G, tail(E), list(T)) :-
    rule(tail), typeof(F, D, G, E, S), promote(D, S, list(T)).
typeof(F, D, G, empty(E), bool) :-
    rule(empty), typeof(F, D, G, E, S), promote(D, S, list(_)).
typeof(F, D, G, new(T, E), ref(T)) :-
    rule(new), type_ok(D, T), typeof(F, D, G, E, S), subtype(D, S, T).
typeof(F, D, G, deref(E), T) :-
    rule(deref), typeof(F, D, G, E, S), promote(D, S, ref(T)).
typeof(F, D, G, assign(E1, E2), T) :-
    rule(assign),
    typeof(F, D, G, E1, S1), promote(D, S1, ref(T)),
    typeof(F, D, G, E2, S2), subtype(D, S2, T).

field_type(F, D, G, L-E, L-T) :- binder(label, L), typeof(F, D, G, E, T).
