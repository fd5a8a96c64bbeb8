//! Mistakes about types: not compared, compared in part, swapped, or mixed up.

use super::Effect;
use super::alternatives::{Alternative, alternatives};
use super::demands::{demands, is_found_by_judgement, unlinked};
use super::draft::{Draft, HIGH_VARIETY, LOW_VARIETY, USUAL_VARIETY, insert, require_unproved, spelt_out};
use super::subject::{Part, Subject};
use crate::logic::rules::Clause;
use crate::logic::term::{Symbol, Term};

/// A type is mixed up with at most this many others.
const MIX_UPS: usize = 3;

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let mut drafts: Vec<Draft> = demands(subject).iter().flat_map(|demand| unchecked(subject, demand)).collect();
    drafts.extend(demands(subject).iter().filter_map(|demand| shallow(subject, demand)));
    drafts.extend(overloaded(subject));
    let parts = [subject.head_parts(), subject.body_parts()].concat();
    for part in parts.iter().filter(|_| !subject.is_expansion()) {
        drafts.extend(swapped(subject, part, &parts));
        drafts.extend(mixed_up(subject, part, &parts));
    }
    drafts
}

fn unchecked(subject: &Subject, demand: &Part) -> Vec<Draft> {
    let Some(site) = &demand.site else { return Vec::new() };
    let description = match subject.phrase_of(site) {
        Some(phrase) if demand.path.len() == 1 => {
            format!("accepts any type for {phrase}, which must have type {}", subject.show_part(demand))
        }
        _ => format!(
            "accepts any type in place of {} when it checks that {}",
            subject.show_part(demand),
            subject.call_claim(site)
        ),
    };
    let draft = |kind: &str, description: String, clause: &Clause, beside: Option<Clause>| {
        let (mut mutated, other) = unlinked(clause, demand);
        let mut provocation = mutated.clone();
        if !demand.term.is_var() && !demand.term.is_ground() {
            // A type of the right shape still binds the demand's parts, or the mutant would also overlook mistakes in
            // other premises.
            insert(
                &mut mutated,
                site.premise + 1,
                site.premise,
                Term::new("same_if_same_shape_", [demand.term.clone(), other.clone()]),
            );
        }
        // The premise moves to the end if it can, so that the right type is known and `near_` can pick a close one.
        let is_needed_later = subject.defined_by(site.premise).any(|variable| Term::Var(variable) != *demand.term);
        let position = if is_needed_later { site.premise } else { provocation.premises.len() - 1 };
        provocation.premises[site.premise..=position].rotate_left(1);
        insert(&mut provocation, position, position, Term::new("near_", [demand.term.clone(), other]));
        require_unproved(&mut provocation, position + 1, subject.goal(site.premise));
        let draft = Draft::new(subject, Some(site.premise), kind, Effect::Lax, description);
        draft.checking(subject, beside.into_iter().chain([mutated])).provoking(subject, provocation)
    };
    // There are few ways to miss a base type, and many to miss one that the program chooses.
    let variety = if demand.term.is_var() { HIGH_VARIETY } else { USUAL_VARIETY };
    let for_one = alternatives(subject).into_iter().map(|alternative| {
        let (kind, description) = named_for(Some(&alternative), "any-type".to_owned(), description.clone());
        draft(&kind, description, &alternative.only(subject.clause), Some(alternative.others(subject.clause)))
    });
    [draft("any-type", description.clone(), subject.clause, None).varied(variety)].into_iter().chain(for_one).collect()
}

/// A mutant in which one comparison of two types looks only at their outermost constructors.
fn shallow(subject: &Subject, demand: &Part) -> Option<Draft> {
    let premise = demand.premise().filter(|_| demand.term.is_var() && is_found_by_judgement(subject, demand))?;
    let (mut mutated, other) = unlinked(subject.clause, demand);
    let mut provocation = mutated.clone();
    insert(&mut mutated, premise + 1, premise, Term::new("same_shape_", [demand.term.clone(), other.clone()]));
    let last = provocation.premises.len() - 1;
    provocation.premises[premise..].rotate_left(1);
    insert(&mut provocation, last, last, Term::new("near_inside_", [demand.term.clone(), other]));
    let description = format!(
        "compares only the outermost form of the two types when it checks that {}",
        subject.premise_claim(premise)
    );
    let draft = Draft::new(subject, Some(premise), "shallow", Effect::Lax, description).varied(2 * USUAL_VARIETY);
    Some(draft.checking(subject, [mutated]).provoking(subject, provocation))
}

/// Mutants that let a rule which demands one base type of several operands also take operands all of another type.
fn overloaded(subject: &Subject) -> Vec<Draft> {
    let demands = demands(subject);
    // With one operand this is `any-type` over again, unless the result has the operand's type too.
    let gives_the_same =
        |first: &&Part| subject.clause.is_rule && subject.clause.head.args().last() == Some(first.term);
    let Some(first) = demands.first().filter(|first| demands.len() > 1 || gives_the_same(first)) else {
        return Vec::new();
    };
    if !first.term.is_ground() || demands.iter().any(|demand| demand.term != first.term) {
        return Vec::new();
    }
    let is_conclusion = |part: &Part| part.term == first.term && part.sort == first.sort;
    let places: Vec<Part> =
        subject.head_parts().into_iter().filter(is_conclusion).chain(demands.iter().cloned()).collect();
    let alternatives = alternatives(subject);
    let versions: Vec<Option<&Alternative>> =
        if alternatives.is_empty() { vec![None] } else { alternatives.iter().map(Some).collect() };
    let mut drafts = Vec::new();
    for other in base_types(subject, first).into_iter().map(Some).chain([None]) {
        for version in &versions {
            let mut mutated = version.map_or_else(|| subject.clause.clone(), |one| one.only(subject.clause));
            let replacement = other.map_or_else(|| mutated.new_variable("Same"), Term::Atom);
            places.iter().for_each(|place| place.replace_in(&mut mutated, replacement.clone()));
            let is_a_rule_already =
                |clause: &Clause| version.is_none() && clause.head.normalized() == mutated.head.normalized();
            if subject.predicate.clauses.iter().any(is_a_rule_already) {
                continue;
            }
            let (kind, taken) = other.map_or(("same".to_owned(), "any one type".to_owned()), |other| {
                (spelt_out(other), format!("type {}", subject.show(&Term::Atom(other))))
            });
            let description =
                format!("also takes operands of {taken}, where they must have type {}", subject.show(first.term));
            let (kind, description) = named_for(*version, format!("takes-{kind}"), description);
            // The clause for any type includes the true one, and both together would check each operand twice.
            let kept = if other.is_some() {
                Some(subject.clause.clone())
            } else {
                version.map(|one| one.others(subject.clause))
            };
            let draft = Draft::new(subject, None, &kind, Effect::Lax, description).varied(LOW_VARIETY);
            drafts.push(draft.checking(subject, kept.into_iter().chain([mutated.clone()])).provoking(subject, mutated));
        }
    }
    drafts
}

/// A mutant's kind and description, narrowed to one alternative if it is for one.
fn named_for(alternative: Option<&Alternative>, kind: String, description: String) -> (String, String) {
    match alternative {
        Some(one) => {
            (format!("{kind}-for-{}", spelt_out(one.name)), format!("with `{}` alone, {description}", one.name))
        }
        None => (kind, description),
    }
}

/// The first few constants of a part's sort, other than the part itself.
fn base_types(subject: &Subject, part: &Part) -> Vec<Symbol> {
    let constructors = part.sort.into_iter().flat_map(|sort| subject.analysis.sorts.constructors(sort));
    constructors
        .map(|(functor, _)| functor)
        .filter(|functor| functor.arity == 0 && Some(*functor) != part.term.functor())
        .map(|functor| functor.name)
        .take(MIX_UPS)
        .collect()
}

/// A mutant that swaps two types within one term.
fn swapped(subject: &Subject, part: &Part, parts: &[Part]) -> Option<Draft> {
    let is_child = |other: &&Part| {
        other.site.as_ref().map(|site| (site.premise, &site.path))
            == part.site.as_ref().map(|site| (site.premise, &site.path))
            && other.path.split_last().is_some_and(|(_, parent)| parent == part.path)
    };
    let mut types = parts.iter().filter(is_child).filter(|child| subject.is_type(child.sort));
    let (first, second) = (types.next()?, types.next()?);
    if first.term == second.term || part.site.is_none() && subject.is_input(part) {
        return None;
    }
    let mut mutated = subject.clause.clone();
    first.replace_in(&mut mutated, second.term.clone());
    second.replace_in(&mut mutated, first.term.clone());
    let place = match &part.site {
        Some(site) if part.path.is_empty() => subject.occasion(site),
        _ => format!("in {}", subject.show_part(part)),
    };
    let description = format!("swaps {} and {} {place}", subject.show_part(first), subject.show_part(second));
    Some(Draft::new(subject, part.premise(), "swapped", Effect::Either, description).replacing(
        subject,
        mutated,
        part.premise(),
    ))
}

/// Mutants in which a rule concludes the wrong one of its types or interfaces, or passes the wrong one to a premise.
fn mixed_up(subject: &Subject, part: &Part, parts: &[Part]) -> Vec<Draft> {
    let is_conclusion =
        part.site.is_none() && part.path.len() == 1 && !subject.is_input(part) && subject.clause.is_rule;
    let is_passed = part.site.is_some() && part.term.is_var() && subject.is_input(part);
    let is_checked_only =
        part.site.as_ref().and_then(|site| site.callee).is_some_and(|id| subject.rules().predicates[id].delayed);
    let is_interface = subject.is_interface(part.sort) && part.term.is_var();
    if !(subject.is_type(part.sort) || is_interface)
        || !(is_conclusion || is_passed && !is_checked_only && subject.predicate.syntax.is_some())
    {
        return Vec::new();
    }
    let before = part.premise().unwrap_or(subject.clause.premises.len());
    let is_usable =
        |other: &&Part| other.sort == part.sort && other.term != part.term && subject.is_known(other.term, before);
    let mut others: Vec<Term> = Vec::new();
    for other in parts.iter().rev().filter(is_usable) {
        if !others.contains(other.term) {
            others.push(other.term.clone());
        }
    }
    if is_conclusion && part.term.as_atom().is_some() {
        others = base_types(subject, part).into_iter().map(Term::Atom).collect();
    }
    let mix_up = |other: Term| {
        let (wrong, right) = (subject.show(&other), subject.show(part.term));
        // A wrong conclusion shows on nearly any well-typed use of its rule, unless it is a subtype of the right one.
        let of_a_result = if subject.analysis.relates_types { Effect::Either } else { Effect::Strict };
        let (kind, effect, description) = match &part.site {
            None if is_interface => ("mixed-up", Effect::Either, format!("gives {wrong} in place of {right}")),
            None => ("wrong-result", of_a_result, format!("gives the type {wrong} in place of {right}")),
            Some(site) => (
                if is_interface { "mixed-up" } else { "wrong-type" },
                Effect::Either,
                format!("uses {wrong} in place of {right} when it checks that {}", subject.call_claim(site)),
            ),
        };
        let mut mutated = subject.clause.clone();
        part.replace_in(&mut mutated, other);
        Draft::new(subject, part.premise(), kind, effect, description).replacing(subject, mutated, part.premise())
    };
    others.into_iter().take(MIX_UPS).map(mix_up).collect()
}
