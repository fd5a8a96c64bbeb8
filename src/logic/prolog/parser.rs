//! Reads one sentence as a term. It takes what SWI-Prolog takes, such as `A -> B` as an argument with no brackets.

use std::ops::Range;

use super::literals::{number, unquoted};
use super::operators::{Fixity, LOOSEST, Operators};
use super::sentences::tokens;
use crate::logic::term::{Symbol, Term, deep};

/// Words such as `dynamic` are operators of this priority, and are also common as plain names.
const DECLARATION_PRIORITY: u16 = 1150;

/// What gives text its meaning as terms.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    pub operators: Operators,
    /// Text in double quotes is a string, which `string/1` tells apart, and not a list of characters.
    pub has_strings: bool,
}

/// The term and its variables' names, or the bytes at which reading stopped. The text ends with a full stop.
pub fn parse(text: &str, dialect: &Dialect) -> Result<(Term, Vec<Symbol>), Range<usize>> {
    let tokens: Vec<Range<usize>> = tokens(text).map_while(Result::ok).collect();
    let mut parser = Parser { text, tokens, next: 0, dialect, variables: Vec::new() };
    match parser.term(LOOSEST, false) {
        Some(term) if parser.next + 1 == parser.tokens.len() => Ok((term, parser.variables)),
        _ => Err(parser.tokens.get(parser.next).or(parser.tokens.last()).cloned().unwrap_or_default()),
    }
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Range<usize>>,
    next: usize,
    dialect: &'a Dialect,
    variables: Vec<Symbol>,
}

impl<'a> Parser<'a> {
    /// Within an argument, a comma or a bar ends the term whatever its priority.
    fn term(&mut self, most: u16, is_argument: bool) -> Option<Term> {
        let (mut left, mut priority) = deep(|| self.operand(most, is_argument))?;
        while let Some((name, after)) = self.name_at(self.next).filter(|_| !self.ends_a_term(self.next, is_argument)) {
            let fitting = |fixity| {
                self.dialect.operators.get(name, fixity).filter(|it| it.priority <= most && priority <= it.left)
            };
            let (postfix, infix) = (fitting(Fixity::Postfix), fitting(Fixity::Infix));
            let infix = infix.filter(|_| postfix.is_none() || !self.ends_a_term(after, true));
            let Some(operator) = infix.or(postfix) else { break };
            self.next = after;
            let right = if infix.is_some() { Some(self.term(operator.right, is_argument)?) } else { None };
            (left, priority) = (Term::new(name, [left].into_iter().chain(right)), operator.priority);
        }
        Some(left)
    }

    /// A term that does not start with another term, and its priority.
    fn operand(&mut self, most: u16, is_argument: bool) -> Option<(Term, u16)> {
        let token = self.token(self.next);
        let first = token.chars().next().filter(|_| !self.ends_a_term(self.next, true))?;
        let is_negative = token == "-" && self.touches(self.next + 1) && self.starts_a_number(self.next + 1);
        let term = match first {
            _ if is_negative || first.is_ascii_digit() => self.number(is_negative)?,
            _ if first == '_' || first.is_uppercase() => self.variable(),
            '"' | '`' => {
                let (text, after) = self.quoted_at(self.next)?;
                self.next = after;
                self.text_term(&text, first == '`')
            }
            '(' => self.enclosed(")", |parser| parser.term(LOOSEST, false))?,
            '[' => self.enclosed("]", Parser::list)?,
            '{' if self.token(self.next + 1) != "}" => {
                Term::new("{}", [self.enclosed("}", |parser| parser.term(LOOSEST, false))?])
            }
            _ => return self.named(most, is_argument),
        };
        Some((term, 0))
    }

    /// An atom, a compound term, or a prefix operator with its operand.
    fn named(&mut self, most: u16, is_argument: bool) -> Option<(Term, u16)> {
        let (name, after) = self.name_at(self.next)?;
        self.next = after;
        if self.token(after) == "(" && self.touches(after) {
            return Some((Term::new(name, self.enclosed(")", Parser::arguments)?), 0));
        }
        let operators = &self.dialect.operators;
        let prefix = operators.get(name, Fixity::Prefix).filter(|_| !self.ends_a_term(after, true));
        let is_left_operand = |priority: u16| {
            self.name_at(after).is_some_and(|(next, beyond)| {
                let may_start = operators.get(next, Fixity::Prefix).is_some() && priority != DECLARATION_PRIORITY;
                let is_called = self.token(beyond) == "(" && self.touches(beyond);
                operators.get(next, Fixity::Infix).is_some() && !may_start && !is_called
            })
        };
        match prefix.filter(|prefix| !is_left_operand(prefix.priority)) {
            Some(prefix) => {
                Some((Term::new(name, [self.term(prefix.right.min(most), is_argument)?]), prefix.priority.min(most)))
            }
            None => Some((Term::Atom(name), 0)),
        }
    }

    fn enclosed<T>(&mut self, close: &str, inside: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.next += 1;
        inside(self).filter(|_| self.take(close))
    }

    fn arguments(&mut self) -> Option<Vec<Term>> {
        if self.token(self.next) == ")" {
            return Some(Vec::new());
        }
        let mut arguments = vec![self.term(LOOSEST, true)?];
        while self.take(",") {
            arguments.push(self.term(LOOSEST, true)?);
        }
        Some(arguments)
    }

    fn list(&mut self) -> Option<Term> {
        if self.token(self.next) == "]" {
            return Some(Term::NIL);
        }
        let items = self.arguments()?;
        let end = if self.take("|") { self.term(LOOSEST, true)? } else { Term::NIL };
        Some(items.into_iter().rfold(end, |tail, head| Term::cons(head, tail)))
    }

    fn variable(&mut self) -> Term {
        let name = Symbol::new(self.token(self.next));
        self.next += 1;
        let known = self.variables.iter().position(|&known| known == name).filter(|_| name.as_str() != "_");
        self.variables.extend(known.is_none().then_some(name));
        Term::Var(known.unwrap_or(self.variables.len() - 1) as u32)
    }

    /// A number such as `1.5e-3` is several tokens.
    fn number(&mut self, is_negative: bool) -> Option<Term> {
        let start = self.tokens[self.next + usize::from(is_negative)].start;
        let (value, length) = number(&self.text[start..], is_negative)?;
        self.next = 1 + self.tokens.binary_search_by_key(&(start + length), |token| token.end).ok()?;
        Some(value)
    }

    fn text_term(&self, text: &str, is_codes: bool) -> Term {
        match text.chars() {
            characters if is_codes => Term::list(characters.map(|it| Term::Int(u32::from(it).into()))),
            _ if self.dialect.has_strings => Term::string(text),
            characters => Term::list(characters.map(|it| Term::atom(&*it.to_string()))),
        }
    }

    /// The atom that starts at a token, and the token after it.
    fn name_at(&self, index: usize) -> Option<(Symbol, usize)> {
        match self.token(index) {
            "{" if self.token(index + 1) == "}" => Some((Symbol::new("{}"), index + 2)),
            "" | "(" | ")" | "[" | "]" | "{" | "}" => None,
            token if token.starts_with('\'') => self.quoted_at(index).map(|(text, after)| (Symbol::new(&text), after)),
            token if token.starts_with(|it: char| it.is_uppercase() || it.is_numeric() || "_\"`".contains(it)) => None,
            token if token.starts_with(char::is_control) => None,
            token => Some((Symbol::new(token), index + 1)),
        }
    }

    /// A doubled quote makes two tokens of one item.
    fn quoted_at(&self, index: usize) -> Option<(String, usize)> {
        let continues = |&next: &usize| self.touches(next) && self.token(next).get(..1) == self.token(index).get(..1);
        let after = index + 1 + (index + 1..).take_while(continues).count();
        Some((unquoted(&self.text[self.tokens[index].start..self.tokens[after - 1].end])?, after))
    }

    fn ends_a_term(&self, index: usize, is_argument: bool) -> bool {
        let token = self.token(index);
        index + 1 >= self.tokens.len() || matches!(token, ")" | "]" | "}") || is_argument && matches!(token, "," | "|")
    }

    fn starts_a_number(&self, index: usize) -> bool {
        self.token(index).starts_with(|first: char| first.is_ascii_digit())
    }

    /// Whether a token follows the one before it with no space.
    fn touches(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| token.start == self.tokens[index - 1].end)
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.token(self.next) == token;
        self.next += usize::from(is_next);
        is_next
    }

    fn token(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |range| &self.text[range.clone()])
    }
}
