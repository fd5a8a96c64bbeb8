//! A class's grades in every form: for programs, for Canvas and Moodle, for CI, for the instructor and for each student.

mod class;
mod feedback;
mod gradescope;
mod junit;
mod upload;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

pub use gradescope::unfinished_results;

use super::PAGE;
use crate::explain::{Account, Explainer};
use crate::fuzzing::folder::{Manifest, json_lines, read_json_lines, remove_listed, replace};
use crate::grading::grade::{Blame, CaseResult, Failure, Grade, Options, RuleMark, Standing};
use crate::grading::roster::{Register, Roster};
use crate::grading::suite::{MutantEntry, Part, Suite, TestCase};
use crate::logic::term::Symbol;
use crate::programs::mutant::Mutant;

const GRADES: &str = "grades.jsonl";
const CANVAS: &str = "grades.csv";
const MOODLE: &str = "moodle.csv";
pub const LEFT_OUT: &str = "left-out.csv";
const JUNIT: &str = "junit.xml";
const FEEDBACK: &str = "feedback";

pub struct Grades<'a> {
    pub explainer: &'a Explainer<'a>,
    pub mutants: &'a [Mutant],
    pub suite: &'a Suite,
    pub options: &'a Options,
    pub grades: &'a [Grade<'a>],
    pub assignment: &'a str,
    pub points: f64,
    pub register: &'a Register<'a>,
    pub roster: Option<&'a Roster>,
    /// What was skipped or guessed in finding the submissions.
    pub notes: &'a [String],
    /// Why the marks are not fit to upload, if they are not.
    pub common_failure: Option<&'a str>,
}

#[derive(Serialize)]
pub struct Row<'a> {
    pub student: &'a str,
    pub score: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    score_before_penalty: Option<f64>,
    pub passed: usize,
    pub total: usize,
    pub diagnoses: Vec<Diagnosis<'a>>,
    pub status: Standing,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    build_log: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<&'a str>,
    pub late: bool,
    /// The rules that could not be tried, because all their cases need a missing one.
    untried: Vec<&'a str>,
    /// The score of each rule.
    rules: serde_json::Map<String, serde_json::Value>,
    feedback: String,
}

#[derive(Serialize)]
pub struct Diagnosis<'a> {
    pub rule: &'a str,
    pub missing: bool,
    /// The rules that could as well be the missing one, because the same programs need them.
    pub twins: &'a [String],
    /// The rules whose marks it lowers.
    pub costs: Vec<&'a str>,
    premise: Option<usize>,
    mutant: Option<&'a str>,
    description: Option<&'a str>,
    /// The ids of the failed cases that are put down to the rule.
    cases: Vec<usize>,
}

impl Grades<'_> {
    pub fn rows(&self) -> Vec<Row<'_>> {
        self.grades.iter().zip(self.feedback_files()).map(|(grade, feedback)| self.row(grade, feedback)).collect()
    }

    fn row<'g>(&'g self, Grade { submission, trial, marks, score, .. }: &'g Grade, feedback: String) -> Row<'g> {
        let diagnosis = |(position, blame): (usize, &'g Blame)| Diagnosis {
            rule: &blame.rule,
            missing: blame.is_missing,
            twins: &blame.twins,
            costs: marks.rules.iter().filter(|it| it.blames.contains(&position)).map(|it| &*it.rule).collect(),
            premise: blame.mutant.as_ref().and_then(|mutant| mutant.premise),
            mutant: blame.mutant.as_ref().map(|mutant| &*mutant.id),
            description: blame.mutant.as_ref().map(|mutant| self.description(mutant)),
            cases: blame.cases.iter().map(|&index| self.suite.cases[index].id).collect(),
        };
        Row {
            student: &submission.key,
            score: *score,
            score_before_penalty: (*score < marks.score).then_some(marks.score),
            passed: marks.passed,
            total: self.suite.cases.len(),
            diagnoses: marks.blames.iter().enumerate().map(diagnosis).collect(),
            status: trial.standing,
            message: trial.message.as_deref(),
            build_log: trial.build_log.as_deref().filter(|_| trial.standing == Standing::BuildFailed),
            obstacle: trial.obstacle.as_deref(),
            late: submission.late,
            untried: marks.rules.iter().filter(|rule| !rule.needs.is_empty()).map(|rule| &*rule.rule).collect(),
            rules: marks.rules.iter().map(|rule| (rule.rule.clone(), rule.score.into())).collect(),
            feedback,
        }
    }

    /// Replaces the grades that the folder has.
    pub fn write(&self, folder: &Path, manifest: &Manifest<Options>) -> Result<()> {
        #[derive(Deserialize)]
        struct Earlier {
            feedback: String,
        }
        let earlier: Vec<Earlier> = read_json_lines(&folder.join(GRADES)).unwrap_or_default();
        manifest.write(folder)?;
        remove_listed(folder, earlier.into_iter().map(|earlier| earlier.feedback));
        let rows = self.rows();
        replace(&folder.join(GRADES), &json_lines(&rows)?)?;
        let sheets =
            [(CANVAS, Some(self.canvas_sheet()?)), (MOODLE, self.moodle_sheet()?), (LEFT_OUT, self.left_out_sheet()?)];
        for (file, sheet) in sheets {
            match sheet.filter(|_| self.common_failure.is_none()) {
                Some(sheet) => replace(&folder.join(file), &sheet)?,
                None => remove_listed(folder, [file.to_owned()]),
            }
        }
        replace(&folder.join(PAGE), &self.class_page(&rows))?;
        fs::create_dir_all(folder.join(FEEDBACK)).with_context(|| format!("cannot write into {}", folder.display()))?;
        let page = |(grade, row): (&Grade, &Row)| replace(&folder.join(&row.feedback), &self.feedback_page(grade));
        let (junit, pages) = rayon::join(
            || replace(&folder.join(JUNIT), &self.junit()?),
            || self.grades.par_iter().zip(&rows).try_for_each(page),
        );
        junit.and(pages)
    }

    /// File names that need no quoting, and differ even where case does not count.
    fn feedback_files(&self) -> Vec<String> {
        let mut taken = FxHashSet::default();
        let file = |grade: &Grade| {
            let safe = |character: char| if character.is_alphanumeric() || character == '-' { character } else { '_' };
            let stem: String = grade.submission.key.chars().take(50).map(safe).collect();
            let stems = (1..).map(|number| if number == 1 { stem.clone() } else { format!("{stem}-{number}") });
            format!(
                "{FEEDBACK}/{}.html",
                stems.into_iter().find(|stem| taken.insert(stem.to_lowercase())).unwrap_or_default()
            )
        };
        self.grades.iter().map(file).collect()
    }

    /// A mutant as the rules give it today. The suite may be from a release that described it in Prolog.
    fn description<'g>(&'g self, entry: &'g MutantEntry) -> &'g str {
        self.mutants
            .iter()
            .find(|mutant| mutant.id == entry.id)
            .map_or(&entry.description, |mutant| &mutant.description)
    }

    /// What a student may be told about a rule that is wrong. Nothing in it comes from a hidden case.
    fn advice<'g>(&'g self, grade: &'g Grade, blame: &'g Blame) -> Advice<'g> {
        let failure = |&index: &usize| match &grade.trial.results[index] {
            CaseResult::Failed(failure) if self.suite.cases[index].part == Part::Visible => {
                Some((&self.suite.cases[index], failure))
            }
            _ => None,
        };
        let example = blame
            .cases
            .iter()
            .filter_map(failure)
            .min_by_key(|(case, _)| (blame.is_missing && !case.is_well_typed(), case.size, case.program.len()));
        let mutant =
            blame.mutant.as_ref().filter(|mutant| example.is_some_and(|(case, _)| case.exposes.contains(&mutant.id)));
        let sentence = match (mutant, example) {
            _ if blame.is_missing => {
                let twins: String = blame
                    .twins
                    .iter()
                    .map(|twin| format!(" Or it is `{twin}`, which the same programs need."))
                    .collect();
                format!("This rule seems to be missing: your checker accepts no program that needs it.{twins}")
            }
            (Some(mutant), _) => format!("Your checker seems to make this mistake: {}.", self.description(mutant)),
            (None, Some((_, failure))) => format!("Your checker {}.", failure.symptom.phrase()),
            (None, None) => "Your checker passes the visible cases for this rule, but not all the others.".to_owned(),
        };
        let account = example.and_then(|(case, _)| match case.is_well_typed() {
            true => self.explainer.why_well_typed(&case.program, None, Some(Symbol::new(&blame.rule))),
            false => self.explainer.why_ill_typed(&case.program),
        });
        let mutant = mutant
            .filter(|_| !blame.is_missing)
            .and_then(|entry| self.mutants.iter().find(|mutant| mutant.id == entry.id));
        Advice { sentence, example, account, mutant }
    }
}

struct Advice<'a> {
    sentence: String,
    /// The smallest visible case that failed for this rule.
    example: Option<(&'a TestCase, &'a Failure)>,
    account: Option<Account>,
    mutant: Option<&'a Mutant>,
}

/// Why a rule that pays for no blame has less than full marks.
fn excuse(rule: &RuleMark) -> Option<String> {
    (rule.score < 1.0 && rule.blames.is_empty()).then(|| match &rule.needs[..] {
        [] => "No case showed that this rule works.".to_owned(),
        needs => format!("It could not be tried without {}.", needs.join(" or ")),
    })
}
