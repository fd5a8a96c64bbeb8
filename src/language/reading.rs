//! From a language's files to its rules and the sentences of its syntax table.

use std::sync::LazyLock;

use super::Files;
use super::syntax;
use crate::logic::prolog::{Reader, Sentence};
use crate::logic::rules::{self, Libraries, Rules, plain};
use crate::logic::term::Functor;
use crate::text::Source;
use crate::text::diagnostic::{Diagnostic, Problems, nearest};

/// A shorter directive that looks like a declaration is more likely a goal, such as `halt`.
const SHORTEST_MISSPELLING: usize = 5;

static LIBRARIES: LazyLock<Libraries> = LazyLock::new(|| {
    let read = |name: &str, text: &str| {
        Reader::default().read(Source { name: name.to_owned(), text: text.to_owned() }, &mut Problems::default())
    };
    let mut own = read("library.pl", include_str!("../../prolog/library.pl"));
    own.extend(read("mistakes.pl", include_str!("../../prolog/mistakes.pl")));
    Libraries { own, swi: read("swi.pl", include_str!("../../prolog/swi.pl")) }
});

pub struct Reading {
    pub rules: Rules,
    /// Of each language in the line, the extended ones first.
    pub tables: Vec<Vec<Sentence>>,
    pub reader: Reader,
    pub skipped: plain::Skipped,
    /// The text of the declarations that were guessed, for files that have none.
    pub guesses: Option<String>,
}

/// `judgement` is the typing relation of such files, if the user named it.
pub fn read(files: &Files, judgement: Option<Functor>) -> Result<Reading, Problems> {
    let reading = read_with(Reader::default(), files, judgement)?;
    if reading.rules.in_use().into_iter().any(|id| reading.rules.is_library(id, "string", 1)) {
        return read_with(Reader::with_strings(), files, judgement);
    }
    Ok(reading)
}

fn read_with(mut reader: Reader, files: &Files, judgement: Option<Functor>) -> Result<Reading, Problems> {
    let (mut problems, mut skipped, mut layers) = (Problems::default(), plain::Skipped::default(), Vec::new());
    for files in files.lineage() {
        if files.consults_others() {
            files.sources().for_each(|source| reader.take_operators(source));
        }
        let sentences = files.sources().flat_map(|source| reader.read(source, &mut problems)).collect();
        let sentences = plain::tidy(sentences, &mut skipped, |name| declaration_like(name).is_some());
        problems.0.extend(sentences.iter().filter_map(faulty_directive));
        layers.push(sentences);
    }
    problems.stop_if_any()?;
    let guesses = match &mut layers[..] {
        [only] if !plain::declares_a_judgement(only) => Some(guess(only, judgement, &mut reader)?),
        _ if judgement.is_some() => {
            return Err(Diagnostic::error("declaration", "--judgement is for rules that declare none")
                .help("edit their declarations and program/2")
                .into());
        }
        [only] => {
            let is_plain = plain::is_declared_plain(only);
            plain::unfold(only, !is_plain);
            None
        }
        _ => None,
    };
    let split = |sentences: Vec<Sentence>| sentences.into_iter().partition(syntax::is_syntax);
    let (tables, layers): (Vec<_>, Vec<_>) = layers.into_iter().map(split).unzip();
    Ok(Reading { rules: rules::load(&layers, &LIBRARIES, &mut reader)?, tables, reader, skipped, guesses })
}

/// Adds the declarations that a file lacks, and gives their text.
fn guess(sentences: &mut Vec<Sentence>, judgement: Option<Functor>, reader: &mut Reader) -> Result<String, Problems> {
    plain::unfold(sentences, false);
    let text = plain::declarations(sentences, judgement, &reader.dialect).map_err(|error| {
        let help = "name the typing relation and which argument is the program, as in :- judgement(typeof/3, 2).";
        Diagnostic::error("declaration", error.to_string()).help(help)
    })?;
    let mut problems = Problems::default();
    let guessed =
        reader.read(Source { name: "the guessed declarations".to_owned(), text: text.clone() }, &mut problems);
    problems.stop_if_any()?;
    // The file's author did not know that some names mean something here.
    let has_program = guessed.iter().any(|sentence| sentence.directive().is_none());
    let is_taken = |functor: Functor| {
        Rules::entry_functors().contains(&functor) && (has_program || functor != Rules::program_functor())
    };
    sentences.retain(|sentence| !sentence.head_term().functor().is_some_and(is_taken));
    sentences.extend(guessed);
    Ok(text)
}

/// The declaration that a directive is, or was probably meant as.
fn declaration_like(name: &str) -> Option<&'static str> {
    let known = rules::DECLARATIONS.iter().chain(&syntax::DECLARATIONS).map(|(name, _)| *name).chain(["judgment"]);
    known
        .clone()
        .find(|known| *known == name)
        .or_else(|| nearest(name, known).filter(|_| name.len() >= SHORTEST_MISSPELLING))
}

fn faulty_directive(sentence: &Sentence) -> Option<Diagnostic> {
    let (name, _) = sentence.directive()?.parts()?;
    if name == "if" {
        let problem = Diagnostic::error("unsupported", "conditional loading is not supported");
        return Some(problem.at(sentence.head()).help("keep the clauses of one branch, and remove the others"));
    }
    let meant = declaration_like(name).filter(|meant| *meant != name)?;
    let problem = Diagnostic::error("declaration", format!("unknown declaration {name}"));
    Some(problem.at(sentence.head()).help(format!("did you mean {meant}?")))
}
