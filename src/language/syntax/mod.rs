//! Programs and types as text. One table of productions gives the printer, the parser and the filling of holes.

mod audit;
mod document;
mod error;
mod fill;
mod grammar;
mod guard;
mod implicit;
mod indentation;
mod inherit;
mod items;
mod lexer;
mod outline;
mod parser;
mod printer;
mod reshape;
mod schema;
mod spans;
mod table;
mod test_file;
mod tokens;

use std::ops::Range;

use anyhow::Result;

pub use audit::{Gap, Misreading};
pub use error::{MAX_NESTING, SyntaxError};
pub use grammar::{CategoryId, ClassId, Readers};
pub use outline::{Content, Node, Role};
pub use reshape::Shape;
pub use schema::{Construct, Spelt};
pub use spans::Sites;
pub use table::{DECLARATIONS, is_syntax};
pub use test_file::{Expectation, TestFiles};

use crate::logic::choices::Choices;
use crate::logic::engine::Names;
use crate::logic::prolog::{Dialect, Sentence};
use crate::logic::rules::{Rules, Sorts};
use crate::logic::term::{Symbol, Term};
use crate::text::diagnostic::Problems;
use grammar::Grammar;

pub struct Syntax {
    grammar: Grammar,
    /// A language without productions writes Prolog terms, and its grammar only tells what shapes they have.
    has_table: bool,
    /// What those terms are read with.
    dialect: Dialect,
    writes_own_operators: bool,
    features_of: Option<FeaturesOf>,
}

type FeaturesOf = Box<dyn Fn(&Term) -> Vec<Symbol> + Send + Sync>;

impl Syntax {
    /// Reads the sentences for which [`is_syntax`] holds, of each language in a line that extend each other.
    pub fn new(
        layers: Vec<Vec<Sentence>>,
        rules: &Rules,
        sorts: &Sorts,
        readers: Readers,
        dialect: Dialect,
    ) -> Result<Syntax, Problems> {
        let sentences = inherit::merge(layers)?;
        let has_table = sentences.iter().any(|sentence| sentence.directive().is_none());
        let mut grammar = table::read(&sentences, readers)?;
        if !has_table {
            implicit::add_shapes(&mut grammar, sorts, &sentences)?;
        }
        table::require_name_classes(&grammar, rules)?;
        let writes_own_operators = rules.is_plain || dialect.operators.has_changed();
        Ok(Syntax { grammar, has_table, dialect, writes_own_operators, features_of: None })
    }

    /// Says how to find the features that a program's text names.
    pub fn name_features_by(&mut self, features_of: impl Fn(&Term) -> Vec<Symbol> + Send + Sync + 'static) {
        self.features_of = Some(Box::new(features_of));
    }

    pub fn has_table(&self) -> bool {
        self.has_table
    }

    /// The keywords that types are written with.
    pub fn type_words(&self) -> impl Iterator<Item = &'static str> {
        let types = self.grammar.categories.get(self.grammar.types).filter(|_| self.has_table);
        let steps = types.into_iter().flat_map(|it| &it.productions).flat_map(|it| &it.steps);
        steps.filter_map(|step| if let grammar::Step::Token(token) = step { Some(token.as_str()) } else { None })
    }

    /// Whether a word is a keyword, or a name that generated programs may have.
    pub fn has_word(&self, word: &str) -> bool {
        let (grammar, stem) = (&self.grammar, word.trim_end_matches(|it: char| it.is_ascii_digit()));
        let mut names = self.name_classes().flat_map(|class| self.pool(class)).filter_map(Term::as_atom);
        let mut functors = grammar.categories.iter().flat_map(|it| &it.productions).filter_map(|it| it.functor);
        grammar.lexicon.words().any(|it| it == word)
            || names.any(|name| [word, stem].contains(&name.as_str()))
            || !self.has_table && functors.any(|functor| functor.name.as_str() == word)
    }

    /// What a program's file name ends in, after the dot.
    pub fn extension(&self) -> &str {
        &self.grammar.extension
    }

    pub fn names(&self) -> Names {
        let mut names = Names::default();
        let classes: Vec<ClassId> = self.name_classes().collect();
        for &class in &classes {
            let lookalikes =
                (0..classes.len()).filter(|&other| self.grammar.looks_like(classes[other], class)).collect();
            names.add(
                self.grammar.classes[class].name,
                self.pool(class).iter().filter_map(Term::as_atom).collect(),
                lookalikes,
            );
        }
        names
    }

    /// Replaces the values that holes of a token class are filled with.
    pub fn set_pool(&mut self, class: &str, values: &[&str]) -> Result<()> {
        self.grammar.set_pool(class, values)
    }

    /// Makes a derived program ground. `None` if it has no syntax.
    pub fn fill(&self, program: &Term, choices: &mut Choices) -> Option<Term> {
        fill::fill(&self.grammar, program, choices)
    }

    pub fn outline<'t>(&self, program: &'t Term) -> Vec<Node<'t>> {
        outline::outline(&self.grammar, program)
    }

    pub fn leaves(&self, category: CategoryId, names: &[(ClassId, &Term)]) -> Vec<Term> {
        outline::leaves(&self.grammar, category, names)
    }

    pub fn wrappings(&self, category: CategoryId, inner: &Term) -> Vec<Term> {
        outline::wrappings(&self.grammar, category, inner)
    }

    pub fn wrappers(&self, category: CategoryId) -> Vec<Shape> {
        reshape::wrappers(&self.grammar, category)
    }

    pub fn recast(&self, category: CategoryId, term: &Term, choices: &mut Choices) -> Option<Shape> {
        reshape::recast(&self.grammar, category, term, choices)
    }

    pub fn mention(
        &self,
        category: CategoryId,
        choices: &mut Choices,
        name: impl Fn(ClassId, &mut Choices) -> Option<Term>,
    ) -> Option<Term> {
        reshape::mention(&self.grammar, category, choices, name)
    }

    pub fn category_count(&self) -> usize {
        self.grammar.categories.len()
    }

    /// Whether programs are read by something other than the table, which may read a printed program otherwise.
    pub fn has_reader(&self) -> bool {
        self.grammar.reader.is_some()
    }

    /// Whether a term can be a token of a class.
    pub fn accepts(&self, class: ClassId, token: &Term) -> bool {
        self.grammar.lexicon.accepts(&self.grammar.classes[class], token)
    }

    pub fn bindings(&self, category: CategoryId, value: &Term, body: impl Fn(Term) -> Term) -> Vec<Term> {
        outline::bindings(&self.grammar, category, value, body)
    }

    /// The values that holes of a class are filled with, simplest first.
    pub fn pool(&self, class: ClassId) -> &[Term] {
        &self.grammar.classes[class].pool
    }

    /// The other classes whose names are also valid names of `class`.
    pub fn lookalikes_of(&self, class: Symbol) -> Vec<Symbol> {
        let looks_like =
            |&other: &ClassId| self.grammar.class(class).is_some_and(|class| self.grammar.looks_like(other, class));
        (0..self.grammar.classes.len()).filter(looks_like).map(|other| self.grammar.classes[other].name).collect()
    }

    pub fn programs(&self) -> CategoryId {
        self.grammar.program
    }

    pub fn types(&self) -> CategoryId {
        self.grammar.types
    }

    pub fn name_classes(&self) -> impl Iterator<Item = ClassId> {
        (0..self.grammar.classes.len()).filter(|&class| self.is_name(class))
    }

    pub fn class_name(&self, class: ClassId) -> Symbol {
        self.grammar.classes[class].name
    }

    pub fn is_type(&self, category: CategoryId) -> bool {
        self.has_table && category == self.grammar.types
    }

    pub fn is_name(&self, class: ClassId) -> bool {
        self.grammar.classes[class].is_name()
    }

    /// A line of text as a comment of the language, or failing that, of Prolog.
    pub fn comment(&self, text: &str) -> String {
        match self.grammar.lexicon.comments.first() {
            Some(lexer::Comment { open, close, .. }) => format!("{open} {text} {close}").trim_end().to_owned(),
            None => format!("% {text}"),
        }
    }

    /// A program's text, laid out in lines and ending in a newline.
    pub fn print_program(&self, program: &Term) -> Result<String> {
        let text = if self.has_table {
            let features = || self.features_of.as_ref().map_or_else(Vec::new, |features_of| features_of(program));
            printer::print_naming(&self.grammar, self.grammar.program, program, &features)?.laid_out()
        } else {
            self.as_term(program)
        };
        Ok(text + "\n")
    }

    /// A program's text, if it parses back to the same term. A mutated or shrunk program may not, as it can have a name
    /// of the wrong class or a form that the rules never derive.
    pub fn faithful_text(&self, program: &Term) -> Option<String> {
        let is_faithful =
            |text: &String| !self.has_table || self.parse_program(text).is_ok_and(|read| read == *program);
        self.print_program(program).ok().filter(is_faithful)
    }

    fn as_term(&self, term: &Term) -> String {
        implicit::print(term, self.writes_own_operators.then_some(&self.dialect))
    }

    pub fn print_type(&self, term: &Term) -> Result<String> {
        if !self.has_table {
            return Ok(self.as_term(term));
        }
        Ok(printer::print(&self.grammar, self.grammar.types, term)?.flat())
    }

    /// Whether a program's value is all that it prints.
    pub fn prints(&self) -> bool {
        !self.grammar.printing.is_empty()
    }

    pub fn printing_phrases(&self) -> &[(CategoryId, Term)] {
        &self.grammar.printing
    }

    pub fn reductions(&self, category: CategoryId, term: &Term) -> Vec<Term> {
        reshape::reductions(&self.grammar, category, term)
    }

    pub fn sequence(&self, category: CategoryId, phrases: [Term; 2]) -> Option<Term> {
        reshape::sequence(&self.grammar, category, phrases)
    }

    /// `None` for a value that has no printed form, such as a function.
    pub fn print_value(&self, value: &Term) -> Option<String> {
        if self.prints() {
            let piece = |it: &Term| it.as_atom().map(|it| it.to_string()).or_else(|| Some(it.as_int()?.to_string()));
            return Some(value.items().map(piece).collect::<Option<String>>()?.trim().to_owned());
        }
        if !self.has_table {
            return Some(self.as_term(value));
        }
        Some(printer::print(&self.grammar, self.grammar.values?, value).ok()?.flat())
    }

    pub fn test_files(&self) -> &TestFiles {
        &self.grammar.test_files
    }

    pub fn parse_program(&self, text: &str) -> Result<Term, SyntaxError> {
        self.parse_noting(text, None)
    }

    /// A program, with the byte range of each of its [`Term::subterms`].
    pub fn parse_with_spans(&self, text: &str) -> Result<(Term, Vec<Range<usize>>), SyntaxError> {
        let mut sites = Sites::default();
        let program = self.parse_noting(text, Some(&mut sites))?;
        let spans = if self.has_table {
            sites.spans(&program, 0..text.len())
        } else {
            crate::logic::prolog::spans(text, &program)
        };
        Ok((program, spans))
    }

    fn parse_noting(&self, text: &str, sites: Option<&mut Sites>) -> Result<Term, SyntaxError> {
        let program = match self.grammar.reader {
            Some(read) => read(text, sites)?,
            None if self.has_table => parser::parse(&self.grammar, self.grammar.program, text, sites)?,
            None => implicit::parse(text, &self.dialect)?,
        };
        if !program.is_ground() {
            return Err(SyntaxError::at(text, 0, "a program cannot have unknown parts".to_owned()));
        }
        Ok(program)
    }

    pub fn parse_value(&self, text: &str) -> Option<Term> {
        if self.has_table {
            parser::parse(&self.grammar, self.grammar.values?, text, None)
        } else {
            implicit::parse(text, &self.dialect)
        }
        .ok()
    }

    pub fn parse_type(&self, text: &str) -> Result<Term, SyntaxError> {
        if self.has_table {
            parser::parse(&self.grammar, self.grammar.types, text, None)
        } else {
            implicit::parse(text, &self.dialect)
        }
    }
}

#[cfg(test)]
mod tests;
