//! Mistakes in the head of a clause: a pattern that restricts where the clause applies is left out.

use super::Effect;
use super::draft::Draft;
use super::relations::relation;
use super::subject::{Part, Subject};
use crate::logic::rules::Origin;

/// A longer table of facts is more likely a library than part of a rule.
const LONGEST_TABLE: usize = 16;

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let parts = subject.head_parts();
    let is_relaxable = |part: &&Part| {
        subject.predicate.origin == Origin::Language
            && (restricts_context(subject, part)
                || is_type_in_a_table(subject, part, &parts)
                || is_name_to_match(subject, part, &parts))
    };
    parts.iter().filter(is_relaxable).map(|part| relaxed(subject, part)).collect()
}

/// A rule applies only in some contexts, as `this` does only inside a class.
fn restricts_context(subject: &Subject, part: &Part) -> bool {
    let has_other_forms = part.sort.is_some_and(|sort| subject.analysis.sorts.constructors(sort).count() > 1);
    let is_context = subject.predicate.syntax.is_some_and(|syntax| part.path != [syntax]) && subject.is_input(part);
    part.path.len() == 1 && is_context && !part.term.is_var() && has_other_forms && !subject.is_list(part.sort)
}

/// A type in a fact such as `operator(+, int, int)`, other than the last, which is the result.
fn is_type_in_a_table(subject: &Subject, part: &Part, parts: &[Part]) -> bool {
    let clauses = &subject.predicate.clauses;
    let is_table =
        clauses.len() <= LONGEST_TABLE && clauses.iter().all(|it| it.premises.is_empty() && it.head.is_ground());
    let is_operand = matches!(part.path[..], [argument] if argument + 1 < subject.predicate.functor.arity);
    is_table
        && subject.predicate.syntax.is_none()
        && is_operand
        && subject.is_type(part.sort)
        && !subject.is_type(parts[0].sort)
}

/// The second occurrence of a name in a case of a relation, as in `subtype(tvar(A), tvar(A))`.
fn is_name_to_match(subject: &Subject, part: &Part, parts: &[Part]) -> bool {
    let is_name = part.sort.is_some_and(|sort| subject.analysis.sorts.constructors(sort).next().is_none());
    relation(subject, subject.id.predicate).is_some_and(|(_, [first, second])| {
        is_name && part.path[0] == second && parts.iter().any(|other| other.path[0] == first && other.term == part.term)
    })
}

fn relaxed(subject: &Subject, part: &Part) -> Draft {
    let mut mutated = subject.clause.clone();
    let any = mutated.new_variable("_");
    part.replace_in(&mut mutated, any);
    let description = format!(
        "accepts anything in place of {} when it finds that {}",
        subject.show_part(part),
        subject.claim(&subject.clause.head)
    );
    let draft = Draft::new(subject, None, &format!("relaxed-{}", part.path[0] + 1), Effect::Lax, description);
    draft.replacing(subject, mutated, None)
}
