//! `inhabit grade`

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use super::grading::GradingOptions;
use super::{Global, Status};
use crate::explain::Explainer;
use crate::fuzzing::folder::{Manifest, replace};
use crate::grading::grade::{Grade, Kept, Options, Sources, Trials, common_failure, grade_all};
use crate::grading::roster::{Recipient, Register, Roster};
use crate::grading::sheet;
use crate::grading::submissions::{Class, Layout, Submission};
use crate::grading::suite::Suite;
use crate::programs::mutant;
use crate::report::PAGE;
use crate::report::grades::{Diagnosis, Grades, LEFT_OUT, Row, unfinished_results};
use crate::run::checker::interrupt;
use crate::run::sandbox::Sandbox;
use crate::text::progress::note;
use crate::text::{counted, inert};

/// Gradescope gives 10 minutes by default, and running over them scores 0.
const GRADESCOPE_TIME: Duration = Duration::from_secs(520);
/// The report has the rest.
const WARNINGS_OF_A_KIND: usize = 10;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit grade suite submissions.zip --run 'python3 check.py {}' --out grades
  inhabit grade suite students --build 'javac *.java' --run 'java Main {}' --reject 'Type error' --out grades
  inhabit grade suite submissions.zip --run 'python3 check.py {}' --out grades --reuse --late-penalty 10")]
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
    /// A gradebook exported from Canvas, or a grading worksheet from Moodle, to say who gets each mark
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// Mark again from the answers in the --out folder, and run only the submissions that are new or changed
    #[arg(long)]
    reuse: bool,
    /// Run this student's submission again, and reuse the answers of the others
    #[arg(long, value_name = "STUDENT")]
    rerun: Vec<String>,
    /// The percentage of its mark that a late submission loses
    #[arg(long, value_name = "PERCENT", default_value = "0", value_parser = percentage)]
    late_penalty: f64,
    /// Count this student as late
    #[arg(long, value_name = "STUDENT")]
    late: Vec<String>,
    /// Count this student as on time, whatever the download says
    #[arg(long, value_name = "STUDENT")]
    on_time: Vec<String>,
    /// Take SUBMISSIONS for one submission, and write Gradescope's results to this file. `inhabit package` uses it
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
    /// Keep this from submissions too, such as your own solution
    #[arg(long, value_name = "PATH", help_heading = "Confinement")]
    hide: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Options")]
    grading: GradingOptions,
}

fn percentage(text: &str) -> Result<f64> {
    let number = sheet::number(text.trim_end_matches('%'))?;
    number.filter(|number| (0.0..=100.0).contains(number)).context("expected a number from 0 to 100")
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let (start, grading, is_for_gradescope) = (Instant::now(), &arguments.grading, arguments.gradescope.is_some());
    arguments.gradescope.iter().try_for_each(|results| replace(results, &unfinished_results()))?;
    let suite = Suite::read(&arguments.suite)?;
    let mut options = Options { late_penalty: arguments.late_penalty, ..grading.options(&arguments.suite, &suite)? };
    options.deadline = options.deadline.or(is_for_gradescope.then_some(GRADESCOPE_TIME));
    let language = suite.manifest.load_language()?;
    let roster = arguments.roster.as_deref().map(Roster::read).transpose()?;

    let unpacked =
        tempfile::Builder::new().prefix("inhabit-class-").permissions(Permissions::from_mode(0o700)).tempdir()?;
    let mut class = match arguments.gradescope {
        Some(_) => Class {
            layout: Layout::Plain,
            submissions: vec![Submission::single(&arguments.submissions)],
            notes: Vec::new(),
        },
        None => Class::open(&arguments.submissions, unpacked.path())?,
    };
    arguments.settle_lateness(&mut class, roster.as_ref())?;
    let Class { layout, submissions, notes } = &class;
    let rerun = arguments.rerun.iter().map(|name| Ok(&*submissions[position_of(name, submissions)?].key));
    let rerun: Vec<&str> = rerun.collect::<Result<_>>()?;
    let hidden = arguments.hidden(unpacked.path());
    let course = grading.course_files(&hidden)?;
    let is_new = arguments.out.as_deref().map(Manifest::<Options>::prepare).transpose()?.is_some_and(|it| it.is_none());
    let sandbox = Sandbox::new(grading.confinement.policy(hidden, is_for_gradescope))?;
    options.sandbox_gaps = sandbox.gaps().to_vec();
    let unreadable: Vec<String> = options.commands().filter_map(|command| sandbox.hidden_path(command)).collect();
    options.sandbox_gaps.iter().chain(notes).chain(&unreadable).for_each(warn);

    interrupt::install()?;
    let (trials, manifest) =
        (Trials::new(&suite, &options, &course, &sandbox, &language), suite.manifest.with(options.clone()));
    grading.try_solution(&trials)?;
    arguments.out.iter().filter(|_| is_new).try_for_each(|folder| manifest.write(folder))?;
    let kept = arguments
        .out
        .as_deref()
        .map(|out| Kept::open(out, &trials, arguments.reuse || !rerun.is_empty()))
        .transpose()?;
    let (count, cases) = (counted(submissions.len(), "submission"), counted(suite.cases.len(), "case"));
    note(format_args!("grading {count} ({layout}) on {cases}"));
    let sources = Sources { kept: kept.as_ref(), rerun, start: is_for_gradescope.then_some(start) };
    let graded = grade_all(&trials, submissions, &sources).inspect_err(|_| {
        if kept.is_some() && interrupt::requested().is_some() {
            note("stopped; the same command goes on from here");
        }
    })?;
    // A solution that passes shows that the set-up works.
    let failure = common_failure(&trials, &graded).filter(|_| grading.solution.is_none() && !is_for_gradescope);

    let (explainer, mutants) = (Explainer::new(&language), mutant::derive(&language));
    let grades = Grades {
        explainer: &explainer,
        mutants: &mutants,
        suite: &suite,
        options: &options,
        grades: &graded,
        assignment: &arguments.assignment,
        points: grading.points,
        register: &Register::new(submissions, *layout, roster.as_ref()),
        roster: roster.as_ref(),
        notes,
        common_failure: failure.as_deref(),
    };
    arguments.gradescope.iter().try_for_each(|results| replace(results, &grades.gradescope_results(&graded[0])))?;
    if let Some((folder, kept)) = arguments.out.as_ref().zip(kept) {
        grades.write(folder, &manifest)?;
        kept.finish();
        if let Some(failure) = &failure {
            bail!(
                "every submission fails alike, so no marks were written for upload\n{}\nSee {}. If the set-up is right, \
                 show that with --solution.",
                inert(failure),
                folder.join(PAGE).display()
            );
        }
        kept.keep_only(graded.iter().filter_map(|grade| grade.file.as_deref()));
        summarize(&grades, folder);
    }
    for row in grades.rows() {
        global.format.write(&mut std::io::stdout(), &row, line)?;
    }
    Ok(Status::Clean)
}

fn warn(warning: impl AsRef<str>) {
    note(format_args!("warning: {}", inert(warning.as_ref())));
}

fn summarize(grades: &Grades, folder: &Path) {
    let obstacle = |it: &Grade| Some(format!("{}: {}", it.submission.key, it.trial.obstacle.as_ref()?));
    grades.grades.iter().filter_map(obstacle).take(WARNINGS_OF_A_KIND).for_each(warn);
    let left_out = grades.left_out();
    for [name, _, _, reason] in left_out.iter().take(WARNINGS_OF_A_KIND) {
        warn(format!("the mark of {name} is left out of the upload: {reason}"));
    }
    if !left_out.is_empty() {
        warn(format!(
            "{} must be entered by hand, from {}",
            counted(left_out.len(), "mark"),
            folder.join(LEFT_OUT).display()
        ));
    }
    if grades.register.claims.iter().any(|claim| matches!(claim.recipient, Ok(Recipient::Named))) {
        note("note: the marks have names but no ids; before you upload them, add --roster and --reuse");
    }
    match grades.grades.iter().filter(|grade| grade.was_kept).count() {
        0 => {}
        kept => note(format_args!("used the earlier answers of {}", counted(kept, "submission"))),
    }
    note(format_args!("{}\nwrote {}; start with {}", grades.headline(), folder.display(), folder.join(PAGE).display()));
}

fn line(row: &Row) -> String {
    let list = |label: &str, is_missing: bool| {
        let mut rules: Vec<String> = Vec::new();
        for Diagnosis { rule, twins, costs, .. } in row.diagnoses.iter().filter(|it| it.missing == is_missing) {
            let named = match costs.is_empty() || is_missing {
                true => vec![twins.iter().fold((*rule).to_owned(), |text, twin| format!("{text} or {twin}"))],
                false => costs.iter().map(|&rule| rule.to_owned()).collect(),
            };
            rules.extend(named.into_iter().filter(|rule| !rules.contains(rule)).collect::<Vec<_>>());
        }
        match rules.len() {
            0 => None,
            1..=5 => Some(format!("{label}: {}", rules.join(", "))),
            count => Some(format!("{label}: {count} rules")),
        }
    };
    let remarks = match row.message {
        Some(message) => [message.lines().next().map(str::to_owned), None],
        None => [list("missing", true), list("wrong", false)],
    };
    let remarks: Vec<String> =
        row.late.then(|| "late".to_owned()).into_iter().chain(remarks.into_iter().flatten()).collect();
    let percent = (row.score * 1000.0 + 1e-6).floor() / 10.0;
    inert(
        format!("{percent:5.1}%  {:>3}/{}  {}  {}", row.passed, row.total, row.student, remarks.join("; ")).trim_end(),
    )
}

/// The submission that the instructor means by the name that we list it under, or by one person's name or id.
fn position_of(name: &str, submissions: &[Submission]) -> Result<usize> {
    let is_name = |text: &str| text.to_lowercase() == name.to_lowercase();
    let has_them = |it: &Submission| it.people.iter().any(|one| is_name(&one.name) || one.id.as_deref() == Some(name));
    let found: Vec<usize> = (0..submissions.len()).filter(|&it| has_them(&submissions[it])).collect();
    if let Some(position) = submissions.iter().position(|submission| submission.key == name) {
        return Ok(position);
    }
    let keys = found.iter().map(|&it| format!("{:?}", submissions[it].key)).collect::<Vec<_>>().join(" or ");
    ensure!(found.len() < 2, "{name} could be {keys}");
    found.first().copied().with_context(|| {
        let nearest = submissions.iter().map(|it| &it.key).min_by_key(|key| strsim::levenshtein(key, name));
        format!("no submission is that of {name}; the nearest name is {:?}", nearest.map_or("", String::as_str))
    })
}

impl Arguments {
    fn hidden(&self, unpacked: &Path) -> Vec<PathBuf> {
        let optional = [&self.out, &self.roster, &self.gradescope, &self.grading.solution].into_iter().flatten();
        [&self.suite, &self.submissions]
            .into_iter()
            .chain(optional)
            .chain(&self.hide)
            .cloned()
            .chain([unpacked.into()])
            .collect()
    }

    /// Canvas marks late files, and Moodle's worksheet late rows. The instructor has the last word.
    fn settle_lateness(&self, class: &mut Class, roster: Option<&Roster>) -> Result<()> {
        let claims = Register::new(&class.submissions, class.layout, roster).claims.into_iter();
        let late = claims.filter(|it| matches!(it.recipient, Ok(Recipient::Listed(entry)) if entry.is_late()));
        for position in late.map(|claim| claim.submission).collect::<Vec<_>>() {
            class.submissions[position].late = true;
        }
        for (names, is_late) in [(&self.late, true), (&self.on_time, false)] {
            for name in names {
                let position = position_of(name, &class.submissions)?;
                class.submissions[position].late = is_late;
            }
        }
        Ok(())
    }
}
