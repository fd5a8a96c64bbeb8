//! A plain checker for the fully annotated language under `lti`. It shares nothing with the rules, and infers nothing.

use std::collections::BTreeMap;

use crate::logic::term::Term;

/// A variable is the number of variables bound after it.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Top,
    Bot,
    Int,
    Variable(usize),
    Function(usize, Vec<Type>, Box<Type>),
    Record(BTreeMap<String, Type>),
    Cell(&'static str, Box<Type>),
}

impl Type {
    /// `names` has the innermost last.
    pub fn read(term: &Term, names: &[&Term]) -> Option<Type> {
        Some(match term.parts()? {
            ("top", _) => Type::Top,
            ("bot", _) => Type::Bot,
            ("int", _) => Type::Int,
            ("tvar", [name]) => Type::Variable(names.iter().rev().position(|known| *known == name)?),
            ("fn", [bound, parameters, result]) => {
                let inner: Vec<&Term> = names.iter().copied().chain(bound.items()).collect();
                let parameters = parameters.items().map(|it| Type::read(it, &inner)).collect::<Option<_>>()?;
                Type::Function(bound.items().count(), parameters, Type::read(result, &inner)?.into())
            }
            ("record", [fields]) => {
                let field = |it: &Term| Some((format!("{:?}", it.args()[0]), Type::read(&it.args()[1], names)?));
                Type::Record(fields.items().map(field).collect::<Option<_>>()?)
            }
            (name @ ("list" | "ref"), [content]) => Type::Cell(name, Type::read(content, names)?.into()),
            _ => return None,
        })
    }

    /// `change` gets a free variable, and the number of variables bound around it.
    fn map(&self, depth: usize, change: &dyn Fn(usize, usize) -> Type) -> Type {
        match self {
            Type::Variable(index) if *index >= depth => change(index - depth, depth),
            Type::Function(count, parameters, result) => {
                let inner = |it: &Type| it.map(depth + count, change);
                Type::Function(*count, parameters.iter().map(inner).collect(), inner(result).into())
            }
            Type::Record(fields) => {
                Type::Record(fields.iter().map(|(label, it)| (label.clone(), it.map(depth, change))).collect())
            }
            Type::Cell(name, content) => Type::Cell(name, content.map(depth, change).into()),
            _ => self.clone(),
        }
    }

    fn shifted(&self, by: usize) -> Type {
        self.map(0, &|index, depth| Type::Variable(index + depth + by))
    }

    fn applied(&self, arguments: &[Type]) -> Type {
        self.map(0, &|index, depth| match arguments.iter().rev().nth(index) {
            Some(argument) => argument.shifted(depth),
            None => Type::Variable(index + depth - arguments.len()),
        })
    }

    pub fn is_below(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Bot, _) | (_, Type::Top) => true,
            (Type::Function(count, takes, gives), Type::Function(other_count, given, wanted)) => {
                (count, takes.len()) == (other_count, given.len())
                    && given.iter().zip(takes).all(|(given, taken)| given.is_below(taken))
                    && gives.is_below(wanted)
            }
            (Type::Record(has), Type::Record(wanted)) => {
                wanted.iter().all(|(label, wanted)| has.get(label).is_some_and(|it| it.is_below(wanted)))
            }
            _ => self == other,
        }
    }
}

/// The least type. Each variable comes with how many type variables were in scope where it was bound.
pub fn type_of<'a>(term: &'a Term, names: &[&'a Term], scope: &[(&'a Term, Type, usize)]) -> Option<Type> {
    let part = |term| type_of(term, names, scope);
    Some(match term.parts()? {
        ("int", _) => Type::Int,
        ("undefined", _) => Type::Bot,
        ("var", [name]) => scope.iter().rfind(|it| it.0 == name).map(|(_, it, then)| it.shifted(names.len() - then))?,
        ("fun", [bound, parameters, body]) => {
            let inner: Vec<&Term> = names.iter().copied().chain(bound.items()).collect();
            let types: Vec<Type> =
                parameters.items().map(|it| Type::read(&it.args()[1], &inner)).collect::<Option<_>>()?;
            let own =
                parameters.items().zip(&types).map(|(parameter, it)| (&parameter.args()[0], it.clone(), inner.len()));
            let result = type_of(body, &inner, &scope.iter().cloned().chain(own).collect::<Vec<_>>())?;
            Type::Function(bound.items().count(), types, result.into())
        }
        ("call" | "instantiate", [function, written @ .., arguments]) => {
            let types: Vec<Type> =
                written.iter().flat_map(Term::items).map(|it| Type::read(it, names)).collect::<Option<_>>()?;
            let arguments: Vec<Type> = arguments.items().map(part).collect::<Option<_>>()?;
            match part(function)? {
                Type::Bot => Type::Bot,
                Type::Function(count, takes, gives) if (count, takes.len()) == (types.len(), arguments.len()) => {
                    let fits = arguments.iter().zip(takes).all(|(given, taken)| given.is_below(&taken.applied(&types)));
                    fits.then(|| gives.applied(&types))?
                }
                _ => return None,
            }
        }
        ("record", [fields]) => {
            let field = |it: &'a Term| Some((format!("{:?}", it.args()[0]), part(&it.args()[1])?));
            Type::Record(fields.items().map(field).collect::<Option<_>>()?)
        }
        ("select", [record, label]) => match part(record)? {
            Type::Bot => Type::Bot,
            Type::Record(mut fields) => fields.remove(&format!("{label:?}"))?,
            _ => return None,
        },
        ("let", [name, value, body]) => type_of(body, names, &[scope, &[(name, part(value)?, names.len())]].concat())?,
        _ => return None,
    })
}
