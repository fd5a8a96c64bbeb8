//! Rules that stand for several, one for each atom in a list.

use super::subject::Subject;
use crate::logic::rules::Clause;
use crate::logic::term::{Symbol, Term};

/// One of the atoms in a premise such as `member(Op, [-, *, /])`, by which a rule stands for several.
pub struct Alternative {
    pub name: Symbol,
    pub premise: usize,
    atom: Term,
}

pub fn alternatives(subject: &Subject) -> Vec<Alternative> {
    let listed = |premise: usize| {
        let goal = subject.goal(premise);
        subject
            .rules()
            .called_by(goal)
            .filter(|&id| subject.rules().is_library(id, "member", 2) && subject.is_known(goal, premise))?;
        let atoms = goal.args()[1].as_list().filter(|atoms| (2..=12).contains(&atoms.len()))?;
        atoms.into_iter().map(|atom| Some(Alternative { name: atom.as_atom()?, premise, atom: atom.clone() })).collect()
    };
    subject.conditions().find_map(listed).unwrap_or_default()
}

impl Alternative {
    /// A version of the clause for this alternative alone.
    pub fn only(&self, clause: &Clause) -> Clause {
        self.restricted(clause, |atom| *atom == self.atom)
    }

    pub fn others(&self, clause: &Clause) -> Clause {
        self.restricted(clause, |atom| *atom != self.atom)
    }

    fn restricted(&self, clause: &Clause, keep: impl Fn(&Term) -> bool) -> Clause {
        let mut clause = clause.clone();
        let goal = &mut clause.premises[self.premise].goal;
        let atoms: Vec<Term> = goal.args()[1].items().filter(|atom| keep(atom)).cloned().collect();
        *goal = goal.replaced(&[1], Term::list(atoms));
        clause
    }
}
