//! What can be said of a program, such as "the else branch is a variable". A fault that no mutant imitates is described
//! by the traits that its wrong answers share.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::example::Example;
use crate::explain::{Explainer, Reason, Tree};
use crate::language::Language;
use crate::language::syntax::{Construct, Node, Role};
use crate::logic::term::{Functor, Path, Term};

/// A hole of a production, as [`Node::slot`] identifies it.
pub type Slot = u32;

const NO_SLOT: Slot = Slot::MAX;
/// A program that cannot be shrunk below this many bytes may be failing for its length.
const LONG: usize = 300;
const STEPS_WORTH_TRACING: u64 = 2000;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Trait {
    Has(Construct),
    /// What stands in a slot, or is an element of the list there.
    Part(Slot, Construct),
    /// What stands there is more than a name.
    NoName(Slot),
    /// It is this literal.
    Value(Slot, Term),
    Length(Slot, Count),
    /// A construct is somewhere within a slot.
    Within(Slot, Construct),
    SameName(Slot, Slot),
    /// A name there stands in no other slot, as one that is declared nowhere does.
    Stranger(Slot),
    Literal(Term),
    /// The text has at least this many bytes.
    Long(usize),
    /// The outermost constructor of the type of what stands in a slot.
    Typed(Slot, Functor),
    /// A trait of the phrase that fails, of its parts, or of those beside it.
    AtTheFailure(Box<Trait>),
    FailsWithin(Slot),
    /// The failure is in an element of a list that is not its first, or not its last.
    FailsAfterTheFirst(Slot),
    FailsBeforeTheLast(Slot),
    /// The outermost constructors of the two types that clash.
    Found(Functor),
    Expected(Functor),
    /// Something that the check went through, which has no words.
    Feature(u64),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Count {
    None,
    One,
    Some,
    Several,
    Many,
}

/// A program's traits, in three layers that are each worked out when first asked for.
#[derive(Default)]
pub struct Traits([OnceLock<FxHashSet<Trait>>; 3]);

/// A trait, with the path of a phrase that shows it.
pub type Shown = (Trait, Path);

impl Trait {
    fn layer(&self) -> usize {
        match self {
            Trait::Typed(..) | Trait::Found(_) | Trait::Expected(_) => 2,
            Trait::AtTheFailure(_)
            | Trait::FailsWithin(_)
            | Trait::FailsAfterTheFirst(_)
            | Trait::FailsBeforeTheLast(_)
            | Trait::Feature(_) => 1,
            _ => 0,
        }
    }

    /// Whether it takes a traced check to tell.
    pub fn is_costly(&self) -> bool {
        self.layer() == 2
    }

    pub fn holds_of(&self, example: &Example, explainer: &Explainer) -> bool {
        let all = || in_layer(self.layer(), example, explainer).into_iter().map(|(it, _)| it).collect();
        match self {
            Trait::Long(least) => example.text.len() >= *least,
            _ => example.traits.0[self.layer()].get_or_init(all).contains(self),
        }
    }

    /// The construct that it is about.
    pub fn subject(&self) -> Option<Construct> {
        match self {
            Trait::Has(construct) | Trait::Within(_, construct) => Some(*construct),
            Trait::Part(slot, _)
            | Trait::NoName(slot)
            | Trait::Stranger(slot)
            | Trait::Value(slot, _)
            | Trait::Length(slot, _)
            | Trait::Typed(slot, _) => Some(Construct::of_slot(*slot).0),
            Trait::AtTheFailure(inner) => inner.subject(),
            _ => None,
        }
    }

    /// The constructs that it names, or whose parts it names.
    pub fn constructs(&self) -> Vec<Construct> {
        let owner = |slot: &Slot| Construct::of_slot(*slot).0;
        match self {
            Trait::Has(construct) => vec![*construct],
            Trait::SameName(one, other) => vec![owner(one), owner(other)],
            Trait::AtTheFailure(inner) => inner.constructs(),
            Trait::Part(slot, _)
            | Trait::NoName(slot)
            | Trait::Stranger(slot)
            | Trait::Value(slot, _)
            | Trait::Length(slot, _)
            | Trait::Typed(slot, _)
            | Trait::Within(slot, _)
            | Trait::FailsWithin(slot)
            | Trait::FailsAfterTheFirst(slot)
            | Trait::FailsBeforeTheLast(slot) => vec![owner(slot)],
            Trait::Literal(_) | Trait::Long(_) | Trait::Found(_) | Trait::Expected(_) | Trait::Feature(_) => Vec::new(),
        }
    }

    /// How good a condition it makes, from 0 to 1. One that is easy to meet by chance, or to explain, counts for less.
    pub fn plausibility(&self) -> f32 {
        match self {
            Trait::Has(_) | Trait::Literal(_) | Trait::Long(_) => 0.94,
            Trait::Part(..)
            | Trait::Value(..)
            | Trait::Length(..)
            | Trait::Found(_)
            | Trait::Expected(_)
            | Trait::AtTheFailure(_) => 0.92,
            Trait::Feature(_) => 0.8,
            _ => 0.89,
        }
    }
}

/// Each of a program's traits once, in an order that depends on the program alone.
pub fn of(example: &Example, explainer: &Explainer, with_costly: bool) -> Vec<Shown> {
    let mut seen = FxHashSet::default();
    let all = (0..2 + usize::from(with_costly)).flat_map(|layer| in_layer(layer, example, explainer));
    let lengths = [example.text.len(), example.text.len() * 9 / 10].into_iter().filter(|&length| length >= LONG);
    all.chain(lengths.map(|it| (Trait::Long(it), Path::new()))).filter(|(it, _)| seen.insert(it.clone())).collect()
}

fn in_layer(layer: usize, example: &Example, explainer: &Explainer) -> Vec<Shown> {
    let (language, program) = (explainer.language, &example.specimen.program);
    let outline = Outline::new(language, program);
    match layer {
        0 => (0..outline.nodes.len())
            .flat_map(|node| outline.near(node).chain(outline.far(node)))
            .chain(outline.names())
            .collect(),
        1 => outline.of_the_check(program, explainer),
        _ => outline.of_types(example, explainer).unwrap_or_default(),
    }
}

struct Outline<'a> {
    language: &'a Language,
    nodes: Vec<Node<'a>>,
    parents: Vec<usize>,
}

impl<'a> Outline<'a> {
    fn new(language: &'a Language, program: &'a Term) -> Outline<'a> {
        let nodes = language.syntax.outline(program);
        let mut parents = vec![0; nodes.len()];
        (0..nodes.len()).for_each(|node| parents[node + 1..nodes[node].end].fill(node));
        Outline { language, nodes, parents }
    }

    fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| Some(self.parents[node])).take_while(|&node| node > 0)
    }

    /// The phrase that a node is a part of.
    fn owner(&self, node: usize) -> usize {
        self.ancestry(self.parents[node]).find(|&it| matches!(self.nodes[it].role, Role::Phrase(_))).unwrap_or(0)
    }

    /// The traits of a node in its own place.
    fn near(&self, index: usize) -> impl Iterator<Item = Shown> {
        let (syntax, node @ &Node { slot, .. }) = (&self.language.syntax, &self.nodes[index]);
        let mut own = Vec::new();
        let in_place = match node.role {
            Role::Phrase(_) => {
                own.extend(syntax.construct_at(node).map(Trait::Has));
                let lone = self.nodes.get(index + 1).filter(|_| node.end == index + 2);
                let by_token = match lone.map(|it| (it.role, it.term)) {
                    Some((Role::Token(class), _)) if syntax.is_name(class) => Vec::new(),
                    Some((Role::Token(_), value)) => vec![Trait::NoName(slot), Trait::Value(slot, value.clone())],
                    _ => vec![Trait::NoName(slot)],
                };
                let part = syntax.construct_at(node).map(|it| Trait::Part(slot, it));
                part.into_iter().chain(by_token).filter(|_| slot != NO_SLOT).collect()
            }
            Role::List { .. } => match node.term.items().take(3).count() {
                0 => vec![Trait::Length(slot, Count::None)],
                1 => vec![Trait::Length(slot, Count::Some), Trait::Length(slot, Count::One)],
                length => [Count::Some, Count::Several, Count::Many][..length]
                    .iter()
                    .map(|it| Trait::Length(slot, *it))
                    .collect(),
            },
            Role::Token(class) if syntax.is_name(class) || *node.term == syntax.pool(class)[0] => Vec::new(),
            Role::Token(_) => vec![Trait::Literal(node.term.clone())],
        };
        let owner = &self.nodes[self.owner(index)].path;
        own.into_iter().map(|it| (it, node.path.clone())).chain(in_place.into_iter().map(|it| (it, owner.clone())))
    }

    fn far(&self, index: usize) -> impl Iterator<Item = Shown> {
        let node = &self.nodes[index];
        let mut slots: Vec<Slot> = self.ancestry(index).map(|outer| self.nodes[outer].slot).collect();
        slots.sort_unstable();
        slots.dedup();
        let construct = self.language.syntax.construct_at(node);
        slots.into_iter().filter_map(move |slot| Some((Trait::Within(slot, construct?), node.path.clone())))
    }

    fn names(&self) -> Vec<Shown> {
        let (mut shown, mut slots_of) = (Vec::new(), FxHashMap::<&Term, Vec<Slot>>::default());
        let is_name = |node: &Node| matches!(node.role, Role::Token(class) if self.language.syntax.is_name(class));
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| is_name(node)) {
            let (earlier, path) = (slots_of.entry(node.term).or_default(), &self.nodes[self.owner(index)].path);
            shown.extend(
                earlier.iter().map(|&it| (Trait::SameName(it.min(node.slot), it.max(node.slot)), path.clone())),
            );
            earlier.extend((!earlier.contains(&node.slot)).then_some(node.slot));
        }
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| is_name(node)) {
            let path = || self.nodes[self.owner(index)].path.clone();
            shown.extend((slots_of[node.term].len() == 1).then(|| (Trait::Stranger(node.slot), path())));
        }
        shown
    }

    fn at(&self, path: &[usize]) -> usize {
        self.nodes
            .iter()
            .rposition(|node| path.starts_with(&node.path) && matches!(node.role, Role::Phrase(_)))
            .unwrap_or(0)
    }

    fn of_the_check(&self, program: &Term, explainer: &Explainer) -> Vec<Shown> {
        let watched = self.language.engine.watch(program, self.language.steps_for(program));
        let Some(failure) = watched.failure else {
            return watched.features.iter().map(|it| (Trait::Feature(it.hash()), Path::new())).collect();
        };
        // Watching blames the phrase around a failing leaf at times. Tracing is exact, and far slower.
        let tree = Tree::new(program);
        let traced = (watched.steps < STEPS_WORTH_TRACING).then(|| explainer.failure(&tree)).flatten();
        let culprit = traced.map_or_else(|| failure.phrase.clone(), |it| tree.path(it.culprit));
        let (failing, mut traits) = (self.at(&culprit), Vec::new());
        let is_close = |&node: &usize| [failing, self.owner(failing)].contains(&self.owner(node));
        let close = (0..self.nodes.len()).filter(is_close).flat_map(|node| self.near(node));
        traits
            .extend(close.filter(|(it, _)| !matches!(it, Trait::Has(_))).map(|(it, _)| Trait::AtTheFailure(it.into())));
        for node in self.ancestry(failing) {
            let (Node { slot, end, .. }, parent) = (&self.nodes[node], self.parents[node]);
            let is_element = matches!(self.nodes[parent].role, Role::List { .. });
            traits.push(Trait::FailsWithin(*slot));
            traits.extend((is_element && node > parent + 1).then_some(Trait::FailsAfterTheFirst(*slot)));
            traits.extend((is_element && *end < self.nodes[parent].end).then_some(Trait::FailsBeforeTheLast(*slot)));
        }
        traits
            .extend([failure.site].into_iter().chain(failure.marks.iter().map(|(mark, _)| *mark)).map(Trait::Feature));
        traits.into_iter().map(|it| (it, failure.phrase.clone())).collect()
    }

    fn of_types(&self, example: &Example, explainer: &Explainer) -> Option<Vec<Shown>> {
        let tree = Tree::new(&example.specimen.program);
        let form = |text: &String| self.language.syntax.parse_type(text).ok()?.functor();
        if !example.is_well_typed() {
            let Reason::WrongType { found, expected, .. } = explainer.failure(&tree)?.reason else { return None };
            let both = [form(&found).map(Trait::Found), form(&expected).map(Trait::Expected)];
            return Some(both.into_iter().flatten().map(|it| (it, Path::new())).collect());
        }
        let typed = explainer.derivation(&tree)?.into_iter().filter_map(|judgement| {
            let node = Some(self.at(&tree.path(judgement.node))).filter(|&node| node > 0)?;
            Some((
                Trait::Typed(self.nodes[node].slot, form(judgement.types.first()?)?),
                self.nodes[self.owner(node)].path.clone(),
            ))
        });
        Some(typed.collect())
    }
}
