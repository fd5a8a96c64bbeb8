//! Splits q into tokens. Much depends on the column, and on what stands just before a character.

use std::ops::Range;

use super::literals;
use crate::language::syntax::SyntaxError;

const OPERATORS: &str = "+-*%=~<>|&#_^,$!?@.";
const INFIX_KEYWORDS: &str = "and asof bin binr cor cov cross cut div dsave each ema except fby ij ijf in insert inter like \
    lj ljf lsq mavg mcount mdev mmax mmin mmu mod msum or over peach pj prior rotate scan scov set setenv ss sublist sv uj \
    ujf union upsert vs wavg within wsum xasc xbar xcol xcols xdesc xexp xgroup xkey xlog xprev xrank";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Name,
    Literal {
        atom_type: &'static str,
        is_vector: bool,
    },
    Verb,
    Iterator,
    /// A verb with a colon after it.
    Amend,
    Colon,
    DoubleColon,
    Open,
    Close,
    Semicolon,
    /// Before each line of code that starts in the first column.
    LineBreak,
    /// Whole lines that are no q expression, by the name of their kind.
    Passage(&'static str),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

impl Token {
    pub fn ends_expression(&self) -> bool {
        matches!(self.kind, Kind::Close | Kind::Semicolon | Kind::LineBreak)
    }
}

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// What follows each `//$`.
    pub declarations: Vec<Range<usize>>,
}

pub fn lex(text: &str) -> Result<Lexed, SyntaxError> {
    let (mut lexer, mut first_break, mut open) = (Lexer { text, at: 0, lexed: Lexed::default() }, None, 0);
    while let Some(character) = lexer.rest().chars().next() {
        let starts_line = lexer.before().is_none_or(|before| before == '\n');
        if character.is_whitespace() {
            first_break = first_break.or((character == '\n').then_some(lexer.at));
            lexer.at += character.len_utf8();
        } else if starts_line && lexer.line().trim_end() == "\\" {
            break;
        } else if starts_line && lexer.line().trim_end() == "/" {
            lexer.at += lexer
                .rest()
                .split_inclusive('\n')
                .take_while(|line| line.trim_end() != "\\")
                .map(str::len)
                .sum::<usize>();
            lexer.at += lexer.line().len();
        } else if character == '/' && lexer.before().is_none_or(char::is_whitespace)
            || starts_line && lexer.rest().starts_with("#!")
        {
            let end = lexer.at + lexer.line().len();
            lexer.lexed.declarations.extend(lexer.rest().starts_with("//$").then_some(lexer.at + 3..end));
            lexer.at = end;
        } else {
            let line_break = first_break.take().filter(|_| starts_line);
            lexer.lexed.tokens.extend(line_break.map(|at| Token { kind: Kind::LineBreak, range: at..at }));
            let (kind, length) = (starts_line && open == 0)
                .then(|| lexer.passage())
                .flatten()
                .map_or_else(|| lexer.token(character), Ok)?;
            lexer.lexed.tokens.push(Token { kind, range: lexer.at..lexer.at + length });
            lexer.at += length;
            open += i64::from(kind == Kind::Open) - i64::from(kind == Kind::Close);
        }
    }
    Ok(lexer.lexed)
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn line(&self) -> &'a str {
        self.rest().split('\n').next().unwrap_or_default()
    }

    fn before(&self) -> Option<char> {
        self.text[..self.at].chars().next_back()
    }

    /// A system command or code in another language, with the indented lines that go on with it.
    fn passage(&self) -> Option<(Kind, usize)> {
        let kind = match self.line().as_bytes() {
            [b'\\', b'd' | b'l', b' ', ..] => "context",
            [b'\\', ..] => "command",
            [letter, b')', ..] if letter.is_ascii_alphabetic() => "foreign",
            _ => return None,
        };
        let more =
            self.rest().split('\n').skip(1).take_while(|line| kind != "context" && line.starts_with([' ', '\t']));
        let length = self.line().len() + more.map(|line| line.len() + 1).sum::<usize>();
        Some((Kind::Passage(kind), self.rest()[..length].trim_end().len()))
    }

    fn token(&self, first: char) -> Result<(Kind, usize), SyntaxError> {
        let rest = self.rest();
        let is_minus = first == '-' && self.before().is_some_and(|it| it.is_alphanumeric() || ")]}\"`.".contains(it));
        if !is_minus && let Some((atom_type, is_vector, length)) = literals::scan(rest) {
            return Ok((Kind::Literal { atom_type, is_vector }, length));
        }
        let is_name = rest.strip_prefix('.').unwrap_or(rest).starts_with(|it: char| it.is_ascii_alphabetic());
        let word =
            &rest[..rest.find(|it: char| !it.is_ascii_alphanumeric() && !"._".contains(it)).unwrap_or(rest.len())];
        let colon = |length: usize| usize::from(rest[length..].starts_with(':'));
        Ok(match first {
            _ if is_name && INFIX_KEYWORDS.split(' ').any(|keyword| keyword == word) => (Kind::Verb, word.len()),
            _ if is_name => (Kind::Name, word.len()),
            '0'..='9' => (Kind::Verb, 1 + colon(1)),
            '\'' | '/' | '\\' => (Kind::Iterator, 1 + colon(1)),
            ':' if colon(1) == 1 => (Kind::DoubleColon, 2),
            ':' => (Kind::Colon, 1),
            '(' | '[' | '{' => (Kind::Open, 1),
            ')' | ']' | '}' => (Kind::Close, 1),
            ';' => (Kind::Semicolon, 1),
            _ if ["<=", ">=", "<>"].iter().any(|operator| rest.starts_with(operator)) => (Kind::Verb, 2),
            _ if OPERATORS.contains(first) => {
                let ends_in_null = rest[1..].strip_prefix("::").is_some_and(|after| {
                    after.trim_start_matches(' ').chars().next().is_none_or(|next| ";)]}\n".contains(next))
                });
                if colon(1) == 0 || ends_in_null { (Kind::Verb, 1) } else { (Kind::Amend, 2 + colon(2)) }
            }
            '"' => return Err(SyntaxError::at(self.text, self.at, "this string does not end".to_owned())),
            _ => return Err(SyntaxError::at(self.text, self.at, format!("unexpected character {first:?}"))),
        })
    }
}
