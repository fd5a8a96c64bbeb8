//! `inhabit handout`

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Status;
use super::options::LanguageOptions;
use crate::fuzzing::folder::replace;
use crate::report::handout::Handout;
use crate::text::progress::note;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit handout simplescala --out handout
  inhabit handout ./my-language --without generics --out stage-1")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// The folder for rules.html and rules.tex
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Show each rule's clause as well, in the page
    #[arg(long)]
    show_prolog: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let (language, folder) = (arguments.language.load_quietly(&[])?, &arguments.out);
    let (handout, [page, latex]) = (Handout::new(&language), ["rules.html", "rules.tex"].map(|name| folder.join(name)));
    std::fs::create_dir_all(folder).with_context(|| format!("cannot use {} as an output folder", folder.display()))?;
    replace(&page, &handout.page(arguments.show_prolog))?;
    replace(&latex, &handout.latex())?;
    note(format_args!("wrote {} and {}", page.display(), latex.display()));
    Ok(Status::Clean)
}
