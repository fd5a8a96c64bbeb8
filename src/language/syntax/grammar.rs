//! A syntax table, once read.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};

use super::error::SyntaxError;
use super::lexer::Lexicon;
use super::spans::Sites;
use super::test_file::TestFiles;
use super::tokens::{Kind, TokenClass};
use crate::logic::prolog::Sentence;
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::Location;

pub type CategoryId = usize;
pub type ClassId = usize;

/// How tightly a phrase binds. A place takes phrases of its level or higher without brackets.
pub type Level = u32;
pub const ATOMIC: Level = Level::MAX;

/// `padded/2` looks this many levels into a term.
const NEAR_THE_TOP: usize = 6;

pub const MAX_HOLES: usize = 12;

/// The subterm that each variable of a production's pattern stands for.
pub type Parts<'t> = [Option<&'t Term>; MAX_HOLES];

/// Parses real source text that a table cannot describe, and tells `Sites` where each part stands.
pub type Reader = fn(&str, Option<&mut Sites>) -> Result<Term, SyntaxError>;

/// Each reader, with the name that `:- reader(Name).` calls it by.
pub type Readers = &'static [(&'static str, Reader)];

#[derive(Default)]
pub struct Grammar {
    pub categories: Vec<Category>,
    pub classes: Vec<TokenClass>,
    pub lexicon: Lexicon,
    pub program: CategoryId,
    pub types: CategoryId,
    pub values: Option<CategoryId>,
    pub test_files: TestFiles,
    pub extension: String,
    /// Reads programs in place of the table, which then only prints them.
    pub reader: Option<Reader>,
    /// Declared items, each with what it stands for.
    pub abbreviations: Vec<(Term, Term)>,
    /// Pairs of tokens that get a space between them.
    pub apart: Vec<[Lexeme; 2]>,
    /// The phrases that print, with variables for their operands. If there are any, a program's value is its output.
    pub printing: Vec<(CategoryId, Term)>,
}

/// A fixed token, or any of a class.
#[derive(Clone, Copy, PartialEq)]
pub enum Lexeme {
    Token(Symbol),
    Class(ClassId),
}

pub struct Category {
    pub name: Symbol,
    pub productions: Vec<Production>,
    pub brackets: Option<[Text; 2]>,
    /// The names that stand for unknown phrases, such as a type that inference leaves open.
    pub unknowns: Option<ClassId>,
    pub guard: Option<Guard>,
}

/// When a phrase must be wrapped so that it is not read as part of the one before it. `guard.rs` applies it.
pub struct Guard {
    /// A phrase starts badly if its text starts with one of these.
    pub prefixes: Vec<String>,
    /// Or if it starts with the brackets of its category.
    pub brackets: bool,
    /// The term to wrap a phrase in, with variable 0 standing for the phrase.
    pub wrapping: Term,
}

pub struct Production {
    pub pattern: Term,
    /// The pattern's functor, cached because most searches for a production compare nothing else.
    pub functor: Option<Functor>,
    /// What the printer follows.
    pub items: Vec<Item>,
    /// What the parser follows: the same without the layout.
    pub steps: Vec<Step>,
    pub level: Level,
    /// `None` in a language with no table.
    pub sentence: Option<Sentence>,
}

#[derive(Clone)]
pub enum Item {
    Text(Text),
    /// A new line, or `flat` where the enclosing group fits on one.
    Line {
        flat: &'static str,
    },
    Indent(Vec<Item>),
    /// Indented lines, where that has a meaning.
    Block(Vec<Item>),
    Group(Vec<Item>),
    /// Follows a space if it fits or opens a block, and goes indented on the next line if not.
    Hang(Box<Item>),
    Hole(Hole),
    /// Text that is skipped if it is there, and is never printed.
    Optional(Text),
    /// A token that the term does not keep. The first of its class's pool is printed.
    Dropped(ClassId),
    /// The features that the program uses, with what comes before, between and after them.
    Features([String; 3]),
}

#[derive(Clone)]
pub struct Text {
    pub text: String,
    pub tokens: Vec<Symbol>,
}

#[derive(Clone)]
pub enum Step {
    Token(Symbol),
    Hole(Hole),
    Optional(Vec<Symbol>),
    Dropped(ClassId),
}

#[derive(Clone)]
pub struct Hole {
    pub variable: usize,
    pub element: Element,
    /// Set when the hole is a list of elements.
    pub list: Option<List>,
    /// Its names are written as strings.
    pub is_quoted: bool,
}

#[derive(Clone)]
pub enum Element {
    Token(ClassId),
    Phrase(Phrase),
}

#[derive(Clone)]
pub struct Phrase {
    pub category: CategoryId,
    pub level: Level,
    /// Constructors that are printed in brackets here though the parser does not need them.
    pub bracketed: Vec<Functor>,
    /// Atoms that call for one more pair of brackets when they stand near the top of the phrase.
    pub padded_for: Vec<Term>,
    pub guarded: bool,
}

#[derive(Clone, Default)]
pub struct List {
    pub min: usize,
    pub before: Vec<Item>,
    pub between: Vec<Item>,
    pub after: Vec<Item>,
    /// The separator may follow the last element too.
    pub trailing: bool,
    /// What the parser follows before an element, between two and after one.
    pub steps: Box<[Vec<Step>; 3]>,
}

impl Grammar {
    pub fn class(&self, name: Symbol) -> Option<ClassId> {
        self.classes.iter().position(|class| class.name == name)
    }

    pub fn category(&self, name: Symbol) -> Option<CategoryId> {
        self.categories.iter().position(|category| category.name == name)
    }

    /// The first production of a category that can print a term.
    pub fn production_for<'t>(&self, category: CategoryId, term: &'t Term) -> Option<(&Production, Parts<'t>)> {
        let functor = term.functor();
        for production in &self.categories[category].productions {
            if (production.functor.is_none() || production.functor == functor)
                && let Some(parts) = take_apart(&production.pattern, term, false)
                && production.holes().all(|hole| self.fits(production, hole, parts[hole.variable]))
            {
                return Some((production, parts));
            }
        }
        None
    }

    fn fits(&self, production: &Production, hole: &Hole, part: Option<&Term>) -> bool {
        part.is_some_and(|part| match (&hole.list, &hole.element) {
            (Some(list), _) => *part.list_end() == Term::NIL && part.items().take(list.min).count() == list.min,
            (None, Element::Token(class)) => self.classes[*class].has_kind_of(part),
            // A pattern that is a bare variable matches any term, so the hole's own category decides whether it fits.
            (None, Element::Phrase(phrase)) => {
                !production.pattern.is_var() || self.production_for(phrase.category, part).is_some()
            }
        })
    }

    pub fn token_text(&self, class: ClassId, value: &Term) -> Option<Cow<'static, str>> {
        match (&self.classes[class].kind, value) {
            (Kind::Integer(_), Term::Int(value)) => Some(value.to_string().into()),
            (Kind::String, Term::Atom(text)) => self.lexicon.quote(text.as_str()).map(Cow::Owned),
            (_, Term::Atom(name)) if self.classes[class].is_bare() => Some(name.as_str().into()),
            _ => None,
        }
    }

    /// Whether the names of one class could be taken for those of another.
    pub fn looks_like(&self, class: ClassId, other: ClassId) -> bool {
        class != other
            && self.classes[class].is_name()
            && self.classes[class].pool.iter().all(|name| self.lexicon.accepts(&self.classes[other], name))
    }

    pub fn set_pool(&mut self, class: &str, values: &[&str]) -> Result<()> {
        let known = || self.classes.iter().map(|class| class.name.as_str()).collect::<Vec<_>>().join(", ");
        let id = self
            .class(Symbol::new(class))
            .with_context(|| format!("there is no token class {class}; there are {}", known()))?;
        let value = |text: &&str| self.classes[id].value_from(text);
        self.classes[id].pool = values.iter().map(value).collect();
        self.require_valid_pool(id)
    }

    pub fn require_valid_pool(&self, class: ClassId) -> Result<()> {
        let class = &self.classes[class];
        ensure!(!class.pool.is_empty(), "the pool of {} is empty", class.name);
        for value in &class.pool {
            ensure!(
                value.as_atom().is_none_or(|word| !class.is_name() || self.lexicon.may_name(word)),
                "{value:?} cannot be in the pool of {}: a production reserves that word",
                class.name
            );
            ensure!(
                self.lexicon.accepts(class, value),
                "{value:?} cannot be in the pool of {}: it is not {}",
                class.name,
                class.description()
            );
        }
        Ok(())
    }
}

impl Category {
    pub fn named(name: Symbol) -> Category {
        Category { name, productions: Vec::new(), brackets: None, unknowns: None, guard: None }
    }
}

impl Production {
    pub fn location(&self) -> Option<Location> {
        self.sentence.as_ref().map(Sentence::head)
    }

    pub fn holes(&self) -> impl Iterator<Item = &Hole> {
        self.steps.iter().filter_map(|step| match step {
            Step::Hole(hole) => Some(hole),
            Step::Token(_) | Step::Optional(_) | Step::Dropped(_) => None,
        })
    }

    /// The phrase that it starts with, if that is of the given category.
    pub fn left_operand(&self, category: CategoryId) -> Option<(&Hole, &Phrase)> {
        match self.steps.first()? {
            Step::Hole(hole @ Hole { element: Element::Phrase(phrase), list: None, .. })
                if phrase.category == category =>
            {
                Some((hole, phrase))
            }
            _ => None,
        }
    }
}

impl Phrase {
    pub fn whole(category: CategoryId) -> Phrase {
        Phrase { category, level: 0, bracketed: Vec::new(), padded_for: Vec::new(), guarded: false }
    }

    /// How many pairs of brackets a term is printed in here.
    pub fn brackets_for(&self, production: &Production, term: &Term) -> usize {
        fn has_within(term: &Term, atoms: &[Term], levels: usize) -> bool {
            atoms.contains(term) || levels > 0 && term.args().iter().any(|arg| has_within(arg, atoms, levels - 1))
        }
        let is_listed = term.functor().is_some_and(|functor| self.bracketed.contains(&functor));
        let is_padded = !self.padded_for.is_empty() && has_within(term, &self.padded_for, NEAR_THE_TOP);
        usize::from(production.level < self.level || is_listed) + usize::from(is_padded)
    }
}

/// Matches a term against a pattern. With `holes_match`, a variable of the term matches any part of the pattern.
pub fn take_apart<'t>(pattern: &Term, term: &'t Term, holes_match: bool) -> Option<Parts<'t>> {
    fn walk<'t>(pattern: &Term, term: &'t Term, holes_match: bool, parts: &mut Parts<'t>) -> bool {
        match (pattern, term) {
            (Term::Var(variable), _) => parts[*variable as usize].replace(term).is_none(),
            (_, Term::Var(_)) => holes_match,
            (Term::Compound(..), _) if pattern.functor() == term.functor() => {
                pattern.args().iter().zip(term.args()).all(|(pattern, term)| walk(pattern, term, holes_match, parts))
            }
            _ => pattern == term,
        }
    }
    let mut parts = [None; MAX_HOLES];
    walk(pattern, term, holes_match, &mut parts).then_some(parts)
}
