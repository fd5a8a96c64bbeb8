//! Mistakes that show in the text of the clauses.

use crate::language::Language;
use crate::logic::rules::{Callee, Clause, Direction, Mistake, Origin, Rules, meant};
use crate::logic::term::{Symbol, Term};
use crate::programs::mutant;
use crate::text::diagnostic::{Diagnostic, nearest};

pub fn singletons(rules: &Rules) -> impl Iterator<Item = Diagnostic> {
    let own = rules.predicates.iter().filter(|predicate| predicate.origin == Origin::Language);
    own.flat_map(|predicate| &predicate.clauses).flat_map(|Clause { sentence, .. }| {
        let names = || sentence.variables.iter().map(|name| name.as_str()).filter(|name| !name.starts_with('_'));
        let occurs_once = |&variable: &u32| sentence.term.variables().filter(|&other| other == variable).count() == 1;
        sentence.term.variables().filter(occurs_once).filter_map(move |variable| {
            let name = names().find(|name| *name == sentence.variables[variable as usize].as_str())?;
            let near = nearest(name, names().filter(|other| *other != name)).filter(|_| name.len() > 2);
            let guess = near.map(|near| format!("did you mean {near}? If not, ")).unwrap_or_default();
            let warning = Diagnostic::warning(
                "singleton",
                format!("the variable {name} occurs only once, so it matches anything"),
            );
            Some(
                warning
                    .at(sentence.place_of(&Term::Var(variable)))
                    .help(format!("{guess}write _ where any value will do")),
            )
        })
    })
}

/// Warns of predicates that nothing calls, which usually come from a misspelt name or a wrong number of arguments.
pub fn uncalled(language: &Language) -> impl Iterator<Item = Diagnostic> {
    let rules = &language.engine.rules;
    let in_mistakes =
        rules.mistakes.iter().flat_map(|mistake| mistake.wrong.subterms()).filter_map(|it| rules.called_by(it));
    let in_use = rules.reachable(rules.entry_points().chain(in_mistakes), Direction::Generating);
    // What is inherited may well go unused, and Scryer's own predicates can call a goal that is given as a term.
    let is_own = |clause: &Clause| is_own_file(language, &clause.sentence.location.source.name);
    let goals = in_use.iter().flat_map(|&id| &rules.predicates[id].clauses).flat_map(Clause::calls);
    let foreign = goals.filter(|call| call.functor().is_some_and(|functor| rules.callee(functor) == Callee::Foreign));
    let mentioned: Vec<Symbol> =
        foreign.flat_map(Term::subterms).filter_map(|term| Some(term.functor()?.name)).collect();
    rules.predicates.iter().enumerate().filter_map(move |(id, predicate)| {
        // A helper may serve only the rules that are left out or off, or a plain file's other work.
        let is_excused = !language.options.without.is_empty() || !rules.optional.is_empty() || rules.is_plain;
        let is_called = in_use.contains(&id) || is_excused || mentioned.contains(&predicate.functor.name);
        let clause =
            predicate.clauses.first().filter(|it| !is_called && predicate.origin == Origin::Language && is_own(it))?;
        // Suggest only a predicate that differs in name or arity, not both: an unused helper is likelier than two
        // slips.
        let near = meant(predicate.functor, in_use.iter().map(|&id| rules.predicates[id].functor))
            .filter(|near| near.name == predicate.functor.name || near.arity == predicate.functor.arity);
        let help =
            near.map_or_else(|| "call it from a rule, or remove it".to_owned(), |near| format!("did you mean {near}?"));
        Some(
            Diagnostic::warning("never-fires", format!("nothing calls {}", predicate.functor))
                .at(clause.location())
                .help(help),
        )
    })
}

/// Whether a file is neither inherited nor a library.
fn is_own_file(language: &Language, name: &str) -> bool {
    language.files.sources().any(|file| file.name == name) && !name.contains("/library/")
}

/// Warns of the language's own declared mistakes that give no mutant.
pub fn unmatched_mistakes(language: &Language) -> Vec<Diagnostic> {
    let is_own = |mistake: &&Mistake| is_own_file(language, &mistake.location.source.name);
    let own: Vec<&Mistake> = language.engine.rules.mistakes.iter().filter(is_own).collect();
    let mutants = if own.is_empty() { Vec::new() } else { mutant::derive(language) };
    let is_unmatched =
        |mistake: &&Mistake| !mutants.iter().any(|mutant| mutant.description.contains(&mistake.description));
    let warning = |mistake: &Mistake| {
        Diagnostic::warning(
            "unmatched-mistake",
            format!("the mistake {} matches nothing, so it gives no mutant", mistake.kind),
        )
        .at(mistake.location.clone())
        .help("write the term as it stands in a rule; for a maplist, give the goal that it calls for each element")
    };
    own.into_iter().filter(is_unmatched).map(warning).collect()
}
