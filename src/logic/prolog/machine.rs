//! One Scryer machine, behind an interface that takes and gives terms.
//!
//! Goals are always built from terms, so a user's text is never read as Prolog by accident.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow, bail};
use scryer_prolog::{LeafAnswer, Machine, MachineBuilder, Term as ScryerTerm};

use super::literals::float_text;
use crate::logic::term::{Canonical, Quoted, Symbol, Term, deep};

const READER: &str = include_str!("../../../prolog/engine/reader.pl");

/// Scryer's parser and its terms' destructors recurse on the depth of a term, and long lists are deep.
const STACK_BYTES: usize = 512 * 1024 * 1024;

pub struct Scryer {
    machine: Machine,
}

impl Scryer {
    /// The variable of a goal whose value [`Scryer::ask`] returns.
    pub const ANSWER: Term = Term::Var(u32::MAX);

    pub fn start() -> Scryer {
        // The default top level imports libraries that would hide a misspelt predicate, and takes longer to load.
        let machine = MachineBuilder::new().with_toplevel(":- module('$toplevel', []).").build();
        let mut scryer = Scryer { machine };
        scryer.load("reader.pl", READER);
        scryer
    }

    /// Loads one of our own modules. Scryer reports no errors here, so users' files go through `Reader` instead.
    pub fn load(&mut self, name: &str, module: &str) {
        self.machine.load_module_string(name, module);
    }

    /// Runs a goal once. Gives the value of [`Scryer::ANSWER`], or `None` if the goal fails.
    pub fn ask(&mut self, module: &str, goal: &Term) -> Result<Option<Term>> {
        let mut answer = None;
        let _ = self.ask_all(module, &Term::new("once", [goal.clone()]), &mut |found| {
            answer = Some(found);
            ControlFlow::Continue(())
        })?;
        Ok(answer)
    }

    /// Gives `visit` the value of [`Scryer::ANSWER`] in each solution.
    ///
    /// Scryer cannot abandon a query safely, so a machine must be dropped after an error, or once `visit` has broken off.
    pub fn ask_all(
        &mut self,
        module: &str,
        goal: &Term,
        visit: &mut dyn FnMut(Term) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let mut characters = Vec::new();
        let goal = lift_characters(goal, &mut |character| {
            let variable = Term::Var(u32::MAX - 1 - characters.len() as u32);
            characters.push(Term::new("=", [variable.clone(), character]));
            variable
        });
        // The goal goes in as text to be read, so that Scryer's interface reports no variable of it but the answer.
        let question =
            Term::new("question", [Self::ANSWER, Term::list(characters), Term::new(":", [Term::atom(module), goal])]);
        let query = format!("inhabit_reader:answer({}, Result).", Quoted(&format!("{} .", Canonical(&question)), '"'));
        let ask = AssertUnwindSafe(|| self.run_query(query, visit));
        stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || catch_unwind(ask))
            .unwrap_or_else(|_| Err(anyhow!("Scryer crashed")))
    }

    fn run_query(&mut self, query: String, visit: &mut dyn FnMut(Term) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        let mut failure = None;
        for answer in self.machine.run_query(query) {
            let result = match answer {
                Ok(LeafAnswer::False) => break,
                Ok(LeafAnswer::LeafAnswer { ref bindings, .. }) if let Some(result) = bindings.get("Result") => {
                    import(result)
                }
                other => bail!("Scryer gave no usable answer: {other:?}"),
            };
            match result.as_ref().map(Term::parts) {
                Ok(Some(("yes", [answer]))) if visit(answer.clone()).is_break() => return Ok(ControlFlow::Break(())),
                Ok(Some(("yes", _))) => {}
                _ => failure = Some(result.map_or_else(|error| error, |ball| anyhow!("Scryer stopped with {ball:?}"))),
            }
        }
        failure.map_or(Ok(ControlFlow::Continue(())), Err)
    }
}

/// Puts a variable in place of each one-character atom that is an element of a list.
///
/// Scryer 0.10 packs such lists into strings when it reads or asserts them, and then crashes on some patterns, such as
/// `[_|Rest]`. An element that is bound afterwards leaves the list as it is.
pub fn lift_characters(term: &Term, variable_for: &mut impl FnMut(Term) -> Term) -> Term {
    let is_character = |term: &Term| term.as_atom().is_some_and(|atom| atom.as_str().chars().count() == 1);
    deep(|| match term.as_cons() {
        Some((head, tail)) if is_character(head) => {
            Term::cons(variable_for(head.clone()), lift_characters(tail, variable_for))
        }
        _ => term.with_args(term.args().iter().map(|arg| lift_characters(arg, variable_for))),
    })
}

fn import(term: &ScryerTerm) -> Result<Term> {
    let number = |text: String| Term::new(Symbol::NUMBER, [Term::atom(&*text)]);
    let import_all = |terms: &[ScryerTerm]| deep(|| terms.iter().map(import).collect::<Result<Vec<_>>>());
    Ok(match term {
        ScryerTerm::Integer(value) => i64::try_from(value).map_or_else(|_| number(value.to_string()), Term::Int),
        ScryerTerm::Float(value) => number(float_text(*value)),
        ScryerTerm::Atom(name) => Term::atom(&**name),
        ScryerTerm::List(items) if items.is_empty() => Term::NIL,
        ScryerTerm::Compound(name, args) => match (name.as_str(), &args[..]) {
            ("$variable", [ScryerTerm::Integer(index)]) if let Ok(index) = u32::try_from(index) => Term::Var(index),
            ("$cell", [_, _]) => Term::new(Symbol::CONS, import_all(args)?),
            _ => Term::new(&**name, import_all(args)?),
        },
        other => bail!("{other:?} cannot be part of a program or a type"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_come_back_as_they_were_sent() {
        let mut scryer = Scryer::start();
        let atoms =
            ["", "it's", "\\", "a\nb", "\u{e9}\u{1f600}", "-", ",", "|", "[]", "{}", ".", ":-", "'), halt, f('"];
        let mut terms: Vec<Term> = atoms.into_iter().map(Term::atom).collect();
        terms.extend([Term::Int(-1), Term::Int(i64::MIN), Term::new("-", [Term::Int(1)])]);
        terms.push(Term::list(["a", "b"].map(Term::atom)));
        terms.push(Term::cons(Term::atom("a"), Term::new("f", [Term::Var(0), Term::Var(1), Term::Var(0)])));
        terms.push(Term::cons(Term::Int(1), Term::atom("b")));
        terms.push(Term::new(Symbol::NUMBER, [Term::atom("halt")]));
        for term in terms {
            let sent = Term::new("t", [term.clone(), Term::list([term])]);
            let goal = Term::new("=", [Scryer::ANSWER, sent.clone()]);
            assert_eq!(scryer.ask("user", &goal).unwrap(), Some(sent));
        }
    }

    #[test]
    fn an_exception_does_not_spoil_later_questions() {
        let mut scryer = Scryer::start();
        assert!(scryer.ask("user", &Term::new("throw", [Term::atom("ball")])).is_err());
        assert_eq!(scryer.ask("user", &Term::atom("fail")).unwrap(), None);
        assert!(scryer.ask("user", &Term::atom("true")).unwrap().is_some());
    }
}
