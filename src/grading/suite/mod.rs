//! A grading suite: few, small programs that between them tell every mutant from the true rules.
//!
//! `pool` makes candidates, `select` picks among them, and `store` is the folder, which holds all that grading needs.

mod arrange;
mod basics;
mod candidate;
mod outline;
mod peculiarities;
mod pool;
mod select;
mod store;
mod strays;
mod unfinished;
mod weights;

use anyhow::Result;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use outline::Outline;
pub use store::{MutantEntry, Options, Part, Suite, TestCase};
pub use weights::{Weights, parse as parse_weights};

use crate::explain::Explainer;
use crate::fuzzing::Oracle;
use crate::fuzzing::folder::Manifest;
use crate::programs::mutant::Mutant;
use crate::run::checker::{Answer, Compared, Outcome, RunError, Runner};
use crate::text::progress::Progress;
use candidate::Candidate;

/// A reference that cannot parse a construct refuses every replacement that has it, so after this many rounds only
/// programs that it has parsed are chosen.
const REPLACEMENT_ROUNDS: usize = 8;

/// In a suite with values, one case in this many is chosen to test evaluation.
const CASES_PER_RUN: usize = 3;

/// The instructor's own checker.
pub struct Reference {
    pub runner: Runner,
    pub compared: Compared,
    /// Output that means that it could not parse the program, for a checker whose answer does not say so.
    pub syntax_error: regex::Regex,
}

impl Reference {
    fn answers(&self, candidates: &[&Candidate]) -> Result<Vec<Answer>, RunError> {
        let texts: Vec<&str> = candidates.iter().map(|candidate| &*candidate.case.text).collect();
        let together = self.runner.run_together(&texts)?.into_par_iter().zip(texts);
        together.map(|(answer, text)| answer.map_or_else(|| self.runner.run(text), Ok)).collect()
    }
}

/// The reference does not agree with the rules on this program.
pub struct Dispute {
    pub candidate: crate::programs::generate::Case,
    pub answer: Answer,
}

pub struct Made {
    pub suite: Suite,
    /// How many programs the reference could not parse.
    pub left_out: usize,
}

pub fn make(
    explainer: &Explainer,
    mutants: &[Mutant],
    mut options: Options,
    reference: Option<&Reference>,
) -> Result<Result<Made, Dispute>> {
    let (language, _progress) = (explainer.language, Progress::of("choosing programs"));
    let mut pool = pool::Pool::new(explainer, mutants, &options)?;
    let (mut approved, mut left_out, mut rounds) = (FxHashSet::default(), 0, 0);
    loop {
        let runs = select::runs(&pool.candidates, options.max / CASES_PER_RUN);
        let essentials = pool.essentials(language, mutants, options.max - runs.len());
        let mut chosen = select::choose(&essentials, &pool.candidates, mutants, options.max - runs.len());
        chosen.retain(|candidate| runs.iter().all(|run| run.case.text != candidate.case.text));
        chosen.extend(runs);
        let unasked: Vec<&Candidate> =
            chosen.iter().copied().filter(|candidate| !approved.contains(&candidate.case.text)).collect();
        let mut unparsed = FxHashSet::default();
        if let Some(reference) = reference {
            let answers = reference.answers(&unasked)?;
            for (Candidate { case, .. }, answer) in unasked.into_iter().zip(answers) {
                let is_unparsed = answer.outcome == Outcome::SyntaxError
                    || answer.outcome != Outcome::Accept && reference.syntax_error.is_match(&answer.output);
                match Oracle::new(explainer, reference.compared, &[]).symptom(&case.specimen, &case.text, &answer) {
                    _ if is_unparsed => unparsed.insert(case.text.clone()),
                    None => approved.insert(case.text.clone()),
                    Some(_) => return Ok(Err(Dispute { candidate: case.clone(), answer })),
                };
            }
        }
        if unparsed.is_empty() {
            let judged = chosen.par_iter().map(|it| it.judged_exactly(language, mutants));
            // Each case is filed under a mutant that it exposes.
            let chosen: Vec<Candidate> = judged.filter(|it| !it.exposes.is_empty()).collect();
            let mut cases = arrange::arrange(language, mutants, &chosen);
            let near_misses = cases.par_iter_mut().filter(|case| options.has_errors && !case.is_well_typed());
            near_misses.for_each(|case| case.errors = Some(explainer.acceptable_errors(&case.program)));
            options.outline.weigh(mutants, &cases);
            let mutants = mutants.iter().map(MutantEntry::from).collect();
            return Ok(Ok(Made {
                suite: Suite { manifest: Manifest::new(language, options), cases, mutants },
                left_out,
            }));
        }
        left_out += unparsed.len();
        rounds += 1;
        anyhow::ensure!(
            rounds > 1 || left_out <= 9 * approved.len(),
            "the reference parses hardly any program; does it read the syntax of {}?",
            language.files.name
        );
        pool.retain(
            |text| if rounds < REPLACEMENT_ROUNDS { !unparsed.contains(text) } else { approved.contains(text) },
        );
    }
}
