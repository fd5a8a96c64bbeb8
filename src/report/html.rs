//! A campaign's page.

use maud::{Markup, html};

use super::page::{heat_map, page};
use super::{PROVISIONAL, RULES_IN_DOUBT, Report, STOPPED, typeset};
use crate::fuzzing::triage::{Diagnosis, Finding, Fit};
use crate::run::checker::Checker;
use crate::text::counted;

const NO_RULE: &str = "no rule";

impl Report<'_> {
    pub fn page(&self) -> String {
        let content = html! {
            p.muted { (self.programs()) }
            @if self.was_stopped { p.warning { (STOPPED) } }
            @if self.conclusion.provisional { p.warning { (PROVISIONAL) } }
            h2 { "Wrong answers by rule" }
            (self.heat_map())
            @for index in 0..self.campaign.options.checkers.len() { (self.checker(index)) }
            (self.coverage())
        };
        page(&format!("Findings for {}", self.campaign.language.name), content)
    }

    /// The language's rules, and the helpers that some finding names.
    fn columns(&self) -> Vec<&str> {
        let rules = self.explainer.language.engine.rules.names();
        let is_blamed = |rule: &str| self.conclusion.findings.iter().any(|finding| rule_of(finding) == rule);
        let helpers =
            self.mutants.iter().map(|mutant| mutant.rule.as_str()).chain([NO_RULE]).filter(|rule| is_blamed(rule));
        let mut columns = Vec::new();
        for rule in rules.iter().map(|rule| rule.as_str()).chain(helpers) {
            if !columns.contains(&rule) {
                columns.push(rule);
            }
        }
        columns
    }

    fn heat_map(&self) -> Markup {
        let columns = self.columns();
        let most = self.conclusion.programs.well_typed + self.conclusion.programs.ill_typed;
        let cell = |checker: &str, rule: &str| {
            let findings: Vec<&Finding> =
                self.findings_of(checker).filter(|finding| rule_of(finding) == rule).collect();
            let count: usize = findings.iter().map(|finding| finding.count).sum();
            let heat = (count as f64).ln_1p() / (most as f64).ln_1p();
            findings.first().map(|first| (heat, html! { a href={ "#" (first.id) } title=(first.summary) { (count) } }))
        };
        let row = |checker: &Checker| {
            (html! { (checker.name) }, columns.iter().map(|rule| cell(&checker.name, rule)).collect())
        };
        heat_map(&columns, self.campaign.options.checkers.iter().map(row))
    }

    fn checker(&self, index: usize) -> Markup {
        let checker = &self.campaign.options.checkers[index];
        html! {
            section {
                h2 { (checker.name) }
                p.good[self.findings_of(&checker.name).next().is_none()] { (self.standing(index)) }
                p.muted { code { (checker.command) } }
                @for finding in self.findings_of(&checker.name) { (self.finding(finding)) }
            }
        }
    }

    fn finding(&self, finding: &Finding) -> Markup {
        html! {
            article id=(finding.id) {
                h3 { @if finding.known { "Known: " } (typeset::sentence(&finding.summary)) }
                p.muted { (finding.kind) ", seen " (counted(finding.count, "time")) "; smallest program: " (counted(finding.size as usize, "node")) }
                @if finding.rules_in_doubt { p.warning { (RULES_IN_DOUBT) } }
                @if let Some(advice) = &finding.advice { p.warning { (advice) } }
                (typeset::program(&finding.program, finding.phrase.as_ref()))
                @if let Some(mutant) = self.mutant_of(finding) { (typeset::rule_of(&self.explainer.notation, mutant, self.shows_prolog)) }
                dl {
                    dt { "Expected" } dd { (finding.expected) }
                    dt { "Actual" } dd { (finding.actual) }
                    @for diagnosis in &finding.diagnosis { dt { "Mutant" } dd { code { (diagnosis.mutant) } (evidence(diagnosis)) } }
                    dt { "Replay" } dd { code.command { (self.replay_command(finding)) } }
                }
                @if !finding.output.is_empty() { details { summary { "The checker's output" } pre { (finding.output) } } }
                @if !finding.also.is_empty() { details {
                    summary { "Other programs that show it" }
                    @for other in &finding.also { p.muted { (other.kind) } pre { (other.program) } @if !other.output.is_empty() { pre.muted { (other.output) } } }
                } }
            }
        }
    }

    fn coverage(&self) -> Markup {
        let coverage = &self.conclusion.coverage;
        let gaps = [
            ("Rules that no program used", &coverage.unused_rules),
            ("Premises that no program was made to break", &coverage.unbroken_premises),
            ("Mutants that no program was made for", &coverage.unexposed_mutants),
        ];
        html! {
            h2 { "Coverage" }
            p { (coverage) }
            @for (heading, missed) in gaps.into_iter().filter(|(_, missed)| !missed.is_empty()) {
                details { summary { (heading) } ul { @for item in missed { li { code { (item) } } } } }
            }
        }
    }
}

fn rule_of(finding: &Finding) -> &str {
    finding.diagnosis.first().map_or(NO_RULE, |diagnosis| &diagnosis.rule)
}

fn evidence(diagnosis: &Diagnosis) -> String {
    let Diagnosis { fit, hits, probes, passes, controls, .. } = diagnosis;
    let (standing, relation) = match fit {
        Fit::Confirmed => ("confirmed", "gave its wrong answer"),
        Fit::Partial => ("not confirmed", "gave its wrong answer"),
        Fit::Place => ("only the place", "showed this symptom"),
    };
    format!(
        ", {standing}: the checker {relation} on {hits} of {}, and was right on {passes} of {controls} like them",
        counted(*probes, "program")
    )
}
