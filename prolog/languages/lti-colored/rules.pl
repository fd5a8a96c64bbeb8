% Colored local type inference after Odersky, Zenger and Zenger: what is known of a type is handed down, holes and all.

:- extends(lti).
:- remove(argument_prototype/3).
:- remove(record_prototype/3).

argument_prototype(_, Parameter, Parameter).

record_prototype(Label, P, record([Label-P])).
