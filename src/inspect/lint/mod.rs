//! Finds the mistakes in a language that loads, mostly by running its rules both ways on small programs.

mod checking;
mod clauses;
mod firing;
mod positions;
mod printing;
mod survey;

use crate::explain::Explainer;
use crate::language::Language;
use crate::logic::engine::obstacles;
use crate::text::diagnostic::{Diagnostic, Severity};
use survey::Survey;

/// The most severe first, and then in the order of the files.
pub fn lint(language: &Language) -> Vec<Diagnostic> {
    let rules = &language.engine.rules;
    let slow = |obstacle: Diagnostic| {
        let help = "this puts the rules on Scryer, which is far slower; docs/languages.md lists what both engines run";
        Diagnostic { severity: Severity::Note, ..obstacle }.help(help)
    };
    let mut found: Vec<Diagnostic> = obstacles(rules).map(slow).collect();
    found.extend(
        clauses::singletons(rules).chain(clauses::uncalled(language)).chain(clauses::unmatched_mistakes(language)),
    );
    // After a misplaced term, the searches would report only its consequences in correct rules, so they are skipped.
    let misplaced = positions::lint(language);
    found.extend(if misplaced.is_empty() { searched(language) } else { misplaced });
    let place =
        |diagnostic: &Diagnostic| diagnostic.location().map(|place| (place.source.name.clone(), place.range.start));
    found.sort_by_key(|diagnostic| (diagnostic.severity, place(diagnostic), diagnostic.code));
    found.dedup_by_key(|diagnostic| (place(diagnostic), diagnostic.code));
    found
}

fn searched(language: &Language) -> Vec<Diagnostic> {
    let explainer = Explainer::new(language);
    let mut survey = Survey::of_language(language);
    let checking = checking::lint(&explainer, &survey);
    // A check that does not end would make every rule look as if it never fired.
    let checks_end = checking.iter().all(|diagnostic| diagnostic.code != Some("loop"));
    let firing = firing::lint(&explainer, &mut survey, checks_end);
    [checking, firing, printing::lint(language, &survey)].concat()
}

#[cfg(test)]
mod tests;
