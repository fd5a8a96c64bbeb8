//! Features for names that meet: one name in two kinds of place, such as a field's and a local variable's.
//!
//! A check shows such a meeting only where a lookup passes both. A faulty checker may trip over it anywhere.

use crate::logic::engine::{Engine, Feature, mixed};
use crate::logic::term::{Symbol, Term, deep};

/// Each pair of occurrences is compared, so only this many are looked at.
const MOST_OCCURRENCES: usize = 300;

/// Also returns how many names are idle: they occur only once, or are bound around nothing but their own use.
pub fn add_meetings(engine: &Engine, program: &Term, features: &mut Vec<Feature>) -> usize {
    let mut occurrences = Vec::new();
    collect(engine, program, [0, 0], &mut occurrences);
    occurrences.truncate(MOST_OCCURRENCES);
    for (index, (name, place)) in occurrences.iter().enumerate() {
        let earlier = occurrences[..index].iter().filter(|(other, _)| other == name);
        features.extend(earlier.map(|(_, other)| mixed([*place.min(other), *place.max(other)])));
    }
    let is_alone = |(name, _): &&(Symbol, u64)| occurrences.iter().filter(|(other, _)| other == name).count() == 1;
    occurrences.iter().filter(is_alone).count()
        + 2 * program.subterms().filter(|term| is_like_the_identity(engine, term)).count()
}

fn is_like_the_identity(engine: &Engine, term: &Term) -> bool {
    let [bound @ Term::Atom(name), .., body] = term.args() else { return false };
    engine.is_name(*name) && body.args() == [bound.clone()]
}

/// `above` identifies the argument that a term stands in, and the argument that its parent stands in.
fn collect(engine: &Engine, term: &Term, above: [u64; 2], occurrences: &mut Vec<(Symbol, u64)>) {
    match term {
        Term::Atom(name) if engine.is_name(*name) => occurrences.push((*name, mixed(above))),
        Term::Compound(Symbol::CONS, _) => term.items().for_each(|item| collect(engine, item, above, occurrences)),
        Term::Compound(name, parts) => {
            // A use such as `var(X)` is one kind of place wherever it stands, unlike a declaration.
            let parent = if parts.len() == 1 { 0 } else { above[0] };
            for (index, part) in (0..).zip(parts.iter()) {
                deep(|| collect(engine, part, [mixed([name.id().into(), index]), parent], occurrences));
            }
        }
        _ => {}
    }
}
