% For generation only: the shapes and the names that people write.

few([_]).
few([_, _]).
few([_, _, _]).

callee(var(_)) :-
    weight(12).
callee(_).

% Polymorphism shows only where a name is used twice, and the value restriction where that name is a reference.
purpose(_, _).
purpose([binding(name(F), fun(_, _))], Body) :-
    both(apply(var(F), [_]), apply(var(F), [_]), Body).
purpose([binding(name(X), _)], Body) :-
    both(cons(_, var(X)), cons(_, var(X)), Body).
purpose([binding(name(F), apply(_, [_]))], Body) :-
    both(apply(var(F), [_]), apply(var(F), [_]), Body).
purpose([binding(name(R), apply(var(ref), [_]))], Body) :-
    both(infix(var(R), var(:=), _), infix(var(R), var(:=), _), Body).

both(First, Second, tuple([First, Second])).
both(First, Second, sequence(First, Second)).

usual([Binding]) :-
    weight(8),
    usual_binding(Binding).
usual([First, Second]) :-
    usual_binding(First),
    usual_binding(Second).

usual_binding(Binding) :-
    weight(6),
    named_function(Binding).
usual_binding(binding(name(_), _)).
usual_binding(binding(_, _)).

named_function(binding(name(_), fun(_, _))).

usual_body(variants(Variants)) :-
    few(Variants).
usual_body(labels(Labels)) :-
    few(Labels).
usual_body(same(_)).

% Two patterns that are drawn apart seldom bind the same names.
alternatives(constant(_), constant(_)).
alternatives(construct(_, []), construct(_, [any])).
alternatives(construct(_, [name(X)]), construct(_, [name(X)])).
alternatives(tuple([name(X), constant(_)]), tuple([any, name(X)])).
alternatives(list([name(X)]), cons(any, cons(name(X), any))).

common_operator(X) :-
    member(X, [+, -, *, 'mod', '+.', '/.', **, ^, @, =, <, <>, '&&', '||', :=, '|>']).

common_prefix(X) :-
    member(X, [!, '~-', '~-.']).
