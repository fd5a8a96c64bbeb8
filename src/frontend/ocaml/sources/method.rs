//! Unification as a method of finding error sources, with the options that only it takes.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::costs::CostFunction;
use super::knowledge::Questions;
use super::{Algorithm, Unification};
use crate::explain::sources::{Method, Request, Response, minimum_sources};
use crate::language::{Files, Language};
use crate::text::{abridged, inert};

const UNMET_WIDTH: usize = 200;

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// What masking a place costs: size, and for ocaml also likely (its default), size-hard, or a file of weights
    #[arg(long, value_name = "COST")]
    cost: Option<CostFunction>,
    /// For ocaml: how definitions are used [default: iterative]
    #[arg(long, value_enum)]
    algorithm: Option<Algorithm>,
    /// For ocaml: write each problem into this folder, as SMT-LIB for an optimising solver
    #[arg(long, value_name = "DIR")]
    pub smtlib: Option<PathBuf>,
    /// For ocaml: add the traits of each place to the JSON, which is what a file of weights weighs
    #[arg(long)]
    traits: bool,
}

struct ByUnification<'a> {
    questions: Questions,
    cost: CostFunction,
    options: &'a Options,
}

/// `None` for any other language, as long as the options ask for nothing that only this method does.
pub fn method<'a>(language: &Language, options: &'a Options) -> Result<Option<Box<dyn Method + 'a>>> {
    let Options { cost, algorithm, smtlib, traits } = options;
    if !is_for(language) {
        let is_plain =
            matches!(cost, None | Some(CostFunction::Size)) && algorithm.is_none() && smtlib.is_none() && !traits;
        ensure!(is_plain, "--algorithm, --smtlib, --traits and costs other than size are for the bundled ocaml alone");
        return Ok(None);
    }
    let cost = cost.clone().map_or_else(|| "likely".parse(), Ok).map_err(anyhow::Error::msg)?;
    Ok(Some(Box::new(ByUnification { questions: Questions::new(language), cost, options })))
}

/// Whether a language is the bundled `ocaml`, unchanged. The constraints mirror those rules and would be wrong for
/// others.
fn is_for(language: &Language) -> bool {
    Files::find("ocaml".as_ref()).is_ok_and(|bundled| bundled.hash() == language.files.hash())
}

impl Method for ByUnification<'_> {
    fn find(&self, &Request { tree, spans, count, timeout, .. }: &Request) -> Response {
        let (options, deadline) = (self.options, Instant::now() + timeout);
        let mut theory = Unification::new(&self.questions, tree, options.algorithm.unwrap_or(Algorithm::Iterative));
        let costs = theory.costs(&self.cost, deadline - timeout / 2);
        Response {
            sources: minimum_sources(tree, &costs, &mut theory, count, deadline),
            constraints: Some(theory.constraint_count()),
            smtlib: options.smtlib.as_ref().map(|_| theory.smtlib(&costs, spans)),
            traits: if options.traits { theory.survey_traits(deadline + timeout) } else { Vec::new() },
        }
    }

    fn closing_note(&self) -> Option<String> {
        let CostFunction::Weighted(weights) = &self.cost else { return None };
        let names = inert(&abridged(&weights.unmet().join(", "), UNMET_WIDTH));
        (!names.is_empty())
            .then(|| format!("no expression that was weighed has these traits, so check their spelling: {names}"))
    }
}
