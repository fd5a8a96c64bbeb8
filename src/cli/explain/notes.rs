//! The part of `inhabit explain` that puts questions to a language's own analysis.

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::{PHRASE_WIDTH, Span, Subject};
use crate::explain::{Explainer, Note, Question};
use crate::logic::term::Term;
use crate::text::diagnostic::{Diagnostic, Severity};
use crate::text::{Position, abridged, inert};

#[derive(clap::Args)]
#[command(next_help_heading = "For a language with an analysis of its own")]
pub struct NoteOptions {
    /// Trace the type of the smallest expression here, as in 3:14 or 3:14-3:20
    #[arg(long, value_name = "LINE:COLUMN", value_parser = place)]
    at: Option<[Position; 2]>,
    /// The part of that type to trace, as in res.list or param(2)
    #[arg(long, value_name = "SELECTORS", value_delimiter = '.', requires = "at")]
    focus: Vec<String>,
    /// Show the inferred types of the names that the program defines
    #[arg(long, conflicts_with = "at")]
    types: bool,
}

#[derive(Serialize)]
pub struct NoteRow {
    kind: String,
    depth: usize,
    #[serde(flatten)]
    span: Span,
    text: String,
    #[serde(flatten)]
    facts: serde_json::Map<String, serde_json::Value>,
}

fn place(text: &str) -> Result<[Position; 2]> {
    let position = |text: &str| {
        let (line, column) = text.split_once(':')?;
        Some(Position { line: line.trim().parse().ok()?, column: column.trim().parse().ok()? })
    };
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    position(first).zip(position(last)).map(Into::into).context("write LINE:COLUMN, or two of those joined by -")
}

fn selector(text: &str) -> Term {
    let numbered = text.strip_suffix(')').and_then(|text| text.split_once('('));
    numbered
        .and_then(|(name, number)| Some(Term::new(name, [Term::Int(number.parse().ok()?)])))
        .unwrap_or_else(|| Term::atom(text))
}

impl NoteOptions {
    pub fn asks(&self) -> bool {
        self.at.is_some() || self.types
    }

    pub fn require_analysis(&self, explainer: &Explainer) -> Result<()> {
        let name = &explainer.language.files.name;
        ensure!(
            !self.asks() || explainer.has_notes(),
            "{name} has no analysis of its own (explanation/2), which --at and --types need"
        );
        Ok(())
    }

    pub fn notes(&self, subject: &Subject, is_well_typed: bool) -> Result<Vec<Note>> {
        let question = match self.at {
            Some(place) => {
                let selectors = self.focus.iter().filter(|it| !it.is_empty()).map(|it| selector(it.trim())).collect();
                Question::Focus { node: subject.expression_at(place)?, selectors }
            }
            None if self.types => Question::Types,
            None => Question::Verdict { is_well_typed },
        };
        subject.explainer.notes(&subject.tree, &question).context("the language's own analysis did not end")
    }
}

impl Subject<'_> {
    fn expression_at(&self, [first, last]: [Position; 2]) -> Result<usize> {
        let offset =
            |it: Position| it.offset(&self.saved.text).with_context(|| format!("there is no character at {it}"));
        let (start, end) = (offset(first)?, offset(last)?);
        let judged = self.explainer.language.sorts.judged(self.tree.term(0));
        let holds_it = |&node: &usize| judged[node] && [start, end].iter().all(|it| self.spans[node].contains(it));
        (0..self.tree.len()).rfind(holds_it).with_context(|| format!("there is no expression at {first}"))
    }

    pub fn note_row(&self, Note { kind, depth, node, text, facts }: Note) -> NoteRow {
        NoteRow { kind, depth, span: self.span(node), text, facts }
    }

    /// An error has its source underlined, with the places that the notes of its `labels` are about.
    pub fn note_texts(&self, notes: &[Note]) -> Vec<String> {
        let text = |group: &[Note]| {
            let (Note { kind, depth, node, text, .. }, labels) = (&group[0], &group[1..]);
            let (place, indentation) = (self.location(*node), "  ".repeat(super::MOST_INDENTATION.min(*depth)));
            match kind.as_str() {
                "error" => {
                    let error = Diagnostic::new(Severity::Error, inert(text)).at(place);
                    labels.iter().fold(error, |error, it| error.labelled(self.location(it.node), &it.text)).render()
                }
                "heading" | "explicit" | "summary" => text.lines().map(inert).collect::<Vec<_>>().join("\n"),
                _ => {
                    let mark = if kind == "origin" { "*" } else { " " };
                    inert(&format!(
                        "{indentation}{mark} {} `{}`: {text}",
                        place.position(),
                        abridged(place.text(), PHRASE_WIDTH / 2)
                    ))
                }
            }
        };
        notes.chunk_by(|_, next| next.kind == "label").map(text).collect()
    }
}
