% Tables of classes with single inheritance.
%
% A table CT has Name-declared(Parent, Fields, Methods) for each class. Parent is none or extends(Name). Fields and Methods are
% the class's own, as lists of Name-Type.

:- says(superclass(_, C, D), "{C} extends {D}").
superclass(CT, C, D) :-
    lookup(C, CT, declared(extends(D), _, _)).

:- says(subclass(_, C, E), "{C} is a subclass of {E}").
subclass(_, C, C).
subclass(CT, C, E) :-
    dif(C, E),
    superclass(CT, C, D),
    subclass(CT, D, E).

%% rooted(+CT, +Below, +C)
%  Below has the classes that the search came through, and starts empty.
:- says(rooted(_, _, C), "the ancestors of {C} are declared, and form no cycle").
rooted(CT, _, C) :-
    lookup(C, CT, declared(none, _, _)).
rooted(CT, Below, C) :-
    superclass(CT, C, D),
    absent(D, [C|Below]),
    rooted(CT, [C|Below], D).

:- says(lineage(_, C, Cs), "{Cs} are {C} and its ancestors").
lineage(CT, C, [C]) :-
    lookup(C, CT, declared(none, _, _)).
lineage(CT, C, [C|Cs]) :-
    superclass(CT, C, D),
    lineage(CT, D, Cs).

:- says(common_ancestor(_, C, D, E), "{E} is the nearest ancestor that {C} and {D} share").
common_ancestor(CT, C, D, E) :-
    lineage(CT, C, Cs),
    lineage(CT, D, Ds),
    first_shared(Cs, Ds, E).

:- says(first_shared(Cs, Ds, E), "{E} is the first of {Cs} that is one of {Ds}").
first_shared([C|_], Ds, C) :-
    member(C, Ds).
first_shared([C|Cs], Ds, E) :-
    absent(C, Ds),
    first_shared(Cs, Ds, E).

%% members(+CT, +C, -Fields, -Methods)
%  A class's own come first, so that lookup/3 finds those that hide or override others.
:- says(members(_, C, Fields, Methods), "{C} has the fields {Fields} and the methods {Methods}").
members(CT, C, Fields, Methods) :-
    lookup(C, CT, declared(Parent, OwnFields, OwnMethods)),
    inherited(CT, Parent, OtherFields, OtherMethods),
    append(OwnFields, OtherFields, Fields),
    append(OwnMethods, OtherMethods, Methods).

:- says(inherited(_, Parent, Fields, Methods), "{Parent} hands down the fields {Fields} and the methods {Methods}").
inherited(_, none, [], []).
inherited(CT, extends(D), Fields, Methods) :-
    members(CT, D, Fields, Methods).

:- says(class_method(_, C, M, Signature), "{C} has a method {M}, of type {Signature}").
class_method(CT, C, M, Signature) :-
    members(CT, C, _, Methods),
    lookup(M, Methods, Signature).

:- says(overrides(Inherited, M-Signature), "{Signature} is the type of any {M} among {Inherited}").
overrides(Inherited, M-Signature) :-
    lookup(M, Inherited, Overridden),
    Overridden = Signature.
overrides(Inherited, M-_) :-
    undeclared(M, Inherited).

:- says(undeclared(Name, Bindings), "{Name} is not among {Bindings}").
undeclared(Name, Bindings) :-
    pairs_keys(Bindings, Names),
    absent(Name, Names).

:- says(declared_once(Bindings), "the names of {Bindings} are all different").
declared_once(Bindings) :-
    pairs_keys(Bindings, Names),
    distinct(Names).
