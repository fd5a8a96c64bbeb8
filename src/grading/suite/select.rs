//! Picks a suite from the pool.

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidate::Candidate;
use super::peculiarities::Peculiarity;
use crate::programs::generate::Shown;
use crate::programs::mutant::Mutant;

/// Of the room left after covering the mutants, this share goes to features.
const FEATURES_SHARE: f32 = 0.2;
/// Each of the two rounds of well-typed programs gets this share of what is left then.
const WELL_TYPED_SHARE: f32 = 0.1;
/// What a new way to fail counts for, beside a rare peculiarity.
const WORTH_OF_MARKS: f32 = 0.25;

/// In characters.
const COST_OF_A_RULE: usize = 8;

const SMALLEST_RUN: u32 = 4;
const RUN_GROWTH: u32 = 3;

struct Selection<'a> {
    pool: &'a [Candidate],
    mutants: &'a [Mutant],
    chosen: Vec<&'a Candidate>,
    taken: FxHashSet<&'a str>,
    /// How many chosen programs expose each mutant: ill-typed ones, and well-typed ones.
    exposures: Vec<[u32; 2]>,
    /// How many programs have been added for each mutant's sake since it was covered.
    encores: Vec<u32>,
    /// Each mutant that a chosen program exposes, with each of that program's peculiarities.
    circumstances: FxHashSet<(usize, Peculiarity)>,
    /// The peculiarities of the chosen well-typed programs.
    accepted_peculiarities: FxHashSet<Peculiarity>,
    /// What the chosen programs show between them.
    shown: Shown,
    /// How surprising each peculiarity is in the pool.
    rarity: FxHashMap<Peculiarity, f32>,
}

/// The programs that were made to be run: for each rule in turn, the next one that uses it, from small to large.
pub fn runs(pool: &[Candidate], most: usize) -> Vec<&Candidate> {
    let mut left: Vec<&Candidate> = pool.iter().filter(|it| it.is_for_running).collect();
    let mut seen = FxHashSet::default();
    let rules: Vec<_> = left.iter().flat_map(|candidate| &candidate.rules).filter(|rule| seen.insert(**rule)).collect();
    let mut chosen = Vec::new();
    for (turn, rule) in rules.iter().cycle().enumerate().take(most) {
        let wanted_size = SMALLEST_RUN + RUN_GROWTH * (turn / rules.len()) as u32;
        // A small program that is full of a construct is likely to depend on it.
        let merit = |candidate: &Candidate| {
            let uses = candidate.rules.iter().filter(|used| used == rule).count() as u32;
            (uses > 0)
                .then(|| candidate.case.specimen.size.abs_diff(wanted_size) + RUN_GROWTH * 3u32.saturating_sub(uses))
        };
        let best = left.iter().enumerate().filter_map(|(index, candidate)| Some((merit(candidate)?, index))).min();
        chosen.extend(best.map(|(_, index)| left.remove(index)));
    }
    chosen
}

/// Adds to the essentials simple programs that expose every mutant once. Real mistakes are often narrower than a mutant, so it
/// then adds programs with new features, and those that expose a mutant with new peculiarities or failures.
pub fn choose<'a>(
    essentials: &'a [Candidate],
    pool: &'a [Candidate],
    mutants: &'a [Mutant],
    max: usize,
) -> Vec<&'a Candidate> {
    let mut selection = Selection::new(pool, mutants);
    essentials.iter().for_each(|candidate| selection.take(candidate, None));
    // With little room, short programs matter less than programs that expose much.
    let thrift = if max >= mutants.len() * 3 / 4 { 1.0 } else { 0.2 };
    // A mutant that leaves out a whole premise is exposed by any mistake within it, so many can share a program.
    for (is_coarse, thrift) in [(false, thrift), (true, thrift / 2.0)] {
        selection.extend(max, |selection, candidate| {
            let is_new = |&&mutant: &&usize| {
                selection.exposures[mutant][side(candidate)] == 0 && mutants[mutant].is_coarse == is_coarse
            };
            (candidate.exposes.iter().filter(is_new).count() as f32 / cost(candidate).powf(thrift), None)
        });
    }
    selection.drop_redundant(essentials.len());

    let share = ((max - selection.chosen.len()) as f32 * FEATURES_SHARE) as usize;
    selection.extend(selection.chosen.len() + share, |selection, candidate| {
        let news = if candidate.is_well_typed() { selection.shown.news(&candidate.shows) } else { 0 };
        (news as f32 / cost(candidate).powf(0.3), None)
    });

    // A well-typed program tests all that is in it, so a few large ones can hold every peculiarity.
    let share = ((max - selection.chosen.len()) as f32 * WELL_TYPED_SHARE) as usize;
    selection.extend(selection.chosen.len() + share, |selection, candidate| {
        let new = candidate
            .peculiarities
            .iter()
            .filter(|feature| candidate.is_well_typed() && !selection.accepted_peculiarities.contains(feature));
        (new.map(|feature| selection.rarity[feature]).sum(), None)
    });
    let with_well_typed = selection.chosen.len() + share;
    for (limit, well_typed) in [(with_well_typed, true), (max, false), (max, true)] {
        selection.extend(limit, |selection, candidate| {
            if candidate.is_well_typed() == well_typed { selection.encore(candidate) } else { (0.0, None) }
        });
    }
    selection.chosen
}

/// The cost of including a program, which grows with the text that a student has to read, and with the rules that a
/// checker must have before the program can test it.
fn cost(candidate: &Candidate) -> f32 {
    let rules = candidate.rules.iter().collect::<FxHashSet<_>>().len();
    (candidate.case.text.len() + COST_OF_A_RULE * rules) as f32
}

fn side(candidate: &Candidate) -> usize {
    usize::from(candidate.is_well_typed())
}

/// The value of adding a program, and the mutant that it would be added for, if any.
type Worth = (f32, Option<usize>);

impl<'a> Selection<'a> {
    fn new(pool: &'a [Candidate], mutants: &'a [Mutant]) -> Selection<'a> {
        let mut rarity: FxHashMap<Peculiarity, f32> = FxHashMap::default();
        pool.iter()
            .flat_map(|candidate| &candidate.peculiarities)
            .for_each(|&feature| *rarity.entry(feature).or_default() += 1.0);
        rarity.values_mut().for_each(|count| *count = (pool.len() as f32 / *count).ln());
        let (exposures, encores) = (vec![[0; 2]; mutants.len()], vec![0; mutants.len()]);
        Selection {
            pool,
            mutants,
            chosen: Vec::new(),
            taken: FxHashSet::default(),
            exposures,
            encores,
            circumstances: FxHashSet::default(),
            accepted_peculiarities: FxHashSet::default(),
            shown: Shown::default(),
            rarity,
        }
    }

    /// The worth of a program as a further test of one of its mutants. It favours mutants for which the program has
    /// new, rare peculiarities, and that have had few further programs.
    fn encore(&self, candidate: &Candidate) -> Worth {
        let marks = if candidate.is_well_typed() { 0 } else { self.shown.news(&candidate.shows) };
        let worth = |&mutant: &usize| {
            let new =
                candidate.peculiarities.iter().filter(|&&feature| !self.circumstances.contains(&(mutant, feature)));
            let novelty = new.map(|feature| self.rarity[feature]).sum::<f32>() + WORTH_OF_MARKS * marks as f32;
            let desert = self.mutants[mutant].variety as f32 / (self.encores[mutant] + 1) as f32;
            // Long ill-typed programs are penalised, since each tests one mistake however long it is.
            let bulk = if candidate.is_well_typed() { 1.0 } else { cost(candidate).powf(0.4) };
            (desert * novelty.powf(1.3) / bulk, Some(mutant))
        };
        let worths = candidate.exposes.iter().filter(|&&mutant| !self.mutants[mutant].is_coarse).map(worth);
        worths.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    /// Adds the programs of most worth. A program's worth only falls as others are added, so it is recomputed lazily.
    fn extend(&mut self, limit: usize, worth: impl Fn(&Selection, &Candidate) -> Worth) {
        let entry = |selection: &Selection, index: usize| {
            let (worth, mutant) = worth(selection, &selection.pool[index]);
            // The bits of a positive float are in the same order as its value.
            (if worth > 0.0 { worth.to_bits() } else { 0 }, index, mutant)
        };
        let untaken = (0..self.pool.len()).filter(|&index| !self.taken.contains(&*self.pool[index].case.text));
        let mut waiting: BinaryHeap<_> = untaken.map(|index| entry(self, index)).collect();
        while self.chosen.len() < limit
            && let Some((stale, index, _)) = waiting.pop()
        {
            match entry(self, index) {
                (0, ..) => {}
                fresh if fresh.0 < stale => waiting.push(fresh),
                (.., mutant) => self.take(&self.pool[index], mutant),
            }
        }
    }

    fn take(&mut self, candidate: &'a Candidate, for_mutant: Option<usize>) {
        self.chosen.push(candidate);
        self.taken.insert(&candidate.case.text);
        self.shown.add(&candidate.shows);
        self.accepted_peculiarities.extend(candidate.peculiarities.iter().filter(|_| candidate.is_well_typed()));
        for_mutant.into_iter().for_each(|mutant| self.encores[mutant] += 1);
        for &mutant in &candidate.exposes {
            self.exposures[mutant][side(candidate)] += 1;
            self.circumstances.extend(candidate.peculiarities.iter().map(|&feature| (mutant, feature)));
        }
    }

    /// Of the programs after the first `kept`, drops the ill-typed ones whose mutants others expose too. Well-typed ones stay, since a simple one shows
    /// that a rule works when larger ones fail because of another rule.
    fn drop_redundant(&mut self, kept: usize) {
        let Selection { chosen, exposures, taken, .. } = self;
        let mut others = chosen.split_off(kept);
        others.retain(|candidate| {
            let is_needed =
                candidate.is_well_typed() || candidate.exposes.iter().any(|&mutant| exposures[mutant] == [1, 0]);
            if !is_needed {
                candidate.exposes.iter().for_each(|&mutant| exposures[mutant][0] -= 1);
                taken.remove(&*candidate.case.text);
            }
            is_needed
        });
        chosen.extend(others);
    }
}
