//! Classes of tokens that carry a value: names, integers and strings.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail};
use regex::Regex;

use crate::logic::term::{Symbol, Term};

pub struct TokenClass {
    pub name: Symbol,
    pub kind: Kind,
    /// The values that holes of this class are filled with, simplest first.
    pub pool: Vec<Term>,
}

pub enum Kind {
    /// A word that does not start with a capital from A to Z.
    Lower,
    /// A word that starts with a capital from A to Z.
    Upper,
    Word,
    /// A name that matches a regex, which is anchored at its start.
    Pattern(Regex),
    /// Like a pattern, but for constants, which nothing binds.
    Literal(Regex),
    /// Text that a reader made, and that is only ever printed. Anchored at both ends.
    Verbatim(Regex),
    Integer(RangeInclusive<i64>),
    String,
}

/// The length of the letters, digits and underscores that a text starts with, unless it starts with a digit.
pub fn word_length(text: &str) -> usize {
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return 0;
    }
    text.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(text.len())
}

impl Kind {
    pub fn read(term: &Term) -> Result<Kind> {
        Ok(match term.parts() {
            Some(("lower", [])) => Kind::Lower,
            Some(("upper", [])) => Kind::Upper,
            Some(("word", [])) => Kind::Word,
            Some(("string", [])) => Kind::String,
            Some(("integer", [])) => Kind::Integer(i64::MIN..=i64::MAX),
            Some(("integer", [Term::Int(least), Term::Int(most)])) => Kind::Integer(*least..=*most),
            Some((kind @ ("pattern" | "literal"), [pattern])) if let Some(pattern) = pattern.as_text() => {
                let pattern =
                    Regex::new(&format!("^(?:{pattern})")).context("the pattern is not a regular expression")?;
                if kind == "pattern" { Kind::Pattern(pattern) } else { Kind::Literal(pattern) }
            }
            Some(("verbatim", [pattern])) if let Some(pattern) = pattern.as_text() => Kind::Verbatim(
                Regex::new(&format!("^(?s:{pattern})$")).context("the pattern is not a regular expression")?,
            ),
            _ => bail!(
                "a token's kind is lower, upper, word, pattern(\"regex\"), literal(\"regex\"), verbatim(\"regex\"), string, integer \
                 or integer(Min, Max)"
            ),
        })
    }

    /// The length of the name of this kind that a text starts with, or 0.
    pub fn name_length(&self, text: &str) -> usize {
        let is_capital = text.starts_with(|first: char| first.is_ascii_uppercase());
        match self {
            Kind::Lower if !is_capital => word_length(text),
            Kind::Upper if is_capital => word_length(text),
            Kind::Word => word_length(text),
            Kind::Pattern(pattern) | Kind::Literal(pattern) => pattern.find(text).map_or(0, |found| found.end()),
            _ => 0,
        }
    }
}

impl TokenClass {
    pub fn is_name(&self) -> bool {
        self.is_bare() && !matches!(self.kind, Kind::Literal(_) | Kind::Verbatim(_))
    }

    /// Whether its values are atoms that are written as they are.
    pub fn is_bare(&self) -> bool {
        !matches!(self.kind, Kind::Integer(_) | Kind::String)
    }

    /// Whether a term is an integer or an atom, as this class needs.
    pub fn has_kind_of(&self, term: &Term) -> bool {
        match &self.kind {
            Kind::Integer(range) => term.as_int().is_some_and(|value| range.contains(&value)),
            Kind::Verbatim(pattern) => term.as_atom().is_some_and(|text| pattern.is_match(text.as_str())),
            _ => term.as_atom().is_some(),
        }
    }

    pub fn value_from(&self, text: &str) -> Term {
        let integer = text.trim().parse().ok().filter(|_| matches!(self.kind, Kind::Integer(_)));
        integer.map_or_else(|| Term::atom(text), Term::Int)
    }

    pub fn description(&self) -> String {
        match &self.kind {
            Kind::Lower => "a lower-case name".to_owned(),
            Kind::Upper => "a capitalised name".to_owned(),
            Kind::Word | Kind::Pattern(_) => "a name".to_owned(),
            Kind::Integer(range) if *range == (i64::MIN..=i64::MAX) => "a 64-bit integer".to_owned(),
            Kind::Integer(range) => format!("an integer from {} to {}", range.start(), range.end()),
            Kind::Literal(_) | Kind::Verbatim(_) => self.name.to_string(),
            Kind::String => "a string".to_owned(),
        }
    }
}
