//! A campaign's conclusion for people to read: in the terminal, and as a page.

pub mod grades;
mod html;
mod page;
mod terminal;

use std::path::Path;

use crate::fuzzing::campaign::{Campaign, Conclusion};
use crate::fuzzing::triage::Finding;
use crate::language::Language;
use crate::programs::mutant::Mutant;
use crate::text::counted;

pub const PAGE: &str = "report.html";

const RULES_IN_DOUBT: &str = "All checkers disagree with the rules here, so the rules may be wrong.";
const PROVISIONAL: &str = "The checkers could not be run again, so these findings are not rerun, shrunk or confirmed.";

pub struct Report<'a> {
    pub campaign: &'a Campaign,
    pub conclusion: &'a Conclusion,
    pub language: &'a Language,
    pub mutants: &'a [Mutant],
    /// As the user named it.
    pub folder: &'a Path,
}

impl Report<'_> {
    fn findings_of(&self, checker: &str) -> impl Iterator<Item = &Finding> {
        self.conclusion.findings.iter().filter(move |finding| finding.checker == checker)
    }

    fn replay_command(&self, finding: &Finding) -> String {
        let folder = self.folder.display().to_string();
        format!("inhabit replay {} {}", shlex::try_quote(&folder).unwrap_or_default(), finding.id)
    }

    fn programs(&self) -> String {
        let (programs, generation) = (self.conclusion.programs, &self.campaign.options.generation);
        format!(
            "{} of {} to {} nodes ({} well-typed, {} ill-typed), seed {}",
            counted(programs.well_typed + programs.ill_typed, "program"),
            generation.sizes.start(),
            generation.sizes.end(),
            programs.well_typed,
            programs.ill_typed,
            generation.seed,
        )
    }

    /// How one checker did, in a line.
    fn standing(&self, checker: usize) -> String {
        let (name, given) = (&self.campaign.options.checkers[checker].name, self.conclusion.given[checker]);
        let (programs, all) = (given.well_typed + given.ill_typed, self.conclusion.programs);
        let wrong: usize = self.findings_of(name).map(|finding| finding.count).sum();
        let is_given_up = programs < all.well_typed + all.ill_typed;
        let given_up = if is_given_up { "; it never answered in time, and was given no more" } else { "" };
        match self.findings_of(name).count() {
            0 if self.campaign.options.compared.values && !self.language.has_evaluation() => {
                format!("agrees with the vote on all {}", counted(programs, "program"))
            }
            0 => format!("agrees with the rules on all {}", counted(programs, "program")),
            findings => format!(
                "{}, wrong on {wrong} of {}{given_up}",
                counted(findings, "finding"),
                counted(programs, "program")
            ),
        }
    }
}
