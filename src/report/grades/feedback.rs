//! A student's page.

use maud::{Markup, html};

use super::{Grades, excuse};
use crate::fuzzing::describe;
use crate::grading::grade::{Blame, Grade, RuleMark, points};
use crate::programs::mutant::Mutant;
use crate::report::page::page;
use crate::report::typeset;

impl Grades<'_> {
    pub(super) fn feedback_page(&self, grade: &Grade) -> String {
        let (trial, marks) = (&grade.trial, &grade.marks);
        let content = html! {
            p { strong { (grade.points(self.points)) " of " (self.points) " points" } }
            @if grade.score < marks.score {
                p { "That is " (points(marks.score, self.points)) " less " (self.options.late_penalty) "% for being late." }
            }
            @if let Some(message) = &trial.message { p.warning { (message) } }
            @for note in &trial.notes { p.muted { (note) } }
            @if let Some(log) = trial.build_log.as_ref().filter(|log| !log.is_empty()) {
                details open[trial.message.is_some()] { summary { "The build's output" } pre { (log) } }
            }
            @if marks.passed == self.suite.cases.len() { p.good { "Your checker agrees with the rules on every case." } }
            @if !marks.blames.is_empty() { h2 { "Rules to look at" } }
            @for position in 0..marks.blames.len() { (self.blame(grade, position)) }
            h2 { "Marks by rule" }
            table.list {
                thead { tr { th { "Rule" } th { "Worth" } th { "Mark" } th {} } }
                tbody { @for rule in &marks.rules { (rule_row(grade, rule, self.points)) } }
            }
        };
        page(&format!("{}: {}", self.assignment, grade.submission.key), content)
    }

    /// The clause with the mistake if that is known, and otherwise all of the rule's clauses.
    fn rule(&self, blame: &Blame, mutant: Option<&Mutant>) -> Markup {
        let (notation, of_rule) =
            (&self.explainer.notation, self.mutants.iter().filter(|it| it.rule.as_str() == blame.rule));
        let mut clauses: Vec<_> = of_rule.map(|mutant| mutant.owner).collect();
        clauses.sort_unstable();
        clauses.dedup();
        let figures =
            clauses.into_iter().map(|clause| notation.figure(clause)).filter(|it| it.name.as_str() == blame.rule);
        match mutant {
            Some(mutant) => typeset::rule_of(notation, mutant, false),
            None => html! { div.rules { @for figure in figures { (typeset::figure(&figure, None)) } } },
        }
    }

    fn blame(&self, grade: &Grade, position: usize) -> Markup {
        let blame = &grade.marks.blames[position];
        let advice = self.advice(grade, blame);
        let payers = grade.marks.rules.iter().filter(|it| it.blames.contains(&position) && it.rule != blame.rule);
        let payers: Vec<&RuleMark> = payers.collect();
        html! {
            article {
                h3 {
                    @if payers.is_empty() { "Rule " } @else {
                        @if payers.len() == 1 { "Rule " } @else { "Rules " }
                        @for payer in &payers { code { (payer.rule) } ", " }
                        "in the helper "
                    }
                    code { (blame.rule) }
                }
                p { (typeset::sentence(&advice.sentence)) }
                (self.rule(blame, advice.mutant))
                @if let Some((case, failure)) = advice.example {
                    (typeset::program(&case.program, advice.account.as_ref()))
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

fn rule_row(grade: &Grade, rule: &RuleMark, out_of: f64) -> Markup {
    let worth = out_of * rule.weight / grade.marks.rules.iter().map(|it| it.weight).sum::<f64>();
    let is_missing = rule.blames.iter().any(|&position| grade.marks.blames[position].is_missing);
    html! {
        tr {
            td { code { (rule.rule) } }
            td { (format!("{worth:.1}")) }
            td.good[rule.score == 1.0] { (format!("{:.0}%", (rule.score * 100.0).floor())) }
            td.muted { @if is_missing { "Missing." } (excuse(rule).unwrap_or_default()) }
        }
    }
}
