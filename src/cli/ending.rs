//! What `fuzz` and `merge` both end with: triage, the report and the exit code.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};

use super::options::{Format, seconds};
use super::{Global, Status};
use crate::fuzzing::Testee;
use crate::fuzzing::campaign::{self, Campaign, Terms};
use crate::fuzzing::folder::{json_lines, read_json_lines, replace};
use crate::fuzzing::triage::Finding;
use crate::programs::generate::Generator;
use crate::report::{PAGE, Report};
use crate::run::checker::interrupt;
use crate::text::counted;
use crate::text::progress::note;

/// Marks a folder whose report was written after a signal, so that the same command goes on and does not start again.
pub const STOPPED: &str = "stopped";

#[derive(clap::Args)]
#[command(next_help_heading = "Findings")]
pub struct EndingOptions {
    /// Findings that are known, as in findings.jsonl. Only others give exit code 1
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// Record this run's findings in the --known file, in place of those that it has for these checkers
    #[arg(long, requires = "known")]
    record_known: bool,
    /// Exit 0 when there are findings too
    #[arg(long)]
    exit_zero: bool,
    /// The further programs that each checker may get, to shrink and diagnose its wrong answers
    #[arg(long, value_name = "N", default_value_t = 5000)]
    diagnosis_runs: usize,
    /// The time that this may take for each checker
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "1800")]
    diagnosis_time: Duration,
    /// Show the clause of each faulty rule as well
    #[arg(long)]
    show_prolog: bool,
}

pub struct Ending<'a> {
    options: &'a EndingOptions,
    terms: Terms,
    /// These two stay right if the current folder changes.
    folder: PathBuf,
    known: Option<PathBuf>,
    shown_as: &'a Path,
}

impl<'a> Ending<'a> {
    /// Reads the known findings at once, so that a mistake there does not wait for the campaign.
    pub fn new(options: &'a EndingOptions, folder: &'a Path) -> Result<Ending<'a>> {
        let existing = options.known.as_deref().filter(|file| !options.record_known || file.exists());
        if let Some(file) = existing.filter(|file| !file.exists()) {
            bail!("there is no {}; --record-known makes the file of known findings", file.display());
        }
        let known = existing.map(read_json_lines).transpose()?;
        Ok(Ending {
            options,
            terms: Terms {
                programs: options.diagnosis_runs,
                time: options.diagnosis_time,
                known: known.unwrap_or_default(),
            },
            folder: std::path::absolute(folder)?,
            known: options.known.as_ref().map(std::path::absolute).transpose()?,
            shown_as: folder,
        })
    }

    pub fn report(
        &self,
        campaign: &Campaign,
        generator: &Generator,
        testees: &[Testee],
        global: &Global,
    ) -> Result<Status> {
        let conclusion = campaign::conclude(&self.folder, generator, testees, &self.terms)?;
        let (explainer, shows_prolog) = (testees[0].oracle.explainer, self.options.show_prolog);
        let signal = interrupt::requested();
        let report = Report {
            campaign,
            conclusion: &conclusion,
            explainer,
            mutants: generator.mutants,
            folder: self.shown_as,
            shows_prolog,
            was_stopped: signal.is_some(),
        };
        match signal {
            Some(_) => replace(&self.folder.join(STOPPED), "")?,
            None => _ = std::fs::remove_file(self.folder.join(STOPPED)),
        }
        replace(&self.folder.join(PAGE), &report.page())?;
        if let Some(signal) = signal {
            let page = self.shown_as.join(PAGE);
            note(format_args!(
                "stopped; what was found so far is in {}, and the same command goes on from here",
                page.display()
            ));
            return Ok(Status::Signalled(signal));
        }
        let is_recording = self.options.record_known;
        if let Some(file) = self.known.as_ref().filter(|_| is_recording) {
            let is_another = |it: &&Finding| testees.iter().all(|testee| testee.name() != it.checker);
            replace(file, &json_lines(self.terms.known.iter().filter(is_another).chain(&conclusion.findings))?)?;
            note(format_args!("recorded {} as known", counted(conclusion.findings.len(), "finding")));
        }
        let written = match global.format {
            Format::Text => report.write_summary(&mut std::io::stdout().lock()),
            Format::Jsonl => std::io::stdout().write_all(json_lines(&conclusion.findings)?.as_bytes()),
        };
        let is_clean =
            self.options.exit_zero || is_recording || conclusion.findings.iter().all(|finding| finding.known);
        // A reader that stops early must not turn findings into a clean exit.
        match written {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(if is_clean { Status::Clean } else { Status::Found }),
        }
    }
}
