//! Aims cases at the mutants in turn, so that a short stream tells all of them from the true rules.

use std::sync::{Arc, OnceLock};

use super::explore::{self, Corpus, Edited, Editor, Kept, NearMiss, STAGES};
use super::{Goal, Search, Specimen, edited, grown};
use crate::logic::choices::Choices;
use crate::logic::engine::{EngineKind, Sketch};
use crate::logic::term::Term;
use crate::programs::mutant::{Effect, Mutant};

/// The work that a mutant's first turn may take, and each later one. It is counted in steps of the engine.
const FIRST_WORK: u64 = 70_000;
const LATER_WORK: u64 = 20_000;
/// The same for each mutant in turn, before a stream gives up.
const LAST_RESORT_WORK: u64 = 600_000;
/// An attempt costs this much besides its steps, and each program that is derived this much for each of its subterms.
const WORK_OF_AN_ATTEMPT: u64 = 300;
const WORK_OF_AN_ATTEMPT_ON_SCRYER: u64 = 10_000;
const WORK_PER_SUBTERM: u64 = 10;
/// How many kept programs are put to a mutant in one turn.
const KEPT_TRIED: usize = 60;
const DRAWS_FOR_A_USER: usize = 40;
const EDITS_OF_A_PROGRAM: usize = 12;
/// The most nodes in a gap that the mistake is derived in.
const GAP: usize = 8;

pub struct Steering {
    seed: u64,
    lax: Rota,
    strict: Rota,
}

struct Rota {
    goal: fn(usize) -> Goal,
    /// The mutants that can go wrong in this way, in the order of their first turns.
    order: Vec<usize>,
    /// The order of each later round, in which a mutant has as many turns as it has variety.
    later: Vec<usize>,
    /// By mutant and stage, the program that was derived for its first turn. Without one, later turns derive none.
    firsts: Vec<[OnceLock<Option<Specimen>>; STAGES]>,
}

/// What one case is made with.
pub struct Turn<'a> {
    pub search: &'a Search<'a>,
    pub corpus: &'a Corpus,
    pub stage: usize,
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
            Rota { goal, order, later, firsts: mutants.iter().map(|_| Default::default()).collect() }
        };
        Steering { seed, lax: rota(Goal::NearMiss, Effect::Strict), strict: rota(Goal::Misjudged, Effect::Lax) }
    }

    /// How many mutants can accept an ill-typed program.
    pub fn lax_count(&self) -> u64 {
        self.lax.order.len() as u64
    }

    /// How many can reject a well-typed one, or give it another type.
    pub fn strict_count(&self) -> u64 {
        self.strict.order.len() as u64
    }

    /// An ill-typed program that the mutant whose turn it is accepts.
    pub fn near_miss(&self, turn: &Turn, number: u64, choices: &mut Choices) -> Option<Specimen> {
        let (mutant, corpus) = (self.lax.mutant(number)?, turn.corpus);
        turn.kept_near_miss(&corpus.near_misses, mutant, choices).or_else(|| {
            // A hint must not hide a mistake, so a program that breaks one is taken when there is no other.
            self.derived(turn, number, choices).or_else(|| turn.kept_near_miss(&corpus.against_hints, mutant, choices))
        })
    }

    /// A near miss of any mutant that has one, for when nothing else gave a case.
    pub fn any_near_miss(&self, turn: &Turn, choices: &mut Choices) -> Option<Specimen> {
        let mut order = self.lax.order.clone();
        choices.shuffle(&mut order);
        let proven = order.iter().find_map(|&mutant| {
            let first = self.first(&self.lax, turn, mutant)?;
            Some(turn.derive(Goal::NearMiss(mutant), LATER_WORK, choices).unwrap_or_else(|| first.clone()))
        });
        proven.or_else(|| {
            order.into_iter().find_map(|mutant| turn.derive(Goal::NearMiss(mutant), LAST_RESORT_WORK, choices))
        })
    }

    /// A well-typed program that the mutant whose turn it is rejects, or gives another type.
    pub fn misjudged(&self, turn: &Turn, number: u64, choices: &mut Choices) -> Option<Specimen> {
        let mutant = self.strict.mutant(number)?;
        turn.kept_misjudged(mutant, choices).or_else(|| self.first(&self.strict, turn, mutant).cloned())
    }

    fn derived(&self, turn: &Turn, number: u64, choices: &mut Choices) -> Option<Specimen> {
        let (rota, mutant) = (&self.lax, self.lax.mutant(number)?);
        let first = self.first(rota, turn, mutant)?;
        if number < rota.order.len() as u64 {
            Some(first.clone())
        } else {
            turn.seek((rota.goal)(mutant), LATER_WORK, choices)
        }
    }

    /// Its choices are its own, so that it is the same whichever case asks first.
    fn first<'a>(&self, rota: &'a Rota, turn: &Turn, mutant: usize) -> Option<&'a Specimen> {
        let derive = || turn.seek((rota.goal)(mutant), FIRST_WORK, &mut Choices::seeded(!self.seed, mutant as u64));
        rota.firsts[mutant][turn.stage].get_or_init(derive).as_ref()
    }
}

impl Rota {
    fn mutant(&self, turn: u64) -> Option<usize> {
        match turn.checked_sub(self.order.len() as u64) {
            None => Some(self.order[turn as usize]),
            Some(later) => Some(self.later[later.checked_rem(self.later.len() as u64)? as usize]),
        }
    }
}

impl Turn<'_> {
    /// A program that a mutant gets wrong. Each way to find one gets the same work.
    pub fn seek(&self, goal: Goal, work: u64, choices: &mut Choices) -> Option<Specimen> {
        self.derive(goal, work, choices).or_else(|| self.edit(goal, work, choices))
    }

    /// Edits kept programs that use a mutant's clause. That finds the mistakes that need several declarations to agree
    /// but for one detail, such as a wrong override.
    fn edit(&self, goal: Goal, most_work: u64, choices: &mut Choices) -> Option<Specimen> {
        let (Goal::NearMiss(index) | Goal::Misjudged(index)) = goal else { return None };
        let (Turn { search, corpus, .. }, mut work) = (self, 0);
        let (language, mutant) = (search.language, &search.mutants[index]);
        while work < most_work && language.engine.kind() == EngineKind::Compiled {
            work += WORK_OF_AN_ATTEMPT * EDITS_OF_A_PROGRAM as u64;
            let Some(kept) = self.user_of(mutant, choices) else { continue };
            let (parent, places) = (&kept.program, &explore::places(language, &kept.program));
            for _ in 0..EDITS_OF_A_PROGRAM {
                work += kept.steps;
                let edited = Editor { language, corpus, parent, places }.draw(choices).map(|edit| edit.result);
                let Some(Edited::Whole(program)) = edited else { continue };
                let is_fit = |it: &Specimen| {
                    search.is_shallow_enough(&it.program) && language.broken_hints(&it.program, false) == 0
                };
                if mutant.accepts(language, &program, kept.steps) == matches!(goal, Goal::NearMiss(_))
                    && let Some(specimen) = search.label(goal, program).ok().filter(is_fit)
                {
                    return Some(specimen);
                }
            }
        }
        None
    }

    /// Derives with a mutant's own rules, from the root and in a gap of a kept program by turns.
    fn derive(&self, goal: Goal, most_work: u64, choices: &mut Choices) -> Option<Specimen> {
        let (search, language) = (self.search, self.search.language);
        let is_slow = language.engine.kind() == EngineKind::Scryer;
        let (mut work, mut against_hints) = (0, None);
        while work < most_work * if is_slow { 1 } else { language.engine.rules.effort().isqrt() } {
            work += if is_slow { WORK_OF_AN_ATTEMPT_ON_SCRYER } else { WORK_OF_AN_ATTEMPT };
            let aim = search.target(goal, choices).aim;
            let (sketch, aim) = match choices.chance(0.5).then(|| self.gap_for(goal, choices)).flatten() {
                Some(sketch) => {
                    let aim =
                        (sketch.size + 1 + choices.below(GAP) as u32).clamp(*search.sizes.start(), *search.sizes.end());
                    (sketch, aim)
                }
                None => (Sketch::BLANK, aim),
            };
            let (derived, steps) = search.complete(goal, &sketch, aim, choices);
            work += steps + derived.as_ref().map_or(0, |derived| WORK_PER_SUBTERM * derived.subterm_count() as u64);
            let Some(specimen) = derived.and_then(|derived| search.verify(goal, &derived, choices).ok()) else {
                continue;
            };
            if !search.is_shallow_enough(&specimen.program) {
                continue;
            }
            if language.broken_hints(&specimen.program, false) == 0 {
                return Some(specimen);
            }
            against_hints = Some(specimen).filter(|specimen| specimen.verdict.typing().is_none());
        }
        against_hints
    }

    /// A kept program that uses a mutant's clause, with a phrase of that clause left open.
    fn gap_for(&self, goal: Goal, choices: &mut Choices) -> Option<Sketch> {
        let (Goal::NearMiss(mutant) | Goal::Misjudged(mutant)) = goal else { return None };
        let (language, mutant) = (self.search.language, &self.search.mutants[mutant]);
        let kept = self.user_of(mutant, choices)?;
        let is_apt = |term: &Term| mutant.construct.is_none_or(|construct| term.functor() == Some(construct));
        let places = explore::places(language, &kept.program).into_iter().skip(1);
        let places: Vec<_> = places.filter(|place| place.is_judged && is_apt(&place.term)).collect();
        let program = kept.program.replaced(&places.get(choices.below(places.len()))?.path, Term::Var(0));
        Some(language.sketch(program, 1))
    }

    fn user_of(&self, mutant: &Mutant, choices: &mut Choices) -> Option<&Arc<Kept>> {
        let is_user = |kept: &&Arc<Kept>| {
            kept.size <= *self.search.sizes.end() && mutant.clauses().any(|clause| kept.uses(clause))
        };
        (0..DRAWS_FOR_A_USER).find_map(|_| Some(self.corpus.draw(1, choices)?.any(choices)).filter(is_user))
    }

    fn kept_near_miss(&self, kept: &[Arc<NearMiss>], index: usize, choices: &mut Choices) -> Option<Specimen> {
        let (language, mutant) = (self.search.language, &self.search.mutants[index]);
        let own: Vec<_> = mutant.clauses().collect();
        let is_near = |near_miss: &&Arc<NearMiss>| near_miss.failure.near().any(|clause| own.contains(clause));
        let (before, after) = kept.split_at(choices.below(kept.len()));
        let near = after.iter().chain(before).filter(is_near).take(KEPT_TRIED);
        near.filter(|near_miss| mutant.accepts(language, &near_miss.program, near_miss.parent.steps))
            .find_map(|near_miss| edited::sized(self.search, self.corpus, near_miss, index, choices))
    }

    fn kept_misjudged(&self, index: usize, choices: &mut Choices) -> Option<Specimen> {
        let (search, mutant, goal) = (self.search, &self.search.mutants[index], Goal::Misjudged(index));
        let tries = if search.language.engine.kind() == EngineKind::Scryer { 1 } else { KEPT_TRIED / 3 };
        let is_misjudged = |kept: &&Arc<Kept>| {
            mutant
                .outcome(search.language, &kept.program, kept.steps)
                .is_ok_and(|it| it.as_ref() != Some(&kept.program_type))
        };
        let kept = (0..tries).map_while(|_| self.user_of(mutant, choices)).find(is_misjudged)?;
        let (aim, label) = (search.target(Goal::WellTyped, choices).aim, |program| search.label(goal, program).ok());
        grown::grow(search, self.corpus, kept, aim, None, choices, label).or_else(|| label(kept.program.clone()))
    }
}
