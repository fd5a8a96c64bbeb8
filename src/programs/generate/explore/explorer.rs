//! The loop of one stage: edit a kept program, watch its check, and keep the result if it is new.

use std::sync::Arc;

use super::corpus::{Corpus, NearMiss};
use super::edits::{Edit, Edited, Editor};
use super::growth::Opening;
use super::kept::{self, Kept, Place};
use super::names::Names;
use super::repair;
use crate::logic::choices::Choices;
use crate::logic::engine::{EngineKind, Failure, Sketch, Solution, mixed};
use crate::logic::term::Term;
use crate::programs::generate::{Goal, Search};

#[derive(Clone, Copy)]
pub struct Effort {
    pub trials: u64,
    /// In steps of the engine, with the handling of each subterm counted as a few steps.
    pub work: u64,
}

const WORK_PER_SUBTERM: u64 = 4;
/// Scryer gets this many times fewer trials.
const SCRYER_SLOWDOWN: u64 = 150;
/// A stage ends early once this many trials in a row have found no new feature.
const BARREN_TRIALS: u64 = 1500;
/// The first trials are derived from the root, and this share of the later ones.
const FIRST_ROOTS: u64 = 60;
const ROOT_SHARE: f32 = 0.1;
/// In some languages a derivation costs as much as a hundred checks. So roots get at most one part in this many of the
/// work, and gaps likewise. Gaps that take more than `DEAR_GAP` each get no more than roots do.
const ROOT_WORK_DIVISOR: u64 = 5;
const GAP_WORK_DIVISOR: u64 = 2;
const DEAR_GAP: u64 = 10_000;
const EDITS_OF_A_PARENT: usize = 8;
/// A parent has the rarest of this many features.
const RIVALS: usize = 6;
/// The chance that a gap is derived last.
const DEFERRED: f32 = 0.3;
/// The chance that the next edit starts from a well-typed result, and not from its parent.
const DRIFT: f32 = 0.1;
const DRIFT_WHEN_LARGER: f32 = 0.3;
/// Each idle part takes this much off the richness of a program, so that cases use what they declare.
const IDLE_FACTOR: f32 = 0.96;
/// Types cost no nodes, so richness is divided by how far a program exceeds this. Otherwise its types would only grow.
const USUAL_SUBTERMS_PER_NODE: u32 = 4;
const MOST_NODES_IN_A_GAP: usize = 7;
/// An edit may make a check endless, so a trial gets only this many steps for each subterm.
const STEPS_PER_SUBTERM: u64 = 300;
const TRIALS_OF_ENLARGING: usize = 12;
const NODES_TO_ENLARGE_BY: u32 = 30;

pub struct Explorer<'a> {
    search: Search<'a>,
    corpus: Corpus,
    choices: Choices,
    work: u64,
    /// The parts of that which went on deriving from the root, and on filling gaps.
    root_work: u64,
    gap_work: u64,
    gaps_filled: u64,
    last_news: u64,
}

enum Trial {
    WellTyped(Arc<Kept>),
    IllTyped(Box<Failure>),
    Lost,
}

impl<'a> Explorer<'a> {
    pub fn new(search: Search<'a>, corpus: Corpus, choices: Choices) -> Explorer<'a> {
        Explorer {
            search,
            last_news: corpus.trials,
            corpus,
            choices,
            work: 0,
            root_work: 0,
            gap_work: 0,
            gaps_filled: 0,
        }
    }

    pub fn run(mut self, effort: Effort) -> Corpus {
        let slowdown = if self.search.language.engine.kind() == EngineKind::Scryer { SCRYER_SLOWDOWN } else { 1 };
        let end = self.corpus.trials + effort.trials / slowdown;
        while self.corpus.trials < end.min(self.last_news + BARREN_TRIALS) && self.work < effort.work {
            let is_due = self.corpus.trials < FIRST_ROOTS / slowdown || self.choices.chance(ROOT_SHARE);
            let is_from_root = is_due && self.root_work * ROOT_WORK_DIVISOR <= self.work.max(effort.work / 2);
            match self.corpus.draw(RIVALS, &mut self.choices).filter(|_| !is_from_root) {
                Some(holders) => {
                    let mut parent = Arc::clone(holders.any(&mut self.choices));
                    let mut places = kept::places(self.search.language, &parent.program);
                    for _ in 0..EDITS_OF_A_PARENT {
                        if let Some(child) = self.edit(&parent, &places) {
                            (places, parent) = (kept::places(self.search.language, &child.program), child);
                        }
                    }
                }
                None => {
                    let (least, before) = (self.search.language.engine.least_size(), self.work);
                    let room = self.search.sizes.end().saturating_sub(least) as f32 * self.choices.fraction().powi(2);
                    self.derive(&Sketch::BLANK, (least + 1 + room as u32).min(*self.search.sizes.end()));
                    self.root_work += self.work - before;
                }
            }
        }
        self.corpus.growth.review();
        self.corpus.enlarges = self.enlarging_pays();
        self.corpus
    }

    /// Some languages have few literals, or hints that hold them in place.
    fn enlarging_pays(&mut self) -> bool {
        let (search, choices) = (self.search.with_sizes(0..=u32::MAX / 2), &mut self.choices);
        let is_enlarged = |_: &usize| {
            let Some(kept) = self.corpus.draw(1, choices).and_then(|it| it.up_to(u32::MAX)) else { return false };
            let target = search.target_of(kept.size + NODES_TO_ENLARGE_BY);
            let enlarged = search.engine(Goal::WellTyped).enlarge(&kept.program, None, &target, choices);
            enlarged.is_some_and(|(_, size)| 2 * (size - kept.size) >= NODES_TO_ENLARGE_BY)
        };
        2 * (0..TRIALS_OF_ENLARGING).filter(is_enlarged).count() >= TRIALS_OF_ENLARGING
    }

    /// May give a well-typed result to go on from, since some features are two changes away from any kept program.
    fn edit(&mut self, parent: &Kept, places: &[Place]) -> Option<Arc<Kept>> {
        // An edit that does not apply costs a little too, so that a program with no edits cannot stall a stage.
        self.work += WORK_PER_SUBTERM;
        let editor = Editor { language: self.search.language, corpus: &self.corpus, parent: &parent.program, places };
        let Edit { result, path, slot, manner, only_moves, is_subtle } = editor.draw(&mut self.choices)?;
        let trial = match result {
            Edited::Open(..) if !self.may_fill_gaps() => return None,
            Edited::Open(sketch, _) if self.choices.chance(DEFERRED) => {
                self.fill_gaps(&Sketch { defers: true, ..sketch })
            }
            Edited::Open(sketch, opening) => {
                let trial = self.fill_gaps(&sketch);
                // A program that has no room left says nothing about the opening.
                if let Some(opening) = opening.filter(|_| parent.size + 4 < *self.search.sizes.end()) {
                    // A new declaration starts out unused, but a wrapper that only binds an idle name adds nothing.
                    let most_idle = if matches!(opening, Opening::Wrap(..)) { parent.idle } else { usize::MAX };
                    let gain = match &trial {
                        Trial::WellTyped(child) if child.idle <= most_idle => child.size.checked_sub(parent.size),
                        _ => None,
                    };
                    self.corpus.growth.record(opening, gain);
                }
                trial
            }
            Edited::Whole(program) => {
                self.corpus.trials += 1;
                match self.watch(&program) {
                    Trial::IllTyped(mut failure) => {
                        let [at_slot, in_manner] = [slot.into(), manner].map(|detail| mixed([failure.site, detail]));
                        failure.marks.extend([(at_slot, 3), (in_manner, if is_subtle { 12 } else { 1 })]);
                        let near_miss = NearMiss { program, parent: parent.slimmed(), path, failure: *failure };
                        let repaired = self.repair(&near_miss, at_slot);
                        self.offer(near_miss, only_moves);
                        repaired?
                    }
                    other => other,
                }
            }
        };
        let Trial::WellTyped(child) = trial else { return None };
        self.choices.chance(if child.subterms > parent.subterms { DRIFT_WHEN_LARGER } else { DRIFT }).then_some(child)
    }

    fn repair(&mut self, near_miss: &NearMiss, kind: u64) -> Option<Trial> {
        (self.choices.chance(self.corpus.repairs.chance(kind)) && self.may_fill_gaps()).then_some(())?;
        let sketch = repair::sketch(self.search.language, &self.corpus.growth, near_miss, &mut self.choices)?;
        let trial = self.fill_gaps(&sketch);
        self.corpus.repairs.record(kind, matches!(trial, Trial::WellTyped(_)));
        Some(trial)
    }

    fn fill_gaps(&mut self, sketch: &Sketch) -> Trial {
        let nodes = sketch.gaps * (1 + self.choices.below(MOST_NODES_IN_A_GAP) as u32);
        let before = self.work;
        let trial = self.derive(sketch, (sketch.size + nodes).min(*self.search.sizes.end()));
        (self.gap_work, self.gaps_filled) = (self.gap_work + self.work - before, self.gaps_filled + 1);
        trial
    }

    fn may_fill_gaps(&self) -> bool {
        let is_dear = self.gap_work > DEAR_GAP * self.gaps_filled;
        self.gap_work * if is_dear { ROOT_WORK_DIVISOR } else { GAP_WORK_DIVISOR } <= self.work
    }

    fn derive(&mut self, sketch: &Sketch, aim: u32) -> Trial {
        self.corpus.trials += 1;
        let (derived, steps) = self.search.complete(Goal::WellTyped, sketch, aim, &mut self.choices);
        self.work += steps;
        let program = derived.and_then(|derived| self.search.language.syntax.fill(&derived, &mut self.choices));
        program.map_or(Trial::Lost, |program| self.watch(&program))
    }

    /// Checks a program, and keeps it if it is well-typed in a new way.
    fn watch(&mut self, program: &Term) -> Trial {
        let (language, subterms) = (self.search.language, program.subterm_count());
        let allowed =
            (STEPS_PER_SUBTERM * subterms as u64 * language.engine.rules.effort()).min(language.steps_for(program));
        let mut watched = language.engine.watch(program, allowed);
        let steps = watched.steps;
        self.work += steps + WORK_PER_SUBTERM * subterms as u64;
        let (size, program_type) = match &watched.outcome {
            Ok(Some(Solution { rules, output })) => {
                (rules.iter().map(|&id| language.engine.rules.clause(id).size).sum(), output.clone())
            }
            Ok(None) => return watched.failure.map(Box::new).map_or(Trial::Lost, Trial::IllTyped),
            Err(stop) => {
                self.corpus.note_stop(stop.rule.as_str());
                return Trial::Lost;
            }
        };
        if !self.search.sizes.contains(&size) {
            return Trial::Lost;
        }
        let names = Names::of(language, program);
        self.corpus.declarations.learn(&names, &watched);
        let idle = names.add_features(&mut watched, &self.corpus.declarations) + watched.empty_lists;
        let padding = (subterms as f32 / (USUAL_SUBTERMS_PER_NODE * (size + 3)) as f32).max(1.0);
        let liveliness = IDLE_FACTOR.powi(idle as i32) / padding;
        let richness = self.corpus.sight(&mut watched.features, size, subterms, liveliness);
        let kept = Kept { program_type, steps, idle, ..Kept::new(program.clone(), size) };
        let Some(richness) = richness else { return Trial::WellTyped(kept.into()) };
        self.work += 2 * steps + 4 * WORK_PER_SUBTERM * subterms as u64;
        let is_sound = self.search.is_shallow_enough(program)
            && language.broken_hints(program, true) == 0
            && language.malformation(program) == Ok(None)
            && language.is_testable(program, true)
            && (!language.syntax.has_reader() || language.syntax.faithful_text(program).is_some());
        if !is_sound {
            return Trial::Lost;
        }
        let (known, mut clauses) = (self.corpus.feature_count(), watched.clauses);
        clauses.sort_unstable();
        clauses.dedup();
        clauses.shrink_to_fit();
        let kept = self.corpus.keep(&watched.features, Kept { richness, clauses, ..kept });
        self.last_news = if self.corpus.feature_count() > known { self.corpus.trials } else { self.last_news };
        Trial::WellTyped(kept)
    }

    /// Keeps a near miss if it fails in a new way, or at a known site after a new kind of edit.
    fn offer(&mut self, mut near_miss: NearMiss, only_moves: bool) {
        let NearMiss { program, failure, .. } = &mut near_miss;
        if !failure.names.is_empty() || failure.last_reference.is_some() {
            Names::of(self.search.language, program).add_marks(failure, &self.corpus.declarations, only_moves);
        }
        let mut marks: Vec<u64> = near_miss.failure.marks.iter().map(|(mark, _)| *mark).collect();
        if self.corpus.has_all(&marks) || !self.search.is_shallow_enough(&near_miss.program) {
            return;
        }
        let keeps_hints = self.search.language.broken_hints(&near_miss.program, false) == 0;
        if !keeps_hints {
            // Its marks are counted apart, so that it does not take the place of one that keeps to the hints.
            marks.iter_mut().for_each(|mark| *mark = !*mark);
        }
        if !self.corpus.has_all(&marks) {
            self.corpus.keep_near_miss(&marks, near_miss, keeps_hints);
        }
    }
}
