//! The search for one checker's causes, one after another.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::bench::Bench;
use super::cause::{Cause, Nature, mark_explained};
use super::examiner::{Examiner, Inquiry};
use super::example::{Example, Sighting, Sort};
use super::experiment::investigate;
use super::ranking::rank;
use super::reduce::reduce;
use super::{Budget, Finding, LEAST_FOR_A_PATTERN, Record, Tally, Triaged, convention, diagnosis, known};
use crate::fuzzing::{Symptom, Testee};
use crate::run::checker::{RunError, interrupt};
use crate::text::progress::Progress;

/// A sort of wrong answer on this share of the programs that could have it is taken to have one cause, unrelated to any
/// rule.
const BLANKET_SHARE: f32 = 0.95;
/// After this many examinations of one sort in a row that explain no other wrong answer, the rest are reported together.
const FRUITLESS: usize = 8;
/// A crash may cost a new process, and a hang the whole time limit.
const FRUITLESS_IF_COSTLY: usize = 2;
/// The ways in which one mutant's mistake shows are each examined, up to this many.
const VARIANTS_EXAMINED: usize = 8;
const RERUNS_OF_A_FLAKY_CHECKER: usize = 6;
/// Once a signal has come, guessing from the log alone goes on for this long.
const TIME_AFTER_A_SIGNAL: Duration = Duration::from_secs(2);
/// When faults spoil more than this share of the well-typed programs, new ones are made that avoid them.
const SPOILT_SHARE: f32 = 0.3;
const MOST_DETOURS: usize = 600;
/// The cases with these ids and the next are far from those of any campaign.
const FIRST_DETOUR: u64 = 1 << 40;

/// `known` are the findings that the user has recorded for this checker. `progress` counts the wrong answers explained.
pub fn triage(
    bench: &Bench,
    testee: &Testee,
    record: &Record,
    known: &[&Finding],
    budget: Budget,
    progress: &Progress,
) -> Result<Triaged, RunError> {
    let mut examiner = Examiner::new(bench, testee);
    let pending: Vec<Sighting> =
        record.wrong.iter().filter_map(|(example, answer)| examiner.judge(example, answer)).collect();
    // A sample of right answers that stood for too many would let one of them outweigh a real fault.
    let all_wrong = record.wrong.len() + record.further_wrong.len();
    let weight = all_wrong as f32 / record.wrong.len().max(1) as f32;
    let ratio = (record.given.total() - all_wrong) as f32 / record.right.len().max(1) as f32 / weight;
    pending.iter().for_each(|wrong| examiner.observe(&wrong.example, Some(wrong.clone()), 1.0, false));
    record.right.iter().for_each(|example| examiner.observe(example, None, ratio.clamp(0.2, 5.0), false));
    let mut search = Search { examiner, budget, progress, pending, causes: Vec::new(), turns: Default::default() };
    let mut mended = Vec::new();
    let trouble = match search.run(record, weight, known, &mut mended) {
        Ok(()) => None,
        Err(error @ (RunError::Interrupted | RunError::CannotStart { .. })) => {
            search.examiner.can_run = false;
            if interrupt::requested().is_some() {
                search.budget.deadline = Instant::now() + TIME_AFTER_A_SIGNAL;
            }
            search.examine_all()?;
            Some(error.to_string())
        }
        Err(error) => return Err(error),
    };
    Ok(Triaged { findings: search.findings(), mended, trouble })
}

struct Search<'a> {
    examiner: Examiner<'a>,
    budget: Budget,
    progress: &'a Progress,
    /// The wrong answers that no cause accounts for, smallest first.
    pending: Vec<Sighting>,
    causes: Vec<Cause>,
    turns: FxHashMap<Queue, Turns>,
}

/// Wrong answers that take turns together. A checker says nothing when it accepts a program, so those are told apart by
/// the premise that fails.
type Queue = (Sort, Option<u64>);

/// How often a queue has been examined, and how often in a row for nothing.
#[derive(Clone, Copy, Default)]
struct Turns {
    all: usize,
    fruitless: usize,
}

impl Search<'_> {
    fn run(
        &mut self,
        record: &Record,
        weight: f32,
        known: &[&Finding],
        mended: &mut Vec<String>,
    ) -> Result<(), RunError> {
        let has_convention = self.take_convention(weight, record.given)?;
        self.take_blankets(weight, record.given)?;
        for finding in known {
            let is_it = |it: &&mut Cause| {
                it.best().is_none() && it.witness.sort.symptom == finding.kind && finding.diagnosis.is_empty()
            };
            if let Some(blanket) = self.causes.iter_mut().find(is_it) {
                blanket.is_known = blanket.witness.example.text == finding.program || finding.conditions.is_empty();
                continue;
            }
            match known::restore(&mut self.examiner, finding)? {
                Some(cause) => _ = self.add(cause),
                None => mended.push(finding.id.clone()),
            }
        }
        self.examine_all()?;
        for (text, value, answer) in &record.further_wrong {
            let example = Example::read(self.examiner.bench.language, text, value.as_ref());
            let Some(sighting) = example.and_then(|example| self.examiner.judge(&example, answer)) else { continue };
            let is_misread = |it: &Cause| {
                matches!(it.nature, Nature::Convention(_)) && it.witness.sort.symptom == sighting.sort.symptom
            };
            match self.causes.iter().position(|it| is_misread(it) || it.accounts_for(&self.examiner, &sighting)) {
                Some(index) => self.count(index, 1),
                None => self.pending.push(sighting),
            }
        }
        if !has_convention {
            self.steer_round(record.given, weight)?;
        }
        self.examine_all()?;
        self.review();
        Ok(())
    }

    /// Guesses again at each cause that is no plain mutant, now that the others are known and all its programs are in.
    fn review(&mut self) {
        for index in 0..self.causes.len() {
            let cause = &self.causes[index];
            if cause.best().is_none() || cause.is_known || cause.is_a_mutant() || Instant::now() >= self.budget.deadline
            {
                continue;
            }
            let mut cause = self.causes.remove(index);
            mark_explained(&mut self.examiner, &self.causes);
            self.examiner.inquiry = cause.inquiry.clone();
            cause.nature = Nature::Examined(rank(&self.examiner, &cause.witness));
            self.causes.insert(index, cause);
        }
    }

    fn count(&mut self, cause: usize, count: usize) {
        self.causes[cause].count += count;
        self.progress.advance(count as u64);
    }

    fn take_convention(&mut self, weight: f32, given: Tally) -> Result<bool, RunError> {
        let Some(advice) = convention::advise(&self.examiner, &self.pending, weight, given)? else { return Ok(false) };
        let mut covers = advice.covers.into_iter();
        let taken: Vec<Sighting> = self.pending.extract_if(.., |_| covers.next() == Some(true)).collect();
        self.causes.push(Cause::new(taken[0].clone(), Nature::Convention(advice.text)));
        self.count(0, taken.len());
        Ok(true)
    }

    fn take_blankets(&mut self, weight: f32, given: Tally) -> Result<(), RunError> {
        let mut counts: FxHashMap<Sort, usize> = FxHashMap::default();
        self.pending.iter().for_each(|sighting| *counts.entry(sighting.sort.clone()).or_default() += 1);
        let is_blanket = |Sighting { sort, .. }: &&Sighting| {
            let could_show = match sort.symptom {
                Symptom::AcceptsIllTyped | Symptom::WrongError => given.ill_typed,
                Symptom::RejectsWellTyped | Symptom::WrongType | Symptom::WrongValue => given.well_typed,
                Symptom::SyntaxError | Symptom::Crash | Symptom::Timeout => given.total(),
            };
            let is_all = counts[sort] == given.total() && counts[sort] > 1;
            is_all
                || counts[sort] >= LEAST_FOR_A_PATTERN
                    && counts[sort] as f32 * weight >= BLANKET_SHARE * could_show as f32
        };
        while let Some(smallest) = self.pending.iter().find(is_blanket).cloned() {
            let shrunk = match smallest.sort.symptom {
                Symptom::Timeout => smallest.clone(),
                _ => reduce(&mut self.examiner, &smallest, &[], &[])?,
            };
            let witness = self.examiner.in_full(shrunk)?.filter(|it| it.sort == smallest.sort).unwrap_or(smallest);
            self.add(Cause::new(witness, Nature::Blanket));
        }
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.examiner.asked >= self.budget.programs || Instant::now() >= self.budget.deadline
    }

    /// Each sort has its turn before any has another, so that a budget is not spent on one of them.
    fn examine_all(&mut self) -> Result<(), RunError> {
        let language = self.examiner.bench.language;
        let queue = |it: &Sighting| {
            let is_accepted = it.sort.symptom == Symptom::AcceptsIllTyped;
            (it.sort.clone(), is_accepted.then(|| it.example.flaw(language)).flatten().map(|it| it.site))
        };
        let turns_of =
            |turns: &FxHashMap<Queue, Turns>, it: &Sighting| turns.get(&queue(it)).copied().unwrap_or_default();
        while let Some(next) =
            (0..self.pending.len()).min_by_key(|&index| turns_of(&self.turns, &self.pending[index]).all)
        {
            let sighting = self.pending[next].clone();
            let is_costly = matches!(sighting.sort.symptom, Symptom::Timeout | Symptom::Crash);
            let limit = if is_costly { FRUITLESS_IF_COSTLY } else { FRUITLESS };
            let explained = if self.is_spent() {
                self.give_up_on(&sighting, |_| true)
            } else if turns_of(&self.turns, &sighting).fruitless >= limit {
                self.give_up_on(&sighting, |it| queue(it) == queue(&sighting))
            } else {
                self.examine(&sighting)?
            };
            let turns = self.turns.entry(queue(&sighting)).or_default();
            *turns = Turns { all: turns.all + 1, fruitless: if explained > 1 { 0 } else { turns.fruitless + 1 } };
        }
        Ok(())
    }

    /// Reports the wrong answers of a sighting's sort that pass `is_meant` together.
    fn give_up_on(&mut self, sighting: &Sighting, is_meant: impl Fn(&Sighting) -> bool) -> usize {
        let takes_the_rest =
            |it: &Cause| matches!(it.nature, Nature::Flaky | Nature::Unexamined) && it.witness.sort == sighting.sort;
        let cause = self.causes.iter().position(takes_the_rest).unwrap_or_else(|| {
            self.causes.push(Cause::new(sighting.clone(), Nature::Unexamined));
            self.causes.len() - 1
        });
        self.settle(cause, |_, it| it.sort == sighting.sort && is_meant(it))
    }

    /// Gives the number of wrong answers that it explained. A crash that is put down to no rule explains none.
    fn examine(&mut self, recorded: &Sighting) -> Result<usize, RunError> {
        let is_it = |_: &Examiner, it: &Sighting| it.example.text == recorded.example.text;
        self.examiner.expects_hangs |= recorded.sort.symptom == Symptom::Timeout;
        let Some(sighting) = self.examiner.in_full(recorded.clone())? else {
            self.pending.retain(|it| !is_it(&self.examiner, it));
            self.examiner
                .observations
                .iter_mut()
                .filter(|it| it.example.text == recorded.example.text)
                .for_each(|it| it.wrong = None);
            return Ok(usize::MAX);
        };
        let number = self.examiner.inquiry.numbers.first().map_or(1, |last| last + 1);
        let inquiry = Inquiry { numbers: vec![number], origins: vec![sighting.example.clone()] };
        self.examiner.inquiry = inquiry.clone();
        let flaky = self.causes.iter().position(|it| matches!(it.nature, Nature::Flaky));
        let reruns =
            if flaky.is_some() && sighting.sort.symptom != Symptom::Timeout { RERUNS_OF_A_FLAKY_CHECKER } else { 1 };
        // Shrinking avoids the causes so far, unless one of them foresees the answer and only its message is new.
        let foreseeing = self.causes.iter().position(|it| it.foresees(&self.examiner, &sighting) && it.is_a_mutant());
        if let Some(cause) = foreseeing.filter(|&it| self.causes[it].variants.len() >= VARIANTS_EXAMINED) {
            self.causes[cause].variants.push(sighting);
            return Ok(self.settle(cause, is_it));
        }
        let mut witness = None;
        if self.examiner.reproduces(&sighting, reruns)? {
            let avoided = if self.causes.iter().any(|it| it.may_spoil(&self.examiner, &sighting.example)) {
                &[]
            } else {
                &self.causes[..]
            };
            let guesses = if foreseeing.is_some() { Vec::new() } else { rank(&self.examiner, &sighting) };
            let shrunk = reduce(&mut self.examiner, &sighting, &guesses, avoided)?;
            let needs_no_rerun = shrunk.example.text == sighting.example.text
                || shrunk.sort.symptom == Symptom::Timeout
                || shrunk.answer.was_in_company;
            if needs_no_rerun || self.examiner.reproduces(&shrunk, reruns)? {
                witness = Some(self.examiner.in_full(shrunk)?.unwrap_or_else(|| sighting.clone()));
            }
        }
        let Some(witness) = witness else {
            let cause = flaky.unwrap_or(self.causes.len());
            self.causes.extend(flaky.is_none().then(|| Cause::new(sighting, Nature::Flaky)));
            return Ok(self.settle(cause, is_it));
        };
        mark_explained(&mut self.examiner, &self.causes);
        let is_a_variant =
            |it: &Cause| it.foresees(&self.examiner, &witness) && (it.is_a_mutant() || it.witness.sort == witness.sort);
        let cause = match self.causes.iter().position(is_a_variant) {
            Some(earlier) => {
                self.causes[earlier].absorb(Cause::new(witness, Nature::Unexamined));
                earlier
            }
            None => {
                let ranked = investigate(&mut self.examiner, &witness, &self.causes)?;
                let mut cause = Cause { inquiry, ..Cause::new(witness, Nature::Examined(ranked)) };
                cause.make_exceptions(&self.examiner, &self.pending);
                self.place(cause)
            }
        };
        // Shrinking can slip to another fault. The first program is then examined again, with that one avoided.
        let is_new = self.causes[cause].count == 0;
        let (explained, found) = (self.settle(cause, |_, _| false), &self.causes[cause]);
        let may_have_slipped =
            is_new && (explained > 0 || found.is_a_mutant()) && found.may_spoil(&self.examiner, &found.witness.example);
        let was_in_vain = sighting.sort.symptom == Symptom::Crash && found.is_obscure(&self.examiner);
        let explained = explained + if may_have_slipped { 0 } else { self.settle(cause, is_it) };
        Ok(if was_in_vain { 0 } else { explained })
    }

    /// Puts a new cause among the others, or with one that is the same fault. Gives its position.
    fn place(&mut self, mut cause: Cause) -> usize {
        let Some(same) = self.causes.iter().position(|earlier| earlier.is_same_fault(&self.examiner, &cause)) else {
            self.causes.push(cause);
            return self.causes.len() - 1;
        };
        // The new guess takes the wrong answers that it explains, whichever of the two is then reported.
        let before = self.pending.len();
        self.pending.retain(|it| !cause.accounts_for(&self.examiner, it));
        cause.count = before - self.pending.len();
        self.progress.advance(cause.count as u64);
        let earlier = &mut self.causes[same];
        if !earlier.is_known && cause.count > earlier.count {
            std::mem::swap(earlier, &mut cause);
        }
        earlier.absorb(cause);
        same
    }

    fn add(&mut self, cause: Cause) -> usize {
        self.causes.push(cause);
        self.settle(self.causes.len() - 1, |_, _| false)
    }

    /// Gives a cause the wrong answers that it accounts for, and those that pass `also`. Returns their number.
    fn settle(&mut self, cause: usize, also: impl Fn(&Examiner, &Sighting) -> bool) -> usize {
        let before = self.pending.len();
        self.pending.retain(|it| !also(&self.examiner, it) && !self.causes[cause].accounts_for(&self.examiner, it));
        self.count(cause, before - self.pending.len());
        mark_explained(&mut self.examiner, &self.causes);
        before - self.pending.len()
    }

    /// A fault that most programs meet hides the others, so the checker gets new programs that avoid those found.
    fn steer_round(&mut self, given: Tally, weight: f32) -> Result<(), RunError> {
        let spoilt = self
            .examiner
            .observations
            .iter()
            .filter(|it| !it.is_experiment() && it.wrong.is_some() && it.example.is_well_typed());
        let share = spoilt.count() as f32 * weight / given.well_typed.max(1) as f32;
        let wanted = (((share - SPOILT_SHARE).max(0.0) * given.total() as f32) as usize).min(MOST_DETOURS);
        if self.causes.iter().any(|cause| matches!(cause.nature, Nature::Blanket | Nature::Flaky)) {
            return Ok(());
        }
        let (examiner, generator) = (&self.examiner, self.examiner.bench.generator);
        let ids = (FIRST_DETOUR..)
            .take(10 * wanted / generator.slowness())
            .take_while(|_| !self.is_spent() && interrupt::requested().is_none());
        let examples = ids.filter_map(|id| generator.case(id).ok()).map(|case| Example::new(case.specimen, case.text));
        let is_clear = |it: &std::sync::Arc<Example>| {
            !examiner.has_observed(&it.text)
                && examiner.testee.takes(&it.specimen)
                && !self.causes.iter().any(|cause| cause.may_spoil(examiner, it))
        };
        let mut detours: Vec<_> = examples
            .filter(is_clear)
            .take(wanted.min(self.budget.programs.saturating_sub(examiner.asked) / 2))
            .collect();
        detours.sort_by_key(|example| (example.specimen.size, example.text.len()));
        for some in detours.chunks(if self.examiner.testee.answers_together() { MOST_DETOURS } else { 1 }) {
            if Instant::now() < self.budget.deadline {
                self.examiner.fetch(some)?;
                for example in some {
                    let wrong = self.examiner.ask(example)?;
                    self.pending.extend(
                        wrong.filter(|it| !self.causes.iter().any(|cause| cause.accounts_for(&self.examiner, it))),
                    );
                }
            }
        }
        Ok(())
    }

    fn findings(&self) -> Vec<Finding> {
        let finding = |(index, cause): (usize, &Cause)| {
            let others: Vec<&Cause> = self.causes[..index].iter().chain(&self.causes[index + 1..]).collect();
            diagnosis::finding(&self.examiner, cause, &others)
        };
        let mut findings: Vec<Finding> = self.causes.iter().enumerate().map(finding).collect();
        findings.sort_by_key(|finding| (finding.known, std::cmp::Reverse(finding.count)));
        findings
    }
}
