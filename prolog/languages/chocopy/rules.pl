% A statically typed subset of Python, with lists, classes and nested functions.
%
% The rules follow version 2.2 of the ChocoPy reference, by Padhye, Sen and Hilfinger. CT is the table of classes. O binds each
% name to variable(Type, Where), with global or local for Where, or to function(Parameters, Result). The types none and empty
% are those of None and [], which no annotation can name.

:- include(library(classes)).

:- judgement(program/2, 1).
:- judgement(definition/4, 4).
:- judgement(member_ok/4, 4).
:- judgement(statement/5, 5).
:- judgement(otherwise/5, 5).
:- judgement(target/5, 4).
:- judgement(typeof/4, 3).
:- judgement(literal/2, 1).
:- delay(type_ok/2).

:- optional(equal_lists, "two lists of one type may be compared with == and !=").

% Names

program(module(Definitions, Statements), ok) :-
    rule(program, [error(duplicate)]),
    foldl(add_class, Definitions, [object-declared(none, [], ['__init__'-function([], none)])], CT),
    maplist(global_binding, Definitions, Own),
    built_in(BuiltIn),
    append(Own, BuiltIn, O),
    declared_once(O),
    maplist(definition(CT, O, O), Definitions),
    maplist(statement(CT, O, O, module), Statements).

:- given(built_in/1).
built_in([print-function([class(object)], none), len-function([class(object)], int), input-function([], str),
          object-function([], class(object)), int-function([], int), bool-function([], bool), str-function([], str)]).

add_class(variable(_, _, _), CT, CT).
add_class(function(_, _, _, _, _), CT, CT).
add_class(class(C, Parent, Members), CT, [C-declared(extends(Parent), Attributes, Methods)|CT]) :-
    premise(lookup(Parent, CT, _), [error(superclass)]),
    binder(class, C),
    member_entries(Members, Attributes, Methods).

%% member_entries(?Members, ?Attributes, ?Methods)
%  The type of a method leaves out its first parameter.
member_entries([], [], []).
member_entries([variable(X, T, _)|Members], [X-T|Attributes], Methods) :-
    binder(X),
    member_entries(Members, Attributes, Methods).
member_entries([function(M, Parameters, Result, _, _)|Members], Attributes, [M-Type|Methods]) :-
    binder(function, M),
    after_self(Parameters, Others),
    function_type(Others, Result, Type),
    member_entries(Members, Attributes, Methods).

after_self([], []).
after_self([_|Others], Others).

function_type(Parameters, Result, function(Ts, T)) :-
    maplist(parameter_type, Parameters, Ts),
    result_type(Result, T).

parameter_type(parameter(_, T), T).

result_type(nothing, none).
result_type(gives(T), T).

global_binding(variable(X, T, _), X-variable(T, global)) :-
    binder(X).
global_binding(function(F, Parameters, Result, _, _), F-Type) :-
    binder(function, F),
    function_type(Parameters, Result, Type).
global_binding(class(C, _, _), C-function([], class(C))).

local_binding(_, _, parameter(X, T), X-variable(T, local)) :-
    binder(X).
local_binding(_, _, variable(X, T, _), X-variable(T, local)) :-
    binder(X).
local_binding(_, _, function(F, Parameters, Result, _, _), F-Type) :-
    binder(function, F),
    function_type(Parameters, Result, Type).
local_binding(Globals, _, global(X), X-variable(T, global)) :-
    premise(lookup(X, Globals, variable(T, _)), [error(not_global)]).
local_binding(_, O, nonlocal(X), X-variable(T, local)) :-
    premise(( lookup(X, O, variable(T, Where)), Where = local ), [error(not_nonlocal)]).

% Definitions

definition(CT, _, _, variable(_, T, Literal)) :-
    rule(variable, [error(mismatch)]),
    type_ok(CT, T),
    literal(Literal, S),
    assignable(CT, S, T).
definition(_, _, _, global(_)) :-
    rule(global).
definition(_, _, _, nonlocal(_)) :-
    rule(nonlocal).
definition(CT, Globals, Outer, function(_, Parameters, Result, Definitions, [Statement|Statements])) :-
    rule(function, [error(duplicate)]),
    maplist(parameter_ok(CT), Parameters),
    result_ok(CT, Result),
    append(Parameters, Definitions, Declared),
    maplist(local_binding(Globals, Outer), Declared, Own),
    declared_once(Own),
    premise(maplist(hides_no_class(CT), Own), [error(hides_class)]),
    append(Own, Outer, O),
    maplist(definition(CT, Globals, O), Definitions),
    result_type(Result, T),
    premise(ends_well(T, [Statement|Statements]), [error(missing_return)]),
    maplist(statement(CT, O, Own, function(T)), [Statement|Statements]).
definition(CT, Globals, _, class(C, _, Members)) :-
    rule(class, [error(duplicate)]),
    lookup(C, CT, declared(_, Attributes, Methods)),
    append(Attributes, Methods, Own),
    declared_once(Own),
    maplist(member_ok(CT, Globals, C), Members).

member_ok(CT, Globals, C, variable(X, T, Literal)) :-
    rule(attribute, [size(0), error(redefinition)]),
    superclass(CT, C, Parent),
    members(CT, Parent, Attributes, Methods),
    undeclared(X, Attributes),
    undeclared(X, Methods),
    definition(CT, Globals, Globals, variable(X, T, Literal)).
member_ok(CT, Globals, C, function(M, Parameters, Result, Definitions, Statements)) :-
    rule(method, [size(0), error(redefinition)]),
    premise(( Parameters = [parameter(_, Self)|Others], Self = class(C) ), [error(self)]),
    superclass(CT, C, Parent),
    members(CT, Parent, Attributes, Methods),
    undeclared(M, Attributes),
    function_type(Others, Result, Type),
    premise(overrides(Methods, M-Type), [error(override)]),
    definition(CT, Globals, Globals, function(M, Parameters, Result, Definitions, Statements)).

parameter_ok(CT, parameter(_, T)) :-
    type_ok(CT, T).

result_ok(_, nothing).
result_ok(CT, gives(T)) :-
    type_ok(CT, T).

hides_no_class(CT, X-_) :-
    undeclared(X, CT),
    absent(X, [int, bool, str]).

ends_well(T, _) :-
    holds_none(T).
ends_well(T, Statements) :-
    basic(T),
    returns(Statements).

returns([Statement|_]) :-
    always_returns(Statement).
returns([_|Statements]) :-
    returns(Statements).

always_returns(return(_)).
always_returns(if(_, Then, else(Else))) :-
    returns(Then),
    returns(Else).
always_returns(if(_, Then, elif(Condition, Next, Rest))) :-
    returns(Then),
    always_returns(if(Condition, Next, Rest)).

:- mistake('loop-returns', always_returns(return(_)), always_returns(_), "takes any statement for one that returns").

% Types

type_ok(_, int).
type_ok(_, bool).
type_ok(_, str).
type_ok(CT, class(C)) :-
    premise(lookup(C, CT, _), [error(undeclared)]).
type_ok(CT, list(T)) :-
    type_ok(CT, T).

basic(int).
basic(bool).
basic(str).

holds_none(none).
holds_none(empty).
holds_none(class(_)).
holds_none(list(_)).

assignable(_, T, T).
assignable(_, T, class(object)) :-
    dif(T, class(object)).
assignable(CT, class(C), class(D)) :-
    absent(D, [C, object]),
    subclass(CT, C, D).
assignable(_, S, T) :-
    stands_in(S, T),
    dif(T, class(object)).

stands_in(none, T) :-
    holds_none(T),
    dif(T, none).
stands_in(empty, list(_)).
stands_in(list(none), list(T)) :-
    stands_in(none, T).

join(_, T, T, T).
join(CT, class(C), class(D), class(E)) :-
    dif(C, D),
    common_ancestor(CT, C, D, E).
join(_, A, B, B) :-
    stands_in(A, B).
join(_, A, B, A) :-
    stands_in(B, A).
join(_, A, B, class(object)) :-
    unrelated(A, B).

% The pairs that the other cases of join/4 leave.
:- given([unrelated/2, stays_apart/2]).
unrelated(A, B) :-
    basic(A),
    dif(A, B).
unrelated(A, B) :-
    holds_none(A),
    basic(B).
unrelated(class(_), B) :-
    member(B, [empty, list(_)]).
unrelated(A, class(_)) :-
    member(A, [empty, list(_)]).
unrelated(list(A), list(B)) :-
    dif(A, B),
    stays_apart(A, B),
    stays_apart(B, A).

stays_apart(A, _) :-
    dif(A, none).
stays_apart(none, B) :-
    basic(B).

:- mistake('first-for-join', join(_, S, _, U), U = S, "takes the first type in place of the join").
:- mistake('last-for-join', join(_, _, T, U), U = T, "takes the second type in place of the join").
:- mistake('object-for-join', common_ancestor(_, _, _, E), E = object, "takes object for the join of any two classes").
:- mistake('covariant-lists', stands_in(list(none), list(T)), stands_in(list(_), list(T)),
           "takes any list for a list of objects").

% Statements. Own has the names that may be assigned to, and Within is module or function(Result).

statement(_, _, _, _, pass) :-
    rule(pass).
statement(CT, O, _, _, expression(E)) :-
    rule(expression, [size(0)]),
    typeof(CT, O, E, _).
statement(CT, O, Own, _, assign([Target|Targets], E)) :-
    rule(assign, [error(mismatch)]),
    maplist(target(CT, O, Own), [Target|Targets], Ts),
    typeof(CT, O, E, S),
    maplist(assignable(CT, S), Ts),
    unshared(Targets, S).
statement(CT, O, _, Within, return(Result)) :-
    rule(return, [error(mismatch)]),
    premise(Within = function(T), [error(misplaced_return)]),
    returned(CT, O, Result, S),
    assignable(CT, S, T).
statement(CT, O, Own, Within, if(Condition, [Statement|Statements], Else)) :-
    rule(if, [error(mismatch)]),
    typeof(CT, O, Condition, bool),
    maplist(statement(CT, O, Own, Within), [Statement|Statements]),
    otherwise(CT, O, Own, Within, Else).
statement(CT, O, Own, Within, while(Condition, [Statement|Statements])) :-
    rule(while, [error(mismatch)]),
    typeof(CT, O, Condition, bool),
    maplist(statement(CT, O, Own, Within), [Statement|Statements]).
statement(CT, O, Own, Within, for(X, E, [Statement|Statements])) :-
    rule(for, [error(mismatch)]),
    writable(O, Own, X, T),
    typeof(CT, O, E, Sequence),
    element(Sequence, S),
    assignable(CT, S, T),
    maplist(statement(CT, O, Own, Within), [Statement|Statements]).

otherwise(_, _, _, _, none) :-
    rule(if, [size(0)]).
otherwise(CT, O, Own, Within, else([Statement|Statements])) :-
    rule(else, [size(0)]),
    maplist(statement(CT, O, Own, Within), [Statement|Statements]).
otherwise(CT, O, Own, Within, elif(Condition, [Statement|Statements], Else)) :-
    rule(elif, [error(mismatch)]),
    typeof(CT, O, Condition, bool),
    maplist(statement(CT, O, Own, Within), [Statement|Statements]),
    otherwise(CT, O, Own, Within, Else).

% One list of None must not become two lists of different types.
unshared([], _).
unshared([_|_], T) :-
    dif(T, list(none)).

returned(_, _, nothing, none).
returned(CT, O, value(E), T) :-
    typeof(CT, O, E, T).

target(_, O, Own, var(X), T) :-
    rule(assign_variable),
    writable(O, Own, X, T).
target(CT, O, _, attribute(E, X), T) :-
    rule(assign_attribute, [size(0)]),
    typeof(CT, O, attribute(E, X), T).
target(CT, O, _, index(List, Index), T) :-
    rule(assign_element, [error(mismatch)]),
    typeof(CT, O, List, list(T)),
    typeof(CT, O, Index, int).

writable(O, Own, X, T) :-
    premise(lookup(X, O, variable(T, _)), [error(undeclared)]),
    premise(lookup(X, Own, _), [error(not_local)]).

% Expressions

literal(none, none) :-
    rule(none).
literal(int(_), int) :-
    rule(int).
literal(string(_), str) :-
    rule(string).
literal(bool(B), bool) :-
    rule(bool),
    member(B, ['True', 'False']).

typeof(_, _, literal(Literal), T) :-
    rule(literal, [size(0)]),
    literal(Literal, T).
typeof(_, O, var(X), T) :-
    rule(var, [error([undeclared, mismatch])]),
    lookup(X, O, variable(T, _)).
typeof(CT, O, negate(E), int) :-
    rule(negate, [error(mismatch)]),
    typeof(CT, O, E, int).
typeof(CT, O, not(E), bool) :-
    rule(not, [error(mismatch)]),
    typeof(CT, O, E, bool).
typeof(CT, O, binary(Left, +, Right), T) :-
    rule(plus, [error(mismatch)]),
    typeof(CT, O, Left, A),
    typeof(CT, O, Right, B),
    sum(CT, A, B, T).
typeof(CT, O, binary(Left, Op, Right), int) :-
    rule(arithmetic, [error(mismatch)]),
    member(Op, [-, *, //, '%']),
    typeof(CT, O, Left, int),
    typeof(CT, O, Right, int).
typeof(CT, O, binary(Left, Op, Right), bool) :-
    rule(compare, [error(mismatch)]),
    member(Op, [<, <=, >, >=]),
    typeof(CT, O, Left, int),
    typeof(CT, O, Right, int).
typeof(CT, O, binary(Left, Op, Right), bool) :-
    rule(equal, [error(mismatch)]),
    member(Op, [==, '!=']),
    typeof(CT, O, Left, T),
    comparable(T),
    typeof(CT, O, Right, T).
typeof(CT, O, binary(Left, Op, Right), bool) :-
    rule(logic, [error(mismatch)]),
    member(Op, [and, or]),
    typeof(CT, O, Left, bool),
    typeof(CT, O, Right, bool).
typeof(CT, O, binary(Left, is, Right), bool) :-
    rule(is, [error(mismatch)]),
    typeof(CT, O, Left, A),
    holds_none(A),
    typeof(CT, O, Right, B),
    holds_none(B).
typeof(CT, O, choice(Then, Condition, Else), T) :-
    rule(conditional, [error(mismatch)]),
    typeof(CT, O, Then, A),
    typeof(CT, O, Condition, bool),
    typeof(CT, O, Else, B),
    join(CT, A, B, T).
typeof(_, _, display([]), empty) :-
    rule(empty_list).
typeof(CT, O, display([E|Es]), list(T)) :-
    rule(list),
    maplist(typeof(CT, O), [E|Es], [First|Others]),
    foldl(join(CT), Others, First, T).
typeof(CT, O, index(E, Index), T) :-
    rule(index, [error(mismatch)]),
    typeof(CT, O, E, Sequence),
    element(Sequence, T),
    typeof(CT, O, Index, int).
typeof(CT, O, attribute(E, X), T) :-
    rule(read_attribute, [error([no_member, mismatch])]),
    typeof(CT, O, E, class(C)),
    members(CT, C, Attributes, _),
    lookup(X, Attributes, T).
typeof(CT, O, call(F, Arguments), T) :-
    rule(call, [error([mismatch, arity])]),
    premise(lookup(F, O, function(Formals, T)), [error([undeclared, mismatch])]),
    maplist(argument(CT, O), Arguments, Formals).
typeof(CT, O, dispatch(E, M, Arguments), T) :-
    rule(dispatch, [error([mismatch, arity])]),
    typeof(CT, O, E, S),
    premise(( class_of(S, C), class_method(CT, C, M, function(Formals, T)) ), [error([no_member, mismatch])]),
    maplist(argument(CT, O), Arguments, Formals).

argument(CT, O, E, T) :-
    typeof(CT, O, E, S),
    assignable(CT, S, T).

comparable(T) :-
    basic(T).
comparable(list(_)) :-
    feature(equal_lists).

sum(_, int, int, int).
sum(_, str, str, str).
sum(CT, list(A), list(B), list(T)) :-
    join(CT, A, B, T).

element(str, str).
element(list(T), T).

class_of(class(C), C).
class_of(T, object) :-
    basic(T).
class_of(T, object) :-
    member(T, [none, empty]),
    untested("the reference checker gives these the methods of object, but its manual does not").

% Wording

:- says(add_class(Definition, _, CT), "the parent of any class {Definition} comes before it in {CT}").
:- says(global_binding(Definition, Binding), "{Definition} gives {Binding}").
:- says(local_binding(_, _, Declaration, Binding), "{Declaration} gives {Binding}").
:- says(built_in(Bindings), "{Bindings} are the built-in functions and classes").
:- says(function_type(Parameters, Result, T), "{T} takes {Parameters} and gives {Result}").
:- says(result_type(Result, T), "{T} is {Result}, or the type of None").
:- says(parameter_ok(_, Parameter), "the type of {Parameter} is declared").
:- says(result_ok(_, Result), "any type in {Result} is declared").
:- says(hides_no_class(_, Binding), "{Binding} does not have the name of a class").
:- says(ends_well(T, Statements), "None is a value of {T}, or {Statements} return on every path").
:- says(returns(Statements), "{Statements} return on every path").
:- says(always_returns(Statement), "{Statement} returns on every path").
:- says(type_ok(_, T), "{T} is a declared type").
:- says(basic(T), "{T} is int, bool or str").
:- says(stands_in(S, T), "{S} is None, [] or a list of None, and stands in for {T}").
:- says(unrelated(A, B), "neither of {A} and {B} can be assigned to the other").
:- says(holds_none(T), "{T} is not int, bool or str").
:- says(assignable(_, S, T), "{S} can be assigned to {T}").
:- says(join(_, A, B, T), "{T} is the join of {A} and {B}").
:- says(unshared(Targets, T), "there are no further {Targets}, or {T} is not a list of None").
:- says(returned(_, _, Result, T), "{Result} has type {T}").
:- says(writable(_, _, X, T), "{X} is a variable of type {T} that this scope declares").
:- says(argument(_, _, E, T), "the type of {E} can be assigned to {T}").
:- says(comparable(T), "values of type {T} can be tested for equality").
:- says(sum(_, A, B, T), "{A} and {B} add up to {T}").
:- says(element(Sequence, T), "{Sequence} is a string or a list, with elements of type {T}").
:- says(class_of(T, C), "{T} has the methods of {C}").
