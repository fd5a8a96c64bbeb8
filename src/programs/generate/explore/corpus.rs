//! What exploration has found: well-typed programs by their features, and near misses by where they fail.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::growth::Growth;
use super::kept::Kept;
use super::names::{Declarations, Names};
use super::queue::Queue;
use super::repair::Repairs;
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::{Aspect, Failure, Feature, Watched};
use crate::logic::rules::ClauseId;
use crate::logic::term::{Path, Term};

/// The most nodes in each band of sizes, beyond those of the smallest program.
pub const BANDS: [u32; 3] = [11, 20, 34];

/// Keeping a program costs several checks, so it must be better than a kept one by more than this factor.
const WORTHWHILE: f32 = 1.04;

/// How often a feature of each aspect is drawn.
const ATTENTION: [f32; Aspect::ALL.len()] = [2.0, 1.2, 1.0];

#[derive(Clone)]
pub struct Corpus {
    least_size: u32,
    /// Features are numbered as they are found, so nothing depends on their hashes.
    numbers: FxHashMap<Feature, u32>,
    holders: Vec<Holders>,
    by_aspect: [Vec<u32>; Aspect::ALL.len()],
    pub declarations: Declarations,
    pub growth: Growth,
    /// Whether most programs can grow by larger phrases in place of their literals.
    pub enlarges: bool,
    pub repairs: Repairs,
    marks: FxHashSet<u64>,
    /// Those that break a hint, which serve only a mutant that has no others.
    pub against_hints: Vec<Arc<NearMiss>>,
    pub near_misses: Queue<NearMiss>,
    /// Few programs that have all the features between them.
    pub tour: Queue<Kept>,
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
    aspect: Aspect,
}

impl Holders {
    /// The richest program with at most so many nodes.
    pub fn up_to(&self, size: u32) -> Option<&Arc<Kept>> {
        let fitting = self.all().filter(|kept| kept.size <= size);
        fitting.max_by(|one, other| one.richness.total_cmp(&other.richness))
    }

    /// The smallest program half of the time, and otherwise that of any band.
    pub fn any(&self, choices: &mut Choices) -> &Arc<Kept> {
        self.richest.get(choices.below(2 * BANDS.len())).and_then(Option::as_ref).unwrap_or(&self.smallest)
    }

    fn all(&self) -> impl Iterator<Item = &Arc<Kept>> {
        self.richest.iter().flatten().chain([&self.smallest])
    }

    fn is_poorer(&self, band: usize, richness: f32) -> bool {
        self.richest[band].as_ref().unwrap_or(&self.smallest).richness * WORTHWHILE < richness
    }
}

/// An ill-typed program that is one edit from a well-typed one.
pub struct NearMiss {
    pub program: Term,
    pub parent: Kept,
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
            by_aspect: Default::default(),
            declarations: Declarations::default(),
            growth: Growth::new(language),
            enlarges: false,
            repairs: Repairs::default(),
            marks: FxHashSet::default(),
            against_hints: Vec::new(),
            near_misses: Queue::default(),
            tour: Queue::default(),
            trials: 0,
            stops: Vec::new(),
        }
    }

    /// Watches a program's check as a trial does.
    pub fn watch(&self, language: &Language, program: &Term) -> Watched {
        let (mut watched, names) =
            (language.engine.watch(program, language.steps_for(program)), Names::of(language, program));
        match &mut watched.failure {
            Some(failure) => names.add_marks(failure, &self.declarations, false),
            None => _ = names.add_features(&mut watched, &self.declarations),
        }
        watched
    }

    /// The steps that a check takes for each subterm of a typical program. Scryer does not count them.
    pub fn steps_per_subterm(&self) -> u64 {
        self.steps_per(|kept| kept.subterms as u64)
    }

    pub fn steps_per_node(&self) -> u64 {
        self.steps_per(|kept| kept.size.into())
    }

    fn steps_per(&self, count: fn(&Kept) -> u64) -> u64 {
        self.tour.iter().map(|kept| kept.steps).sum::<u64>()
            / self.tour.iter().map(|kept| count(kept)).sum::<u64>().max(1)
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

    /// Counts a trial's features, and removes their repeats. Gives its richness if it has a new feature, or is the
    /// smallest or the richest program with one.
    pub fn sight(&mut self, features: &mut Vec<Feature>, size: u32, subterms: usize, liveliness: f32) -> Option<f32> {
        let (mut known, mut new) = (Vec::with_capacity(features.len()), FxHashSet::default());
        features.retain(|&feature| match self.numbers.get(&feature) {
            None => new.insert(feature),
            Some(&number) => {
                let holders = &mut self.holders[number as usize];
                let is_first = std::mem::replace(&mut holders.last_trial, self.trials) != self.trials;
                known.extend(is_first.then_some(number));
                is_first
            }
        });
        let richness = features.iter().map(|feature| feature.aspect().worth()).sum::<u32>() as f32 * liveliness;
        let (band, mut is_wanted) = (self.band(size), !new.is_empty());
        for number in known {
            let holders = &mut self.holders[number as usize];
            holders.sightings += 1;
            is_wanted |= subterms as f32 * WORTHWHILE < holders.smallest.subterms as f32
                || holders.aspect != Aspect::Shape && holders.is_poorer(band, richness);
        }
        is_wanted.then_some(richness)
    }

    pub fn keep(&mut self, features: &[Feature], mut kept: Kept) -> Arc<Kept> {
        let number_of = |&feature: &Feature| {
            let next = self.numbers.len() as u32;
            *self.numbers.entry(feature).or_insert(next)
        };
        kept.features = features.iter().map(number_of).collect();
        let (band, kept) = (self.band(kept.size), Arc::new(kept));
        for (&number, feature) in kept.features.iter().zip(features) {
            if number as usize == self.holders.len() {
                let (smallest, richest, aspect) = (kept.clone(), Default::default(), feature.aspect());
                self.holders.push(Holders { smallest, richest, sightings: 1, last_trial: self.trials, aspect });
                self.by_aspect[aspect as usize].push(number);
            }
            let holders = &mut self.holders[number as usize];
            if holders.richest[band].as_ref().is_none_or(|richest| richest.richness < kept.richness) {
                holders.richest[band] = Some(kept.clone());
            }
            if kept.subterms < holders.smallest.subterms {
                holders.smallest = kept.clone();
            }
        }
        kept
    }

    fn band(&self, size: u32) -> usize {
        BANDS.partition_point(|&most| self.least_size + most < size).min(BANDS.len() - 1)
    }

    /// The programs of the rarest of `rivals` features that are drawn, all of one aspect.
    pub fn draw(&self, rivals: usize, choices: &mut Choices) -> Option<&Holders> {
        let weights = self.by_aspect.iter().zip(ATTENTION).map(|(all, share)| if all.is_empty() { 0.0 } else { share });
        let numbers = &self.by_aspect[choices.weighted(weights)?];
        (0..rivals).map(|_| &self.holders[*choices.pick(numbers) as usize]).min_by_key(|holders| holders.sightings)
    }

    pub fn has_all(&self, marks: &[u64]) -> bool {
        marks.iter().all(|mark| self.marks.contains(mark))
    }

    pub fn keep_near_miss(&mut self, marks: &[u64], near_miss: NearMiss, keeps_hints: bool) {
        self.marks.extend(marks);
        if keeps_hints { self.near_misses.push(near_miss.into()) } else { self.against_hints.push(near_miss.into()) }
    }

    pub fn note_stop(&mut self, rule: &'static str) {
        match self.stops.iter_mut().find(|(known, _)| *known == rule) {
            Some((_, count)) => *count += 1,
            None => self.stops.push((rule, 1)),
        }
    }

    /// Orders both queues for the next stage, in which a stream takes at least `taken` from each.
    pub fn schedule(&mut self, taken: usize) {
        // Among equals the near miss with the smallest parent leads, as its edit is the least likely to break two things.
        self.near_misses.order(|it| it.failure.marks.clone(), |it| it.parent.subterms, taken);
        let mut seen = FxHashSet::default();
        let kept = self.holders.iter().flat_map(Holders::all).filter(|kept| seen.insert(Arc::as_ptr(kept)));
        self.tour.replace(kept.cloned().collect());
        let with_worth = |&number: &u32| (number.into(), self.holders[number as usize].aspect.worth());
        self.tour.order(|kept| kept.features.iter().map(with_worth).collect(), |kept| kept.subterms, taken / 2);
    }
}
