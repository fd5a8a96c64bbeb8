//! Runs a checker on many programs at once, and works out its answer to each.
//!
//! A program is rejected if an error names its file. It is accepted only by a run with no error at all, because a
//! checker may stop at its first error, or skip a later pass for all files.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::answer::{Answer, EXCERPT_END, Outcome, Transcript, head_and_tail};
use super::error::RunError;
use super::pace::Limits;
use super::runner::{ERRORS_KEPT, Runner};
use super::scratch::STEM;

/// The most programs in one run, which keeps a command far below what a shell takes.
pub(crate) const LARGEST_GROUP: usize = 500;
/// Once a run has ended, later ones get this much more than a few times as long, since one that hangs is split anyway.
const SPARE_TIME: Duration = Duration::from_secs(1);

/// What runs on many programs have been like so far.
#[derive(Debug, Default)]
pub(super) struct GroupPace(Mutex<Experience>);

#[derive(Clone, Copy, Debug, Default)]
struct Experience {
    /// The largest group to try, once one has failed. Where one program in a few crashes, large groups are wasted.
    limit: Option<usize>,
    slowest: Option<Duration>,
}

impl GroupPace {
    fn with<R>(&self, change: impl FnOnce(&mut Experience) -> R) -> R {
        change(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Runner {
    /// Whether the errors of a run say which programs they are about.
    pub(crate) fn names_files(&self) -> bool {
        self.judge.errors_have("file") == Some(true)
    }

    /// The command must have `{+}`.
    pub(crate) fn run_all(&self, programs: &[&str]) -> Result<Vec<Answer>, RunError> {
        let answers = self.run_in_groups(programs)?.into_iter().zip(programs);
        answers.map(|(answer, program)| answer.map_or_else(|| self.run(program), Ok)).collect()
    }

    /// The answers that can be had from runs on many programs of both verdicts. The others must be run alone.
    pub(crate) fn run_together(&self, programs: &[&str]) -> Result<Vec<Option<Answer>>, RunError> {
        if self.takes_many() && self.names_files() {
            self.run_in_groups(programs)
        } else {
            Ok(vec![None; programs.len()])
        }
    }

    /// A run that crashes, hangs or fails without naming a file is split in two. A program that is left alone gets `None`.
    fn run_in_groups(&self, programs: &[&str]) -> Result<Vec<Option<Answer>>, RunError> {
        let mut answers = vec![Some(Answer { was_in_company: true, ..Answer::bare(Outcome::Accept) }); programs.len()];
        let mut groups = vec![(0..programs.len()).collect::<Vec<_>>()];
        while let Some(mut group) = groups.pop() {
            let limit = self.group_pace.with(|it| it.limit).unwrap_or(LARGEST_GROUP);
            match group[..] {
                _ if self.is_out_of_time() => {
                    group.into_iter().for_each(|index| answers[index] = None);
                    continue;
                }
                [] => continue,
                [only] => {
                    answers[only] = None;
                    continue;
                }
                _ if group.len() > limit => groups.push(group.split_off(limit)),
                _ => {}
            }
            let texts: Vec<&str> = group.iter().map(|&index| programs[index]).collect();
            match self.run_group(&texts)? {
                Some(rejections) if rejections.iter().all(Option::is_none) => {}
                Some(rejections) => {
                    let mut unnamed = Vec::new();
                    for (index, rejection) in group.into_iter().zip(rejections) {
                        match rejection {
                            Some(answer) => answers[index] = Some(answer),
                            None => unnamed.push(index),
                        }
                    }
                    groups.push(unnamed);
                }
                None => groups.extend([group.split_off(group.len() / 2), group]),
            }
        }
        Ok(answers)
    }

    /// Whether one run on all these programs finds nothing wrong.
    pub(crate) fn accepts_all(&self, programs: &[&str]) -> Result<bool, RunError> {
        Ok(self.observe(programs, Limits::full(self.checker().protocol.timeout))?.0 == Outcome::Accept)
    }

    /// The answer to each program that an error names. `None` if the run says nothing about any of them.
    fn run_group(&self, programs: &[&str]) -> Result<Option<Vec<Option<Answer>>>, RunError> {
        let (timeout, start) = (self.checker().protocol.timeout, Instant::now());
        let patience = self.group_pace.with(|it| it.slowest).map_or(timeout, |slowest| SPARE_TIME + 6 * slowest);
        let (outcome, transcript) = self.observe(programs, Limits::full(timeout.min(patience)))?;
        let answers = match outcome {
            Outcome::Accept => Some(vec![None; programs.len()]),
            Outcome::Reject | Outcome::SyntaxError => self.rejections(&transcript, programs.len()),
            Outcome::Crash(_) | Outcome::Timeout => None,
        };
        self.group_pace.with(|experience| {
            let limit = experience.limit.unwrap_or(LARGEST_GROUP);
            let limit = if answers.is_some() { limit + limit / 2 + 1 } else { limit * 3 / 4 };
            experience.limit = Some(limit.clamp(2, LARGEST_GROUP));
            experience.slowest = experience.slowest.max(answers.as_ref().map(|_| start.elapsed()));
        });
        Ok(answers)
    }

    fn rejections(&self, transcript: &Transcript, count: usize) -> Option<Vec<Option<Answer>>> {
        let mut answers: Vec<Option<Answer>> = vec![None; count];
        for (file, mut error) in self.judge.errors(transcript) {
            let Some(number) = file.and_then(number_of).filter(|&number| number < count) else { continue };
            error.text = error.text.replace(&format!("{STEM}{number}"), STEM);
            let answer =
                answers[number].get_or_insert(Answer { was_in_company: true, ..Answer::bare(Outcome::Reject) });
            if self.judge.is_syntax_error(&error.text) {
                answer.outcome = Outcome::SyntaxError;
            }
            if answer.errors.len() < ERRORS_KEPT {
                answer.output = head_and_tail(format!("{}\n{}", answer.output, error.text).trim_start(), EXCERPT_END);
                answer.errors.push(error);
            }
        }
        answers.iter().any(Option::is_some).then_some(answers)
    }
}

/// The number of the program that a path, a file's name or a module's name stands for.
fn number_of(file: &str) -> Option<usize> {
    let file = file.to_ascii_lowercase();
    let (_, rest) = file.rsplit_once(STEM)?;
    rest[..rest.find(|character: char| !character.is_ascii_digit()).unwrap_or(rest.len())].parse().ok()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::Outcome::{Accept, Reject, Timeout};
    use super::super::testing::{crash, runner};
    use super::super::{Outcome, Protocol};

    /// Each program is a piece of the checker's shell script. Gives the outcomes, and the number of runs.
    fn outcomes(programs: &[&str]) -> (Vec<Outcome>, usize) {
        let error = Some("^(?<file>[^:]+): error".to_owned());
        let protocol = Protocol { error, timeout: Duration::from_secs(2), ..Protocol::default() };
        let runs = tempfile::NamedTempFile::new().unwrap();
        let command = format!("echo >> {}; s=0; for p in {{+}}; do . $p; done; exit $s", runs.path().display());
        let answers = runner(&command, protocol).run_all(programs).unwrap();
        (answers.into_iter().map(|answer| answer.outcome).collect(), std::fs::read(runs).unwrap().len())
    }

    const BAD: &str = "echo $p: error; s=1";

    #[test]
    fn a_clean_run_accepts_all_and_errors_reject_those_that_they_name() {
        assert_eq!(outcomes(&[":"; 30]), (vec![Accept; 30], 1));
        assert_eq!(outcomes(&[BAD; 30]), (vec![Reject; 30], 1));
        assert_eq!(outcomes(&[":", BAD, ":"]), (vec![Accept, Reject, Accept], 2));
    }

    #[test]
    fn programs_after_a_fatal_error_are_not_taken_for_accepted() {
        let fatal = "echo $p: error; exit 2";
        assert_eq!(outcomes(&[":", fatal, ":", fatal, fatal]).0, [Accept, Reject, Accept, Reject, Reject]);
    }

    #[test]
    fn a_run_is_split_until_the_program_that_spoils_it_is_found() {
        let (mut programs, mut expected) = ([":"; 64], vec![Accept; 64]);
        (programs[9], expected[9]) = ("kill -9 $$", crash("killed by SIGKILL"));
        (programs[40], expected[40]) = (BAD, Reject);
        let (found, runs) = outcomes(&programs);
        assert!(found == expected && runs < 16, "{runs}: {found:?}");
        assert_eq!(outcomes(&[":", "sleep 60"]).0, [Accept, Timeout]);
    }
}
