//! The values of numbers and quoted items.

use std::iter::Peekable;
use std::str::Chars;

use crate::logic::term::{Symbol, Term};

/// The number that a text starts with, and its length.
pub fn number(text: &str, is_negative: bool) -> Option<(Term, usize)> {
    let sign = if is_negative { "-" } else { "" };
    let run = |from: usize, radix: u32| from + text[from..].chars().take_while(|it| it.is_digit(radix)).count();
    if let Some(rest) = text.strip_prefix("0'") {
        let mut characters = rest.chars().peekable();
        let character = match characters.next()? {
            '\\' => escape(&mut characters)??,
            '\'' => characters.next_if_eq(&'\'').unwrap_or('\''),
            other => other,
        };
        let code = i64::from(u32::from(character));
        let length = text.len() - characters.map(char::len_utf8).sum::<usize>();
        return Some((Term::Int(if is_negative { -code } else { code }), length));
    }
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if text.starts_with(prefix) && run(2, radix) > 2 {
            let value = i64::from_str_radix(&format!("{sign}{}", &text[2..run(2, radix)]), radix).ok()?;
            return Some((Term::Int(value), run(2, radix)));
        }
    }
    let digits_after = |end: usize, marks: &[&str]| {
        let start = end + marks.iter().find(|mark| text[end..].starts_with(**mark))?.len();
        Some(run(start, 10)).filter(|&after| after > start)
    };
    let whole = run(0, 10);
    let end = digits_after(whole, &["."]).unwrap_or(whole);
    let end = digits_after(end, &["e+", "e-", "E+", "E-", "e", "E"]).unwrap_or(end);
    let spelt = format!("{sign}{}", &text[..end]);
    let wide = |text: &str| Term::new(Symbol::NUMBER, [Term::atom(text)]);
    let value = match end == whole {
        true => spelt.parse().map_or_else(|_| wide(&spelt), Term::Int),
        false => wide(&float_text(spelt.parse().ok().filter(|value: &f64| value.is_finite())?)),
    };
    Some((value, end))
}

/// Prolog wants a fraction before any exponent, which Rust leaves out.
pub fn float_text(value: f64) -> String {
    let text = format!("{value:?}");
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}

/// The text of a quoted item, which is given with its quotes. `None` if it has an unknown escape.
pub fn unquoted(item: &str) -> Option<String> {
    let quote = item.chars().next()?;
    let (mut characters, mut text) = (item.get(1..item.len() - 1)?.chars().peekable(), String::new());
    while let Some(character) = characters.next() {
        match character {
            '\\' => text.extend(escape(&mut characters)?),
            _ if character == quote => text.extend(characters.next()),
            _ => text.push(character),
        }
    }
    Some(text)
}

/// What follows a backslash stands for a character, or for none.
fn escape(characters: &mut Peekable<Chars>) -> Option<Option<char>> {
    let code = |characters: &mut Peekable<Chars>, radix: u32, most: usize| {
        let digits: String = std::iter::from_fn(|| characters.next_if(|it| it.is_digit(radix))).take(most).collect();
        char::from_u32(u32::from_str_radix(&digits, radix).ok()?)
    };
    let radix = if characters.next_if_eq(&'x').is_some() { 16 } else { 8 };
    if radix == 16 || characters.peek()?.is_digit(radix) {
        let character = code(characters, radix, usize::MAX)?;
        characters.next_if_eq(&'\\');
        return Some(Some(character));
    }
    Some(Some(match characters.next()? {
        '\n' => return Some(None),
        'u' => code(characters, 16, 4)?,
        'U' => code(characters, 16, 8)?,
        same @ ('\\' | '\'' | '"' | '`') => same,
        letter => "\x07\x08\x1b\x0c\n\r \t\x0b".chars().nth("abefnrstv".find(letter)?)?,
    }))
}
