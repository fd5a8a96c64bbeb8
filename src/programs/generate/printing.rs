//! Programs for the interpreters of a language in which a program shows only what it prints.
//!
//! Few random programs print anything. So one that ends is given phrases that print, with operands that the rules derive in
//! place. A phrase stays if it changes the output. An operand that calls a method brings its body to life for the next.

use anyhow::Result;
use rustc_hash::FxHashSet;

use super::runnable::pruned;
use super::{Goal, Search, Specimen};
use crate::language::syntax::{Content, Node, Role};
use crate::language::{Evaluation, Language};
use crate::logic::choices::Choices;
use crate::logic::term::Term;

const MOST_STARTS: usize = 200;
/// The program that is started from has at most this share of the nodes.
const SHARE_OF_THE_START: f32 = 0.7;
const TRIES_PER_NODE: u32 = 6;
const LARGEST_OPERAND: usize = 8;
/// Of this many programs to start from, or phrases that print, the one that makes the run longest is taken.
const RIVALS: usize = 5;
/// Output with fewer different pieces than this is likely to be that of other programs too.
const TELLING_PIECES: usize = 5;

struct Run {
    specimen: Specimen,
    output: Term,
    steps: u64,
}

/// `well_typed` gives a program for a search.
pub fn find(
    search: &Search,
    choices: &mut Choices,
    well_typed: impl Fn(&Search, &mut Choices) -> Result<Specimen>,
) -> Result<Option<Specimen>> {
    let (language, least) = (search.language, search.language.engine.least_size());
    let on_the_way = search.with_sizes(0..=*search.sizes.end());
    for _ in 0..MOST_STARTS {
        let aim = search.target(Goal::WellTyped, choices).aim;
        let room = least.max((aim as f32 * SHARE_OF_THE_START) as u32);
        let small = search.with_sizes(room / 2..=room);
        let starts = (0..RIVALS).map(|_| well_typed(&small, choices).or_else(|_| well_typed(search, choices)));
        let starts = starts.collect::<Result<Vec<_>>>()?.into_iter().filter_map(|it| Run::of(language, it));
        let Some(start) = starts.max_by_key(|it| it.steps) else { continue };
        let Run { specimen, .. } = voiced(&on_the_way, start, aim, choices);
        if let Some(value) = language.printed_value(&specimen.program).filter(|_| search.sizes.contains(&specimen.size))
        {
            return Ok(Some(pruned(search, Specimen { value: Some(value), ..specimen })));
        }
    }
    Ok(None)
}

impl Run {
    fn of(language: &Language, specimen: Specimen) -> Option<Run> {
        let (evaluation, steps) = language.evaluate_counting(&specimen.program, language.fuel_for(&specimen.program));
        let Evaluation::Value(output) = evaluation else { return None };
        Some(Run { specimen, output, steps })
    }

    fn variety(&self) -> usize {
        self.output.items().collect::<FxHashSet<_>>().len().min(TELLING_PIECES)
    }
}

fn voiced(search: &Search, mut run: Run, aim: u32, choices: &mut Choices) -> Run {
    let mut tries = 0..TRIES_PER_NODE * (aim + LARGEST_OPERAND as u32);
    while run.specimen.size < aim || run.variety() < TELLING_PIECES {
        let nodes = search.language.syntax.outline(&run.specimen.program);
        let louder = tries.by_ref().filter_map(|_| with_a_print(search, &run.specimen, &nodes, choices));
        let louder = louder.filter_map(|it| Run::of(search.language, it)).filter(|it| it.output != run.output);
        let Some(best) = louder.take(RIVALS).max_by_key(|it| (it.variety(), it.steps)) else { break };
        run = best;
    }
    run
}

/// Puts a phrase that prints into a list, or else before a phrase.
fn with_a_print(search: &Search, specimen: &Specimen, nodes: &[Node], choices: &mut Choices) -> Option<Specimen> {
    let (language, program) = (search.language, &specimen.program);
    let (category, print) = choices.pick(language.syntax.printing_phrases());
    let is_in_a_block =
        |node: &Node| node.path.split_last().is_some_and(|(_, cell)| program.at(cell).as_cons().is_some());
    let with_the_print = |node: &Node, choices: &mut Choices| match node.role {
        Role::List { element, .. } if element == Content::Phrase(*category) => {
            let mut items: Vec<Term> = node.term.items().cloned().collect();
            items.insert(
                items.len() - choices.below(items.len() + 1).min(choices.below(items.len() + 1)),
                print.clone(),
            );
            Some(Term::list(items))
        }
        Role::Phrase(own) if own == *category && !is_in_a_block(node) => {
            language.syntax.sequence(own, [print.clone(), node.term.clone()])
        }
        _ => None,
    };
    let first = choices.below(nodes.len());
    let mut places = nodes[first..].iter().chain(&nodes[..first]);
    let opened = places.find_map(|node| Some(program.replaced(&node.path, with_the_print(node, choices)?)))?;
    let aim = specimen.size + language.sorts.size(print) + 1 + choices.below(LARGEST_OPERAND) as u32;
    let sketch = language.sketch(opened, print.variables().count() as u32);
    let derived = search.complete(Goal::WellTyped, &sketch, aim, choices).0?;
    search.verify(Goal::WellTyped, &derived, choices).ok().filter(|it| search.is_shallow_enough(&it.program))
}
