//! The items of a file, type definitions, and annotations.

use tree_sitter::Node;

use super::{Read, Reader, has_token, parts};
use crate::logic::term::{Term, deep};

impl Reader<'_> {
    pub(super) fn item(&mut self, node: Node) -> Read {
        Ok(match (node.kind(), &parts(node)[..]) {
            ("value_definition", _) => {
                let definition = self.definition(node)?;
                self.built(node, "define", definition)
            }
            ("expression_item", [expression]) => {
                let expression = self.expression(*expression)?;
                self.built(node, "evaluate", [expression])
            }
            ("type_definition", bindings) => {
                let definitions = self.all(bindings, Self::type_binding)?;
                self.built(node, "types", [definitions])
            }
            ("exception_definition", [declaration]) => {
                let variant = self.variant(*declaration)?;
                self.built(node, "exception", [0, 1].map(|index| variant.args()[index].clone()))
            }
            _ => return Err(self.uncovered(node)),
        })
    }

    fn type_binding(&mut self, node: Node) -> Read {
        let inner = parts(node);
        let (parameters, rest) = inner.split_at(inner.iter().take_while(|part| part.kind() == "type_variable").count());
        let is_plain = !["+", "-", "!", "..", ":="].iter().any(|token| has_token(node, token))
            && parameters.iter().all(|parameter| self.spelt(*parameter) != "_");
        let body = match rest {
            [_] if is_plain => Term::atom("abstract"),
            [_, body] if is_plain => match (body.kind(), &parts(*body)[..]) {
                ("variant_declaration", []) => return Err(self.uncovered(*body)),
                ("variant_declaration", variants) => Term::new("variants", [self.all(variants, Self::variant)?]),
                ("record_declaration", labels) => Term::new("labels", [self.all(labels, Self::label)?]),
                _ => Term::new("same", [self.annotation(*body)?]),
            },
            _ => return Err(self.uncovered(node)),
        };
        let parameters = Term::list(parameters.iter().map(|parameter| self.type_variable(*parameter)));
        Ok(self.built(node, "definition", [self.unqualified(rest[0])?, parameters, body]))
    }

    fn variant(&mut self, node: Node) -> Read {
        match &parts(node)[..] {
            [name, arguments @ ..]
                if name.kind() == "constructor_name" && !has_token(node, ":") && !has_token(node, "=") =>
            {
                let both = [self.constructor(*name)?, self.all(arguments, Self::annotation)?];
                Ok(self.built(node, "variant", both))
            }
            _ => Err(self.uncovered(node)),
        }
    }

    fn label(&mut self, node: Node) -> Read {
        let [name, annotation] = parts(node)[..] else { return Err(self.uncovered(node)) };
        let mutability = Term::atom(if has_token(node, "mutable") { "mutable" } else { "immutable" });
        let parts = [mutability, self.name(name), self.annotation(annotation)?];
        Ok(self.built(node, "label", parts))
    }

    fn type_variable(&self, node: Node) -> Term {
        Term::atom(&*self.spelt(node).split_whitespace().collect::<String>())
    }

    pub(super) fn annotation(&mut self, node: Node) -> Read {
        deep(|| {
            let inner = parts(node);
            Ok(match (node.kind(), &inner[..]) {
                ("parenthesized_type", [only]) => self.annotation(*only)?,
                ("any_type", _) => Term::atom("wildcard"),
                ("type_variable", _) => Term::new("variable", [self.type_variable(node)]),
                ("type_constructor_path", _) => Term::new("applied", [self.unqualified(node)?, Term::NIL]),
                ("constructed_type", [arguments @ .., name]) => {
                    Term::new("applied", [self.unqualified(*name)?, self.all(arguments, Self::annotation)?])
                }
                ("function_type", [from, to]) => {
                    Term::new("function", [self.annotation(*from)?, self.annotation(*to)?])
                }
                ("tuple_type", _) => Term::new("product", [self.all(&inner, Self::annotation)?]),
                _ => return Err(self.uncovered(node)),
            })
        })
    }
}
