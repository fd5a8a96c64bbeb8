//! The predicates that both engines have built in.

use std::cmp::Ordering;

use crate::logic::term::Functor;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Builtin {
    True,
    Fail,
    Unify,
    Dif,
    /// Compares terms in the standard order.
    Order(Comparison),
    /// Compares the values of arithmetic expressions.
    Arithmetic(Comparison),
    Is,
    Compare,
    Var,
    Nonvar,
    Atom,
    Integer,
    Number,
    Float,
    Atomic,
    Compound,
    Ground,
    Functor,
    Arg,
    Univ,
    CopyTerm,
    TermVariables,
    Sort,
    AtomConcat,
    AtomCodes,
    /// Ends an evaluation with an error that the language allows.
    RunTimeError,
    /// Names a binder, with a new name or a recent one.
    Binder,
    /// Gives a name that the program has not used.
    Fresh,
    /// Records a binding where `Recall` finds it, whatever the scope. For mutants whose bindings leak.
    Remember,
    Recall,
    /// Records an event of the search, if events are being recorded.
    Trace,
}

/// Which of less, equal and greater make a test succeed.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Comparison([bool; 3]);

impl Comparison {
    const LESS: Comparison = Comparison([true, false, false]);
    const AT_MOST: Comparison = Comparison([true, true, false]);
    const EQUAL: Comparison = Comparison([false, true, false]);
    const UNEQUAL: Comparison = Comparison([true, false, true]);
    const AT_LEAST: Comparison = Comparison([false, true, true]);
    const GREATER: Comparison = Comparison([false, false, true]);

    pub fn holds(self, ordering: Ordering) -> bool {
        self.0[(ordering as i8 + 1) as usize]
    }
}

impl Builtin {
    pub fn named(functor: Functor) -> Option<Builtin> {
        Some(match (functor.name.as_str(), functor.arity) {
            ("true", 0) => Builtin::True,
            ("fail" | "false", 0) => Builtin::Fail,
            ("=" | "unify_with_occurs_check", 2) => Builtin::Unify,
            ("dif", 2) => Builtin::Dif,
            ("==", 2) => Builtin::Order(Comparison::EQUAL),
            ("\\==", 2) => Builtin::Order(Comparison::UNEQUAL),
            ("@<", 2) => Builtin::Order(Comparison::LESS),
            ("@=<", 2) => Builtin::Order(Comparison::AT_MOST),
            ("@>", 2) => Builtin::Order(Comparison::GREATER),
            ("@>=", 2) => Builtin::Order(Comparison::AT_LEAST),
            ("=:=", 2) => Builtin::Arithmetic(Comparison::EQUAL),
            ("=\\=", 2) => Builtin::Arithmetic(Comparison::UNEQUAL),
            ("<", 2) => Builtin::Arithmetic(Comparison::LESS),
            ("=<", 2) => Builtin::Arithmetic(Comparison::AT_MOST),
            (">", 2) => Builtin::Arithmetic(Comparison::GREATER),
            (">=", 2) => Builtin::Arithmetic(Comparison::AT_LEAST),
            ("is", 2) => Builtin::Is,
            ("compare", 3) => Builtin::Compare,
            ("var", 1) => Builtin::Var,
            ("nonvar", 1) => Builtin::Nonvar,
            ("atom", 1) => Builtin::Atom,
            ("integer", 1) => Builtin::Integer,
            ("number", 1) => Builtin::Number,
            ("float", 1) => Builtin::Float,
            ("atomic", 1) => Builtin::Atomic,
            ("compound", 1) => Builtin::Compound,
            ("ground", 1) => Builtin::Ground,
            ("functor", 3) => Builtin::Functor,
            ("arg", 3) => Builtin::Arg,
            ("=..", 2) => Builtin::Univ,
            ("copy_term", 2) => Builtin::CopyTerm,
            ("term_variables", 2) => Builtin::TermVariables,
            ("sort", 2) => Builtin::Sort,
            ("atom_codes", 2) => Builtin::AtomCodes,
            ("atom_concat", 3) => Builtin::AtomConcat,
            ("run_time_error", 1) => Builtin::RunTimeError,
            ("binder", 2) => Builtin::Binder,
            ("fresh", 2) => Builtin::Fresh,
            ("remember_", 1) => Builtin::Remember,
            ("recall_", 1) => Builtin::Recall,
            ("trace_", 2) => Builtin::Trace,
            _ => return None,
        })
    }

    /// Whether it only gives a name, and so is no condition on a program.
    pub fn is_naming(self) -> bool {
        matches!(self, Builtin::Binder | Builtin::Fresh)
    }
}
