//! Finds the smallest programs on which two languages with one syntax differ.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::time::Instant;

use anyhow::Result;
use rayon::prelude::*;

use crate::explain::trace::Shower;
use crate::explain::{Explainer, Tree};
use crate::language::{Language, Unreadable, Verdict};
use crate::logic::term::Term;
use crate::programs::generate::{Generator, Specimen};
use crate::programs::shrink::{Budget, Interest, shrink};

const SHRINKING: Budget = Budget { tests: 3000, work: 2_000_000 };
/// Shrinking can end short of the smallest, so this many programs of each cause are shrunk.
const SHRUNK_FOR_A_CAUSE: usize = 12;
const PROGRAMS_AT_A_TIME: u64 = 512;

/// What the second language makes of a program that the first accepts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Cause {
    /// With the premise that fails, and the construct that it fails at.
    Rejects {
        premise: String,
        construct: &'static str,
    },
    OtherType,
    SyntaxError,
}

pub struct Difference {
    /// The program with the first language's verdict.
    pub specimen: Specimen,
    pub text: String,
    pub cause: Cause,
    pub other_type: Option<String>,
    /// How many of the generated programs had this cause.
    pub count: usize,
}

struct Pair<'a> {
    first: &'a Language,
    second: Explainer<'a>,
}

/// The differences on programs that the generator's language accepts, smallest first, and how many were tried.
pub fn search(
    generator: &Generator,
    second: &Language,
    count: u64,
    deadline: Option<Instant>,
    advance: impl Fn(u64),
) -> Result<(Vec<Difference>, u64)> {
    let pair = Pair { first: generator.language, second: Explainer::new(second) };
    let (mut causes, mut tried) = (BTreeMap::<Cause, (usize, Vec<Difference>)>::new(), 0);
    while tried < count && deadline.is_none_or(|deadline| Instant::now() < deadline) {
        let ids = tried..count.min(tried + PROGRAMS_AT_A_TIME);
        let judge = |id| generator.case(id).map(|case| pair.difference(&case.specimen, &case.text));
        for difference in ids.clone().into_par_iter().map(judge).collect::<Result<Vec<_>>>()?.into_iter().flatten() {
            let (count, smallest) = causes.entry(difference.cause.clone()).or_default();
            *count += 1;
            smallest.push(difference);
            smallest.sort_by_key(Difference::measure);
            smallest.truncate(SHRUNK_FOR_A_CAUSE);
        }
        tried = ids.end;
        advance(ids.end - ids.start);
    }
    let mut differences: Vec<Difference> =
        causes.into_values().flat_map(|(count, found)| pair.reduced(found, count)).collect();
    differences.sort_by_key(Difference::measure);
    Ok((differences, tried))
}

impl Difference {
    fn measure(&self) -> (u32, usize) {
        (self.specimen.size, self.specimen.program.subterm_count())
    }

    fn rules(&self) -> BTreeSet<&'static str> {
        self.specimen.verdict.typing().iter().flat_map(|typing| &typing.rules).map(|rule| rule.as_str()).collect()
    }
}

impl Pair<'_> {
    /// How the second language differs on a program. `None` if it agrees, or gives no verdict.
    fn difference(&self, specimen: &Specimen, text: &str) -> Option<Difference> {
        let second = self.second.language;
        let (cause, other_type) = match second.parse(text).map(|program| (second.check(&program), program)) {
            Err(Unreadable::SyntaxError(_)) => (Cause::SyntaxError, None),
            Err(Unreadable::Unknown(_)) | Ok((Verdict::Unknown(_), _)) => return None,
            Ok((Verdict::IllTyped, program)) => (self.rejection(&program), None),
            Ok((Verdict::WellTyped(typing), _)) => {
                let is_same =
                    second.is_spelling_of(&self.first.type_text(specimen.program_type()?), &typing.program_type);
                (Cause::OtherType, Some((!is_same).then(|| second.type_text(&typing.program_type))?))
            }
        };
        Some(Difference { specimen: specimen.clone(), text: text.to_owned(), cause, other_type, count: 1 })
    }

    fn rejection(&self, program: &Term) -> Cause {
        let tree = Tree::new(program);
        let failure = self.second.failure(&tree);
        let premise = failure.as_ref().map(|failure| Shower(self.second.language).name(failure.premise));
        let construct = tree.name(failure.map_or(Tree::ROOT, |failure| failure.culprit));
        Cause::Rejects { premise: premise.unwrap_or_else(|| "program/2".to_owned()), construct }
    }

    /// Shrinks the programs of one cause. A rejection keeps only the smallest. Other causes name no rule, so a program
    /// is kept unless it uses all the rules of a smaller one.
    fn reduced(&self, found: Vec<Difference>, count: usize) -> Vec<Difference> {
        let shrunk = |best: Difference| {
            let mut interest = SameCause { pair: self, best };
            let Ok(_) = shrink(self.first, interest.best.specimen.clone(), &mut interest, SHRINKING);
            Difference { count, ..interest.best }
        };
        let (mut shrunk, mut kept): (Vec<_>, Vec<Difference>) =
            (found.into_par_iter().map(shrunk).collect(), Vec::new());
        shrunk.sort_by_key(Difference::measure);
        for next in shrunk {
            let covers = |known: &Difference| {
                matches!(next.cause, Cause::Rejects { .. }) || known.rules().is_subset(&next.rules())
            };
            if !kept.iter().any(covers) {
                kept.push(next);
            }
        }
        kept
    }
}

struct SameCause<'a> {
    pair: &'a Pair<'a>,
    best: Difference,
}

impl Interest for SameCause<'_> {
    type Error = Infallible;

    fn is_promising(&mut self, _: &Specimen) -> bool {
        true
    }

    fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, Infallible> {
        let same = self.pair.difference(candidate, text).filter(|difference| difference.cause == self.best.cause);
        Ok(same.map(|difference| self.best = difference).is_some())
    }
}
