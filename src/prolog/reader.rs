//! Reads Prolog files into sentences that know where they came from.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};

use super::machine::Scryer;
use super::sentences;
use crate::term::{Functor, Readable, Symbol, Term};
use crate::text::{Location, Source};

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
    pub fn read(&mut self, source: Source) -> Result<Vec<Sentence>> {
        let source = Arc::new(source);
        let at = |offset| Location { source: source.clone(), offset };
        let ranges = sentences::split(&source.text).map_err(|flaw| anyhow!("{}: {}", at(flaw.offset), flaw.problem))?;
        let mut sentences = Vec::new();
        for range in ranges {
            let location = at(range.start);
            let (term, variables) = self.read_sentence(&source.text[range]).context(location.clone())?;
            let sentence = Sentence { term, variables, location: location.clone() };
            if !self.obey(&sentence).context(location)? {
                sentences.push(sentence);
            }
        }
        Ok(sentences)
    }

    /// Reads a text that is one term, with or without a full stop. Nothing in it is run.
    pub fn read_term(&mut self, text: &str) -> Result<Term> {
        let stopped = if sentences::split(text).is_ok() { text.to_owned() } else { format!("{text}\n.") };
        let ranges = sentences::split(&stopped).map_err(|flaw| anyhow!(flaw.problem))?;
        let [range] = &ranges[..] else { bail!("expected one Prolog term") };
        Ok(self.read_sentence(&stopped[range.clone()])?.0)
    }

    /// The `use_module` directives read so far, which a machine that runs the rules must repeat.
    pub fn imports(&self) -> &[Term] {
        &self.imports
    }

    /// Whether Scryer itself, or a library imported so far, has this predicate.
    pub fn defines(&mut self, predicate: Functor) -> Result<bool> {
        let head = Term::new(predicate.name, (0..predicate.arity as u32).map(Term::Var));
        Ok(self.ask(Term::new("defined", [head]))?.is_some())
    }

    fn read_sentence(&mut self, text: &str) -> Result<(Term, Vec<Symbol>)> {
        let result = self.ask(Term::new("read_sentence", [Term::atom(text), Scryer::ANSWER]))?;
        match result.as_ref().and_then(Term::parts) {
            Some(("sentence", [term, names])) => {
                let count = term.variables().max().map_or(0, |last| last as usize + 1);
                let mut variables = vec![Symbol::new("_"); count];
                for binding in names.items() {
                    if let [Term::Atom(name), Term::Var(variable)] = binding.args() {
                        variables[*variable as usize] = *name;
                    }
                }
                Ok((term.clone(), variables))
            }
            Some(("refused", [error])) => bail!("syntax error: {}", explain(error)),
            _ => bail!("Scryer could not read this"),
        }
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
            // Clauses need not be adjacent or declared here.
            Some(("discontiguous" | "module", _)) => return Ok(true),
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

fn explain(error: &Term) -> String {
    match error.parts() {
        Some(("syntax_error", [kind])) => match kind.parts() {
            Some(("incomplete_reduction", [])) => {
                "look for a missing comma, bracket or full stop, or an operator that is not declared".to_owned()
            }
            _ => format!("{kind:?}").replace('_', " "),
        },
        _ => format!("{error:?}"),
    }
}
