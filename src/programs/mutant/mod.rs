//! Mutants: the rules with one mistake that an implementer could make, derived from the rules themselves.
//!
//! Each file of operators takes a `Subject`, which is one clause with what is known of it, and gives `Draft`s.

mod alternatives;
mod declared;
mod demands;
mod draft;
mod environments;
mod equality;
mod heads;
mod helpers;
mod lists;
mod positions;
mod premises;
mod relations;
mod subject;
mod types;
mod wording;

use std::sync::OnceLock;

use anyhow::{Result, anyhow};
use rustc_hash::FxHashMap;

use crate::language::{Language, Verdict};
use crate::logic::engine::{Engine, Search};
use crate::logic::rules::{Clause, ClauseId, Direction, Origin, Predicate, Rules, Usage};
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::Location;
use draft::Draft;
use subject::{Analysis, Subject};

const SPARE_STEPS: u64 = 1000;

/// Which kind of program is sought to expose a mistake.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Effect {
    /// The mutant accepts ill-typed programs.
    Lax,
    /// The mutant rejects well-typed programs, or gives them another type.
    Strict,
    Either,
}

/// How much of the rules a mutant leaves out.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Breadth {
    /// It only changes something.
    Detail,
    /// One side condition.
    Premise,
    /// A premise that checks a phrase, and with it every mistake within the phrase.
    Judgement,
    /// A whole clause.
    Rule,
}

impl Breadth {
    /// It goes by the id, since that is what a stored suite has.
    pub fn of(id: &str, is_coarse: bool) -> Breadth {
        match id.rsplit('.').next().unwrap_or_default() {
            kind if kind.starts_with("missing") => Breadth::Rule,
            _ if is_coarse => Breadth::Judgement,
            kind if kind.starts_with("dropped") => Breadth::Premise,
            _ => Breadth::Detail,
        }
    }

    /// Whether such a mutant would fit many faults besides its own.
    pub fn is_sweeping(self) -> bool {
        matches!(self, Breadth::Judgement | Breadth::Rule)
    }
}

pub struct Mutant {
    pub id: String,
    /// The rule or helper that has the mistake.
    pub rule: Symbol,
    /// The premise that has the mistake, counted from 1 without annotations and binders.
    pub premise: Option<usize>,
    /// The clause that its author wrote.
    pub owner: ClauseId,
    /// What it does wrong, in the language's own terms, as a sentence without its subject.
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
    enumerator: OnceLock<Engine>,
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
    let analysis = Analysis::new(language);
    let lifted = language.lifted_checks();
    let mut testable = rules.clone();
    lifted.iter().for_each(|&id| testable.edit(id).clauses.clear());
    let mut predicates = testable.reachable([rules.program()], Direction::Checking);
    predicates.retain(|id| !lifted.contains(id));
    let given: Vec<Subject> = predicates
        .iter()
        .filter(|id| rules.given.contains(id))
        .flat_map(|&id| rules.clauses(id))
        .map(|(id, _)| Subject::new(&analysis, id))
        .collect();
    predicates.retain(|&id| rules.predicates[id].origin != Origin::Library);
    let subjects: Vec<Subject> = predicates
        .iter()
        .flat_map(|&id| rules.clauses(id))
        .filter(|(_, clause)| !clause.is_disabled())
        .map(|(id, _)| Subject::new(&analysis, id))
        .collect();

    let of_one_clause = [
        premises::mutate,
        types::mutate,
        environments::mutate,
        helpers::mutate,
        lists::mutate,
        positions::mutate,
        relations::mutate,
        heads::mutate,
    ];
    let mut drafts: Vec<Draft> =
        subjects.iter().flat_map(|subject| of_one_clause.iter().flat_map(|mutate| mutate(subject))).collect();
    drafts.extend(
        [environments::mutate_scoping, helpers::mutate_substitutions, relations::mutate_everywhere]
            .iter()
            .flat_map(|mutate| mutate(&subjects)),
    );
    drafts.extend(subjects.iter().chain(&given).flat_map(declared::mutate));
    drafts.retain(|draft| {
        let clause = rules.clause(draft.owner);
        let premise = draft.premise.and_then(|number| rules.conditions(clause).nth(number - 1));
        premise.and_then(|index| rules.called_by(&clause.premises[index].goal)).is_none_or(|id| !lifted.contains(&id))
    });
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
            owner: draft.owner,
            rule: draft.rule,
            premise: draft.premise,
            description: draft.description,
            effect: draft.effect,
            patch: draft.patch,
            checker: OnceLock::new(),
            provoker: OnceLock::new(),
            enumerator: OnceLock::new(),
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

    /// Whether its clause never applies, so that it is wrong on exactly the programs that need that clause.
    pub fn is_absence(&self) -> bool {
        self.breadth() == Breadth::Rule
    }

    pub fn breadth(&self) -> Breadth {
        Breadth::of(&self.id, self.is_coarse)
    }

    pub fn check(&self, language: &Language, program: &Term) -> Verdict {
        language.check_with(self.checker(language), program)
    }

    /// The same, but gives up early. A generator can skip a program on which a mutant seems to loop.
    pub fn check_briefly(&self, language: &Language, program: &Term) -> Verdict {
        language.check_within(self.checker(language), program, language.steps_for_a_trial(program))
    }

    /// Whether it soon accepts a program that is like one which the true rules check in `usual_steps`. Many mutants
    /// loop on what they wrongly let through, such as a cycle, and waiting for the full budget would be slow.
    pub fn accepts(&self, language: &Language, program: &Term, usual_steps: u64) -> bool {
        matches!(self.outcome(language, program, usual_steps), Ok(Some(_)))
    }

    /// Its verdict on such a program, with the same patience.
    pub fn check_like(&self, language: &Language, program: &Term, usual_steps: u64) -> Verdict {
        language.check_within(self.checker(language), program, SPARE_STEPS + 3 * usual_steps)
    }

    /// The type that it gives such a program, with the same patience.
    pub fn outcome(&self, language: &Language, program: &Term, usual_steps: u64) -> Search<Term> {
        let checker = self.checker(language);
        Ok(checker.solve(checker.rules.program(), program, SPARE_STEPS + 3 * usual_steps)?.map(|it| it.output))
    }

    fn checker(&self, language: &Language) -> &Engine {
        let rules = || self.rules(language, &self.patch.edits, Vec::new());
        self.checker.get_or_init(|| language.checker_for(rules()))
    }

    /// Whether this mutant gives a program another verdict or type than `truth`, which is that of the true rules.
    pub fn differs(&self, language: &Language, program: &Term, truth: &Verdict) -> bool {
        self.check(language, program).contradicts(truth)
    }

    /// The clauses of the true rules that it checks otherwise.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseId> {
        self.patch.edits.iter().map(|(id, _)| *id)
    }

    /// The engine that samples programs which make the mistake exactly once.
    pub fn provoker(&self, language: &Language) -> &Engine {
        self.provoker.get_or_init(|| language.sampler_for(self.provoking_rules(language)))
    }

    /// The engine that enumerates such programs.
    pub fn enumerator(&self, language: &Language) -> &Engine {
        self.enumerator.get_or_init(|| language.engine.variant(self.provoking_rules(language)))
    }

    /// The engine that samples well-typed programs which use a clause with the mistake in it.
    pub fn exerciser(&self, language: &Language) -> &Engine {
        let originals = || self.clauses().map(|id| (id, language.engine.rules.clause(id).clone())).collect();
        self.exerciser.get_or_init(|| language.sampler_for(self.rules(language, &[], originals())))
    }

    fn provoking_rules(&self, language: &Language) -> Rules {
        self.rules(language, &self.patch.groundwork, self.patch.provocations.clone())
    }

    fn rules(&self, language: &Language, edits: &[(ClauseId, Vec<Clause>)], once: Vec<(ClauseId, Clause)>) -> Rules {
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
        rules
    }
}

#[cfg(test)]
mod tests;
