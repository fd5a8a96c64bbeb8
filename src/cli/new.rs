//! `inhabit new`

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::Status;
use crate::fuzzing::folder::require_empty;
use crate::language::{Files, RULES, reference};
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
    /// Write a language that inherits all of this one, to add, replace or remove rules in
    #[arg(long, value_name = "LANG", conflicts_with = "from")]
    extends: Option<PathBuf>,
}

pub fn run(Arguments { folder, from, extends }: &Arguments) -> Result<Status> {
    let files = match (from, extends) {
        (Some(language), _) => Files::find(language)?.copy()?,
        (_, Some(language)) => vec![(RULES.to_owned(), extension(language)?)],
        _ => TEMPLATE.map(|(name, text)| (name.to_owned(), text.to_owned())).into(),
    };
    require_empty(folder)?;
    for (name, text) in &files {
        fs::write(folder.join(name), text).with_context(|| format!("cannot write {}", folder.join(name).display()))?;
    }
    // A bare name could be taken for a bundled language's.
    let path = Path::new(".").join(folder.strip_prefix(".").unwrap_or(folder)).display().to_string();
    let (names, path): (Vec<&str>, _) =
        (files.iter().map(|(name, _)| name.as_str()).collect(), shlex::try_quote(&path)?);
    note(format_args!("wrote {} in {path}; try\n  inhabit generate {path}\n  inhabit lint {path}", names.join(", ")));
    Ok(Status::Clean)
}

fn extension(language: &Path) -> Result<String> {
    let parent = reference(&Files::find(language)?.name)?;
    Ok(format!(
        "% A rule here takes the place of the inherited rule of its name, and any other clause is added.\n\
         % To drop a rule, write :- remove(Name).\n\n:- extends({parent}).\n"
    ))
}
