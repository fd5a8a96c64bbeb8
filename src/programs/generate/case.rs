//! Programs with their verified labels.

use anyhow::Result;

use crate::language::{Language, Verdict};
use crate::logic::term::Term;
use crate::programs::mutant::Mutant;

/// A ground program, with what the true rules say of it.
#[derive(Clone, Debug)]
pub struct Specimen {
    pub program: Term,
    pub verdict: Verdict,
    pub size: u32,
    /// The index of the mutant that the program was made to expose, whose verdict contradicts `verdict`.
    pub mutant: Option<usize>,
    /// What an interpreter must print for it, where values are compared.
    pub value: Option<String>,
    /// For a near miss that exploration kept, the [marks](crate::logic::engine::Failure::marks) of its failure.
    pub marks: Vec<(u64, u32)>,
}

impl Specimen {
    pub fn of(language: &Language, program: Term) -> Specimen {
        let verdict = language.check(&program);
        let size = verdict.typing().map_or_else(|| language.sorts.size(&program), |typing| typing.size);
        Specimen { program, verdict, size, mutant: None, value: None, marks: Vec::new() }
    }

    pub fn program_type(&self) -> Option<&Term> {
        self.verdict.typing().map(|typing| &typing.program_type)
    }
}

/// A specimen with its place in a stream, and its text.
#[derive(Clone, Debug)]
pub struct Case {
    pub id: u64,
    pub specimen: Specimen,
    pub text: String,
}

impl Case {
    pub fn new(language: &Language, id: u64, specimen: Specimen) -> Result<Case> {
        Ok(Case { id, text: language.syntax.print_program(&specimen.program)?, specimen })
    }

    /// The mutant whose mistake an ill-typed program was derived with.
    pub fn mistake<'m>(&self, mutants: &'m [Mutant]) -> Option<&'m Mutant> {
        self.specimen.mutant.filter(|_| self.specimen.verdict == Verdict::IllTyped).map(|index| &mutants[index])
    }
}
