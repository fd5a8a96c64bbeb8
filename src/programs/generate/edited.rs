//! Near misses that are one edit from a well-typed program, and the mutants that they are put down to.

use rustc_hash::FxHashMap;

use super::explore::{self, Corpus, Edited, Editor, NearMiss};
use super::{Goal, Search, Specimen, grown};
use crate::logic::choices::Choices;
use crate::logic::engine::{EngineKind, Failure, Watched};
use crate::logic::rules::ClauseId;
use crate::logic::term::Term;
use crate::programs::mutant::{Effect, Mutant};

/// A mutant of a rule further out than this many from the failure would excuse any number of mistakes.
const RULES_SUSPECTED: usize = 2;
const MOST_SUSPECTS: usize = 40;
/// How many kept near misses may stand in for one that no mutant accepts, and how many new edits are tried.
const STAND_INS: usize = 8;
const NEW_EDITS: usize = 40;
const ENOUGH_TO_DRAW_FROM: usize = 200;
/// The share of near misses that are not grown, if their size allows. More code could only hide the mistake.
const LEFT_SMALL: f32 = 0.6;
/// About what it takes to check the part of a program that comes after its failure.
const STEPS_PER_SUBTERM: u64 = 10;

/// For each clause, the mutants that change it and can accept more programs.
pub struct Suspects(FxHashMap<ClauseId, Vec<usize>>);

impl Suspects {
    pub fn new(mutants: &[Mutant]) -> Suspects {
        let mut by_clause: FxHashMap<ClauseId, Vec<usize>> = FxHashMap::default();
        for (index, mutant) in mutants.iter().enumerate().filter(|(_, mutant)| mutant.effect != Effect::Strict) {
            mutant.clauses().for_each(|clause| by_clause.entry(clause).or_default().push(index));
        }
        // A mistake in one clause says more about a program than one that is made in many.
        by_clause.values_mut().for_each(|own| {
            own.sort_by_key(|&index| (mutants[index].clauses().count(), mutants[index].effect != Effect::Lax))
        });
        Suspects(by_clause)
    }

    /// The mutant nearest to the failure that accepts a program, among those of the `reach` innermost rules. One
    /// that drops a whole judgement comes last.
    fn culprit(&self, search: &Search, program: &Term, failure: &Failure, steps: u64, reach: usize) -> Option<usize> {
        let (rules, mutants) = (&search.language.engine.rules, search.mutants);
        let mut rules_passed = 0;
        let near = failure.clauses.iter().take_while(|&&clause| {
            let is_near = rules_passed < reach;
            rules_passed += usize::from(rules.clause(clause).is_rule);
            is_near
        });
        let beside = failure.beside.iter().filter(|&&clause| rules.predicates[clause.predicate].syntax.is_none());
        let mut suspects: Vec<usize> = Vec::new();
        for &mutant in near.chain(beside).chain(&failure.source).filter_map(|clause| self.0.get(clause)).flatten() {
            suspects.extend((!suspects.contains(&mutant)).then_some(mutant));
        }
        suspects.sort_by_key(|&mutant| mutants[mutant].is_coarse);
        let fine = suspects.iter().filter(|&&mutant| !mutants[mutant].is_coarse).count();
        suspects.drain(fine.min(MOST_SUSPECTS)..fine);
        suspects.into_iter().find(|&mutant| mutants[mutant].accepts(search.language, program, steps))
    }

    /// The kept near miss whose turn it is, or a new one once all have had theirs.
    pub fn near_miss(&self, search: &Search, corpus: &Corpus, turn: u64, choices: &mut Choices) -> Option<Specimen> {
        let kept = &corpus.near_misses;
        let labelled = |near_miss @ NearMiss { program, failure, parent, .. }: &NearMiss, choices: &mut Choices| {
            sized(
                search,
                corpus,
                near_miss,
                self.culprit(search, program, failure, parent.steps, RULES_SUSPECTED)?,
                choices,
            )
        };
        // With few kept near misses, one that stands in would mostly be a repeat.
        let is_spent = turn as usize >= kept.len() || kept.len() < ENOUGH_TO_DRAW_FROM;
        let own = kept.get(turn as usize).and_then(|own| labelled(own, choices));
        let own = own.or_else(|| is_spent.then(|| self.newly_edited(search, corpus, choices))?);
        own.or_else(|| (0..STAND_INS).find_map(|_| labelled(kept.get(choices.below(kept.len()))?, choices)))
    }

    /// Any kept near miss, with any mutant around its failure. This is for rules that find a mistake far from its cause.
    pub fn any_near_miss(&self, search: &Search, corpus: &Corpus, choices: &mut Choices) -> Option<Specimen> {
        (0..STAND_INS).find_map(|_| {
            let near_miss = corpus.near_misses.get(choices.below(corpus.near_misses.len()))?;
            let NearMiss { program, failure, parent, .. } = &**near_miss;
            sized(search, corpus, near_miss, self.culprit(search, program, failure, parent.steps, usize::MAX)?, choices)
        })
    }

    fn newly_edited(&self, search: &Search, corpus: &Corpus, choices: &mut Choices) -> Option<Specimen> {
        let (language, aim) = (search.language, search.target(Goal::NearMiss(0), choices).aim);
        // Scryer does not say where a check fails, so an edit could not be put down to a mutant.
        (language.engine.kind() == EngineKind::Compiled).then_some(())?;
        let kept = corpus.draw(1, choices)?.any(choices);
        let grows = !search.sizes.contains(&kept.size) || corpus.near_misses.len() >= ENOUGH_TO_DRAW_FROM;
        let grown = grows.then(|| grown::well_typed(search, corpus, aim, choices)).flatten();
        let parent = grown.as_ref().map_or(&kept.program, |grown| &grown.program);
        let editor = Editor { language, corpus, parent, places: &explore::places(language, parent) };
        (0..NEW_EDITS).find_map(|_| {
            let Edited::Whole(program) = editor.draw(choices)?.result else { return None };
            let Watched { failure, steps, .. } = language.engine.watch(&program, language.steps_for(&program));
            (language.broken_hints(&program, false) == 0 && search.is_shallow_enough(&program)).then_some(())?;
            search
                .label(
                    Goal::NearMiss(self.culprit(
                        search,
                        &program,
                        &failure?,
                        steps + STEPS_PER_SUBTERM * program.subterm_count() as u64,
                        RULES_SUSPECTED,
                    )?),
                    program,
                )
                .ok()
        })
    }
}

/// A near miss that a mutant accepts, grown if it is small for the sizes that are asked for.
pub fn sized(
    search: &Search,
    corpus: &Corpus,
    near_miss: &NearMiss,
    mutant: usize,
    choices: &mut Choices,
) -> Option<Specimen> {
    let (NearMiss { program, parent, path, failure }, goal) = (near_miss, Goal::NearMiss(mutant));
    let with_the_mistake = |grown: Term| search.label(goal, grown.replaced(path, program.at(path).clone())).ok();
    let (aim, as_it_is) = (search.target(goal, choices).aim, || search.label(goal, program.clone()).ok());
    let kept_small = if choices.chance(LEFT_SMALL) { as_it_is() } else { None };
    kept_small
        .or_else(|| grown::grow(search, corpus, &parent.slimmed(), aim, Some(path), choices, with_the_mistake))
        .or_else(as_it_is)
        .map(|specimen| Specimen { marks: failure.marks.clone(), ..specimen })
}
