//! A program's phrases, lists and tokens by position, for code that edits programs of any language.

use super::grammar::{CategoryId, ClassId, Element, Grammar, Hole, Phrase, Production};
use crate::logic::term::{Path, Term, deep};

const LEAVES_IN_A_WRAPPING: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Phrase(CategoryId),
    Token(ClassId),
    List { min: usize, element: Content },
}

/// What the elements of a list are.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Content {
    Phrase(CategoryId),
    Token(ClassId),
}

/// Nodes come parents first, and left to right.
pub struct Node<'t> {
    pub path: Path,
    pub term: &'t Term,
    pub role: Role,
    /// Identifies the hole of the production that it stands in. A list and its elements have the same.
    pub slot: u32,
    /// The index after its last descendant.
    pub end: usize,
}

impl Content {
    fn of(element: &Element) -> Content {
        match element {
            Element::Phrase(phrase) => Content::Phrase(phrase.category),
            Element::Token(class) => Content::Token(*class),
        }
    }

    pub fn role(self) -> Role {
        match self {
            Content::Phrase(category) => Role::Phrase(category),
            Content::Token(class) => Role::Token(class),
        }
    }
}

pub fn outline<'t>(grammar: &Grammar, program: &'t Term) -> Vec<Node<'t>> {
    let mut outliner = Outliner { grammar, nodes: Vec::new(), slot: u32::MAX };
    outliner.phrase(grammar.program, program, Vec::new());
    outliner.nodes
}

struct Outliner<'a, 't> {
    grammar: &'a Grammar,
    nodes: Vec<Node<'t>>,
    slot: u32,
}

impl<'t> Outliner<'_, 't> {
    fn node(&mut self, role: Role, term: &'t Term, path: Path, children: impl FnOnce(&mut Self, &Path)) {
        let index = self.nodes.len();
        self.nodes.push(Node { path: Vec::new(), term, role, slot: self.slot, end: 0 });
        deep(|| children(self, &path));
        self.slot = self.nodes[index].slot;
        (self.nodes[index].end, self.nodes[index].path) = (self.nodes.len(), path);
    }

    fn phrase(&mut self, category: CategoryId, term: &'t Term, path: Path) {
        self.node(Role::Phrase(category), term, path, |outliner, path| {
            let Some((production, _)) = outliner.grammar.production_for(category, term) else { return };
            let productions = &outliner.grammar.categories[category].productions;
            let number = productions.iter().position(|other| std::ptr::eq(other, production)).unwrap_or(0);
            for hole in production.holes() {
                outliner.slot = (category << 16 | number << 4 | hole.variable) as u32;
                let within = path_of(&production.pattern, hole.variable as u32).expect("each hole is in its pattern");
                outliner.hole(hole, term.at(&within), [&path[..], &within].concat());
            }
        });
    }

    fn hole(&mut self, hole: &Hole, term: &'t Term, path: Path) {
        let Some(list) = &hole.list else { return self.element(&hole.element, term, path) };
        self.node(Role::List { min: list.min, element: Content::of(&hole.element) }, term, path, |outliner, path| {
            let mut cell = path.clone();
            for item in term.items() {
                outliner.element(&hole.element, item, [&cell[..], &[0]].concat());
                cell.push(1);
            }
        });
    }

    fn element(&mut self, element: &Element, term: &'t Term, path: Path) {
        match element {
            Element::Phrase(phrase) => self.phrase(phrase.category, term, path),
            Element::Token(class) => self.node(Role::Token(*class), term, path, |_, _| {}),
        }
    }
}

fn path_of(pattern: &Term, variable: u32) -> Option<Path> {
    let below = |(index, arg)| Some([vec![index], path_of(arg, variable)?].concat());
    if *pattern == Term::Var(variable) { Some(Vec::new()) } else { pattern.args().iter().enumerate().find_map(below) }
}

/// The phrases of a category that have no phrase in them. One with a name comes once for each of `names`.
pub fn leaves(grammar: &Grammar, category: CategoryId, names: &[(ClassId, &Term)]) -> Vec<Term> {
    let is_lexical = |category: CategoryId| {
        let mut holes = grammar.categories[category].productions.iter().flat_map(Production::holes);
        holes.all(|hole| matches!(hole.element, Element::Token(_)))
    };
    let values = |hole: &Hole| match (&hole.list, &hole.element) {
        (None, Element::Token(class)) if grammar.classes[*class].is_name() => {
            names.iter().filter(|(known, _)| known == class).map(|(_, name)| (*name).clone()).collect()
        }
        // A category that contains no phrases is treated like a token.
        (None, Element::Phrase(Phrase { category, .. })) if is_lexical(*category) => leaves(grammar, *category, names),
        _ => simplest(grammar, hole).into_iter().collect(),
    };
    grammar.categories[category].productions.iter().flat_map(|production| instances(production, values)).collect()
}

/// The phrases of a category that have `inner` as one part, and a leaf as each other.
pub fn wrappings(grammar: &Grammar, category: CategoryId, inner: &Term) -> Vec<Term> {
    let category_of = |hole: &Hole| match (&hole.list, &hole.element) {
        (None, Element::Phrase(phrase)) => Some(phrase.category),
        _ => None,
    };
    let around = |(production, place): (&Production, &Hole)| {
        instances(production, |hole| match category_of(hole) {
            _ if hole.variable == place.variable => vec![inner.clone()],
            Some(part) => leaves(grammar, part, &[]).into_iter().take(LEAVES_IN_A_WRAPPING).collect(),
            None => simplest(grammar, hole).into_iter().collect(),
        })
    };
    let places = grammar.categories[category].productions.iter().flat_map(|it| it.holes().map(move |hole| (it, hole)));
    places.filter(|(_, hole)| category_of(hole) == Some(category)).flat_map(around).collect()
}

/// The phrases of a category that could bind a name to `value` for a body, which is made from a use of that name.
pub fn bindings(grammar: &Grammar, category: CategoryId, value: &Term, body: impl Fn(Term) -> Term) -> Vec<Term> {
    let binding = |production: &Production| {
        let is_part = |hole: &&Hole| {
            hole.list.is_none() && matches!(&hole.element, Element::Phrase(it) if it.category == category)
        };
        let [first, second] = production.holes().filter(is_part).map(|hole| hole.variable).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let class = production.holes().find_map(|hole| match hole.element {
            Element::Token(class) => Some(class).filter(|&class| grammar.classes[class].is_name()),
            Element::Phrase(_) => None,
        })?;
        let name = &grammar.classes[class].pool[0];
        let usage = leaves(grammar, category, &[(class, name)]).into_iter().find(|leaf| leaf.args().contains(name))?;
        Some(instances(production, |hole| match hole.variable {
            variable if variable == first => vec![value.clone()],
            variable if variable == second => vec![body(usage.clone())],
            _ => simplest(grammar, hole).into_iter().collect(),
        }))
    };
    grammar.categories[category].productions.iter().filter_map(binding).flatten().collect()
}

fn simplest(grammar: &Grammar, hole: &Hole) -> Option<Term> {
    match (&hole.list, &hole.element) {
        (Some(list), _) => (list.min == 0).then_some(Term::NIL),
        (None, Element::Token(class)) => Some(grammar.classes[*class].pool[0].clone()),
        (None, Element::Phrase(_)) => None,
    }
}

/// A production's term with each combination of its holes' values.
fn instances(production: &Production, values: impl Fn(&Hole) -> Vec<Term>) -> Vec<Term> {
    production.holes().fold(vec![production.pattern.clone()], |terms, hole| {
        let filled = |term: &Term, value: &Term| {
            term.map_variables(&mut |variable| {
                if variable as usize == hole.variable { value.clone() } else { Term::Var(variable) }
            })
        };
        let values = values(hole);
        terms.iter().flat_map(|term| values.iter().map(move |value| filled(term, value))).collect()
    })
}
