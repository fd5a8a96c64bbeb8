//! Guesses from indentation where `in` was left out. A parser notices that only much later, if it can say where at all.

/// An indented `let` whose lines are still being read.
struct Local {
    offset: usize,
    indentation: usize,
    /// How many `let`s before it were waiting for their `in`.
    waiting_before: usize,
}

/// The offset of the first local `let` that seems to lack its `in`, and the text with each such `in` put in.
pub fn with_missing_ins(text: &str) -> Option<(usize, String)> {
    let (mut locals, mut lacking) = (Vec::<Local>::new(), Vec::new());
    let (mut mended, mut offset, mut waiting) = (String::new(), 0, 0usize);
    for line in text.split_inclusive('\n') {
        let code = line.trim_start();
        let indentation = line.len() - code.len();
        let words = || code.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter));
        let first = words().next().unwrap_or_default();
        let ends = |local: &mut Local| {
            let goes_on = indentation == local.indentation && ["in", "and"].contains(&first);
            !code.is_empty() && indentation <= local.indentation && !goes_on
        };
        while let Some(local) = locals.pop_if(ends) {
            if waiting > local.waiting_before {
                waiting -= 1;
                lacking.push(local.offset);
                mended.push_str(" in ");
            }
        }
        if first == "let" && indentation > 0 {
            locals.push(Local { offset: offset + indentation, indentation, waiting_before: waiting });
        }
        waiting = words().fold(waiting, |waiting, word| match word {
            "let" => waiting + 1,
            "in" => waiting.saturating_sub(1),
            _ => waiting,
        });
        mended.push_str(line);
        offset += line.len();
    }
    Some((lacking.into_iter().min()?, mended))
}
