//! Aims cases at the mutants in turn, so that a short stream tells all of them from the true rules.

use std::iter::once_with;
use std::sync::OnceLock;

use super::{Goal, Search, Specimen};
use crate::logic::choices::Choices;
use crate::programs::mutant::{Effect, Mutant};

/// The nodes that the search for a mutant's first program may derive. A second search gets the larger effort if neither
/// a near miss nor a misjudged program has exposed the mutant.
const FIRST_EFFORT: u64 = 30_000;
const LAST_RESORT_EFFORT: u64 = 200_000;
/// The effort for a mutant's other turns is `EARLY_EFFORT` before turn `EARLY_TURNS` if it has a first program, and
/// otherwise `LATER_EFFORT`. So mutants that are hard to expose cost little, but a long run keeps trying them.
const EARLY_EFFORT: u64 = 10_000;
const EARLY_TURNS: u64 = 1000;
const LATER_EFFORT: u64 = 1500;
/// When a mutant gives no program, this many searches try other mutants before a known program is repeated.
const STAND_INS: usize = 60;

pub struct Steering {
    seed: u64,
    lax: Rota,
    strict: Rota,
}

struct Rota {
    goal: fn(usize) -> Goal,
    /// The mutants that `goal` applies to, in the order of their first turns.
    order: Vec<usize>,
    /// The order of every later round, in which each mutant appears `variety` times.
    later: Vec<usize>,
    /// The program for each mutant's first turn. Only mutants that have one stand in for others.
    firsts: Vec<OnceLock<Option<Specimen>>>,
    /// A program of any mutant, used when no mutant that has had its turn has a first program.
    reserve: OnceLock<Option<Specimen>>,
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
            let firsts = mutants.iter().map(|_| OnceLock::new()).collect();
            Rota { goal, order, later, firsts, reserve: OnceLock::new() }
        };
        Steering { seed, lax: rota(Goal::NearMiss, Effect::Strict), strict: rota(Goal::Misjudged, Effect::Lax) }
    }

    pub fn near_miss(&self, search: &mut Search, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        self.take_turn([&self.lax, &self.strict], search, turn, choices)
    }

    pub fn misjudged(&self, search: &mut Search, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        self.take_turn([&self.strict, &self.lax], search, turn, choices)
    }

    fn take_turn(&self, rotas: [&Rota; 2], search: &mut Search, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        let [rota, _] = rotas;
        let own = match turn.checked_sub(rota.order.len() as u64) {
            None => self.first_turn(rotas, search, rota.order[turn as usize]),
            Some(later_turn) => {
                let mutant = rota.later[later_turn.checked_rem(rota.later.len() as u64)? as usize];
                let is_favoured = turn < EARLY_TURNS && self.first(rota, search, mutant).is_some();
                search.find((rota.goal)(mutant), if is_favoured { EARLY_EFFORT } else { LATER_EFFORT }, choices)
            }
        };
        own.or_else(|| self.stand_in(rotas, search, turn, choices))
    }

    fn first_turn(&self, [rota, other]: [&Rota; 2], search: &Search, mutant: usize) -> Option<Specimen> {
        self.first(rota, search, mutant).cloned().or_else(|| {
            let is_exposed = other.order.contains(&mutant) && self.first(other, search, mutant).is_some();
            if is_exposed { None } else { self.seek(rota, search, mutant, LAST_RESORT_EFFORT) }
        })
    }

    /// Fills a turn whose own mutant gave no program, using a mutant that is known to give some. Mutants whose first
    /// turn is past are tried first, because their first programs are cached.
    fn stand_in(&self, rotas: [&Rota; 2], search: &mut Search, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        let ([rota, _], bounds) = (rotas, search.anew());
        let mut past: Vec<usize> = rota.order.iter().copied().take(turn as usize).collect();
        choices.shuffle(&mut past);
        let proven = past.iter().filter_map(|&mutant| self.first(rota, &bounds, mutant));
        let mut known = proven.chain(once_with(|| self.reserve(rotas, &bounds)).flatten());
        let mut stand_ins = known.clone().filter_map(|specimen| specimen.mutant).cycle().take(STAND_INS);
        let new = stand_ins.find_map(|mutant| search.find((rota.goal)(mutant), LATER_EFFORT, choices));
        new.or_else(|| known.next().cloned())
    }

    /// The fallback program for any turn. Its last resort is to repeat the search of turn 0, so if turn 0 has a
    /// program, every later turn has one too.
    fn reserve<'a>(&self, rotas: [&'a Rota; 2], search: &Search) -> Option<&'a Specimen> {
        let [rota, _] = rotas;
        let find = || {
            let mutants = || rota.order.iter().copied();
            mutants()
                .find_map(|mutant| self.seek(rota, search, mutant, LATER_EFFORT))
                .or_else(|| mutants().find_map(|mutant| self.first(rota, search, mutant).cloned()))
                .or_else(|| self.first_turn(rotas, search, mutants().next()?))
        };
        rota.reserve.get_or_init(find).as_ref()
    }

    fn first<'a>(&self, rota: &'a Rota, search: &Search, mutant: usize) -> Option<&'a Specimen> {
        rota.firsts[mutant].get_or_init(|| self.seek(rota, search, mutant, FIRST_EFFORT)).as_ref()
    }

    /// Searches with a seed that does not depend on the turn or the thread, so that the result can be cached.
    fn seek(&self, rota: &Rota, search: &Search, mutant: usize, effort: u64) -> Option<Specimen> {
        search.anew().find((rota.goal)(mutant), effort, &mut Choices::seeded(!self.seed ^ effort, mutant as u64))
    }
}
