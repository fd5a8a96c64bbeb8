//! Tells when a whole class fails for one reason, which is then more likely the set-up's than the students'.

use std::collections::{BTreeMap, BTreeSet};

use super::Grade;
use super::running::Trials;
use super::trial::{CaseResult, Standing, Trial};
use crate::grading::suite::TestCase;
use crate::run::checker::Outcome;
use crate::text::abridged;

const LONGEST_QUOTE: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Breakdown {
    NotRun(Standing),
    NoVerdict,
    AcceptsAll,
    RejectsAll,
}

/// What all the submissions do, and the likely cause, if none earns marks and most fail in the same way.
pub fn common_failure(trials: &Trials, grades: &[Grade]) -> Option<String> {
    if grades.iter().any(|grade| grade.marks.score > 0.0) {
        return None;
    }
    let breakdowns = grades.iter().filter_map(|grade| Some((breakdown(trials, &grade.trial)?, &grade.trial)));
    let breakdowns: Vec<(Breakdown, &Trial)> = breakdowns.collect();
    let kind = commonest(breakdowns.iter().map(|(kind, _)| *kind), grades.len())?;
    let alike: Vec<&Trial> = breakdowns.iter().filter(|(own, _)| *own == kind).map(|(_, trial)| *trial).collect();

    let hidden = trials.options.commands().find_map(|command| trials.sandbox.hidden_path(command));
    // Of lines that are as common, the one to quote is the one that reads most like an error.
    let ranked = alike.iter().flat_map(|trial| lines(trial)).map(|line| (reads_like_an_error(line), line));
    let shared = commonest(ranked, grades.len()).map(|(_, line)| line);
    let obstacle = commonest(alike.iter().filter_map(|trial| trial.obstacle.clone()), grades.len());
    let is_constant = matches!(kind, Breakdown::AcceptsAll | Breakdown::RejectsAll);
    let is_alike = match is_constant {
        // Checkers that say nothing and always give one verdict may just be the starter code.
        true => {
            !trials.options.checker.protocol.batch && alike.iter().any(|it| lines(it).iter().any(|it| !it.is_empty()))
        }
        false => shared.is_some() || obstacle.is_some(),
    };
    // One submission is no evidence about the set-up, unless a command names what it cannot have.
    if !(is_alike && grades.len() > 1 || hidden.is_some() && kind != Breakdown::AcceptsAll) {
        return None;
    }
    let (what, cause) = kind.in_words();
    let quote =
        shared.filter(|line| !line.is_empty()).map(|it| format!("\nThey print: {}", abridged(it, LONGEST_QUOTE)));
    let cause = hidden.or(obstacle).unwrap_or_else(|| cause.to_owned());
    Some(format!(
        "No submission earns a mark, and {} of {} {what}.{}\n{cause}",
        alike.len(),
        grades.len(),
        quote.unwrap_or_default()
    ))
}

fn breakdown(trials: &Trials, trial: &Trial) -> Option<Breakdown> {
    if trial.standing != Standing::Graded {
        return Some(Breakdown::NotRun(trial.standing));
    }
    let of_case =
        |(case, result): (&TestCase, &CaseResult)| match result.failure().map(|failure| &failure.answer.outcome) {
            None if case.is_well_typed() => Breakdown::AcceptsAll,
            Some(Outcome::Accept) => Breakdown::AcceptsAll,
            None | Some(Outcome::Reject) => Breakdown::RejectsAll,
            Some(_) => Breakdown::NoVerdict,
        };
    let kinds: BTreeSet<Breakdown> = trials.suite.cases.iter().zip(&trial.results).map(of_case).collect();
    kinds.first().copied().filter(|_| kinds.len() == 1)
}

/// The different lines that it printed, or the empty line if there are none.
fn lines(trial: &Trial) -> BTreeSet<&str> {
    // Every failed build has the same message, so only its log tells anything.
    let texts = trial.complaints().take(if trial.standing == Standing::BuildFailed { 1 } else { usize::MAX });
    let lines: BTreeSet<&str> =
        texts.flat_map(str::lines).map(str::trim).filter(|line| line.contains(char::is_alphabetic)).collect();
    if lines.is_empty() { [""].into() } else { lines }
}

fn reads_like_an_error(line: &str) -> bool {
    ["error", "exception", "not found", "no such", "cannot", "denied"].iter().any(|it| line.to_lowercase().contains(it))
}

/// The greatest item of those that come most often, if it comes for more than half of a class.
fn commonest<T: Ord>(items: impl Iterator<Item = T>, class: usize) -> Option<T> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts.into_iter().max_by_key(|(_, count)| *count).filter(|(_, count)| 2 * count > class).map(|(item, _)| item)
}

impl Breakdown {
    /// What the submissions do, and its usual cause.
    fn in_words(self) -> (&'static str, &'static str) {
        match self {
            Breakdown::NotRun(Standing::Unreadable) => ("cannot be read", "Is the download whole?"),
            Breakdown::NotRun(Standing::BuildFailed) => (
                "fail to build",
                "Check --build, and that its tools are installed. If it needs files of yours, give them with --course-files.",
            ),
            Breakdown::NotRun(Standing::CannotStart) => {
                ("cannot be started", "Check --run. If it needs files of yours, give them with --course-files.")
            }
            Breakdown::NotRun(_) => (
                "run out of time",
                "They may wait for input that never comes, as with {} or --batch out of place, or need a longer --timeout.",
            ),
            Breakdown::NoVerdict => (
                "give no verdict on any case",
                "Check --run, and say how checkers answer with --accept, --reject or --exit. If they need files of yours, \
                 give them with --course-files.",
            ),
            Breakdown::AcceptsAll => {
                ("accept every program", "If checkers print their verdicts, say how with --accept and --reject.")
            }
            Breakdown::RejectsAll => (
                "reject every program",
                "An exit status of 1 counts as a rejection, so --run may be failing. If it needs files of yours, give them \
                 with --course-files.",
            ),
        }
    }
}
