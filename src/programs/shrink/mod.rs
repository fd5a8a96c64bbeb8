//! Makes a program smaller while it keeps its true verdict and stays interesting.
//!
//! The grammar proposes edits and the rules weed them out, so the costly test sees only programs that could pass it.

mod edits;

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::language::syntax::Role;
use crate::logic::engine::EngineKind;
use crate::logic::term::Term;
use crate::programs::generate::Specimen;
use edits::Edits;

/// Scryer is slower by about this factor, and gets that much less work.
const SCRYER_SLOWDOWN: usize = 50;
/// Pairs of edits are tried on programs of at most this many subterms.
const SUBTERMS_FOR_PAIRS: usize = 120;
/// A round of paired edits gets this many tests, or its share of the remaining tests if that is more.
const TESTS_FOR_PAIRS: usize = 30;
const ROUNDS_OF_PAIRS: usize = 16;

#[derive(Clone, Copy)]
pub struct Budget {
    pub tests: usize,
    /// The subterms that may be put through the rules.
    pub work: usize,
}

pub trait Interest {
    type Error;

    /// A cheap condition that every interesting program meets.
    fn is_promising(&mut self, candidate: &Specimen) -> bool;

    /// The costly test. A candidate that passes becomes the one to shrink further.
    fn test(&mut self, candidate: &Specimen, text: &str) -> Result<bool, Self::Error>;
}

/// Shrinks `start`; the result is the last candidate that passed `Interest::test`.
pub fn shrink<I: Interest>(
    language: &Language,
    start: Specimen,
    interest: &mut I,
    Budget { tests, work }: Budget,
) -> Result<(), I::Error> {
    let work = if language.engine.kind() == EngineKind::Compiled { work } else { work / SCRYER_SLOWDOWN };
    let broken_hints = language.broken_hints(&start.program, start.verdict.typing().is_some());
    let mut shrinker =
        Shrinker { language, interest, broken_hints, best: start, tried: FxHashSet::default(), tests, work };
    while shrinker.single_edits()? || shrinker.rewrap()? || shrinker.paired_edits()? {}
    shrinker.tidy()
}

struct Shrinker<'a, I> {
    language: &'a Language,
    interest: &'a mut I,
    best: Specimen,
    /// How many hints the first program breaks. No smaller one may break more, so a header that they fix stays.
    broken_hints: usize,
    tried: FxHashSet<Term>,
    /// What is left of each budget.
    tests: usize,
    work: usize,
}

#[derive(PartialEq)]
enum Trial {
    Kept,
    /// The test failed.
    Lost,
    /// The candidate was ruled out before the test, so a second edit might still repair it.
    Unfit,
    Skipped,
}

impl<I: Interest> Shrinker<'_, I> {
    fn is_spent(&self) -> bool {
        self.tests == 0 || self.work == 0
    }

    fn last_test_for_pairs(&self) -> usize {
        self.tests.saturating_sub(TESTS_FOR_PAIRS.max(self.tests / ROUNDS_OF_PAIRS))
    }

    /// Makes one pass from the root down, and returns whether anything changed.
    fn single_edits(&mut self) -> Result<bool, I::Error> {
        let (mut changed, mut node) = (false, 0);
        'program: loop {
            let program = self.best.program.clone();
            let edits = Edits::new(&self.language.syntax, &program);
            while node < edits.node_count() && !self.is_spent() {
                for candidate in edits.at(node) {
                    if self.try_smaller(candidate)? == Trial::Kept {
                        changed = true;
                        continue 'program;
                    }
                }
                node += 1;
            }
            return Ok(changed);
        }
    }

    /// Tries simpler surroundings for an inner phrase, since code that keeps a program well-typed can often be replaced
    /// where it cannot be removed.
    fn rewrap(&mut self) -> Result<bool, I::Error> {
        let (program, last_test) = (self.best.program.clone(), self.last_test_for_pairs());
        if program.subterm_count() > SUBTERMS_FOR_PAIRS {
            return Ok(false);
        }
        let edits = Edits::new(&self.language.syntax, &program);
        for candidate in edits.hoisted().chain(edits.named()).chain(edits.rewrapped()) {
            if self.tests <= last_test || self.try_smaller(candidate)? == Trial::Kept {
                break;
            }
        }
        Ok(self.best.program != program)
    }

    /// Parts that must agree, such as an argument and its parameter's type, can only shrink together.
    fn paired_edits(&mut self) -> Result<bool, I::Error> {
        let (program, syntax) = (self.best.program.clone(), &self.language.syntax);
        if program.subterm_count() > SUBTERMS_FOR_PAIRS {
            return Ok(false);
        }
        let last_test = self.last_test_for_pairs();
        let mut seen = FxHashSet::default();
        let mut firsts: Vec<Term> =
            Edits::new(syntax, &program).all().filter(|first| seen.insert(first.clone())).collect();
        firsts.retain(|first| {
            measure(self.language, first) < measure(self.language, &program) && !self.tried.contains(first)
        });
        for first in &firsts {
            for candidate in Edits::new(syntax, first).all() {
                if self.tests <= last_test || self.is_spent() {
                    return Ok(false);
                }
                if self.try_smaller(candidate)? == Trial::Kept {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Gives names and literals the first values of their pools.
    fn tidy(&mut self) -> Result<(), I::Error> {
        // Tidying takes few tests, so it gets them even when shrinking has spent the budget.
        (self.tests, self.work) = (self.tests.max(8), usize::MAX);
        let syntax = &self.language.syntax;
        self.try_candidate(Edits::new(syntax, &self.best.program.clone()).renamed(self.language))?;
        let program = self.best.program.clone();
        for node in syntax.outline(&program) {
            if let Role::Token(class) = node.role
                && !syntax.is_name(class)
                && *node.term != syntax.pool(class)[0]
            {
                self.try_candidate(self.best.program.replaced(&node.path, syntax.pool(class)[0].clone()))?;
            }
        }
        Ok(())
    }

    fn try_smaller(&mut self, candidate: Term) -> Result<Trial, I::Error> {
        let (size, subterms) = measure(self.language, &candidate);
        self.work = self.work.saturating_sub(subterms);
        if (size, subterms) < measure(self.language, &self.best.program) {
            self.try_candidate(candidate)
        } else {
            Ok(Trial::Skipped)
        }
    }

    fn try_candidate(&mut self, candidate: Term) -> Result<Trial, I::Error> {
        if self.is_spent() || candidate == self.best.program {
            return Ok(Trial::Skipped);
        }
        if self.tried.contains(&candidate) {
            return Ok(Trial::Lost);
        }
        let candidate = Specimen::of(self.language, candidate);
        let is_fit = candidate.verdict.name() == self.best.verdict.name()
            && self.interest.is_promising(&candidate)
            && self.language.malformation(&candidate.program) == Ok(None)
            && self.language.is_testable(&candidate.program, candidate.verdict.typing().is_some())
            && self.language.broken_hints(&candidate.program, candidate.verdict.typing().is_some())
                <= self.broken_hints;
        let Some(text) = is_fit.then(|| self.language.syntax.faithful_text(&candidate.program)).flatten() else {
            return Ok(Trial::Unfit);
        };
        self.tests -= 1;
        if !self.interest.test(&candidate, &text)? {
            self.tried.insert(candidate.program);
            return Ok(Trial::Lost);
        }
        self.best = candidate;
        Ok(Trial::Kept)
    }
}

/// Programs are compared by nodes and then by all subterms, so that types and declarations shrink too.
fn measure(language: &Language, program: &Term) -> (u32, usize) {
    (language.sorts.size(program), program.subterm_count())
}
