//! A language, loaded and ready: its rules on an engine, and its syntax.

mod evaluation;
mod features;
mod files;
mod hints;
pub mod notation;
mod sampling;
pub mod syntax;
mod verdict;

use std::sync::{Arc, OnceLock};

use anyhow::{Result, bail};

pub use evaluation::{Evaluation, FUEL_FOR_GENERATED};
pub use files::{Files, RULES, bundled, reference};
pub use verdict::{Unreadable, Verdict};

use crate::logic::engine::{self, Engine, EngineKind};
use crate::logic::prolog::{Reader, Sentence};
use crate::logic::rules::{self, PredicateId, Rules, Sorts};
use crate::logic::term::Term;
use crate::text::Source;
use crate::text::diagnostic::{Diagnostic, Problems, nearest};
use features::Features;
use hints::Hints;
use syntax::{Readers, Syntax};

const LIBRARY: [(&str, &str); 2] = [
    ("library.pl", include_str!("../../prolog/library.pl")),
    ("mistakes.pl", include_str!("../../prolog/mistakes.pl")),
];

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
}

pub struct Language {
    pub files: Files,
    pub options: LoadOptions,
    pub engine: Engine,
    pub syntax: Syntax,
    pub sorts: Sorts,
    /// What keeps the rules off the compiled engine.
    pub obstacle: Option<String>,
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
}

impl Language {
    /// `readers` are those that the syntax table may name. `frontend::load` supplies all that there are.
    pub fn load(files: Files, options: LoadOptions, readers: Readers) -> Result<Language> {
        let (mut rules, table) = read(&files)?;
        let value_fits = rules.id(Rules::value_type_functor()).map(|_| {
            let both = [0, 1].map(Term::Var);
            rules.add_query(
                "value_fits",
                [([Term::new("-", both.clone()), Term::NIL], vec![Term::new("value_type", both)])],
            )
        });
        let sorts = Sorts::infer(&rules);
        let mut syntax = Syntax::new(table, &rules, &sorts, readers)?;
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
        let engine = Engine::new(features::without(&rules, &options.without)?, names.clone(), kind);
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
            value_fits,
            sampler: OnceLock::new(),
            checker: OnceLock::new(),
            reorders: OnceLock::new(),
            hints: OnceLock::new(),
            features,
            unmarked: OnceLock::new(),
        })
    }
}

/// The rules, and the sentences of the syntax table of each language in the line, the extended ones first.
fn read(files: &Files) -> Result<(Rules, Vec<Vec<Sentence>>), Problems> {
    let (mut reader, mut problems) = (Reader::new(), Problems::default());
    let sources = LIBRARY.map(|(name, text)| Source { name: name.to_owned(), text: text.to_owned() });
    let library = sources.into_iter().flat_map(|source| reader.read(source, &mut problems)).collect();
    let (mut tables, mut layers) = (Vec::new(), Vec::new());
    for files in files.lineage() {
        let sentences: Vec<Sentence> = files.sources().flat_map(|source| reader.read(source, &mut problems)).collect();
        problems.0.extend(sentences.iter().filter_map(unknown_declaration));
        let (table, layer) = sentences.into_iter().partition(syntax::is_syntax);
        tables.push(table);
        layers.push(layer);
    }
    problems.stop_if_any()?;
    Ok((rules::load(&layers, library, &mut reader)?, tables))
}

fn unknown_declaration(sentence: &Sentence) -> Option<Diagnostic> {
    let (name, _) = sentence.directive()?.parts()?;
    let mut known = rules::DECLARATIONS.iter().chain(&syntax::DECLARATIONS).map(|(name, _)| *name);
    let help = match nearest(name, known.clone()) {
        _ if name == "judgment" || known.any(|known| known == name) => return None,
        Some(near) => format!("did you mean {near}?"),
        None => "a rule file holds clauses and declarations, and no goals to run".to_owned(),
    };
    Some(Diagnostic::error("declaration", format!("unknown declaration {name}")).at(sentence.head()).help(help))
}
