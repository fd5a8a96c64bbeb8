//! `inhabit new`

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::Status;
use crate::frontend;
use crate::fuzzing::folder::require_empty;
use crate::language::{Files, LoadOptions, RULES, reference};
use crate::text::progress::note;

const TEMPLATE: [(&str, &str); 3] = [
    (RULES, include_str!("../../prolog/template/rules.pl")),
    ("syntax.pl", include_str!("../../prolog/template/syntax.pl")),
    ("eval.pl", include_str!("../../prolog/template/eval.pl")),
];

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit new my-language
  inhabit new my-scala --from simplescala
  inhabit new this-year --extends simplescala")]
pub struct Arguments {
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Copy this language, in place of the small example
    #[arg(long, value_name = "LANG")]
    from: Option<PathBuf>,
    /// With --from, the typing relation of a Prolog file that declares none, as in typeof/3 [default: guessed]
    #[arg(long, alias = "judgment", value_name = "NAME/ARITY", requires = "from")]
    judgement: Option<String>,
    /// Write a language that inherits all of this one, to add, replace or remove rules in
    #[arg(long, value_name = "LANG", conflicts_with = "from")]
    extends: Option<PathBuf>,
}

pub fn run(Arguments { folder, from, judgement, extends }: &Arguments) -> Result<Status> {
    let files = match (from, extends) {
        (Some(language), _) => copy(language, judgement)?,
        (_, Some(language)) => vec![(RULES.to_owned(), extension(language)?)],
        _ => TEMPLATE.map(|(name, text)| (name.to_owned(), text.to_owned())).into(),
    };
    require_empty(folder)?;
    for (name, text) in &files {
        let path = folder.join(name);
        let written = fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| fs::write(&path, text));
        written.with_context(|| format!("cannot write {}", path.display()))?;
    }
    // A bare name could be taken for a bundled language's.
    let path = Path::new(".").join(folder.strip_prefix(".").unwrap_or(folder)).display().to_string();
    let (names, path): (Vec<&str>, _) =
        (files.iter().map(|(name, _)| name.as_str()).collect(), shlex::try_quote(&path)?);
    note(format_args!("wrote {} in {path}; try\n  inhabit generate {path}\n  inhabit lint {path}", names.join(", ")));
    Ok(Status::Clean)
}

/// Rules that do not load are copied all the same, so that they can be mended.
fn copy(language: &Path, judgement: &Option<String>) -> Result<Vec<(String, String)>> {
    let original = Files::find(language)?;
    let mut files = original.copy()?;
    let loaded = frontend::load(original, LoadOptions { judgement: judgement.clone(), ..LoadOptions::default() });
    let guesses = if judgement.is_some() { loaded?.guesses } else { loaded.ok().and_then(|language| language.guesses) };
    if let Some((guesses, (_, rules))) = guesses.zip(files.iter_mut().find(|(name, _)| name == RULES)) {
        *rules = format!(
            "{}\n\n% These declarations were guessed. Change any that is wrong.\n\n{guesses}\n",
            rules.trim_end()
        );
    }
    Ok(files)
}

fn extension(language: &Path) -> Result<String> {
    let parent = reference(&Files::find(language)?.name)?;
    Ok(format!(
        "% A rule here takes the place of the inherited rule of its name, and any other clause is added.\n\
         % To drop a rule, write :- remove(Name).\n\n:- extends({parent}).\n"
    ))
}
