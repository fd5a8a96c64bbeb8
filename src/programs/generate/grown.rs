//! Cases that start from a kept program, and grow to the size that is asked for.

use super::explore::{Corpus, Kept};
use super::{Goal, Search, Specimen};
use crate::logic::choices::Choices;
use crate::logic::term::Term;

/// A case starts from the rarest of this many features.
const RIVALS: usize = 2;
const DRAWS_FOR_A_START: usize = 6;
/// A case gains this many nodes at least, or a fifth of its size, so that cases from one program differ.
const LEAST_GROWTH: u32 = 3;
const ATTEMPTS: usize = 3;
/// A gap is opened for about this many new nodes, up to a limit, since all gaps of an attempt must be filled.
const NODES_PER_GAP: u32 = 7;
const MOST_GAPS: usize = 6;
const ROOM_PER_NODE_IN_GAPS: u32 = 10;
const MOST_ENLARGEMENTS: usize = 4;
const NODES_IN_A_STEP: u32 = 30;
const MOST_FAILED_STEPS: u32 = 64;

/// The positions that a fuzzer's bytes know these choices by.
const START: u32 = u32::MAX - 3;
const OPENINGS: u32 = u32::MAX - 4;

pub fn well_typed(search: &Search, corpus: &Corpus, aim: u32, choices: &mut Choices) -> Option<Specimen> {
    choices.seat(START);
    let fits = |_| corpus.draw(RIVALS, choices)?.up_to(aim.saturating_sub(LEAST_GROWTH.max(aim / 5)));
    let start = (0..DRAWS_FOR_A_START).find_map(fits)?;
    choices.seat(OPENINGS);
    grow(search, corpus, start, aim, None, choices, |program| search.label(Goal::WellTyped, program).ok())
}

/// Reaches the sizes that are asked for by several growths, for when no single derivation does.
pub fn step_by_step(search: &Search, corpus: &Corpus, choices: &mut Choices) -> Option<Specimen> {
    let (least, most) = (*search.sizes.start(), *search.sizes.end());
    let on_the_way = search.with_sizes(0..=most);
    let mut kept = Kept::slimmed(corpus.draw(RIVALS, choices)?.up_to(most)?);
    let (mut earlier, mut failures) = (None, 0);
    while failures < MOST_FAILED_STEPS {
        // Where large gaps are seldom filled, smaller ones still are.
        let step = (NODES_IN_A_STEP.max(kept.size / 4) >> (failures % 8)).max(2 * LEAST_GROWTH);
        let aim = (kept.size + step).min(least.midpoint(most));
        let label = |program| on_the_way.label(Goal::WellTyped, program).ok().filter(|it| it.size > kept.size);
        match grow(&on_the_way, corpus, &kept, aim, None, choices, label) {
            Some(specimen) if specimen.size >= least => return Some(specimen),
            Some(specimen) => {
                // The last few nodes may fit nowhere, so the count of failures stands once the end is near.
                failures = if specimen.size + 2 * LEAST_GROWTH < least { 0 } else { failures };
                earlier = Some(std::mem::replace(&mut kept, Kept::new(specimen.program, specimen.size)));
            }
            None => {
                failures += 1;
                kept = earlier.take_if(|_| failures % 8 == 0 && aim >= least).unwrap_or(kept);
            }
        }
    }
    None
}

/// The program that is next on the tour of the features, grown if there is room.
pub fn on_tour(search: &Search, corpus: &Corpus, turn: u64, choices: &mut Choices) -> Option<Specimen> {
    let kept = corpus.tour[..corpus.tour.useful()].get(turn as usize)?;
    let (aim, label) =
        (search.target(Goal::WellTyped, choices).aim, |program| search.label(Goal::WellTyped, program).ok());
    grow(search, corpus, kept, aim, None, choices, label).or_else(|| label(kept.program.clone()))
}

/// Adds to a program until `accept` takes the result. The subterm at `fixed` stays where it is.
pub fn grow(
    search: &Search,
    corpus: &Corpus,
    start: &Kept,
    aim: u32,
    fixed: Option<&[usize]>,
    choices: &mut Choices,
    accept: impl Fn(Term) -> Option<Specimen>,
) -> Option<Specimen> {
    let (syntax, room) = (&search.language.syntax, aim.checked_sub(start.size)?);
    let with_gaps_filled = |search: &Search, room: u32, attempt: usize, choices: &mut Choices| {
        let gaps = (room.div_ceil(NODES_PER_GAP) as usize).min(MOST_GAPS);
        let gaps = gaps.div_ceil(attempt + 1).max(gaps.min(2));
        let sketch = corpus.growth.sketch(search.language, start, gaps, fixed, choices)?;
        syntax.fill(&search.complete(Goal::WellTyped, &sketch, start.size + room, choices).0?, choices)
    };
    let accepted = |program: Term| {
        let reads_back = || !syntax.has_reader() || syntax.faithful_text(&program).is_some();
        (search.is_shallow_enough(&program) && reads_back()).then(|| accept(program))?
    };
    // Gaps add declarations and statements, but one that fails wastes the others. So most nodes come from enlarging.
    let for_gaps = 2 * NODES_PER_GAP + room / ROOM_PER_NODE_IN_GAPS;
    if for_gaps < room && corpus.enlarges {
        let on_the_way = search.with_sizes(0..=*search.sizes.end());
        let widened = (0..ATTEMPTS - 1).find_map(|attempt| with_gaps_filled(&on_the_way, for_gaps, attempt, choices));
        let program = enlarged(search, widened.unwrap_or_else(|| start.program.clone()), aim, fixed, choices);
        if let Some(specimen) = accepted(program) {
            return Some(specimen);
        }
    }
    (0..ATTEMPTS).find_map(|attempt| accepted(with_gaps_filled(search, room, attempt, choices)?))
}

/// A program with its literals enlarged, and then the new ones, until it has about `aim` nodes.
fn enlarged(search: &Search, mut program: Term, aim: u32, fixed: Option<&[usize]>, choices: &mut Choices) -> Term {
    let (sampler, target) = (search.engine(Goal::WellTyped), search.target_of(aim));
    for _ in 0..MOST_ENLARGEMENTS {
        let Some((derived, size)) = sampler.enlarge(&program, fixed, &target, choices) else { break };
        let Some(filled) = search.language.syntax.fill(&derived, choices) else { break };
        program = filled;
        if size >= (aim - aim / 8).max(*search.sizes.start()) {
            break;
        }
    }
    program
}
