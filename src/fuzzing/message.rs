//! What a checker's message says, once the names, numbers and types of one program are taken out.

use crate::language::Language;
use crate::run::checker::{Answer, Outcome};

/// The rest of a long message tends to be a dump of the program.
const WORDS_KEPT: usize = 10;
/// A line with one of these is the message, and not what a checker chats about before it.
const ALARMS: [&str; 6] = ["error", "exception", "panic", "fail", "mismatch", "cannot"];
/// A line with one of these is what a program dies with, after any errors that it reported in the usual way.
const LAST_WORDS: [&str; 6] =
    ["assertion", "terminate called", "exception in", "panicked", "segmentation fault", "aborted"];
/// These only say where an error is.
const PLACES: [&str; 10] =
    ["program", "file", "line", "lines", "column", "col", "character", "characters", "at", "error"];

/// The same text for messages that differ only in what they are about. It is empty for an accepted program.
pub fn gist(language: &Language, program: &str, answer: &Answer) -> String {
    let output = answer.errors.first().map_or(&answer.output, |error| &error.text);
    let is_fatal = |line: &&str| LAST_WORDS.iter().any(|it| line.to_lowercase().contains(it));
    let output = match &answer.outcome {
        Outcome::Crash(cause) => match answer.output.lines().find(is_fatal).and_then(|it| answer.output.find(it)) {
            Some(start) => &answer.output[start..],
            None if cause.starts_with("killed by") => "",
            None => output,
        },
        _ => output.as_str(),
    };
    let is_echo = |line: &&str| line.trim().len() > 3 && program.contains(line.trim());
    let words =
        |line: &str| (ALARMS.iter().any(|it| line.to_lowercase().contains(it)), own_words(language, program, line));
    let lines: Vec<(bool, Vec<String>)> =
        output.lines().filter(|line| !is_echo(line)).map(words).filter(|(_, words)| !words.is_empty()).collect();
    let chosen = match lines.iter().position(|(is_alarm, _)| *is_alarm) {
        _ if output.contains("Traceback (most recent call last)") => lines.len().saturating_sub(1),
        alarm => alarm.unwrap_or(0),
    };
    let text = |lines: &[(bool, Vec<String>)], count: usize| {
        let kept = lines.iter().skip(chosen).take(count).flat_map(|(_, words)| words.iter().take(WORDS_KEPT));
        kept.cloned().collect::<Vec<_>>().join(" ")
    };
    match &answer.outcome {
        Outcome::Accept | Outcome::Timeout => String::new(),
        Outcome::Reject | Outcome::SyntaxError => text(&lines, 1),
        // The line after an exception names the place in the checker.
        Outcome::Crash(cause) => format!("{cause}: {}", text(&lines, 2)),
    }
}

fn own_words(language: &Language, program: &str, line: &str) -> Vec<String> {
    let is_own = |word: &&str| {
        let lower = word.to_lowercase();
        // A word in a string may be any word of the message too.
        let is_named = || word.len() > 1 && unquoted_words(program).any(|it| it == *word);
        let is_special =
            |class| language.special_names(class).iter().any(|it| it.as_atom().is_some_and(|it| it.as_str() == *word));
        word.starts_with(char::is_alphabetic)
            && !word.contains(|it: char| it.is_ascii_digit())
            && !PLACES.contains(&&*lower)
            && *word != language.syntax.extension()
            && !language.syntax.has_word(word)
            && !language.syntax.type_words().any(|it| is_spelling_of(&lower, &it.to_lowercase()))
            && !language.syntax.name_classes().any(is_special)
            && !is_named()
    };
    unquoted_words(line).filter(is_own).map(str::to_owned).collect()
}

fn unquoted_words(text: &str) -> impl Iterator<Item = &str> {
    text.split('"').step_by(2).flat_map(|part| part.split(|it: char| !it.is_alphanumeric() && it != '_'))
}

/// Checkers have their own spellings of a type, such as `bool` or `TBoolean` for `Boolean`.
fn is_spelling_of(word: &str, of_type: &str) -> bool {
    word.len().min(of_type.len()) >= 3 && (word.contains(of_type) || of_type.starts_with(word))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::engine::EngineKind::Compiled;
    use crate::testing::bundled;

    fn of(output: &str) -> String {
        let answer = Answer { output: output.to_owned(), ..Answer::bare(Outcome::Reject) };
        gist(bundled("simplescala", Compiled), "def f[](count: Int): Int = count + true\n", &answer)
    }

    #[test]
    fn names_numbers_types_and_chatter_make_no_difference() {
        let plain = of("error: expected Int but found Boolean for x");
        assert_eq!(plain, "expected but found for");
        for output in [
            "checking...\nprogram.simplescala:12:3: error: expected (Int, Unit) => String but found Box[A] for 'count'",
            "Error at line 4: expected IntType but found bool for \"some text\"\n  count + true\n  ^\n1 error",
        ] {
            assert_eq!(of(output), plain, "{output}");
        }
        assert_ne!(of("error: x is not defined"), plain);
    }

    #[test]
    fn strings_and_built_in_names_make_no_difference() {
        let of = |program: &str, found: &str| {
            let answer = Answer { output: format!("{found} does not conform to Int"), ..Answer::bare(Outcome::Reject) };
            gist(bundled("cool", Compiled), program, &answer)
        };
        assert_eq!(of("f(\"to be\")", "String"), of("f(self)", "Main"));
    }

    #[test]
    fn a_crash_is_known_by_its_last_words_and_not_by_the_errors_before_them() {
        let of = |output: &str| {
            let answer =
                Answer { output: output.to_owned(), ..Answer::bare(Outcome::Crash("killed by SIGABRT".into())) };
            gist(bundled("cool", Compiled), "", &answer)
        };
        assert_eq!(of("error: undeclared\nAssertion failed: empty"), of("error: redefined\nAssertion failed: empty"));
        assert_eq!(of("error: undeclared"), of(""));
        assert_ne!(of("Assertion failed: empty"), of("Assertion failed: cyclic"));
    }

    #[test]
    fn a_traceback_is_known_by_its_last_line() {
        assert_eq!(of("Traceback (most recent call last):\n  raise Error(message)\nKeyError: 'y'"), "KeyError");
    }
}
