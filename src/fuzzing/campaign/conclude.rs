//! Turns a campaign's log into its findings.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::coverage::Coverage;
use super::records::Records;
use crate::fuzzing::folder::{json_lines, read_json_lines, replace};
use crate::fuzzing::triage::{Bench, Budget, Finding, Record, Tally, Triaged, triage};
use crate::fuzzing::{Symptom, Testee};
use crate::programs::generate::{Generator, Specimen};
use crate::run::checker::RunError;
use crate::text::counted;
use crate::text::progress::{Progress, note};

pub const FINDINGS: &str = "findings.jsonl";

/// What the user has said about shrinking and diagnosis.
pub struct Terms {
    /// The budget of each checker.
    pub programs: usize,
    pub time: Duration,
    pub known: Vec<Finding>,
}

pub struct Conclusion {
    /// By checker, new before known, and most frequent first.
    pub findings: Vec<Finding>,
    pub programs: Tally,
    pub standings: Vec<Standing>,
    pub coverage: Coverage,
    /// A checker could not be run to the end, so some findings were not rerun, shrunk or confirmed.
    pub provisional: bool,
}

/// How one checker did.
pub struct Standing {
    pub given: usize,
    pub wrong: usize,
    pub was_given_up: bool,
    /// The ids of the known findings that it no longer has.
    pub mended: Vec<String>,
}

/// Writes the findings. If a signal arrives or a checker fails to start, the rest are made from the log alone.
pub fn conclude(folder: &Path, generator: &Generator, testees: &[Testee], terms: &Terms) -> Result<Conclusion> {
    let reading = Progress::of("reading the log");
    let Records { programs, exercised, undecided, checkers, given_up } =
        Records::read(folder, generator, testees.len())?;
    drop(reading);
    if undecided > 0 {
        ensure!(programs.well_typed > 0, "for each of the {undecided} programs, most implementations printed no value");
        note(format_args!(
            "left out {}, for which most implementations printed no value",
            counted(undecided, "program")
        ));
    }
    let wrong_answers = |record: &Record| record.wrong.len() + record.further_wrong.len();
    let total: usize = checkers.iter().map(wrong_answers).sum();
    if total > 0 {
        note(format_args!("shrinking and diagnosing {}", counted(total, "wrong answer")));
    }

    let progress = Progress::new(Some(total as u64), "wrong answers explained");
    let bench = Bench::new(generator, testees[0].oracle.explainer);
    let of_one = |(testee, record): (&Testee, &Record)| {
        let known: Vec<&Finding> = terms.known.iter().filter(|finding| finding.checker == testee.name()).collect();
        let budget = Budget { programs: terms.programs, deadline: Instant::now() + terms.time };
        triage(&bench, testee, record, &known, budget, &progress)
    };
    let triaged: Vec<Triaged> =
        testees.par_iter().zip(&checkers).with_max_len(1).map(of_one).collect::<Result<_, _>>()?;
    let trouble = triaged.iter().find_map(|it| it.trouble.as_ref());
    trouble.inspect(|trouble| note(format_args!("{trouble}; some findings are not shrunk or confirmed")));
    let mut findings: Vec<Finding> = triaged.iter().flat_map(|it| it.findings.clone()).collect();
    for finding in findings.iter_mut().filter(|_| trouble.is_none()) {
        finding.rules_in_doubt = all_disagree(testees, finding).unwrap_or(false);
    }
    replace(&folder.join(FINDINGS), &json_lines(&findings)?)?;

    let standing = |((record, triaged), was_given_up): ((&Record, &Triaged), bool)| Standing {
        given: record.given.total(),
        // An answer that was overturned belongs to no finding, and a finding may count programs made after the campaign.
        wrong: wrong_answers(record).min(triaged.findings.iter().map(|finding| finding.count).sum()),
        was_given_up,
        mended: triaged.mended.clone(),
    };
    Ok(Conclusion {
        findings,
        programs,
        standings: checkers.iter().zip(&triaged).zip(given_up).map(standing).collect(),
        coverage: exercised.coverage(&generator.language.engine.rules.names(), generator.mutants),
        provisional: trouble.is_some(),
    })
}

/// Whether there are several checkers, and all of them show a finding's symptom on its program.
fn all_disagree(testees: &[Testee], finding: &Finding) -> Result<bool, RunError> {
    let (language, text) = (testees[0].oracle.language, &finding.program);
    let could_be_the_rules =
        !matches!(finding.kind, Symptom::Crash | Symptom::Timeout) && !finding.flaky && finding.advice.is_none();
    let Some(program) = language.syntax.parse_program(text).ok().filter(|_| testees.len() > 1 && could_be_the_rules)
    else {
        return Ok(false);
    };
    let Some(specimen) = testees[0].oracle.label(&Specimen::of(language, program), text)? else { return Ok(false) };
    for other in testees.iter().filter(|testee| testee.name() != finding.checker) {
        if !other.takes(&specimen)
            || other.oracle.symptom(&specimen, text, &other.runner.run(text)?) != Some(finding.kind)
        {
            return Ok(false);
        }
    }
    Ok(true)
}

pub fn read_findings(folder: &Path) -> Result<Vec<Finding>> {
    let path = folder.join(FINDINGS);
    ensure!(path.exists(), "{} has no findings yet; run the same fuzz command again to finish it", folder.display());
    read_json_lines(&path)
}
