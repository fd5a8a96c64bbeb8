//! The part of `inhabit explain` that finds minimum error sources.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::{Span, Subject};
use crate::blame::ocaml::{self, Algorithm, CostFunction, Questions, Unification};
use crate::blame::{Masking, Source, minimum_sources};
use crate::cli::options::seconds;
use crate::explain::NodeId;
use crate::language::Language;
use crate::progress::note;
use crate::text::{abridged, inert};

/// Costs are scaled by this, so that a tie can go to the phrase that the failing premise is about.
const TIE_BREAK: u32 = 16;
const UNMET_WIDTH: usize = 200;

#[derive(clap::Args)]
#[command(next_help_heading = "Error sources")]
pub struct SourceOptions {
    /// List this many error sources, the cheapest first [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    sources: Option<u16>,
    /// The time for each program, after which the best answer so far is given
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    timeout: Duration,
    /// What masking a place costs: size, and for ocaml also likely (its default), size-hard, or a file of weights
    #[arg(long, value_name = "COST")]
    cost: Option<CostFunction>,
    /// For ocaml: how definitions are used [default: iterative]
    #[arg(long, value_enum)]
    algorithm: Option<Algorithm>,
    /// For ocaml: write each problem into this folder, as SMT-LIB for an optimising solver
    #[arg(long, value_name = "DIR")]
    smtlib: Option<PathBuf>,
    /// For ocaml: add the traits of each place to the JSON, which is what a file of weights weighs
    #[arg(long)]
    traits: bool,
}

enum Method<'a> {
    Masking(Box<Masking<'a>>),
    Unification(Box<Questions>, CostFunction),
}

pub struct Finder<'a> {
    options: &'a SourceOptions,
    method: Method<'a>,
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
    /// Places that were not searched for, and so are known to be the cheapest only if there are none.
    pub fn of_places(subject: &Subject, nodes: Vec<NodeId>) -> Listed {
        let judged = subject.explainer.language.sorts.judged(subject.tree.term(0));
        let sizes = crate::blame::sizes(&subject.tree, |node| judged[node]);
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
        let SourceOptions { cost, algorithm, smtlib, traits, .. } = options;
        if !ocaml::is_for(language) {
            let is_plain =
                matches!(cost, None | Some(CostFunction::Size)) && algorithm.is_none() && smtlib.is_none() && !traits;
            ensure!(
                is_plain,
                "--algorithm, --smtlib, --traits and costs other than size are for the bundled ocaml alone"
            );
            return Ok(Finder { options, method: Method::Masking(Masking::new(language).into()) });
        }
        let cost = cost.clone().map_or_else(|| "likely".parse(), Ok).map_err(anyhow::Error::msg)?;
        smtlib.iter().try_for_each(|folder| crate::folder::require_empty(folder))?;
        Ok(Finder { options, method: Method::Unification(Questions::new(language).into(), cost) })
    }

    /// `culprit` is what the failing premise blames.
    pub fn find(&self, subject: &Subject, culprit: Option<NodeId>) -> Found {
        let (tree, options, mut found) = (&subject.tree, self.options, Found::default());
        let (count, deadline) = (options.sources.map_or(1, usize::from), Instant::now() + options.timeout);
        let sources = match &self.method {
            Method::Masking(masking) => {
                let mut theory = masking.theory(tree);
                let is_apart = |node| culprit.is_none_or(|culprit| !tree.extent(culprit).contains(&node));
                let costs = theory
                    .costs
                    .iter()
                    .enumerate()
                    .map(|(node, cost)| Some((*cost)? * TIE_BREAK + u32::from(is_apart(node))));
                let (costs, sizes) = (costs.collect(), theory.costs.clone());
                let unscaled = |source: Source| Source {
                    cost: source.nodes.iter().filter_map(|&node| sizes[node]).sum(),
                    ..source
                };
                minimum_sources(tree, &costs, &mut theory, count, deadline).into_iter().map(unscaled).collect()
            }
            Method::Unification(questions, cost) => {
                let mut theory = Unification::new(questions, tree, options.algorithm.unwrap_or(Algorithm::Iterative));
                let costs = theory.costs(cost, deadline - options.timeout / 2);
                let sources = minimum_sources(tree, &costs, &mut theory, count, deadline);
                found.constraints = Some(theory.constraint_count());
                found.smtlib = options.smtlib.as_ref().map(|_| theory.smtlib(&costs, &subject.spans));
                let places = if options.traits { theory.survey_traits(deadline + options.timeout) } else { Vec::new() };
                found.places =
                    places.into_iter().map(|(node, traits)| Place { span: subject.span(node), traits }).collect();
                sources
            }
        };
        let mut listed = sources.into_iter().map(|Source { nodes, cost, is_optimal }| Listed {
            error_source: nodes.iter().map(|&node| subject.span(node)).collect(),
            cost,
            optimal: is_optimal,
            nodes,
        });
        Found { best: listed.next().unwrap_or_default(), next_best: listed.collect(), ..found }
    }

    pub fn note_unmet_traits(&self) {
        if let Method::Unification(_, CostFunction::Weighted(weights)) = &self.method
            && let unmet @ [_, ..] = &weights.unmet()[..]
        {
            let names = inert(&abridged(&unmet.join(", "), UNMET_WIDTH));
            note(format_args!(
                "note: no expression that was weighed has these traits, so check their spelling: {names}"
            ));
        }
    }

    /// The file is named after the program's, and numbered if an earlier one had that name.
    pub fn write_problem(&self, program: &str, found: &Found) -> Result<()> {
        let Some((folder, text)) = self.options.smtlib.as_ref().zip(found.smtlib.as_ref()) else { return Ok(()) };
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
