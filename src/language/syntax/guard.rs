//! Keeps a phrase from being read as more of the one before it, in a syntax with nothing between the two.
//!
//! A guard is a bracket spelt as a construct of the language. The printer wraps a phrase that starts badly, and the
//! parser takes the wrapping off. A phrase that looks wrapped already is wrapped again, so reading undoes printing.

use anyhow::{Context, Result, ensure};

use super::grammar::{CategoryId, Element, Grammar, Guard, Phrase, Step, take_apart};
use crate::logic::term::Term;

impl Guard {
    pub fn read(starts: &Term, inner: &Term, wrapped: &Term) -> Result<Guard> {
        let holes: Vec<Term> = wrapped.variables().map(Term::Var).collect();
        ensure!(
            holes == [inner.clone()] && !wrapped.is_var(),
            "a guard's wrapping must hold its variable once, and no other"
        );
        let expected = "a guard's starts are a list of strings and the word brackets";
        let (brackets, prefixes): (Vec<&Term>, Vec<&Term>) =
            starts.as_list().context(expected)?.into_iter().partition(|start| **start == Term::atom("brackets"));
        let prefixes = prefixes.into_iter().map(Term::as_text).collect::<Option<_>>().context(expected)?;
        Ok(Guard { prefixes, brackets: !brackets.is_empty(), wrapping: wrapped.normalized() })
    }

    /// What to print for a term in a guarded place, if not the term itself.
    pub fn wrap(&self, grammar: &Grammar, category: CategoryId, term: &Term) -> Option<Term> {
        self.is_needed(grammar, category, term).then(|| self.wrapping.map_variables(&mut |_| term.clone()))
    }

    /// What a term read in a guarded place stands for.
    pub fn unwrap<'t>(&self, grammar: &Grammar, category: CategoryId, term: &'t Term) -> &'t Term {
        self.inside(term).filter(|inner| self.is_needed(grammar, category, inner)).unwrap_or(term)
    }

    fn inside<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        take_apart(&self.wrapping, term, false)?[0]
    }

    fn is_needed(&self, grammar: &Grammar, category: CategoryId, term: &Term) -> bool {
        let innermost = std::iter::successors(Some(term), |term| self.inside(term)).last().unwrap_or(term);
        self.starts_badly(grammar, &Phrase::whole(category), innermost).unwrap_or(false)
    }

    fn starts_badly<'a>(&self, grammar: &'a Grammar, mut phrase: &'a Phrase, mut term: &Term) -> Option<bool> {
        let has_prefix = |text: &str| self.prefixes.iter().any(|prefix| text.starts_with(prefix));
        loop {
            let (production, parts) = grammar.production_for(phrase.category, term)?;
            if phrase.brackets_for(production, term) > 0 {
                return Some(self.brackets);
            }
            let hole = match production.steps.iter().find(|step| !matches!(step, Step::Optional(_)))? {
                Step::Token(token) => return Some(has_prefix(token.as_str())),
                Step::Hole(hole) => hole,
                Step::Optional(_) | Step::Dropped(_) => return Some(false),
            };
            let part = parts[hole.variable]?;
            term = if hole.list.is_some() { part.items().next()? } else { part };
            match &hole.element {
                Element::Phrase(inner) => phrase = inner,
                Element::Token(class) => return Some(has_prefix(&grammar.token_text(*class, term)?)),
            }
        }
    }
}
