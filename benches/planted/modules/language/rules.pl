% Plain rules: no weight, no hint. Model-written.
% A small ML with signatures, structures and opaque sealing.
%
% SS maps the names of signatures to interfaces, and MS those of modules.
% An interface is iface(Types, Values), and so is the scope G. Both parts map names to expanded types.
% An expanded type has no abbreviations. Its abstract types are own(T) in a signature, and abstract(M, T) once M is sealed.

:- judgement(definitions/3, 3).
:- judgement(signature/4, 3).
:- judgement(specifications/4, 3).
:- judgement(structure/3, 2).
:- judgement(declarations/4, 3).
:- judgement(typeof/4, 3).
:- delay(expands/4).

program(program(Ds), int) :- definitions([], [], Ds).   % a program has no type, but one is required

% SS; MS |- definitions
definitions(_, _, []) :-
    rule(end_of_program).
definitions(SS, MS, [signature(S, Sig)|Ds]) :-
    rule(signature),
    binder(signature, S),
    unbound(S, SS),
    signature(SS, MS, Sig, I),
    definitions([S-I|SS], MS, Ds).
definitions(SS, MS, [module(M, Str)|Ds]) :-
    rule(module),
    binder(module, M),
    unbound(M, MS),
    structure(MS, Str, I),
    definitions(SS, [M-I|MS], Ds).
definitions(SS, MS, [sealed(M, Sig, Str)|Ds]) :-
    rule(sealed_module),
    binder(module, M),
    unbound(M, MS),
    signature(SS, MS, Sig, Wanted),
    structure(MS, Str, Actual),
    matches(Actual, Wanted),
    seal(M, Wanted, I),
    definitions(SS, [M-I|MS], Ds).

unbound(Name, Map) :- pairs_keys(Map, Names), absent(Name, Names).

% SS; MS |- signature : interface
signature(SS, _, named(S), I) :-
    rule(signature_name),
    lookup(S, SS, I).
signature(_, MS, sig(Specs), I) :-
    rule(sig),
    specifications(MS, [], Specs, I).

% MS; types in scope |- specifications : interface
specifications(_, _, [], iface([], [])) :-
    rule(end_of_sig).
specifications(MS, D, [abstract(T)|Specs], iface([T-own(T)|Ts], Vs)) :-
    rule(abstract_type),
    binder(typename, T),
    specifications(MS, [T-own(T)|D], Specs, iface(Ts, Vs)),
    unbound(T, Ts).
specifications(MS, D, [manifest(T, Type)|Specs], iface([T-A|Ts], Vs)) :-
    rule(manifest_type),
    binder(typename, T),
    expands(MS, D, Type, A),
    specifications(MS, [T-A|D], Specs, iface(Ts, Vs)),
    unbound(T, Ts).
specifications(MS, D, [value(X, Type)|Specs], iface(Ts, [X-A|Vs])) :-
    rule(value_specification),
    binder(X),
    expands(MS, D, Type, A),
    specifications(MS, D, Specs, iface(Ts, Vs)),
    unbound(X, Vs).

% MS |- structure : interface
structure(MS, alias(M), I) :-
    rule(module_name),
    lookup(M, MS, I).
structure(MS, struct(Decls), I) :-
    rule(struct),
    declarations(MS, iface([], []), Decls, I).

% MS; G |- declarations : interface. Nothing is recursive, and what is opened is not exported.
declarations(_, _, [], iface([], [])) :-
    rule(end_of_struct).
declarations(MS, iface(D, E), [type(T, Type)|Decls], iface([T-A|Ts], Vs)) :-
    rule(type),
    binder(typename, T),
    expands(MS, D, Type, A),
    declarations(MS, iface([T-A|D], E), Decls, iface(Ts, Vs)),
    unbound(T, Ts).
declarations(MS, iface(D, E), [val(X, Exp)|Decls], iface(Ts, [X-A|Vs])) :-
    rule(val),
    binder(X),
    typeof(MS, iface(D, E), Exp, A),
    declarations(MS, iface(D, [X-A|E]), Decls, iface(Ts, Vs)),
    unbound(X, Vs).
declarations(MS, iface(D, E), [open(M)|Decls], I) :-
    rule(open),
    lookup(M, MS, iface(Ts, Vs)),
    append(Ts, D, D1),
    append(Vs, E, E1),
    declarations(MS, iface(D1, E1), Decls, I).

% A structure matches if it has each component, with its own types in place of the abstract ones.
matches(iface(Ts, Vs), iface(WantedTs, WantedVs)) :-
    maplist(provides(Ts, Ts), WantedTs),
    maplist(provides(Ts, Vs), WantedVs).

provides(Ts, Components, Name-Wanted) :-
    substitute(Ts, Wanted, A),
    lookup(Name, Components, A).

% A sealed module has only what its signature lists, and its abstract types are new.
seal(M, iface(Ts, Vs), iface(SealedTs, SealedVs)) :-
    maplist(new_type(M), Ts, New),
    maplist(instance(New), Ts, SealedTs),
    maplist(instance(New), Vs, SealedVs).

new_type(M, T-_, T-abstract(M, T)).

instance(Ts, Name-A, Name-B) :- substitute(Ts, A, B).

substitute(_, int, int).
substitute(_, bool, bool).
substitute(_, abstract(M, T), abstract(M, T)).
substitute(Ts, own(T), A) :- lookup(T, Ts, A).
substitute(Ts, arrow(A, B), arrow(A1, B1)) :- substitute(Ts, A, A1), substitute(Ts, B, B1).
substitute(Ts, product(A, B), product(A1, B1)) :- substitute(Ts, A, A1), substitute(Ts, B, B1).

% MS; types in scope |- a type is well formed, and has this expansion
expands(_, _, int, int).
expands(_, _, bool, bool).
expands(_, D, name(T), A) :- lookup(T, D, A).
expands(MS, _, path(M, T), A) :- lookup(M, MS, iface(Ts, _)), lookup(T, Ts, A).
expands(MS, D, arrow(S, T), arrow(A, B)) :- expands(MS, D, S, A), expands(MS, D, T, B).
expands(MS, D, product(S, T), product(A, B)) :- expands(MS, D, S, A), expands(MS, D, T, B).

% MS; G |- expression : expanded type
typeof(_, _, int(_), int) :- rule(int).
typeof(_, _, true, bool) :- rule(true).
typeof(_, _, false, bool) :- rule(false).
typeof(_, iface(_, E), var(X), A) :-
    rule(var),
    lookup(X, E, A).
typeof(MS, _, dot(M, X), A) :-
    rule(path),
    lookup(M, MS, iface(_, Vs)),
    lookup(X, Vs, A).
typeof(MS, iface(D, E), fun(X, Type, Body), arrow(A, B)) :-
    rule(fun),
    binder(X),
    expands(MS, D, Type, A),
    typeof(MS, iface(D, [X-A|E]), Body, B).
typeof(MS, G, apply(F, Arg), B) :-
    rule(apply),
    typeof(MS, G, F, arrow(A, B)),
    typeof(MS, G, Arg, A).
typeof(MS, G, pair(L, R), product(A, B)) :-
    rule(pair),
    typeof(MS, G, L, A),
    typeof(MS, G, R, B).
typeof(MS, G, fst(P), A) :-
    rule(fst),
    typeof(MS, G, P, product(A, _)).
typeof(MS, G, snd(P), B) :-
    rule(snd),
    typeof(MS, G, P, product(_, B)).
typeof(MS, iface(D, E), let(X, Bound, Body), B) :-
    rule(let),
    binder(X),
    typeof(MS, iface(D, E), Bound, A),
    typeof(MS, iface(D, [X-A|E]), Body, B).
typeof(MS, G, if(C, Then, Else), A) :-
    rule(if),
    typeof(MS, G, C, bool),
    typeof(MS, G, Then, A),
    typeof(MS, G, Else, A).
