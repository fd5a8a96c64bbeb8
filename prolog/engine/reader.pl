% Answers Rust's questions, and says what Scryer and its libraries define.

:- module(inhabit_reader, [answer/2, import/2, defined/1]).

:- use_module(library(charsio), [read_term_from_chars/3]).
:- use_module(library(iso_ext), [copy_term_nat/2]).

%% answer(+Question, -Result)
%  Question is the text of question(Answer, Equations, Goal). Result is yes(Answer) for each solution, or raised(Ball).
answer(Question, Result) :-
    catch(( read_term_from_chars(Question, question(Answer, Equations, Goal), []),
            hold(Equations),
            Goal,
            Outcome = yes(Answer)
          ),
          Ball,
          Outcome = raised(Ball)),
    exported(Outcome, Result).

hold([]).
hold([Same = Same|Equations]) :-
    hold(Equations).

%% import(+Directive, -Result)
%  Result is operators(New) with the op/3 terms that the library adds, or refused.
import(Directive, Result) :-
    findall(op(P, T, N), current_op(P, T, N), Before),
    (   catch(user:Directive, error(_, _), fail)
    ->  findall(op(P, T, N), ( current_op(P, T, N), \+ is_among(op(P, T, N), Before) ), New),
        Result = operators(New)
    ;   Result = refused
    ).

is_among(Item, [First|Others]) :-
    ( Item = First -> true ; is_among(Item, Others) ).

%% defined(+Head)
%  Scryer or a library that the rules import has this predicate.
defined(Head) :-
    functor(Head, Name, Arity),
    (   '$no_such_predicate'(user, Head)
    ->  current_predicate(builtins:Name/Arity)
    ;   true
    ).

%% exported(+Term, -Plain)
%  Plain has no variables and no lists. Scryer's interface is slow to name the first, and garbles some of the second.
exported(Term, Plain) :-
    copy_term_nat(Term, Copy),
    plain(Copy, Plain, 0, _).

plain(Term, Plain, Next0, Next) :-
    (   var(Term)
    ->  Term = '$variable'(Next0),
        Plain = Term,
        Next is Next0 + 1
    ;   Term = [Head|Tail]
    ->  Plain = '$cell'(PlainHead, PlainTail),
        plain(Head, PlainHead, Next0, Next1),
        plain(Tail, PlainTail, Next1, Next)
    ;   compound(Term)
    ->  functor(Term, Name, Arity),
        functor(Plain, Name, Arity),
        plain_arguments(1, Term, Plain, Next0, Next)
    ;   Plain = Term,
        Next = Next0
    ).

plain_arguments(Position, Term, Plain, Next0, Next) :-
    (   arg(Position, Term, Argument)
    ->  plain(Argument, PlainArgument, Next0, Next1),
        arg(Position, Plain, PlainArgument),
        Later is Position + 1,
        plain_arguments(Later, Term, Plain, Next1, Next)
    ;   Next = Next0
    ).
