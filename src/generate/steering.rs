//! Aims cases at the mutants in turn, so that a short stream tells all of them from the true rules.

use std::sync::OnceLock;

use super::{Goal, Search, Specimen};
use crate::choices::Choices;
use crate::mutant::{Effect, Mutant};

/// The nodes that a search may derive for a mutant's first program, and again if it has none of either kind.
const FIRST_EFFORT: u64 = 30_000;
const LAST_RESORT_EFFORT: u64 = 200_000;
/// The same for the turns after those. From `EARLY_TURNS` on, mutants that are hard to expose mostly give up theirs.
const EARLY_EFFORT: u64 = 10_000;
const EARLY_TURNS: u64 = 1000;
const LATER_EFFORT: u64 = 1500;
/// How many mutants may stand in for one that gives no program.
const STAND_INS: usize = 60;

pub struct Steering {
    seed: u64,
    lax: Rota,
    strict: Rota,
}

struct Rota {
    goal: fn(usize) -> Goal,
    /// The mutants that can go wrong this way, in the order of their first turns.
    order: Vec<usize>,
    /// The same for every later round, each as often as it has variety.
    later: Vec<usize>,
    /// By mutant, the program for its first turn. One that has none is not searched for again.
    firsts: Vec<OnceLock<Option<Specimen>>>,
}

impl Steering {
    pub fn new(mutants: &[Mutant], seed: u64) -> Steering {
        let rota = |goal, excluded| {
            let mut order: Vec<usize> = (0..mutants.len()).filter(|&index| mutants[index].effect != excluded).collect();
            let mut later: Vec<usize> =
                order.iter().flat_map(|&index| std::iter::repeat_n(index, mutants[index].variety)).collect();
            let choices = &mut Choices::seeded(seed, u64::MAX);
            choices.shuffle(&mut order);
            choices.shuffle(&mut later);
            Rota { goal, order, later, firsts: mutants.iter().map(|_| OnceLock::new()).collect() }
        };
        Steering { seed, lax: rota(Goal::NearMiss, Effect::Strict), strict: rota(Goal::Misjudged, Effect::Lax) }
    }

    pub fn near_miss(&self, search: &mut Search, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        self.take_turn([&self.lax, &self.strict], search, turn, choices)
    }

    pub fn misjudged(&self, search: &mut Search, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        self.take_turn([&self.strict, &self.lax], search, turn, choices)
    }

    fn take_turn(
        &self,
        [rota, other]: [&Rota; 2],
        search: &mut Search,
        turn: u64,
        choices: &mut Choices,
    ) -> Option<Specimen> {
        let later_turn = turn.checked_sub(rota.order.len() as u64);
        let mutant = match later_turn {
            Some(turn) => rota.later[turn.checked_rem(rota.later.len() as u64)? as usize],
            None => rota.order[turn as usize],
        };
        let seek = |rota: &Rota, effort| {
            search.anew().find((rota.goal)(mutant), effort, &mut Choices::seeded(!self.seed ^ effort, mutant as u64))
        };
        let first = |rota: &Rota| rota.firsts[mutant].get_or_init(|| seek(rota, FIRST_EFFORT)).clone();
        let own = match later_turn {
            None => first(rota).or_else(|| {
                let is_exposed = other.order.contains(&mutant) && first(other).is_some();
                if is_exposed { None } else { seek(rota, LAST_RESORT_EFFORT) }
            }),
            _ if first(rota).is_none() => None,
            _ => {
                search.find((rota.goal)(mutant), if turn < EARLY_TURNS { EARLY_EFFORT } else { LATER_EFFORT }, choices)
            }
        };
        own.or_else(|| {
            (0..STAND_INS).find_map(|_| search.find((rota.goal)(*choices.pick(&rota.order)), LATER_EFFORT, choices))
        })
    }
}
