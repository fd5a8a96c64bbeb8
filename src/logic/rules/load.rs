//! Turns sentences into rules, and refuses what cannot run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotate::{ANNOTATIONS, annotate, read_clause};
use super::declare::{Absent, declare, judgement_of, meant};
use super::expand::expand_clause;
use super::{Callee, Clause, ClauseId, Direction, Goal, Origin, Predicate, PredicateId, Rules, inherit, plain};
use crate::logic::prolog::{Reader, Sentence};
use crate::logic::term::{Functor, Symbol, Term};
use crate::text::diagnostic::{Diagnostic, Problems};

/// What changes the clauses of a running program, or of one that is being loaded.
const DATABASE: [&str; 7] = ["assert", "asserta", "assertz", "retract", "retractall", "nb_setval", "b_setval"];

/// The predicates that rules may call without defining them.
pub struct Libraries {
    pub own: Vec<Sentence>,
    /// Those of SWI-Prolog, which are added only to rules that mention them.
    pub swi: Vec<Sentence>,
}

/// `layers` has the sentences of each language, the extended ones first.
pub fn load(layers: &[Vec<Sentence>], libraries: &Libraries, reader: &mut Reader) -> Result<Rules, Problems> {
    let mut loader = Loader::default();
    loader.rules.is_plain = layers.iter().any(|layer| plain::is_declared_plain(layer));
    loader.rules.allows_cycles = loader.rules.is_plain;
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
    let (library_sentences, library) = (&libraries.own, loader.clauses(&libraries.own));
    without_copies(clauses, &library).for_each(|clause| loader.add(clause, Origin::Language));
    if let Some(&(first, syntax)) = judgements.first() {
        loader.add_default_program(first, syntax);
    }
    library.into_iter().for_each(|clause| loader.add(clause, Origin::Library));
    for clause in loader.clauses(&mentioned(&libraries.swi, layers)) {
        if loader.rules.is_plain || reader.imports().is_empty() || !reader.defines(clause.functor()) {
            loader.add(clause, Origin::Library);
        }
    }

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
    let flaws = loader.expand();
    loader.require_runnable(flaws, reader);
    loader.problems.stop_if_any()?;
    require_entry(&loader.rules)?;
    Ok(loader.rules)
}

/// The clauses of a library whose names the language has, with those that these and sampling need.
fn mentioned(library: &[Sentence], layers: &[Vec<Sentence>]) -> Vec<Sentence> {
    let names_in =
        |sentence: &Sentence| sentence.term.subterms().filter_map(Term::parts).map(|it| it.0).collect::<Vec<_>>();
    let mut names: FxHashSet<&str> = layers.iter().flatten().flat_map(names_in).collect();
    names.extend(names.contains("atom_concat").then_some("atomic_list_concat"));
    loop {
        let is_wanted = |name: &str| names.contains(name) || name.starts_with("some_");
        let wanted = library.iter().filter(|it| it.head_term().parts().is_some_and(|(name, _)| is_wanted(name)));
        let (wanted, known): (Vec<&Sentence>, _) = (wanted.collect(), names.len());
        names.extend(wanted.iter().copied().flat_map(names_in));
        if names.len() == known {
            return wanted.into_iter().cloned().collect();
        }
    }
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
        // A Prolog system also goes on past a clause that it cannot add.
        let read = |sentence: &Sentence| match read_clause(sentence.clone()) {
            Err(_) if self.rules.is_plain => None,
            outcome => outcome.map_err(|error| self.problems.check::<()>("clause", &sentence.head(), Err(error))).ok(),
        };
        let mut clauses: Vec<Clause> = written.filter_map(read).collect();
        self.defined.extend(clauses.iter().map(Clause::functor));
        let mut taken: FxHashMap<(Functor, Symbol), usize> = FxHashMap::default();
        for clause in &mut clauses {
            if let Some(&syntax) = self.judgements.get(&clause.functor()) {
                // A rule is named after its syntax, and numbered from the second that shares it.
                let phrase = &clause.head.args()[syntax];
                let name = phrase.functor().or_else(|| kind_tested(clause, phrase)).unwrap_or(clause.functor()).name;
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

    /// Gives the problem of each clause that cannot be expanded.
    fn expand(&mut self) -> Vec<(PredicateId, Diagnostic)> {
        let mut flaws = Vec::new();
        for predicate in 0..self.rules.predicates.len() {
            for index in 0..self.rules.predicates[predicate].clauses.len() {
                let id = ClauseId { predicate, index };
                if let Err(error) = expand_clause(&mut self.rules, id) {
                    let problem = Diagnostic::error("clause", format!("{error:#}"));
                    flaws.push((predicate, problem.at(self.rules.clause(id).location())));
                }
            }
        }
        flaws
    }

    /// What nothing reaches, such as a driver that prints, cannot stop a load.
    fn require_runnable(&mut self, flaws: Vec<(PredicateId, Diagnostic)>, reader: &mut Reader) {
        let rules = &self.rules;
        let judgements = (0..rules.predicates.len()).filter(|&id| rules.predicates[id].syntax.is_some());
        let roots = rules.entry_points().chain(judgements).chain(rules.id(Rules::value_type_functor()));
        let reached = rules.reachable(roots, Direction::Generating);
        self.problems.0.extend(flaws.into_iter().filter(|(id, _)| reached.contains(id)).map(|(_, flaw)| flaw));
        for clause in reached.iter().flat_map(|&id| &rules.predicates[id].clauses) {
            for call in clause.calls().filter(|call| matches!(Goal::of(call), Goal::Call(_))) {
                let foreign = call.functor().filter(|&functor| rules.callee(functor) == Callee::Foreign);
                let problem = foreign.and_then(|functor| obstacle_to_calling(rules, functor, reader));
                self.problems.0.extend(problem.map(|problem| problem.at(clause.sentence.place_of(call))));
            }
        }
    }
}

/// The test that says what kind of phrase a rule with no constructor is for, such as `integer(N)`.
fn kind_tested(clause: &Clause, phrase: &Term) -> Option<Functor> {
    let tests =
        clause.premises.iter().map(|premise| &premise.goal).filter(|goal| goal.args() == std::slice::from_ref(phrase));
    tests.filter_map(Term::functor).find(|test| ["integer", "number", "atom", "string"].contains(&test.name.as_str()))
}

fn obstacle_to_calling(rules: &Rules, functor: Functor, reader: &mut Reader) -> Option<Diagnostic> {
    if rules.is_plain && DATABASE.contains(&functor.name.as_str()) {
        let problem = format!("{functor} changes the database, so the rules cannot run backwards");
        let help = "keep the bindings in an argument of the judgement, add one with [X-T|G], and find it with lookup/3";
        return Some(Diagnostic::error("unsupported", problem).help(help));
    }
    if rules.is_plain && functor == Functor::new("catch", 3) {
        let help = "call the goal without it, since an exception already rejects the program";
        return Some(Diagnostic::error("unsupported", "catch/3 cannot run backwards").help(help));
    }
    (!ANNOTATIONS.contains(&(functor.name.as_str(), functor.arity)) && !reader.defines(functor)).then_some(())?;
    let defined = rules.predicates.iter().map(|predicate| predicate.functor);
    let known =
        defined.chain(ANNOTATIONS.map(|(name, arity)| Functor::new(name, arity))).chain([Functor::new("dif", 2)]);
    let help = match meant(functor, known) {
        _ if rules.id(Functor::new("term_expansion", 2)).is_some() => {
            "term_expansion/2 is not run here, so write out the clauses that it would make".to_owned()
        }
        Some(near) => format!("did you mean {near}?"),
        None if rules.is_plain => "define it; docs/existing-checkers.md lists what is built in".to_owned(),
        None => "define it, or import the library of Scryer's that has it".to_owned(),
    };
    Some(Diagnostic::error("unknown-predicate", format!("unknown predicate {functor}")).help(help))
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
