//! Programs for interpreters: they finish with a value that can be printed, and most of their code runs.

use anyhow::Result;

use super::{Goal, Search, Specimen};
use crate::language::Language;
use crate::language::syntax::{Node, Role};
use crate::logic::choices::Choices;
use crate::logic::term::Term;

/// Of this many programs with a value, the one that runs the largest share of its code is taken. A share of
/// `LIVELY_ENOUGH` ends the search early.
const CANDIDATES: usize = 8;
const LIVELY_ENOUGH: f32 = 0.9;
const PHRASES_TRIED: usize = 10;
const MOST_PROGRAMS: usize = 400;
const ELEMENTS_TRIED: usize = 20;
const UNBOUND: &str = "$unbound";

/// `well_typed` gives the programs to choose among.
pub fn find(
    search: &Search,
    choices: &mut Choices,
    well_typed: impl Fn(&mut Choices) -> Result<Specimen>,
) -> Result<Option<Specimen>> {
    let language = search.language;
    let (mut best, mut candidates): (Option<(f32, Specimen)>, usize) = (None, 0);
    for tried in 0..MOST_PROGRAMS {
        let specimen = well_typed(choices)?;
        if !language.has_evaluation() {
            // Without an evaluator, only an atomic type shows that the result is not a function. A language may have no
            // such types, so any program is accepted after enough tries.
            let is_plain = specimen.program_type().is_some_and(|result| result.as_atom().is_some());
            if is_plain || tried == MOST_PROGRAMS / 10 {
                return Ok(Some(specimen));
            }
        } else if let Some(value) = language.printed_value(&specimen.program) {
            let share = share_that_runs(language, &specimen.program, choices);
            if best.as_ref().is_none_or(|(most, _)| share > *most) {
                best = Some((share, Specimen { value: Some(value), ..specimen }));
            }
            candidates += 1;
            if share >= LIVELY_ENOUGH || candidates == CANDIDATES {
                break;
            }
        }
    }
    Ok(best.map(|(_, specimen)| pruned(search, specimen)))
}

/// Deletes the elements of lists that never run and that nothing needs, such as functions that are not called.
pub fn pruned(search: &Search, mut specimen: Specimen) -> Specimen {
    let (language, whole) = (search.language, specimen.program.clone());
    let mut nodes = language.syntax.outline(&whole);
    // A phrase that belongs to two categories is listed for each.
    nodes.dedup_by(|one, other| one.path == other.path);
    // Later elements go first, as they may be all that needs an earlier one. That also keeps the other paths right.
    let is_an_element = |node: &&Node| {
        node.path.split_last().is_some_and(|(_, cell)| whole.at(cell).as_cons().is_some())
            && language.sorts.is_judged(node.term)
    };
    for node in nodes.iter().rev().filter(is_an_element).take(ELEMENTS_TRIED) {
        let cell = &node.path[..node.path.len() - 1];
        let shorter = specimen.program.replaced(cell, specimen.program.at(cell).args()[1].clone());
        let is_idle = |program: &Term| language.printed_value(program) == specimen.value;
        if let Ok(shorter) = search.label(Goal::WellTyped, shorter)
            && is_idle(&specimen.program.replaced(&node.path, Term::atom(UNBOUND)))
            && is_idle(&shorter.program)
            && language.broken_hints(&shorter.program, true) == 0
            && language.syntax.faithful_text(&shorter.program).is_some()
        {
            specimen = Specimen { value: specimen.value, ..shorter };
        }
    }
    specimen
}

/// Estimates the share of a program's phrases that evaluation reaches. One is reached if the program has no value once
/// an unbound name stands in its place, which holds for any style of evaluator.
pub fn share_that_runs(language: &Language, program: &Term, choices: &mut Choices) -> f32 {
    let (syntax, unbound) = (&language.syntax, Term::atom(UNBOUND));
    let poisoned = |node: &Node| match node.role {
        Role::Phrase(category) if language.sorts.is_judged(node.term) => {
            let names: Vec<_> = syntax.name_classes().map(|class| (class, &unbound)).collect();
            let variable = syntax.leaves(category, &names).into_iter().find(|leaf| leaf.args() == [unbound.clone()]);
            Some((node.path.clone(), variable.unwrap_or_else(|| unbound.clone())))
        }
        _ => None,
    };
    let mut nodes = syntax.outline(program);
    choices.shuffle(&mut nodes);
    let tried: Vec<_> = nodes.iter().filter_map(poisoned).take(PHRASES_TRIED).collect();
    let is_reached = |(path, poison): &&(Vec<usize>, Term)| {
        language.printed_value(&program.replaced(path, poison.clone())).is_none()
    };
    tried.iter().filter(is_reached).count() as f32 / tried.len().max(1) as f32
}
