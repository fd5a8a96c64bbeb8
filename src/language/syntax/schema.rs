//! Spells a term that has variables by the syntax table, as a rule on paper shows its phrases.

use super::Syntax;
use super::grammar::{CategoryId, Element, Grammar, Hole, Item, Level, Parts, Production, take_apart};
use super::outline::{Node, Role};
use crate::logic::term::{Symbol, Term, deep};

#[derive(Clone, PartialEq, Debug)]
pub enum Spelt<'t> {
    Text(String),
    /// A variable or a term that the table cannot spell, with the name of the class or category of its place.
    Part(&'t Term, Symbol),
}

/// A production, by its category and its position there.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Construct(CategoryId, usize);

impl Construct {
    /// The production that has a [slot](Node::slot), and the variable of its pattern that stands there.
    pub fn of_slot(slot: u32) -> (Construct, u32) {
        (Construct(slot as usize >> 16, slot as usize >> 4 & 0xfff), slot & 0xf)
    }
}

impl Syntax {
    /// `None` when no production fits. `is_type` says which categories to try first.
    pub fn spell<'t>(&self, term: &'t Term, is_type: bool) -> Option<Vec<Spelt<'t>>> {
        let grammar = &self.grammar;
        let mut categories: Vec<CategoryId> = (0..grammar.categories.len()).filter(|_| self.has_table).collect();
        categories.sort_by_key(|&it| ((it == grammar.types) != is_type, Some(it) == grammar.values));
        categories.into_iter().find_map(|category| phrase(grammar, category, 0, term))
    }

    pub fn construct_at(&self, node: &Node) -> Option<Construct> {
        let Role::Phrase(category) = node.role else { return None };
        let (production, _) = self.grammar.production_for(category, node.term)?;
        let productions = &self.grammar.categories[category].productions;
        Some(Construct(category, productions.iter().position(|other| std::ptr::eq(other, production))?))
    }

    /// A production's term, and the names of its variables if it was written down.
    pub fn pattern_of(&self, Construct(category, index): Construct) -> (&Term, &[Symbol]) {
        let production = &self.grammar.categories[category].productions[index];
        (&production.pattern, production.sentence.as_ref().map_or(&[], |sentence| &sentence.variables))
    }

    pub fn is_of_types(&self, Construct(category, _): Construct) -> bool {
        self.is_type(category)
    }

    pub fn holds_a_list(&self, slot: u32) -> bool {
        let (Construct(category, index), variable) = Construct::of_slot(slot);
        let mut holes = self.grammar.categories[category].productions[index].holes();
        holes.any(|hole| hole.variable == variable as usize && hole.list.is_some())
    }

    /// The class of the token that a construct consists of, if that is all there is to it.
    pub fn lone_token(&self, Construct(category, index): Construct) -> Option<Symbol> {
        match &self.grammar.categories[category].productions[index].items[..] {
            [Item::Hole(Hole { element: Element::Token(class), list: None, .. })] => Some(self.class_name(*class)),
            _ => None,
        }
    }
}

fn phrase<'t>(grammar: &Grammar, category: CategoryId, level: Level, term: &'t Term) -> Option<Vec<Spelt<'t>>> {
    let productions = &grammar.categories[category].productions;
    let fitting = |holes_match| {
        productions.iter().filter(|it| it.functor.is_some()).filter_map(move |production| {
            let parts = take_apart(&production.pattern, term, holes_match)?;
            production.holes().all(|hole| may_fill(hole, parts[hole.variable])).then_some((production, parts))
        })
    };
    let candidates: Vec<(&Production, Parts)> = match fitting(false).next() {
        Some(only) => vec![only],
        None => fitting(true).collect(),
    };
    let spellings = candidates.iter().map(|(production, parts)| deep(|| items(grammar, &production.items, parts)));
    let Some(spelt) = common(spellings.collect(), term, grammar.categories[category].name) else {
        let inner = productions.iter().filter(|it| it.functor.is_none()).flat_map(Production::holes);
        return inner.into_iter().find_map(|hole| match &hole.element {
            Element::Phrase(inner) if hole.list.is_none() => phrase(grammar, inner.category, level, term),
            _ => None,
        });
    };
    match &grammar.categories[category].brackets {
        Some([open, close]) if candidates[0].0.level < level => {
            Some([vec![Spelt::Text(open.text.clone())], spelt, vec![Spelt::Text(close.text.clone())]].concat())
        }
        _ => Some(spelt),
    }
}

fn may_fill(hole: &Hole, part: Option<&Term>) -> bool {
    match (&hole.list, part) {
        (_, None | Some(Term::Var(_))) => true,
        (Some(list), Some(part)) => part.list_end().is_var() || part.as_list().is_some_and(|it| it.len() >= list.min),
        (None, Some(part)) => matches!(hole.element, Element::Phrase(_)) || part.args().is_empty(),
    }
}

/// What several spellings share at both ends, with the term's other variables between, as in `A Op B`.
fn common<'t>(mut spellings: Vec<Vec<Spelt<'t>>>, term: &'t Term, place: Symbol) -> Option<Vec<Spelt<'t>>> {
    let first = spellings.pop()?;
    let shortest = spellings.iter().map(Vec::len).fold(first.len(), usize::min);
    let front = (0..shortest).take_while(|&index| spellings.iter().all(|it| it[index] == first[index])).count();
    let agree_at = |back: &usize| spellings.iter().all(|it| it[it.len() - back] == first[first.len() - back]);
    let back = first.len() - (1..=shortest - front).take_while(agree_at).count();
    let is_shown = |variable: &Term| {
        let mut shared = first[..front].iter().chain(&first[back..]);
        shared.any(|it| matches!(it, Spelt::Part(part, _) if part.subterms().any(|inner| inner == variable)))
    };
    let space = || Spelt::Text(" ".to_owned());
    let unshown = term.subterms().filter(|part| part.is_var() && !spellings.is_empty() && !is_shown(part));
    let middle: Vec<Spelt> = unshown.flat_map(|variable| [space(), Spelt::Part(variable, place), space()]).collect();
    Some([&first[..front], &middle, &first[back..]].concat())
}

fn items<'t>(grammar: &Grammar, all: &[Item], parts: &Parts<'t>) -> Vec<Spelt<'t>> {
    let spell = |item: &Item| match item {
        Item::Text(text) => {
            text.text.split_inclusive(char::is_whitespace).map(|word| Spelt::Text(word.to_owned())).collect()
        }
        Item::Line { flat } => vec![Spelt::Text((*flat).to_owned())],
        Item::Indent(inner) | Item::Block(inner) | Item::Group(inner) => items(grammar, inner, parts),
        Item::Hang(inner) => {
            [vec![Spelt::Text(" ".to_owned())], items(grammar, std::slice::from_ref(inner), parts)].concat()
        }
        Item::Hole(hole) => self::hole(grammar, hole, parts),
        Item::Dropped(_) => vec![Spelt::Text("_".to_owned())],
        Item::Features(_) | Item::Optional(_) => Vec::new(),
    };
    all.iter().flat_map(spell).collect()
}

fn hole<'t>(grammar: &Grammar, hole: &Hole, parts: &Parts<'t>) -> Vec<Spelt<'t>> {
    let Some(part) = parts[hole.variable] else { return vec![Spelt::Text("…".to_owned())] };
    let Some(list) = &hole.list else { return element(grammar, &hole.element, part) };
    let rest = Some(part.list_end()).filter(|end| end.is_var());
    let spell = |item: &'t Term| {
        let dots = (Some(item) == rest && item != part).then(|| Spelt::Text("…".to_owned()));
        let own = element(grammar, &hole.element, item).into_iter().chain(dots).collect();
        [items(grammar, &list.before, parts), own, items(grammar, &list.after, parts)].concat()
    };
    part.items().chain(rest).map(spell).collect::<Vec<_>>().join(&items(grammar, &list.between, parts)[..])
}

fn element<'t>(grammar: &Grammar, element: &Element, term: &'t Term) -> Vec<Spelt<'t>> {
    let (spelt, place) = match element {
        Element::Phrase(inner) if term.is_var() => (None, grammar.categories[inner.category].name),
        Element::Phrase(inner) => {
            (phrase(grammar, inner.category, inner.level, term), grammar.categories[inner.category].name)
        }
        Element::Token(class) => {
            (grammar.token_text(*class, term).map(|text| vec![Spelt::Text(text.into())]), grammar.classes[*class].name)
        }
    };
    spelt.unwrap_or_else(|| vec![Spelt::Part(term, place)])
}
