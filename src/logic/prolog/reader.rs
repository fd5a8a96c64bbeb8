//! Reads Prolog files into sentences that know where they came from.

use anyhow::{Result, bail};

use super::machine::Scryer;
use super::{sentences, slips, spans};
use crate::logic::term::{Functor, Readable, Symbol, Term};
use crate::text::diagnostic::{Diagnostic, Problems};
use crate::text::{Location, Source};

/// Scryer reads a term in time that grows with the square of its depth.
const MAX_NESTING: usize = 2000;
const MAX_SENTENCE_BYTES: usize = 256 * 1024;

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

pub struct Reader {
    scryer: Scryer,
    imports: Vec<Term>,
}

impl Reader {
    pub fn new() -> Reader {
        Reader { scryer: Scryer::start(), imports: Vec::new() }
    }

    /// The sentences of a file. Operator declarations and imports take effect here and are left out.
    pub fn read(&mut self, source: Source, problems: &mut Problems) -> Vec<Sentence> {
        let mut sentences = Vec::new();
        for location in split(&source.into(), problems) {
            match self.read_sentence(location) {
                Ok(sentence) => match self.obey(&sentence) {
                    Ok(true) => {}
                    Ok(false) => sentences.push(sentence),
                    refused => _ = problems.check("declaration", &sentence.head(), refused),
                },
                Err(problem) => problems.add(*problem),
            }
        }
        sentences
    }

    /// Reads a text that is one term, with or without a full stop. Nothing in it is run.
    pub fn read_term(&mut self, text: &str) -> Result<Term, Box<Diagnostic>> {
        let text = if sentences::split(text).is_ok() { text.to_owned() } else { format!("{text}\n.") };
        let (whole, mut problems) = (Location::from(Source { name: String::new(), text }), Problems::default());
        match (&split(&whole, &mut problems)[..], problems.0.pop()) {
            (_, Some(problem)) => Err(problem.into()),
            ([only], None) => Ok(self.read_sentence(only.clone())?.term),
            _ => Err(Diagnostic::error("syntax", "expected one Prolog term").at(whole).into()),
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

    fn read_sentence(&mut self, location: Location) -> Result<Sentence, Box<Diagnostic>> {
        if let Some(bracket) = sentences::nested_deeper(location.text(), MAX_NESTING) {
            let problem = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
            return Err(Diagnostic::error("limit", problem).at(location.part(bracket)).into());
        }
        let text = sentences::with_plain_spaces(location.text());
        if text.len() > MAX_SENTENCE_BYTES {
            let problem = format!("this term is longer than the limit of {} KiB", MAX_SENTENCE_BYTES >> 10);
            return Err(Diagnostic::error("limit", problem).at(location.part(0..0)).into());
        }
        let text = Term::atom(&*text);
        let result = self.ask(Term::new("read_sentence", [text, Scryer::ANSWER])).ok().flatten();
        let Some(("sentence", [term, names])) = result.as_ref().and_then(Term::parts) else {
            return Err(self.refusal(&location, result.as_ref().and_then(|refused| refused.args().first())).into());
        };
        let count = term.variables().max().map_or(0, |last| last as usize + 1);
        let mut variables = vec![Symbol::new("_"); count];
        for binding in names.items() {
            if let [Term::Atom(name), Term::Var(variable)] = binding.args() {
                variables[*variable as usize] = *name;
            }
        }
        Ok(Sentence { term: term.clone(), variables, location })
    }

    fn refusal(&mut self, sentence: &Location, error: Option<&Term>) -> Diagnostic {
        let operators = self.ask(Term::new("operators", [Scryer::ANSWER])).ok().flatten().unwrap_or(Term::NIL);
        let is_operator = |token: &str| operators.items().any(|name| name.parts() == Some((token, &[])));
        if let Some(slip) = slips::find(sentence.text(), is_operator) {
            return Diagnostic::error("syntax", slip.problem).at(sentence.part(slip.range)).help(slip.help);
        }
        let problem = match error.and_then(Term::parts) {
            Some(("syntax_error", [kind])) if kind.parts() != Some(("incomplete_reduction", &[])) => {
                format!("{kind:?}").replace('_', " ")
            }
            _ => "this cannot be read as a term".to_owned(),
        };
        let help = "put an operator that is used as a name in parentheses, and write a backslash in quotes as \\\\";
        Diagnostic::error("syntax", problem).at(sentence.clone()).help(help)
    }

    /// Runs a directive that changes how later text is read. Tells whether the sentence was one.
    fn obey(&mut self, sentence: &Sentence) -> Result<bool> {
        let Some(directive) = sentence.directive() else { return Ok(false) };
        match directive.parts() {
            Some(("op", [_, _, _])) => {}
            Some(("use_module", [library, ..])) => match library.parts() {
                // Both engines have these built in, and a machine that loads them starts more slowly.
                Some(("library", [name])) if matches!(name.parts(), Some(("dif" | "freeze" | "between", []))) => {
                    return Ok(true);
                }
                Some(("library", [_])) => self.imports.push(directive.clone()),
                _ => bail!("only Scryer's libraries can be imported, as in use_module(library(clpz))"),
            },
            // Clauses need not be adjacent or declared here, and the occurs check is always on.
            Some(("discontiguous" | "module" | "dynamic" | "set_prolog_flag", _)) => return Ok(true),
            _ => return Ok(false),
        }
        let result = self.ask(Term::new("obey", [directive.clone(), Scryer::ANSWER]))?;
        match result.as_ref().and_then(Term::parts) {
            Some(("refused", [error])) => bail!("{} failed: {error:?}", sentence.show(directive)),
            _ => Ok(true),
        }
    }

    fn ask(&mut self, goal: Term) -> Result<Option<Term>> {
        self.scryer.ask("inhabit_reader", &goal)
    }
}

fn split(file: &Location, problems: &mut Problems) -> Vec<Location> {
    let ranges = sentences::split(file.text()).unwrap_or_else(|flaw| {
        problems.add(Diagnostic::error("syntax", flaw.problem).at(file.part(flaw.offset..flaw.offset)));
        Vec::new()
    });
    ranges.into_iter().map(|range| file.part(range)).collect()
}
