//! Constants, whose spelling gives their type.

use std::sync::LazyLock;

use regex::Regex;

const SUFFIXES: [(char, &str); 17] = [
    ('b', "boolean"),
    ('g', "guid"),
    ('h', "short"),
    ('i', "int"),
    ('j', "long"),
    ('e', "real"),
    ('f', "float"),
    ('c', "char"),
    ('s', "symbol"),
    ('p', "timestamp"),
    ('m', "month"),
    ('d', "date"),
    ('z', "datetime"),
    ('n', "timespan"),
    ('u', "minute"),
    ('v', "second"),
    ('t', "time"),
];

/// The spellings of a number with no suffix. A number takes the first that fits, and a vector takes the earliest among
/// its elements.
static NUMBERS: LazyLock<[(Regex, &str); 10]> = LazyLock::new(|| {
    [
        (r"\d{4}\.\d\d\.\d\dD[\d:.]*", "timestamp"),
        (r"\d{4}\.\d\d\.\d\dT[\d:.]*", "datetime"),
        (r"\d{4}\.\d\d\.\d\d", "date"),
        (r"\d+D[\d:.]*|\d+:\d\d:\d\d\.\d{4,}", "timespan"),
        (r"\d+:\d\d(:\d\d)?\.\d*", "time"),
        (r"\d+:\d\d:\d\d", "second"),
        (r"\d\d+:\d\d|[3-9]:\d\d", "minute"),
        (r"0[nw]|(\d+\.\d*|\.\d+)(e[-+]?\d+)?|\d+e[-+]?\d+", "float"),
        (r"0[NW]|[3-9]|\d\d", "long"),
        (r"\d", "long"),
    ]
    .map(|(pattern, name)| {
        let digits = if name == "long" { r"\d*" } else { "" };
        (Regex::new(&format!("^(?-u:-?(?:{pattern}){digits})")).expect("the patterns are fixed"), name)
    })
});

/// The type of the constant that a text starts with, whether it is a vector, and its length.
pub fn scan(text: &str) -> Option<(&'static str, bool, usize)> {
    let run =
        |from: usize, is_part: fn(char) -> bool| text[from..].find(|it| !is_part(it)).unwrap_or(text.len() - from);
    let bits = run(0, |it| it == '0' || it == '1');
    match text.as_bytes() {
        [b'"', ..] => string(text),
        [b'`', ..] => Some(symbols(text)),
        [b'0', b'x', ..] => {
            Some(run(2, |it| it.is_ascii_hexdigit())).map(|digits| ("byte", !(1..=2).contains(&digits), 2 + digits))
        }
        _ if bits > 0 && suffix(&text[bits..]) == Some("boolean") => Some(("boolean", bits > 1, bits + 1)),
        _ => numbers(text),
    }
}

fn suffix(text: &str) -> Option<&'static str> {
    let mut characters = text.chars();
    let (letter, is_alone) = (characters.next()?, characters.next().is_none_or(|next| !next.is_ascii_alphabetic()));
    SUFFIXES.iter().find(|(own, _)| *own == letter && is_alone).map(|(_, name)| *name)
}

/// Which spelling a number has, and its length. `0:`, `1:` and `2:` are verbs.
fn number(text: &str) -> Option<(usize, usize)> {
    text.trim_start_matches(['-', '.']).starts_with(|it: char| it.is_ascii_digit()).then_some(())?;
    let found =
        NUMBERS.iter().enumerate().find_map(|(index, (pattern, _))| Some((index, pattern.find(text)?.end())))?;
    Some(found).filter(|&(index, length)| index + 1 < NUMBERS.len() || length > 1 || !text[1..].starts_with(':'))
}

fn numbers(text: &str) -> Option<(&'static str, bool, usize)> {
    let ((mut spelling, mut end), mut is_vector) = (number(text)?, false);
    loop {
        if let Some(name) = suffix(&text[end..]) {
            return Some((name, is_vector, end + 1));
        }
        let rest = text[end..].trim_start_matches(' ');
        let is_apart = rest.len() < text.len() - end && !rest.starts_with("0x");
        let next = number(rest).filter(|&(_, length)| is_apart && suffix(&rest[length..]) != Some("boolean"));
        let Some((other, length)) = next else { return Some((NUMBERS[spelling].1, is_vector, end)) };
        (spelling, end, is_vector) = (spelling.min(other), text.len() - rest.len() + length, true);
    }
}

fn string(text: &str) -> Option<(&'static str, bool, usize)> {
    let (bytes, mut end, mut count) = (text.as_bytes(), 1, 0);
    loop {
        end += match bytes.get(end..)? {
            [] => return None,
            [b'"', ..] => return Some(("char", count != 1, end + 1)),
            [b'\\', b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => 4,
            [b'\\', ..] => 2,
            _ => 1,
        };
        count += 1;
    }
}

fn symbols(text: &str) -> (&'static str, bool, usize) {
    let (mut end, mut count) = (0, 0);
    while let Some(rest) = text[end..].strip_prefix('`') {
        let mut is_path = false;
        let ends = |(index, it): &(usize, char)| {
            is_path |= *it == ':';
            !(it.is_ascii_alphanumeric() || ".:".contains(*it) || *it == '_' && *index > 0 || *it == '/' && is_path)
        };
        end += 1 + rest.char_indices().find(ends).map_or(rest.len(), |(index, _)| index);
        count += 1;
    }
    ("symbol", count > 1, end)
}

#[cfg(test)]
mod tests {
    use super::scan;

    #[test]
    fn a_null_or_an_infinity_has_its_type_whatever_follows_it() {
        for text in ["0n", "0n4", "0n_x", "0w4", "0w+1"] {
            assert_eq!(scan(text), Some(("float", false, 2)), "{text}");
        }
        assert_eq!(scan("0we"), Some(("real", false, 3)));
    }
}
