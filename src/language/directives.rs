//! Finds the directives that name other files. It goes by tokens, since those files may declare operators that this
//! one cannot be read without.

use std::ops::Range;

use crate::logic::prolog::tokens;
use crate::text::Location;

/// The argument of each directive called `name`.
pub fn arguments(file: &Location, name: &str) -> Vec<Location> {
    enclosed(file, &[name, "("], ")").iter().map(|tokens| spanned(file, tokens)).collect()
}

/// Each file that is loaded as in `:- [a, b].` or `:- use_module(a).`, but for libraries.
pub fn loaded_files(file: &Location) -> Vec<Location> {
    let spelt = |token: &Range<usize>| &file.text()[token.clone()];
    let mut lists = enclosed(file, &["["], "]");
    for name in ["consult", "ensure_loaded", "use_module"] {
        for mut tokens in enclosed(file, &[name, "("], ")") {
            let end = if spelt(&tokens[0]) == "[" { "]" } else { "," };
            tokens.truncate(tokens.iter().position(|token| spelt(token) == end).unwrap_or(tokens.len()));
            tokens.retain(|token| spelt(token) != "[");
            lists.push(tokens);
        }
    }
    let names = lists.iter().flat_map(|tokens| tokens.split(|token| spelt(token) == ","));
    names.filter(|name| name.first().is_some_and(|it| spelt(it) != "library")).map(|it| spanned(file, it)).collect()
}

/// The tokens within each directive that opens and closes in this way, if it has any.
fn enclosed(file: &Location, opening: &[&str], closing: &str) -> Vec<Vec<Range<usize>>> {
    let tokens: Vec<_> = tokens(file.text()).map_while(Result::ok).collect();
    let spelt: Vec<&str> = tokens.iter().map(|token| &file.text()[token.clone()]).collect();
    let is_directive = |&start: &usize| {
        spelt[start] == ":-" && spelt[start + 1..].starts_with(opening) && (start == 0 || spelt[start - 1] == ".")
    };
    let inside = |start: usize| {
        let first = start + 1 + opening.len();
        let length = spelt[first..].windows(2).position(|pair| pair[1] == "." && matches!(pair[0], ")" | "]"))?;
        (length > 0 && spelt[first + length] == closing).then(|| tokens[first..first + length].to_vec())
    };
    (0..spelt.len()).filter(is_directive).filter_map(inside).collect()
}

fn spanned(file: &Location, tokens: &[Range<usize>]) -> Location {
    file.part(tokens[0].start..tokens[tokens.len() - 1].end)
}
