//! Fills the holes that a derivation leaves: literals and names from their pools, and phrases by the grammar.

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{CategoryId, ClassId, Element, Grammar, Hole, Parts, Production, take_apart};
use crate::logic::choices::{Choices, within};
use crate::logic::term::{Term, deep};

/// From `FREE_DEPTH` on, an invented phrase takes the productions with the fewest subphrases. It fails at `MAX_DEPTH`.
const FREE_DEPTH: u32 = 1;
const MAX_DEPTH: u32 = 6;
/// The chance that a name hole repeats one of the latest names of its class, which makes for a nearer miss.
const REPEAT_NAME: f32 = 0.75;
/// The chance that such a name comes from another class, as when a function is used as a variable.
const BORROW_NAME: f32 = 0.35;
const RECENT_NAMES: usize = 6;

pub fn fill(grammar: &Grammar, program: &Term, choices: &mut Choices) -> Option<Term> {
    let mut filler = Filler { grammar, choices, values: FxHashMap::default(), names: Vec::new(), position: 1 };
    filler.phrase(grammar.program, program)?;
    Some(program.map_variables(&mut |hole| filler.values.get(&hole).cloned().unwrap_or(Term::NIL)))
}

struct Filler<'a> {
    grammar: &'a Grammar,
    choices: &'a mut Choices,
    /// The value given to each hole, since a hole may occur more than once.
    values: FxHashMap<u32, Term>,
    /// The names met so far.
    names: Vec<(ClassId, &'a Term)>,
    position: u32,
}

impl<'a> Filler<'a> {
    fn phrase(&mut self, category: CategoryId, term: &'a Term) -> Option<()> {
        let (production, parts) = self.production_for(category, term)?;
        for hole in production.holes() {
            if let Some(part) = parts[hole.variable] {
                self.at(hole.variable, |filler| filler.hole(hole, part))?;
            }
        }
        self.complete(production, &production.pattern, term)
    }

    fn at(&mut self, part: usize, fill: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let whole = self.position;
        self.position = within(whole, part as u32);
        let filled = deep(|| fill(self));
        self.position = whole;
        filled
    }

    /// One of the productions that a term could be printed by once its holes are filled.
    fn production_for(&mut self, category: CategoryId, term: &'a Term) -> Option<(&'a Production, Parts<'a>)> {
        if let Some(exact) = self.grammar.production_for(category, term) {
            return Some(exact);
        }
        let functor = term.functor();
        let could_hold = |hole: &Hole, part: &Term| {
            hole.list.as_ref().is_none_or(|list| part.list_end().is_var() || part.items().count() >= list.min)
        };
        let productions = self.grammar.categories[category].productions.iter();
        let fitting = productions
            .filter(|production| production.pattern.is_var() || production.pattern.functor() == functor)
            .filter_map(|production| {
                let parts = take_apart(&production.pattern, term, true)?;
                production
                    .holes()
                    .all(|hole| parts[hole.variable].is_none_or(|part| could_hold(hole, part)))
                    .then_some((production, parts))
            });
        let chosen = self.choices.below(fitting.clone().count());
        fitting.clone().nth(chosen)
    }

    /// Fills the holes that stand where a production's pattern has more than a variable.
    fn complete(&mut self, production: &Production, pattern: &Term, term: &Term) -> Option<()> {
        match (pattern, term) {
            (Term::Var(_), _) => Some(()),
            (_, Term::Var(hole)) => self.assign(*hole, |filler| filler.instance(production, pattern, FREE_DEPTH)),
            _ => pattern
                .args()
                .iter()
                .zip(term.args())
                .try_for_each(|(pattern, term)| self.complete(production, pattern, term)),
        }
    }

    fn hole(&mut self, hole: &Hole, part: &'a Term) -> Option<()> {
        let Some(list) = &hole.list else { return self.element(&hole.element, part) };
        part.items()
            .enumerate()
            .try_for_each(|(index, item)| self.at(index, |filler| filler.element(&hole.element, item)))?;
        match part.list_end() {
            Term::Var(end) => self.assign(*end, |filler| {
                filler.new_list(&hole.element, list.min.saturating_sub(part.items().count()), FREE_DEPTH)
            }),
            _ => Some(()),
        }
    }

    fn element(&mut self, element: &Element, term: &'a Term) -> Option<()> {
        match (element, term) {
            (_, Term::Var(hole)) => return self.assign(*hole, |filler| filler.new_element(element, 0)),
            (Element::Phrase(phrase), _) => return self.phrase(phrase.category, term),
            (Element::Token(class), _) => self.names.push((*class, term)),
        }
        Some(())
    }

    fn assign(&mut self, hole: u32, make: impl FnOnce(&mut Self) -> Option<Term>) -> Option<()> {
        if !self.values.contains_key(&hole) {
            self.choices.seat(self.position);
            let value = make(self)?;
            self.values.insert(hole, value);
        }
        Some(())
    }

    fn new_element(&mut self, element: &Element, depth: u32) -> Option<Term> {
        let category = match element {
            Element::Token(class) => return Some(self.new_token(*class)),
            Element::Phrase(phrase) => &self.grammar.categories[phrase.category],
        };
        let phrases = |production: &Production| {
            production.holes().filter(|hole| matches!(hole.element, Element::Phrase(_))).count()
        };
        let mut productions: Vec<&Production> = category.productions.iter().collect();
        productions.sort_by_key(|production| phrases(production));
        let fewest = phrases(productions.first().filter(|_| depth < MAX_DEPTH)?);
        productions.retain(|production| depth < FREE_DEPTH || phrases(production) == fewest);
        let production = *self.choices.pick(&productions);
        self.instance(production, &production.pattern, depth + 1)
    }

    fn new_token(&mut self, id: ClassId) -> Term {
        let class = &self.grammar.classes[id];
        if class.is_name() && self.choices.chance(REPEAT_NAME) {
            let borrows = self.choices.chance(BORROW_NAME);
            let is_wanted = |class: ClassId| if borrows { self.grammar.looks_like(class, id) } else { class == id };
            let mut seen = FxHashSet::default();
            let recent: Vec<&Term> = self
                .names
                .iter()
                .rev()
                .filter(|(class, _)| is_wanted(*class))
                .map(|(_, name)| *name)
                .filter(|name| seen.insert(*name) && self.grammar.lexicon.accepts(class, name))
                .take(RECENT_NAMES)
                .collect();
            if !recent.is_empty() {
                return (*self.choices.pick(&recent)).clone();
            }
        }
        self.choices.pick(&class.pool).clone()
    }

    fn new_list(&mut self, element: &Element, min: usize, depth: u32) -> Option<Term> {
        let length = min + usize::from(depth <= FREE_DEPTH && self.choices.chance(0.3));
        Some(Term::list((0..length).map(|_| self.new_element(element, depth)).collect::<Option<Vec<_>>>()?))
    }

    /// A part of a production's pattern, with new values for its variables.
    fn instance(&mut self, production: &Production, pattern: &Term, depth: u32) -> Option<Term> {
        let Term::Var(variable) = pattern else {
            let args: Option<Vec<Term>> =
                pattern.args().iter().map(|arg| self.instance(production, arg, depth)).collect();
            return Some(pattern.with_args(args?));
        };
        let hole = production.holes().find(|hole| hole.variable == *variable as usize)?;
        match &hole.list {
            Some(list) => self.new_list(&hole.element, list.min, depth),
            None => self.new_element(&hole.element, depth),
        }
    }
}
