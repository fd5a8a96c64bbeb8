//! A campaign's conclusion for people to read: in the terminal, and as a page.

pub mod grades;
pub mod handout;
mod html;
mod page;
mod terminal;
mod typeset;

use std::path::Path;

use crate::explain::Explainer;
use crate::fuzzing::campaign::{Campaign, Conclusion, Standing};
use crate::fuzzing::triage::Finding;
use crate::programs::mutant::Mutant;
use crate::text::counted;

pub const PAGE: &str = "report.html";

const RULES_IN_DOUBT: &str = "All checkers disagree with the rules here, so the rules may be wrong.";
const PROVISIONAL: &str = "A checker could not be run to the end, so some findings are not rerun, shrunk or confirmed.";
const STOPPED: &str = "The campaign was stopped. The same command goes on from here.";

pub struct Report<'a> {
    pub campaign: &'a Campaign,
    pub conclusion: &'a Conclusion,
    pub explainer: &'a Explainer<'a>,
    pub mutants: &'a [Mutant],
    /// As the user named it.
    pub folder: &'a Path,
    pub shows_prolog: bool,
    pub was_stopped: bool,
}

impl Report<'_> {
    fn findings_of(&self, checker: &str) -> impl Iterator<Item = &Finding> {
        self.conclusion.findings.iter().filter(move |finding| finding.checker == checker)
    }

    /// The mutant of a finding's first diagnosis.
    fn mutant_of(&self, finding: &Finding) -> Option<&Mutant> {
        self.mutants.iter().find(|mutant| finding.diagnosis.first().is_some_and(|first| first.mutant == mutant.id))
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
        let (name, Standing { given, wrong, was_given_up, mended }) =
            (&self.campaign.options.checkers[checker].name, &self.conclusion.standings[checker]);
        let programs = counted(*given, "program");
        let standing = match (self.findings_of(name).count(), self.findings_of(name).filter(|it| it.known).count()) {
            (0, _) if self.campaign.options.compared.values && !self.explainer.language.has_evaluation() => {
                format!("agrees with the vote on all {programs}")
            }
            (0, _) => format!("agrees with the rules on all {programs}"),
            (all, 0) => format!("{}, wrong on {wrong} of {programs}", counted(all, "finding")),
            (all, known) => {
                format!("{} and {known} known, wrong on {wrong} of {programs}", counted(all - known, "new finding"))
            }
        };
        let given_up = if *was_given_up { "; it never answered in time, and was given no more" } else { "" };
        let mended = if mended.is_empty() {
            String::new()
        } else {
            format!("; it no longer has the known {}", mended.join(", "))
        };
        format!("{standing}{given_up}{mended}")
    }
}
