//! Where the parser's idea of a token differs from OCaml's.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::{Captures, Regex};

/// A backslash with the escape that it starts, if it starts one.
static ESCAPE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"\\(?:([0-9]{3})|o([0-7]{3})|u\{([[:xdigit:]]+)\}|x[[:xdigit:]]{2}|[\\"'ntbr \n])?"#)
        .expect("it is a regular expression")
});
/// Replaces a lone backslash. It is one byte, so offsets do not change, and it is likewise an error outside strings and
/// comments.
const LONE_BACKSLASH: &str = "\u{1}";
const MOST_UNICODE_DIGITS: usize = 6;

/// OCaml keeps a backslash in a string that starts no escape, where the parser would refuse it.
pub fn without_lone_backslashes(text: &str) -> Cow<'_, str> {
    ESCAPE
        .replace_all(text, |escape: &Captures| if &escape[0] == "\\" { LONE_BACKSLASH } else { &escape[0] }.to_owned())
}

pub fn has_bad_escape(literal: &str) -> bool {
    let is_scalar = |digits: &str| {
        digits.len() <= MOST_UNICODE_DIGITS && u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).is_some()
    };
    ESCAPE.captures_iter(literal).any(|escape| match [1, 2, 3].map(|group| escape.get(group).map(|it| it.as_str())) {
        [Some(decimal), ..] => decimal.parse::<u8>().is_err(),
        [_, Some(octal), _] => u8::from_str_radix(octal, 8).is_err(),
        [.., unicode] => unicode.is_some_and(|digits| !is_scalar(digits)),
    })
}

/// Whether a comment is closed. The parser does not check: it lets the end of the file close one.
pub fn is_closed(comment: &str) -> bool {
    static MARKS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?s)\(\*|\*\)|'(?:\\.|[^\\'])'|"(?:\\.|[^\\"])*(?:"|\z)|\{\|.*?(?:\|\}|\z)"#)
            .expect("it is a regular expression")
    });
    let count = |mark: &str| MARKS.find_iter(comment).filter(|found| found.as_str() == mark).count();
    count("(*") <= count("*)")
}

/// Words that the parser takes for names where no keyword would fit.
pub fn is_reserved(kind: &str, spelling: &str) -> bool {
    match kind {
        "type_variable" => spelling.strip_prefix('\'').is_some_and(|name| name.trim_start().starts_with('_')),
        "type_constructor" | "field_name" if spelling == "_" => true,
        _ => spelling == "nonrec",
    }
}
