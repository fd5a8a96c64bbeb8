//! Ill-typed programs that a careless checker crashes on: a name that is declared nowhere, and a list with nothing in it.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::explain::{Explainer, Tree};
use crate::language::Verdict;
use crate::language::syntax::Role;
use crate::logic::term::Term;
use crate::programs::generate::{Case, Generator, Specimen, Variations};

/// Each place in the grammar is spoilt in this many programs.
const TRIES_OF_A_PLACE: usize = 3;

/// The smallest such program for each premise that it can fail, made from well-typed `parents`. Names come first.
pub fn find<'c>(generator: &Generator, explainer: &Explainer, parents: impl Iterator<Item = &'c Case>) -> Vec<Case> {
    let syntax = &generator.language.syntax;
    let mut parents: Vec<&Case> = parents.filter(|case| case.specimen.verdict.typing().is_some()).collect();
    parents.sort_by_key(|case| case.text.len());
    let (mut tried, mut spoilt) = (FxHashSet::default(), Vec::new());
    for parent in parents {
        let program = &parent.specimen.program;
        for node in syntax.outline(program) {
            let is_unused = |name: &&Term| program.subterms().all(|term| term != *name);
            let (is_list, replacement) = match node.role {
                Role::Token(class) if syntax.is_name(class) => {
                    (false, syntax.pool(class).iter().find(is_unused).cloned())
                }
                Role::List { min: 0, .. } => (true, Some(Term::list([])).filter(|empty| empty != node.term)),
                _ => continue,
            };
            // The same place may stand in many others, as a type does, and be checked anew in each.
            let around = (0..node.path.len()).filter_map(|end| program.at(&node.path[..end]).functor());
            let around = around.rev().filter(|it| Some(*it) != Term::list([Term::Int(0)]).functor()).nth(1);
            if let Some(replacement) = replacement
                && (0..TRIES_OF_A_PLACE).any(|turn| tried.insert((node.slot, is_list, around, turn)))
            {
                spoilt.push((is_list, parent, program.replaced(&node.path, replacement)));
            }
        }
    }
    let examine = |(is_list, parent, program): (bool, &Case, Term)| {
        let specimen = Some(Specimen::of(generator.language, program)).filter(|it| it.verdict == Verdict::IllTyped)?;
        let text = Variations::of(generator, &parent.specimen).text_of(&specimen)?;
        let premise = explainer.failure(&Tree::new(&specimen.program))?.premise;
        Some(((is_list, premise.clause, premise.premise), Case { id: 0, specimen, text }))
    };
    let mut found: Vec<_> = spoilt.into_par_iter().filter_map(examine).collect();
    found.sort_by_key(|(failure, case)| (*failure, case.text.len()));
    found.dedup_by_key(|(failure, _)| *failure);
    found.into_iter().map(|(_, case)| case).collect()
}
