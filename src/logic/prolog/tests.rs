//! The reader held against known terms, and against Scryer.

use super::{Dialect, Reader, Scryer, read_term};
use crate::language::bundled;
use crate::logic::term::{Canonical, Term};
use crate::text::diagnostic::Problems;

fn read(text: &str) -> Option<Term> {
    read_term(text, &Dialect::default()).ok()
}

#[test]
fn it_reads_what_swi_prolog_reads() {
    for (text, same) in [
        ("f(A -> B, a :- b)", "f('->'(A, B), ':-'(a, b))"),
        ("[a = b|T]", "'.'('='(a, b), T)"),
        (":- dynamic a/1, b/2", "':-'(dynamic(','('/'(a, 1), '/'(b, 2))))"),
        ("f(dynamic, table - 1, - 1, -(1), - a, -)", "f('dynamic', '-'('table', 1), '-'(1), '-'(1), '-'(a), '-')"),
        ("1 - 2 - 3 ^ 4 ^ -5", "'-'('-'(1, 2), '^'(3, '^'(4, -5)))"),
        ("X = \\+ a, b", "','('='(X, '\\\\+'(a)), b)"),
        ("f(Γ, Γ, _, _, λ)", "f(A, A, B, C, 'λ')"),
        (
            "f('it''s', '\\x41\\', '\\u0041\\n', 0'a, 0''', 0x1F, 1.50e1)",
            "f('it\\'s', 'A', 'A\\12\\', 97, 39, 31, 15.0)",
        ),
        ("f({}, {a, b}, \"ab\", `a`, g())", "f('{}', '{}'((a, b)), [a, b], [97], g)"),
    ] {
        assert_eq!(read(text), Some(read(same).unwrap()), "{text}");
    }
    for text in ["a = b = c", "f(a b)", "f(,)", "[a|b|c]", "'\\q'", "1x", "X(a)", "a :- ", "1.0e999"] {
        assert_eq!(read(text), None, "{text}");
    }
}

#[test]
fn it_reads_the_bundled_rules_as_scryer_does() {
    let (mut scryer, mut compared) = (Scryer::start(), 0);
    for source in bundled().iter().filter(|it| ["q", "imp"].contains(&&*it.name)).flat_map(|files| files.sources()) {
        for sentence in Reader::default().read(source, &mut Problems::default()).iter().step_by(3) {
            let (text, chars, term) = (Term::atom(sentence.location.text()), Term::Var(0), Scryer::ANSWER);
            let read = Term::new("read_term_from_chars", [chars.clone(), term, Term::NIL]);
            let goal = Term::new(",", [Term::new("atom_chars", [text, chars]), read]);
            assert_eq!(scryer.ask("inhabit_reader", &goal).unwrap().as_ref(), Some(&sentence.term));
            assert_eq!(read_term(&Canonical(&sentence.term).to_string(), &Dialect::default()).unwrap(), sentence.term);
            super::scan(sentence.location.text());
            compared += 1;
        }
    }
    assert!(compared > 200);
}
