//! The record of a campaign: a line for each case, only ever appended to.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow, bail};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::fuzzing::Symptom;
use crate::run::checker::Answer;

const LOG: &str = "log.jsonl";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub case: u64,
    pub size: u32,
    pub well_typed: bool,
    /// The rules that a well-typed program uses, by their position among the language's rules.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<usize>,
    /// The mutant that the program was made to expose.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mutant: Option<String>,
    /// The program's text, kept only when some checker got it wrong.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program: Option<String>,
    /// The text of one of the first programs, which every checker got right. Guesses at a cause are tested on these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sample: Option<String>,
    /// The value that was expected of the program.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    /// Whether the checkers voted on the program's value, and giving no value won the vote.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undecided: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wrong: Vec<WrongAnswer>,
    /// The checkers that had been given up on, by their position.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<usize>,
    /// The checkers that lack a feature which it uses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lacking: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WrongAnswer {
    /// The checker's position in the manifest.
    pub checker: usize,
    pub kind: Symptom,
    pub answer: Answer,
}

/// A log that is open for appending, which no other process can open until this one drops it.
pub struct Log {
    /// Once a write has failed, its error stays, since another line after half of one would damage both.
    file: Mutex<Result<File, String>>,
    path: PathBuf,
}

impl Log {
    /// Drops a last line that was cut short.
    pub fn open(folder: &Path) -> Result<Log> {
        let path = folder.join(LOG);
        let file = OpenOptions::new().append(true).create(true).open(&path).with_context(|| cannot_write(&path))?;
        // Some network file systems have no locks, so only a lock that another process holds is an error.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another inhabit is working in {}", folder.display());
        }
        let whole_lines = Log::read(folder, |_| Ok(()))?;
        if file.metadata()?.len() > whole_lines {
            file.set_len(whole_lines).with_context(|| cannot_write(&path))?;
        }
        Ok(Log { file: Mutex::new(Ok(file)), path })
    }

    /// Visits each whole line, and gives the number of bytes that they take.
    pub fn read(folder: &Path, mut visit: impl FnMut(Record) -> Result<()>) -> Result<u64> {
        let path = folder.join(LOG);
        if !path.is_file() {
            return Ok(0);
        }
        let mut reader = BufReader::new(File::open(&path).with_context(|| format!("cannot read {}", path.display()))?);
        let (mut line, mut length) = (Vec::new(), 0);
        for number in 1.. {
            line.clear();
            if reader.read_until(b'\n', &mut line)? == 0 || !line.ends_with(b"\n") {
                break;
            }
            length += line.len() as u64;
            let json = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
            if !json.is_empty() {
                let damaged =
                    || format!("line {number} of {} is damaged; delete that line to go on without it", path.display());
                visit(serde_json::from_slice(json).with_context(damaged)?)?;
            }
        }
        Ok(length)
    }

    pub fn cases_in(folder: &Path) -> Result<FxHashSet<u64>> {
        let mut cases = FxHashSet::default();
        Log::read(folder, |record| {
            cases.insert(record.case);
            Ok(())
        })?;
        Ok(cases)
    }

    /// Hands the line to the system at once, so that it outlives this process.
    pub fn append(&self, record: &Record) -> Result<()> {
        let line = serde_json::to_string(record)? + "\n";
        self.with_file(|file| file.write_all(line.as_bytes()))
    }

    pub fn clear(&self) -> Result<()> {
        self.with_file(|file| file.set_len(0))
    }

    fn with_file(&self, write: impl FnOnce(&mut File) -> std::io::Result<()>) -> Result<()> {
        let mut file = self.file.lock().expect("writing never panics");
        if let Ok(Err(error)) = file.as_mut().map(write) {
            *file = Err(error.to_string());
        }
        file.as_ref().map(drop).map_err(|error| anyhow!("{}: {error}", cannot_write(&self.path)))
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
