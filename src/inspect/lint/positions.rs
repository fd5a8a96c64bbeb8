//! Terms that stand in the wrong place, as the sorts show. They make the rules wrong without making them fail to run.

use crate::language::Language;
use crate::logic::rules::{Clause, ClauseId, Direction, Origin, PredicateId, Sort};
use crate::logic::term::{Functor, Term};
use crate::text::diagnostic::Diagnostic;

const ENVIRONMENT: &str = "environment";

pub fn lint(language: &Language) -> Vec<Diagnostic> {
    let rules = &language.engine.rules;
    let mut own = rules.reachable([rules.program()], Direction::Checking);
    own.retain(|&id| rules.predicates[id].origin == Origin::Language);
    let clauses = || own.iter().flat_map(|&id| rules.clauses(id));
    let mut found: Vec<Diagnostic> = own.iter().filter_map(|&id| misplaced_syntax(language, id)).collect();
    let mut environments = Vec::new();
    for (id, clause) in clauses() {
        for call in clause.calls().filter(|call| rules.is_lookup(call)) {
            let sorts = [0, 1, 2].map(|index| sort_of(language, id, &call.args()[index]));
            if is_out_of_order(language, sorts) {
                let error = Diagnostic::error(ENVIRONMENT, "the environment must be the second argument of lookup/3");
                found.push(error.at(clause.sentence.place_of(call)).help("write lookup(Name, Environment, Value)"));
            } else {
                environments.extend(sorts[1]);
            }
        }
    }
    found.extend(clauses().flat_map(|(id, clause)| bad_bindings(language, id, clause, &environments)));
    found
}

fn sort_of(language: &Language, clause: ClauseId, term: &Term) -> Option<Sort> {
    if let Term::Var(variable) = term { language.sorts.variable(clause, *variable) } else { None }
}

/// Reports a judgement whose declared syntax argument is not program syntax, while another argument takes programs
/// apart. Without that second sign, the judgement may rightly be about types or an intermediate form.
fn misplaced_syntax(language: &Language, id: PredicateId) -> Option<Diagnostic> {
    let (predicate, sorts) = (&language.engine.rules.predicates[id], &language.sorts);
    let (declared, phrases) = (predicate.syntax?, sorts.within(sorts.program()));
    let is_phrase = |index| sorts.argument(id, index).is_some_and(|it| it != sorts.types() && phrases.contains(&it));
    if is_phrase(declared) {
        return None;
    }
    let mut patterns = predicate
        .clauses
        .iter()
        .flat_map(|clause| clause.head.args().iter().enumerate().map(move |(index, pattern)| (index, clause, pattern)));
    let (index, clause, pattern) = patterns
        .find(|(index, _, pattern)| is_phrase(*index) && !pattern.args().is_empty() && pattern.as_cons().is_none())?;
    let (functor, declared, meant) = (predicate.functor, declared + 1, index + 1);
    let message = format!("the syntax of {functor} is argument {meant}, but is declared as argument {declared}");
    let error = Diagnostic::error("judgement", message).at(clause.sentence.place_of(pattern));
    Some(error.help(format!("write :- judgement({functor}, {meant}).")))
}

fn is_out_of_order(language: &Language, [name, environment, value]: [Option<Sort>; 3]) -> bool {
    let sorts = &language.sorts;
    let is_more_than_lists = |sort| {
        sorts.constructors(sort).any(|(functor, _)| functor != Functor::CONS && Some(functor) != Term::NIL.functor())
    };
    let has_bindings = |sort| !is_more_than_lists(sort) && sorts.has_bindings(sort);
    name.is_some_and(has_bindings) || value.is_some_and(has_bindings) && environment.is_some_and(is_more_than_lists)
}

/// Items that a clause puts into an environment, and that `lookup/3` cannot get past. An atom may be meant as a barrier.
fn bad_bindings(language: &Language, id: ClauseId, clause: &Clause, environments: &[Sort]) -> Vec<Diagnostic> {
    let (rules, sorts, mut found) = (&language.engine.rules, &language.sorts, Vec::new());
    let mut waiting: Vec<(&Term, Option<Sort>)> = Vec::new();
    for call in clause.calls().chain([&clause.head]) {
        let sort = |index| match call.parts() {
            Some(("=", sides)) => sides.iter().find_map(|side| sort_of(language, id, side)),
            _ => sorts.argument(rules.called_by(call)?, index),
        };
        waiting.extend(call.args().iter().enumerate().map(|(index, argument)| (argument, sort(index))));
    }
    while let Some((term, sort)) = waiting.pop() {
        let Some((sort, functor)) = sort.zip(term.functor()) else { continue };
        waiting.extend(term.args().iter().enumerate().map(|(index, part)| (part, sorts.child(sort, functor, index))));
        let Some((item, rest)) = term.as_cons().filter(|_| environments.contains(&sort)) else { continue };
        let is_whole = sort_of(language, id, item) == Some(sort) && *rest == Term::NIL;
        let help = match item.functor() {
            Some(functor) if functor.arity > 0 && functor != Functor::new("-", 2) => "write a binding as Name-Value",
            None if is_whole => "put | before the rest of a list, as in [Name-Value|Environment]",
            _ => continue,
        };
        let message = format!("lookup/3 stops at {}, which is no binding", clause.sentence.show(item));
        found.push(Diagnostic::error(ENVIRONMENT, message).at(clause.sentence.place_of(term)).help(help));
    }
    found
}
