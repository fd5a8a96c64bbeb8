//! Syntax that is missing, or that does not read back as it was printed.

use super::survey::Survey;
use crate::language::Language;
use crate::language::syntax::{Gap, Misreading};
use crate::logic::rules::{Direction, Origin};
use crate::logic::term::Term;
use crate::text::abridged;
use crate::text::diagnostic::Diagnostic;

pub fn lint(language: &Language, survey: &Survey) -> Vec<Diagnostic> {
    let syntax = &language.syntax;
    let programs =
        survey.programs.iter().map(|specimen| &specimen.program).chain(&survey.unprintable).chain(&survey.rejected);
    let types = survey.programs.iter().filter_map(|specimen| specimen.program_type());
    // Where a program is only well-typed or not, its one type is never shown.
    let rules = &language.engine.rules;
    let is_constant = rules.clauses(rules.program()).all(|(_, clause)| clause.head.args()[1].as_atom().is_some());
    let types = types.filter(|it| !is_constant || syntax.gap(syntax.types(), it).is_none());
    let mut phrases: Vec<_> =
        programs.map(|it| (syntax.programs(), it)).chain(types.map(|it| (syntax.types(), it))).collect();
    phrases.sort_by_key(|(_, term)| term.subterm_count());
    let diagnostic = |(category, term): (_, &Term)| match syntax.gap(category, term) {
        Some(gap) => Some(missing(language, &gap)),
        None if category == syntax.programs() && !term.is_ground() => None,
        None => syntax.misreading(category, term).map(misread),
    };
    phrases.into_iter().filter_map(diagnostic).collect()
}

fn missing(language: &Language, Gap { category, term, near }: &Gap) -> Diagnostic {
    let shape = term.with_args(
        term.args()
            .iter()
            .map(|arg| if arg.args().is_empty() && near.is_some() { arg.clone() } else { Term::atom("_") }),
    );
    let shape = shape.map_variables(&mut |_| Term::atom("_"));
    let shape = format!("{shape:?}").replace("'_'", "_");
    let rules = &language.engine.rules;
    let typing = rules.reachable([rules.program()], Direction::Generating).into_iter().map(|id| &rules.predicates[id]);
    let own = typing.filter(|predicate| predicate.origin == Origin::Language);
    let mut mentions = own.flat_map(|predicate| &predicate.clauses).flat_map(|clause| {
        let parts = clause.head.args().iter().chain(clause.premises.iter().flat_map(|premise| premise.written.args()));
        parts
            .flat_map(Term::subterms)
            .filter(|part| part.could_be(term) && !part.is_var())
            .map(|part| clause.sentence.place_of(part))
    });
    let error = Diagnostic::error("missing-syntax", format!("{category} has no syntax for {shape}"));
    let error = mentions.next().into_iter().fold(error, Diagnostic::at);
    let error = near.iter().fold(error, |error, place| error.labelled(place.clone(), "this is the nearest"));
    error.help(format!("add a production to syntax.pl, as in syntax({category}, Term, Items)."))
}

fn misread(Misreading { term, text, read, production, has_brackets }: Misreading) -> Diagnostic {
    let short = |term: &Term| abridged(&format!("{term:?}"), 150);
    let outcome = read.map_or_else(
        |error| format!("is a syntax error: {}", error.problem),
        |read| format!("reads as {}", short(&read)),
    );
    let help = match has_brackets {
        true => "give the production a precedence, or a token or space that sets it apart from the others",
        false => {
            "declare brackets for its category, as in :- brackets(exp, \"(\", \")\"), or give it a token or space that sets it apart"
        }
    };
    let error = Diagnostic::error("read-back", "this production does not read back as it is printed").note(format!(
        "{} is printed as `{}`,\nwhich {outcome}",
        short(&term),
        abridged(&text, 150)
    ));
    production.into_iter().fold(error, Diagnostic::at).help(help)
}
