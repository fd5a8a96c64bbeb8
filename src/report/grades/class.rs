//! The instructor's page: which rules the class gets wrong, and each student's marks.

use maud::{Markup, html};

use super::{Grades, Row};
use crate::grading::grade::{Grade, Standing};
use crate::report::page::{heat_map, page};
use crate::report::typeset;
use crate::text::counted;

impl Grades<'_> {
    pub(super) fn class_page(&self, rows: &[Row]) -> String {
        let rules = self.suite.rules();
        let student = |(grade, row): (&Grade, &Row)| {
            let heading =
                html! { a href=(row.feedback) { (row.student) } " " span.muted { (grade.marks.points(self.points)) } };
            let cell = |rule: &crate::grading::grade::RuleMark| {
                let title = format!("{}: {:.0}%", rule.rule, rule.score * 100.0);
                (rule.score < 1.0).then(|| (1.0 - rule.score, html! { a href=(row.feedback) title=(title) { "×" } }))
            };
            (heading, grade.marks.rules.iter().map(cell).collect())
        };
        let troubled = || rows.iter().filter(|row| row.status != Standing::Graded);
        let content = html! {
            p.muted { (self.headline()) }
            @for warning in self.options.sandbox_gaps.iter().chain(self.notes) { p.warning { (warning) } }
            h2 { "Rules that the class gets wrong" }
            (self.hardest_rules(&rules))
            @if troubled().next().is_some() {
                h2 { "Submissions that were not run in full" }
                ul { @for row in troubled() { li { a href=(row.feedback) { (row.student) } ": " (row.message.unwrap_or_default()) } } }
            }
            h2 { "Students" }
            (heat_map(&rules, self.grades.iter().zip(rows).map(student)))
        };
        page(self.assignment, content)
    }

    pub fn headline(&self) -> String {
        let mut scores: Vec<f64> = self.grades.iter().map(|grade| grade.marks.points(self.points)).collect();
        scores.sort_by(f64::total_cmp);
        let median = (scores[scores.len() / 2] + scores[(scores.len() - 1) / 2]) / 2.0;
        let flawless = self.grades.iter().filter(|grade| grade.marks.score == 1.0).count();
        let (submissions, cases) = (counted(scores.len(), "submission"), counted(self.suite.cases.len(), "case"));
        format!("{submissions} on {cases}: median {median:.1} of {} points, {flawless} with full marks", self.points)
    }

    /// The table of rules that the class gets wrong. Submissions that score 0 are left out, since one that rejects
    /// everything says nothing about any one rule.
    fn hardest_rules(&self, rules: &[&str]) -> Markup {
        let blames = |rule: &str| -> Vec<_> {
            self.grades
                .iter()
                .filter(|grade| grade.marks.score > 0.0)
                .flat_map(|grade| &grade.marks.blames)
                .filter(|blame| blame.rule == rule)
                .collect()
        };
        let mut wrong: Vec<_> =
            rules.iter().map(|rule| (rule, blames(rule))).filter(|(_, blames)| !blames.is_empty()).collect();
        wrong.sort_by_key(|(_, blames)| std::cmp::Reverse(blames.len()));
        html! {
            @if wrong.is_empty() { p.good { "None, among the submissions that earn any marks." } } @else {
                table.list {
                    thead { tr { th { "Rule" } th { "Students" } th {} th { "Most common mistake" } } }
                    tbody { @for (rule, blames) in &wrong {
                        @let mistakes: Vec<&str> = blames.iter().filter_map(|blame| Some(self.description(blame.mutant.as_ref()?))).collect();
                        tr {
                            td { code { (rule) } }
                            td { (blames.len()) }
                            td { meter value=(blames.len()) max=(wrong[0].1.len()) {} }
                            td { (typeset::sentence(mistakes.iter().max_by_key(|mistake| mistakes.iter().filter(|other| other == mistake).count()).unwrap_or(&""))) }
                        }
                    } }
                }
            }
        }
    }
}
