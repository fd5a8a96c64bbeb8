//! Phrases of other productions that keep some parts of a given phrase, and leave the rest open.

use super::grammar::{CategoryId, ClassId, Element, Grammar, Hole, Production};
use crate::logic::choices::Choices;
use crate::logic::term::Term;

/// A phrase with variables for its open parts, numbered from 0 and below [`Shape::VARIABLES`].
#[derive(Clone)]
pub struct Shape {
    pub term: Term,
    /// How many of the open parts are phrases other than types.
    pub gaps: u32,
}

impl Shape {
    pub const VARIABLES: u32 = 16;
    /// Stands for the phrase that a wrapper goes around.
    pub const INNER: u32 = 15;
    const NEIGHBOUR: u32 = 14;
}

/// Each way to put a phrase of a category inside another of that category.
pub fn wrappers(grammar: &Grammar, category: CategoryId) -> Vec<Shape> {
    let (inner, neighbour) = (Term::Var(Shape::INNER), Term::Var(Shape::NEIGHBOUR));
    let mut wrappers = Vec::new();
    for production in grammar.categories[category].productions.iter().filter(|it| !it.pattern.is_var()) {
        for hole in production.holes().filter(|hole| category_of(hole) == Some(category)) {
            let fillings = match hole.list {
                None => vec![(inner.clone(), 0)],
                Some(_) => vec![
                    (Term::list([inner.clone(), neighbour.clone()]), 1),
                    (Term::list([neighbour.clone(), inner.clone()]), 1),
                ],
            };
            wrappers.extend(fillings.into_iter().map(|(filling, more)| {
                let shape =
                    filled(grammar, production, |other| (other.variable == hole.variable).then(|| filling.clone()));
                Shape { gaps: shape.gaps + more, ..shape }
            }));
        }
    }
    wrappers
}

/// A phrase by another production, with as many of its parts as fit there. Productions of its own constructor, such as
/// those of the other operators, are the likeliest.
pub fn recast(grammar: &Grammar, category: CategoryId, term: &Term, choices: &mut Choices) -> Option<Shape> {
    let (own, parts) = grammar.production_for(category, term)?;
    let productions = &grammar.categories[category].productions;
    let weight = |other: &Production| match other.functor {
        _ if std::ptr::eq(other, own) => 0.0,
        functor if functor == own.functor => 4.0,
        _ => 1.0,
    };
    let other = &productions[choices.weighted(productions.iter().map(weight))?];
    let mut left: Vec<&Hole> = own.holes().collect();
    let mut take = |hole: &Hole| {
        let position = left.iter().position(|old| holds_the_same(old, hole))?;
        parts[left.remove(position).variable].cloned()
    };
    let mut kept: Vec<(usize, Option<Term>)> = other.holes().map(|hole| (hole.variable, take(hole))).collect();
    Some(filled(grammar, other, |hole| kept.iter_mut().find(|(variable, _)| *variable == hole.variable)?.1.take()))
}

/// A phrase without some of its optional parts, by the other productions of its constructor.
pub fn reductions(grammar: &Grammar, category: CategoryId, term: &Term) -> Vec<Term> {
    let productions = grammar.categories[category].productions.iter();
    let reduced = |other: &Production| {
        let keep_or_drop = |(pattern, own): (&Term, &Term)| match pattern {
            Term::Var(_) => Some(own.clone()),
            _ => Some(pattern.clone()).filter(Term::is_ground),
        };
        let parts = other.pattern.args().iter().zip(term.args()).map(keep_or_drop).collect::<Option<Vec<_>>>()?;
        Some(term.with_args(parts)).filter(|it| it.subterm_count() < term.subterm_count())
    };
    productions.filter(|it| it.functor.is_some() && it.functor == term.functor()).filter_map(reduced).collect()
}

/// Two phrases as a block, if the category has a production that is just a list of its own phrases.
pub fn sequence(grammar: &Grammar, category: CategoryId, phrases: [Term; 2]) -> Option<Term> {
    let is_a_body = |hole: &Hole| hole.list.is_some() && category_of(hole) == Some(category);
    let is_a_block = |it: &&Production| it.holes().count() == 1 && it.holes().all(is_a_body);
    let block = grammar.categories[category].productions.iter().find(is_a_block)?;
    Some(block.pattern.map_variables(&mut |_| Term::list(phrases.clone())))
}

/// A phrase whose parts are all names, each of which `name` gives for its class.
pub fn mention(
    grammar: &Grammar,
    category: CategoryId,
    choices: &mut Choices,
    name: impl Fn(ClassId, &mut Choices) -> Option<Term>,
) -> Option<Term> {
    let class_of = |hole: &Hole| match (&hole.list, &hole.element) {
        (None, &Element::Token(class)) if grammar.classes[class].is_name() => Some(class),
        _ => None,
    };
    let productions = &grammar.categories[category].productions;
    let is_apt = |it: &Production| it.holes().next().is_some() && it.holes().all(|hole| class_of(hole).is_some());
    let production = &productions[choices.weighted(productions.iter().map(|it| f32::from(is_apt(it))))?];
    Some(filled(grammar, production, |hole| name(class_of(hole)?, choices)).term).filter(Term::is_ground)
}

fn filled(grammar: &Grammar, production: &Production, mut part: impl FnMut(&Hole) -> Option<Term>) -> Shape {
    let parts: Vec<(&Hole, Option<Term>)> = production.holes().map(|hole| (hole, part(hole))).collect();
    let is_gap = |(hole, part): &&(&Hole, Option<Term>)| {
        part.is_none()
            && category_of(hole).is_some_and(|category| category != grammar.types || category == grammar.program)
    };
    let term = production.pattern.map_variables(&mut |variable| {
        let given = parts.iter().find(|(hole, _)| hole.variable == variable as usize);
        given.and_then(|(_, part)| part.clone()).unwrap_or(Term::Var(variable))
    });
    Shape { term, gaps: parts.iter().filter(is_gap).count() as u32 }
}

fn category_of(hole: &Hole) -> Option<CategoryId> {
    match &hole.element {
        Element::Phrase(phrase) => Some(phrase.category),
        Element::Token(_) => None,
    }
}

fn holds_the_same(one: &Hole, other: &Hole) -> bool {
    one.list.is_some() == other.list.is_some()
        && match (&one.element, &other.element) {
            (Element::Token(one), Element::Token(other)) => one == other,
            _ => category_of(one) == category_of(other),
        }
}
