//! Reads OCaml source into the terms of `prolog/languages/ocaml`, and refuses by name what those have no form for.

mod declarations;
mod expressions;
mod lexical;
mod literals;
mod missing_in;
mod patterns;
mod refusals;

use tree_sitter::Node;

use crate::language::syntax::{Sites, SyntaxError};
use crate::logic::term::Term;

type Read = Result<Term, SyntaxError>;

pub fn read(text: &str, sites: Option<&mut Sites>) -> Read {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_ocaml::LANGUAGE_OCAML.into()).expect("the grammar is built for this version");
    let tree = refusals::parse(&mut parser, text)?;
    let mut reader = Reader { text, sites };
    let items = reader.all(&parts(tree.root_node()), Reader::item)?;
    Ok(reader.built(tree.root_node(), "program", [items]))
}

struct Reader<'a> {
    text: &'a str,
    sites: Option<&'a mut Sites>,
}

/// A node's children, without its tokens and comments.
fn parts(node: Node) -> Vec<Node> {
    node.named_children(&mut node.walk()).filter(|part| part.kind() != "comment").collect()
}

fn has_token(node: Node, token: &str) -> bool {
    node.children(&mut node.walk()).any(|child| !child.is_named() && child.kind() == token)
}

impl<'a> Reader<'a> {
    fn spelt(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    /// A name with no spaces, comments or parentheses in it, as in `List.map` and `+`.
    fn name(&self, node: Node) -> Term {
        fn words<'t>(node: Node, text: &'t str) -> Vec<&'t str> {
            let inner = parts(node);
            if inner.is_empty() {
                vec![&text[node.byte_range()]]
            } else {
                inner.into_iter().flat_map(|part| words(part, text)).collect()
            }
        }
        Term::atom(&*words(node, self.text).join("."))
    }

    fn built(&mut self, node: Node, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        self.spanning(node.byte_range(), name, args)
    }

    fn spanning(&mut self, range: std::ops::Range<usize>, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        let term = Term::new(name, args);
        self.sites.iter_mut().for_each(|sites| sites.add(&term, range.clone()));
        term
    }

    fn all(&mut self, nodes: &[Node], read: fn(&mut Self, Node) -> Read) -> Read {
        Ok(Term::list(nodes.iter().map(|node| read(self, *node)).collect::<Result<Vec<_>, _>>()?))
    }

    fn uncovered(&self, node: Node) -> SyntaxError {
        refusals::uncovered(self.text, node, &format!("this form of {}", node.kind().replace('_', " ")))
    }
}
