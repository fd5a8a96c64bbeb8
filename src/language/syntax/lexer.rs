//! Splits text into tokens, by what a syntax table mentions and declares.

use rustc_hash::FxHashSet;

use super::error::SyntaxError;
use super::indentation;
use super::tokens::{Kind, TokenClass, word_length};
use crate::logic::term::{Symbol, Term};
use crate::text::closing_bracket;

const ESCAPES: [(char, char); 4] = [('n', '\n'), ('t', '\t'), ('r', '\r'), ('\\', '\\')];

#[derive(Default)]
pub struct Lexicon {
    /// Keywords and punctuation.
    reserved: FxHashSet<Symbol>,
    /// Each punctuation token with its first byte, the longest first.
    punctuation: Vec<(u8, Symbol)>,
    /// Words that can never be names, even with `soft_keywords`.
    forbidden: FxHashSet<Symbol>,
    /// A keyword may be a name too.
    pub soft_keywords: bool,
    /// Only space, brackets, quotes and comments end a token.
    pub s_expressions: bool,
    /// The brackets that every matching pair stands for.
    pub any_brackets: Option<[Symbol; 2]>,
    pub comments: Vec<Comment>,
    pub quotes: Vec<char>,
    /// A backslash in a string starts an escape.
    pub escapes: bool,
    /// Line ends and indentation are tokens.
    pub has_indentation: bool,
    pub any_case: AnyCase,
}

/// The keywords whose letters may be capitals or not.
#[derive(Default)]
pub struct AnyCase {
    pub holds_for_all: bool,
    /// Each with whether its first letter must stay as it is.
    pub words: Vec<(Symbol, bool)>,
}

pub struct Comment {
    pub open: String,
    pub close: String,
    pub nests: bool,
}

impl Comment {
    /// The length of this comment at the start of a text, unless it is never closed.
    fn length(&self, text: &str) -> Option<usize> {
        let (mut length, mut depth) = (self.open.len(), 1);
        while depth > 0 {
            let rest = &text[length..];
            if rest.starts_with(&self.close) {
                (length, depth) = (length + self.close.len(), depth - 1);
            } else if self.nests && rest.starts_with(&self.open) {
                (length, depth) = (length + self.open.len(), depth + 1);
            } else if let Some(character) = rest.chars().next() {
                length += character.len_utf8();
            } else {
                return (self.close == "\n").then_some(length);
            }
        }
        Some(length)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TokenKind {
    Reserved(Symbol),
    Name(Symbol),
    Digits,
    String(Symbol),
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub start: usize,
    pub end: usize,
}

fn name_length(classes: &[TokenClass], text: &str) -> usize {
    let patterns = classes.iter().filter(|class| matches!(class.kind, Kind::Pattern(_) | Kind::Literal(_)));
    patterns.map(|class| class.kind.name_length(text)).fold(word_length(text), usize::max)
}

impl Lexicon {
    /// Whether a value prints as one token of a class.
    pub fn accepts(&self, class: &TokenClass, value: &Term) -> bool {
        match value.as_atom() {
            _ if matches!(class.kind, Kind::Verbatim(_)) => class.has_kind_of(value),
            Some(name) if class.is_bare() => {
                let length = name.as_str().len();
                length > 0 && class.kind.name_length(name.as_str()) == length && self.may_name(name)
            }
            Some(text) => class.has_kind_of(value) && self.quote(text.as_str()).is_some(),
            None => class.has_kind_of(value),
        }
    }

    pub fn may_name(&self, word: Symbol) -> bool {
        let word = self.keyword(word).unwrap_or(word);
        if self.soft_keywords { !self.forbidden.contains(&word) } else { !self.is_reserved(word) }
    }

    /// The keyword that a word spells.
    fn keyword(&self, word: Symbol) -> Option<Symbol> {
        if self.is_reserved(word) {
            return Some(word);
        }
        let text = word.as_str();
        let is_spelt = |keyword: Symbol, keeps_first: bool| {
            keyword.as_str().eq_ignore_ascii_case(text) && (!keeps_first || keyword.as_str().get(..1) == text.get(..1))
        };
        let all =
            self.any_case.holds_for_all.then(|| self.reserved.iter().map(|&it| (it, false))).into_iter().flatten();
        self.any_case
            .words
            .iter()
            .copied()
            .chain(all)
            .find(|&(it, keeps_first)| is_spelt(it, keeps_first))
            .map(|it| it.0)
    }

    pub fn forbid(&mut self, word: Symbol) {
        self.reserve(word);
        self.forbidden.insert(word);
    }

    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        self.reserved.iter().map(|word| word.as_str())
    }

    fn is_reserved(&self, word: Symbol) -> bool {
        self.reserved.contains(&word)
    }

    pub fn reserve(&mut self, token: Symbol) {
        if self.reserved.insert(token) && word_length(token.as_str()) < token.as_str().len() {
            self.punctuation.push((token.as_str().as_bytes()[0], token));
            self.punctuation.sort_by_key(|(_, token)| std::cmp::Reverse(token.as_str().len()));
        }
    }

    /// Splits a production's text into tokens, and reserves them. A bracket, comma or semicolon always stands alone.
    pub fn learn(&mut self, classes: &[TokenClass], text: &str) -> Vec<Symbol> {
        let line_end = self.has_indentation.then(|| *indentation::LINE);
        let lines: Vec<Vec<Symbol>> = text.split('\n').map(|line| self.learn_line(classes, line)).collect();
        let mut tokens = lines.join(line_end.as_slice());
        tokens.dedup_by(|one, other| one == other && Some(*one) == line_end);
        tokens
    }

    fn learn_line(&mut self, classes: &[TokenClass], text: &str) -> Vec<Symbol> {
        let stands_alone = |character: char| "()[]{},;".contains(character);
        let mut tokens = Vec::new();
        for mut rest in text.split_whitespace() {
            while let Some(first) = rest.chars().next() {
                let length = match name_length(classes, rest) {
                    _ if let Some((_, length)) = self.string(rest, first).filter(|_| self.quotes.contains(&first)) => {
                        length
                    }
                    _ if self.s_expressions => self.symbol_length(rest),
                    0 if stands_alone(first) => 1,
                    0 if first.is_numeric() => rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len()),
                    0 => rest.find(|c: char| c.is_alphanumeric() || stands_alone(c)).unwrap_or(rest.len()),
                    length => length,
                };
                tokens.push(match (&rest[..length], self.any_brackets) {
                    ("(" | "[" | "{", Some([open, _])) => open,
                    (")" | "]" | "}", Some([_, close])) => close,
                    (token, _) => Symbol::new(token),
                });
                rest = &rest[length..];
            }
        }
        tokens.iter().for_each(|&token| self.reserve(token));
        tokens
    }

    /// A string literal for a text, unless no kind of quotes can hold it.
    pub fn quote(&self, text: &str) -> Option<String> {
        if !self.escapes {
            let quote = self.quotes.iter().find(|&&quote| !text.contains([quote, '\n']))?;
            return Some(format!("{quote}{text}{quote}"));
        }
        let quote = *self.quotes.first()?;
        let mut literal = String::from(quote);
        for character in text.chars() {
            match ESCAPES.iter().chain(&[(quote, quote)]).find(|(_, meant)| *meant == character) {
                Some(&(letter, _)) => literal.extend(['\\', letter]),
                None => literal.push(character),
            }
        }
        literal.push(quote);
        Some(literal)
    }

    pub fn tokens(&self, classes: &[TokenClass], text: &str) -> Result<Vec<Token>, SyntaxError> {
        let tokens = self.written_tokens(classes, text)?;
        if self.has_indentation { indentation::mark(tokens, text) } else { Ok(tokens) }
    }

    fn written_tokens(&self, classes: &[TokenClass], text: &str) -> Result<Vec<Token>, SyntaxError> {
        let mut tokens = Vec::new();
        let mut start = 0;
        loop {
            let rest = text[start..].trim_ascii_start().trim_start();
            start = text.len() - rest.len();
            let Some(first) = rest.chars().next() else { return self.with_one_kind_of_brackets(tokens, text) };
            let refuse = |problem: String| SyntaxError::at(text, start, problem);
            if let Some(comment) = self.comment_at(rest) {
                start += comment.length(rest).ok_or_else(|| refuse("this comment is never closed".to_owned()))?;
                continue;
            }
            let (kind, length) = if self.quotes.contains(&first) {
                self.string(rest, first).ok_or_else(|| refuse("this string is not closed on its line".to_owned()))?
            } else if self.s_expressions {
                self.symbol(rest)
            } else {
                self.bare_token(classes, rest).ok_or_else(|| refuse(format!("unexpected character {first:?}")))?
            };
            tokens.push(Token { kind, start, end: start + length });
            start += length;
        }
    }

    fn comment_at(&self, text: &str) -> Option<&Comment> {
        let opens =
            |comment: &&Comment| comment.open.as_bytes()[0] == text.as_bytes()[0] && text.starts_with(&comment.open);
        self.comments.iter().filter(opens).max_by_key(|comment| comment.open.len())
    }

    fn with_one_kind_of_brackets(&self, mut tokens: Vec<Token>, text: &str) -> Result<Vec<Token>, SyntaxError> {
        let Some([open, close]) = self.any_brackets else { return Ok(tokens) };
        let mut awaited = Vec::new();
        for token in &mut tokens {
            match &text[token.start..token.end] {
                opener @ ("(" | "[" | "{") => {
                    awaited.push(closing_bracket(opener));
                    token.kind = TokenKind::Reserved(open);
                }
                closer @ (")" | "]" | "}") => match awaited.pop().filter(|awaited| *awaited != closer) {
                    Some(awaited) => {
                        return Err(SyntaxError::at(
                            text,
                            token.start,
                            format!("expected `{awaited}`, found `{closer}`"),
                        ));
                    }
                    None => token.kind = TokenKind::Reserved(close),
                },
                _ => {}
            }
        }
        Ok(tokens)
    }

    /// The length of the bracket, or else the run up to a delimiter, that an S-expression starts with.
    fn symbol_length(&self, text: &str) -> usize {
        let ends = |&(index, character): &(usize, char)| {
            character.is_whitespace()
                || "()[]{}".contains(character)
                || self.quotes.contains(&character)
                || self.comment_at(&text[index..]).is_some()
        };
        let first = text.chars().next().map_or(0, char::len_utf8);
        text.char_indices().find(ends).map_or(text.len(), |(index, _)| index.max(first))
    }

    fn symbol(&self, text: &str) -> (TokenKind, usize) {
        let text = &text[..self.symbol_length(text)];
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) && !self.is_reserved(text.into()) {
            return (TokenKind::Digits, text.len());
        }
        (self.word(text), text.len())
    }

    fn word(&self, text: &str) -> TokenKind {
        let word = Symbol::new(text);
        self.keyword(word).map_or(TokenKind::Name(word), TokenKind::Reserved)
    }

    /// The longest of a numeral, a name and a piece of punctuation.
    fn bare_token(&self, classes: &[TokenClass], text: &str) -> Option<(TokenKind, usize)> {
        let digits = text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len());
        let name = name_length(classes, text);
        let punctuation = self
            .punctuation
            .iter()
            .find(|(first, token)| *first == text.as_bytes()[0] && text.starts_with(token.as_str()));
        match punctuation {
            Some(&(_, token)) if token.as_str().len() >= digits.max(name) => {
                Some((TokenKind::Reserved(token), token.as_str().len()))
            }
            _ if name > digits => Some((self.word(&text[..name]), name)),
            _ => (digits > 0).then_some((TokenKind::Digits, digits)),
        }
    }

    fn string(&self, text: &str, quote: char) -> Option<(TokenKind, usize)> {
        let mut value = String::new();
        let mut characters = text.char_indices().skip(1);
        loop {
            match characters.next()? {
                (_, '\n') => return None,
                (_, '\\') if self.escapes => {
                    let (_, letter) = characters.next()?;
                    value.push(ESCAPES.iter().find(|(known, _)| *known == letter).map_or(letter, |(_, meant)| *meant));
                }
                (index, character) if character == quote => {
                    return Some((TokenKind::String(Symbol::new(&value)), index + quote.len_utf8()));
                }
                (_, character) => value.push(character),
            }
        }
    }
}
