//! Writes a term with the infix operators of a dialect, so that the same dialect reads it back.

use std::fmt::{self, Display, Formatter};

use super::operators::{Fixity, LOOSEST};
use super::parser::Dialect;
use crate::logic::term::{Readable, Symbol, Term, deep};

const ARGUMENT: u16 = 999;

#[derive(Clone, Copy)]
pub struct Written<'a> {
    term: &'a Term,
    names: &'a [Symbol],
    dialect: &'a Dialect,
    /// The loosest priority that needs no brackets here.
    most: u16,
}

impl Dialect {
    /// `names` are those of the variables.
    pub fn write<'a>(&'a self, term: &'a Term, names: &'a [Symbol]) -> Written<'a> {
        Written { term, names, dialect: self, most: LOOSEST }
    }
}

impl<'a> Written<'a> {
    fn part(self, term: &'a Term, most: u16) -> Written<'a> {
        Written { term, most, ..self }
    }

    fn arguments(self, f: &mut Formatter<'_>, terms: impl Iterator<Item = &'a Term>) -> fmt::Result {
        let separators = [""].into_iter().chain(std::iter::repeat(", "));
        terms.zip(separators).try_for_each(|(term, separator)| write!(f, "{separator}{}", self.part(term, ARGUMENT)))
    }

    fn fmt_here(self, f: &mut Formatter<'_>) -> fmt::Result {
        let operators = &self.dialect.operators;
        match self.term {
            Term::Atom(name) if operators.has(*name) => write!(f, "({})", spelt(*name)),
            Term::Compound(Symbol::NUMBER | Symbol::STRING, _) | Term::Atom(_) | Term::Int(_) | Term::Var(_) => {
                Readable::new(self.term, self.names).fmt(f)
            }
            list if list.as_cons().is_some() => {
                f.write_str("[")?;
                self.arguments(f, list.items())?;
                match list.list_end() {
                    &Term::NIL => f.write_str("]"),
                    end => write!(f, "|{}]", self.part(end, ARGUMENT)),
                }
            }
            Term::Compound(name, parts) => match (&parts[..], operators.get(*name, Fixity::Infix)) {
                ([_, _], Some(operator)) if operator.priority > self.most => {
                    write!(f, "({})", self.part(self.term, LOOSEST))
                }
                ([left, right], Some(operator)) if name.as_str() != "|" => {
                    let middle = if name.as_str() == "," { ", ".to_owned() } else { format!(" {} ", spelt(*name)) };
                    // A right operand of the same priority could be read as ending at a later operator.
                    let left = self.part(left, operator.left.min(operator.priority - u16::from(!self.is_alike(left))));
                    write!(f, "{left}{middle}{}", self.part(right, operator.right))
                }
                _ => {
                    write!(f, "{}(", spelt(*name))?;
                    self.arguments(f, parts.iter())?;
                    f.write_str(")")
                }
            },
        }
    }

    fn is_alike(self, other: &Term) -> bool {
        other.functor() == self.term.functor()
    }
}

impl Display for Written<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        deep(|| self.fmt_here(f))
    }
}

/// An atom, in quotes only if it needs them.
fn spelt(name: Symbol) -> String {
    let text = name.as_str();
    let is_word = text.starts_with(char::is_lowercase) && text.chars().all(super::sentences::is_word_part);
    let is_sign =
        text.chars().all(super::sentences::is_symbol_part) && !matches!(text, "" | ".") && !text.contains("/*");
    if is_word || is_sign || text == ";" { text.to_owned() } else { format!("{:?}", Term::Atom(name)) }
}
