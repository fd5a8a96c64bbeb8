//! The parts of a clause in the words that mutants are described with.

use super::subject::{CallSite, Part, Subject};
use crate::language::notation::{Style, Writer};
use crate::logic::rules::{ClauseId, Origin, Sort};
use crate::logic::term::Term;

impl Subject<'_> {
    fn writer(&self) -> Writer<'_> {
        self.analysis.notation.writer(&self.clause.variables, Style::Words)
    }

    pub fn show(&self, term: &Term) -> String {
        self.show_as(term, None)
    }

    pub fn show_part(&self, part: &Part) -> String {
        self.show_as(part.term, part.sort)
    }

    pub fn show_as(&self, term: &Term, sort: Option<Sort>) -> String {
        self.writer().term(term, sort).to_string()
    }

    /// What a goal says, as in "Body has type Result".
    pub fn claim(&self, goal: &Term) -> String {
        self.writer().goal(goal).to_string()
    }

    pub fn premise_claim(&self, premise: usize) -> String {
        self.writer().premise(&self.clause.premises[premise]).to_string()
    }

    /// What a call says. An expanded one stands for its whole premise.
    pub fn call_claim(&self, site: &CallSite) -> String {
        let is_expanded =
            site.callee.is_some_and(|id| matches!(self.rules().predicates[id].origin, Origin::Expansion { .. }));
        if is_expanded || site.path.is_empty() { self.premise_claim(site.premise) } else { self.claim(site.call) }
    }

    /// As in "when it checks Body", or for a side condition, "when it checks that ...".
    pub fn occasion(&self, site: &CallSite) -> String {
        match self.phrase_of(site) {
            Some(phrase) => format!("when it checks {phrase}"),
            None => format!("when it checks that {}", self.call_claim(site)),
        }
    }

    /// The phrase that a call of a judgement is about.
    pub fn phrase_of(&self, site: &CallSite) -> Option<String> {
        let (callee, sorts) = (site.callee?, self.analysis.sorts);
        let argument = self.rules().predicates[callee].syntax?;
        Some(self.show_as(&site.call.args()[argument], sorts.argument(callee, argument)))
    }

    /// The same for a walk down a list, which is a helper's whole job or the premise that it was expanded from.
    pub fn walk(&self) -> String {
        let (rules, notation) = (self.rules(), &self.analysis.notation);
        let caller = |owner: ClauseId| {
            let clause = rules.clause(owner);
            let premise = clause.premises.iter().find(|it| rules.called_by(&it.goal) == Some(self.id.predicate))?;
            (owner.predicate != self.id.predicate).then_some((clause, premise))
        };
        let written = match self.predicate.origin {
            Origin::Expansion { owner, premise } => Some((rules.clause(owner), &rules.clause(owner).premises[premise])),
            _ => (0..rules.predicates.len()).flat_map(|id| rules.clauses(id)).find_map(|(id, _)| caller(id)),
        };
        let claim = written.map(|(clause, premise)| notation.writer(&clause.variables, Style::Words).premise(premise));
        format!("when it checks that {}", claim.map_or_else(|| self.claim(&self.clause.head), |it| it.to_string()))
    }

    /// The phrase that a clause is about, or the pattern in this argument of its head.
    pub fn topic(&self, argument: Option<usize>) -> Option<String> {
        let argument = self.predicate.syntax.or(argument)?;
        let pattern = Some(&self.clause.head.args()[argument]).filter(|pattern| !pattern.is_var())?;
        Some(self.show_as(pattern, self.analysis.sorts.argument(self.id.predicate, argument)))
    }
}
