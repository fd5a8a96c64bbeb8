//! `inhabit grade`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::grading::GradingOptions;
use super::{Global, Status};
use crate::explain::Explainer;
use crate::fuzzing::folder::{Manifest, replace};
use crate::grading::grade::{Options, Trials, grade_all};
use crate::grading::submissions::{Class, Layout, Submission};
use crate::grading::suite::Suite;
use crate::programs::mutant;
use crate::report::PAGE;
use crate::report::grades::{Grades, Roster, Row, unfinished_results};
use crate::run::checker::interrupt;
use crate::run::sandbox::{Policy, Sandbox};
use crate::text::progress::note;
use crate::text::{counted, inert};

/// Gradescope's defaults are 10 minutes and 768 MB, and running over them scores 0.
const GRADESCOPE_TIME: Duration = Duration::from_secs(520);
const GRADESCOPE_MEMORY_MIB: u64 = 640;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit grade suite submissions.zip --run 'python3 check.py {}' --out grades
  inhabit grade suite students --build 'javac *.java' --run 'java Main {}' --reject 'Type error' --out grades")]
pub struct Arguments {
    /// A folder made by `inhabit suite`
    suite: PathBuf,
    /// A folder with a folder for each student, or a Gradescope, Canvas or Moodle download, packed or not
    submissions: PathBuf,
    /// The folder for the marks, the class report and the feedback
    #[arg(long, value_name = "DIR", required_unless_present = "gradescope")]
    out: Option<PathBuf>,
    /// The assignment's name, as Canvas has it
    #[arg(long, value_name = "NAME", default_value = "Typechecker")]
    assignment: String,
    /// A gradebook exported from Canvas, to find the ids of students who submitted elsewhere
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// Take SUBMISSIONS for one submission, and write Gradescope's results to this file. `inhabit package` uses it
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
    /// Keep this from submissions too, such as your own solution
    #[arg(long, value_name = "PATH", help_heading = "Confinement")]
    hide: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Options")]
    grading: GradingOptions,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let deadline = arguments.gradescope.as_ref().map(|_| Instant::now() + GRADESCOPE_TIME);
    arguments.gradescope.iter().try_for_each(|results| replace(results, &unfinished_results()))?;
    let suite = Suite::read(&arguments.suite)?;
    let mut options = arguments.grading.options(&arguments.suite, &suite)?;
    let language = suite.manifest.load_language()?;
    let roster = arguments.roster.as_deref().map(Roster::read).transpose()?;

    let unpacked = tempfile::Builder::new().prefix("inhabit-class-").tempdir()?;
    let (submissions, notes, layout) = match arguments.gradescope {
        Some(_) => (vec![Submission::single(&arguments.submissions)], Vec::new(), Layout::Plain),
        None => Class::open(&arguments.submissions, unpacked.path())
            .map(|class| (class.submissions, class.notes, class.layout))?,
    };
    arguments.out.iter().try_for_each(|folder| Manifest::<Options>::prepare(folder).map(drop))?;
    let sandbox = Sandbox::new(arguments.policy(unpacked.path().to_owned()))?;
    options.sandbox_gaps = sandbox.gaps().to_vec();
    options.sandbox_gaps.iter().chain(&notes).for_each(|warning| note(format_args!("warning: {}", inert(warning))));
    note(format_args!(
        "grading {} ({layout}) on {}",
        counted(submissions.len(), "submission"),
        counted(suite.cases.len(), "case")
    ));

    interrupt::install()?;
    let graded = grade_all(&Trials::new(&suite, &options, &sandbox, &language, deadline), &submissions)?;
    let (explainer, mutants) = (Explainer::new(&language), mutant::derive(&language));
    let grades = Grades {
        explainer: &explainer,
        mutants: &mutants,
        suite: &suite,
        options: &options,
        grades: &graded,
        assignment: &arguments.assignment,
        points: arguments.grading.points,
        has_canvas_ids: layout == Layout::Canvas,
        roster: roster.as_ref(),
        notes: &notes,
    };
    arguments.gradescope.iter().try_for_each(|results| replace(results, &grades.gradescope_results(&graded[0])))?;
    if let Some(folder) = &arguments.out {
        for name in grades.write(folder, &suite.manifest.with(options.clone()))? {
            note(format_args!("warning: the roster has no one row for {}, who gets no id in the CSV", inert(&name)));
        }
        note(format_args!(
            "{}\nwrote {}; start with {}",
            grades.headline(),
            folder.display(),
            folder.join(PAGE).display()
        ));
    }
    for row in grades.rows() {
        global.format.write(&mut std::io::stdout(), &row, line)?;
    }
    Ok(Status::Clean)
}

fn line(row: &Row) -> String {
    let rules: Vec<&str> = row.diagnoses.iter().map(|diagnosis| diagnosis.rule).collect();
    let remark = match (row.message, rules.len()) {
        (Some(message), _) => message.lines().next().unwrap_or_default().to_owned(),
        (None, 0) => String::new(),
        (None, 1..=5) => format!("wrong: {}", rules.join(", ")),
        (None, count) => format!("wrong: {count} rules"),
    };
    let percent = (row.score * 1000.0 + 1e-6).floor() / 10.0;
    inert(format!("{percent:5.1}%  {:>3}/{}  {}  {remark}", row.passed, row.total, row.student).trim_end())
}

impl Arguments {
    fn policy(&self, unpacked: PathBuf) -> Policy {
        let (grading, defaults) = (&self.grading, Policy::default());
        let given = [&self.suite, &self.submissions]
            .into_iter()
            .chain(&self.out)
            .chain(&self.roster)
            .chain(&self.gradescope)
            .chain(&self.hide);
        Policy {
            confine: !grading.no_sandbox,
            hidden: given.cloned().chain([unpacked]).collect(),
            readable: grading.allow_read.clone(),
            variables: grading.allow_env.clone(),
            network_for_builds: grading.allow_build_network,
            memory_mib: grading
                .memory
                .or(self.gradescope.as_ref().map(|_| GRADESCOPE_MEMORY_MIB))
                .unwrap_or(defaults.memory_mib),
            ..defaults
        }
    }
}
