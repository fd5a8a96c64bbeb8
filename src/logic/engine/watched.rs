//! What watching a forward check tells about a program.
//!
//! An occurrence of a name is given by its number among the program's names, from left to right.

use super::{Search, Solution};
use crate::logic::rules::ClauseId;
use crate::logic::term::Path;

const CLAUSES_NEAR_A_FAILURE: usize = 8;

/// One situation in a check, such as "the second clause of `subtype`, called from `assign`".
///
/// It is a hash that depends on the order in which symbols were interned, so only whether two are equal may decide
/// anything.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Feature(u64);

/// What a feature is about. There are far more shapes than paths, so each aspect gets its own share of attention.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aspect {
    /// A clause, with the way to it from the nearest rule.
    Path,
    /// Where a name is declared, hidden and used.
    Name,
    /// The constructors of types and phrases.
    Shape,
}

pub struct Watched {
    pub outcome: Search<Solution>,
    /// The features of the derivation, with repeats.
    pub features: Vec<Feature>,
    /// The clauses of the derivation, with repeats. Scryer gives only those that are rules, and none of what follows.
    pub clauses: Vec<ClauseId>,
    /// The occurrences that `binder` or `fresh` declares.
    pub binders: Vec<usize>,
    pub references: Vec<Reference>,
    /// Where the check of an ill-typed program got furthest.
    pub failure: Option<Failure>,
    pub empty_lists: usize,
    pub steps: u64,
}

/// A lookup that found its name.
#[derive(Clone, Copy)]
pub struct Reference {
    /// A hash of the way to the lookup from the nearest rule.
    pub route: u64,
    /// Tells the uses of rules in one derivation apart.
    pub rule_use: u32,
    pub user: Option<usize>,
    pub binder: usize,
    /// The binder that this one hides, and whether its value is another.
    pub hidden: Option<(usize, bool)>,
    /// A hash of the outermost constructor of the value.
    pub value: u64,
    /// The rule above puts the phrase's type to a test, so that a wrong value is likely to change the verdict.
    pub is_tested: bool,
}

#[derive(Clone, Default)]
pub struct Failure {
    /// A hash of the goal that failed, with the way to it from the nearest rule.
    pub site: u64,
    /// A hash of that, the premise that it serves, and the constructors that clashed.
    pub clash: u64,
    /// Hashes that tell failures apart, such as that of the constructors that clashed, each with what a new one is worth.
    pub marks: Vec<(u64, u32)>,
    /// The clauses that the goal is within, the innermost first.
    pub clauses: Vec<ClauseId>,
    /// The clauses of the goal's own predicate, and of the helpers that ran just before it.
    pub beside: Vec<ClauseId>,
    /// The rule of the last phrase that was checked for the same rule as the goal, whose type the goal may test.
    pub source: Option<ClauseId>,
    /// The innermost phrase that was being checked.
    pub phrase: Path,
    /// The occurrences that are arguments of the goal.
    pub names: Vec<usize>,
    /// The goal is a lookup of a name that its environment lacks.
    pub is_unbound: bool,
    /// The last lookup that succeeded, if it came shortly before.
    pub last_reference: Option<Reference>,
}

impl Failure {
    /// The clauses that a mutant must change to be likely to excuse it.
    pub fn near(&self) -> impl Iterator<Item = &ClauseId> {
        self.clauses.iter().take(CLAUSES_NEAR_A_FAILURE).chain(&self.beside).chain(&self.source)
    }
}

impl Aspect {
    pub const ALL: [Aspect; 3] = [Aspect::Path, Aspect::Name, Aspect::Shape];

    /// What a feature counts for, when programs are compared by their features.
    pub fn worth(self) -> u32 {
        match self {
            Aspect::Path => 4,
            Aspect::Name => 2,
            Aspect::Shape => 1,
        }
    }
}

impl Feature {
    #[inline]
    pub fn new<const N: usize>(aspect: Aspect, parts: [u64; N]) -> Feature {
        Feature(mixed(parts) << 2 | aspect as u64)
    }

    pub fn hash(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn aspect(self) -> Aspect {
        Aspect::ALL[(self.0 & 3) as usize]
    }
}

impl Watched {
    /// What the outcome alone tells: the rules of the derivation, and which of them follow each other.
    pub fn of(outcome: Search<Solution>) -> Watched {
        let clauses = outcome.iter().flatten().flat_map(|solution| solution.rules.clone()).collect::<Vec<_>>();
        let number = |clause: &ClauseId| mixed([clause.predicate as u64, clause.index as u64]);
        let pairs = clauses.windows(2).map(|pair| Feature::new(Aspect::Shape, [number(&pair[0]), number(&pair[1])]));
        let features = clauses.iter().map(|clause| Feature::new(Aspect::Path, [number(clause)])).chain(pairs).collect();
        let (binders, references) = (Vec::new(), Vec::new());
        Watched { outcome, features, clauses, binders, references, failure: None, empty_lists: 0, steps: 0 }
    }
}

/// Hashes numbers so well that two different lists never meet in practice.
#[inline]
pub fn mixed<const N: usize>(parts: [u64; N]) -> u64 {
    parts.into_iter().fold(0x243f_6a88_85a3_08d3, |hash: u64, part| {
        let product = u128::from(hash ^ part) * 0x9e37_79b9_7f4a_7c15;
        ((product >> 64) as u64 ^ product as u64).wrapping_add(hash.rotate_left(23))
    })
}
