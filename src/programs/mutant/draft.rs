//! A mutant under construction, and the clause edits that the mutation operators share.

use super::subject::Subject;
use super::{Effect, Patch};
use crate::logic::rules::{Clause, ClauseId, Origin, Premise, Rules};
use crate::logic::term::{Symbol, Term};

/// Values of `Mutant::variety`, for a mistake that can be made in one way, in a few, or with any name or phrase.
pub const LOW_VARIETY: usize = 1;
pub const USUAL_VARIETY: usize = 2;
pub const HIGH_VARIETY: usize = 14;

#[derive(Clone)]
pub struct Draft {
    /// The clause that the author wrote, which for an expansion is not the one that is edited.
    pub owner: ClauseId,
    pub rule: Symbol,
    /// Tells the clauses of one helper apart.
    pub case: Option<Symbol>,
    pub premise: Option<usize>,
    pub kind: String,
    pub description: String,
    pub effect: Effect,
    pub variety: usize,
    pub patch: Patch,
    /// The goal that this mutant leaves out. The mutant overlooks any mistake that is derived within that goal.
    pub omitted: Option<Term>,
}

impl Draft {
    /// A mutant of the subject, or of one of its premises, that has no edit yet.
    pub fn new(subject: &Subject, premise: Option<usize>, kind: &str, effect: Effect, description: String) -> Draft {
        let rules = subject.rules();
        let (owner, premise) = match subject.predicate.origin {
            Origin::Expansion { owner, premise } => (owner, Some(premise)),
            _ => (subject.id, premise),
        };
        let clause = rules.clause(owner);
        let (case, argument) = case_of(rules, owner).unzip();
        let topic = Subject::new(subject.analysis, owner).topic(argument);
        Draft {
            owner,
            rule: clause.rule,
            case,
            premise: premise
                .and_then(|premise| rules.conditions(clause).position(|index| index == premise))
                .map(|number| number + 1),
            kind: kind.to_owned(),
            description: match topic {
                Some(topic) if kind == "missing" => format!("has no case for {topic}"),
                // A phrase that is one token is written as that token's name, which places nothing.
                Some(topic) if !topic.chars().all(char::is_alphanumeric) => format!("in {topic}, {description}"),
                _ => description,
            },
            effect,
            patch: Patch::default(),
            omitted: None,
            variety: USUAL_VARIETY,
        }
    }

    pub fn checking(mut self, subject: &Subject, clauses: impl IntoIterator<Item = Clause>) -> Draft {
        self.patch.edits.push((subject.id, clauses.into_iter().collect()));
        self
    }

    pub fn provoking(mut self, subject: &Subject, clause: Clause) -> Draft {
        self.patch.provocations.push((subject.id, clause));
        self
    }

    /// Checks with a changed clause, and derives the mistake with the same one. Where a premise was changed, the
    /// derivation goes on only if the original does not hold anyway.
    pub fn replacing(self, subject: &Subject, mutated: Clause, changed: Option<usize>) -> Draft {
        let mut provocation = mutated.clone();
        if let Some(premise) = changed {
            require_unproved(&mut provocation, premise, subject.goal(premise));
        }
        self.checking(subject, [mutated]).provoking(subject, provocation)
    }

    pub fn varied(self, variety: usize) -> Draft {
        Draft { variety, ..self }
    }

    pub fn omitting(self, goal: &Term) -> Draft {
        Draft { omitted: Some(goal.clone()), ..self }
    }

    /// The mutant's id, which needs no quoting in a shell.
    pub fn id(&self) -> String {
        let premise = self.premise.map(|premise| premise.to_string());
        let parts = [Some(spelt_out(self.rule)), self.case.map(spelt_out), premise, Some(self.kind.clone())];
        parts.into_iter().flatten().collect::<Vec<_>>().join(".")
    }
}

/// A name with words for its symbols.
pub fn spelt_out(name: Symbol) -> String {
    let name = if name.as_str() == "->" { Symbol::new("arrow") } else { name };
    let word = |character: char| match character {
        '+' => "plus",
        '-' => "minus",
        '*' => "times",
        '/' => "slash",
        '<' => "less",
        '>' => "greater",
        '=' => "equal",
        '&' => "and",
        '|' => "or",
        '!' => "not",
        '%' => "percent",
        '@' => "at",
        '$' => "dollar",
        '#' => "hash",
        _ => "_",
    };
    name.as_str().chars().map(|c| if c.is_alphanumeric() { c.to_string() } else { word(c).to_owned() }).collect()
}

/// The constructor that an unnamed helper clause is for, with the argument where its predicate's clauses differ most.
fn case_of(rules: &Rules, id: ClauseId) -> Option<(Symbol, usize)> {
    let predicate = &rules.predicates[id.predicate];
    let name = |clause: &Clause, argument: usize| {
        Some(clause.head.args()[argument].functor()?.name).filter(|name| ![Symbol::NIL, Symbol::CONS].contains(name))
    };
    let variety = |argument: &usize| {
        predicate
            .clauses
            .iter()
            .filter_map(|clause| name(clause, *argument))
            .collect::<rustc_hash::FxHashSet<_>>()
            .len()
    };
    let argument = (0..predicate.functor.arity).rev().max_by_key(variety).filter(|argument| variety(argument) > 1)?;
    name(rules.clause(id), argument).filter(|_| !rules.clause(id).is_rule).zip(Some(argument))
}

pub fn conjunction(goals: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
    goals.into_iter().rev().reduce(|rest, goal| Term::new(",", [goal, rest])).unwrap_or_else(|| Term::atom("true"))
}

pub fn if_then_else(condition: Term, then: Term, otherwise: Term) -> Term {
    Term::new(";", [Term::new("->", [condition, then]), otherwise])
}

/// Inserts a goal that runs when the premise at `beside` does.
pub fn insert(clause: &mut Clause, position: usize, beside: usize, goal: Term) {
    let early = clause.premises.get(beside).is_some_and(|premise| premise.early);
    clause.premises.insert(position, Premise { early, ..Premise::plain(goal) });
}

/// Adds, after a premise, that `original` must not follow from what has been derived: it fails, or binds something.
pub fn require_unproved(clause: &mut Clause, premise: usize, original: &Term) {
    let (before, after) = (clause.new_variable("Before"), clause.new_variable("After"));
    let proved = conjunction([
        Term::new("term_variables", [original.clone(), before.clone()]),
        Term::new("->", [original.clone(), Term::atom("true")]),
        Term::new("term_variables", [before.clone(), after.clone()]),
        Term::new("==", [before, after]),
    ]);
    insert(clause, premise + 1, premise, Term::new("\\+", [proved]));
}

/// Names all binders first, for a clause that now mentions them earlier.
pub fn name_binders_first(rules: &Rules, clause: &mut Clause) {
    clause.premises.sort_by_key(|premise| !rules.is_naming(&premise.goal));
}
