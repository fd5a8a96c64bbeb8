//! Turns a fuzzer's bytes into a program.

use super::edited::Suspects;
use super::{Exploration, Goal, Search, Specimen, grown};
use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::Target;
use crate::programs::mutant::{Effect, Mutant};

/// A node takes several choices, so it gets several bytes. With fewer, one changed byte would alter much of the
/// program.
const BYTES_PER_NODE: usize = 4;
const SEEDS_PER_NODE: usize = 6;
/// This share of the inputs that have enough bytes start from what exploration kept at this stage. So does any input
/// for which deriving from the root has failed this often.
const EXPLORED_SHARE: f32 = 0.4;
const BYTES_FOR_EXPLORED: usize = 16;
const STAGE: usize = 1;
const ATTEMPTS_BEFORE_EXPLORED: u64 = 12;
const MOST_ATTEMPTS: u64 = 20_000;
/// An attempt that fails is followed by others with the same mutant, and then with another and a little more room.
const ATTEMPTS_FOR_A_MUTANT: u64 = 4;
/// The position of the choices that belong to no one place in the program.
const WHOLE_PROGRAM: u32 = u32::MAX;

/// Longer inputs give larger programs, up to `most` nodes. The program is ill-typed unless `mutants` is empty.
pub fn from_bytes(
    language: &Language,
    exploration: &Exploration,
    mutants: &[Mutant],
    most: u32,
    bytes: &[u8],
    is_wanted: impl Fn(&Specimen) -> bool,
) -> Option<Specimen> {
    let least = language.engine.least_size().min(most);
    let search = Search::new(language, mutants, 0..=most, None);
    let lax: Vec<usize> = (0..mutants.len()).filter(|&index| mutants[index].effect != Effect::Strict).collect();
    let mut of_source = Choices::from_bytes(bytes, most as usize * SEEDS_PER_NODE, 0);
    of_source.seat(WHOLE_PROGRAM - 2);
    let is_explored = bytes.len() >= BYTES_FOR_EXPLORED && of_source.chance(EXPLORED_SHARE);
    let attempt = |attempt: u64| {
        let round = attempt / ATTEMPTS_FOR_A_MUTANT;
        let mut of_round = Choices::from_bytes(bytes, most as usize * SEEDS_PER_NODE, round);
        of_round.seat(WHOLE_PROGRAM);
        let goal =
            if mutants.is_empty() { Goal::WellTyped } else { Goal::NearMiss(*lax.get(of_round.below(lax.len()))?) };
        let aim = (u64::from(least) + bytes.len().div_ceil(BYTES_PER_NODE) as u64 + round).min(most.into()) as u32;
        let choices = &mut Choices::from_bytes(bytes, most as usize * SEEDS_PER_NODE, attempt);
        if (is_explored || attempt >= ATTEMPTS_BEFORE_EXPLORED) && attempt.is_multiple_of(2) {
            let corpus = exploration.corpus(language, STAGE);
            let search = Search::new(language, mutants, 0..=most.min(2 * aim), None);
            return match goal {
                Goal::WellTyped => grown::well_typed(&search, corpus, aim, choices),
                _ => Suspects::new(mutants).near_miss(
                    &search,
                    corpus,
                    choices.below(corpus.near_misses.len()) as u64,
                    choices,
                ),
            }
            .filter(&is_wanted);
        }
        let target = Target { sizes: 0..=most.min(2 * aim), ..search.target_of(aim) };
        let derived = search.engine(goal).sample(&target, choices).ok()??;
        search.verify(goal, &derived, choices).ok().filter(&is_wanted)
    };
    (0..MOST_ATTEMPTS).find_map(attempt)
}

/// Whether bytes stand for a well-typed program, where either kind will do.
pub fn is_for_well_typed(most: u32, bytes: &[u8]) -> bool {
    let mut choices = Choices::from_bytes(bytes, most as usize * SEEDS_PER_NODE, 0);
    choices.seat(WHOLE_PROGRAM - 1);
    bytes.is_empty() || choices.chance(0.5)
}
