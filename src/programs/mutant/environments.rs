//! Mistakes about scope: an environment not extended, extended at the wrong end, lost, or leaked.

use super::Effect;
use super::draft::{Draft, HIGH_VARIETY, insert, name_binders_first, require_unproved};
use super::subject::{CallSite, Part, Subject};
use crate::logic::rules::{Clause, Premise};
use crate::logic::term::{Symbol, Term};

/// A name that outlives its scope can be used from many places.
const SCOPE_VARIETY: usize = 8;

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    if subject.is_expansion() {
        return Vec::new();
    }
    let mut drafts = Vec::new();
    let mut parts = subject.body_parts();
    // Mutants of one kind and premise are numbered in order, and released ids must stay.
    parts.sort_by_key(|part| subject.is_written_environment(part.sort));
    for part in parts.iter().filter(|part| subject.is_input(part)) {
        if is_whole_environment(subject, part) {
            drafts.extend(other_environments(subject, part));
            drafts.extend(misextended(subject, part));
        }
        if !is_whole_environment(subject, part) || subject.is_written_environment(part.sort) {
            drafts.extend(emptied(subject, part).into_iter().chain(accumulated(subject, part)));
        }
    }
    // The conclusion of a statement's rule can output an environment, which can be the wrong one too.
    let is_handed_on =
        |part: &&Part| subject.syntax().is_some() && !subject.is_input(part) && is_whole_environment(subject, part);
    drafts.extend(subject.head_parts().iter().filter(is_handed_on).flat_map(|part| other_environments(subject, part)));
    drafts.extend(subject.call_sites().iter().filter_map(|site| outer_first(subject, site)));
    drafts
}

/// Two scopes are joined the wrong way round, so that the outer one's names hide the inner one's.
fn outer_first(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let Some(("append", [inner, outer, both])) = site.call.parts() else { return None };
    subject.is_environment(subject.arguments(site).last()?.sort).then_some(())?;
    let mut mutated = subject.clause.clone();
    site.replace_in(&mut mutated, site.call.with_args([outer, inner, both].map(Term::clone)));
    let description = format!("lets the names of {} hide those of {}", subject.show(outer), subject.show(inner));
    let draft = Draft::new(subject, Some(site.premise), "outer-first", Effect::Either, description);
    Some(draft.replacing(subject, mutated, None))
}

/// Whether a part is an environment, and not just the tail of a longer one.
fn is_whole_environment(subject: &Subject, part: &Part) -> bool {
    let (_, parent) = part.path.split_last().expect("a part is inside an argument");
    let within = part.site.as_ref().map_or(&subject.clause.head, |site| site.call);
    subject.is_environment(part.sort) && within.at(parent).as_cons().is_none()
}

fn replaced(subject: &Subject, part: &Part, other: Term, kind: &str, effect: Effect, mistake: &str) -> Draft {
    let occasion = part.site.as_ref().map_or_else(|| "in what follows".to_owned(), |site| subject.occasion(site));
    let description = format!("{mistake} {occasion}");
    let mut mutated = subject.clause.clone();
    part.replace_in(&mut mutated, other);
    let mut draft =
        Draft::new(subject, part.premise(), kind, effect, description).replacing(subject, mutated, part.premise());
    draft.patch.provocations.iter_mut().for_each(|(_, clause)| name_binders_first(subject.rules(), clause));
    draft
}

/// The names that an environment adds to the one that it extends.
fn names_bound(subject: &Subject, environment: &Term) -> String {
    let names: Vec<String> = environment.items().map(|it| subject.show(it.args().first().unwrap_or(it))).collect();
    if names.is_empty() { format!("the names of {}", subject.show(environment)) } else { names.join(" and ") }
}

/// One mutant for each other environment available in the clause, used in place of the right one.
fn other_environments(subject: &Subject, part: &Part) -> Vec<Draft> {
    let premise = part.premise().unwrap_or(subject.clause.premises.len());
    let is_ready =
        |variable: u32| subject.is_known(&Term::Var(variable), premise) || subject.is_type(subject.sort_of(variable));
    // A helper that recurs down an environment would never end if it were given another one.
    let plan = &subject.analysis.plan.predicates[subject.id.predicate];
    if part.site.as_ref().is_some_and(|site| site.callee == Some(subject.id.predicate))
        && plan.structural.contains(&part.path[0])
    {
        return Vec::new();
    }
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
        let is_result = |it: &Part| it.term == other && it.path.len() == 1 && !subject.is_input(it);
        let is_inner = subject.body_parts().iter().any(is_result);
        let leaks = |mistake: &str| replaced(subject, part, other.clone(), "leaks", Effect::Either, mistake);
        if is_inner && part.site.is_none() {
            leaking(subject, part, other)
        } else if is_inner
            && subject.head_parts().iter().any(|given| given.term == part.term)
            && subject.clause.show(other).to_string() == "_"
        {
            leaks("still sees the names that an earlier part bound")
        } else if other.subterms().any(|inner| inner == part.term) {
            leaks(&format!("has {} in scope", names_bound(subject, other)))
        } else {
            replaced(
                subject,
                part,
                other.clone(),
                "not-extended",
                Effect::Either,
                &format!("does not have {} in scope", names_bound(subject, part.term)),
            )
        }
    };
    others.into_iter().map(draft).collect()
}

/// A mutant whose conclusion outputs a premise's final environment, so that inner names escape their scope.
fn leaking(subject: &Subject, part: &Part, inner: &Term) -> Draft {
    let premise = subject.conditions().find(|&premise| subject.goal(premise).subterms().any(|term| term == inner));
    let description = "leaves the names that are bound within visible afterwards".to_owned();
    let mut mutated = subject.clause.clone();
    part.replace_in(&mut mutated, inner.clone());
    Draft::new(subject, premise, "escapes", Effect::Either, description)
        .varied(SCOPE_VARIETY)
        .replacing(subject, mutated, None)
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
    // The new binding reuses a name from the outer bindings, since otherwise it would seldom shadow anything.
    if let Some(binding) = new.items().next().filter(|binding| binding.args().len() > 1) {
        let (name, others) = binding.args().split_at(1);
        let others: Vec<Term> = others.iter().map(|_| provocation.new_variable("_")).collect();
        let shadowed = Term::new("member", [binding.with_args([name, &others].concat()), outer.clone()]);
        provocation.premises.insert(if subject.is_known(outer, 0) { 0 } else { premise }, Premise::plain(shadowed));
    }

    let description = format!("lets an outer binding of the same name hide {}", names_bound(subject, &new));
    let behind = Draft::new(subject, Some(premise), "no-shadowing", Effect::Either, description);
    vec![
        behind.checking(subject, [mutated]).provoking(subject, provocation),
        replaced(subject, part, new, "loses-outer", Effect::Strict, "loses the outer names"),
    ]
}

/// Whether a part is a list of declarations that a context is built from.
fn is_declarations(subject: &Subject, part: &Part) -> bool {
    let Some((site, callee)) = part.site.as_ref().and_then(|site| Some((site, site.callee?))) else { return false };
    let is_context = subject.analysis.sorts.argument(callee, part.path[0]).is_some()
        && subject.rules().predicates[callee].syntax != Some(part.path[0]);
    let is_field = part.path.len() == 2 && site.call.args()[part.path[0]].as_cons().is_none();
    is_context && is_field && part.term.is_var() && subject.is_list(part.sort)
}

fn emptied(subject: &Subject, part: &Part) -> Option<Draft> {
    is_declarations(subject, part).then(|| {
        replaced(
            subject,
            part,
            Term::NIL,
            "emptied",
            Effect::Strict,
            &format!("loses the declarations {}", subject.show_part(part)),
        )
    })
}

/// A mutant that keeps the names of one declaration, such as its type parameters, in scope for later declarations.
fn accumulated(subject: &Subject, part: &Part) -> Option<Draft> {
    let sorts = subject.analysis.sorts;
    let is_of_names = sorts.constructors(sorts.element(part.sort?)?).all(|(functor, _)| functor.arity == 0);
    let premise = part.premise().filter(|_| is_declarations(subject, part) && is_of_names)?;
    let (mut mutated, mut remembering) = (subject.clause.clone(), subject.clause.clone());
    let (lists, all) = (mutated.new_variable("Lists"), mutated.new_variable("All"));
    part.replace_in(&mut mutated, all.clone());
    let remember = Term::new("remember_", [part.term.clone()]);
    insert(&mut remembering, premise, premise, remember.clone());
    for goal in [Term::new("append", [lists.clone(), all]), Term::new("recall_", [lists]), remember] {
        insert(&mut mutated, premise, premise, goal);
    }
    let description = format!("keeps the {} of earlier declarations in scope", subject.show(part.term));
    let mut provocation = mutated.clone();
    let moved = premise + mutated.premises.len() - subject.clause.premises.len();
    require_unproved(&mut provocation, moved, subject.goal(premise));
    let draft = Draft::new(subject, Some(premise), "accumulates", Effect::Lax, description).varied(SCOPE_VARIETY);
    let mut draft = draft.checking(subject, [mutated]).provoking(subject, provocation);
    draft.patch.groundwork.push((subject.id, vec![remembering]));
    Some(draft)
}

/// An implementer who keeps bindings in a mutable table can forget to take them out again.
pub fn mutate_scoping(subjects: &[Subject]) -> Vec<Draft> {
    [false, true].into_iter().flat_map(|is_written| scoping(subjects, is_written)).collect()
}

/// The same for the environments that programs spell out, or for the others.
fn scoping(subjects: &[Subject], is_written: bool) -> Vec<Draft> {
    let binders: Vec<(&Subject, usize, Clause)> =
        subjects.iter().filter_map(|it| remembering(it, is_written)).collect();
    let readers: Vec<(&Subject, Term)> = subjects.iter().filter_map(|it| environment_read(it, is_written)).collect();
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
        let description = "leaves the name that it binds visible after its scope has ended".to_owned();
        with_readers(
            Draft::new(subject, Some(*premise), "escapes", Effect::Lax, description).varied(SCOPE_VARIETY),
            std::slice::from_ref(binder),
            false,
        )
    });
    let description = "takes the latest binding of a name, even one whose scope has ended".to_owned();
    let one_table =
        with_readers(Draft::new(reader, None, "never-unbinds", Effect::Either, description), &binders, true);
    let confused = subjects.iter().filter_map(declaring).map(|declarer| {
        let draft = Draft::new(
            declarer.0,
            None,
            "as-variable",
            Effect::Lax,
            "lets the name that it declares be used as a variable".to_owned(),
        );
        with_readers(draft.varied(SCOPE_VARIETY), std::slice::from_ref(&declarer), false)
    });
    escaping
        .chain(confused)
        .chain([one_table.varied(HIGH_VARIETY)].into_iter().filter(|_| !binders.is_empty()))
        .collect()
}

/// The first premise that extends an environment, and its clause made to record the new bindings as well.
fn remembering<'a>(subject: &'a Subject<'a>, is_written: bool) -> Option<(&'a Subject<'a>, usize, Clause)> {
    let is_extension =
        |part: &Part| is_whole_environment(subject, part) && subject.is_input(part) && part.term.as_cons().is_some();
    let parts = subject.body_parts().into_iter().filter(|it| subject.is_written_environment(it.sort) == is_written);
    let part = parts.into_iter().find(is_extension).filter(|_| environment_read(subject, is_written).is_none())?;
    let (premise, mut clause) = (part.premise()?, subject.clause.clone());
    for binding in part.term.items() {
        insert(&mut clause, premise, premise, Term::new("remember_", [binding.clone()]));
    }
    Some((subject, premise, clause))
}

/// The premise that declares a name which looks like a variable's, and its clause made to record it with any type.
fn declaring<'a>(subject: &'a Subject<'a>) -> Option<(&'a Subject<'a>, usize, Clause)> {
    let declares = |premise: &Premise| matches!(premise.goal.parts(), Some(("fresh", [Term::Atom(class), _])) if subject.analysis.like_variables.contains(class));
    let (premise, mut clause) = (subject.clause.premises.iter().position(declares)?, subject.clause.clone());
    let binding = Term::new(Symbol::PAIR, [subject.goal(premise).args()[1].clone(), clause.new_variable("_")]);
    insert(&mut clause, premise + 1, premise, Term::new("remember_", [binding]));
    Some((subject, premise, clause))
}

/// The environment that a variable rule reads.
fn environment_read<'a>(subject: &'a Subject<'a>, is_written: bool) -> Option<(&'a Subject<'a>, Term)> {
    let is_read =
        |part: &Part| subject.is_environment(part.sort) && part.term.is_var() && subject.is_known(part.term, 0);
    let part = subject
        .body_parts()
        .into_iter()
        .find(|it| is_read(it) && subject.is_written_environment(it.sort) == is_written)?;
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
