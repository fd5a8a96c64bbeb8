//! The trials that a folder of grades keeps, so that marking again and resuming need not run anything twice.
//!
//! A trial is filed under a hash of all that went into it, which weights, points and penalties did not.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::running::Trials;
use super::trial::Trial;
use crate::fuzzing::folder::replace;
use crate::grading::submissions::Submission;

const RUNS: &str = "runs";
/// It lists the trials of a grading that has not ended, and is removed at the end.
const UNFINISHED: &str = "unfinished";

pub struct Kept {
    folder: PathBuf,
    /// The hash of what all the submissions share.
    conditions: Sha256,
    cases: usize,
    /// The trials that may be used again, or `None` for all.
    usable: Option<BTreeSet<String>>,
}

impl Kept {
    /// Those of a grading that was stopped are always used. Others are only with `reuse`, since something that we cannot
    /// see may have changed, such as a compiler.
    pub fn open(out: &Path, trials: &Trials, reuse: bool) -> Result<Kept> {
        let (folder, options) = (out.join(RUNS), trials.options);
        fs::create_dir_all(&folder).with_context(|| format!("cannot write into {}", out.display()))?;
        let commands = (&options.checker, options.compared, &options.build, options.build_timeout, options.deadline);
        let mut conditions =
            Sha256::new_with_prefix(serde_json::to_vec(&(commands, trials.sandbox.policy(), &trials.suite.cases))?);
        trials.course.digest(&mut conditions);
        let stopped = fs::read_to_string(folder.join(UNFINISHED)).unwrap_or_default();
        let usable = (!reuse).then(|| stopped.lines().map(str::to_owned).collect());
        Ok(Kept { folder, conditions, cases: trials.suite.cases.len(), usable })
    }

    pub fn file_for(&self, submission: &Submission) -> String {
        let mut hasher = self.conditions.clone().chain_update(&submission.key);
        submission.digest(&mut hasher);
        hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).chain([".json".to_owned()]).collect()
    }

    /// One that is damaged counts as absent.
    pub fn get(&self, file: &str) -> Option<Trial> {
        self.usable.as_ref().is_none_or(|usable| usable.contains(file)).then_some(())?;
        let trial: Trial = serde_json::from_slice(&fs::read(self.folder.join(file)).ok()?).ok()?;
        (trial.results.len() == self.cases).then_some(trial)
    }

    pub fn put(&self, file: &str, trial: &Trial) -> Result<()> {
        replace(&self.folder.join(file), &serde_json::to_string(trial)?)?;
        let list = fs::File::options().create(true).append(true).open(self.folder.join(UNFINISHED));
        let listed = list.and_then(|mut list| list.write_all(format!("{file}\n").as_bytes()));
        listed.with_context(|| format!("cannot write into {}", self.folder.display()))
    }

    /// The next grading will start afresh, unless it is told to reuse.
    pub fn finish(&self) {
        let _ = fs::remove_file(self.folder.join(UNFINISHED));
    }

    /// Removes the trials of earlier gradings.
    pub fn keep_only<'f>(&self, files: impl Iterator<Item = &'f str>) {
        let files: BTreeSet<&str> = files.collect();
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if entry.file_name().to_str().is_some_and(|name| name.ends_with(".json") && !files.contains(name)) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}
