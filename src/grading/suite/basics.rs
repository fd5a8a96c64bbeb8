//! Small well-typed programs that need few rules, so that a rule can be seen to work in a checker that lacks others.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::convert::Infallible;

use rayon::prelude::*;

use crate::language::Language;
use crate::logic::choices::Choices;
use crate::logic::term::Symbol;
use crate::programs::generate::{Case, Generator, Specimen, Variations};
use crate::programs::shrink::{Budget, Interest, shrink};

const ROUNDS: u64 = 6;
/// The edits in a round, and how many of them one program gets.
const EDITS: usize = 1600;
const EDITS_OF_ONE: usize = 16;
/// The unfinished checkers that are imagined: one for each rule, and this many that lack a few.
const IMAGINED: usize = 600;
const MOST_LACKING: usize = 3;
/// A program must tell something new about this many of them.
const LEAST_GAIN: usize = 2;

/// Rules by name, which gives them the same order in every process.
type Needs = BTreeSet<&'static str>;

fn needs(specimen: &Specimen) -> Option<Needs> {
    Some(specimen.verdict.typing()?.rules.iter().copied().map(Symbol::as_str).collect())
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

    /// For each rule in turn, a program that needs it. Those that need less are likelier.
    fn parents(&self, count: usize, choices: &mut Choices) -> Vec<(&'static str, &Case)> {
        let mut rules: Vec<&str> = self.0.keys().flatten().copied().collect::<Needs>().into_iter().collect();
        choices.shuffle(&mut rules);
        let mut parent = |rule: &'static str| {
            let having: Vec<_> = self.0.iter().filter(|(set, _)| set.contains(rule)).collect();
            let index = choices.weighted(having.iter().map(|(set, _)| (set.len() as f32).powi(-6)))?;
            Some((rule, having[index].1))
        };
        rules.iter().cycle().take(count).filter_map(|rule| parent(rule)).collect()
    }
}

/// Starts from some programs, and edits and shrinks them towards fewer rules.
pub fn find(generator: &Generator, seeds: Vec<Case>, shrinking: Budget, seed: u64) -> Vec<Case> {
    let mut frontier = Frontier::default();
    frontier.add(seeds);
    let rules = frontier.0.keys().flatten().collect::<BTreeSet<_>>().len();
    for round in 0..ROUNDS {
        let count = EDITS / EDITS_OF_ONE / generator.slowness();
        let parents =
            frontier.parents(if round == 0 { rules } else { count.max(1) }, &mut Choices::seeded(seed, round));
        let offspring = |(index, &(rule, parent)): (usize, &(&'static str, &Case))| match round {
            0 => shrunk(generator.language, parent, rule, shrinking),
            _ => varied(generator, parent, &mut Choices::seeded(seed ^ round << 32, index as u64)),
        };
        let found: Vec<Case> = parents.par_iter().enumerate().flat_map_iter(offspring).collect();
        frontier.add(found);
    }
    frontier.0.into_values().collect()
}

fn varied(generator: &Generator, parent: &Case, choices: &mut Choices) -> Vec<Case> {
    let variations = Variations::of(generator, &parent.specimen);
    let drawn = (0..EDITS_OF_ONE).filter_map(|_| variations.draw(choices)).filter(|it| it.verdict.typing().is_some());
    drawn.filter_map(|specimen| Some(Case { id: 0, text: variations.text_of(&specimen)?, specimen })).collect()
}

/// The programs on the way to a smallest one that still needs a rule.
fn shrunk(language: &Language, start: &Case, rule: &'static str, budget: Budget) -> Vec<Case> {
    struct Needing(&'static str, Vec<Case>);
    impl Interest for Needing {
        type Error = Infallible;

        fn is_promising(&mut self, candidate: &Specimen) -> bool {
            needs(candidate).is_some_and(|set| set.contains(self.0))
        }

        fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, Infallible> {
            self.1.push(Case { id: 0, specimen: candidate.clone(), text: text.to_owned() });
            Ok(true)
        }
    }
    let mut interest = Needing(rule, Vec::new());
    let Ok(_) = shrink(language, start.specimen.clone(), &mut interest, budget);
    interest.1
}

/// Chooses the simplest program for each rule, and then those that tell most about checkers that lack a few rules.
pub fn choose(basics: &[Case], most: usize) -> Vec<&Case> {
    let sets: Vec<Needs> = basics.iter().map(|case| needs(&case.specimen).unwrap_or_default()).collect();
    let rules: Vec<&str> = sets.iter().flatten().copied().collect::<Needs>().into_iter().collect();
    let number = |rule: &&str| rules.binary_search(rule).unwrap_or_default();
    let sets: Vec<Vec<usize>> = sets.iter().map(|set| set.iter().map(number).collect()).collect();
    let bulk = |index: usize| (sets[index].len(), basics[index].text.len());

    let mut chosen: Vec<usize> = (0..rules.len())
        .filter_map(|rule| (0..sets.len()).filter(|&it| sets[it].contains(&rule)).min_by_key(|&it| bulk(it)))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    // Where there is not room for all, some programs stand for more than one rule.
    chosen.sort_by_key(|&index| std::cmp::Reverse(bulk(index)));
    chosen.truncate(most);

    let mut checkers = imagined(&sets, rules.len());
    let gain =
        |checkers: &[Unfinished], index: usize| checkers.iter().map(|it| it.news(&sets[index]).len()).sum::<usize>();
    let learn = |checkers: &mut [Unfinished], index: usize| checkers.iter_mut().for_each(|it| it.learn(&sets[index]));
    chosen.iter().for_each(|&index| learn(&mut checkers, index));
    // A program's gain only falls as others are chosen, so it is worked out again only when it is the best.
    let mut waiting: BinaryHeap<_> = (0..sets.len()).map(|it| (usize::MAX, std::cmp::Reverse(bulk(it)), it)).collect();
    while chosen.len() < most
        && let Some((stale, lightness, index)) = waiting.pop()
    {
        match gain(&checkers, index) {
            ..LEAST_GAIN => {}
            fresh if fresh < stale => waiting.push((fresh, lightness, index)),
            _ => {
                learn(&mut checkers, index);
                chosen.push(index);
            }
        }
    }
    chosen.into_iter().map(|index| &basics[index]).collect()
}

/// A checker that lacks some rules, and what the chosen programs would tell about it. Rules are numbered.
struct Unfinished {
    lacking: Vec<usize>,
    /// Whether some program needs the rule and none of those that are lacking.
    usable: Vec<bool>,
    /// Whether the rule has been shown to work, or to be lacking.
    known: Vec<bool>,
}

fn imagined(sets: &[Vec<usize>], rules: usize) -> Vec<Unfinished> {
    let choices = &mut Choices::seeded(0, 0);
    let few = (0..IMAGINED.min(rules.pow(2))).map(|_| (0..MOST_LACKING).map(|_| choices.below(rules)).collect());
    let checker = |lacking: Vec<usize>| {
        let mut usable = vec![false; rules];
        let accepted = sets.iter().filter(|set| !set.iter().any(|rule| lacking.contains(rule)));
        accepted.flatten().for_each(|&rule| usable[rule] = true);
        Unfinished { lacking, usable, known: vec![false; rules] }
    };
    // Lacking one rule is the likeliest, so each such checker counts enough by itself.
    (0..rules).flat_map(|rule| vec![vec![rule]; 2 * LEAST_GAIN]).chain(few).map(checker).collect()
}

impl Unfinished {
    /// The rules about which a program that needs these would tell something new.
    fn news(&self, needs: &[usize]) -> Vec<usize> {
        let mut unusable = needs.iter().filter(|&&rule| !self.usable[rule]);
        let told = match (unusable.next(), unusable.next()) {
            (None, _) => needs,
            (Some(only), None) if self.lacking.contains(only) => std::slice::from_ref(only),
            _ => &[],
        };
        told.iter().copied().filter(|&rule| !self.known[rule]).collect()
    }

    fn learn(&mut self, needs: &[usize]) {
        self.news(needs).into_iter().for_each(|rule| self.known[rule] = true);
    }
}
