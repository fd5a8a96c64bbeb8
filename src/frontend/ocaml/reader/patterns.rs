//! Patterns, and the names of constructors and labels.

use tree_sitter::Node;

use super::refusals::uncovered;
use super::{Read, Reader, has_token, parts};
use crate::logic::term::{Term, deep};

impl Reader<'_> {
    pub(super) fn pattern(&mut self, node: Node) -> Read {
        deep(|| self.constant(node).unwrap_or_else(|| self.compound_pattern(node)))
    }

    fn compound_pattern(&mut self, node: Node) -> Read {
        let inner = parts(node);
        let (name, args) = match (node.kind(), &inner[..]) {
            ("parameter" | "parenthesized_pattern", [only]) => return self.pattern(*only),
            ("or_pattern", [earlier @ .., last]) => {
                return earlier
                    .iter()
                    .try_rfold(self.pattern(*last)?, |rest, first| Ok(Term::new("or", [self.pattern(*first)?, rest])));
            }
            ("any_pattern", _) => return Ok(Term::atom("any")),
            ("value_name" | "value_pattern" | "parenthesized_operator", _) => ("name", vec![self.name(node)]),
            ("constructor_path" | "unit" | "boolean" | "empty_list", _) => {
                ("construct", vec![self.constructor(node)?, Term::NIL])
            }
            ("constructor_pattern", [constructor, argument]) => {
                ("construct", vec![self.constructor(*constructor)?, Term::list([self.pattern(*argument)?])])
            }
            ("range_pattern", [low, high]) if [low, high].iter().all(|end| end.kind() == "character") => {
                ("range", vec![Term::atom(self.spelt(*low)), Term::atom(self.spelt(*high))])
            }
            ("tuple_pattern", _) if !has_token(node, "..") => ("tuple", vec![self.all(&inner, Self::pattern)?]),
            ("list_pattern", _) => ("list", vec![self.all(&inner, Self::pattern)?]),
            ("array_pattern", _) => ("array", vec![self.all(&inner, Self::pattern)?]),
            ("record_pattern", _) => ("record", vec![self.all(&inner, Self::pattern)?]),
            ("cons_pattern", [head, tail]) => ("cons", vec![self.pattern(*head)?, self.pattern(*tail)?]),
            ("alias_pattern", [whole, name]) => ("alias", vec![self.pattern(*whole)?, self.name(*name)]),
            ("typed_pattern", [whole, annotation]) => {
                ("typed", vec![self.pattern(*whole)?, self.annotation(*annotation)?])
            }
            ("field_pattern", [label]) => {
                ("field", vec![self.unqualified(*label)?, Term::new("name", [self.name(*label)])])
            }
            ("field_pattern", [label, value]) if !has_token(node, ":") => {
                ("field", vec![self.unqualified(*label)?, self.pattern(*value)?])
            }
            _ => return Err(self.uncovered(node)),
        };
        Ok(self.built(node, name, args))
    }

    pub(super) fn constructor(&self, node: Node) -> Read {
        match node.kind() {
            "unit" => Ok(Term::atom("()")),
            "empty_list" => Ok(Term::atom("nil")),
            _ if self.name(node) == Term::atom("::") => Err(uncovered(self.text, node, "(::) as a name")),
            _ => self.unqualified(node),
        }
    }

    pub(super) fn unqualified(&self, path: Node) -> Read {
        match parts(path)[..] {
            [] | [_] => Ok(self.name(path)),
            _ => Err(uncovered(
                self.text,
                path,
                &format!("the library name {}", crate::text::abridged(self.spelt(path), 60)),
            )),
        }
    }
}
