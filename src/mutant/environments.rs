//! Mistakes about scope: an environment not extended, extended at the wrong end, lost, or leaked.

use super::Effect;
use super::draft::{Draft, insert, name_binders_first, require_unproved};
use super::subject::{Part, Subject};
use crate::rules::{Clause, Premise};
use crate::term::{Symbol, Term};

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    if subject.is_expansion() {
        return Vec::new();
    }
    let mut drafts = Vec::new();
    for part in subject.body_parts().iter().filter(|part| subject.is_input(part)) {
        if is_whole_environment(subject, part) {
            drafts.extend(other_environments(subject, part));
            drafts.extend(misextended(subject, part));
        } else {
            drafts.extend(emptied(subject, part));
        }
    }
    drafts
}

/// An environment that is not just the tail of a longer one.
fn is_whole_environment(subject: &Subject, part: &Part) -> bool {
    let (_, parent) = part.path.split_last().expect("a part is inside an argument");
    let within = part.site.as_ref().map_or(&subject.clause.head, |site| site.call);
    subject.is_environment(part.sort) && within.at(parent).as_cons().is_none()
}

fn replaced(subject: &Subject, part: &Part, other: Term, kind: &str, effect: Effect, verb: &str) -> Draft {
    let call = part.site.as_ref().map_or_else(String::new, |site| subject.show_call(site));
    let description =
        format!("{verb}: uses {} in place of {} in {call}", subject.show(&other), subject.show(part.term));
    let mut mutated = subject.clause.clone();
    part.replace_in(&mut mutated, other);
    let mut draft =
        Draft::new(subject, part.premise(), kind, effect, description).replacing(subject, mutated, part.premise());
    draft.patch.provocations.iter_mut().for_each(|(_, clause)| name_binders_first(subject.rules(), clause));
    draft
}

/// Each other environment that the clause has at hand, in place of the right one.
fn other_environments(subject: &Subject, part: &Part) -> Vec<Draft> {
    let Some(premise) = part.premise() else { return Vec::new() };
    let is_ready =
        |variable: u32| subject.is_known(&Term::Var(variable), premise) || subject.is_type(subject.sort_of(variable));
    let mut others: Vec<&Term> = Vec::new();
    for other in [subject.head_parts(), subject.body_parts()].concat() {
        if other.sort == part.sort
            && other.term != part.term
            && other.term.variables().all(is_ready)
            && !others.contains(&other.term)
        {
            others.push(other.term);
        }
    }
    let draft = |other: &Term| {
        if other.subterms().any(|inner| inner == part.term) {
            replaced(subject, part, other.clone(), "leaks", Effect::Either, "lets a binding reach too far")
        } else {
            replaced(subject, part, other.clone(), "not-extended", Effect::Either, "forgets to bind")
        }
    };
    others.into_iter().map(draft).collect()
}

fn misextended(subject: &Subject, part: &Part) -> Vec<Draft> {
    let (Some(premise), outer @ Term::Var(_)) = (part.premise(), part.term.list_end()) else { return Vec::new() };
    let new: Vec<Term> = part.term.items().cloned().collect();
    if new.is_empty() {
        return Vec::new();
    }
    let new = Term::list(new);
    let mut mutated = subject.clause.clone();
    let appended = mutated.new_variable("Appended");
    part.replace_in(&mut mutated, appended.clone());
    let mut provocation = mutated.clone();
    require_unproved(&mut provocation, premise, subject.goal(premise));
    let append = Term::new("append", [outer.clone(), new.clone(), appended]);
    [&mut mutated, &mut provocation].into_iter().for_each(|clause| insert(clause, premise, premise, append.clone()));
    // The name is taken from the outer bindings, or there would seldom be anything to shadow.
    if let Some(binding) = new.items().next().filter(|binding| binding.args().len() > 1) {
        let (name, others) = binding.args().split_at(1);
        let others: Vec<Term> = others.iter().map(|_| provocation.new_variable("_")).collect();
        let shadowed = Term::new("member", [binding.with_args([name, &others].concat()), outer.clone()]);
        provocation.premises.insert(if subject.is_known(outer, 0) { 0 } else { premise }, Premise::plain(shadowed));
    }

    let description = format!("does not shadow: an outer binding wins over {}", subject.show(&new));
    let behind = Draft::new(subject, Some(premise), "no-shadowing", Effect::Either, description);
    vec![
        behind.checking(subject, [mutated]).provoking(subject, provocation),
        replaced(subject, part, new, "loses-outer", Effect::Strict, "loses the outer bindings"),
    ]
}

/// A list of declarations that a context is built from is left out of it.
fn emptied(subject: &Subject, part: &Part) -> Option<Draft> {
    let site = part.site.as_ref()?;
    let callee = &subject.rules().predicates[site.callee?];
    let is_context =
        subject.analysis.sorts.argument(site.callee?, part.path[0]).is_some() && callee.syntax != Some(part.path[0]);
    let is_field = part.path.len() == 2 && site.call.args()[part.path[0]].as_cons().is_none();
    (is_context && is_field && part.term.is_var() && subject.is_list(part.sort))
        .then(|| replaced(subject, part, Term::NIL, "emptied", Effect::Strict, "loses declarations"))
}

/// An implementer who keeps bindings in a mutable table can forget to take them out again.
pub fn mutate_scoping(subjects: &[Subject]) -> Vec<Draft> {
    let binders: Vec<(&Subject, usize, Clause)> = subjects.iter().filter_map(remembering).collect();
    let readers: Vec<(&Subject, Term)> = subjects.iter().filter_map(environment_read).collect();
    let Some((reader, _)) = readers.first() else { return Vec::new() };
    let with_readers = |mut draft: Draft, binders: &[(&Subject, usize, Clause)], remembered_first: bool| {
        for (subject, _, clause) in binders {
            draft.patch.groundwork.push((subject.id, vec![clause.clone()]));
            draft = draft.checking(subject, [clause.clone()]);
        }
        for (subject, environment) in &readers {
            let mutated = recalling(subject, environment, remembered_first);
            let mut provocation = mutated.clone();
            let last = provocation.premises.len() - 1;
            let original = super::draft::conjunction(
                subject.conditions().map(|index| subject.goal(index).clone()).collect::<Vec<_>>(),
            );
            require_unproved(&mut provocation, last, &original);
            draft = draft.checking(subject, [mutated]).provoking(subject, provocation);
        }
        draft
    };
    let escaping = binders.iter().map(|binder @ (subject, premise, _)| {
        let description = "leaves its binding visible after its scope has ended".to_owned();
        with_readers(
            Draft::new(subject, Some(*premise), "escapes", Effect::Lax, description),
            std::slice::from_ref(binder),
            false,
        )
    });
    let description = "takes the latest binding of a name, even one whose scope has ended".to_owned();
    let one_table =
        with_readers(Draft::new(reader, None, "never-unbinds", Effect::Either, description), &binders, true);
    escaping.chain([one_table].into_iter().filter(|_| !binders.is_empty())).collect()
}

/// The first premise that extends an environment, and its clause made to record the new bindings as well.
fn remembering<'a>(subject: &'a Subject<'a>) -> Option<(&'a Subject<'a>, usize, Clause)> {
    let is_extension =
        |part: &Part| is_whole_environment(subject, part) && subject.is_input(part) && part.term.as_cons().is_some();
    let part = subject.body_parts().into_iter().find(is_extension).filter(|_| environment_read(subject).is_none())?;
    let (premise, mut clause) = (part.premise()?, subject.clause.clone());
    for binding in part.term.items() {
        insert(&mut clause, premise, premise, Term::new("remember_", [binding.clone()]));
    }
    Some((subject, premise, clause))
}

/// The environment that a variable rule reads.
fn environment_read<'a>(subject: &'a Subject<'a>) -> Option<(&'a Subject<'a>, Term)> {
    let is_read =
        |part: &Part| subject.is_environment(part.sort) && part.term.is_var() && subject.is_known(part.term, 0);
    let part = subject.body_parts().into_iter().find(is_read)?;
    let is_variable_rule = subject.predicate.syntax.is_some() && subject.analysis.plan.clause(subject.id).leaf;
    is_variable_rule.then(|| (subject, part.term.clone()))
}

/// A variable rule that also sees the recorded bindings.
fn recalling(subject: &Subject, environment: &Term, remembered_first: bool) -> Clause {
    let mut clause = subject.clause.clone();
    let (remembered, both) = (clause.new_variable("Remembered"), clause.new_variable("Both"));
    for premise in &mut clause.premises {
        premise.goal = premise.goal.map_variables(&mut |variable| {
            if Term::Var(variable) == *environment { both.clone() } else { Term::Var(variable) }
        });
    }
    let mut lists = [environment.clone(), remembered.clone()];
    lists.rotate_left(usize::from(remembered_first));
    let append = Term::new(Symbol::new("append"), lists.into_iter().chain([both]));
    clause.premises.splice(0..0, [Term::new("recall_", [remembered]), append].map(Premise::plain));
    clause
}
