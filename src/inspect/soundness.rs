//! Searches for a well-typed program that gets stuck, or whose value does not have its type.

use std::convert::Infallible;
use std::time::Instant;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde::Serialize;

use crate::language::{Evaluation, Language};
use crate::logic::engine::{EngineKind, Stop};
use crate::logic::term::Term;
use crate::programs::generate::{Generator, Options, Specimen};
use crate::programs::shrink::{Budget, Interest, shrink};

const SHRINKING: Budget = Budget { tests: 20_000, work: 5_000_000 };
const SECOND_SEARCH: u64 = 3000;
const OTHERS_SHRUNK: usize = 8;
const PROGRAMS_AT_A_TIME: u64 = 256;

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Stuck,
    WrongValue(Term),
}

/// How the programs ended that were not at fault.
#[derive(Default, Serialize)]
pub struct Tally {
    pub programs: u64,
    pub values: u64,
    pub errors: u64,
    pub out_of_fuel: u64,
    /// The evaluation rules raised an error of their own, such as an overflow.
    pub undecided: u64,
    #[serde(skip)]
    pub first_stop: Option<Stop>,
}

/// Gives the first fault in the order of the stream, shrunk.
pub fn search(
    generator: &Generator,
    count: u64,
    fuel: u64,
    deadline: Option<Instant>,
    advance: impl Fn(u64),
) -> Result<(Tally, Option<(Specimen, Fault)>)> {
    let (language, mut tally) = (generator.language, Tally::default());
    language.require_evaluation().context("soundness is about how programs run")?;
    while tally.programs < count && deadline.is_none_or(|deadline| Instant::now() < deadline) {
        let ids = tally.programs..count.min(tally.programs + PROGRAMS_AT_A_TIME);
        let run = |id| generator.specimen(id).map(|specimen| (run(language, &specimen, fuel), specimen));
        for (outcome, specimen) in ids.clone().into_par_iter().map(run).collect::<Result<Vec<_>>>()? {
            tally.programs += 1;
            match outcome {
                Err(fault) => {
                    return Ok((tally, Some(smallest(generator, fuel, (specimen, fault)))));
                }
                Ok(Evaluation::Error(_)) => tally.errors += 1,
                Ok(Evaluation::OutOfFuel) => tally.out_of_fuel += 1,
                Ok(Evaluation::Unknown(stop)) => {
                    tally.undecided += 1;
                    tally.first_stop.get_or_insert(stop);
                }
                Ok(Evaluation::Value(_) | Evaluation::Stuck) => tally.values += 1,
            }
        }
        advance(ids.end - ids.start);
    }
    Ok((tally, None))
}

/// Shrinks a faulty program. Shrinking can stop at a local minimum, so a few small faulty programs are also generated
/// and shrunk.
fn smallest(generator: &Generator, fuel: u64, first: (Specimen, Fault)) -> (Specimen, Fault) {
    let language = generator.language;
    let shrunk = |best: (Specimen, Fault)| {
        let mut interest = Unsound { language, fuel, best };
        let Ok(_) = shrink(language, interest.best.0.clone(), &mut interest, SHRINKING);
        interest.best
    };
    let first = shrunk(first);
    let options = Options { sizes: 0..=first.0.size + 4, ..generator.options.clone() };
    let Ok(small) = Generator::new(language, &[], options) else { return first };
    let faulty = |specimen: Specimen| run(language, &specimen, fuel).err().map(|fault| (specimen, fault));
    let tries = if language.engine.kind() == EngineKind::Compiled { SECOND_SEARCH } else { 0 };
    let others = (0..tries).map_while(|id| small.specimen(id).ok()).filter_map(faulty).take(OTHERS_SHRUNK).map(shrunk);
    let measure = |(specimen, _): &(Specimen, Fault)| (specimen.size, specimen.program.subterm_count());
    others.fold(first, |best, other| std::cmp::min_by_key(best, other, measure))
}

fn run(language: &Language, specimen: &Specimen, fuel: u64) -> Result<Evaluation, Fault> {
    match (language.evaluate(&specimen.program, fuel), specimen.program_type()) {
        (Evaluation::Stuck, _) => Err(Fault::Stuck),
        (Evaluation::Value(value), Some(expected)) if language.is_of_other_type(&value, expected) => {
            Err(Fault::WrongValue(value))
        }
        (evaluation, _) => Ok(evaluation),
    }
}

struct Unsound<'a> {
    language: &'a Language,
    fuel: u64,
    best: (Specimen, Fault),
}

impl Interest for Unsound<'_> {
    type Error = Infallible;

    fn is_promising(&mut self, _: &Specimen) -> bool {
        true
    }

    fn test(&mut self, candidate: &Specimen, _: &str) -> Result<bool, Infallible> {
        Ok(run(self.language, candidate, self.fuel).map_err(|fault| self.best = (candidate.clone(), fault)).is_err())
    }
}
