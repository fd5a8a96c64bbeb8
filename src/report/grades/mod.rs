//! A class's grades in every form: for programs, for Canvas, for CI, for the instructor and for each student.

mod canvas;
mod class;
mod feedback;
mod gradescope;
mod junit;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

pub use canvas::Roster;
pub use gradescope::unfinished_results;

use super::PAGE;
use crate::explain::{Account, Explainer};
use crate::fuzzing::folder::{Manifest, json_lines, read_json_lines, remove_listed, replace};
use crate::grading::grade::{Blame, CaseResult, Failure, Grade, Options, Standing};
use crate::grading::suite::{MutantEntry, Part, Suite, TestCase};
use crate::logic::term::Symbol;
use crate::programs::mutant::Mutant;

const GRADES: &str = "grades.jsonl";
const CANVAS: &str = "grades.csv";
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
    /// Whether the people's ids are Canvas's own.
    pub has_canvas_ids: bool,
    pub roster: Option<&'a Roster>,
    /// What was skipped or guessed in finding the submissions.
    pub notes: &'a [String],
}

#[derive(Serialize)]
pub struct Row<'a> {
    pub student: &'a str,
    pub score: f64,
    pub passed: usize,
    pub total: usize,
    pub diagnoses: Vec<Diagnosis<'a>>,
    pub status: Standing,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    build_log: Option<&'a str>,
    late: bool,
    /// The score of each rule.
    rules: serde_json::Map<String, serde_json::Value>,
    feedback: String,
}

#[derive(Serialize)]
pub struct Diagnosis<'a> {
    pub rule: &'a str,
    premise: Option<usize>,
    mutant: Option<&'a str>,
    description: Option<&'a str>,
    /// The ids of the failed cases that are put down to the rule.
    cases: Vec<usize>,
}

impl Grades<'_> {
    pub fn rows(&self) -> Vec<Row<'_>> {
        let diagnosis = |blame: &'_ Blame| -> (Option<usize>, Vec<usize>) {
            (
                blame.mutant.as_ref().and_then(|mutant| mutant.premise),
                blame.cases.iter().map(|&index| self.suite.cases[index].id).collect(),
            )
        };
        let rows =
            self.grades.iter().zip(self.feedback_files()).map(|(Grade { submission, trial, marks }, feedback)| Row {
                student: &submission.key,
                score: marks.score,
                passed: marks.passed,
                total: self.suite.cases.len(),
                diagnoses: Vec::from_iter(marks.blames.iter().map(|blame| {
                    let ((premise, cases), mutant) = (diagnosis(blame), blame.mutant.as_ref());
                    Diagnosis {
                        rule: &blame.rule,
                        premise,
                        mutant: mutant.map(|mutant| &*mutant.id),
                        description: mutant.map(|mutant| self.description(mutant)),
                        cases,
                    }
                })),
                status: trial.standing,
                message: trial.message.as_deref(),
                build_log: trial.build_log.as_deref().filter(|_| trial.standing == Standing::BuildFailed),
                late: submission.late,
                rules: marks.rules.iter().map(|rule| (rule.rule.clone(), rule.score.into())).collect(),
                feedback,
            });
        rows.collect()
    }

    /// Replaces the grades that the folder has. Gives the people whom the roster lacks.
    pub fn write(&self, folder: &Path, manifest: &Manifest<Options>) -> Result<Vec<String>> {
        #[derive(Deserialize)]
        struct Earlier {
            feedback: String,
        }
        let earlier: Vec<Earlier> = read_json_lines(&folder.join(GRADES)).unwrap_or_default();
        manifest.write(folder)?;
        remove_listed(folder, earlier.into_iter().map(|earlier| earlier.feedback));
        let rows = self.rows();
        replace(&folder.join(GRADES), &json_lines(&rows)?)?;
        let (sheet, unmatched) = self.canvas_sheet()?;
        replace(&folder.join(CANVAS), &sheet)?;
        replace(&folder.join(JUNIT), &self.junit()?)?;
        replace(&folder.join(PAGE), &self.class_page(&rows))?;
        fs::create_dir_all(folder.join(FEEDBACK)).with_context(|| format!("cannot write into {}", folder.display()))?;
        self.grades
            .iter()
            .zip(&rows)
            .try_for_each(|(grade, row)| replace(&folder.join(&row.feedback), &self.feedback_page(grade)))?;
        Ok(unmatched)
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
        let example = blame.cases.iter().filter_map(failure).min_by_key(|(case, _)| (case.size, case.program.len()));
        let mutant =
            blame.mutant.as_ref().filter(|mutant| example.is_some_and(|(case, _)| case.exposes.contains(&mutant.id)));
        let sentence = match (mutant, example) {
            (Some(mutant), _) => format!("Your checker seems to make this mistake: {}.", self.description(mutant)),
            (None, Some((_, failure))) => format!("Your checker {}.", failure.symptom.phrase()),
            (None, None) => "Your checker passes the visible cases for this rule, but not all the others.".to_owned(),
        };
        let account = example.and_then(|(case, _)| match case.is_well_typed() {
            true => self.explainer.why_well_typed(&case.program, None, Some(Symbol::new(&blame.rule))),
            false => self.explainer.why_ill_typed(&case.program),
        });
        let mutant = mutant.and_then(|entry| self.mutants.iter().find(|mutant| mutant.id == entry.id));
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

const NOT_SHOWN: &str = "No case showed that this rule works.";
