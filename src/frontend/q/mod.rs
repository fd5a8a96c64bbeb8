//! Reads q scripts into the terms of `prolog/languages/q`. What those have no form for is kept as text.

mod chain;
mod declarations;
mod lexer;
mod literals;

use std::collections::BTreeMap;
use std::ops::Range;

use crate::language::syntax::{MAX_NESTING, Sites, SyntaxError};
use crate::logic::term::{Term, deep};
use crate::text::closing_bracket;
use chain::{Part, Role};
use lexer::{Kind, Token};

/// Longer scripts are refused, because the engine runs out of memory not far beyond this.
const MOST_TOKENS: usize = 120_000;

type Read<T = Term> = Result<T, SyntaxError>;

pub fn read(text: &str, sites: Option<&mut Sites>) -> Read {
    let lexed = lexer::lex(text)?;
    if let Some(token) = lexed.tokens.get(MOST_TOKENS) {
        let problem = format!("the script is longer than the limit of {MOST_TOKENS} tokens");
        return Err(SyntaxError { past_limit: true, ..SyntaxError::at(text, token.range.start, problem) });
    }
    let declarations = lexed.declarations.into_iter().map(|range| (range.start, range)).collect();
    let mut reader = Reader { text, sites, tokens: lexed.tokens, next: 0, depth: 0, declarations };
    let mut statements = Vec::new();
    loop {
        statements.extend(reader.statement(0)?);
        match reader.take() {
            None => return Ok(reader.built(0..text.len(), "script", [Term::list(statements)])),
            Some(Token { kind: Kind::Semicolon | Kind::LineBreak, .. }) => {}
            Some(token) => return Err(reader.unexpected(&token)),
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    sites: Option<&'a mut Sites>,
    tokens: Vec<Token>,
    next: usize,
    /// How many brackets are open.
    depth: usize,
    /// The declarations that no statement has taken yet, by their offset.
    declarations: BTreeMap<usize, Range<usize>>,
}

impl<'a> Reader<'a> {
    fn peek(&mut self) -> Option<Token> {
        while self.depth > 0 && self.tokens.get(self.next)?.kind == Kind::LineBreak {
            self.next += 1;
        }
        self.tokens.get(self.next).cloned()
    }

    fn take(&mut self) -> Option<Token> {
        self.peek().inspect(|_| self.next += 1)
    }

    fn next_is(&mut self, spelling: &str) -> bool {
        self.peek().is_some_and(|token| self.text[token.range] == *spelling)
    }

    /// From an offset to the end of the last token that was taken.
    fn since(&self, start: usize) -> Range<usize> {
        let last = self.tokens[..self.next].iter().rfind(|token| token.kind != Kind::LineBreak);
        start..last.map_or(start, |token| token.range.end.max(start))
    }

    fn spelling(&self, range: &Range<usize>) -> Term {
        Term::atom(&self.text[range.clone()])
    }

    fn unexpected(&self, token: &Token) -> SyntaxError {
        let found = crate::text::abridged(&self.text[token.range.clone()], 40);
        SyntaxError::at(self.text, token.range.start, format!("unexpected `{found}`"))
    }

    fn built<const N: usize>(&mut self, range: Range<usize>, name: &str, args: [Term; N]) -> Term {
        self.placed(range, Term::new(name, args))
    }

    fn placed(&mut self, range: Range<usize>, term: Term) -> Term {
        self.sites.iter_mut().for_each(|sites| sites.add(&term, range.clone()));
        term
    }

    fn unmodelled(&mut self, range: Range<usize>, kind: &str) -> Term {
        let within: Vec<usize> = self.declarations.range(range.clone()).map(|(offset, _)| *offset).collect();
        within.iter().for_each(|offset| _ = self.declarations.remove(offset));
        self.built(range.clone(), "unmodelled", [Term::new(kind, [self.spelling(&range)])])
    }

    /// Reads a statement, with the declarations between `start` and its end. `None` if there is neither.
    fn statement(&mut self, start: usize) -> Read<Option<Term>> {
        let mut statement = match self.peek() {
            Some(Token { kind: Kind::Passage(kind), range }) => {
                self.next += 1;
                Some(self.built(range.clone(), "passage", [Term::new(kind, [self.spelling(&range)])]))
            }
            _ => self.expression()?.map(|part| self.built(part.range, "run", [part.term])),
        };
        let end = self.peek().map_or(usize::MAX, |token| token.range.start);
        if statement.is_none() && self.depth == 0 && end < usize::MAX {
            return Ok(None);
        }
        while let Some(range) = self.declarations.range(start..end).next_back().map(|(_, range)| range.clone()) {
            self.declarations.remove(&range.start);
            if let Some([name, declared]) = declarations::read(self.text, range.clone()).transpose()? {
                let rest = statement.unwrap_or_else(|| Term::new("run", [Term::atom("null")]));
                let declaration = self.built(range.start - "//$".len()..range.end, "declaration", [name, declared]);
                statement = Some(Term::new("declared", [declaration, rest]));
            }
        }
        Ok(statement)
    }

    fn expression(&mut self) -> Read<Option<Part>> {
        let mut parts = Vec::new();
        while let Some(token) = self.peek().filter(|token| !token.ends_expression()) {
            self.next += 1;
            let part = self.primary(token, parts.last())?;
            parts.push(self.with_postfixes(part)?);
        }
        Ok(self.chain(parts))
    }

    fn primary(&mut self, token: Token, previous: Option<&Part>) -> Read<Part> {
        let (start, word) = (token.range.start, &self.text[token.range.clone()]);
        let named = |name: &str| Term::new(name, [Term::atom(word)]);
        let (role, term) = match (token.kind, word) {
            (Kind::Name, "select" | "exec" | "update" | "delete") => {
                self.skip(false)?;
                (Role::Noun, self.unmodelled(self.since(start), "query"))
            }
            (Kind::Name, "if" | "do" | "while") | (Kind::Verb, "$") if self.next_is("[") => {
                (Role::Noun, self.control(&token)?)
            }
            (Kind::Name, _) => (Role::Noun, named("name")),
            (Kind::Literal { atom_type, is_vector }, _) => {
                (Role::Noun, Term::new(if is_vector { "vector" } else { "atom" }, [named(atom_type)]))
            }
            (Kind::Verb, _) => (Role::Verb, named("verb")),
            (Kind::Amend, _) => (Role::Amend, Term::new("verb", [Term::atom(&word[..1])])),
            (Kind::Colon, _) => (Role::Colon, named("verb")),
            (Kind::DoubleColon, _) => (Role::DoubleColon, Term::atom("null")),
            (Kind::Iterator, "'") if !self.next_is("[") && previous.is_none_or(Part::starts_value) => {
                (Role::Signal, named("verb"))
            }
            (Kind::Iterator, _) => (Role::Verb, named("verb")),
            (Kind::Open, "(") => (Role::Noun, self.parenthesised(&token)?),
            (Kind::Open, "{") => (Role::Noun, self.lambda(&token)?),
            (Kind::Open, _) => {
                let steps = self.sequence(&token, "null")?;
                if let Some(next) = self.peek().filter(|next| !next.ends_expression()) {
                    return Err(self.unexpected(&next));
                }
                (Role::Noun, Term::new("block", [Term::list(steps)]))
            }
            _ => return Err(self.unexpected(&token)),
        };
        let range = self.since(start);
        Ok(Part { role, term: self.placed(range.clone(), term), range })
    }

    fn with_postfixes(&mut self, mut part: Part) -> Read<Part> {
        let start = part.range.start;
        // After an assignment's colon, a quote signals and a bracket opens a block.
        while let Some(token) = self.peek().filter(|_| matches!(part.role, Role::Noun | Role::Verb)) {
            let (role, name, argument) = match token.kind {
                Kind::Open if self.next_is("[") => {
                    (Role::Noun, "apply", self.take().map(|open| self.arguments(&open)).transpose()?)
                }
                Kind::Iterator => (Role::Verb, "derived", self.take().map(|it| self.spelling(&it.range))),
                _ => break,
            };
            let range = self.since(start);
            part =
                Part { role, term: self.built(range.clone(), name, [part.term, argument.unwrap_or(Term::NIL)]), range };
        }
        Ok(part)
    }

    /// Reads what stands between a bracket and its partner, with semicolons between.
    fn enclosed<T>(&mut self, open: &Token, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let (mut items, close) = (Vec::new(), closing_bracket(&self.text[open.range.clone()]));
        let refusal = |text, problem: String| SyntaxError::at(text, open.range.start, problem);
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(SyntaxError {
                past_limit: true,
                ..refusal(self.text, format!("nesting deeper than the limit of {MAX_NESTING} levels"))
            });
        }
        loop {
            items.push(deep(|| item(self))?);
            match self.take() {
                Some(Token { kind: Kind::Semicolon, .. }) => {}
                Some(token) if self.text[token.range.clone()] == *close => break,
                Some(token) => return Err(self.unexpected(&token)),
                None => return Err(refusal(self.text, format!("this has no `{close}`"))),
            }
        }
        self.depth -= 1;
        Ok(items)
    }

    /// `empty` stands for an expression that is left out.
    fn sequence(&mut self, open: &Token, empty: &str) -> Read<Vec<Term>> {
        self.enclosed(open, |reader| Ok(reader.expression()?.map_or_else(|| Term::atom(empty), |part| part.term)))
    }

    fn arguments(&mut self, open: &Token) -> Read {
        let arguments = self.sequence(open, "elided")?;
        Ok(Term::list(if arguments == [Term::atom("elided")] { vec![Term::atom("null")] } else { arguments }))
    }

    /// Passes over the rest of an expression, or with `to_close` over all up to the bracket that is open.
    fn skip(&mut self, to_close: bool) -> Read<()> {
        while let Some(token) = self.peek() {
            match token.kind {
                Kind::Close | Kind::LineBreak => break,
                Kind::Semicolon if !to_close => break,
                _ => self.next += 1,
            }
            if token.kind == Kind::Open {
                self.enclosed(&token, |reader| reader.skip(true))?;
            }
        }
        Ok(())
    }

    fn control(&mut self, word: &Token) -> Read {
        let open = self.take().ok_or_else(|| self.unexpected(word))?;
        let parts = self.sequence(&open, "elided")?;
        let filled = |part: &Term| if *part == Term::atom("elided") { Term::atom("null") } else { part.clone() };
        let (test, rest) = (filled(&parts[0]), Term::list(parts[1..].iter().map(filled)));
        Ok(match &self.text[word.range.clone()] {
            "$" if parts.len() < 3 => {
                let verb = self.built(word.range.clone(), "verb", [Term::atom("$")]);
                Term::new("apply", [verb, Term::list(if parts.len() == 1 { vec![test] } else { parts })])
            }
            "$" => Term::new("cond", [Term::cons(test, rest)]),
            keyword => Term::new(keyword, [test, rest]),
        })
    }

    fn parenthesised(&mut self, open: &Token) -> Read {
        if self.next_is("[") {
            self.enclosed(open, |reader| reader.skip(true))?;
            return Ok(self.unmodelled(self.since(open.range.start), "table"));
        }
        let mut items = self.sequence(open, "elided")?;
        Ok(match (items.len(), items.contains(&Term::atom("elided"))) {
            (1, true) => Term::new("list", [Term::NIL]),
            (1, false) => items.remove(0),
            (_, true) => self.unmodelled(self.since(open.range.start), "composition"),
            (_, false) => Term::new("list", [Term::list(items)]),
        })
    }

    fn lambda(&mut self, open: &Token) -> Read {
        let parameter = |reader: &mut Self| {
            let name = reader.peek().filter(|token| token.kind == Kind::Name).inspect(|_| reader.next += 1);
            reader.skip(false)?;
            Ok(name.map(|token| reader.spelling(&token.range)))
        };
        self.depth += 1;
        let signature = self.next_is("[").then(|| self.take()).flatten();
        self.depth -= 1;
        let names = signature.map(|bracket| self.enclosed(&bracket, parameter)).transpose()?;
        let nothing = || Term::new("run", [Term::atom("null")]);
        let body =
            Term::list(self.enclosed(open, |reader| Ok(reader.statement(open.range.start)?.unwrap_or_else(nothing)))?);
        Ok(match names {
            Some(names) => Term::new("lambda", [Term::list(names.into_iter().flatten()), body]),
            None => Term::new("implicit", [body]),
        })
    }
}
