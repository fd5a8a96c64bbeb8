//! Programs that are one edit from a given one, for finding out what it is about that one that matters.

use super::explore::{self, Edited, Editor, Place};
use super::{Exploration, Generator, Goal, Search, Specimen};
use crate::language::Verdict;
use crate::logic::choices::Choices;
use crate::logic::term::Term;

/// A gap that an edit opens is filled with about this many nodes.
const NEW_NODES: u32 = 3;

pub struct Variations<'a> {
    generator: &'a Generator<'a>,
    parent: Term,
    size: u32,
    places: Vec<Place>,
    broken_hints: usize,
}

impl<'a> Variations<'a> {
    pub fn of(generator: &'a Generator<'a>, specimen: &Specimen) -> Variations<'a> {
        let broken_hints = generator.language.broken_hints(&specimen.program, specimen.verdict.typing().is_some());
        Variations {
            generator,
            parent: specimen.program.clone(),
            size: specimen.size,
            places: explore::places(generator.language, &specimen.program),
            broken_hints,
        }
    }

    /// A variation of either verdict, if the edit that is drawn gives one.
    pub fn draw(&self, choices: &mut Choices) -> Option<Specimen> {
        let (language, corpus) = (self.generator.language, self.generator.corpus(Exploration::first_case(1)));
        let program =
            match (Editor { language, corpus, parent: &self.parent, places: &self.places }).draw(choices)?.result {
                Edited::Whole(program) => program,
                Edited::Open(sketch, _) => {
                    let aim = self.size + NEW_NODES;
                    let search = Search::new(language, &[], 0..=2 * aim, None);
                    language.syntax.fill(&search.complete(Goal::WellTyped, &sketch, aim, choices).0?, choices)?
                }
            };
        Some(Specimen::of(language, program)).filter(|specimen| !matches!(specimen.verdict, Verdict::Unknown(_)))
    }

    /// A variation's text, if it is fit to test a checker with.
    pub fn text_of(&self, Specimen { program, verdict, .. }: &Specimen) -> Option<String> {
        let (language, is_well_typed) = (self.generator.language, verdict.typing().is_some());
        let is_fit = language.malformation(program) == Ok(None)
            && language.is_testable(program, is_well_typed)
            && language.broken_hints(program, is_well_typed) <= self.broken_hints;
        is_fit.then(|| language.syntax.faithful_text(program))?
    }
}
