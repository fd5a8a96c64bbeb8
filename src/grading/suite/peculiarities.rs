//! Features that distinguish programs that expose the same mutant.

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::language::syntax::{ClassId, Role};
use crate::logic::term::{Functor, Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Peculiarity {
    /// It has a construct at least this often, up to three times.
    Construct(Functor, usize),
    /// It has a list of this many such constructs.
    List(Option<Functor>, usize),
    /// It has this many different names of a class.
    Names(ClassId, usize),
    /// A name occurs in both of these classes.
    SharedName(ClassId, ClassId),
    /// Two elements of a list start with the same name, this far apart.
    Repeat(Option<Functor>, usize),
    /// A name of this class occurs only once.
    Lonely(ClassId),
    /// One form of type stands within another.
    Nested(Functor, Functor),
    /// An operator has the operand 0, the likeliest literal to get special treatment, in this position.
    Zero(Symbol, usize),
    Exposes(usize),
}

pub fn peculiarities(language: &Language, program: &Term, exposes: &[usize]) -> Vec<Peculiarity> {
    let mut peculiarities: FxHashSet<Peculiarity> = exposes.iter().copied().map(Peculiarity::Exposes).collect();
    let mut names: Vec<(ClassId, &Term)> = Vec::new();
    let nodes = language.syntax.outline(program);
    for (index, node) in nodes.iter().enumerate() {
        if matches!(node.role, Role::Phrase(category) if language.syntax.is_type(category)) {
            let within = nodes[index + 1..node.end].iter().filter(|inner| inner.role == node.role);
            peculiarities.extend(within.filter_map(|inner| {
                Some(Peculiarity::Nested(node.term.functor()?, inner.term.functor().filter(|inner| inner.arity > 0)?))
            }));
        }
        let zero = node.term.args().iter().rposition(|operand| operand.args() == [Term::Int(0)]);
        let operator = node
            .term
            .args()
            .iter()
            .find_map(Term::as_atom)
            .filter(|name| !name.as_str().contains(char::is_alphanumeric));
        peculiarities.extend(operator.zip(zero).map(|(operator, position)| Peculiarity::Zero(operator, position)));
        match (node.role, node.term.functor()) {
            (Role::Phrase(_), Some(construct)) => {
                _ = (1..=3).any(|count| peculiarities.insert(Peculiarity::Construct(construct, count)))
            }
            (Role::List { .. }, _) => {
                let items: Vec<&Term> = node.term.items().collect();
                for (index, item) in items.iter().enumerate() {
                    let construct = item.functor().filter(|functor| functor.arity > 0);
                    peculiarities.insert(Peculiarity::List(construct, items.len()));
                    let name = |item: &Term| item.args().first().unwrap_or(item).as_atom();
                    let distance = items[..index]
                        .iter()
                        .rev()
                        .position(|earlier| name(earlier).is_some() && name(earlier) == name(item));
                    peculiarities.extend(distance.map(|distance| Peculiarity::Repeat(construct, distance)));
                }
            }
            (Role::Token(class), _) if language.syntax.is_name(class) && !names.contains(&(class, node.term)) => {
                peculiarities.extend(
                    names
                        .iter()
                        .filter(|(_, name)| *name == node.term)
                        .map(|(other, _)| Peculiarity::SharedName(*other, class)),
                );
                peculiarities.insert(Peculiarity::Names(
                    class,
                    names.iter().filter(|(other, _)| *other == class).count().min(3),
                ));
                let is_lonely =
                    !nodes[index + 1..].iter().any(|other| (other.role, other.term) == (node.role, node.term));
                peculiarities.extend(is_lonely.then_some(Peculiarity::Lonely(class)));
                names.push((class, node.term));
            }
            _ => {}
        }
    }
    peculiarities.into_iter().collect()
}
