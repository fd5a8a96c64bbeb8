//! The options that `grade` and `package` share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::answers::AnswerOptions;
use super::confinement::ConfinementOptions;
use super::options::seconds;
use crate::fuzzing::describe;
use crate::grading::grade::{Options, Sources, Standing, Trials, grade_all};
use crate::grading::sheet;
use crate::grading::submissions::{CourseFiles, Submission, Tree};
use crate::grading::suite::{Suite, Weights};
use crate::text::inert;
use crate::text::progress::note;

#[derive(clap::Args)]
pub struct GradingOptions {
    /// Runs the checker, in the submission's folder. {} is the program's path; without it the program goes to standard input
    #[arg(long, value_name = "COMMAND")]
    run: String,
    /// Builds the checker first, in the submission's folder
    #[arg(long, value_name = "COMMAND")]
    build: Option<String>,
    /// How long a build may take
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "300")]
    build_timeout: Duration,
    /// Copies a file or folder into every submission, over the student's own. With =. a folder's contents go to the top
    #[arg(long, value_name = "PATH[=PLACE]")]
    course_files: Vec<String>,
    /// The same, but a student's own copy is kept
    #[arg(long, value_name = "PATH[=PLACE]")]
    starter_files: Vec<String>,
    /// Your own submission, which is graded first. Anything short of full marks stops the command
    #[arg(long, value_name = "PATH")]
    pub solution: Option<PathBuf>,
    /// The time for one submission, with its build. Cases that are left count as failed [default: 520 on Gradescope]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    deadline: Option<Duration>,
    /// A rule's weight, in place of the one in the suite's weights.csv
    #[arg(long = "weight", value_name = "RULE=WEIGHT")]
    weights: Vec<String>,
    /// What a flawless submission earns
    #[arg(long, value_name = "N", default_value = "100", value_parser = points)]
    pub points: f64,
    #[command(flatten, next_help_heading = "How checkers answer")]
    answers: AnswerOptions,
    #[command(flatten, next_help_heading = "Confinement")]
    pub confinement: ConfinementOptions,
}

fn points(text: &str) -> Result<f64> {
    sheet::number(text)?.filter(|points| *points > 0.0 && *points <= 1e9).context("expected a positive number")
}

impl GradingOptions {
    /// Refuses a command or a weight that could not work for any submission.
    pub fn options(&self, folder: &Path, suite: &Suite) -> Result<Options> {
        let checker = self.answers.checker("submission", &self.run)?;
        if self.run.contains("{+}") && checker.protocol.error.is_none() {
            note("warning: without an --error pattern that names files, {+} gets one program at a time");
        }
        ensure!(
            !self.answers.compared().errors || suite.manifest.options.has_errors,
            "the suite has no errors to compare; make it with --compare-errors"
        );
        ensure!(
            !self.answers.compared().values || suite.manifest.options.generation.runnable,
            "the suite has no values to compare; make it with --compare-values"
        );
        Ok(Options {
            checker,
            compared: self.answers.compared(),
            build: self.build.clone(),
            build_timeout: self.build_timeout,
            deadline: self.deadline,
            weights: Weights::read(folder, &self.weights, suite)?,
            late_penalty: 0.0,
            sandbox_gaps: Vec::new(),
        })
    }

    pub fn course_files(&self, secret: &[PathBuf]) -> Result<CourseFiles> {
        Ok(CourseFiles {
            fixed: Tree::read(&self.course_files, secret)?,
            starting: Tree::read(&self.starter_files, secret)?,
        })
    }

    /// Fails, with all that is known of why, unless the instructor's solution gets every case right.
    pub fn try_solution(&self, trials: &Trials) -> Result<()> {
        let Some(path) = &self.solution else { return Ok(()) };
        ensure!(path.exists(), "the solution {} does not exist", path.display());
        let solution = [Submission::single(path)];
        let grade = grade_all(trials, &solution, &Sources::default())?.remove(0);
        let (trial, passed, total) = (&grade.trial, grade.marks.passed, trials.suite.cases.len());
        if passed == total {
            note(format_args!("your solution passes all {total} cases"));
            return Ok(());
        }
        let failures =
            trials.suite.cases.iter().zip(&trial.results).filter_map(|(case, it)| Some((case, it.failure()?)));
        let example = failures.min_by_key(|(case, _)| case.program.len()).map(|(case, failure)| {
            let (actual, output) = (describe(&failure.answer, trials.options.compared), &failure.answer.output);
            format!(
                "{}:\n{}\nrules:    {}\nsolution: {actual}\n{output}",
                case.file,
                case.program.trim_end(),
                case.expected()
            )
        });
        let log = trial.build_log.iter().filter(|_| trial.standing == Standing::BuildFailed);
        let details: Vec<&str> =
            trial.message.iter().chain(log).chain(&example).chain(&trial.obstacle).map(|it| it.trim_end()).collect();
        bail!(
            "your solution passes {passed} of {total} cases, so nothing else was done\n{}",
            inert(&details.join("\n"))
        )
    }

    /// The arguments that give these options again, except for those that name files.
    pub fn arguments(&self) -> Vec<String> {
        let GradingOptions {
            run,
            build,
            build_timeout,
            weights,
            points,
            answers,
            deadline,
            confinement,
            course_files: _,
            starter_files: _,
            solution: _,
        } = self;
        let mut arguments = vec![
            format!("--run={run}"),
            format!("--build-timeout={}", build_timeout.as_secs_f64()),
            format!("--points={points}"),
        ];
        arguments.extend(build.iter().map(|build| format!("--build={build}")));
        arguments.extend(weights.iter().map(|weight| format!("--weight={weight}")));
        arguments.extend(deadline.map(|time| format!("--deadline={}", time.as_secs_f64())));
        [arguments, confinement.arguments(), answers.arguments()].concat()
    }
}
