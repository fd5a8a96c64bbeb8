//! What a language's own `explanation/2` has to say of a program.

use serde_json::Value;

use super::{Explainer, NodeId, Tree};
use crate::logic::engine::Stop;
use crate::logic::rules::Rules;
use crate::logic::term::{Term, deep};

pub enum Question {
    Verdict {
        is_well_typed: bool,
    },
    /// Where a part of an expression's type comes from.
    Focus {
        node: NodeId,
        selectors: Vec<Term>,
    },
    Types,
    /// The notes that accompany any verdict.
    Summary,
}

pub struct Note {
    pub kind: String,
    pub depth: usize,
    pub node: NodeId,
    pub text: String,
    pub facts: serde_json::Map<String, Value>,
}

impl Explainer<'_> {
    pub fn has_notes(&self) -> bool {
        self.language.engine.rules.id(Rules::explanation_functor()).is_some()
    }

    pub fn notes(&self, tree: &Tree, question: &Question) -> Result<Vec<Note>, Stop> {
        let engine = &self.language.engine;
        let Some(predicate) = engine.rules.id(Rules::explanation_functor()) else { return Ok(Vec::new()) };
        let question = match question {
            Question::Verdict { is_well_typed } => {
                Term::new("verdict", [Term::atom(if *is_well_typed { "well_typed" } else { "ill_typed" })])
            }
            Question::Focus { node, selectors } => {
                Term::new("focus", [path_of(tree, *node), Term::list(selectors.clone())])
            }
            Question::Types => Term::atom("types"),
            Question::Summary => Term::atom("summary"),
        };
        let request = Term::new("request", [tree.term(Tree::ROOT).clone(), question]);
        let notes = engine.solve(predicate, &request, self.steps(tree))?.map_or(Term::NIL, |solution| solution.output);
        Ok(notes.items().filter_map(|note| self.note(tree, note)).collect())
    }

    fn note(&self, tree: &Tree, note: &Term) -> Option<Note> {
        let ("note", [kind, Term::Int(depth), path, words, facts]) = note.parts()? else { return None };
        let (kind, depth) = (self.word(kind), usize::try_from(*depth).ok()?);
        Some(Note { kind, depth, node: node_at(tree, path)?, text: self.words(words), facts: self.facts(facts)? })
    }

    fn words(&self, words: &Term) -> String {
        words.items().map(|word| self.word(word)).collect::<Vec<_>>().join(" ").replace(" ,", ",")
    }

    fn word(&self, word: &Term) -> String {
        match word.parts() {
            Some(("type", [term])) => self.language.type_text(&term.normalized()),
            Some(("program", [term])) if let Ok(text) = self.language.syntax.print_program(term) => {
                text.trim_end().to_owned()
            }
            Some(("selectors", [path])) => path.items().map(|it| self.word(it)).collect::<Vec<_>>().join("."),
            Some(("words", [words])) => self.words(words),
            Some((name, [])) => name.to_owned(),
            _ => format!("{word:?}"),
        }
    }

    fn facts(&self, pairs: &Term) -> Option<serde_json::Map<String, Value>> {
        let fact = |pair: &Term| match pair.parts()? {
            ("-", [name, value]) => Some((self.word(name), deep(|| self.value(value)))),
            _ => None,
        };
        pairs.items().map(fact).collect()
    }

    fn value(&self, value: &Term) -> Value {
        match value.as_list() {
            Some(items) => self
                .facts(value)
                .filter(|_| !items.is_empty())
                .map_or_else(|| items.into_iter().map(|item| self.value(item)).collect(), Value::Object),
            None => value.as_int().map_or_else(|| self.word(value).into(), Value::from),
        }
    }
}

/// The numbers of the arguments that lead to a node, the innermost first.
fn path_of(tree: &Tree, node: NodeId) -> Term {
    Term::list(tree.path(node).into_iter().rev().map(|index| Term::Int(index as i64 + 1)))
}

fn node_at(tree: &Tree, path: &Term) -> Option<NodeId> {
    let index = |number: &Term| usize::try_from(number.as_int()? - 1).ok();
    let child = |node, step: &Term| match step.parts() {
        Some(("item", [number])) => tree.items(node).get(index(number)?).copied(),
        _ => tree.children(node).nth(index(step)?),
    };
    path.as_list()?.into_iter().rev().try_fold(Tree::ROOT, child)
}
