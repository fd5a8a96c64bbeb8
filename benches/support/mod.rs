//! Running and timing the binary.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

const RUNS: usize = 3;

/// Runs a shell script in the current folder, with `inhabit` on its path, and gives its output.
pub fn run(script: &str) -> String {
    let folder = Path::new(env!("CARGO_BIN_EXE_inhabit")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    let output = Command::new("bash")
        .args(["-o", "pipefail", "-c", script])
        .env("PATH", path)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The median wall-clock time.
pub fn seconds(script: &str) -> f64 {
    let mut times = [(); RUNS].map(|()| {
        let start = Instant::now();
        run(script);
        start.elapsed().as_secs_f64()
    });
    times.sort_by(f64::total_cmp);
    times[RUNS / 2]
}

pub fn rows(file: &str) -> Vec<Value> {
    std::fs::read_to_string(file).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
