//! `inhabit replay`

use std::path::PathBuf;

use anyhow::{Context, Result};
use serde_json::json;

use super::{Global, Status};
use crate::explain::Explainer;
use crate::fuzzing::campaign::{Campaign, read_findings};
use crate::fuzzing::{Oracle, Symptom, describe};
use crate::programs::generate::Specimen;
use crate::run::checker::{Checker, Runner, interrupt};
use crate::text::inert;

#[derive(clap::Args)]
#[command(after_help = "Example:
  inhabit replay findings 3f9a1c2e

This runs the rules and the checker's command that the folder names. It exits 1 if the checker is still wrong, and 0 if not.")]
pub struct Arguments {
    /// The campaign's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The finding's id
    id: String,
    /// Run this command in place of the recorded one
    #[arg(long, value_name = "COMMAND")]
    run: Option<String>,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let (campaign, findings) = (Campaign::read(&arguments.folder)?, read_findings(&arguments.folder)?);
    let finding = findings.iter().find(|finding| finding.id == arguments.id).with_context(|| {
        let ids: Vec<&str> = findings.iter().map(|finding| &*finding.id).take(20).collect();
        format!(
            "{} has no finding {}; it has: {}",
            arguments.folder.display(),
            arguments.id,
            if ids.is_empty() { "none".to_owned() } else { ids.join(", ") }
        )
    })?;
    let recorded = campaign
        .options
        .checkers
        .iter()
        .find(|checker| checker.name == finding.checker)
        .context("the findings do not fit their manifest")?;
    if arguments.run.is_none() {
        campaign.enter_directory();
    }
    let checker = Checker { command: arguments.run.as_ref().unwrap_or(&recorded.command).clone(), ..recorded.clone() };

    let (language, compared) = (campaign.load_language()?, checker.compared.unwrap_or(campaign.options.compared));
    let specimen =
        Specimen::of(&language, language.parse(&finding.program).context("the finding's program does not parse")?);
    interrupt::install()?;
    let answer = Runner::for_language(checker.clone(), &language.syntax)?.run(&finding.program)?;
    let voter = |other: &Checker| {
        Runner::for_language(if other.name == checker.name { &checker } else { other }.clone(), &language.syntax)
    };
    let voters: Vec<Runner> = campaign.options.checkers.iter().map(voter).collect::<Result<_>>()?;
    let explainer = Explainer::new(&language);
    let oracle = Oracle::new(&explainer, compared, &voters);
    let specimen =
        oracle.label(&specimen, &finding.program)?.context("most implementations now print no value for it")?;
    let symptom = oracle.symptom(&specimen, &finding.program, &answer);
    let (expected, actual) = (oracle.describe(&specimen, &finding.program), describe(&answer, compared));
    let row = json!({
        "id": finding.id, "checker": finding.checker, "program": finding.program, "kind": symptom,
        "expected": expected, "actual": actual, "output": answer.output,
    });
    global.format.write(&mut std::io::stdout(), &row, |_| {
        let output: String = answer.output.lines().map(|line| format!("    {line}\n")).collect();
        let ending = symptom.map_or("now agrees with the rules", Symptom::phrase);
        inert(&format!(
            "{}\nrules:   {expected}\nchecker: {actual}\n{output}\n{} {ending}",
            finding.program, finding.checker
        ))
    })?;
    Ok(if symptom.is_some() { Status::Found } else { Status::Clean })
}
