//! Turns sentences into rules, and refuses what cannot run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotate::{ANNOTATIONS, annotate, read_clause};
use super::declare::{Absent, declare, judgement_of, meant};
use super::expand::expand_clause;
use super::{Callee, Clause, ClauseId, Goal, Origin, Predicate, Rules, inherit};
use crate::logic::prolog::{Reader, Sentence};
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::diagnostic::{Diagnostic, Problems};

/// `layers` has the sentences of each language, the extended ones first.
pub fn load(layers: &[Vec<Sentence>], library: Vec<Sentence>, reader: &mut Reader) -> Result<Rules, Problems> {
    let mut loader = Loader::default();
    let judgements: Vec<_> = directives(layers.iter().flatten()).filter_map(|(_, it)| judgement_of(it)?.ok()).collect();
    loader.judgements.extend(judgements.iter().copied());
    let mut clauses = Vec::new();
    for layer in layers {
        for (sentence, directive) in directives(layer) {
            if let Some(("remove", [what])) = directive.parts() {
                loader.problems.check("declaration", &sentence.place_of(what), inherit::remove(&mut clauses, what));
            }
        }
        clauses = inherit::overlay(clauses, loader.clauses(layer));
    }
    let (library_sentences, library) = (&library, loader.clauses(&library));
    without_copies(clauses, &library).for_each(|clause| loader.add(clause, Origin::Language));
    if let Some(&(first, syntax)) = judgements.first() {
        loader.add_default_program(first, syntax);
    }
    library.into_iter().for_each(|clause| loader.add(clause, Origin::Library));

    for (sentence, directive) in directives(library_sentences) {
        // The library's wordings do not fit a language's own predicate of the same name.
        let callee = directive.args().first().and_then(|call| loader.rules.called_by(call));
        if callee.is_some_and(|id| loader.rules.predicates[id].origin == Origin::Library) {
            loader.problems.check("declaration", &sentence.location, declare(&mut loader.rules, directive, sentence));
        }
    }
    for (depth, layer) in layers.iter().enumerate() {
        for (sentence, directive) in directives(layer) {
            match declare(&mut loader.rules, directive, sentence) {
                Err(error) if error.is::<Absent>() && depth + 1 < layers.len() => {}
                outcome => _ = loader.problems.check("declaration", &sentence.place_of(directive), outcome),
            }
        }
    }
    loader.rules.imports = reader.imports().to_vec();
    loader.expand();
    loader.require_known_callees(reader);
    loader.problems.stop_if_any()?;
    require_entry(&loader.rules)?;
    Ok(loader.rules)
}

/// Drops a language's exact copies of library predicates, such as `member/2`. The library's generate faster and have
/// better mutants.
fn without_copies(clauses: Vec<Clause>, library: &[Clause]) -> impl Iterator<Item = Clause> + use<> {
    let definition = |clauses: &[Clause], functor: Functor| -> Vec<Term> {
        clauses.iter().filter(|clause| clause.functor() == functor).map(|it| it.sentence.term.normalized()).collect()
    };
    let is_copy = |functor: &Functor| definition(&clauses, *functor) == definition(library, *functor);
    let copies: Vec<Functor> = library.iter().map(Clause::functor).filter(is_copy).collect();
    clauses.into_iter().filter(move |clause| !copies.contains(&clause.functor()))
}

fn directives<'a>(sentences: impl IntoIterator<Item = &'a Sentence>) -> impl Iterator<Item = (&'a Sentence, &'a Term)> {
    sentences.into_iter().filter_map(|sentence| Some((sentence, sentence.directive()?)))
}

#[derive(Default)]
struct Loader {
    rules: Rules,
    /// The index of each judgement's syntax argument.
    judgements: FxHashMap<Functor, usize>,
    defined: FxHashSet<Functor>,
    problems: Problems,
}

impl Loader {
    /// The clauses of one language, with their names.
    fn clauses(&mut self, sentences: &[Sentence]) -> Vec<Clause> {
        let written = sentences.iter().filter(|sentence| sentence.directive().is_none());
        let read = |sentence: &Sentence| self.problems.check("clause", &sentence.head(), read_clause(sentence.clone()));
        let mut clauses: Vec<Clause> = written.filter_map(read).collect();
        self.defined.extend(clauses.iter().map(Clause::functor));
        let mut taken: FxHashMap<(Functor, Symbol), usize> = FxHashMap::default();
        for clause in &mut clauses {
            if let Some(&syntax) = self.judgements.get(&clause.functor()) {
                // A rule is named after its syntax, and numbered from the second that shares it.
                let name = clause.head.args()[syntax].functor().unwrap_or(clause.functor()).name;
                let count = *taken.entry((clause.functor(), name)).and_modify(|count| *count += 1).or_insert(1);
                clause.rule = if count == 1 { name } else { Symbol::new(&format!("{name}_{count}")) };
                (clause.is_rule, clause.size) = (true, 1);
            }
            if let Err(error) = annotate(clause, &self.defined) {
                self.problems.add(Diagnostic::error("clause", format!("{error:#}")).at(clause.location()));
            }
        }
        clauses
    }

    /// A library's clause is left out when the language defines the predicate.
    fn add(&mut self, clause: Clause, origin: Origin) {
        let (rules, functor) = (&mut self.rules, clause.functor());
        let new = || Predicate { functor, clauses: Vec::new(), origin, syntax: None, delayed: false };
        let id = rules.id(functor).unwrap_or_else(|| rules.add(new()));
        if rules.predicates[id].origin == origin {
            rules.edit(id).clauses.push(clause);
        }
    }

    /// Without `program/2`, a first judgement of the usual shape runs in the empty environment.
    fn add_default_program(&mut self, judgement: Functor, syntax: usize) {
        let is_usual = matches!((judgement.arity, syntax), (2, 0) | (3, 1));
        let id = self.rules.id(judgement).filter(|_| is_usual && self.rules.id(Rules::program_functor()).is_none());
        let Some(id) = id else { return };
        let both = [Term::Var(0), Term::Var(1)];
        let call = Term::new(judgement.name, vec![Term::NIL; syntax].into_iter().chain(both.clone()));
        let clause = self.rules.predicates[id].clauses[0].helper(Term::new("program", both), [call]);
        let variables = ["Program", "Type"].map(Symbol::new).into();
        self.add(Clause { rule: Symbol::new("program"), variables, ..clause }, Origin::Language);
    }

    fn expand(&mut self) {
        for predicate in 0..self.rules.predicates.len() {
            for index in 0..self.rules.predicates[predicate].clauses.len() {
                let id = ClauseId { predicate, index };
                if let Err(error) = expand_clause(&mut self.rules, id) {
                    let problem = Diagnostic::error("clause", format!("{error:#}"));
                    self.problems.add(problem.at(self.rules.clause(id).location()));
                }
            }
        }
    }

    fn require_known_callees(&mut self, reader: &mut Reader) {
        let rules = &self.rules;
        let defined = rules.predicates.iter().map(|predicate| predicate.functor);
        let known =
            defined.chain(ANNOTATIONS.map(|(name, arity)| Functor::new(name, arity))).chain([Functor::new("dif", 2)]);
        for clause in rules.predicates.iter().flat_map(|predicate| &predicate.clauses) {
            for call in clause.calls().filter(|call| matches!(Goal::of(call), Goal::Call(_))) {
                let Some(functor) = call.functor() else { continue };
                let is_annotation = ANNOTATIONS.contains(&(functor.name.as_str(), functor.arity));
                if rules.callee(functor) == Callee::Foreign && !is_annotation && !reader.defines(functor) {
                    let help = meant(functor, known.clone()).map_or_else(
                        || "define it, or import the library of Scryer's that has it".to_owned(),
                        |near| format!("did you mean {near}?"),
                    );
                    let problem = Diagnostic::error("unknown-predicate", format!("unknown predicate {functor}"));
                    self.problems.add(problem.at(clause.sentence.place_of(call)).help(help));
                }
            }
        }
    }
}

fn require_entry(rules: &Rules) -> Result<(), Diagnostic> {
    if rules.predicates.iter().all(|predicate| predicate.syntax.is_none()) {
        let help = "name the typing relation and which argument is the program, as in :- judgement(typeof/3, 2).";
        return Err(Diagnostic::error("declaration", "the rules declare no judgement").help(help));
    }
    let help = "relate a whole program to its type, as in program(E, T) :- typeof([], E, T).";
    let missing = || Diagnostic::error("declaration", "the rules do not define program/2").help(help);
    rules.id(Rules::program_functor()).map(drop).ok_or_else(missing)
}
