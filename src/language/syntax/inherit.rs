//! How a language's syntax table goes on top of that of the language that it extends.

use crate::logic::prolog::Sentence;
use crate::logic::term::Term;
use crate::text::diagnostic::{Diagnostic, Problems};

/// A sentence takes the place of the inherited ones that are about the same thing, and otherwise follows them. A
/// production for a special case of an inherited one goes before it, or it would never be printed.
pub fn merge(layers: Vec<Vec<Sentence>>) -> Result<Vec<Sentence>, Problems> {
    let (mut table, mut problems) = (Vec::<Sentence>::new(), Problems::default());
    for mut own in layers {
        for sentence in own.extract_if(.., |sentence| removal(sentence).is_some()) {
            let (unwanted, before) = (removal(&sentence).map(Term::normalized), table.len());
            table.retain(|inherited| subject(inherited) != unwanted);
            if table.len() == before {
                let problem = Diagnostic::error("declaration", "no such production is inherited").at(sentence.head());
                problems.add(problem.help("give its category and term, as in :- remove(syntax(exp, if(_, _, _)))."));
            }
        }
        let replaced: Vec<Term> = own.iter().filter_map(subject).collect();
        for inherited in std::mem::take(&mut table) {
            match subject(&inherited).filter(|subject| replaced.contains(subject)) {
                Some(old) => table.extend(own.extract_if(.., |new| subject(new).as_ref() == Some(&old))),
                None => {
                    table.extend(own.extract_if(.., |new| is_a_case_of(new, &inherited)));
                    table.push(inherited);
                }
            }
        }
        table.append(&mut own);
    }
    problems.stop_if_any().map(|()| table)
}

/// The `syntax(Category, Term)` that a sentence removes.
pub fn removal(sentence: &Sentence) -> Option<&Term> {
    match sentence.directive()?.parts()? {
        ("remove", [what]) if matches!(what.parts(), Some(("syntax", [_, _]))) => Some(what),
        _ => None,
    }
}

/// The key by which a sentence replaces inherited ones. `None` for declarations that accumulate instead.
fn subject(sentence: &Sentence) -> Option<Term> {
    let term = sentence.directive().unwrap_or(&sentence.term);
    let identifying = match term.parts()? {
        ("syntax" | "hole", args) => args.get(..2)?,
        ("token" | "item" | "test_file" | "brackets" | "unknowns" | "guard", args) => args.get(..1)?,
        ("start" | "values", _) => &[],
        _ => return None,
    };
    Some(term.with_args(identifying.to_vec()).normalized())
}

fn is_a_case_of(production: &Sentence, other: &Sentence) -> bool {
    match [production, other].map(|sentence| sentence.term.parts()) {
        [Some(("syntax", [category, special, ..])), Some(("syntax", [same, general, ..]))] => {
            category == same && !general.is_var() && is_instance(special, general)
        }
        _ => false,
    }
}

fn is_instance(term: &Term, pattern: &Term) -> bool {
    let mut parts = term.args().iter().zip(pattern.args());
    pattern.is_var()
        || term.with_args([]) == pattern.with_args([])
            && term.functor() == pattern.functor()
            && parts.all(|(term, pattern)| is_instance(term, pattern))
}
