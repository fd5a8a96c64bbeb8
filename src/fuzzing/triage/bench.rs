//! What the triage of all a campaign's checkers shares.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::example::Example;
use crate::explain::Explainer;
use crate::language::Language;
use crate::language::syntax::Construct;
use crate::logic::choices::Choices;
use crate::logic::rules::{ClauseId, Premise, Rules};
use crate::logic::term::Functor;
use crate::programs::generate::{Generator, Goal, Search};
use crate::programs::mutant::{Effect, Mutant};

const PROBES_PER_MUTANT: usize = 8;
const PROBE_EFFORT: u64 = 4000;
/// Small probes are less likely to meet a second fault. Larger ones serve the mutants that have no small ones.
const PROBE_SIZES: [u32; 2] = [14, 40];

pub struct Bench<'a> {
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    pub generator: &'a Generator<'a>,
    pub explainer: &'a Explainer<'a>,
    probes: Vec<OnceLock<Vec<Arc<Example>>>>,
    homes: FxHashMap<ClauseId, Functor>,
}

impl<'a> Bench<'a> {
    pub fn new(generator: &'a Generator<'a>, explainer: &'a Explainer<'a>) -> Bench<'a> {
        let probes = generator.mutants.iter().map(|_| OnceLock::new()).collect();
        let rules = &generator.language.engine.rules;
        let homes = generator.mutants.iter().filter_map(|it| Some((it.owner, home(rules, it.owner)?))).collect();
        Bench { language: generator.language, mutants: generator.mutants, generator, explainer, probes, homes }
    }

    /// The construct of the mutant's rule, or of the only rule that its helper serves.
    pub fn home_of(&self, mutant: usize) -> Option<Functor> {
        self.homes.get(&self.mutants[mutant].owner).copied()
    }

    /// Whether a construct is taken apart by the mutant's clause, or by another clause with the same home.
    pub fn is_at_home(&self, mutant: usize, construct: Construct) -> bool {
        let (home, functor) = (self.home_of(mutant), self.language.syntax.pattern_of(construct).0.functor());
        let family = self.homes.iter().filter(|(_, own)| Some(**own) == home).map(|(id, _)| *id);
        let has_it = |id| self.language.engine.rules.clause(id).head.subterms().any(|it| it.functor() == functor);
        // A type in a rule's head is its result, and no part of its syntax.
        functor.is_some()
            && (has_it(self.mutants[mutant].owner) && home.is_none()
                || !self.language.syntax.is_of_types(construct) && family.into_iter().any(has_it))
    }

    /// Different small programs on which a mutant is wrong. They depend on the language alone.
    pub fn probes(&self, mutant: usize) -> &[Arc<Example>] {
        self.probes[mutant].get_or_init(|| {
            let mut goals = match self.mutants[mutant].effect {
                Effect::Lax => vec![Goal::NearMiss(mutant)],
                Effect::Strict => vec![Goal::Misjudged(mutant)],
                Effect::Either => vec![Goal::NearMiss(mutant), Goal::Misjudged(mutant)],
            };
            let (choices, least) = (&mut Choices::seeded(0, mutant as u64), self.language.engine.least_size());
            let (mut probes, mut seen) = (Vec::new(), FxHashSet::default());
            for turn in 0..PROBES_PER_MUTANT * goals.len() {
                let Some(index) = turn.checked_rem(goals.len()) else { break };
                let mut find = |most: u32| {
                    Search::new(self.language, self.mutants, 0..=least + most, None).find(
                        goals[index],
                        PROBE_EFFORT,
                        choices,
                    )
                };
                match PROBE_SIZES.into_iter().find_map(&mut find) {
                    Some(specimen) => {
                        let text = self.language.syntax.faithful_text(&specimen.program);
                        probes.extend(text.filter(|it| seen.insert(it.clone())).map(|it| Example::new(specimen, it)));
                    }
                    None => _ = goals.remove(index),
                }
            }
            probes
        })
    }
}

fn home(rules: &Rules, clause: ClauseId) -> Option<Functor> {
    let (mut waiting, mut seen, mut homes) = (vec![clause], FxHashSet::default(), FxHashSet::default());
    while let Some(id) = waiting.pop() {
        if let Some(syntax) = rules.predicates[id.predicate].syntax.or((id.predicate == rules.program()).then_some(0)) {
            // A rule about a list of declarations is about the first of them.
            let phrase = &rules.clause(id).head.args()[syntax];
            homes.insert(phrase.items().next().unwrap_or(phrase).functor());
        } else if seen.insert(id.predicate) {
            let callee = Some(rules.clause(id).functor());
            let calls = |premise: &Premise| premise.goal.subterms().any(|it| it.functor() == callee);
            let clauses = (0..rules.predicates.len()).flat_map(|it| rules.clauses(it));
            waiting.extend(clauses.filter(|(_, it)| it.premises.iter().any(calls)).map(|(id, _)| id));
        }
    }
    homes.iter().next().copied().flatten().filter(|_| homes.len() == 1)
}
