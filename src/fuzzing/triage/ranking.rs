//! The search for the guesses that best fit what a checker was seen to do.
//!
//! A guess scores by the wrong answers that it foresees. It loses by the programs on which it foresees one in vain, and
//! by the wrong answers to variations of its witness that it misses.

use std::sync::Arc;

use super::examiner::{Examiner, Observation};
use super::example::{Example, Sighting};
use super::hypothesis::Hypothesis;
use super::traits::{self, Trait};
use crate::fuzzing::Symptom;
use crate::fuzzing::merit::{EXACT, Evidence};

const MOST_CONDITIONS: usize = 3;
/// Conditions are sought for this many of the mutants that score best, and as many of those that foresee most.
const MUTANTS_REFINED: usize = 8;
/// They are sought among at most this many wrong answers, and twice as many right ones.
const SAMPLE: usize = 120;
/// Some trait or other excludes any one or two right answers, so a condition must exclude this many.
const LEAST_EXCLUDED: usize = 3;
/// "Only when" is not said if wrong answers without the condition are more than this share as likely as with it.
const LIKELIHOOD_WITHOUT: f32 = 0.25;

#[derive(Clone)]
pub struct Scored {
    pub hypothesis: Hypothesis,
    pub score: f32,
    /// Its score if it were never wrong.
    reach: f32,
    /// The weight of the wrong answers that it foresees, and of the right ones that it does not.
    pub gain: f32,
    pub loss: f32,
}

impl Scored {
    /// Whether the checker is just like the guess's mutant, as far as it has been tried.
    pub fn is_an_exact_mutant(&self) -> bool {
        self.hypothesis.is_a_mutant() && self.precision() >= EXACT && self.gain >= 3.0
    }

    pub fn precision(&self) -> f32 {
        self.gain / (self.gain + self.loss).max(f32::MIN_POSITIVE)
    }
}

/// An observation that a guess is about.
#[derive(Clone, Copy)]
struct Stake<'o> {
    example: &'o Arc<Example>,
    gain: f32,
    loss: f32,
    is_experiment: bool,
    /// How surely it has the witness's own fault.
    kinship: f32,
    /// It is a wrong answer of another sort, which only a mutant with no conditions can claim.
    is_of_another_sort: bool,
}

struct Ranking<'o> {
    examiner: &'o Examiner<'o>,
    witness: &'o Sighting,
    doubt: Doubt,
    /// The kinship of all the observations.
    kin: f32,
    /// The weight of the observations with the witness's verdict.
    alike: f32,
}

pub fn score(examiner: &Examiner, witness: &Sighting, guess: Hypothesis) -> Scored {
    let ranking = Ranking::new(examiner, witness);
    let stakes = ranking.stakes(&guess);
    ranking.scored(guess, stakes.iter())
}

/// The mutant that foresees most, of those that are wrong on a program and that the checker is just like.
pub fn exact_mutant(examiner: &Examiner, wrong: &Sighting) -> Option<Hypothesis> {
    let fine = plain_guesses(examiner, wrong).filter(|it| it.echoes && !it.is_sweeping(examiner));
    let exact = fine.map(|guess| score(examiner, wrong, guess)).filter(Scored::is_an_exact_mutant);
    exact.max_by(|one, other| one.gain.total_cmp(&other.gain)).map(|it| it.hypothesis)
}

fn plain_guesses(examiner: &Examiner, witness: &Sighting) -> impl Iterator<Item = Hypothesis> {
    let bench = examiner.bench;
    let guess = move |mutant: usize| {
        let echoes = witness.echoes(bench.language, &examiner.mistake_of(mutant, &witness.example)?);
        let is_apt = echoes || !witness.example.is_well_typed() || bench.mutants[mutant].is_absence();
        is_apt.then(|| Hypothesis::about(witness, Some(mutant), echoes))
    };
    (0..bench.mutants.len()).filter_map(guess).chain([Hypothesis::about(witness, None, false)])
}

/// The guesses that hold of a witness, the best first and one for each mutant. There is always at least one.
pub fn rank(examiner: &Examiner, witness: &Sighting) -> Vec<Scored> {
    let (bench, ranking) = (examiner.bench, Ranking::new(examiner, witness));
    let mut plain: Vec<(Scored, Vec<Stake>)> = Vec::new();
    for guess in plain_guesses(examiner, witness) {
        let stakes = ranking.stakes(&guess);
        plain.push((ranking.scored(guess, stakes.iter()), stakes));
    }
    let least_of_the_best = |measure: fn(&Scored) -> f32| {
        let mut all: Vec<f32> = plain.iter().map(|(scored, _)| measure(scored)).collect();
        all.sort_by(|a, b| b.total_cmp(a));
        all.get(MUTANTS_REFINED).copied().unwrap_or(0.0)
    };
    let (least_score, least_reach) = (least_of_the_best(|it| it.score), least_of_the_best(|it| it.reach));
    let best_score = plain.iter().map(|(scored, _)| scored.score).fold(0.0, f32::max);
    let traits = traits::of(&witness.example, bench.explainer, bench.generator.slowness() < 8);
    let refine = |(scored, stakes): (Scored, Vec<Stake>)| {
        let is_promising =
            (scored.score >= least_score || scored.reach >= least_reach) && scored.reach * 0.94 > best_score;
        if is_promising && scored.precision() < 0.98 { ranking.refined(scored, &stakes, &traits) } else { scored }
    };
    let mut ranked: Vec<Scored> = plain.into_iter().map(refine).collect();
    // Of equals the last is put first, since that is the one in a helper, and so the most precise.
    ranked.reverse();
    ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
    ranked
}

impl<'o> Ranking<'o> {
    fn new(examiner: &'o Examiner<'o>, witness: &'o Sighting) -> Ranking<'o> {
        let is_alike =
            |it: &&Observation| !it.is_explained && it.example.is_well_typed() == witness.example.is_well_typed();
        let alike = examiner.observations.iter().filter(is_alike).map(|it| it.weight).sum();
        let ranking = Ranking { examiner, witness, doubt: Doubt::new(&examiner.observations), kin: 0.0, alike };
        Ranking { kin: examiner.observations.iter().map(|it| ranking.kinship(it)).sum(), ..ranking }
    }

    /// Shrinking and small edits seldom lead to another fault with the same message.
    fn kinship(&self, observation: &Observation) -> f32 {
        let inquiry = &self.examiner.inquiry;
        match &observation.wrong {
            Some(wrong) if observation.is_explained || wrong.sort != self.witness.sort => 0.0,
            Some(_) if inquiry.origins.iter().any(|it| it.text == observation.example.text) => 3.0,
            Some(_) if inquiry.made(observation) => 1.0,
            _ => 0.0,
        }
    }

    fn stakes(&self, guess: &Hypothesis) -> Vec<Stake<'o>> {
        let stake = |observation @ Observation { example, weight, wrong, .. }: &'o Observation| {
            let (gain, loss) = match wrong {
                _ if observation.is_explained || observation.is_beside_the_point => None,
                None => guess.applies_to(self.examiner, example).then(|| (0.0, weight * self.doubt.credit(example))),
                Some(wrong) => guess.foresees(self.examiner, wrong).then_some((*weight, 0.0)),
            }?;
            Some(Stake {
                example,
                gain,
                loss,
                is_experiment: observation.is_experiment(),
                kinship: self.kinship(observation),
                is_of_another_sort: wrong.as_ref().is_some_and(|it| it.sort != guess.sort),
            })
        };
        self.examiner.observations.iter().filter_map(stake).collect()
    }

    fn scored<'s>(&self, guess: Hypothesis, stakes: impl Iterator<Item = &'s Stake<'s>>) -> Scored {
        let (mut gain, mut loss, mut made_up, mut kin) = (0.0, 0.0, 0.0f32, 0.0);
        for stake in stakes.filter(|stake| !stake.is_of_another_sort || guess.is_a_mutant()) {
            (gain, loss, kin) = (gain + stake.gain, loss + stake.loss, kin + stake.kinship);
            made_up += if stake.is_experiment { stake.gain } else { 0.0 };
        }
        // Experiments are alike, so many of them show little more than one does about how far a fault reaches.
        let reach = (gain - made_up + made_up.powf(0.7)) * ((kin + 2.0) / (self.kin + 2.0)).min(1.0).powf(1.5);
        let plausibility: f32 = guess.conditions.iter().map(Trait::plausibility).product();
        let score =
            reach * plausibility * guess.outline(self.examiner).merit(Evidence { gain, loss, alike: self.alike });
        Scored { hypothesis: guess, score, reach, gain, loss }
    }

    /// Adds the condition that raises the score most, for as long as one does.
    fn refined(&self, plain: Scored, stakes: &[Stake<'o>], traits: &[traits::Shown]) -> Scored {
        let (examiner, mut left) = (self.examiner, sample(stakes));
        // Without a mutant there are too many programs to trace, and a feature alone would say nothing.
        let is_usable =
            |it: &&Trait| plain.hypothesis.mutant.is_some() || !it.is_costly() && !matches!(it, Trait::Feature(_));
        let (mut best, mut current) = (plain.clone(), plain.hypothesis.clone());
        while current.conditions.len() < MOST_CONDITIONS {
            let with = |condition: &Trait| {
                let (meeting, others): (Vec<&Stake>, Vec<&Stake>) =
                    left.iter().partition(|stake| condition.holds_of(stake.example, examiner.bench.explainer));
                let narrower = self.scored(current.with_condition(condition), meeting.into_iter());
                self.is_needed(&narrower, &others).then_some(narrower)
            };
            let unused =
                traits.iter().map(|(it, _)| it).filter(is_usable).filter(|it| !current.conditions.contains(it));
            let better = |best: Scored, next: Scored| if next.score > best.score { next } else { best };
            let Some(next) = unused.filter_map(with).reduce(better) else { break };
            current = next.hypothesis.clone();
            left.retain(|stake| current.meets_conditions(examiner, stake.example));
            best = better(best, next);
        }
        // The sample may have flattered it.
        let meeting = stakes.iter().filter(|it| best.hypothesis.meets_conditions(examiner, it.example));
        let exact = self.scored(best.hypothesis.clone(), meeting);
        // Most conditions on a wrong value only say how it comes to be seen.
        let is_telling = self.witness.sort.symptom != Symptom::WrongValue || exact.precision() >= EXACT;
        if exact.score > plain.score && is_telling { exact } else { plain }
    }

    /// Whether the stakes that a guess's last condition excludes bear the condition out. Those that a sweeping guess
    /// excludes may be wrong for any other fault.
    fn is_needed(&self, narrower: &Scored, excluded: &[&Stake]) -> bool {
        let alike = excluded.iter().filter(|it| !it.is_of_another_sort);
        let (gain, loss) = alike.fold((0.0, 0.0), |(gain, loss), it| (gain + it.gain, loss + it.loss));
        excluded.iter().filter(|it| it.loss > 0.0).count() >= LEAST_EXCLUDED
            && (narrower.hypothesis.is_sweeping(self.examiner)
                || gain <= LIKELIHOOD_WITHOUT * narrower.precision() * (gain + loss))
    }
}

/// All the stakes that are akin to the witness, and some of the others, each of which then stands for several.
fn sample<'o>(stakes: &[Stake<'o>]) -> Vec<Stake<'o>> {
    let some = |is_wrong: bool, most: usize| {
        let all: Vec<&Stake> = stakes.iter().filter(|it| (it.gain > 0.0) == is_wrong && it.kinship == 0.0).collect();
        let stride = all.len().div_ceil(most).max(1);
        let scaled =
            move |it: &Stake<'o>| Stake { gain: it.gain * stride as f32, loss: it.loss * stride as f32, ..*it };
        all.into_iter().rev().step_by(stride).map(scaled)
    };
    let akin = stakes.iter().filter(|it| it.kinship > 0.0).copied();
    akin.chain(some(true, SAMPLE)).chain(some(false, 2 * SAMPLE)).collect()
}

/// A checker that rejects well-typed programs also rejects near misses for the wrong reason, the larger ones more often.
/// Such a right answer does not show that it makes the check.
struct Doubt {
    /// The share of well-typed programs that it accepts, by the logarithm of their size.
    accepted: [f32; 8],
}

impl Doubt {
    fn band(example: &Example) -> usize {
        (example.specimen.size.max(1).ilog2() as usize).min(7)
    }

    fn new(observations: &[Observation]) -> Doubt {
        let mut counts = [(1.0, 1.0); 8];
        for it in observations.iter().filter(|it| it.example.is_well_typed() && !it.is_experiment()) {
            let (accepted, all) = &mut counts[Doubt::band(&it.example)];
            let is_accepted = it.wrong.as_ref().is_none_or(|wrong| wrong.sort.symptom != Symptom::RejectsWellTyped);
            (*accepted, *all) = (*accepted + if is_accepted { it.weight } else { 0.0 }, *all + it.weight);
        }
        Doubt { accepted: counts.map(|(accepted, all)| accepted / all) }
    }

    fn credit(&self, example: &Example) -> f32 {
        if example.is_well_typed() { 1.0 } else { self.accepted[Doubt::band(example)].powi(8).max(0.05) }
    }
}
