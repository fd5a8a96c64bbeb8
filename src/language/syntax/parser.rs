//! Parses text by a syntax table: precedence climbing, where the production that reads furthest wins.
//!
//! Phrases are memoised, so productions that start alike cost no backtracking and the time is linear.

use rustc_hash::FxHashMap;

use super::error::{MAX_NESTING, SyntaxError};
use super::grammar::{ATOMIC, CategoryId, ClassId, Element, Grammar, Hole, Level, List, Phrase, Production, Step};
use super::indentation::{BACK, DEEPER, LINE, is_layout};
use super::lexer::{Token, TokenKind};
use super::spans::Sites;
use super::tokens::Kind;
use crate::logic::term::{Symbol, Term, deep};

/// `sites` is told where each phrase and token was read.
pub fn parse(
    grammar: &Grammar,
    category: CategoryId,
    text: &str,
    sites: Option<&mut Sites>,
) -> Result<Term, SyntaxError> {
    let tokens = grammar.lexicon.tokens(&grammar.classes, text)?;
    let mut parser = Parser {
        grammar,
        text,
        tokens,
        sites,
        memo: FxHashMap::default(),
        unknowns: Vec::new(),
        nesting: 0,
        too_deep: None,
        furthest: 0,
        expected: Vec::new(),
    };
    let parsed = parser.phrase(category, 0, 0);
    if let Some(position) = parser.too_deep {
        let problem = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
        return Err(SyntaxError { past_limit: true, ..SyntaxError::at(text, parser.offset(position), problem) });
    }
    match parsed {
        Some((term, end)) if end == parser.tokens.len() => return Ok(term),
        Some((_, end)) => parser.expect(end, Expected::End),
        None => {}
    }
    Err(parser.error())
}

/// A term, and the position of the token after it.
type Parsed = Option<(Term, usize)>;

#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Token(Symbol),
    Class(ClassId),
    Category(CategoryId),
    End,
}

struct Parser<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    tokens: Vec<Token>,
    sites: Option<&'a mut Sites>,
    memo: FxHashMap<(CategoryId, Level, usize), Parsed>,
    unknowns: Vec<Symbol>,
    nesting: usize,
    too_deep: Option<usize>,
    /// The furthest position at which something was expected, and what.
    furthest: usize,
    expected: Vec<Expected>,
}

impl Parser<'_> {
    fn phrase(&mut self, category: CategoryId, level: Level, start: usize) -> Parsed {
        if let Some(known) = self.memo.get(&(category, level, start)) {
            return known.clone();
        }
        if self.nesting == MAX_NESTING || self.too_deep.is_some() {
            self.too_deep.get_or_insert(start);
            return None;
        }
        self.nesting += 1;
        let parsed = deep(|| {
            let operand = self.operand(category, start)?;
            Some(self.operators(category, level, start, operand))
        });
        self.nesting -= 1;
        self.memo.insert((category, level, start), parsed.clone());
        parsed
    }

    /// A phrase that does not start with one of its own category. Any level will do, as in `1 + if (a) b else c`.
    fn operand(&mut self, id: CategoryId, start: usize) -> Parsed {
        let category = &self.grammar.categories[id];
        let expected_before = if self.furthest == start { self.expected.len() } else { 0 };
        let mut longest = None;
        for production in category.productions.iter().filter(|production| production.left_operand(id).is_none()) {
            keep_longer(&mut longest, self.production(production, None, start, start));
        }
        if let Some([open, close]) = &category.brackets {
            let inner = self.literals(open.tokens.iter().copied(), start).and_then(|inside| self.phrase(id, 0, inside));
            keep_longer(
                &mut longest,
                inner.and_then(|(term, end)| Some((term, self.literals(close.tokens.iter().copied(), end)?))),
            );
        }
        keep_longer(&mut longest, category.unknowns.and_then(|class| self.unknown(class, start)));
        // The category's name says more than a long list of the tokens that it can start with.
        if longest.is_none() && self.furthest == start && self.expected.len() > expected_before + 2 {
            self.expected.truncate(expected_before);
            self.expect(start, Expected::Category(id));
        }
        longest
    }

    fn operators(
        &mut self,
        category: CategoryId,
        level: Level,
        start: usize,
        (mut left, mut position): (Term, usize),
    ) -> (Term, usize) {
        let mut left_level = ATOMIC;
        loop {
            let expected_before = (self.furthest == position).then_some(self.expected.len());
            let (mut longest, mut longest_level) = (None, left_level);
            for production in &self.grammar.categories[category].productions {
                let applies = production.level >= level
                    && production.left_operand(category).is_some_and(|(_, operand)| left_level >= operand.level);
                let parsed = applies.then(|| self.production(production, Some(&left), start, position)).flatten();
                if keep_longer(&mut longest, parsed.filter(|(_, end)| *end > position)) {
                    longest_level = production.level;
                }
            }
            let Some(longer) = longest else {
                // Listing the operators that could have followed would not help an error message, so they are dropped.
                if self.furthest == position {
                    self.expected.truncate(expected_before.unwrap_or(0));
                }
                return (left, position);
            };
            ((left, position), left_level) = (longer, longest_level);
        }
    }

    fn production(
        &mut self,
        production: &Production,
        mut left: Option<&Term>,
        start: usize,
        mut position: usize,
    ) -> Parsed {
        let mut parts: Vec<(usize, Term)> = Vec::new();
        let mut steps = production.steps.iter();
        while let Some(step) = steps.next() {
            match step {
                Step::Hole(hole) => {
                    let (part, end) =
                        left.take().map_or_else(|| self.hole(hole, position), |left| Some((left.clone(), position)))?;
                    parts.push((hole.variable, part));
                    position = end;
                }
                // A block whose lists are all empty has no line.
                Step::Token(token) if self.opens_no_block(*token, position) => {
                    for inner in steps.by_ref().take_while(|it| !matches!(it, Step::Token(token) if *token == *BACK)) {
                        let Step::Hole(Hole { variable, list: Some(List { min: 0, .. }), .. }) = inner else {
                            return None;
                        };
                        parts.push((*variable, Term::NIL));
                    }
                }
                fixed => position = self.fixed(std::slice::from_ref(fixed), position)?,
            }
        }
        let mut part = |variable| {
            parts.iter().find(|(known, _)| *known == variable as usize).expect("each variable has a hole").1.clone()
        };
        let term = production.pattern.map_variables(&mut part);
        // Places are kept by address, so two phrases with no parts must not share one.
        let term = if parts.is_empty() && self.sites.is_some() { term.with_args(term.args().to_vec()) } else { term };
        Some(self.noted(term, start, position))
    }

    fn opens_no_block(&mut self, token: Symbol, position: usize) -> bool {
        self.grammar.lexicon.has_indentation && token == *DEEPER && self.literals([token], position).is_none()
    }

    /// Follows steps that have no holes.
    fn fixed(&mut self, steps: &[Step], position: usize) -> Option<usize> {
        steps.iter().try_fold(position, |position, step| match step {
            Step::Token(token) => self.literals([*token], position),
            Step::Optional(tokens) => self.literals(tokens.iter().copied(), position).or(Some(position)),
            Step::Dropped(class) => Some(self.value(*class, position)?.1),
            Step::Hole(_) => None,
        })
    }

    fn noted(&mut self, term: Term, start: usize, end: usize) -> (Term, usize) {
        let has_text = start < end && self.tokens[start].start < self.tokens[end - 1].end;
        if let Some(sites) = self.sites.as_mut().filter(|_| has_text) {
            sites.add(&term, self.tokens[start].start..self.tokens[end - 1].end);
        }
        (term, end)
    }

    fn hole(&mut self, hole: &Hole, mut position: usize) -> Parsed {
        let Some(list) = &hole.list else { return self.element(hole, position) };
        let mut elements = Vec::new();
        while let Some((element, end)) =
            self.list_element(hole, list, elements.is_empty(), position).filter(|(_, end)| *end > position)
        {
            elements.push(element);
            position = end;
        }
        if list.trailing && !elements.is_empty() {
            position = self.fixed(&list.steps[1], position).unwrap_or(position);
        }
        (elements.len() >= list.min).then(|| (Term::list(elements), position))
    }

    fn list_element(&mut self, hole: &Hole, list: &List, is_first: bool, position: usize) -> Parsed {
        let [before, between, after] = &*list.steps;
        let position = if is_first { position } else { self.fixed(between, position)? };
        let position = self.fixed(before, position)?;
        let (term, end) = self.element(hole, position)?;
        Some((term, self.fixed(after, end)?))
    }

    fn element(&mut self, hole: &Hole, position: usize) -> Parsed {
        match &hole.element {
            Element::Token(class) if hole.is_quoted => {
                let Some(TokenKind::String(name)) = self.kind(position) else { return None };
                let is_name = self.grammar.lexicon.accepts(&self.grammar.classes[*class], &Term::Atom(name));
                is_name.then(|| self.noted(Term::Atom(name), position, position + 1))
            }
            Element::Token(class) => self.value(*class, position).map(|(value, end)| self.noted(value, position, end)),
            Element::Phrase(Phrase { category, level, guarded, .. }) => {
                let (term, end) = self.phrase(*category, *level, position)?;
                let guard = self.grammar.categories[*category].guard.as_ref().filter(|_| *guarded);
                Some((guard.map_or(&term, |guard| guard.unwrap(self.grammar, *category, &term)).clone(), end))
            }
        }
    }

    fn value(&mut self, id: ClassId, position: usize) -> Parsed {
        let class = &self.grammar.classes[id];
        let value = match (&class.kind, self.kind(position)) {
            (Kind::Integer(_), Some(TokenKind::Digits)) => self.integer("", position),
            (Kind::Integer(_), Some(TokenKind::Reserved(Symbol::PAIR))) if !self.grammar.lexicon.s_expressions => {
                self.integer("-", position + 1)
            }
            (Kind::String, Some(TokenKind::String(text))) => Some((Term::Atom(text), position + 1)),
            (_, Some(TokenKind::Name(name) | TokenKind::Reserved(name))) if class.is_bare() => {
                Some((Term::Atom(name), position + 1))
            }
            _ => None,
        };
        let value =
            value.filter(|(value, _)| matches!(class.kind, Kind::String) || self.grammar.lexicon.accepts(class, value));
        if value.is_none() {
            self.expect(position, Expected::Class(id));
        }
        value
    }

    fn integer(&self, sign: &str, position: usize) -> Parsed {
        let digits = self.tokens.get(position).filter(|token| token.kind == TokenKind::Digits)?;
        Some((Term::Int(format!("{sign}{}", &self.text[digits.start..digits.end]).parse().ok()?), position + 1))
    }

    fn unknown(&mut self, class: ClassId, position: usize) -> Parsed {
        let (name, end) = self.value(class, position)?;
        let name = name.as_atom()?;
        let number = self.unknowns.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.unknowns.push(name);
            self.unknowns.len() - 1
        });
        Some((Term::Var(number as u32), end))
    }

    fn literals(&mut self, tokens: impl IntoIterator<Item = Symbol>, position: usize) -> Option<usize> {
        tokens.into_iter().try_fold(position, |position, token| {
            let found = self.tokens.get(position).is_some_and(|it| match it.kind {
                TokenKind::Reserved(word) => word == token,
                TokenKind::String(_) => self.text[it.start..it.end] == *token.as_str(),
                TokenKind::Name(_) | TokenKind::Digits => false,
            });
            if !found && self.grammar.lexicon.has_indentation && token == *LINE && self.is_between_lines(position) {
                return Some(position);
            }
            if !found {
                self.expect(position, Expected::Token(token));
            }
            found.then_some(position + 1)
        })
    }

    /// A text or a block starts and ends with a line, and blank lines count for nothing.
    fn is_between_lines(&self, position: usize) -> bool {
        let is = |position: usize, token: Symbol| self.kind(position) == Some(TokenKind::Reserved(token));
        position == 0 || position == self.tokens.len() || is(position - 1, *LINE) || is(position, *BACK)
    }

    fn kind(&self, position: usize) -> Option<TokenKind> {
        self.tokens.get(position).map(|token| token.kind)
    }

    fn offset(&self, position: usize) -> usize {
        // What is missing at the end of a line is placed there.
        let place = |token: &Token| match token.kind {
            TokenKind::Reserved(mark) if mark == *LINE || mark == *BACK => token.end,
            _ => token.start,
        };
        self.tokens.get(position).map_or(self.text.trim_end().len(), place)
    }

    fn expect(&mut self, position: usize, expected: Expected) {
        if position > self.furthest {
            self.furthest = position;
            self.expected.clear();
        }
        if position == self.furthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
    }

    fn error(&self) -> SyntaxError {
        let describe = |expected: &Expected| match *expected {
            Expected::Token(token) if is_layout(token) => token.to_string(),
            Expected::Token(token) => format!("`{token}`"),
            Expected::Class(class) => self.grammar.classes[class].description(),
            Expected::Category(category) => self.grammar.categories[category].name.to_string(),
            Expected::End => "the end".to_owned(),
        };
        let found = self.tokens.get(self.furthest).map_or("the end".to_owned(), |token| match token.kind {
            TokenKind::Reserved(mark) if is_layout(mark) => mark.to_string(),
            _ => format!("`{}`", self.text[token.start..token.end].chars().take(40).collect::<String>()),
        });
        let expected: Vec<String> = self.expected.iter().map(describe).collect();
        let problem = if expected.is_empty() {
            format!("unexpected {found}")
        } else {
            format!("expected {}, found {found}", expected.join(" or "))
        };
        SyntaxError::at(self.text, self.offset(self.furthest), problem)
    }
}

/// Tells whether the candidate was kept. Of two that end together, the first stays.
fn keep_longer(longest: &mut Parsed, candidate: Parsed) -> bool {
    let end = |parsed: &Parsed| parsed.as_ref().map(|(_, end)| *end);
    let is_longer = end(&candidate) > end(longest);
    if is_longer {
        *longest = candidate;
    }
    is_longer
}
