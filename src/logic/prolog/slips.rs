//! Finds the slip in a sentence that cannot be read, which often lies before the token where reading stopped.

use std::ops::Range;

use super::sentences::tokens;
use crate::text::closing_bracket;

pub struct Slip {
    pub range: Range<usize>,
    pub problem: String,
    pub help: String,
}

/// What people write, from habit or by pasting from a paper, and what Prolog wants there.
const RESPELLINGS: [(&str, &str); 12] = [
    ("<=", "write =< to compare, or '<=' for a name"),
    ("!", "write dif(A, B) for \"not equal\""),
    ("<>", "write dif(A, B) for \"not equal\""),
    ("&&", "join premises with a comma, or write '&&' for a name"),
    ("<-", "write :- between the conclusion and the premises"),
    (":=", "write :- between the conclusion and the premises"),
    ("−", "write a plain -"),
    ("–", "write a plain -"),
    ("“", "write a plain \""),
    ("”", "write a plain \""),
    ("‘", "write a plain '"),
    ("’", "write a plain '"),
];

pub fn find(text: &str, is_operator: impl Fn(&str) -> bool) -> Option<Slip> {
    let tokens: Vec<Range<usize>> = tokens(text).map_while(Result::ok).collect();
    let spelt = |range: &Range<usize>| &text[range.clone()];
    let slip = |range: &Range<usize>, problem: &str, help: &str| {
        Some(Slip { range: range.clone(), problem: problem.to_owned(), help: help.to_owned() })
    };
    if let Some(foreign) = tokens.iter().find(|token| is_foreign(spelt(token)) && !is_operator(spelt(token))) {
        return slip(foreign, &format!("unexpected character {}", spelt(foreign)), &respelling(spelt(foreign)));
    }
    if let Some(first) = tokens.first().filter(|first| ["//", "#", "--"].iter().any(|m| spelt(first).starts_with(m))) {
        return slip(first, "this does not start a comment", "comments start with %, or stand between /* and */");
    }
    let (mut open, mut necks) = (Vec::<&Range<usize>>::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let previous = index.checked_sub(1).map(|index| &tokens[index]);
        let (before, this) = (previous.map_or("", spelt), spelt(token));
        let is_last = index + 1 == tokens.len();
        match this {
            "(" | "[" | "{" => open.push(token),
            ")" | "]" | "}" => match open.pop() {
                Some(opener) if closing_bracket(spelt(opener)) == this => {}
                Some(opener) => {
                    return slip(token, &format!("expected {}", closing_bracket(spelt(opener))), "match the brackets");
                }
                None => return slip(token, &format!("this {this} closes nothing"), "remove it, or open it earlier"),
            },
            ":-" if open.is_empty() => necks += 1,
            _ => {}
        }
        if let Some(opener) = open.last().filter(|_| is_last || this == ":-") {
            return slip(opener, "this bracket is never closed", &format!("add a {}", closing_bracket(spelt(opener))));
        }
        let Some(previous) = previous else { continue };
        let is_adjacent = previous.end == token.start;
        let ends_operand = !matches!(before, "(" | "[" | "{" | "," | "|") && !is_operator(before);
        let starts_operand = !matches!(this, ")" | "]" | "}" | "," | "|") && !is_operator(this) && !is_last;
        let is_one_token = is_adjacent && continues(before, this);
        match this {
            ":-" if necks > 1 => {
                return slip(token, "a second :- in one clause", "end the clause before this one with a full stop");
            }
            _ if matches!(before, "," | ":-") && (is_last || matches!(this, "," | ")" | "]")) => {
                return slip(previous, &format!("nothing follows this {before}"), "remove it, or add what is missing");
            }
            _ if !ends_operand || !starts_operand || is_one_token => {}
            "(" if before.starts_with(|first: char| first.is_uppercase() || first == '_') => {
                return slip(previous, "a variable cannot have arguments", "start the name with a small letter");
            }
            "(" if is_adjacent && !matches!(before, ")" | "]") => {}
            "(" if before.starts_with(char::is_lowercase) => {
                return slip(token, "there is a space before this bracket", "write name(...), with no space");
            }
            "." => return slip(token, "this full stop ends nothing", "put a space or a new line after it"),
            _ if text[..token.start].ends_with('\n') && open.is_empty() => {
                return slip(previous, "the clause does not end here", "add a full stop");
            }
            _ if this.starts_with(|first: char| first.is_alphanumeric() || "_'\"([{".contains(first)) => {
                return slip(token, &format!("expected a comma or an operator before {this}"), "add a comma");
            }
            _ => return slip(token, &format!("{this} is not an operator"), &respelling(this)),
        }
    }
    None
}

fn is_foreign(token: &str) -> bool {
    token.starts_with(|first: char| !first.is_ascii() && !first.is_alphanumeric())
}

fn respelling(token: &str) -> String {
    let known = RESPELLINGS.iter().find(|(written, _)| *written == token);
    known.map_or_else(|| format!("write '{token}' in quotes for a name"), |(_, help)| (*help).to_owned())
}

/// Whether two adjacent tokens are really one. A float and a doubled quote each scan as several.
fn continues(before: &str, this: &str) -> bool {
    let is_number = |token: &str| token.starts_with(|first: char| first.is_ascii_digit());
    let is_requoted = this.starts_with(['\'', '"']) && before.ends_with(&this[..1]);
    is_number(before) && this == "." || before == "." && is_number(this) || is_requoted
}
