% Reads the sentences of a language's files, and hands terms to Rust.

:- module(inhabit_reader, [answer/2, read_sentence/2, obey/2, defined/1]).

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

%% read_sentence(+Text, -Result)
%  Result is sentence(Term, VariableNames), or refused(Error).
read_sentence(Text, Result) :-
    atom_chars(Text, Chars),
    catch(( read_term_from_chars(Chars, Term, [variable_names(Names)]),
            Result = sentence(Term, Names)
          ),
          error(Error, _),
          Result = refused(Error)).

%% obey(+Directive, -Result)
obey(Directive, Result) :-
    catch(( user:Directive -> Result = done ; Result = refused(failed) ),
          error(Error, _),
          Result = refused(Error)).

%% defined(+Head)
%  Scryer or a library that the rules import has this predicate.
defined(Head) :-
    functor(Head, Name, Arity),
    (   '$no_such_predicate'(user, Head)
    ->  current_predicate(builtins:Name/Arity)
    ;   true
    ).

%% exported(+Term, -Ground)
%  Numbers the variables, since Scryer's interface is slow to name them and drops what they share.
exported(Term, Ground) :-
    copy_term_nat(Term, Ground),
    term_variables(Ground, Variables),
    number_variables(Variables, 0).

number_variables([], _).
number_variables(['$variable'(N)|Variables], N) :-
    Next is N + 1,
    number_variables(Variables, Next).
