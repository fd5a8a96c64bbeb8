//! Distinguishes syntax errors from valid OCaml that the rules do not cover.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use tree_sitter::{Node, ParseOptions, ParseState, Parser, Tree};

use super::lexical::{has_bad_escape, is_closed, is_reserved, without_lone_backslashes};
use super::missing_in::with_missing_ins;
use crate::language::syntax::MAX_NESTING;
use crate::language::syntax::SyntaxError;
use crate::text::Position;

const COVERED: &str = "compilation_unit comment expression_item value_definition let_binding parameter type_definition \
    type_binding variant_declaration constructor_declaration record_declaration field_declaration exception_definition \
    type_variable type_constructor type_constructor_path constructed_type function_type tuple_type parenthesized_type \
    any_type value_path value_name value_pattern module_path module_name field_path field_name constructor_path \
    constructor_name parenthesized_operator prefix_operator sign_operator pow_operator mult_operator add_operator \
    concat_operator rel_operator and_operator or_operator assign_operator number signed_number character \
    character_content string string_content quoted_string quoted_string_content escape_sequence conversion_specification \
    pretty_printing_indication unit boolean empty_list parenthesized_expression typed_expression tuple_expression \
    cons_expression list_expression array_expression record_expression field_expression application_expression \
    prefix_expression sign_expression infix_expression field_get_expression array_get_expression string_get_expression \
    set_expression if_expression then_clause else_clause while_expression for_expression do_clause sequence_expression \
    match_expression match_case guard function_expression fun_expression try_expression let_expression \
    assert_expression any_pattern parenthesized_pattern typed_pattern alias_pattern or_pattern tuple_pattern \
    cons_pattern list_pattern array_pattern record_pattern field_pattern constructor_pattern range_pattern";

/// Tokens that turn a covered construct into one that is not.
const UNCOVERED_TOKENS: [(&str, &str); 16] = [
    ("~", "a labelled argument"),
    ("?", "an optional argument"),
    (":>", "a coercion"),
    ("private", "a private type"),
    ("nonrec", "type nonrec"),
    ("+=", "an extensible type"),
    ("#", "an object or an unboxed type"),
    ("#(", "an unboxed tuple"),
    ("#{", "an unboxed record"),
    ("#'", "an unboxed character"),
    (".#", "an unboxed field"),
    ("#true", "an unboxed boolean"),
    ("#false", "an unboxed boolean"),
    ("local_", "a mode"),
    ("global_", "a mode"),
    ("%", "an extension"),
];

/// Error recovery can take far longer than parsing, so the parser is stopped after this many progress callbacks for
/// each kilobyte.
const PAUSES_PER_KILOBYTE: usize = 200;

pub fn parse(parser: &mut Parser, text: &str) -> Result<Tree, SyntaxError> {
    let tree = tree_of(parser, text)?;
    if tree.root_node().has_error()
        && let Some((offset, mended)) = with_missing_ins(text)
        && tree_of(parser, &mended).is_ok_and(|tree| !tree.root_node().has_error())
    {
        return Err(SyntaxError::at(text, offset, "this `let` has no `in`".to_owned()));
    }
    require_covered(text, tree.root_node())?;
    Ok(tree)
}

fn tree_of(parser: &mut Parser, text: &str) -> Result<Tree, SyntaxError> {
    let tolerated = without_lone_backslashes(text);
    let (mut pauses, mut last) = (PAUSES_PER_KILOBYTE * (10 + text.len() / 1024), (0, false));
    let mut progress = |state: &ParseState| {
        (pauses, last) = (pauses.saturating_sub(1), (state.current_byte_offset(), state.has_error()));
        if pauses == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let tree = parser.parse_with_options(
        &mut |offset, _| tolerated.as_bytes().get(offset..).unwrap_or_default(),
        None,
        Some(options),
    );
    tree.ok_or_else(|| {
        let error = SyntaxError::at(text, text.floor_char_boundary(last.0), "the parser gave up by here".to_owned());
        SyntaxError { past_limit: !last.1, ..error }
    })
}

pub fn uncovered(text: &str, node: Node, what: &str) -> SyntaxError {
    SyntaxError { past_limit: true, ..SyntaxError::at(text, node.start_byte(), format!("not covered: {what}")) }
}

fn require_covered(text: &str, root: Node) -> Result<(), SyntaxError> {
    static KINDS: LazyLock<rustc_hash::FxHashSet<&str>> = LazyLock::new(|| COVERED.split(' ').collect());
    let mut waiting = vec![(root, 0)];
    while let Some((node, depth)) = waiting.pop() {
        let found = || crate::text::abridged(&text[node.byte_range()], 40);
        let refusal = |problem: String| Err(SyntaxError::at(text, node.start_byte(), problem));
        match node.kind() {
            "string" if node.children(&mut node.walk()).any(|child| child.is_missing()) => {
                return refusal("this string does not end".to_owned());
            }
            kind if node.is_missing() => return refusal(format!("expected `{kind}`")),
            _ if node.is_error() => {
                let end = Position::of(text, node.end_byte());
                return refusal(format!("something is wrong between here and {end}, in `{}`", found()));
            }
            "comment" if !is_closed(&text[node.byte_range()]) => {
                return refusal("this comment, or a string within it, does not end".to_owned());
            }
            "string" | "character" if has_bad_escape(&text[node.byte_range()]) => {
                return refusal("an escape here is the code of no character".to_owned());
            }
            _ if depth > MAX_NESTING => {
                return Err(uncovered(text, node, &format!("nesting deeper than the limit of {MAX_NESTING} levels")));
            }
            // A syntax error anywhere in the file is reported in preference to the refusals below.
            _ if root.has_error() => {}
            "string" | "quoted_string" | "comment" => continue,
            kind if node.is_named() && is_reserved(kind, &text[node.byte_range()]) => {
                return refusal(format!("`{}` is reserved, and cannot be a name here", found()));
            }
            // Non-ASCII tokens are not covered, since OCaml's verdict on them depends on the file's encoding.
            _ if node.child_count() == 0 && !text[node.byte_range()].is_ascii() => {
                return Err(uncovered(text, node, "a name or character beyond ASCII, which OCaml refuses in UTF-8"));
            }
            kind if node.is_named() && !KINDS.contains(kind) => {
                return Err(uncovered(text, node, &kind.replace('_', " ")));
            }
            kind if let Some((_, what)) =
                UNCOVERED_TOKENS.iter().find(|(token, _)| *token == kind && !node.is_named()) =>
            {
                return Err(uncovered(text, node, what));
            }
            _ => {}
        }
        let start = waiting.len();
        waiting.extend(node.children(&mut node.walk()).map(|child| (child, depth + 1)));
        waiting[start..].reverse();
    }
    if root.has_error() {
        Err(SyntaxError::at(text, text.trim_end().len(), "something is missing".to_owned()))
    } else {
        Ok(())
    }
}
