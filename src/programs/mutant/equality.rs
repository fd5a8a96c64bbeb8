//! Mistakes in the one comparison of types that a checker uses everywhere.

use super::Effect;
use super::demands::{demands, is_found_by_judgement, unlinked};
use super::draft::{Draft, HIGH_VARIETY, USUAL_VARIETY, insert};
use super::subject::{Part, Subject};
use crate::language::notation::Style;
use crate::logic::rules::{Clause, Premise, Sort, Sorts};
use crate::logic::term::{Functor, Symbol, Term};

/// Each of these mutants changes every rule that compares types, as a fault in a shared equality function would.
pub fn mutate(subjects: &[Subject]) -> Vec<Draft> {
    let compared = |subject| -> Vec<Part> {
        demands(subject)
            .into_iter()
            .filter(|demand| demand.term.is_var() && is_found_by_judgement(subject, demand))
            .collect()
    };
    let comparisons: Vec<(&Subject, Vec<Part>)> = subjects
        .iter()
        .map(|subject| (subject, compared(subject)))
        .filter(|(_, demands)| !demands.is_empty())
        .collect();
    let Some((first, _)) = comparisons.last() else { return Vec::new() };
    let spots = blind_spots(first.analysis.sorts, first.analysis.type_sorts()[0]);
    let mut drafts: Vec<Draft> = spots.iter().map(|spot| overlooking(first, &comparisons, spot)).collect();
    drafts.extend(subjects.iter().any(infers).then(|| no_occurs_check(first, &comparisons)));
    drafts
}

/// Whether a clause binds a name to a type that is yet to be found.
fn infers(subject: &Subject) -> bool {
    subject.body_parts().iter().any(|part| {
        let is_open = |variable| {
            subject.is_type(subject.sort_of(variable))
                && !subject.is_known(&Term::Var(variable), part.premise().unwrap_or(0))
        };
        subject.is_environment(part.sort)
            && subject.is_input(part)
            && part.term.items().flat_map(Term::variables).any(is_open)
    })
}

fn no_occurs_check(first: &Subject, comparisons: &[(&Subject, Vec<Part>)]) -> Draft {
    let description = "lets a type contain itself: it has no occurs check".to_owned();
    let draft = Draft::new(first, None, "no-occurs-check", Effect::Lax, String::new()).varied(HIGH_VARIETY);
    let mut draft = Draft { rule: Symbol::new("type_equality"), case: None, premise: None, description, ..draft };
    for (subject, demands) in comparisons {
        let compare = |clause: &Clause, demand: &Part, only_if_cyclic: bool| {
            let (premise, (mut mutated, other)) =
                (demand.premise().expect("a demand is in a premise"), unlinked(clause, demand));
            let both = [demand.term.clone(), other];
            insert(&mut mutated, premise + 1, premise, Term::new("equal_if_cyclic_", both.clone()));
            if only_if_cyclic {
                insert(&mut mutated, premise + 1, premise, Term::new("\\+", [Term::new("=", both)]));
            }
            mutated
        };
        draft =
            demands.iter().fold(draft, |draft, demand| draft.provoking(subject, compare(subject.clause, demand, true)));
        draft = draft.checking(
            subject,
            [demands.iter().rfold(subject.clause.clone(), |clause, demand| compare(&clause, demand, false))],
        );
    }
    draft
}

/// A part of one argument of a constructor, which a comparison may overlook.
pub struct BlindSpot {
    functor: Functor,
    /// Counted from 1.
    argument: usize,
    part: &'static str,
}

pub fn blind_spots(sorts: &Sorts, sort: Sort) -> Vec<BlindSpot> {
    let mut spots = Vec::new();
    for (functor, children) in sorts.constructors(sort) {
        for (index, child) in children.into_iter().enumerate() {
            let parts: &[&str] = if sorts.element(child).is_some() {
                &["whole", "length", "first", "last", "order"]
            } else {
                &["whole"]
            };
            spots.extend(parts.iter().map(|part| BlindSpot { functor, argument: index + 1, part }));
        }
    }
    spots
}

impl BlindSpot {
    pub fn kind(&self) -> String {
        let BlindSpot { argument, part, .. } = self;
        if *part == "whole" { format!("ignores-{argument}") } else { format!("ignores-{part}-of-{argument}") }
    }

    pub fn description(&self, subject: &Subject, sort: Sort) -> String {
        let ignored = match self.part {
            "whole" => String::new(),
            part @ ("first" | "last") => format!("the {part} element of "),
            part => format!("the {part} of "),
        };
        let names: Vec<Symbol> = ('A'..='Z').take(self.functor.arity).map(|it| Symbol::new(&it.to_string())).collect();
        let whole = Term::new(self.functor.name, (0..self.functor.arity as u32).map(Term::Var));
        let writer = subject.analysis.notation.writer(&names, Style::Words);
        format!(
            "{ignored}{} in {}",
            writer.term(&whole.args()[self.argument - 1], None),
            writer.term(&whole, Some(sort))
        )
    }

    /// In the form that `prolog/mistakes.pl` takes.
    pub fn term(&self) -> Term {
        let [arity, argument] = [self.functor.arity, self.argument].map(|number| Term::Int(number as i64));
        Term::new("blind", [Term::Atom(self.functor.name), arity, argument, Term::atom(self.part)])
    }
}

fn overlooking(first: &Subject, comparisons: &[(&Subject, Vec<Part>)], spot: &BlindSpot) -> Draft {
    let ignored = spot.description(first, first.analysis.type_sorts()[0]);
    let (description, blind) = (format!("compares two types without looking at {ignored}"), spot.term());
    let draft = Draft::new(first, None, &spot.kind(), Effect::Lax, String::new()).varied(2 * USUAL_VARIETY);
    let mut draft = Draft {
        rule: Symbol::new("type_equality"),
        case: Some(spot.functor.name),
        premise: None,
        description,
        ..draft
    };
    for (subject, demands) in comparisons {
        let mut mutated = subject.clause.clone();
        for demand in demands.iter().rev() {
            let premise = demand.premise().expect("a demand is in a premise");
            let other;
            (mutated, other) = unlinked(&mutated, demand);
            insert(
                &mut mutated,
                premise + 1,
                premise,
                Term::new("alike_", [blind.clone(), demand.term.clone(), other]),
            );

            // `unlike_` goes as early as the clause allows, so that a type that is still open can take the shape that
            // the mistake needs.
            let (mut provocation, other) = unlinked(subject.clause, demand);
            let settles = |&index: &usize| {
                !subject.is_sized(index) && subject.goal(index).subterms().any(|term| term == demand.term)
            };
            let position = (0..premise).rev().find(settles).map_or(0, |index| index + 1);
            provocation
                .premises
                .insert(position, Premise::plain(Term::new("unlike_", [blind.clone(), demand.term.clone(), other])));
            draft = draft.provoking(subject, provocation);
        }
        draft = draft.checking(subject, [mutated]);
    }
    draft
}
