//! The instructor's page: which rules the class gets wrong, and each student's marks.

use maud::{Markup, html};

use super::{Grades, Row};
use crate::grading::grade::{Blame, Grade, RuleMark, Standing};
use crate::report::page::{heat_map, page};
use crate::report::typeset;
use crate::text::counted;

impl Grades<'_> {
    pub(super) fn class_page(&self, rows: &[Row]) -> String {
        let rules: Vec<&str> = self.grades[0].marks.rules.iter().map(|rule| &*rule.rule).collect();
        let student = |(grade, row): (&Grade, &Row)| {
            let heading = html! { a href=(row.feedback) { (row.student) } " " span.muted { (grade.points(self.points)) } @if row.late { " " strong { "late" } } };
            let cell = |rule: &RuleMark| {
                let (title, sign) = (format!("{}: {:.0}%", rule.rule, rule.score * 100.0), sign(grade, rule));
                (rule.score < 1.0).then(|| (1.0 - rule.score, html! { a href=(row.feedback) title=(title) { (sign) } }))
            };
            (heading, grade.marks.rules.iter().map(cell).collect())
        };
        let troubled = || rows.iter().filter(|row| row.status != Standing::Graded || row.obstacle.is_some());
        let (left_out, absent) = (self.left_out(), &self.register.absent);
        let content = html! {
            p.muted { (self.headline()) }
            @if let Some(failure) = self.common_failure { p.warning { (failure) " No marks were written for upload." } }
            @for warning in self.options.sandbox_gaps.iter().chain(self.notes) { p.warning { (warning) } }
            @if !left_out.is_empty() {
                h2 { "Marks that are left out of the upload" }
                table.list {
                    thead { tr { @for heading in ["Student", "Submission", "Points", "Reason"] { th { (heading) } } } }
                    tbody { @for cells in &left_out { tr { @for cell in cells { td { (cell) } } } } }
                }
            }
            h2 { "Rules that the class gets wrong" }
            (self.hardest_rules(&rules))
            @if troubled().next().is_some() {
                h2 { "Submissions that were not run in full" }
                ul { @for row in troubled() { li { a href=(row.feedback) { (row.student) } ": " (row.message.unwrap_or_default()) " " em { (row.obstacle.unwrap_or_default()) } } } }
            }
            h2 { "Students" }
            p.muted { "× wrong, ∅ missing, · not shown to work. The darker the cell, the lower the mark." }
            (heat_map(&rules, self.grades.iter().zip(rows).map(student)))
            @if !absent.is_empty() {
                h2 { "On the roster, but matched to no submission" }
                ul { @for entry in absent { li { (entry.name) } } }
            }
        };
        page(self.assignment, content)
    }

    pub fn headline(&self) -> String {
        let mut scores: Vec<f64> = self.grades.iter().map(|grade| grade.points(self.points)).collect();
        scores.sort_by(f64::total_cmp);
        let median = (scores[scores.len() / 2] + scores[(scores.len() - 1) / 2]) / 2.0;
        let flawless = self.grades.iter().filter(|grade| grade.score == 1.0).count();
        let (submissions, cases) = (counted(scores.len(), "submission"), counted(self.suite.cases.len(), "case"));
        let late = match (self.grades.iter().filter(|grade| grade.submission.late).count(), self.options.late_penalty) {
            (0, _) => String::new(),
            (late, 0.0) => format!(", {late} late with no penalty"),
            (late, penalty) => format!(", {late} late with a penalty of {penalty}%"),
        };
        format!(
            "{submissions} on {cases}: median {median:.1} of {} points, {flawless} with full marks{late}",
            self.points
        )
    }

    /// The table of rules that the class gets wrong. Submissions that score 0 are left out, since one that rejects
    /// everything says nothing about any one rule.
    fn hardest_rules(&self, rules: &[&str]) -> Markup {
        let students = |position: usize| -> Vec<Vec<&Blame>> {
            let earning = self.grades.iter().filter(|grade| grade.marks.score > 0.0).map(|grade| &grade.marks);
            let paid = earning.map(|marks| marks.rules[position].blames.iter().map(|&it| &marks.blames[it]).collect());
            paid.filter(|blames: &Vec<&Blame>| !blames.is_empty()).collect()
        };
        let mut wrong: Vec<_> = rules.iter().enumerate().map(|(position, rule)| (rule, students(position))).collect();
        wrong.retain(|(_, students)| !students.is_empty());
        wrong.sort_by_key(|(_, students)| std::cmp::Reverse(students.len()));
        html! {
            @if wrong.is_empty() { p.good { "None, among the submissions that earn any marks." } } @else {
                table.list {
                    thead { tr { th { "Rule" } th colspan="2" { "Submissions" } th { "Most common mistake" } } }
                    tbody { @for (rule, students) in &wrong {
                        @let mistakes: Vec<&str> = students.iter().flatten().filter_map(|blame| Some(self.description(blame.mutant.as_ref()?))).collect();
                        tr {
                            td { code { (rule) } }
                            td { (students.len()) "\u{a0}of\u{a0}" (self.grades.len()) }
                            // Any count is past `high`, so browsers draw the bar in their colour of warning.
                            td { meter value=(students.len()) max=(self.grades.len()) low="0.1" high="0.5" optimum="0" {} }
                            td { (typeset::sentence(mistakes.iter().max_by_key(|mistake| mistakes.iter().filter(|other| other == mistake).count()).unwrap_or(&""))) }
                        }
                    } }
                }
            }
        }
    }
}

fn sign(grade: &Grade, rule: &RuleMark) -> &'static str {
    match rule.blames.first().map(|&position| grade.marks.blames[position].is_missing) {
        Some(true) => "∅",
        Some(false) => "×",
        None => "·",
    }
}
