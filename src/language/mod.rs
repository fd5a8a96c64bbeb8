//! A language, loaded and ready: its rules on an engine, and its syntax.

mod evaluation;
mod files;
mod verdict;

use std::sync::Arc;

use anyhow::{Context, Result, bail};

pub use evaluation::Evaluation;
pub use files::{Files, bundled};
pub use verdict::{Unreadable, Verdict};

use crate::engine::{self, Engine, EngineKind};
use crate::prolog::Reader;
use crate::rules::{Loader, Origin, Sorts};
use crate::syntax::{self, Syntax};
use crate::text::Source;

const LIBRARY: [(&str, &str); 2] = [
    ("library.pl", include_str!("../../prolog/library.pl")),
    ("mistakes.pl", include_str!("../../prolog/mistakes.pl")),
];

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct LoadOptions {
    /// `None` takes the compiled engine when the rules fit it.
    pub engine: Option<EngineKind>,
    /// Values to fill holes with, in place of those that the language declares for a token class.
    pub pools: Vec<(String, Vec<String>)>,
    /// The budget of one check. `None` gives one that grows with the program.
    pub steps: Option<u64>,
}

pub struct Language {
    pub files: Files,
    pub options: LoadOptions,
    pub engine: Engine,
    pub syntax: Syntax,
    pub sorts: Sorts,
    /// What keeps the rules off the compiled engine.
    pub obstacle: Option<String>,
}

impl Language {
    pub fn load(files: Files, options: LoadOptions) -> Result<Language> {
        let mut reader = Reader::new();
        let library = LIBRARY.map(|(name, text)| reader.read(Source { name: name.to_owned(), text: text.to_owned() }));
        let (mut loader, mut table) = (Loader::default(), Vec::new());
        for source in files.sources() {
            for sentence in reader.read(source)? {
                if syntax::is_syntax(&sentence) {
                    table.push(sentence)
                } else {
                    loader.add(sentence, Origin::Language)?
                }
            }
        }
        for sentences in library {
            sentences?.into_iter().try_for_each(|sentence| loader.add(sentence, Origin::Library))?;
        }
        let rules = loader.finish(&mut reader).with_context(|| format!("cannot load the language {}", files.name))?;
        let sorts = Sorts::infer(&rules);
        let mut syntax = Syntax::new(&table, &rules, &sorts)?;
        for (class, values) in &options.pools {
            syntax.set_pool(class, &values.iter().map(String::as_str).collect::<Vec<_>>())?;
        }

        let obstacle = engine::obstacle(&rules);
        let kind = match (options.engine, &obstacle) {
            (Some(EngineKind::Compiled), Some(obstacle)) => {
                bail!("the compiled engine cannot run these rules: {obstacle}")
            }
            (Some(kind), _) => kind,
            (None, Some(_)) => EngineKind::Scryer,
            (None, None) => EngineKind::Compiled,
        };
        let engine = Engine::new(rules, Arc::new(syntax.names()), kind);
        Ok(Language { files, options, engine, syntax, sorts, obstacle })
    }
}
