//! Declarations, as in `//$ f: numeric -> tuple([int, int])`.

use std::ops::Range;

use crate::language::syntax::SyntaxError;
use crate::logic::term::Term;

const NAMED: &str = "boolean guid byte short int long real float char symbol timestamp month date datetime timespan minute \
    second time null function integral numeric temporal atom unknown";
const MOST_NESTING: usize = 50;

/// The name and the type. `None` for a comment that has neither a name and a colon, nor an arrow.
pub fn read(text: &str, range: Range<usize>) -> Option<Result<[Term; 2], SyntaxError>> {
    let mut reader = Reader { text, at: range.start, end: range.end };
    let name = reader.word();
    if name.is_empty() || !reader.takes(":") {
        return reader.rest().contains("->").then(|| Err(reader.expected("a name and then `:`")));
    }
    Some(reader.whole(0).and_then(|declared| match reader.rest() {
        rest if rest.is_empty() || rest.starts_with('/') => Ok([Term::atom(name), declared]),
        _ => Err(reader.expected("the end of the declaration")),
    }))
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    end: usize,
}

impl<'a> Reader<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..self.end].trim_start();
        self.at = self.end - rest.len();
        rest
    }

    fn takes(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn require(&mut self, token: &str) -> Result<(), SyntaxError> {
        if self.takes(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> SyntaxError {
        SyntaxError::at(self.text, self.at, format!("expected {what} in this declaration"))
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|it: char| !it.is_ascii_alphanumeric() && !"._".contains(it)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn several(&mut self, close: &str, depth: usize) -> Result<Vec<Term>, SyntaxError> {
        let mut types = vec![self.whole(depth + 1)?];
        while self.takes(",") {
            types.push(self.whole(depth + 1)?);
        }
        self.require(close).map(|()| types)
    }

    fn whole(&mut self, depth: usize) -> Result<Term, SyntaxError> {
        if depth > MOST_NESTING {
            return Err(SyntaxError { past_limit: true, ..self.expected(&format!("at most {MOST_NESTING} levels")) });
        }
        let mut types = if self.takes("(") { self.several(")", depth)? } else { vec![self.named(depth)?] };
        match types.len() {
            _ if self.takes("->") => Ok(Term::new("fn", [Term::list(types), self.whole(depth + 1)?])),
            1 => Ok(types.remove(0)),
            _ => Err(self.expected("`->`")),
        }
    }

    fn named(&mut self, depth: usize) -> Result<Term, SyntaxError> {
        let word = self.word();
        Ok(match word {
            "any" => Term::atom("top"),
            "nothing" => Term::atom("bot"),
            "string" => Term::new("list", [Term::atom("char")]),
            "tuple" | "union" => {
                ["(", "["].into_iter().try_for_each(|token| self.require(token))?;
                let members = Term::list(self.several("]", depth)?);
                self.require(")").map(|()| Term::new(word, [members]))?
            }
            "list" | "deep" | "dict" => {
                let (parts, count) =
                    (self.require("(").and_then(|()| self.several(")", depth))?, 1 + usize::from(word == "dict"));
                if parts.len() != count {
                    return Err(self.expected(&format!("{} after {word}", crate::text::counted(count, "type"))));
                }
                Term::new(word, parts)
            }
            _ if NAMED.split(' ').any(|name| name == word) => Term::atom(word),
            _ if word.starts_with(|first: char| first.is_ascii_uppercase()) => Term::new("tvar", [Term::atom(word)]),
            _ => {
                self.at -= word.len();
                return Err(self.expected("a type, such as long, list(X) or numeric -> float,"));
            }
        })
    }
}
