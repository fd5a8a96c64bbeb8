//! What exploration has found: well-typed programs by their features, and near misses by where they fail.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::Growth;
use super::kept::Kept;
use super::meetings::add_meetings;
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::{Failure, Feature};
use crate::logic::rules::ClauseId;
use crate::logic::term::{Path, Term};

/// The most nodes in each band of sizes, beyond those of the smallest program.
pub const BANDS: [u32; 3] = [11, 20, 34];

/// Keeping a program costs several checks, so it must be better than a kept one by more than this factor.
const WORTHWHILE: f32 = 1.04;

#[derive(Clone)]
pub struct Corpus {
    least_size: u32,
    /// Features are numbered as they are found, so nothing depends on their hashes.
    numbers: FxHashMap<Feature, usize>,
    holders: Vec<Holders>,
    pub growth: Growth,
    failure_features: FxHashSet<Feature>,
    /// Those that break a hint, which serve only a mutant that has no others.
    pub against_hints: Vec<Arc<NearMiss>>,
    /// In the order that a stream takes them.
    pub near_misses: Vec<Arc<NearMiss>>,
    pub trials: u64,
    /// How many trials ran out of steps, by the rule that they were in.
    pub stops: Vec<(&'static str, u64)>,
}

/// The programs that are kept for one feature.
#[derive(Clone)]
pub struct Holders {
    pub smallest: Arc<Kept>,
    /// In each band of sizes, the one with the most features in all. These make the cases that test much at once.
    richest: [Option<Arc<Kept>>; BANDS.len()],
    /// How many trials have had the feature.
    sightings: u32,
    last_trial: u64,
}

impl Holders {
    /// The richest program with at most so many nodes.
    pub fn up_to(&self, size: u32) -> Option<&Arc<Kept>> {
        let fitting = self.richest.iter().flatten().chain([&self.smallest]).filter(|kept| kept.size <= size);
        fitting.max_by(|one, other| one.richness.total_cmp(&other.richness))
    }

    /// The smallest program half of the time, and otherwise that of any band.
    pub fn any(&self, choices: &mut Choices) -> &Arc<Kept> {
        self.richest.get(choices.below(2 * BANDS.len())).and_then(Option::as_ref).unwrap_or(&self.smallest)
    }

    fn is_poorer(&self, band: usize, richness: f32) -> bool {
        self.richest[band].as_ref().unwrap_or(&self.smallest).richness * WORTHWHILE < richness
    }
}

/// An ill-typed program that is one edit from a well-typed one.
pub struct NearMiss {
    pub program: Term,
    pub parent: Arc<Kept>,
    /// The two differ only within this subterm.
    pub path: Path,
    pub failure: Failure,
}

impl Corpus {
    pub fn new(language: &Language) -> Corpus {
        Corpus {
            least_size: language.engine.least_size(),
            numbers: FxHashMap::default(),
            holders: Vec::new(),
            growth: Growth::new(language),
            failure_features: FxHashSet::default(),
            against_hints: Vec::new(),
            near_misses: Vec::new(),
            trials: 0,
            stops: Vec::new(),
        }
    }

    /// The clauses and the features of a program's derivation.
    pub fn observe(language: &Language, program: &Term) -> (Vec<ClauseId>, Vec<Feature>) {
        let mut observation = language.engine.watch(program, language.steps_for(program));
        add_meetings(&language.engine, program, &mut observation.features);
        (observation.clauses, observation.features)
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.numbers.contains_key(&feature)
    }

    pub fn feature_count(&self) -> usize {
        self.holders.len()
    }

    pub fn site_count(&self) -> usize {
        self.near_misses.iter().map(|near_miss| near_miss.failure.site).collect::<FxHashSet<_>>().len()
    }

    /// Whether the derivation of some kept program uses a clause.
    pub fn uses(&self, clause: ClauseId) -> bool {
        self.holders.iter().any(|holders| holders.smallest.uses(clause))
    }

    /// Counts a trial's features, and removes their repeats. Tells whether it has a new one, or is the smallest or the
    /// richest program with one.
    pub fn sight(&mut self, features: &mut Vec<Feature>, size: u32, subterms: usize, liveliness: f32) -> bool {
        let (mut known, mut new) = (Vec::with_capacity(features.len()), FxHashSet::default());
        features.retain(|&feature| match self.numbers.get(&feature) {
            None => new.insert(feature),
            Some(&number) => {
                let is_first = std::mem::replace(&mut self.holders[number].last_trial, self.trials) != self.trials;
                known.extend(is_first.then_some(number));
                is_first
            }
        });
        let (band, mut is_wanted) = (self.band(size), !new.is_empty());
        for number in known {
            let holders = &mut self.holders[number];
            holders.sightings += 1;
            is_wanted |= subterms as f32 * WORTHWHILE < holders.smallest.subterms as f32
                || holders.is_poorer(band, features.len() as f32 * liveliness);
        }
        is_wanted
    }

    pub fn keep(&mut self, features: &[Feature], kept: Kept) {
        let (band, kept) = (self.band(kept.size), Arc::new(kept));
        for &feature in features {
            let number = *self.numbers.entry(feature).or_insert(self.holders.len());
            if number == self.holders.len() {
                let (smallest, richest) = (kept.clone(), Default::default());
                self.holders.push(Holders { smallest, richest, sightings: 1, last_trial: self.trials });
            }
            let holders = &mut self.holders[number];
            if holders.richest[band].as_ref().is_none_or(|richest| richest.richness < kept.richness) {
                holders.richest[band] = Some(kept.clone());
            }
            if kept.subterms < holders.smallest.subterms {
                holders.smallest = kept.clone();
            }
        }
    }

    fn band(&self, size: u32) -> usize {
        BANDS.partition_point(|&most| self.least_size + most < size).min(BANDS.len() - 1)
    }

    /// The programs of the rarest of `rivals` features that are drawn.
    pub fn draw(&self, rivals: usize, choices: &mut Choices) -> Option<&Holders> {
        let rivals = (0..rivals).filter_map(|_| self.holders.get(choices.below(self.holders.len())));
        rivals.min_by_key(|holders| holders.sightings)
    }

    pub fn has_all(&self, failure_features: &[Feature]) -> bool {
        failure_features.iter().all(|feature| self.failure_features.contains(feature))
    }

    pub fn keep_near_miss(&mut self, failure_features: &[Feature], near_miss: NearMiss, keeps_hints: bool) {
        self.failure_features.extend(failure_features);
        if keeps_hints { &mut self.near_misses } else { &mut self.against_hints }.push(near_miss.into());
    }

    pub fn note_stop(&mut self, rule: &'static str) {
        match self.stops.iter_mut().find(|(known, _)| *known == rule) {
            Some((_, count)) => *count += 1,
            None => self.stops.push((rule, 1)),
        }
    }

    /// Orders the near misses so that each adds the most to those before it, since a stream takes only the first ones.
    /// Among equals the one with the smallest parent leads, as its edit is the least likely to break two things.
    pub fn schedule(&mut self) {
        let mut seen = FxHashSet::<Feature>::default();
        let merit = |index: usize, seen: &FxHashSet<Feature>| {
            let NearMiss { failure, parent, .. } = &*self.near_misses[index];
            let new = failure.features.iter().filter(|(feature, _)| !seen.contains(feature));
            (new.map(|(_, worth)| worth).sum::<u32>(), Reverse(parent.subterms), Reverse(index))
        };
        // A merit only falls as others are taken, so it is worked out again only when it comes to the top.
        let mut waiting: BinaryHeap<_> = (0..self.near_misses.len()).map(|index| merit(index, &seen)).collect();
        let mut ordered = Vec::new();
        while let Some(stale @ (.., Reverse(index))) = waiting.pop() {
            let fresh = merit(index, &seen);
            if fresh < stale {
                waiting.push(fresh);
            } else {
                seen.extend(self.near_misses[index].failure.features.iter().map(|(feature, _)| feature));
                ordered.push(self.near_misses[index].clone());
            }
        }
        self.near_misses = ordered;
    }
}
