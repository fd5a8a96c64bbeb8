//! Infers which positions of the rules hold the same kind of term: types, environments, expressions, names.
//!
//! Two positions have one sort when a term can flow from one to the other. Helpers that reach no judgement are
//! analysed anew at each call, so that `member` does not merge everything that it is used on. A language's own helper
//! has the sorts of its first call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builtin, Callee, Clause, ClauseId, DEFAULT_NAME_CLASS, Direction, Origin, Predicate, PredicateId, Rules};
use crate::logic::term::{Functor, Symbol, Term, deep};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Sort(usize);

#[derive(Default, Debug)]
struct Node {
    /// The sort that this one was merged into.
    merged: Option<Sort>,
    constructors: Vec<(Functor, Vec<Sort>)>,
    name_class: Option<Symbol>,
    has_integers: bool,
}

#[derive(Default, Debug)]
pub struct Sorts {
    nodes: Vec<Node>,
    arguments: FxHashMap<PredicateId, Vec<Sort>>,
    variables: FxHashMap<ClauseId, Vec<Sort>>,
    /// The size that each constructor of a judgement's syntax adds.
    sizes: FxHashMap<(Sort, Functor), u32>,
    /// The language's predicates that have the same sorts at every call.
    uniform: FxHashSet<PredicateId>,
    root: PredicateId,
    types_of_phrases: Option<Sort>,
    /// A list of a fixed length may be a tuple, as `[Name, Type]` is in plain Prolog.
    has_tuples: bool,
}

/// Once there are this many sorts, a language's helpers are no longer analysed anew.
const MOST_SORTS: usize = 200_000;

/// The sorts of the helpers under analysis for one call.
type Instances = Vec<(PredicateId, Vec<Sort>)>;

impl Sorts {
    pub fn infer(rules: &Rules) -> Sorts {
        let mut sorts = Sorts { root: rules.program(), has_tuples: rules.is_plain, ..Sorts::default() };
        let mut own = rules.reachable([rules.program()], Direction::Generating);
        let is_judgement = |id: &PredicateId| rules.predicates[*id].syntax.is_some();
        own.retain(|&id| {
            let reaches_judgement = || rules.reachable([id], Direction::Generating).iter().any(is_judgement);
            id == sorts.root || rules.predicates[id].delayed || rules.given.contains(&id) || reaches_judgement()
        });
        sorts.uniform = own.iter().copied().collect();
        for &id in &own {
            let arguments = sorts.fresh(rules.predicates[id].functor.arity);
            sorts.arguments.insert(id, arguments);
        }
        for (id, clause) in own.iter().flat_map(|&id| rules.clauses(id)) {
            let variables =
                sorts.constrain_clause(rules, clause, &sorts.arguments[&id.predicate].clone(), &mut Vec::new());
            sorts.variables.insert(id, variables);
        }
        // In `program(E, num) :- typeof([], E, num)`, no shared variable links the two `num`s, so their sorts are
        // merged here.
        for (_, clause) in rules.clauses(sorts.root) {
            for (callee, call) in clause.calls().filter_map(|call| Some((rules.called_by(call)?, call))) {
                let index = call.args().iter().rposition(|arg| *arg == clause.head.args()[1]);
                if let Some(sort) = index.and_then(|index| sorts.argument(callee, index)) {
                    sorts.merge(sort, sorts.types());
                }
            }
        }
        for (id, clause) in own.iter().flat_map(|&id| rules.clauses(id)) {
            if let Some(syntax) = rules.predicates[id.predicate].syntax
                && let (Some(sort), Some(functor)) =
                    (sorts.argument(id.predicate, syntax), clause.head.args()[syntax].functor())
            {
                let size = sorts.sizes.entry((sort, functor)).or_default();
                *size = clause.size.max(*size);
            }
        }
        sorts.types_of_phrases = sorts.types_of_phrases(rules, &own);
        sorts
    }

    /// Where programs have no type but a mere `ok`, the types are what the judgement with the most rules finds.
    fn types_of_phrases(&self, rules: &Rules, own: &[PredicateId]) -> Option<Sort> {
        let result = |&id: &PredicateId| {
            let Predicate { syntax, functor, clauses, .. } = &*rules.predicates[id];
            let last =
                functor.arity.checked_sub(1).filter(|&last| id != self.root && syntax.is_some_and(|it| it < last))?;
            Some((clauses.len(), self.argument(id, last)?))
        };
        let results = || own.iter().filter_map(result);
        let is_a_token = self.constructors(self.types()).map(|(functor, _)| functor.arity).eq([0]);
        let is_apart = is_a_token && results().all(|(_, sort)| sort != self.types());
        results().max_by_key(|(count, _)| *count).map(|(_, sort)| sort).filter(|_| is_apart)
    }

    /// The sort of whole programs.
    pub fn program(&self) -> Sort {
        self.find(self.arguments[&self.root][0])
    }

    /// The sort of their types, or if they have none, of the types of phrases.
    pub fn types(&self) -> Sort {
        self.find(self.types_of_phrases.unwrap_or(self.arguments[&self.root][1]))
    }

    /// The sort of a predicate's argument. It is `None` for the bundled library, which is analysed at each call.
    pub fn argument(&self, predicate: PredicateId, index: usize) -> Option<Sort> {
        Some(self.find(self.arguments.get(&predicate)?[index]))
    }

    pub fn variable(&self, clause: ClauseId, variable: u32) -> Option<Sort> {
        Some(self.find(*self.variables.get(&clause)?.get(variable as usize)?))
    }

    pub fn constructors(&self, sort: Sort) -> impl Iterator<Item = (Functor, Vec<Sort>)> {
        let constructors = self.nodes[self.find(sort).0].constructors.iter();
        constructors.map(|(functor, children)| (*functor, children.iter().map(|&child| self.find(child)).collect()))
    }

    pub fn child(&self, sort: Sort, functor: Functor, index: usize) -> Option<Sort> {
        let (_, children) = self.nodes[self.find(sort).0].constructors.iter().find(|(known, _)| *known == functor)?;
        Some(self.find(children[index]))
    }

    /// The sort of the elements, if this is a sort of lists.
    pub fn element(&self, sort: Sort) -> Option<Sort> {
        self.child(sort, Functor::CONS, 0).filter(|_| self.child(sort, Functor::CONS, 1) == Some(self.find(sort)))
    }

    /// Whether a sort has constructors, and none of them has a part of the same sort.
    pub fn is_flat(&self, sort: Sort) -> bool {
        let (sort, constructors) = (self.find(sort), &self.nodes[self.find(sort).0].constructors);
        !constructors.is_empty() && constructors.iter().flat_map(|(_, parts)| parts).all(|&it| self.find(it) != sort)
    }

    /// Whether this is a sort of lists of `Name-Value`.
    pub fn has_bindings(&self, sort: Sort) -> bool {
        self.element(sort).is_some_and(|element| self.child(element, Functor::new("-", 2), 0).is_some())
    }

    /// The class that `binder` or `fresh` names this sort from.
    pub fn name_class(&self, sort: Sort) -> Option<Symbol> {
        self.nodes[self.find(sort).0].name_class
    }

    pub fn has_integers(&self, sort: Sort) -> bool {
        self.nodes[self.find(sort).0].has_integers
    }

    /// This sort and those of all its parts, nearest first.
    pub fn within(&self, sort: Sort) -> Vec<Sort> {
        let mut found = vec![self.find(sort)];
        let mut visited = 0;
        while let Some(&next) = found.get(visited) {
            visited += 1;
            for child in self.constructors(next).flat_map(|(_, children)| children) {
                if !found.contains(&child) {
                    found.push(child);
                }
            }
        }
        found
    }

    /// The size of a program that has no derivation to measure: its constructors that judgements count.
    pub fn size(&self, program: &Term) -> u32 {
        self.size_as(program, self.program())
    }

    /// Whether some judgement is about terms like this one.
    pub fn is_judged(&self, term: &Term) -> bool {
        self.sizes.keys().any(|(_, functor)| Some(*functor) == term.functor())
    }

    /// For each of a program's subterms, whether it stands where a judgement is about it.
    pub fn judged(&self, program: &Term) -> Vec<bool> {
        let (mut judged, mut waiting) = (Vec::new(), vec![(program, Some(self.program()))]);
        while let Some((term, sort)) = waiting.pop() {
            let place = sort.zip(term.functor());
            judged.push(place.is_some_and(|place| self.sizes.contains_key(&place)));
            let child = |index| place.and_then(|(sort, functor)| self.child(sort, functor, index));
            waiting.extend(term.args().iter().enumerate().rev().map(|(index, arg)| (arg, child(index))));
        }
        judged
    }

    /// The deepest nesting of the constructors that judgements are about.
    pub fn depth(&self, program: &Term) -> u32 {
        let (mut deepest, mut waiting) = (0, vec![(program, self.program(), 0)]);
        while let Some((term, sort, above)) = waiting.pop() {
            let Some(functor) = term.functor() else { continue };
            let depth = above + u32::from(self.sizes.contains_key(&(sort, functor)));
            deepest = deepest.max(depth);
            let parts = term.args().iter().enumerate();
            waiting.extend(parts.filter_map(|(index, part)| Some((part, self.child(sort, functor, index)?, depth))));
        }
        deepest
    }

    fn size_as(&self, term: &Term, sort: Sort) -> u32 {
        let Some(functor) = term.functor() else { return 0 };
        let child_size =
            |(index, arg)| self.child(sort, functor, index).map_or(0, |child| deep(|| self.size_as(arg, child)));
        self.sizes.get(&(sort, functor)).unwrap_or(&0) + term.args().iter().enumerate().map(child_size).sum::<u32>()
    }

    fn fresh(&mut self, count: usize) -> Vec<Sort> {
        let first = self.nodes.len();
        self.nodes.resize_with(first + count, Node::default);
        (first..first + count).map(Sort).collect()
    }

    fn find(&self, mut sort: Sort) -> Sort {
        while let Some(merged) = self.nodes[sort.0].merged {
            sort = merged;
        }
        sort
    }

    fn merge(&mut self, left: Sort, right: Sort) {
        let (left, right) = (self.find(left), self.find(right));
        if left == right {
            return;
        }
        // The older sort survives, which keeps chains short and constructors in the order of the file.
        let (kept, lost) = if left.0 < right.0 { (left, right) } else { (right, left) };
        let lost = std::mem::replace(&mut self.nodes[lost.0], Node { merged: Some(kept), ..Node::default() });
        let node = &mut self.nodes[kept.0];
        node.name_class = node.name_class.or(lost.name_class);
        node.has_integers |= lost.has_integers;
        for (functor, children) in lost.constructors {
            for (known, child) in self.children(kept, functor).into_iter().zip(children) {
                self.merge(known, child);
            }
        }
    }

    /// The sorts of a constructor's arguments, which are made on first use.
    fn children(&mut self, sort: Sort, functor: Functor) -> Vec<Sort> {
        let sort = self.find(sort);
        if let Some((_, children)) = self.nodes[sort.0].constructors.iter().find(|(known, _)| *known == functor) {
            return children.clone();
        }
        let mut children = self.fresh(functor.arity);
        if functor == Functor::CONS && !self.has_tuples {
            children[1] = sort;
        }
        self.nodes[sort.0].constructors.push((functor, children.clone()));
        children
    }

    fn constrain_clause(
        &mut self,
        rules: &Rules,
        clause: &Clause,
        arguments: &[Sort],
        instances: &mut Instances,
    ) -> Vec<Sort> {
        let variables = self.fresh(clause.variables.len());
        let mut arguments = arguments.to_vec();
        // A bare name is a phrase, but what binds it takes no other phrase. So its two sorts stay apart.
        if let Some(syntax) = bare_name(rules, clause) {
            let (phrase, name) = (self.find(arguments[syntax]), self.fresh(1)[0]);
            [phrase, name]
                .iter()
                .for_each(|sort| _ = self.nodes[sort.0].name_class.get_or_insert(DEFAULT_NAME_CLASS.into()));
            arguments[syntax] = name;
        }
        self.constrain_all(clause.head.args(), &arguments, &variables);
        for call in clause.calls() {
            let arguments = self.call_sorts(rules, call, instances);
            self.constrain_all(call.args(), &arguments, &variables);
        }
        variables
    }

    fn call_sorts(&mut self, rules: &Rules, call: &Term, instances: &mut Instances) -> Vec<Sort> {
        let callee = call.functor().map_or(Callee::Foreign, |functor| rules.callee(functor));
        if let Callee::Defined(id) = callee {
            let instance = instances.iter().find(|(known, _)| *known == id).map(|(_, arguments)| arguments);
            let is_uniform = self.uniform.contains(&id) || self.nodes.len() > MOST_SORTS;
            if let Some(arguments) = instance.or(self.arguments.get(&id).filter(|_| is_uniform)) {
                return arguments.clone();
            }
        }
        let arguments = self.fresh(call.args().len());
        match callee {
            Callee::Defined(id) => {
                instances.push((id, arguments.clone()));
                let is_first = rules.predicates[id].origin != Origin::Library && !self.arguments.contains_key(&id);
                self.arguments.extend(is_first.then(|| (id, arguments.clone())));
                for (clause_id, clause) in rules.clauses(id) {
                    let variables = self.constrain_clause(rules, clause, &arguments, instances);
                    self.variables.extend(is_first.then_some((clause_id, variables)));
                }
                instances.pop();
            }
            Callee::Builtin(Builtin::Unify | Builtin::Dif | Builtin::Order(_) | Builtin::CopyTerm | Builtin::Sort) => {
                self.merge(arguments[0], arguments[1]);
            }
            Callee::Builtin(Builtin::Binder | Builtin::Fresh) => {
                self.nodes[arguments[1].0].name_class = call.args()[0].as_atom()
            }
            Callee::Builtin(Builtin::Integer | Builtin::Number | Builtin::Is) => {
                self.nodes[arguments[0].0].has_integers = true
            }
            Callee::Builtin(Builtin::Atom) if rules.is_plain => {
                self.nodes[arguments[0].0].name_class = Some(DEFAULT_NAME_CLASS.into())
            }
            Callee::Builtin(_) | Callee::Foreign => {}
        }
        arguments
    }

    fn constrain_all(&mut self, terms: &[Term], sorts: &[Sort], variables: &[Sort]) {
        for (term, &sort) in terms.iter().zip(sorts) {
            match (term, term.functor()) {
                (Term::Var(variable), _) => self.merge(variables[*variable as usize], sort),
                (_, Some(functor)) => {
                    let children = self.children(sort, functor);
                    if term.as_cons().is_some() && term.list_end().is_var() {
                        self.merge(children[1], sort);
                    }
                    deep(|| self.constrain_all(term.args(), &children, variables));
                }
                (_, None) => {
                    let sort = self.find(sort);
                    self.nodes[sort.0].has_integers = true;
                }
            }
        }
    }
}

/// The index of a rule's syntax, if that is any atom.
fn bare_name(rules: &Rules, clause: &Clause) -> Option<usize> {
    let syntax = rules.predicates[rules.called_by(&clause.head)?].syntax?;
    let tests =
        || clause.calls().filter(|call| call.args() == &clause.head.args()[syntax..=syntax]).filter_map(Term::parts);
    let is_a_name = tests().any(|(test, _)| test == "atom" || rules.is_plain && matches!(test, "atomic" | "compound"));
    (clause.head.args()[syntax].is_var() && is_a_name).then_some(syntax)
}
