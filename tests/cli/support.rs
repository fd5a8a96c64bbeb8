//! Running the binary in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;

pub const INHABIT: &str = env!("CARGO_BIN_EXE_inhabit");

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The SimpleScala checker with switchable faults, which shares no code with the rules.
pub static FIXTURE: LazyLock<String> = LazyLock::new(|| {
    let building = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (built, binary) =
        (building.path().join("checker"), format!("{}/simplescala_checker", env!("CARGO_TARGET_TMPDIR")));
    let source = in_project("tests/fixtures/simplescala_checker/main.rs");
    assert!(
        Command::new("rustc")
            .args(["--edition", "2024", "-Copt-level=1", "-o"])
            .arg(&built)
            .arg(source)
            .status()
            .unwrap()
            .success()
    );
    std::fs::rename(built, &binary).unwrap();
    binary
});

/// Where Python itself is. The `python3` on the path may be a version manager's script, which is ten times slower to start.
static PYTHON_FOLDER: LazyLock<String> = LazyLock::new(|| {
    let asked = Command::new("python3").args(["-c", "import os, sys; print(os.path.dirname(sys.executable))"]).output();
    asked.map_or_else(|_| "/usr/bin".to_owned(), |output| String::from_utf8_lossy(&output.stdout).trim().to_owned())
});

pub struct Scratch(TempDir);

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn append(&self, name: &str, text: &str) {
        self.write(name, self.read(name) + text);
    }

    /// With the language that `inhabit new` writes, as `demo`, and further declarations for it.
    pub fn with_demo(declarations: &str) -> Scratch {
        let scratch = Scratch::new();
        scratch.run("inhabit new demo").exits(0);
        scratch.append("demo/rules.pl", declarations);
        scratch
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn rows(&self, name: &str) -> Vec<Value> {
        rows(&self.read(name))
    }

    /// A shell script in this folder, with `inhabit` on its path.
    pub fn command(&self, script: &str) -> Command {
        let own = Path::new(INHABIT).parent().unwrap().display();
        let path = format!("{own}:{}:{}", *PYTHON_FOLDER, std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.0.path()).env("PATH", path).stdin(Stdio::null());
        command
    }

    /// The document that Chromium makes of a page.
    pub fn rendered(&self, page: &str) -> String {
        let quiet =
            "--disable-gpu --no-first-run --disable-background-networking --disable-component-update --disable-sync";
        // Chromium refuses to start as root with its own sandbox on.
        let as_root = "$([ \"$(id -u)\" = 0 ] && echo --no-sandbox)";
        self.run(&format!(
            "chromium --headless {quiet} {as_root} --user-data-dir=profile --dump-dom \"file://$PWD/{page}\""
        ))
        .exits(0)
        .stdout
    }

    pub fn run(&self, script: &str) -> Ran {
        let Output { status, stdout, stderr } = self.command(script).output().unwrap();
        Ran {
            code: status.code().unwrap(),
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8_lossy(&stderr).into_owned(),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn fails_with(self, message: &str) {
        let stderr = self.exits(2).stderr;
        assert!(stderr.contains(message) && !stderr.contains("panicked"), "{stderr}");
    }

    pub fn rows(&self) -> Vec<Value> {
        rows(&self.stdout)
    }
}

fn rows(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One text field of each row.
pub fn column<'a>(rows: &'a [Value], field: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[field].as_str().unwrap_or_default()).collect()
}
