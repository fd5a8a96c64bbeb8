//! A suite and submissions, for the tests of grading.

use std::sync::LazyLock;

use serde_json::Value;

use crate::support::{FIXTURE, Scratch};

/// Made once, and copied by each test that needs it.
static SUITE: LazyLock<String> = LazyLock::new(|| {
    let folder = format!("{}/suite-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    Scratch::new().run(&format!("inhabit suite simplescala --max 300 --out '{folder}'")).exits(0);
    folder
});

pub fn with_suite() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("cp -r '{}' suite", *SUITE)).exits(0);
    scratch
}

/// A submission whose `check.sh` is this script, beside a copy of the fixture checker.
pub fn submit(scratch: &Scratch, folder: &str, script: &str) {
    scratch.write(&format!("{folder}/check.sh"), script);
    std::fs::copy(&*FIXTURE, scratch.path(&format!("{folder}/checker"))).unwrap();
}

pub fn grade(scratch: &Scratch, options: &str) -> Vec<Value> {
    scratch.run(&format!("inhabit grade suite class --run 'sh check.sh' --batch --out grades {options}")).exits(0);
    scratch.rows("grades/grades.jsonl")
}

pub fn row<'r>(rows: &'r [Value], student: &str) -> &'r Value {
    rows.iter().find(|row| row["student"] == student).unwrap()
}

pub fn score(rows: &[Value], student: &str) -> f64 {
    row(rows, student)["score"].as_f64().unwrap()
}
