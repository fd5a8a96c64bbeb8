//! Expressions, and the bindings and cases within them.

use tree_sitter::Node;

use super::{Read, Reader, has_token, parts};
use crate::language::syntax::SyntaxError;
use crate::logic::term::{Term, deep};

impl Reader<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Read {
        deep(|| self.constant(node).unwrap_or_else(|| self.compound(node)))
    }

    /// A construct whose arguments are all expressions.
    fn of_parts(&mut self, node: Node, name: &str, operands: &[Node]) -> Read {
        let args = operands.iter().map(|operand| self.expression(*operand)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.built(node, name, args))
    }

    fn compound(&mut self, node: Node) -> Read {
        let inner = parts(node);
        let (name, args): (&str, Vec<Term>) = match (node.kind(), &inner[..]) {
            (
                "parenthesized_expression"
                | "then_clause"
                | "else_clause"
                | "do_clause"
                | "guard"
                | "sequence_expression",
                [only],
            ) => {
                return self.expression(*only);
            }
            ("sequence_expression", [earlier @ .., last]) => return self.sequence(earlier, *last),
            ("application_expression", [function, arguments @ ..]) => {
                return self.application(node, *function, arguments);
            }
            ("fun_expression", [signature @ .., body]) => return self.function(node.start_byte(), signature, *body),
            ("infix_expression", [_, _, _]) => return self.of_parts(node, "infix", &inner),
            ("prefix_expression" | "sign_expression", [_, _]) => return self.of_parts(node, "prefix", &inner),
            ("cons_expression", [_, _]) => return self.of_parts(node, "cons", &inner),
            ("if_expression", _) => return self.of_parts(node, "if", &inner),
            ("while_expression", [_, _]) => return self.of_parts(node, "while", &inner),
            ("assert_expression", [_]) => return self.of_parts(node, "assert", &inner),
            ("array_get_expression", [_, _]) => return self.of_parts(node, "get", &inner),
            ("string_get_expression", [_, _]) => return self.of_parts(node, "char_at", &inner),
            ("do_clause", []) => {
                return Err(SyntaxError::at(self.text, node.start_byte(), "this loop has no body".to_owned()));
            }
            ("sign_operator", _) => ("var", vec![Term::atom(&*format!("~{}", self.spelt(node)))]),
            (kind, _) if kind == "value_path" || kind.ends_with("_operator") => ("var", vec![self.name(node)]),
            ("constructor_path" | "unit" | "boolean" | "empty_list", _) => {
                ("construct", vec![self.constructor(node)?, Term::NIL])
            }
            ("tuple_expression", _) => ("tuple", vec![self.all(&inner, Self::expression)?]),
            ("list_expression", _) => ("list", vec![self.all(&inner, Self::expression)?]),
            ("array_expression", _) => ("array", vec![self.all(&inner, Self::expression)?]),
            ("typed_expression", [inner, annotation]) => {
                ("annotated", vec![self.expression(*inner)?, self.annotation(*annotation)?])
            }
            ("function_expression", cases) => ("function", vec![self.all(cases, Self::case)?]),
            (kind @ ("match_expression" | "try_expression"), [subject, cases @ ..]) => {
                (kind.trim_end_matches("_expression"), vec![self.expression(*subject)?, self.all(cases, Self::case)?])
            }
            ("let_expression", [definition, body]) if definition.kind() == "value_definition" => {
                ("let", [self.definition(*definition)?.to_vec(), vec![self.expression(*body)?]].concat())
            }
            ("for_expression", [counter, from, to, body])
                if matches!(counter.kind(), "value_pattern" | "any_pattern") =>
            {
                let direction = Term::atom(if has_token(node, "to") { "to" } else { "downto" });
                (
                    "for",
                    vec![
                        self.name(*counter),
                        self.expression(*from)?,
                        direction,
                        self.expression(*to)?,
                        self.expression(*body)?,
                    ],
                )
            }
            ("record_expression", [base, fields @ ..]) if base.kind() != "field_expression" => {
                ("update", vec![self.expression(*base)?, self.all(fields, Self::field)?])
            }
            ("record_expression", fields) => ("record", vec![self.all(fields, Self::field)?]),
            ("field_get_expression", [record, label]) => {
                ("project", vec![self.expression(*record)?, self.unqualified(*label)?])
            }
            ("set_expression", [place, value]) => match self.expression(*place)?.parts() {
                Some(("project", place)) => ("assign", [place, &[self.expression(*value)?]].concat()),
                Some(("get", place)) => ("set", [place, &[self.expression(*value)?]].concat()),
                _ => return Err(self.uncovered(node)),
            },
            _ => return Err(self.uncovered(node)),
        };
        Ok(self.built(node, name, args))
    }

    fn sequence(&mut self, earlier: &[Node], last: Node) -> Read {
        earlier.iter().try_rfold(self.expression(last)?, |rest, statement| {
            let first = self.expression(*statement)?;
            Ok(self.spanning(statement.start_byte()..last.end_byte(), "sequence", [first, rest]))
        })
    }

    fn application(&mut self, node: Node, function: Node, arguments: &[Node]) -> Read {
        let (function, arguments) = match (function.kind(), arguments) {
            ("constructor_path" | "unit" | "boolean" | "empty_list", [argument]) => {
                let parts = [self.constructor(function)?, Term::list([self.expression(*argument)?])];
                return Ok(self.built(node, "construct", parts));
            }
            ("constructor_path", [_, second, ..]) => {
                return Err(SyntaxError::at(
                    self.text,
                    second.start_byte(),
                    "a constructor takes one argument".to_owned(),
                ));
            }
            (_, [string, others @ ..]) if let Some(format) = self.format(function, *string) => (format?, others),
            _ => (self.expression(function)?, arguments),
        };
        if arguments.is_empty() {
            return Ok(function);
        }
        let arguments = self.all(arguments, Self::expression)?;
        Ok(self.built(node, "apply", [function, arguments]))
    }

    /// `signature` is the parameters, and then the type of the result if that is given.
    fn function(&mut self, start: usize, signature: &[Node], body: Node) -> Read {
        let (parameters, result) =
            signature.split_at(signature.iter().take_while(|it| it.kind() == "parameter").count());
        let mut term = self.expression(body)?;
        if let [annotation] = result {
            let (range, annotation) = (annotation.start_byte()..body.end_byte(), self.annotation(*annotation)?);
            term = self.spanning(range, "annotated", [term, annotation]);
        }
        for (index, parameter) in parameters.iter().enumerate().rev() {
            let pattern = self.pattern(*parameter)?;
            term = self.spanning(
                if index == 0 { start } else { parameter.start_byte() }..body.end_byte(),
                "fun",
                [pattern, term],
            );
        }
        Ok(term)
    }

    /// The `rec` or `plain` flag of a definition, and its bindings.
    pub(super) fn definition(&mut self, node: Node) -> Result<[Term; 2], SyntaxError> {
        if has_token(node, "mutable") {
            return Err(self.uncovered(node));
        }
        Ok([Term::atom(if has_token(node, "rec") { "rec" } else { "plain" }), self.all(&parts(node), Self::binding)?])
    }

    fn binding(&mut self, node: Node) -> Read {
        let refuse = |problem: &str| Err(SyntaxError::at(self.text, node.start_byte(), problem.to_owned()));
        let [pattern, signature @ .., body] = &parts(node)[..] else { return refuse("this binding has no value") };
        let is_name = matches!(pattern.kind(), "value_name" | "parenthesized_operator");
        if !is_name && signature.iter().any(|part| part.kind() == "parameter") {
            return refuse("only a name can take parameters");
        }
        let start = signature.first().unwrap_or(body).start_byte();
        let both = [self.pattern(*pattern)?, self.function(start, signature, *body)?];
        Ok(self.built(node, "binding", both))
    }

    fn case(&mut self, node: Node) -> Read {
        Ok(match parts(node)[..] {
            [pattern, body] => {
                let parts = [self.pattern(pattern)?, self.expression(body)?];
                self.built(node, "case", parts)
            }
            [pattern, guard, body] => {
                let parts = [self.pattern(pattern)?, self.expression(guard)?, self.expression(body)?];
                self.built(node, "guarded", parts)
            }
            _ => return Err(self.uncovered(node)),
        })
    }

    fn field(&mut self, node: Node) -> Read {
        let both = match parts(node)[..] {
            [label] => [self.unqualified(label)?, self.built(label, "var", [self.name(label)])],
            [label, value] if !has_token(node, ":") => [self.unqualified(label)?, self.expression(value)?],
            _ => return Err(self.uncovered(node)),
        };
        Ok(self.built(node, "field", both))
    }
}
