//! A suite's folder.

use std::fmt;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::outline::Outline;
use super::weights::{WEIGHTS, Weights};
use crate::explain::Errors;
use crate::fuzzing::folder::{Contents, MANIFEST, Manifest, json_lines, read_json_lines, remove_listed, replace};
use crate::language::syntax::Expectation;
use crate::language::{Evaluation, Language};
use crate::programs::generate;
use crate::programs::mutant::{Breadth, Mutant};

const CASES: &str = "cases.jsonl";
const MUTANTS: &str = "mutants.jsonl";
const COVERAGE: &str = "coverage.txt";
const COURSE: &str = "course";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Options {
    #[serde(flatten)]
    pub generation: generate::Options,
    pub max: usize,
    pub extension: String,
    pub reference: Option<String>,
    /// Its ill-typed cases have the errors that a checker may report.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_errors: bool,
    #[serde(flatten)]
    pub outline: Outline,
}

impl Contents for Options {
    const KIND: &str = "suite";
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    Visible,
    Hidden,
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TestCase {
    pub id: usize,
    pub program: String,
    pub verdict: String,
    pub size: u32,
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub program_type: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mutant: Option<String>,
    #[serde(flatten)]
    pub errors: Option<Errors>,
    /// The rule or helper that it tests.
    pub rule: String,
    pub part: Part,
    pub file: String,
    /// The rules that a checker must apply to it.
    pub uses: Vec<String>,
    /// The mutants that give it the other verdict, and those that give it another type.
    pub exposes: Vec<String>,
    pub mistypes: Vec<String>,
}

impl TestCase {
    pub fn is_well_typed(&self) -> bool {
        self.program_type.is_some()
    }

    pub fn expected(&self) -> String {
        let program_type = self.program_type.iter().map(|text| format!(", with type {text}"));
        let value = self.value.iter().map(|text| format!(" and value {text}"));
        let errors = self.errors.iter().map(|errors| format!(", with {errors}"));
        [self.verdict.clone()].into_iter().chain(program_type).chain(value).chain(errors).collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MutantEntry {
    pub id: String,
    pub rule: String,
    pub premise: Option<usize>,
    pub description: String,
    /// It leaves out a whole judgement.
    pub coarse: bool,
}

impl MutantEntry {
    pub fn breadth(&self) -> Breadth {
        Breadth::of(&self.id, self.coarse)
    }
}

impl From<&Mutant> for MutantEntry {
    fn from(mutant: &Mutant) -> MutantEntry {
        let Mutant { id, rule, premise, description, is_coarse, .. } = mutant;
        MutantEntry {
            id: id.clone(),
            rule: rule.to_string(),
            premise: *premise,
            description: description.clone(),
            coarse: *is_coarse,
        }
    }
}

pub struct Suite {
    pub manifest: Manifest<Options>,
    pub cases: Vec<TestCase>,
    pub mutants: Vec<MutantEntry>,
}

impl Suite {
    /// The files that grading reads. The weights may be absent.
    pub const FILES: [&str; 4] = [MANIFEST, CASES, MUTANTS, WEIGHTS];

    pub fn read(folder: &Path) -> Result<Suite> {
        let manifest = Manifest::read(folder)?;
        let suite = Suite {
            manifest,
            cases: read_json_lines(&folder.join(CASES))?,
            mutants: read_json_lines(&folder.join(MUTANTS))?,
        };
        ensure!(!suite.cases.is_empty(), "{} has no cases", folder.join(CASES).display());
        for case in &suite.cases {
            let verdict = if case.is_well_typed() { "well-typed" } else { "ill-typed" };
            ensure!(
                case.verdict == verdict,
                "case {} of the suite must be well-typed with a type, or ill-typed without",
                case.id
            );
        }
        Ok(suite)
    }

    /// The rules and helpers that some case can show to be wrong, in the order of the language.
    pub fn rules(&self) -> Vec<&str> {
        let exposures = self.exposures();
        let exposed =
            self.mutants.iter().filter(|mutant| exposures.contains_key(&*mutant.id)).map(|mutant| &*mutant.rule);
        let mut seen = rustc_hash::FxHashSet::default();
        exposed.chain(self.cases.iter().map(|case| &*case.rule)).filter(|rule| seen.insert(*rule)).collect()
    }

    fn exposures(&self) -> FxHashMap<&str, usize> {
        let mut counts = FxHashMap::default();
        self.cases.iter().flat_map(|case| &case.exposes).for_each(|id| *counts.entry(&**id).or_default() += 1);
        counts
    }

    pub fn coverage(&self) -> String {
        let (exposures, count) =
            (self.exposures(), |test: &dyn Fn(&TestCase) -> bool| self.cases.iter().filter(|case| test(case)).count());
        let mut text = format!(
            "{} cases for {} rules and helpers: {} well-typed and {} ill-typed, {} visible and {} hidden.\n\
             Their verdicts tell {} of {} mutants from the true rules, {} of them more than once.\n",
            self.cases.len(),
            self.rules().len(),
            count(&TestCase::is_well_typed),
            count(&|case| !case.is_well_typed()),
            count(&|case| case.part == Part::Visible),
            count(&|case| case.part == Part::Hidden),
            exposures.len(),
            self.mutants.len(),
            exposures.values().filter(|&&cases| cases > 1).count(),
        );
        for (helper, users) in &self.manifest.options.outline.helpers {
            text += &format!("Helper {helper} counts under {}\n", Vec::from_iter(users.iter().cloned()).join(", "));
        }
        for mutant in self.mutants.iter().filter(|mutant| !exposures.contains_key(&*mutant.id)) {
            text += &format!("Not told apart: {} ({})\n", mutant.id, mutant.description);
        }
        text
    }

    /// Replaces an earlier suite in the folder, but keeps its weights. Gives the number of the course's test files.
    pub fn write(&self, folder: &Path, language: &Language) -> Result<usize> {
        if Manifest::<Options>::prepare(folder)?.is_some() {
            let earlier: Vec<TestCase> = read_json_lines(&folder.join(CASES)).unwrap_or_default();
            remove_listed(folder, earlier.iter().flat_map(|case| [case.file.clone(), course_file(case)]));
        }
        self.manifest.write(folder)?;
        replace(&folder.join(CASES), &json_lines(&self.cases)?)?;
        replace(&folder.join(MUTANTS), &json_lines(&self.mutants)?)?;
        replace(&folder.join(COVERAGE), &self.coverage())?;
        if !folder.join(WEIGHTS).exists() {
            replace(&folder.join(WEIGHTS), &Weights::template(self)?)?;
        }
        let plain = self.cases.iter().map(|case| (case.file.clone(), case.program.clone()));
        let course: Vec<_> =
            self.cases.iter().filter_map(|case| Some((course_file(case), course_text(language, case)?))).collect();
        for (file, text) in plain.chain(course.iter().cloned()) {
            let path = folder.join(file);
            let written = fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::write(&path, text));
            written.with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(course.len())
    }
}

/// A case's path in the course's test format, flattened because course test runners read a single folder.
fn course_file(case: &TestCase) -> String {
    let (part, rest) = case.file.split_once('/').unwrap_or(("", &case.file));
    format!("{COURSE}/{part}/{}", rest.replace('/', "-"))
}

fn course_text(language: &Language, case: &TestCase) -> Option<String> {
    let formats = Some(language.syntax.test_files()).filter(|formats| formats.is_declared())?;
    let Some(of_type) = case.program_type.as_deref() else {
        return formats.render(&case.program, &Expectation::IllTyped);
    };
    let program = language.parse(&case.program).ok()?;
    let evaluation = language.evaluate(&program, language.fuel_for(&program));
    let value = if let Evaluation::Value(value) = &evaluation { language.syntax.print_value(value) } else { None };
    let expectation = match (&value, evaluation) {
        (Some(value), _) => Expectation::Value { of_type, value },
        (_, Evaluation::Error(_)) => Expectation::Error { of_type },
        _ => Expectation::WellTyped(of_type),
    };
    formats.render(&case.program, &expectation)
}
