//! A language, loaded and ready: its rules on an engine, and its syntax.

mod directives;
mod evaluation;
mod features;
mod files;
mod hints;
pub mod notation;
mod optional;
mod reading;
mod sampling;
pub mod syntax;
mod verdict;

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, bail};

pub use evaluation::{Evaluation, FUEL_FOR_GENERATED};
pub use files::{Files, RULES, bundled, reference};
pub use verdict::{Unreadable, Verdict};

use crate::logic::engine::{self, Engine, EngineKind};
use crate::logic::rules::{PredicateId, Rules, Sort, Sorts};
use crate::logic::term::{Functor, Symbol, Term};
use features::Features;
use hints::Hints;
use optional::Undecided;
use reading::Reading;
use syntax::{ClassId, Readers, Syntax};

const STEPS_TO_NAME_FEATURES: u64 = 100_000_000;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct LoadOptions {
    /// `None` takes the compiled engine when the rules fit it.
    pub engine: Option<EngineKind>,
    /// Values to fill holes with, in place of those that the language declares for a token class.
    pub pools: Vec<(String, Vec<String>)>,
    /// The budget of one check. `None` gives one that grows with the program.
    pub steps: Option<u64>,
    /// The features and rules that are left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<String>,
    /// The optional features that are on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<String>,
    /// The typing relation of files that declare none, as `name/arity`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub judgement: Option<String>,
}

pub struct Language {
    pub files: Files,
    pub options: LoadOptions,
    pub engine: Engine,
    pub syntax: Syntax,
    pub sorts: Sorts,
    /// What keeps the rules off the compiled engine.
    pub obstacle: Option<String>,
    /// The text of the declarations that were guessed, for files that have none.
    pub guesses: Option<String>,
    /// What the files have that is no typing rule, in words.
    pub skipped: Option<String>,
    /// Holds of `Value-Type` when `value_type/2` does.
    value_fits: Option<PredicateId>,
    sampler: OnceLock<Engine>,
    /// What the checkers of mutants share their code with.
    checker: OnceLock<Engine>,
    /// Whether sampling may run side conditions first.
    reorders: OnceLock<bool>,
    hints: OnceLock<Hints>,
    /// `None` when the rules name no feature, and nothing is left out.
    features: Option<Arc<Features>>,
    unmarked: OnceLock<Option<Engine>>,
    undecided: Option<Undecided>,
    special_names: OnceLock<BTreeMap<ClassId, Vec<Term>>>,
}

impl Language {
    /// `readers` are those that the syntax table may name. `frontend::load` supplies all that there are.
    pub fn load(files: Files, options: LoadOptions, readers: Readers) -> Result<Language> {
        let judgement = options.judgement.as_deref().map(named_functor).transpose()?;
        let Reading { mut rules, tables, reader, skipped, guesses } = reading::read(&files, judgement)?;
        let value_fits = rules.id(Rules::value_type_functor()).map(|_| {
            let both = [0, 1].map(Term::Var);
            rules.add_query(
                "value_fits",
                [([Term::new("-", both.clone()), Term::NIL], vec![Term::new("value_type", both)])],
            )
        });
        let sorts = Sorts::infer(&rules);
        let mut syntax = Syntax::new(tables, &rules, &sorts, readers, reader.dialect)?;
        for (class, values) in &options.pools {
            syntax.set_pool(class, &values.iter().map(String::as_str).collect::<Vec<_>>())?;
        }

        let obstacle = engine::obstacles(&rules).next().map(|obstacle| obstacle.to_string());
        let kind = match (options.engine, &obstacle) {
            (Some(EngineKind::Compiled), Some(obstacle)) => {
                bail!("the compiled engine cannot run these rules: {obstacle}")
            }
            (Some(kind), _) => kind,
            (None, Some(_)) => EngineKind::Scryer,
            (None, None) => EngineKind::Compiled,
        };
        let names = Arc::new(syntax.names());
        let (written, rules) = (features::without(&rules, &options.without)?, optional::as_asked(&rules, &options)?);
        let engine = Engine::new(optional::as_asked(&written, &options)?, names.clone(), kind);
        let undecided = Undecided::new(written, &options, &engine);
        let has_features = !options.without.is_empty() || !features::names(&rules).is_empty();
        let features = has_features.then(|| Arc::new(Features::new(rules, names, kind)));
        if let Some(features) = features.clone() {
            syntax.name_features_by(move |program| features.used_by(program, STEPS_TO_NAME_FEATURES));
        }
        Ok(Language {
            files,
            options,
            engine,
            syntax,
            sorts,
            obstacle,
            guesses,
            skipped: (!skipped.is_empty()).then(|| skipped.to_string()),
            value_fits,
            sampler: OnceLock::new(),
            checker: OnceLock::new(),
            reorders: OnceLock::new(),
            hints: OnceLock::new(),
            features,
            unmarked: OnceLock::new(),
            undecided,
            special_names: OnceLock::new(),
        })
    }

    /// The names of a class that the rules themselves mention.
    pub fn special_names(&self, class: ClassId) -> &[Term] {
        let (sorts, syntax) = (&self.sorts, &self.syntax);
        let of_class = |class: ClassId| {
            let own = sorts.within(sorts.program()).into_iter();
            let is_own = |&sort: &Sort| sorts.name_class(sort) == Some(syntax.class_name(class));
            let constants =
                own.filter(is_own).flat_map(|sort| sorts.constructors(sort)).filter(|(it, _)| it.arity == 0);
            let mut names: Vec<Term> =
                constants.map(|(it, _)| Term::Atom(it.name)).filter(|it| syntax.accepts(class, it)).collect();
            names.sort_by_key(|name| name.as_atom().map(Symbol::as_str));
            (class, names)
        };
        self.special_names
            .get_or_init(|| syntax.name_classes().map(of_class).collect())
            .get(&class)
            .map_or(&[], Vec::as_slice)
    }
}

fn named_functor(indicator: &str) -> Result<Functor> {
    let parts = indicator.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.trim().parse().ok()?)));
    let (name, arity) = parts.with_context(|| format!("a judgement is named as in typeof/3, not {indicator}"))?;
    Ok(Functor::new(name.trim().trim_matches(['(', ')', '\'']), arity))
}
