//! Finds where each sentence of a Prolog file starts and ends, and the tokens in it.

use std::ops::Range;

/// A flaw that keeps the rest of a file from being split, and where it starts.
#[derive(Debug, PartialEq)]
pub struct Unsplittable {
    pub offset: usize,
    pub problem: &'static str,
}

/// The byte range of each sentence, with its final full stop and without the comments before it.
pub fn split(text: &str) -> Result<Vec<Range<usize>>, Unsplittable> {
    let mut sentences = Vec::new();
    let (mut start, mut end) = (None, 0);
    for token in tokens(text) {
        let token = token?;
        let first = *start.get_or_insert(token.start);
        end = token.end;
        let ends = text[token.end..].chars().next().is_none_or(|next| next.is_whitespace() || next == '%');
        if &text[token.clone()] == "." && ends {
            sentences.push(first..token.end);
            start = None;
        }
    }
    match start {
        Some(_) => Err(Unsplittable { offset: end, problem: "this clause has no full stop at its end" }),
        None => Ok(sentences),
    }
}

/// The byte ranges of words, runs of symbols, quoted items and punctuation.
pub fn tokens(text: &str) -> impl Iterator<Item = Result<Range<usize>, Unsplittable>> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        loop {
            let (start, rest) = (offset, &text[offset..]);
            let first = rest.chars().next()?;
            let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
            let (length, is_token) = match first {
                '%' => (Ok(run(|c| c != '\n')), false),
                '/' if rest.starts_with("/*") => {
                    (rest[2..].find("*/").map(|end| end + 4).ok_or("this comment is never closed"), false)
                }
                '0' if rest.starts_with("0'") => (Ok(character_code_length(rest)), true),
                '\'' | '"' | '`' => (quoted_length(rest, first).ok_or("this quote is not closed on its line"), true),
                _ if first.is_whitespace() => (Ok(first.len_utf8()), false),
                _ if is_word_part(first) => (Ok(run(is_word_part)), true),
                _ if is_symbol_part(first) => (Ok(run(is_symbol_part)), true),
                _ => (Ok(first.len_utf8()), true),
            };
            offset = length.map_or(text.len(), |length| start + length);
            match length {
                Ok(_) if !is_token => {}
                Ok(_) => return Some(Ok(start..offset)),
                Err(problem) => return Some(Err(Unsplittable { offset: start, problem })),
            }
        }
    })
}

/// The first bracket that opens more levels than a limit.
pub fn nested_deeper(text: &str, limit: usize) -> Option<Range<usize>> {
    let mut depth = 0usize;
    tokens(text).map_while(Result::ok).find(|token| {
        match &text[token.clone()] {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > limit
    })
}

pub fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn is_symbol_part(character: char) -> bool {
    // Quotes and dashes from a word processor are slips, and stay apart so that they can be named.
    let is_a_sign = !character.is_ascii() && !is_word_part(character) && !character.is_whitespace();
    "+-*/\\^<>=~:.?@#&$".contains(character) || is_a_sign && !"“”‘’−–".contains(character)
}

fn character_code_length(text: &str) -> usize {
    let is_escaped = text[2..].starts_with('\\') || text[2..].starts_with("''");
    2 + text[2..].chars().take(1 + usize::from(is_escaped)).map(char::len_utf8).sum::<usize>()
}

/// A doubled quote needs no care: it scans as two quoted items side by side.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1).peekable();
    while let Some((index, character)) = characters.next() {
        match character {
            '\n' => return None,
            '\\' => {
                // A numeric escape may end with a backslash of its own.
                if matches!(characters.next()?.1, 'x' | '0'..='7') {
                    while characters.next_if(|(_, c)| c.is_ascii_hexdigit()).is_some() {}
                    characters.next_if(|(_, c)| *c == '\\');
                }
            }
            _ if character == quote => return Some(index + 1),
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_real_full_stop_ends_a_sentence() {
        let sentences = ["a('. ', \"\\\". \").", "b :- X =.. [1.5, 0'., 0''', '\\x41\\'] /* . */.", "c."];
        let text = format!("% one. two\n{}% three\n{} {}", sentences[0], sentences[1], sentences[2]);
        let found: Vec<_> = split(&text).unwrap().into_iter().map(|range| &text[range]).collect();
        assert_eq!(found, sentences);
    }

    #[test]
    fn what_is_left_open_is_reported_where_it_starts() {
        for (text, offset) in [("a. b", 4), ("a. b('c).\nd.", 5), ("a. /* b", 3)] {
            assert_eq!(split(text).unwrap_err().offset, offset, "{text}");
        }
    }
}
