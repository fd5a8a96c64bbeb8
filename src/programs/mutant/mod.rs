//! Mutants: the rules with one mistake that an implementer could make, derived from the rules themselves.
//!
//! Each file of operators takes a `Subject`, which is one clause with what is known of it, and gives `Draft`s.

mod alternatives;
mod declared;
mod demands;
mod draft;
mod environments;
mod equality;
mod helpers;
mod lists;
mod positions;
mod premises;
mod subject;
mod types;

use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use rustc_hash::FxHashMap;

use crate::language::{Language, Verdict};
use crate::logic::engine::Engine;
use crate::logic::rules::{Clause, ClauseId, DEFAULT_NAME_CLASS, Direction, Origin, Predicate, Rules, Usage};
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::Location;
use draft::Draft;
use subject::{Analysis, Subject};

/// Which kind of program is sought to expose a mistake.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Effect {
    /// The mutant accepts ill-typed programs.
    Lax,
    /// The mutant rejects well-typed programs, or gives them another type.
    Strict,
    Either,
}

pub struct Mutant {
    pub id: String,
    /// The rule or helper that has the mistake.
    pub rule: Symbol,
    /// The premise that has the mistake, counted from 1 without annotations and binders.
    pub premise: Option<usize>,
    /// What it does wrong, as a phrase that starts with a verb.
    pub description: String,
    pub effect: Effect,
    /// Whether the mutant leaves out a whole judgement, and so overlooks any mistake within it.
    pub is_coarse: bool,
    /// How many programs it deserves, relative to others: more when its mistake can be made in many ways.
    pub variety: usize,
    /// The construct that a program must have for the mistake to matter, if there is one.
    pub construct: Option<Functor>,
    pub location: Location,
    patch: Patch,
    checker: OnceLock<Engine>,
    provoker: OnceLock<Engine>,
    exerciser: OnceLock<Engine>,
}

#[derive(Clone, Default)]
struct Patch {
    /// Clauses, and those that take their place when checking.
    edits: Vec<(ClauseId, Vec<Clause>)>,
    /// Clauses that derive a program with the mistake. Each is added beside the clause that it is a version of.
    provocations: Vec<(ClauseId, Clause)>,
    /// Replacements that the provocations rely on.
    groundwork: Vec<(ClauseId, Vec<Clause>)>,
    helpers: Vec<Predicate>,
}

/// All mutants of a language, in the order of its rules.
pub fn derive(language: &Language) -> Vec<Mutant> {
    let rules = &language.engine.rules;
    let analysis = Analysis::new(
        rules,
        &language.engine.plan,
        &language.sorts,
        language.syntax.lookalikes_of(Symbol::new(DEFAULT_NAME_CLASS)),
    );
    let mut predicates = rules.reachable([rules.program()], Direction::Checking);
    let given: Vec<Subject> = predicates
        .iter()
        .filter(|id| rules.given.contains(id))
        .flat_map(|&id| rules.clauses(id))
        .map(|(id, _)| Subject::new(&analysis, id))
        .collect();
    predicates.retain(|&id| rules.predicates[id].origin != Origin::Library);
    let subjects: Vec<Subject> =
        predicates.iter().flat_map(|&id| rules.clauses(id)).map(|(id, _)| Subject::new(&analysis, id)).collect();

    let of_one_clause =
        [premises::mutate, types::mutate, environments::mutate, helpers::mutate, lists::mutate, positions::mutate];
    let mut drafts: Vec<Draft> =
        subjects.iter().flat_map(|subject| of_one_clause.iter().flat_map(|mutate| mutate(subject))).collect();
    drafts.extend(
        [environments::mutate_scoping, helpers::mutate_substitutions].iter().flat_map(|mutate| mutate(&subjects)),
    );
    drafts.extend(subjects.iter().chain(&given).flat_map(declared::mutate));
    premises::share_provocations(&analysis, &mut drafts);
    drafts.sort_by_key(|draft| (draft.owner, draft.premise));
    drafts.extend(equality::mutate(&subjects));

    let mut taken: FxHashMap<String, usize> = FxHashMap::default();
    let finish = |draft: Draft| {
        let id = draft.id();
        let count = *taken.entry(id.clone()).and_modify(|count| *count += 1).or_insert(1);
        Mutant {
            id: if count == 1 { id } else { format!("{id}-{count}") },
            location: rules.clause(draft.owner).sentence.location.clone(),
            is_coarse: draft.omitted.is_some_and(|goal| language.engine.plan.is_sized(rules, &goal)),
            variety: draft.variety,
            construct: construct(rules, draft.owner).filter(|_| draft.patch.edits.len() == 1),
            rule: draft.rule,
            premise: draft.premise,
            description: draft.description,
            effect: draft.effect,
            patch: draft.patch,
            checker: OnceLock::new(),
            provoker: OnceLock::new(),
            exerciser: OnceLock::new(),
        }
    };
    drafts.into_iter().map(finish).collect()
}

fn construct(rules: &Rules, clause: ClauseId) -> Option<Functor> {
    rules.clause(clause).head.args()[rules.predicates[clause.predicate].syntax?].functor()
}

pub fn find<'a>(mutants: &'a [Mutant], id: &str) -> Result<&'a Mutant> {
    mutants.iter().find(|mutant| mutant.id == id).ok_or_else(|| {
        let nearest = mutants.iter().min_by_key(|mutant| strsim::levenshtein(&mutant.id, id));
        anyhow!(
            "there is no mutant {id}{}",
            nearest.map_or_else(String::new, |mutant| format!("; the nearest is {}", mutant.id))
        )
    })
}

impl Mutant {
    /// Where the mistake is, as in "rule if, premise 3".
    pub fn place(&self) -> String {
        format!("rule {}{}", self.rule, self.premise.map_or_else(String::new, |premise| format!(", premise {premise}")))
    }

    pub fn check(&self, language: &Language, program: &Term) -> Verdict {
        let checker = self.checker.get_or_init(|| self.variant(language, &self.patch.edits, Vec::new()));
        language.check_with(checker, program)
    }

    /// Whether this mutant's verdict contradicts `truth`, the verdict of the true rules.
    pub fn differs(&self, language: &Language, program: &Term, truth: &Verdict) -> bool {
        self.check(language, program).contradicts(truth)
    }

    /// Derives programs that make the mistake exactly once.
    pub fn provoker(&self, language: &Language) -> &Engine {
        self.provoker.get_or_init(|| self.variant(language, &self.patch.groundwork, self.patch.provocations.clone()))
    }

    /// Derives well-typed programs that use a clause which the mistake is in.
    pub fn exerciser(&self, language: &Language) -> &Engine {
        let original = |(id, _): &(ClauseId, _)| (*id, language.engine.rules.clause(*id).clone());
        self.exerciser.get_or_init(|| self.variant(language, &[], self.patch.edits.iter().map(original).collect()))
    }

    fn variant(&self, language: &Language, edits: &[(ClauseId, Vec<Clause>)], once: Vec<(ClauseId, Clause)>) -> Engine {
        let mut rules: Rules = language.engine.rules.clone();
        for helper in &self.patch.helpers {
            rules.add(helper.clone());
        }
        let once = once
            .into_iter()
            .map(|(id, clause)| (id, Clause { usage: Usage::Once, weight: clause.weight.max(1.0), ..clause }));
        let mut splices: Vec<(ClauseId, usize, Vec<Clause>)> = once.map(|(id, clause)| (id, 0, vec![clause])).collect();
        splices.extend(edits.iter().map(|(id, clauses)| (*id, 1, clauses.clone())));
        // Splices are applied from the back, so that the positions still to be edited do not shift.
        splices.sort_by_key(|(id, replaced, _)| std::cmp::Reverse((*id, *replaced)));
        for (id, replaced, clauses) in splices {
            rules.edit(id.predicate).clauses.splice(id.index..id.index + replaced, clauses);
        }
        language.engine.variant(rules)
    }
}

#[cfg(test)]
mod tests;
