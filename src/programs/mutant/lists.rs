//! Mistakes about lists: checked only in part, of the wrong length, or in the wrong order.

use super::Effect;
use super::draft::{Draft, HIGH_VARIETY, conjunction, if_then_else, insert, require_unproved};
use super::premises::can_drop;
use super::subject::{CallSite, Part, Subject};
use crate::logic::rules::{Clause, Origin, Premise};
use crate::logic::term::Term;

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let mut drafts = Vec::new();
    if subject.is_walker() {
        drafts.extend(first_only(subject).into_iter().chain(last_skipped(subject)).chain(uneven(subject)));
    }
    if !subject.is_expansion() {
        drafts.extend(
            subject
                .call_sites()
                .iter()
                .flat_map(|site| {
                    [reversed(subject, site), counted_only(subject, site), skipped_if_empty(subject, site)]
                })
                .flatten(),
        );
        drafts.extend(subject.call_sites().iter().filter_map(|site| built_backwards(subject, site)));
        drafts.extend(
            subject.head_parts().iter().flat_map(|part| [surplus(subject, part), open_ended(subject, part)]).flatten(),
        );
    }
    drafts
}

fn first_only(subject: &Subject) -> Option<Draft> {
    let premise = subject
        .conditions()
        .find(|&premise| subject.rules().called_by(subject.goal(premise)) == Some(subject.id.predicate))?;
    can_drop(subject, premise).then_some(())?;
    let mut mutated = subject.clause.clone();
    mutated.premises[premise].goal = Term::atom("true");
    let description = format!("looks only at the first element {}", subject.walk());
    Some(
        Draft::new(subject, Some(premise), "first-only", Effect::Lax, description)
            .omitting(subject.goal(premise))
            .replacing(subject, mutated, None),
    )
}

/// A mutant whose base case also matches a list of one element, so that the last element is never checked.
fn last_skipped(subject: &Subject) -> Option<Draft> {
    let lists = subject.walked();
    let is_base = lists.iter().all(|&argument| subject.clause.head.args()[argument] == Term::NIL);
    let is_one_check = lists.len() == 1
        && subject.clause.head.variables().count() == subject.clause.head.args().len() - 1
        && !repeats_a_variable(subject);
    if !is_base || !is_one_check {
        return None;
    }
    let mut skipping = subject.clause.clone();
    let last = skipping.new_variable("Last");
    skipping.head = skipping.head.replaced(&lists, Term::list([last]));
    let description = format!("skips the last element {}", subject.walk());
    let draft = Draft::new(subject, None, "skips-last", Effect::Lax, description).omitting(&subject.clause.head);
    Some(draft.checking(subject, [subject.clause.clone(), skipping.clone()]).provoking(subject, skipping))
}

fn repeats_a_variable(subject: &Subject) -> bool {
    let head = &subject.clause.head;
    head.variables()
        .enumerate()
        .any(|(index, variable)| head.variables().take(index).any(|earlier| earlier == variable))
}

/// Mutants that let one or either of two lists that must have the same length be longer.
fn uneven(subject: &Subject) -> Vec<Draft> {
    let ends: Vec<Part> = subject
        .head_parts()
        .into_iter()
        .filter(|part| part.path.len() == 1 && *part.term == Term::NIL && subject.is_input(part))
        .collect();
    let lets_go_on = |end: &Part| {
        let (mut mutated, mut provocation) = (subject.clause.clone(), subject.clause.clone());
        let rest = mutated.new_variable("_");
        end.replace_in(&mut mutated, rest);
        let rest = Term::cons(provocation.new_variable("_"), provocation.new_variable("_"));
        end.replace_in(&mut provocation, rest);
        (mutated, provocation)
    };
    let draft = |kind: &str, what: &str, ends: &[Part]| {
        let (mutated, provocations): (Vec<Clause>, Vec<Clause>) = ends.iter().map(lets_go_on).unzip();
        let draft = Draft::new(subject, None, kind, Effect::Lax, format!("{what} {}", subject.walk()));
        provocations.into_iter().fold(draft.checking(subject, mutated), |draft, it| draft.provoking(subject, it))
    };
    let one_way = |(index, end): (usize, &Part)| {
        let what = format!("lets the first list be {} than the other", if index == 0 { "longer" } else { "shorter" });
        draft(&format!("leftover-{}", end.path[0] + 1), &what, &ends[index..=index])
    };
    let zipped = (ends.len() == 2).then(|| draft("zipped", "stops at the end of the shorter list", &ends));
    ends.iter().enumerate().filter(|_| ends.len() > 1).map(one_way).chain(zipped).collect()
}

/// A mutant that replaces a helper which compares two lists with a comparison of their lengths.
fn counted_only(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let arguments = subject.arguments(site);
    let is_own = site.callee.is_some_and(|callee| {
        callee != subject.id.predicate && subject.rules().predicates[callee].origin == Origin::Language
    });
    if !is_own
        || subject.is_sized(site.premise)
        || arguments.len() != 2
        || !arguments.iter().all(|part| subject.is_list(part.sort) && subject.is_input(part))
    {
        return None;
    }
    let mut mutated = subject.clause.clone();
    site.replace_in(&mut mutated, Term::new("same_length", site.call.args().to_vec()));
    let description = format!("only counts the elements {}", subject.occasion(site));
    Some(
        Draft::new(subject, Some(site.premise), "counted-only", Effect::Lax, description)
            .replacing(subject, mutated, None),
    )
}

/// A mutant that pairs up two lists with one of them reversed.
fn reversed(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let callee = site.callee.filter(|&callee| callee != subject.id.predicate && site.path.is_empty())?;
    let structural = &subject.analysis.plan.predicates[callee].structural;
    let is_paired = |part: &Part| {
        structural.contains(&part.path[0])
            && subject.is_known(part.term, site.premise)
            && (subject.is_list(part.sort) || part.term.as_cons().is_some())
    };
    let lists: Vec<Part> = subject.arguments(site).into_iter().filter(is_paired).collect();
    let [_, .., list] = &lists[..] else { return None };
    let mut mutated = subject.clause.clone();
    let backwards = mutated.new_variable("Backwards");
    list.replace_in(&mut mutated, backwards.clone());
    let reverse = Term::new("reverse", [list.term.clone(), backwards]);
    // Generation may not know the list until the call has given it its length.
    let mut provocation = mutated.clone();
    insert(&mut provocation, site.premise + 1, site.premise, reverse.clone());
    require_unproved(&mut provocation, site.premise + 1, subject.goal(site.premise));
    insert(&mut mutated, site.premise, site.premise, reverse);
    let description = format!("takes {} backwards {}", subject.show_part(list), subject.occasion(site));
    Some(
        Draft::new(subject, Some(site.premise), "reversed", Effect::Either, description)
            .checking(subject, [mutated])
            .provoking(subject, provocation),
    )
}

/// A mutant that gets a helper's resulting list in reverse, as an accumulator would leave it.
fn built_backwards(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let callee = site.callee.filter(|&callee| callee != subject.id.predicate && site.path.is_empty())?;
    let is_result = |part: &Part| {
        let structural = &subject.analysis.plan.predicates[callee].structural;
        structural.contains(&part.path[0])
            && !subject.is_input(part)
            && subject.is_type(part.sort.and_then(|sort| subject.analysis.sorts.element(sort)))
    };
    let list = subject.arguments(site).into_iter().find(is_result)?;
    let mut mutated = subject.clause.clone();
    let forwards = mutated.new_variable("Forwards");
    list.replace_in(&mut mutated, forwards.clone());
    insert(&mut mutated, site.premise + 1, site.premise, Term::new("reverse", [forwards, list.term.clone()]));
    let description = format!("gets {} in reverse {}", subject.show_part(&list), subject.occasion(site));
    Some(Draft::new(subject, Some(site.premise), "backwards", Effect::Strict, description).checking(subject, [mutated]))
}

fn is_list_of_syntax(subject: &Subject, list: &Part) -> bool {
    let is_whole = subject.clause.head.at(&list.path[..list.path.len() - 1]).as_cons().is_none();
    Some(list.path[0]) == subject.predicate.syntax && subject.is_list(list.sort) && is_whole
}

/// A mutant that ignores extra elements after a list whose length the rule's syntax fixes.
fn open_ended(subject: &Subject, list: &Part) -> Option<Draft> {
    let items = list.term.as_list().filter(|items| !items.is_empty() && is_list_of_syntax(subject, list))?;
    let followed_by = |rest: Term| items.iter().rfold(rest, |rest, &item| Term::cons(item.clone(), rest));
    let mut mutated = subject.clause.clone();
    let (rest, extra) = (mutated.new_variable("_"), mutated.new_variable("Extra"));
    let mut provocation = mutated.clone();
    list.replace_in(&mut mutated, followed_by(rest));
    list.replace_in(&mut provocation, followed_by(Term::list([extra.clone()])));
    provocation.premises.push(Premise::plain(Term::new("surplus_item_", [list.term.clone(), extra])));
    let description = format!("ignores any elements after those of {}", subject.show_part(list));
    Some(
        Draft::new(subject, None, "open-ended", Effect::Lax, description)
            .checking(subject, [mutated])
            .provoking(subject, provocation),
    )
}

/// A mutant that lets a list in a rule's syntax have one element too many, and ignores that element.
fn surplus(subject: &Subject, list: &Part) -> Option<Draft> {
    is_list_of_syntax(subject, list).then_some(())?;
    let is_first_use = |site: &CallSite| site.callee.is_some() && site.call.args().contains(list.term);
    let site = subject.call_sites().into_iter().find(is_first_use)?;
    let fits_it_to_another = subject
        .arguments(&site)
        .iter()
        .any(|part| part.term != list.term && subject.is_list(part.sort) && subject.is_input(part));
    (site.path.is_empty() && !subject.is_sized(site.premise) && fits_it_to_another).then_some(())?;

    let mut mutated = subject.clause.clone();
    let written = mutated.new_variable("Written");
    list.replace_in(&mut mutated, written.clone());
    let mut provocation = mutated.clone();
    provocation.premises.push(Premise::plain(Term::new("with_surplus_", [list.term.clone(), written.clone()])));

    let as_written = conjunction([Term::new("=", [written.clone(), list.term.clone()]), site.call.clone()]);
    let less_one =
        conjunction([Term::new("select", [mutated.new_variable("_"), written, list.term.clone()]), site.call.clone()]);
    site.replace_in(&mut mutated, if_then_else(as_written, Term::atom("true"), less_one));
    let description = format!("ignores a surplus element of {} {}", subject.show_part(list), subject.occasion(&site));
    Some(
        Draft::new(subject, Some(site.premise), "surplus", Effect::Lax, description)
            .varied(HIGH_VARIETY)
            .checking(subject, [mutated])
            .provoking(subject, provocation),
    )
}

/// Two lists are not held against each other when the first is empty, as with a call that has no arguments.
fn skipped_if_empty(subject: &Subject, site: &CallSite) -> Option<Draft> {
    let callee = site.callee.filter(|&callee| callee != subject.id.predicate && site.path.is_empty())?;
    let structural = &subject.analysis.plan.predicates[callee].structural;
    let is_walked = |part: &Part| {
        structural.contains(&part.path[0]) && subject.is_list(part.sort) && subject.is_known(part.term, site.premise)
    };
    let lists: Vec<Part> = subject.arguments(site).into_iter().filter(is_walked).collect();
    let [list, _, ..] = &lists[..] else { return None };
    (list.term.is_var() && subject.defined_by(site.premise).next().is_none()).then_some(())?;
    let is_empty = Term::new("=", [list.term.clone(), Term::NIL]);
    let [mut mutated, mut provocation] = [subject.clause.clone(), subject.clause.clone()];
    site.replace_in(&mut mutated, if_then_else(is_empty.clone(), Term::atom("true"), site.call.clone()));
    site.replace_in(&mut provocation, Term::atom("true"));
    insert(&mut provocation, 0, 0, is_empty);
    let description =
        format!("when {} is empty, never checks that {}", subject.show_part(list), subject.call_claim(site));
    let draft = Draft::new(subject, Some(site.premise), "skipped-if-empty", Effect::Lax, description);
    Some(draft.checking(subject, [mutated]).provoking(subject, provocation))
}
