//! Turns a campaign's log into its findings.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use super::Campaign;
use super::coverage::{Coverage, Exercised};
use super::log::Log;
use crate::fuzzing::folder::{json_lines, read_json_lines, replace};
use crate::fuzzing::triage::{Bench, Disagreement, Finding, Oracle, Symptom, Tally, triage};
use crate::language::Language;
use crate::programs::generate::Specimen;
use crate::programs::mutant::Mutant;
use crate::run::checker::{RunError, Runner};
use crate::text::counted;
use crate::text::progress::note;

pub const FINDINGS: &str = "findings.jsonl";

pub struct Conclusion {
    /// By checker, and most frequent first.
    pub findings: Vec<Finding>,
    pub programs: Tally,
    /// For each checker, the programs that it was given, which are fewer if it was given up on.
    pub given: Vec<Tally>,
    pub coverage: Coverage,
    /// The checkers could not be run, so nothing was rerun, shrunk or confirmed.
    pub provisional: bool,
}

/// Writes the findings. If a signal arrives or a checker fails to start, they are made from the log alone.
pub fn conclude(
    folder: &Path,
    campaign: &Campaign,
    language: &Language,
    mutants: &[Mutant],
    runners: &[Runner],
) -> Result<Conclusion> {
    let (mut programs, mut exercised, mut undecided) = (Tally::default(), Exercised::default(), 0);
    let mut checkers: Vec<(Tally, Vec<Disagreement>)> = vec![Default::default(); runners.len()];
    Log::read(folder, |record| {
        if record.undecided {
            undecided += 1;
            return Ok(());
        }
        exercised.add(&record);
        let given = checkers.iter_mut().enumerate().filter(|(checker, _)| !record.skipped.contains(checker));
        for tally in given.map(|(_, (tally, _))| tally).chain([&mut programs]) {
            *(if record.well_typed { &mut tally.well_typed } else { &mut tally.ill_typed }) += 1;
        }
        for wrong in record.wrong {
            let (checker, text) = checkers
                .get_mut(wrong.checker)
                .zip(record.program.clone())
                .context("the log does not fit its manifest")?;
            checker.1.push(Disagreement {
                case: record.case,
                size: record.size,
                text,
                value: record.value.clone(),
                symptom: wrong.kind,
                answer: wrong.answer,
            });
        }
        Ok(())
    })?;
    if undecided > 0 {
        ensure!(programs.well_typed > 0, "for each of the {undecided} programs, most implementations printed no value");
        note(format_args!(
            "left out {}, for which most implementations printed no value",
            counted(undecided, "program")
        ));
    }
    let wrong_answers: usize = checkers.iter().map(|(_, disagreements)| disagreements.len()).sum();
    if wrong_answers > 0 {
        note(format_args!("shrinking and diagnosing {wrong_answers} wrong answers"));
    }

    let bench = Bench::new(
        Oracle::new(language, campaign.options.compared, runners),
        mutants,
        campaign.options.generation.sizes.clone(),
    );
    let examine = |can_run: bool| -> Result<Vec<Finding>, RunError> {
        let of_one = |(runner, (tally, wrong)): (&Runner, &(Tally, Vec<Disagreement>))| {
            triage(&bench, &runner.checker().name, can_run.then_some(runner), wrong.clone(), *tally)
        };
        let mut findings = runners.par_iter().zip(&checkers).map(of_one).collect::<Result<Vec<_>, _>>()?.concat();
        for finding in findings.iter_mut().filter(|_| can_run) {
            finding.rules_in_doubt = all_disagree(&bench, runners, finding)?;
        }
        Ok(findings)
    };
    let (findings, provisional) = match examine(true) {
        Ok(findings) => (findings, false),
        Err(error @ (RunError::Interrupted | RunError::CannotStart { .. })) => {
            note(format_args!("{error}; the findings are not shrunk or confirmed"));
            (examine(false)?, true)
        }
        Err(error) => return Err(error.into()),
    };
    replace(&folder.join(FINDINGS), &json_lines(&findings)?)?;
    let coverage = exercised.coverage(&language.engine.rules.names(), mutants);
    Ok(Conclusion {
        findings,
        programs,
        given: checkers.iter().map(|(tally, _)| *tally).collect(),
        coverage,
        provisional,
    })
}

/// Whether there are several checkers, and all of them show a finding's symptom on its program.
fn all_disagree(bench: &Bench, runners: &[Runner], finding: &Finding) -> Result<bool, RunError> {
    let could_be_the_rules =
        finding.kind.is_wrong_answer() || matches!(finding.kind, Symptom::SyntaxError | Symptom::WrongValue);
    let program = bench.language.syntax.parse_program(&finding.program).ok();
    let Some(program) = program.filter(|_| runners.len() > 1 && could_be_the_rules && !finding.flaky) else {
        return Ok(false);
    };
    let Some(specimen) = bench.oracle.label(&Specimen::of(bench.language, program), &finding.program)? else {
        return Ok(false);
    };
    for runner in runners.iter().filter(|runner| runner.checker().name != finding.checker) {
        if bench.oracle.symptom(&specimen, &runner.run(&finding.program)?) != Some(finding.kind) {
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
