//! Small well-typed programs that need few rules, so that a rule can be seen to work in a checker that lacks others.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use rayon::prelude::*;

use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::engine::Sketch;
use crate::logic::term::Symbol;
use crate::programs::generate::{Case, Generator, Goal, Search, Specimen};
use crate::programs::shrink::{Budget, Interest, shrink};

/// Programs are sought for checkers that lack up to this many rules.
pub const MOST_LACKING: usize = 3;
/// A program that is found may raise new questions, so each number of rules gets this many rounds.
const ROUNDS: usize = 3;
const QUESTIONS_IN_A_ROUND: usize = 120;
/// An answer is sought among programs that are at most this much larger than the smallest.
const ROOM: u32 = 16;
const STEPS_FOR_A_QUESTION: u64 = 600_000;
const STEPS_TO_START: u64 = 100;

/// Rules by name, which gives them the same order in every process.
pub type Needs = BTreeSet<&'static str>;

pub fn needs(specimen: &Specimen) -> Option<Needs> {
    Some(specimen.verdict.typing()?.rules.iter().copied().map(Symbol::as_str).collect())
}

/// Can this rule be used without those?
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Question {
    rule: &'static str,
    lacking: Needs,
}

/// The shortest program known for each set of rules. A set stays only while it has a rule that no smaller set within it
/// has.
#[derive(Default)]
struct Frontier(BTreeMap<Needs, Case>);

impl Frontier {
    fn is_needless(&self, set: &Needs) -> bool {
        let within = self.0.keys().filter(|other| other.len() < set.len() && other.is_subset(set));
        within.flatten().collect::<BTreeSet<_>>().len() == set.len()
    }

    fn add(&mut self, cases: impl IntoIterator<Item = Case>) {
        let mut cases: Vec<(Needs, Case)> =
            cases.into_iter().filter_map(|it| Some((needs(&it.specimen)?, it))).collect();
        cases.extend(std::mem::take(&mut self.0));
        cases.sort_by_key(|(set, case)| (set.len(), case.specimen.size, case.text.len()));
        for (set, case) in cases {
            if !self.0.contains_key(&set) && !self.is_needless(&set) {
                self.0.insert(set, case);
            }
        }
    }

    fn rules(&self) -> Needs {
        self.0.keys().flatten().copied().collect()
    }

    /// The questions about at most `most` rules that no program answers yet.
    fn questions(&self, rule: &'static str, lacking: Needs, most: usize, found: &mut BTreeSet<Question>) {
        let usable = self.0.keys().filter(|set| set.contains(rule) && set.is_disjoint(&lacking));
        match usable.min_by_key(|set| set.len()) {
            None => drop(found.insert(Question { rule, lacking })),
            Some(_) if lacking.len() == most => {}
            Some(set) => set.iter().filter(|other| **other != rule).for_each(|other| {
                self.questions(rule, lacking.iter().copied().chain([*other]).collect(), most, found);
            }),
        }
    }
}

/// Starts from some programs, and then asks of each rule whether it can be used without those that it seems to need.
pub fn find(generator: &Generator, seeds: Vec<Case>, shrinking: Budget, seed: u64) -> Vec<Case> {
    let (language, mut frontier, mut asked) = (generator.language, Frontier::default(), BTreeSet::<Question>::new());
    frontier.add(seeds);
    let simplify = |rule: &'static str| {
        let (_, case) = frontier.0.iter().filter(|(set, _)| set.contains(rule)).min_by_key(|(set, _)| set.len())?;
        Some(shrunk(language, case.specimen.clone(), &Question { rule, lacking: Needs::new() }, shrinking))
    };
    let simpler: Vec<Case> = frontier.rules().into_par_iter().filter_map(simplify).flatten().collect();
    frontier.add(simpler);

    for (round, most) in (1..=MOST_LACKING).flat_map(|most| [most; ROUNDS]).enumerate() {
        let mut open = BTreeSet::new();
        frontier.rules().into_iter().for_each(|rule| frontier.questions(rule, Needs::new(), most, &mut open));
        // What could not be done without some rules cannot be done without more.
        let is_new = |it: &Question| !asked.iter().any(|old| old.rule == it.rule && old.lacking.is_subset(&it.lacking));
        let mut open: Vec<Question> = open.into_iter().filter(is_new).collect();
        Choices::seeded(seed, round as u64).shuffle(&mut open);
        open.sort_by_key(|question| question.lacking.len());
        open.truncate(QUESTIONS_IN_A_ROUND / generator.slowness().pow(3));
        let answer = |(index, question): (usize, &Question)| {
            let found = derive(language, question, &mut Choices::seeded(seed ^ (round as u64) << 32, index as u64));
            found.map(|specimen| shrunk(language, specimen, question, shrinking))
        };
        let answers: Vec<Option<Vec<Case>>> = open.par_iter().enumerate().map(answer).collect();
        asked.extend(open.into_iter().zip(&answers).filter(|(_, it)| it.is_none()).map(|(question, _)| question));
        frontier.add(answers.into_iter().flatten().flatten());
    }
    frontier.0.into_values().collect()
}

impl Question {
    fn is_answered_by(&self, specimen: &Specimen) -> bool {
        needs(specimen).is_some_and(|set| set.contains(self.rule) && set.is_disjoint(&self.lacking))
    }
}

fn derive(language: &Language, question: &Question, choices: &mut Choices) -> Option<Specimen> {
    let lacking: Vec<String> = question.lacking.iter().map(|&rule| rule.to_owned()).collect();
    let (sampler, largest) =
        (language.sampler_using(question.rule, &lacking).ok()?, language.engine.least_size() + ROOM);
    let (search, mut spent) = (Search::new(language, &[], 0..=largest, None).with_sampler(&sampler), 0);
    while spent < STEPS_FOR_A_QUESTION {
        let aim = search.target(Goal::WellTyped, choices).aim;
        let (derived, steps) = search.complete(Goal::WellTyped, &Sketch::BLANK, aim, choices);
        let found = derived.and_then(|derived| search.verify(Goal::WellTyped, &derived, choices).ok());
        if found.as_ref().is_some_and(|specimen| question.is_answered_by(specimen)) {
            return found;
        }
        spent += steps + STEPS_TO_START;
    }
    None
}

/// A program, and those on the way to a smallest one that still answers a question.
fn shrunk(language: &Language, start: Specimen, question: &Question, budget: Budget) -> Vec<Case> {
    struct Answering<'q>(&'q Question, Vec<Case>);
    impl Interest for Answering<'_> {
        type Error = Infallible;

        fn is_promising(&mut self, candidate: &Specimen) -> bool {
            self.0.is_answered_by(candidate)
        }

        fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, Infallible> {
            self.1.push(Case { id: 0, specimen: candidate.clone(), text: text.to_owned() });
            Ok(true)
        }
    }
    let mut interest = Answering(question, Case::new(language, 0, start.clone()).into_iter().collect());
    let Ok(_) = shrink(language, start, &mut interest, budget);
    interest.1
}
