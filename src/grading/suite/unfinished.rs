//! Chooses among the basic programs, by what they would tell about checkers that lack a few rules.

use std::collections::{BTreeSet, BinaryHeap};

use super::basics::{MOST_LACKING, Needs, needs};
use crate::logic::choices::Choices;
use crate::programs::generate::Case;

/// The unfinished checkers that are imagined: one for each rule, and this many that lack a few.
const IMAGINED: usize = 3000;
/// Lacking one rule is the likeliest, so each such checker counts this many times.
const WEIGHT_OF_ONE_GAP: usize = 20;
/// A program must tell something new about this many of them.
const LEAST_GAIN: usize = 2;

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
    let few = (0..IMAGINED.min(rules.pow(3))).map(|_| (0..MOST_LACKING).map(|_| choices.below(rules)).collect());
    let checker = |lacking: Vec<usize>| {
        let mut usable = vec![false; rules];
        let accepted = sets.iter().filter(|set| !set.iter().any(|rule| lacking.contains(rule)));
        accepted.flatten().for_each(|&rule| usable[rule] = true);
        Unfinished { lacking, usable, known: vec![false; rules] }
    };
    (0..rules).flat_map(|rule| vec![vec![rule]; WEIGHT_OF_ONE_GAP]).chain(few).map(checker).collect()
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
