//! A student's page.

use maud::{Markup, html};

use super::{Grades, NOT_SHOWN};
use crate::fuzzing::triage::describe;
use crate::grading::grade::{Blame, Grade, RuleMark};
use crate::report::page::page;

impl Grades<'_> {
    pub(super) fn feedback_page(&self, grade: &Grade) -> String {
        let (trial, marks) = (&grade.trial, &grade.marks);
        let content = html! {
            p { strong { (marks.points(self.points)) " of " (self.points) " points" } }
            @if let Some(message) = &trial.message { p.warning { (message) } }
            @for note in &trial.notes { p.muted { (note) } }
            @if let Some(log) = trial.build_log.as_ref().filter(|log| !log.is_empty()) {
                details open[trial.message.is_some()] { summary { "The build's output" } pre { (log) } }
            }
            @if marks.passed == self.suite.cases.len() { p.good { "Your checker agrees with the rules on every case." } }
            @if !marks.blames.is_empty() { h2 { "Rules to look at" } }
            @for blame in &marks.blames { (self.blame(grade, blame)) }
            h2 { "Marks by rule" }
            table.list {
                thead { tr { th { "Rule" } th { "Weight" } th { "Mark" } th {} } }
                tbody { @for rule in &marks.rules { (rule_row(grade, rule)) } }
            }
        };
        page(&format!("{}: {}", self.assignment, grade.submission.key), content)
    }

    fn blame(&self, grade: &Grade, blame: &Blame) -> Markup {
        let advice = self.advice(grade, blame);
        html! {
            article {
                h3 { "Rule " code { (blame.rule) } }
                p { (advice.sentence) }
                @if let Some((case, failure)) = advice.example {
                    pre { (case.program) }
                    dl {
                        dt { "Expected" } dd { (case.expected()) }
                        dt { "Your checker" } dd { (describe(&failure.answer, self.options.compared)) }
                        dt { "File" } dd { code { (case.file) } }
                    }
                    @if !failure.answer.output.is_empty() { details { summary { "Your checker's output" } pre { (failure.answer.output) } } }
                }
            }
        }
    }
}

fn rule_row(grade: &Grade, rule: &RuleMark) -> Markup {
    let is_blamed = grade.marks.blames.iter().any(|blame| blame.rule == rule.rule);
    html! {
        tr {
            td { code { (rule.rule) } }
            td { (rule.weight) }
            td.good[rule.score == 1.0] { (format!("{:.0}%", (rule.score * 100.0).floor())) }
            td.muted { @if rule.score < 1.0 && !is_blamed { (NOT_SHOWN) } }
        }
    }
}
