//! A well-typed program that edits and cases start from.

use std::sync::OnceLock;

use super::growth::Site;
use crate::language::Language;
use crate::language::syntax::{Node, Role};
use crate::logic::rules::ClauseId;
use crate::logic::term::{Path, Term};

pub struct Kept {
    pub program: Term,
    pub program_type: Term,
    pub size: u32,
    pub subterms: usize,
    /// How many features it has, less a share for each idle part.
    pub richness: f32,
    pub idle: usize,
    /// The steps that its check took.
    pub steps: u64,
    /// The clauses of its derivation, in order and without repeats.
    pub clauses: Vec<ClauseId>,
    /// The numbers that the corpus has for its features.
    pub(super) features: Vec<u32>,
    /// Where it can grow.
    pub(super) sites: OnceLock<Box<[Site]>>,
}

/// A phrase, list or token of a program. Places come parents first, and left to right.
pub struct Place {
    pub path: Path,
    pub term: Term,
    pub role: Role,
    /// Identifies the hole of the production that it stands in.
    pub slot: u32,
    /// The index after its last descendant.
    pub end: usize,
    /// Some judgement is about phrases like it.
    pub is_judged: bool,
}

impl Kept {
    pub fn new(program: Term, size: u32) -> Kept {
        Kept {
            subterms: program.subterm_count(),
            program,
            program_type: Term::NIL,
            size,
            richness: 0.0,
            idle: 0,
            steps: 0,
            clauses: Vec::new(),
            features: Vec::new(),
            sites: OnceLock::new(),
        }
    }

    /// A copy with no more than growing needs. Thousands of near misses each keep their parent, most of them for nothing.
    pub fn slimmed(&self) -> Kept {
        let (program, program_type) = (self.program.clone(), self.program_type.clone());
        Kept { program, program_type, clauses: Vec::new(), features: Vec::new(), sites: OnceLock::new(), ..*self }
    }

    pub fn uses(&self, clause: ClauseId) -> bool {
        self.clauses.binary_search(&clause).is_ok()
    }
}

/// They take ten times the memory of their program, so they are not stored with it.
pub fn places(language: &Language, program: &Term) -> Vec<Place> {
    let place = |node: Node| Place {
        is_judged: matches!(node.role, Role::Phrase(_)) && language.sorts.is_judged(node.term),
        path: node.path,
        term: node.term.clone(),
        role: node.role,
        slot: node.slot,
        end: node.end,
    };
    language.syntax.outline(program).into_iter().map(place).collect()
}
