//! What a stream of programs did not reach, and where exploring the rules ran out of steps.

use std::fmt;
use std::ops::RangeInclusive;

use anyhow::Result;
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::language::Language;
use crate::logic::engine::{EngineKind, Feature, Watched};
use crate::logic::rules::{ClauseId, Direction, Origin, Rules};
use crate::programs::generate::{Corpus, Generator, Kind, Options, Specimen};
use crate::programs::mutant::{self, Effect};
use crate::text::diagnostic::{Diagnostic, Severity};
use crate::text::{Location, counted};

/// The text lists this many entries of each kind. JSON has all of them.
const SHOWN: usize = 10;
/// `lint` looks at this many programs, on the compiled engine and on Scryer.
const PROGRAMS_FOR_LINT: [u64; 2] = [2000, 100];
const SIZES_FOR_LINT: RangeInclusive<u32> = 1..=60;

#[derive(Default, Serialize)]
pub struct Reach {
    trials: u64,
    /// The features that exploration found, and how many of those the stream has.
    features: usize,
    features_in_programs: usize,
    failure_sites: usize,
    unreached_clauses: Vec<Unreached>,
    /// Left out for a stream of well-typed programs, which is not aimed at mutants.
    #[serde(skip_serializing_if = "Option::is_none")]
    unreached_mutants: Option<Vec<String>>,
    out_of_steps: Vec<Stops>,
}

#[derive(Serialize)]
struct Unreached {
    clause: String,
    #[serde(serialize_with = "as_text")]
    location: Location,
}

fn as_text<S: serde::Serializer>(location: &Location, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(location)
}

#[derive(Serialize)]
struct Stops {
    rule: &'static str,
    trials: u64,
}

/// What the programs so far have reached.
#[derive(Default)]
pub struct Tally {
    clauses: FxHashSet<ClauseId>,
    features: FxHashSet<Feature>,
    mutants: FxHashSet<usize>,
}

impl Tally {
    pub fn add(&mut self, language: &Language, corpus: &Corpus, specimen: &Specimen) {
        self.mutants.extend(specimen.mutant);
        if specimen.verdict.typing().is_some() {
            let Watched { clauses, features, .. } = corpus.watch(language, &specimen.program);
            self.clauses.extend(clauses);
            self.features.extend(features);
        }
    }

    /// `last` is the number of the stream's last case.
    pub fn finish(&self, generator: &Generator, last: u64) -> Reach {
        let (Generator { language, mutants, options, .. }, corpus) = (generator, generator.corpus(last));
        let (rules, is_compiled) = (&language.engine.rules, language.engine.kind() == EngineKind::Compiled);
        let own = watched_predicates(rules).into_iter().filter(|&id| rules.predicates[id].origin == Origin::Language);
        // Scryer reports only the rules of a derivation, and not its helpers.
        let unreached = own.flat_map(|id| rules.clauses(id)).filter(|(id, clause)| {
            (is_compiled || clause.is_rule) && options.kind != Kind::IllTyped && !self.clauses.contains(id)
        });
        let is_missed = |index: &usize| {
            !self.mutants.contains(index) && (options.kind == Kind::Mixed || mutants[*index].effect != Effect::Strict)
        };
        let mut out_of_steps: Vec<Stops> = corpus.stops.iter().map(|&(rule, trials)| Stops { rule, trials }).collect();
        out_of_steps.sort_by_key(|stops| std::cmp::Reverse(stops.trials));
        Reach {
            trials: corpus.trials,
            features: corpus.feature_count(),
            features_in_programs: self.features.iter().filter(|&&feature| corpus.has(feature)).count(),
            failure_sites: corpus.site_count(),
            unreached_clauses: unreached
                .map(|(_, it)| Unreached { clause: it.show(&it.head).to_string(), location: it.location() })
                .collect(),
            unreached_mutants: (options.kind != Kind::WellTyped)
                .then(|| (0..mutants.len()).filter(is_missed).map(|index| mutants[index].id.clone()).collect()),
            out_of_steps,
        }
    }
}

/// Notes for `lint`, on a stream of both kinds.
pub fn notes(language: &Language) -> Result<Vec<Diagnostic>> {
    let (mutants, mut tally) = (mutant::derive(language), Tally::default());
    let options = Options { kind: Kind::Mixed, sizes: SIZES_FOR_LINT, depth: None, seed: 1, runnable: false };
    let generator = Generator::new(language, &mutants, options)?;
    let count = PROGRAMS_FOR_LINT[usize::from(language.engine.kind() == EngineKind::Scryer)];
    generator.stream(count, Ok, |case| {
        tally.add(language, generator.corpus(case.id), &case.specimen);
        Ok(())
    })?;
    let reach = tally.finish(&generator, count - 1);
    let note = |code, message: String| Diagnostic { code: Some(code), ..Diagnostic::new(Severity::Note, message) };
    let clauses = reach.unreached_clauses.into_iter().map(|Unreached { clause, location }| {
        note("unreached-clause", format!("no program's derivation uses {clause}")).at(location)
    });
    let missed = reach.unreached_mutants.unwrap_or_default();
    let missed = mutants.iter().filter(|mutant| missed.contains(&mutant.id)).map(|mutant| {
        let message = format!("no program was made for mutant {}, which {}", mutant.id, mutant.description);
        note("unreached-mutant", message).at(mutant.location.clone())
    });
    let stops = reach.out_of_steps.into_iter().map(|Stops { rule, trials }| {
        let checks = counted(trials as usize, "check");
        note("out-of-steps", format!("{checks} of edited programs ran out of steps in rule {rule}"))
    });
    let (found, had) = (reach.features, reach.features_in_programs);
    let features =
        note("features", format!("{count} programs have {had} of the {found} features that exploration found"));
    Ok(clauses.chain(missed).chain(stops).chain([features]).collect())
}

/// The predicates that a derivation can record. What only a negation or a `findall` calls leaves no trace in it.
fn watched_predicates(rules: &Rules) -> Vec<usize> {
    let mut outer = rules.clone();
    for id in 0..rules.predicates.len() {
        for clause in &mut outer.edit(id).clauses {
            clause.premises.retain(|premise| !matches!(premise.goal.parts(), Some(("\\+" | "findall", _))));
        }
    }
    outer.reachable([rules.program()], Direction::Checking)
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Reach { trials, features, features_in_programs, failure_sites, .. } = self;
        writeln!(f, "explored   {trials} trials found {features} features and {failure_sites} ways to fail")?;
        write!(f, "           the programs have {features_in_programs} of those features")?;
        let mut list = |title: &str, noun: &str, entries: Vec<String>| {
            if !entries.is_empty() {
                write!(f, "\n\n{title}: {}", counted(entries.len(), noun))?;
            }
            entries.iter().take(SHOWN).try_for_each(|entry| write!(f, "\n  {entry}"))?;
            if entries.len() > SHOWN { write!(f, "\n  and more, which --format jsonl lists") } else { Ok(()) }
        };
        let clauses = self.unreached_clauses.iter().map(|it| format!("{}  {}", it.location, it.clause));
        list("in no derivation", "clause", clauses.collect())?;
        list("with no program made for them", "mutant", self.unreached_mutants.clone().unwrap_or_default())?;
        let stops =
            self.out_of_steps.iter().map(|it| format!("{}, in {}", it.rule, counted(it.trials as usize, "trial")));
        list("where checks of edited programs ran out of steps", "rule", stops.collect())
    }
}
