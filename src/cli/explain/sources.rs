//! The part of `inhabit explain` that finds minimum error sources.

use std::time::Duration;

use anyhow::{Context, Result};
use serde::Serialize;

use super::{Span, Subject};
use crate::cli::options::seconds;
use crate::explain::NodeId;
use crate::explain::sources::{ErrorSource, Method, Request, Response};
use crate::frontend::{self, MethodOptions};
use crate::fuzzing::folder::require_empty;
use crate::language::Language;
use crate::text::progress::note;

#[derive(clap::Args)]
#[command(next_help_heading = "Error sources")]
pub struct SourceOptions {
    /// List this many error sources, the cheapest first [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    sources: Option<u16>,
    /// The time for each program, after which the best answer so far is given
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    #[command(flatten)]
    method: MethodOptions,
}

pub struct Finder<'a> {
    options: &'a SourceOptions,
    method: Box<dyn Method + 'a>,
}

#[derive(Default, Serialize)]
pub struct Found {
    #[serde(flatten)]
    pub best: Listed,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub next_best: Vec<Listed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    constraints: Option<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    places: Vec<Place>,
    #[serde(skip)]
    pub smtlib: Option<String>,
}

#[derive(Default, Serialize)]
pub struct Listed {
    error_source: Vec<Span>,
    pub cost: u32,
    pub optimal: bool,
    #[serde(skip)]
    pub nodes: Vec<NodeId>,
}

#[derive(Serialize)]
struct Place {
    #[serde(flatten)]
    span: Span,
    traits: Vec<String>,
}

impl Listed {
    /// An error source made of the given places, without a search. It is known to be optimal only if it is empty.
    pub fn of_places(subject: &Subject, nodes: Vec<NodeId>) -> Listed {
        let judged = subject.explainer.language.sorts.judged(subject.tree.term(0));
        let sizes = crate::explain::sources::sizes(&subject.tree, |node| judged[node]);
        let (cost, error_source) = (
            nodes.iter().filter_map(|&node| sizes[node]).sum(),
            nodes.iter().map(|&node| subject.span(node)).collect(),
        );
        Listed { error_source, cost, optimal: nodes.is_empty(), nodes }
    }
}

impl<'a> Finder<'a> {
    pub fn is_asked_for(&self) -> bool {
        self.options.sources.is_some()
    }

    pub fn new(language: &'a Language, options: &'a SourceOptions) -> Result<Finder<'a>> {
        let method = frontend::source_method(language, &options.method)?;
        options.method.smtlib.iter().try_for_each(|folder| require_empty(folder))?;
        Ok(Finder { options, method })
    }

    /// `culprit` is the phrase that the failing premise is about.
    pub fn find(&self, subject: &Subject, culprit: Option<NodeId>) -> Found {
        let (count, timeout) = (self.options.sources.map_or(1, usize::from), self.options.timeout);
        let request = Request { tree: &subject.tree, spans: &subject.spans, culprit, count, timeout };
        let Response { sources, constraints, smtlib, traits } = self.method.find(&request);
        let mut listed = sources.into_iter().map(|ErrorSource { nodes, cost, is_optimal }| Listed {
            error_source: nodes.iter().map(|&node| subject.span(node)).collect(),
            cost,
            optimal: is_optimal,
            nodes,
        });
        let places = traits.into_iter().map(|(node, traits)| Place { span: subject.span(node), traits }).collect();
        Found { best: listed.next().unwrap_or_default(), next_best: listed.collect(), constraints, places, smtlib }
    }

    pub fn write_closing_note(&self) {
        if let Some(text) = self.method.closing_note() {
            note(format_args!("note: {text}"));
        }
    }

    /// The file is named after the program's, and numbered if an earlier one had that name.
    pub fn write_problem(&self, program: &str, found: &Found) -> Result<()> {
        let Some((folder, text)) = self.options.method.smtlib.as_ref().zip(found.smtlib.as_ref()) else {
            return Ok(());
        };
        let name = std::path::Path::new(program).file_name().unwrap_or_default().to_string_lossy();
        let numbered = (2..).map(|number| folder.join(format!("{name}-{number}.smt2")));
        let path = [folder.join(format!("{name}.smt2"))]
            .into_iter()
            .chain(numbered)
            .find(|path| !path.exists())
            .unwrap_or_default();
        std::fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))
    }
}
