//! Mistakes that only a list of three or more shows, where all its elements must have one type.

use super::Effect;
use super::demands::{demands, unlinked};
use super::draft::{Draft, insert};
use super::subject::{Part, Subject};
use crate::logic::rules::{Clause, Origin, Predicate};
use crate::logic::term::{Functor, Symbol, Term};

pub fn mutate(subject: &Subject) -> Vec<Draft> {
    let demands = demands(subject);
    let is_recursion =
        |demand: &&Part| demand.site.as_ref().is_some_and(|site| site.callee == Some(subject.id.predicate));
    let (Some(on_the_rest), &[list]) =
        (demands.iter().find(is_recursion), &subject.analysis.plan.predicates[subject.id.predicate].structural[..])
    else {
        return Vec::new();
    };
    let on_this_element = demands.iter().find(|demand| !is_recursion(demand) && demand.term == on_the_rest.term);
    let of_the_second = [
        (Some(on_the_rest), "third", "the elements from the third on"),
        (on_this_element, "middle", "the second of three or more elements"),
    ];
    let draft = |(demand, position, which): (Option<&Part>, &str, &str)| {
        let description = format!("accepts any type for {which} {}", subject.walk());
        let draft = Draft::new(subject, demand?.premise(), &format!("any-type-{position}"), Effect::Lax, description);
        with_faulty_second(subject, draft, on_the_rest, demand?, list)
    };
    of_the_second.into_iter().filter_map(draft).collect()
}

/// Hands the rest of the list to a copy of the helper, which leaves a demand out when more elements follow.
fn with_faulty_second(
    subject: &Subject,
    mut draft: Draft,
    recursion: &Part,
    demand: &Part,
    list: usize,
) -> Option<Draft> {
    let (site, premise) = (recursion.site.as_ref()?, demand.premise()?);
    let (_, rest) = subject.clause.head.args()[list].as_cons()?;
    let (mut faulty, other) = unlinked(subject.clause, demand);
    let more = Term::cons(faulty.new_variable("_"), faulty.new_variable("_"));
    let mut deriving = faulty.clone();
    insert(&mut deriving, premise, premise, Term::new("near_", [demand.term.clone(), other]));
    [&mut faulty, &mut deriving]
        .into_iter()
        .for_each(|clause| insert(clause, 0, 0, Term::new("=", [rest.clone(), more.clone()])));
    let mut last = subject.clause.clone();
    insert(&mut last, 0, 0, Term::new("=", [rest.clone(), Term::NIL]));
    let others = subject
        .rules()
        .clauses(subject.id.predicate)
        .filter(|(id, _)| *id != subject.id)
        .map(|(_, clause)| clause.clone());

    let mut calling = |name: &str, clauses: Vec<Clause>| {
        let name = Symbol::new(name);
        let renamed = |clause: Clause| Clause { head: Term::new(name, clause.head.args().to_vec()), ..clause };
        let (functor, clauses) =
            (Functor::new(name, subject.predicate.functor.arity), clauses.into_iter().map(renamed).collect());
        draft.patch.helpers.push(Predicate { functor, clauses, origin: Origin::Library, syntax: None, delayed: false });
        let mut caller = subject.clause.clone();
        site.replace_in(&mut caller, Term::new(name, site.call.args().to_vec()));
        caller
    };
    let (checking, provoking) =
        (calling("$second", others.chain([last, faulty]).collect()), calling("$derive_second", vec![deriving]));
    Some(draft.checking(subject, [checking]).provoking(subject, provoking))
}
