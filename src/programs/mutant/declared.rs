//! The mistakes that the rules declare themselves, with `:- mistake(Kind, Right, Wrong, "what it does").`

use rustc_hash::FxHashMap;

use super::Effect;
use super::draft::{Draft, HIGH_VARIETY};
use super::subject::Subject;
use crate::logic::rules::Mistake;
use crate::logic::term::{Path, Term};

/// One mutant for each place in a clause that has a mistake's form.
pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let goals = subject.conditions().map(|premise| (Some(premise), subject.goal(premise)));
    let mut drafts = Vec::new();
    for (premise, whole) in [(None, &subject.clause.head)].into_iter().chain(goals) {
        let mut waiting: Vec<Path> = vec![Vec::new()];
        while let Some(path) = waiting.pop() {
            let part = whole.at(&path);
            waiting.extend((0..part.args().len()).rev().map(|index| [&path[..], &[index]].concat()));
            // A head defines its predicate and is no use of it, unless the mistake is about one pattern of that head.
            let is_about_a_head = |mistake: &&Mistake| {
                mistake.right.functor() == mistake.wrong.functor() && !mistake.right.args().iter().all(Term::is_var)
            };
            let mistakes = subject.rules().mistakes.iter();
            let mistakes = mistakes.filter(|mistake| premise.is_some() || !path.is_empty() || is_about_a_head(mistake));
            drafts.extend(mistakes.filter_map(|mistake| draft(subject, mistake, premise, whole, &path)));
        }
    }
    drafts
}

fn draft(subject: &Subject, mistake: &Mistake, premise: Option<usize>, whole: &Term, path: &[usize]) -> Option<Draft> {
    let (mut mutated, mut values) = (subject.clause.clone(), FxHashMap::default());
    matches(&mistake.right, whole.at(path), &mut values).then_some(())?;
    let mut value = |variable| values.entry(variable).or_insert_with(|| mutated.new_variable("_")).clone();
    let changed = whole.replaced(path, mistake.wrong.map_variables(&mut value));
    match premise {
        Some(premise) => mutated.premises[premise].goal = changed,
        None => mutated.head = changed,
    }
    let place = match (premise, whole.at(path)) {
        (_, goal) if subject.rules().called_by(goal).is_some() && premise.is_some() => {
            format!(", when it checks that {}", subject.claim(goal))
        }
        _ => String::new(),
    };
    let description = format!("{}{place}", mistake.description);
    let draft = Draft::new(subject, premise, mistake.kind.as_str(), Effect::Either, description);
    // Making the mistake in only one use of the clause would be inconsistent, so derivations make it in every use.
    let mut draft = draft.varied(HIGH_VARIETY).checking(subject, [mutated.clone()]);
    draft.patch.groundwork = draft.patch.edits.clone();
    // Derivations are steered to a mutated rule, which may be rare. They are not steered to a helper, which may run
    // only inside a test, where steering has no effect.
    Some(if subject.predicate.syntax.is_some() { draft.provoking(subject, mutated) } else { draft })
}

fn matches(pattern: &Term, term: &Term, values: &mut FxHashMap<u32, Term>) -> bool {
    match pattern {
        Term::Var(variable) => values.entry(*variable).or_insert_with(|| term.clone()) == term,
        _ if pattern.args().is_empty() => pattern == term,
        _ => {
            pattern.functor() == term.functor()
                && pattern.args().iter().zip(term.args()).all(|(part, other)| matches(part, other, values))
        }
    }
}
