//! `inhabit count`

use std::io::Write;

use anyhow::Result;

use super::Status;
use super::options::{LanguageOptions, size};
use crate::programs::generate::count;
use crate::text::progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  inhabit count lambda --size 8")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    /// The size in nodes
    #[arg(long, value_name = "N", value_parser = size)]
    size: u32,
    /// The deepest nesting of judgements
    #[arg(long, value_name = "D")]
    depth: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let language = arguments.language.load()?;
    let progress = Progress::of("counting");
    let programs = count(&language, arguments.size, arguments.depth)?;
    drop(progress);
    writeln!(std::io::stdout(), "{programs}")?;
    Ok(Status::Clean)
}
