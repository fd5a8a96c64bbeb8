//! Turns the text of a command into a process to start, through a shell only if it needs one.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use rustix::io::Errno;

use super::enclosure::{Enclosure, Input};
use super::process::Process;

const PLACEHOLDER: &str = "{}";
/// Stands for the paths of many programs.
const MANY: &str = "{+}";
/// Stands for the program's path without its extension.
const STEM: &str = "{.}";
pub(crate) const SHELL: &str = "/bin/sh";

/// Builtins and keywords that have no binary, or none that does the same job.
const SHELL_WORDS: &str = "! . : alias break case cd command continue eval exec exit export for \
    getopts hash if read readonly return set shift source times trap type ulimit umask unalias \
    unset until wait while";

#[derive(Debug)]
pub(super) struct CommandLine {
    text: String,
    uses_shell: bool,
    verdict_file: Option<String>,
    pub(super) enclosure: Option<Arc<dyn Enclosure>>,
}

impl CommandLine {
    pub(super) fn parse(text: &str) -> Result<CommandLine> {
        ensure!(!text.trim().is_empty(), "it is empty");
        let sample = text.replace(PLACEHOLDER, "/program").replace(MANY, "/program");
        let uses_shell = has_shell_punctuation(&sample) || starts_with_shell_word(&sample);
        if uses_shell {
            check_shell_syntax(&sample)?;
        } else {
            let words = shlex::split(&sample).context("it has an unbalanced quote or ends in a backslash")?;
            ensure!(words.first().is_some_and(|program| !program.is_empty()), "its first word is empty");
        }
        Ok(CommandLine { text: text.to_owned(), uses_shell, verdict_file: None, enclosure: None })
    }

    /// Makes the content of a file stand in for the command's standard output.
    pub(super) fn answering_in(self, file: &str) -> Result<CommandLine> {
        ensure!(
            ![PLACEHOLDER, ""].contains(&file),
            "the file for the verdict needs a name of its own, such as {{.}}.out"
        );
        ensure!(!file.contains('\0'), "a file's name cannot hold a zero byte");
        Ok(CommandLine { uses_shell: true, verdict_file: Some(file.to_owned()), ..self })
    }

    /// Whether all runs write their verdicts to one file.
    pub(super) fn shares_a_file(&self) -> bool {
        let is_shared = |file: &String| !file.contains(PLACEHOLDER) && !file.contains(STEM);
        self.enclosure.is_none() && self.verdict_file.as_ref().is_some_and(is_shared)
    }

    pub(super) fn takes_many(&self) -> bool {
        self.text.contains(MANY)
    }

    pub(super) fn takes_path(&self) -> bool {
        self.text.contains(PLACEHOLDER) || self.takes_many()
    }

    pub(super) fn mixes_placeholders(&self) -> bool {
        self.text.contains(PLACEHOLDER) && self.takes_many()
    }

    pub(super) fn uses_shell(&self) -> bool {
        self.uses_shell
    }

    /// Says why the system refused to execute the command.
    pub(super) fn explain(&self, refusal: Errno) -> String {
        explain_refusal(&self.for_path(PLACEHOLDER).get_program().to_string_lossy(), refusal)
    }

    /// Starts the command for the program at `path`, or for several with spaces between. They must be scratch paths. Those
    /// need no quoting, so they can be pasted in under any number of quotes and nested shells.
    pub(super) fn start(&self, path: &str, input: Input) -> std::io::Result<Process> {
        Process::spawn(self.for_path(path), input, self.enclosure.as_deref())
    }

    fn for_path(&self, path: &str) -> Command {
        let text = match &self.verdict_file {
            Some(file) => self.printing(file, path),
            None => self.text.replace(PLACEHOLDER, path).replace(MANY, path),
        };
        if self.uses_shell {
            let mut command = Command::new(SHELL);
            command.arg("-c").arg(text);
            command
        } else {
            let words = shlex::split(&text).expect("the quotes were checked when parsing");
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]);
            command
        }
    }

    /// A script that runs the command and then prints the file. We never open it ourselves: a confined checker could
    /// make it a link to what it may not read.
    fn printing(&self, file: &str, path: &str) -> String {
        let file = file.replace(STEM, &Path::new(path).with_extension("").to_string_lossy()).replace(PLACEHOLDER, path);
        let (file, command) = (shlex::try_quote(&file).unwrap_or_default(), self.text.replace(PLACEHOLDER, path));
        format!("rm -f -- {file}\n( {command}\n) >&2\nstatus=$?; cat -- {file} 2>/dev/null; exit $status")
    }
}

/// Says why the system refused to execute `program` from the current folder.
pub(crate) fn explain_refusal(program: &str, refusal: Errno) -> String {
    let exists = program.contains('/') && Path::new(program).exists();
    match refusal {
        Errno::NOENT if exists => format!("`{program}` names an interpreter that was not found"),
        Errno::NOENT => format!("`{program}` was not found"),
        Errno::ACCESS => format!("`{program}` is not executable (permission denied)"),
        Errno::NOEXEC => format!("`{program}` is not a binary for this system and has no `#!` line"),
        _ => format!("`{program}`: {refusal}"),
    }
}

fn has_shell_punctuation(text: &str) -> bool {
    let mut open_quote = None;
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (open_quote, character) {
            (Some(quote), _) if character == quote => open_quote = None,
            (Some('\''), _) => {}
            (_, '\\') => _ = characters.next(),
            (_, '$' | '`') => return true,
            (None, '\'' | '"') => open_quote = Some(character),
            (None, _) if "|&;<>(){}*?[~#\n".contains(character) => return true,
            _ => {}
        }
    }
    false
}

fn starts_with_shell_word(text: &str) -> bool {
    let first = text.split_whitespace().next().unwrap_or_default();
    let is_assignment = first.split_once('=').is_some_and(|(variable, _)| {
        variable.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
    });
    is_assignment || SHELL_WORDS.split(' ').any(|word| word == first)
}

/// Left to the first run, a syntax error would be exit status 2 and look like a crashing checker.
fn check_shell_syntax(text: &str) -> Result<()> {
    let parsed = Command::new(SHELL)
        .args(["-n", "-c", text])
        .stdin(Stdio::null())
        .output()
        .with_context(|| format!("cannot run {SHELL}"))?;
    ensure!(parsed.status.success(), "the shell cannot parse it: {}", String::from_utf8_lossy(&parsed.stderr).trim());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_words_and_quoted_punctuation_need_no_shell() {
        for text in ["check", "./a=b --file={}", r#"grep -q 'a|$b' "c;\$" \* {}"#, "sh -c 'cat {} | wc'"] {
            assert!(!CommandLine::parse(text).unwrap().uses_shell(), "{text}");
        }
    }

    #[test]
    fn shell_syntax_goes_to_a_shell() {
        for text in [
            "a | b",
            "a && b",
            "a < {}",
            "a *.jar",
            "a \"$HOME\"",
            "~/a",
            "a\nb",
            "MODE=strict a",
            "exit 1",
            "exec a",
            "! a",
            r#"a "$(b "it's")""#,
        ] {
            assert!(CommandLine::parse(text).unwrap().uses_shell(), "{text}");
        }
    }

    #[test]
    fn every_placeholder_is_filled_unless_escaped() {
        let line = CommandLine::parse(r#"a {} '{}' "{}" --file={} \{\}"#).unwrap();
        let command = line.for_path("/p");
        let arguments: Vec<_> = command.get_args().collect();
        assert_eq!(arguments, ["/p", "/p", "/p", "--file=/p", "{}"]);
    }
}
