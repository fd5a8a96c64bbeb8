//! Mistakes about relations such as subtyping: the wrong direction, equality in their place, a search that stops early,
//! and two signatures compared in part.

use super::Effect;
use super::draft::{Draft, HIGH_VARIETY, USUAL_VARIETY, require_unproved};
use super::equality::{BlindSpot, blind_spots};
use super::premises::can_drop;
use super::subject::{CallSite, Subject};
use crate::logic::rules::{Clause, Direction, Origin, Predicate, PredicateId};
use crate::logic::term::{Functor, Symbol, Term};

/// A helper of the language that tests two given terms of one sort, with the positions of those two.
type Relation = (PredicateId, [usize; 2]);

#[derive(Clone, Copy)]
enum Misuse {
    Backwards,
    Equality,
    EitherWay,
}

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for site in subject.call_sites() {
        drafts.extend(misuses(subject, &site));
        drafts.extend(compared_in_part(subject, &site));
        drafts.extend(stopped_early(subject, &site));
    }
    drafts
}

/// The same misuse of a relation at every site outside it, as when its own definition has the mistake.
pub fn mutate_everywhere(subjects: &[Subject]) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for definition in subjects.iter().filter(|subject| subject.id.index == 0) {
        let Some(relation @ (id, _)) = relation(definition, definition.id.predicate) else { continue };
        let within = definition.rules().reachable([id], Direction::Checking);
        let sites_in = |subject| {
            let sites: Vec<CallSite> =
                Subject::call_sites(subject).into_iter().filter(|site| site.callee == Some(id)).collect();
            (!sites.is_empty()).then_some((subject, sites))
        };
        let users: Vec<_> =
            subjects.iter().filter(|it| !within.contains(&it.id.predicate)).filter_map(sites_in).collect();
        for misuse in [Misuse::Backwards, Misuse::Equality, Misuse::EitherWay].into_iter().filter(|_| users.len() > 1) {
            let description = format!("everywhere, {}", misuse.description(&users[0].0.claim(users[0].1[0].call)));
            let draft = Draft::new(definition, None, misuse.kind(), misuse.effect(), String::new());
            drafts.push(users.iter().fold(Draft { case: None, description, ..draft }, |draft, (subject, sites)| {
                let mut mutated = subject.clause.clone();
                sites.iter().for_each(|site| site.replace_in(&mut mutated, misuse.call(site.call, relation)));
                draft.replacing(subject, mutated, Some(sites[0].premise))
            }));
        }
    }
    drafts
}

pub fn relation(subject: &Subject, id: PredicateId) -> Option<Relation> {
    let (analysis, predicate) = (subject.analysis, &subject.rules().predicates[id]);
    (predicate.origin == Origin::Language && !analysis.plan.predicates[id].sized).then_some(())?;
    let second = predicate.functor.arity.checked_sub(1)?;
    let (first, sort) = (second.checked_sub(1)?, analysis.sorts.argument(id, second)?);
    let is_test = (0..=second).all(|argument| analysis.modes.is_input(id, argument));
    let has_structure = analysis.sorts.element(sort).is_none() && analysis.sorts.constructors(sort).next().is_some();
    (is_test && has_structure && analysis.sorts.argument(id, first) == Some(sort)).then_some((id, [first, second]))
}

impl Misuse {
    fn kind(self) -> &'static str {
        match self {
            Misuse::Backwards => "converse",
            Misuse::Equality => "exact",
            Misuse::EitherWay => "either-way",
        }
    }

    fn effect(self) -> Effect {
        match self {
            Misuse::Backwards => Effect::Either,
            Misuse::Equality => Effect::Strict,
            Misuse::EitherWay => Effect::Lax,
        }
    }

    fn description(self, claim: &str) -> String {
        match self {
            Misuse::Backwards => format!("has the two sides the wrong way round when it checks that {claim}"),
            Misuse::Equality => format!("requires the two sides to be equal when it checks that {claim}"),
            Misuse::EitherWay => format!("lets the two sides be either way round when it checks that {claim}"),
        }
    }

    fn call(self, call: &Term, (_, [first, second]): Relation) -> Term {
        let mut arguments = call.args().to_vec();
        arguments.swap(first, second);
        match self {
            Misuse::Backwards => call.with_args(arguments),
            Misuse::EitherWay => Term::new(";", [call.clone(), call.with_args(arguments)]),
            Misuse::Equality => Term::new("=", [arguments[first].clone(), arguments[second].clone()]),
        }
    }
}

/// At a site within the relation itself, these flip a variance or lose it.
fn misuses(subject: &Subject, site: &CallSite) -> Vec<Draft> {
    let Some(relation @ (id, positions)) = site.callee.and_then(|callee| relation(subject, callee)) else {
        return Vec::new();
    };
    // A step along a chain of supertypes has no other direction, and `stopped_early` covers its other mistake.
    if id == subject.id.predicate
        && !positions.iter().all(|&position| is_part_of_head(subject, &site.call.args()[position]))
    {
        return Vec::new();
    }
    let draft = |misuse: Misuse| {
        let mut mutated = subject.clause.clone();
        site.replace_in(&mut mutated, misuse.call(site.call, relation));
        let description = misuse.description(&subject.call_claim(site));
        let draft = Draft::new(subject, Some(site.premise), misuse.kind(), misuse.effect(), description);
        draft.varied(2 * USUAL_VARIETY).replacing(subject, mutated, Some(site.premise))
    };
    [Misuse::Backwards, Misuse::Equality].map(draft).into()
}

fn is_part_of_head(subject: &Subject, term: &Term) -> bool {
    subject.clause.head.args().iter().any(|argument| argument.args().contains(term))
}

/// A helper that follows a chain of lookups, such as that of superclasses, takes one step of it and no second.
fn stopped_early(subject: &Subject, site: &CallSite) -> Vec<Draft> {
    let (rules, id) = (subject.rules(), subject.id.predicate);
    let looks_up = |premise: usize| rules.is_lookup(subject.goal(premise));
    let follows_a_lookup = subject.conditions().take_while(|&premise| premise < site.premise).any(looks_up);
    let is_helper = subject.predicate.origin == Origin::Language && !subject.analysis.plan.predicates[id].sized;
    if site.callee != Some(id) || !site.path.is_empty() || !follows_a_lookup || !is_helper || subject.is_walker() {
        return Vec::new();
    }
    let name = Symbol::new("$last_step");
    let draft = |(kind, effect, what, last): (&str, Effect, &str, Option<Clause>)| {
        let others = rules.clauses(id).filter(|(other, _)| *other != subject.id).map(|(_, clause)| clause.clone());
        let renamed = |clause: Clause| Clause { head: Term::new(name, clause.head.args().to_vec()), ..clause };
        let (functor, clauses) =
            (Functor::new(name, site.call.args().len()), others.chain(last).map(renamed).collect());
        let mut mutated = subject.clause.clone();
        site.replace_in(&mut mutated, Term::new(name, site.call.args().to_vec()));
        let description = format!("goes only one step, and then {what}, {}", subject.occasion(site));
        let mut draft = Draft::new(subject, Some(site.premise), kind, effect, description);
        draft.patch.helpers.push(Predicate { functor, clauses, origin: Origin::Library, syntax: None, delayed: false });
        draft.replacing(subject, mutated, None)
    };
    let mut trusting = subject.clause.clone();
    site.replace_in(&mut trusting, Term::atom("true"));
    let gives_nothing =
        (0..subject.predicate.functor.arity).all(|argument| subject.analysis.modes.is_input(id, argument));
    let lax = (gives_nothing && can_drop(subject, site.premise)).then_some((
        "one-step-passes",
        Effect::Lax,
        "takes the rest on trust",
        Some(trusting),
    ));
    [("one-step", Effect::Strict, "gives up", None)].into_iter().chain(lax).map(draft).collect()
}

/// Two records that must be equal, such as the signatures of a method and of the one it overrides, differ in one part.
fn compared_in_part(subject: &Subject, site: &CallSite) -> Vec<Draft> {
    let Some(("=", both @ [Term::Var(left), Term::Var(_)])) = site.call.parts() else { return Vec::new() };
    let has_value = |side: &Term| {
        let earlier =
            subject.call_sites().into_iter().take_while(|it| (it.premise, &it.path) != (site.premise, &site.path));
        subject.is_known(side, site.premise)
            || earlier.into_iter().any(|it| it.callee.is_some() && it.call.args().contains(side))
    };
    let Some(sort) = subject.sort_of(*left).filter(|&sort| both.iter().all(has_value) && !subject.is_list(Some(sort)))
    else {
        return Vec::new();
    };
    // Types have mutants of their own, for the one comparison that is used everywhere.
    if subject.analysis.sorts.constructors(sort).count() != 1 {
        return Vec::new();
    }
    let draft = |spot: BlindSpot| {
        let with = |helper: &str| {
            let mut clause = subject.clause.clone();
            site.replace_in(&mut clause, Term::new(helper, [spot.term(), both[0].clone(), both[1].clone()]));
            clause
        };
        let mut provocation = with("unlike_");
        require_unproved(&mut provocation, site.premise, subject.goal(site.premise));
        let description = format!("does not look at {} {}", spot.description(subject, sort), subject.occasion(site));
        let draft = Draft::new(subject, Some(site.premise), &spot.kind(), Effect::Lax, description);
        draft.varied(HIGH_VARIETY / 2).checking(subject, [with("alike_")]).provoking(subject, provocation)
    };
    blind_spots(subject.analysis.sorts, sort).into_iter().map(draft).collect()
}
