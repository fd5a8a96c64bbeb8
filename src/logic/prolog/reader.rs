//! Reads Prolog files into sentences that know where they came from.

use std::ops::Range;

use anyhow::{Result, bail};

use super::machine::Scryer;
use super::parser::{Dialect, parse};
use super::{sentences, slips, spans};
use crate::logic::term::{Functor, Readable, Symbol, Term};
use crate::text::diagnostic::{Diagnostic, Problems};
use crate::text::{Location, Source};

/// Scryer takes a term in time that grows with the square of its depth.
const MAX_NESTING: usize = 2000;
const MAX_SENTENCE_BYTES: usize = 256 * 1024;
/// What both engines have built in, or only SWI-Prolog has. A machine that loads a library starts more slowly.
const NEEDLESS_LIBRARIES: [&str; 12] = [
    "dif",
    "freeze",
    "between",
    "apply",
    "apply_macros",
    "yall",
    "plunit",
    "readutil",
    "when",
    "strings",
    "main",
    "pprint",
];

/// A clause or a directive.
#[derive(Clone, Debug)]
pub struct Sentence {
    pub term: Term,
    /// The name of each variable, `_` for an anonymous one.
    pub variables: Vec<Symbol>,
    pub location: Location,
}

impl Sentence {
    pub fn directive(&self) -> Option<&Term> {
        match self.term.parts()? {
            (":-", [directive]) => Some(directive),
            _ => None,
        }
    }

    /// The head of a clause.
    pub fn head_term(&self) -> &Term {
        match self.term.parts() {
            Some((":-", [head, _])) => head,
            _ => &self.term,
        }
    }

    /// Where a part of this sentence is written. A part that expansion made is located by its functor's name.
    pub fn place_of(&self, part: &Term) -> Location {
        let name = |term: &Term| term.functor().map(|functor| functor.name);
        let find = |is_it: &dyn Fn(&Term) -> bool| self.term.subterms().position(is_it);
        let index = find(&|term| part.identity().is_some() && term.identity() == part.identity())
            .or_else(|| find(&|term| term == part))
            .or_else(|| find(&|term| name(term).is_some() && name(term) == name(part)));
        index.map_or_else(|| self.head(), |index| self.subterm(index))
    }

    /// Where the head of a clause is written, or what a directive declares.
    pub fn head(&self) -> Location {
        self.subterm(usize::from(matches!(self.term.parts(), Some((":-", [_, ..])))))
    }

    fn subterm(&self, index: usize) -> Location {
        self.location.part(spans(self.location.text(), &self.term).swap_remove(index))
    }

    /// A part of this sentence as its author wrote it.
    pub fn show<'a>(&'a self, part: &'a Term) -> Readable<'a> {
        Readable::new(part, &self.variables)
    }
}

#[derive(Default)]
pub struct Reader {
    pub dialect: Dialect,
    /// It starts only for rules that import a library, or call what they do not define.
    scryer: Option<Scryer>,
    imports: Vec<Term>,
}

impl Reader {
    pub fn with_strings() -> Reader {
        Reader { dialect: Dialect { has_strings: true, ..Dialect::default() }, ..Reader::default() }
    }

    /// The sentences of a file. Operator declarations and imports take effect here and are left out.
    pub fn read(&mut self, source: Source, problems: &mut Problems) -> Vec<Sentence> {
        let mut sentences = Vec::new();
        for location in split(&source.into(), problems) {
            match read_sentence(location, &self.dialect) {
                Ok(sentence) => match sentence.directive().map_or(Ok(false), |directive| self.obey(directive)) {
                    Ok(true) => {}
                    Ok(false) => sentences.push(sentence),
                    refused => _ = problems.check("declaration", &sentence.head(), refused),
                },
                Err(problem) => problems.add(*problem),
            }
        }
        sentences
    }

    /// Declares a file's operators ahead of time, for files that are read before it. Reading it finds its problems.
    pub fn take_operators(&mut self, source: Source) {
        for location in split(&source.into(), &mut Problems::default()) {
            let sentence = read_sentence(location, &self.dialect).ok();
            sentence.as_ref().and_then(Sentence::directive).map(|directive| self.declare_operators(directive));
        }
    }

    /// The `use_module` directives read so far, which a machine that runs the rules must repeat.
    pub fn imports(&self) -> &[Term] {
        &self.imports
    }

    /// Whether Scryer itself, or a library imported so far, has this predicate.
    pub fn defines(&mut self, predicate: Functor) -> bool {
        let head = Term::new(predicate.name, (0..predicate.arity as u32).map(Term::Var));
        matches!(self.ask(Term::new("defined", [head])), Ok(Some(_)))
    }

    /// Runs a directive that changes how later text is read. Tells whether it was one.
    fn obey(&mut self, directive: &Term) -> Result<bool> {
        match directive.parts() {
            Some(("use_module", [library, ..])) if let Some(("library", [name])) = library.parts() => {
                let is_needed = name.as_atom().is_none_or(|name| !NEEDLESS_LIBRARIES.contains(&name.as_str()));
                is_needed.then(|| self.import(directive)).transpose().map(|_| true)
            }
            _ => self.declare_operators(directive),
        }
    }

    fn declare_operators(&mut self, directive: &Term) -> Result<bool> {
        match directive.parts() {
            Some(("op", [priority, kind, names])) => {
                self.dialect.operators.declare(priority, kind, names).map(|()| true)
            }
            Some(("module", [_, exports])) => {
                exports.items().try_for_each(|it| self.declare_operators(it).map(drop)).map(|()| true)
            }
            Some((",", [first, second])) => Ok(self.declare_operators(first)? & self.declare_operators(second)?),
            _ => Ok(false),
        }
    }

    fn import(&mut self, directive: &Term) -> Result<()> {
        let result = self.ask(Term::new("import", [directive.clone(), Scryer::ANSWER]))?;
        let Some(("operators", [operators])) = result.as_ref().and_then(Term::parts) else {
            bail!("Scryer Prolog has no {:?} to import", directive.args()[0]);
        };
        self.imports.push(directive.clone());
        operators.items().try_for_each(|operator| self.declare_operators(operator).map(drop))
    }

    fn ask(&mut self, goal: Term) -> Result<Option<Term>> {
        self.scryer.get_or_insert_with(Scryer::start).ask("inhabit_reader", &goal)
    }
}

/// Reads a text that is one term, with or without a full stop. Nothing in it is run.
pub fn read_term(text: &str, dialect: &Dialect) -> Result<Term, Box<Diagnostic>> {
    let text = if sentences::split(text).is_ok() { text.to_owned() } else { format!("{text}\n.") };
    let (whole, mut problems) = (Location::from(Source { name: String::new(), text }), Problems::default());
    match (&split(&whole, &mut problems)[..], problems.0.pop()) {
        (_, Some(problem)) => Err(problem.into()),
        ([only], None) => Ok(read_sentence(only.clone(), dialect)?.term),
        _ => Err(Diagnostic::error("syntax", "expected one Prolog term").at(whole).into()),
    }
}

fn read_sentence(location: Location, dialect: &Dialect) -> Result<Sentence, Box<Diagnostic>> {
    if let Some(bracket) = sentences::nested_deeper(location.text(), MAX_NESTING) {
        let problem = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
        return Err(Diagnostic::error("limit", problem).at(location.part(bracket)).into());
    }
    let bytes: usize = sentences::tokens(location.text()).map_while(Result::ok).map(|token| token.len()).sum();
    if bytes > MAX_SENTENCE_BYTES {
        let problem = format!("this term is longer than the limit of {} KiB", MAX_SENTENCE_BYTES >> 10);
        return Err(Diagnostic::error("limit", problem).at(location.part(0..0)).into());
    }
    match parse(location.text(), dialect) {
        Ok((term, variables)) => Ok(Sentence { term, variables, location }),
        Err(stop) => Err(refusal(&location, stop, dialect).into()),
    }
}

fn refusal(sentence: &Location, stop: Range<usize>, dialect: &Dialect) -> Diagnostic {
    if let Some(slip) = slips::find(sentence.text(), |token| dialect.operators.has(Symbol::new(token))) {
        return Diagnostic::error("syntax", slip.problem).at(sentence.part(slip.range)).help(slip.help);
    }
    let token = &sentence.text()[stop.clone()];
    let (problem, help) = match token.starts_with(['\'', '"']) {
        true => ("this has an unknown escape".to_owned(), "write a backslash in quotes as \\\\"),
        false => (
            format!("{token} cannot stand here"),
            "put brackets round the operands, or round an operator that is a name",
        ),
    };
    Diagnostic::error("syntax", problem).at(sentence.part(stop)).help(help)
}

fn split(file: &Location, problems: &mut Problems) -> Vec<Location> {
    let ranges = sentences::split(file.text()).unwrap_or_else(|flaw| {
        problems.add(Diagnostic::error("syntax", flaw.problem).at(file.part(flaw.offset..flaw.offset)));
        Vec::new()
    });
    ranges.into_iter().map(|range| file.part(range)).collect()
}
