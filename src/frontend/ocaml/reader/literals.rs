//! Constants, and the format strings of `Printf`.

use std::sync::LazyLock;

use regex::Regex;
use tree_sitter::Node;

use super::refusals::uncovered;
use super::{Read, Reader, parts};
use crate::language::syntax::SyntaxError;
use crate::logic::term::Term;

const FORMATTERS: [&str; 5] = ["Printf.printf", "Printf.eprintf", "Printf.sprintf", "Format.printf", "Format.sprintf"];
const INTEGER_BITS: u32 = 63;

impl Reader<'_> {
    /// `None` for a node that is no constant. A sign belongs to the number after it, through any parentheses.
    pub(super) fn constant(&mut self, node: Node) -> Option<Read> {
        let (kind, text) = match node.kind() {
            "string" | "quoted_string" => ("string", self.spelt(node).to_owned()),
            "character" => ("char", self.spelt(node).to_owned()),
            "number" | "signed_number" | "sign_expression" => match self.number(node)? {
                Err(error) => return Some(Err(error)),
                Ok((kind, false, digits)) => (kind, digits.to_owned()),
                Ok((kind, true, digits)) => (kind, format!("(-{digits})")),
            },
            _ => return None,
        };
        Some(Ok(self.built(node, "constant", [Term::new(kind, [Term::atom(&*text)])])))
    }

    /// A number's kind, whether it is negative, and its digits.
    fn number(&self, node: Node) -> Option<Result<(&'static str, bool, &str), SyntaxError>> {
        let (mut node, mut is_negative, mut needs_float) = (node, false, false);
        while !matches!(node.kind(), "number" | "signed_number") {
            node = match (node.kind(), &parts(node)[..]) {
                ("parenthesized_expression", [inner]) => *inner,
                ("sign_expression", [sign, inner]) => {
                    is_negative ^= self.spelt(*sign).starts_with('-');
                    needs_float |= self.spelt(*sign).ends_with('.');
                    *inner
                }
                _ => return None,
            };
        }
        is_negative ^= self.spelt(node).starts_with('-');
        let digits = self.spelt(node).trim_start_matches(|first: char| !first.is_ascii_digit());
        let plain = digits.replace('_', "").to_lowercase();
        let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(prefix, _)| plain.starts_with(prefix));
        let (body, radix) = radix.map_or((&plain[..], 10), |(_, radix)| (&plain[2..], radix));
        let has_suffix = body.ends_with(|last: char| last.is_alphabetic() && !last.is_digit(radix));
        if has_suffix || self.spelt(node).contains('#') {
            return Some(Err(uncovered(self.text, node, "a number with a suffix")));
        }
        if !body.chars().all(|digit| digit.is_digit(radix)) {
            return Some(Ok(("float", is_negative, digits)));
        }
        let limit = if radix == 10 { 1 << (INTEGER_BITS - 1) } else { (1 << INTEGER_BITS) - 1 };
        match u64::from_str_radix(body, radix) {
            _ if needs_float => None,
            Ok(value) if value <= limit => Some(Ok(("int", is_negative, digits))),
            _ => Some(Err(SyntaxError::at(self.text, node.start_byte(), "this does not fit in an int".to_owned()))),
        }
    }

    /// A function such as `Printf.printf` with its format, whose type follows from its text.
    pub(super) fn format(&mut self, function: Node, argument: Node) -> Option<Read> {
        static DIRECTIVE: LazyLock<Regex> = LazyLock::new(|| {
            let simple = r"%[%!]|%-?[0-9]*([sScCbB])|%[-+ 0]?[0-9]*(?:\.[0-9]+)?([fFeEgGdi])|%[-0]?[0-9]*([uxXo])";
            Regex::new(&format!(r"{simple}|\\[^0-9xo%@]|([%@]|\\)")).expect("it is a regular expression")
        });
        let mut string = argument;
        while let ("parenthesized_expression", [inner]) = (string.kind(), &parts(string)[..]) {
            string = *inner;
        }
        let name = (function.kind() == "value_path" && string.kind() == "string").then(|| self.name(function))?;
        FORMATTERS.into_iter().find(|formatter| name == Term::atom(*formatter))?;
        let quoted = self.spelt(string);
        let (text, mut pieces, mut done) = (&quoted[1..quoted.len() - 1], Vec::new(), 0);
        for directive in DIRECTIVE.captures_iter(text) {
            if directive.get(4).is_some() {
                return Some(Err(uncovered(self.text, string, "a format with more than plain conversions")));
            }
            if let Some(letter) = directive.iter().skip(1).flatten().next() {
                pieces.push(Term::new("part", [&text[done..letter.start()], letter.as_str()].map(Term::atom)));
                done = letter.end();
            }
        }
        let range = function.start_byte()..argument.end_byte();
        Some(Ok(self.spanning(range, "format", [name, Term::list(pieces), Term::atom(&text[done..])])))
    }
}
