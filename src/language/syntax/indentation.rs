//! Line ends and changes of indentation as tokens, for a language in which they have a meaning.
//!
//! A block is `DEEPER`, each of its lines after a `LINE`, and then `BACK`. That is the order in which `indent` prints one.

use std::sync::LazyLock;

use super::error::SyntaxError;
use super::lexer::{Token, TokenKind};
use crate::logic::term::Symbol;

const TAB_STOP: usize = 8;

/// Each has a space in it, so it is no token of any text, and reads well in a message.
pub static LINE: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("the end of the line"));
pub static DEEPER: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("an indented line"));
pub static BACK: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("the end of the block"));

pub fn is_layout(token: Symbol) -> bool {
    token.as_str().contains(' ')
}

/// The added tokens start where the next word does, and end where the last one did, so no phrase's span takes in the gap.
pub fn mark(words: Vec<Token>, text: &str) -> Result<Vec<Token>, SyntaxError> {
    let (mut tokens, mut columns, mut end) = (Vec::with_capacity(words.len() * 3 / 2), vec![0], 0);
    for word in words {
        let gap = &text[end..word.start];
        if end == 0 || gap.contains('\n') {
            let is_first = tokens.is_empty();
            let mut add =
                |token: Symbol| tokens.push(Token { kind: TokenKind::Reserved(token), start: word.start, end });
            let column = width(gap.rsplit('\n').next().unwrap_or_default());
            if columns.last() < Some(&column) {
                columns.push(column);
                add(*DEEPER);
            }
            while columns.pop_if(|open| *open > column).is_some() {
                add(*BACK);
            }
            if columns.last() != Some(&column) {
                return Err(SyntaxError::at(text, word.start, "this line lines up with no block around it".to_owned()));
            }
            if !is_first {
                add(*LINE);
            }
        }
        tokens.push(word);
        end = word.end;
    }
    tokens.extend(columns[1..].iter().map(|_| Token { kind: TokenKind::Reserved(*BACK), start: end, end }));
    Ok(tokens)
}

fn width(line: &str) -> usize {
    let advance = |column: usize, blank| if blank == '\t' { (column / TAB_STOP + 1) * TAB_STOP } else { column + 1 };
    line.chars().take_while(|it| matches!(it, ' ' | '\t')).fold(0, advance)
}
