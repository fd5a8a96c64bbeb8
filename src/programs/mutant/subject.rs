//! A clause to mutate, with the sort of each of its parts and what is known where.

use crate::language::Language;
use crate::language::notation::Notation;
use crate::logic::rules::{
    Clause, ClauseId, Direction, Goal, Origin, Plan, Predicate, PredicateId, Rules, Sort, Sorts,
};
use crate::logic::rules::{DEFAULT_NAME_CLASS, Known, Modes, is_known};
use crate::logic::term::{Path, Symbol, Term};

/// What is worked out once for all clauses.
pub struct Analysis<'a> {
    pub rules: &'a Rules,
    pub plan: &'a Plan,
    pub sorts: &'a Sorts,
    pub modes: Modes,
    pub notation: Notation<'a>,
    /// The other classes of names that a variable could be spelt like.
    pub like_variables: Vec<Symbol>,
    /// Some helper tests two types, as one for subtyping does, so a phrase may have a narrower type than it needs.
    pub relates_types: bool,
    /// The sort of types, and any other sorts that judgements output, apart from lists and scopes.
    types: Vec<Sort>,
    /// The lists of bindings that judgements take.
    environments: Vec<Sort>,
    /// Those of them that programs spell out too, as when a list of parameters is itself the scope of a body.
    written_environments: Vec<Sort>,
    /// What judgements output that has such lists in it, as the interface of a module does.
    interfaces: Vec<Sort>,
}

impl<'a> Analysis<'a> {
    pub fn new(language: &'a Language) -> Analysis<'a> {
        let (rules, plan, sorts) = (&language.engine.rules, &language.engine.plan, &language.sorts);
        let like_variables = language.syntax.lookalikes_of(Symbol::new(DEFAULT_NAME_CLASS));
        let modes = Modes::infer(rules, sorts);
        let mut contexts = Vec::new();
        for (id, predicate) in rules.predicates.iter().enumerate().filter(|(_, predicate)| predicate.syntax.is_some()) {
            let others = (0..predicate.functor.arity).filter(|&argument| Some(argument) != predicate.syntax);
            contexts.extend(
                others.filter_map(|argument| Some((sorts.argument(id, argument)?, modes.is_input(id, argument)))),
            );
        }
        // A judgement may output a scope as well as a type. A scope is recognised by containing a list of bindings that
        // occurs in no type.
        let in_a_type = sorts.within(sorts.types());
        let is_table = |part: &Sort| !in_a_type.contains(part) && sorts.has_bindings(*part);
        let is_scope = |sort: Sort| sorts.within(sort).iter().any(is_table);
        let outputs = contexts
            .iter()
            .filter(|(sort, is_input)| !is_input && sorts.element(*sort).is_none() && !is_scope(*sort))
            .map(|(sort, _)| *sort);
        let types: Vec<Sort> = outputs.chain([sorts.types()]).collect();

        let in_syntax = sorts.within(sorts.program());
        let binds_types = |element: Sort| sorts.within(element).iter().any(|part| types.contains(part));
        let in_types: Vec<Sort> = types.iter().flat_map(|&sort| sorts.within(sort)).collect();
        let mut environments: Vec<Sort> = contexts.iter().flat_map(|(sort, _)| sorts.within(*sort)).collect();
        environments.retain(|sort| {
            !in_syntax.contains(sort) && !in_types.contains(sort) && sorts.element(*sort).is_some_and(binds_types)
        });
        let is_written_environment = |sort: &Sort| {
            in_syntax.contains(sort) && sorts.has_bindings(*sort) && sorts.element(*sort).is_some_and(binds_types)
        };
        let written_environments: Vec<Sort> = contexts.iter().map(|it| it.0).filter(is_written_environment).collect();
        environments.extend(&written_environments);
        let is_interface =
            |(sort, is_input): &&(Sort, bool)| !is_input && sorts.element(*sort).is_none() && is_scope(*sort);
        let interfaces = contexts.iter().filter(is_interface).map(|(sort, _)| *sort).collect();
        let relates_types = rules.reachable([rules.program()], Direction::Checking).into_iter().any(|id| {
            let (arity, is_helper) = (rules.predicates[id].functor.arity, !plan.predicates[id].sized);
            let is_given_type = |&it: &usize| sorts.argument(id, it).is_some_and(|sort| types.contains(&sort));
            is_helper && (0..arity).all(|it| modes.is_input(id, it)) && (0..arity).filter(is_given_type).count() == 2
        });
        let notation = Notation::new(language);
        Analysis {
            rules,
            plan,
            sorts,
            modes,
            notation,
            like_variables,
            relates_types,
            types,
            environments,
            written_environments,
            interfaces,
        }
    }

    pub fn type_sorts(&self) -> &[Sort] {
        &self.types
    }
}

pub struct Subject<'a> {
    pub analysis: &'a Analysis<'a>,
    pub id: ClauseId,
    pub clause: &'a Clause,
    pub predicate: &'a Predicate,
    /// The variables that have a value before each premise in a forward check, and after the last.
    known: Vec<Known>,
}

/// A call within a premise.
#[derive(Clone)]
pub struct CallSite<'a> {
    pub premise: usize,
    pub path: Path,
    pub call: &'a Term,
    pub callee: Option<PredicateId>,
}

/// A term within the arguments of the head, or of a call.
#[derive(Clone)]
pub struct Part<'a> {
    /// `None` for the head.
    pub site: Option<CallSite<'a>>,
    /// The path from the head or the call, which starts with the argument's index.
    pub path: Path,
    pub term: &'a Term,
    pub sort: Option<Sort>,
}

impl<'a> Subject<'a> {
    pub fn new(analysis: &'a Analysis<'a>, id: ClauseId) -> Subject<'a> {
        let clause = analysis.rules.clause(id);
        let mut known = vec![analysis.modes.known_in_head(id.predicate, clause)];
        for premise in &clause.premises {
            let mut after = known[known.len() - 1].clone();
            after.extend(premise.goal.variables().filter(|_| !premise.generating_only));
            known.push(after);
        }
        Subject { analysis, id, clause, predicate: &analysis.rules.predicates[id.predicate], known }
    }

    pub fn rules(&self) -> &'a Rules {
        self.analysis.rules
    }

    pub fn goal(&self, premise: usize) -> &'a Term {
        &self.clause.premises[premise].goal
    }

    pub fn syntax(&self) -> Option<&'a Term> {
        Some(&self.clause.head.args()[self.predicate.syntax?])
    }

    pub fn is_expansion(&self) -> bool {
        matches!(self.predicate.origin, Origin::Expansion { .. })
    }

    /// Whether the predicate is a helper that recurs down lists.
    pub fn is_walker(&self) -> bool {
        !self.walked().is_empty()
    }

    /// The arguments that are lists, and that the predicate recurs down.
    pub fn walked(&self) -> Vec<usize> {
        let is_list = |argument: &usize| self.is_list(self.analysis.sorts.argument(self.id.predicate, *argument));
        self.analysis.plan.predicates[self.id.predicate].structural.iter().copied().filter(is_list).collect()
    }

    /// The premises that a program must meet.
    pub fn conditions(&self) -> impl Iterator<Item = usize> + use<'a> {
        self.rules().conditions(self.clause)
    }

    pub fn is_sized(&self, premise: usize) -> bool {
        self.analysis.plan.is_sized(self.rules(), self.goal(premise))
    }

    pub fn is_known(&self, term: &Term, before: usize) -> bool {
        is_known(term, &self.known[before])
    }

    /// The variables that get their value from a premise.
    pub fn defined_by(&self, premise: usize) -> impl Iterator<Item = u32> {
        self.goal(premise).variables().filter(move |variable| !self.known[premise].contains(variable))
    }

    pub fn sort_of(&self, variable: u32) -> Option<Sort> {
        self.analysis.sorts.variable(self.id, variable)
    }

    pub fn is_type(&self, sort: Option<Sort>) -> bool {
        sort.is_some_and(|sort| self.analysis.types.contains(&sort))
    }

    pub fn is_environment(&self, sort: Option<Sort>) -> bool {
        sort.is_some_and(|sort| self.analysis.environments.contains(&sort))
    }

    pub fn is_written_environment(&self, sort: Option<Sort>) -> bool {
        sort.is_some_and(|sort| self.analysis.written_environments.contains(&sort))
    }

    pub fn is_interface(&self, sort: Option<Sort>) -> bool {
        sort.is_some_and(|sort| self.analysis.interfaces.contains(&sort))
    }

    pub fn is_list(&self, sort: Option<Sort>) -> bool {
        sort.is_some_and(|sort| self.analysis.sorts.element(sort).is_some())
    }

    /// Whether a forward check passes this part in, as opposed to getting it back or comparing it.
    pub fn is_input(&self, part: &Part) -> bool {
        match &part.site {
            None => self.analysis.modes.is_input(self.id.predicate, part.path[0]),
            Some(site) => match site.callee.filter(|&callee| self.rules().predicates[callee].origin != Origin::Library)
            {
                Some(callee) => self.analysis.modes.is_input(callee, part.path[0]),
                None => self.is_known(&site.call.args()[part.path[0]], site.premise),
            },
        }
    }

    pub fn call_sites(&self) -> Vec<CallSite<'a>> {
        let mut sites = Vec::new();
        let mut waiting: Vec<(usize, Path)> = self.conditions().map(|premise| (premise, Vec::new())).collect();
        waiting.reverse();
        while let Some((premise, path)) = waiting.pop() {
            let call = self.goal(premise).at(&path);
            let inner: &[usize] = match Goal::of(call) {
                Goal::Call(_) => {
                    sites.push(CallSite { premise, path, call, callee: self.rules().called_by(call) });
                    continue;
                }
                Goal::And(..) | Goal::Or(..) | Goal::If { .. } => &[1, 0],
                Goal::Not(_) => &[0],
                Goal::Findall { .. } => &[1],
                // A delayed goal must remain a plain call, so only the clauses of its predicate are mutated.
                Goal::Freeze { .. } | Goal::Cut => &[],
            };
            waiting.extend(inner.iter().map(|&index| (premise, [&path[..], &[index]].concat())));
        }
        sites
    }

    pub fn head_parts(&self) -> Vec<Part<'a>> {
        self.parts_of(&self.clause.head, Some(self.id.predicate), None)
    }

    pub fn call_parts(&self, site: &CallSite<'a>) -> Vec<Part<'a>> {
        self.parts_of(site.call, site.callee, Some(site))
    }

    pub fn body_parts(&self) -> Vec<Part<'a>> {
        self.call_sites().iter().flat_map(|site| self.call_parts(site)).collect()
    }

    /// The whole arguments of a call.
    pub fn arguments(&self, site: &CallSite<'a>) -> Vec<Part<'a>> {
        self.call_parts(site).into_iter().filter(|part| part.path.len() == 1).collect()
    }

    fn parts_of(&self, call: &'a Term, predicate: Option<PredicateId>, site: Option<&CallSite<'a>>) -> Vec<Part<'a>> {
        let sorts = self.analysis.sorts;
        let argument = |(index, term)| (vec![index], term, predicate.and_then(|id| sorts.argument(id, index)));
        let mut waiting: Vec<(Path, &Term, Option<Sort>)> =
            call.args().iter().enumerate().rev().map(argument).collect();
        let mut parts = Vec::new();
        while let Some((path, term, sort)) = waiting.pop() {
            let sort = if let Term::Var(variable) = term { self.sort_of(*variable) } else { sort };
            for (index, child) in term.args().iter().enumerate().rev() {
                let child_sort = sort.zip(term.functor()).and_then(|(sort, functor)| sorts.child(sort, functor, index));
                waiting.push(([&path[..], &[index]].concat(), child, child_sort));
            }
            parts.push(Part { site: site.cloned(), path, term, sort });
        }
        parts
    }
}

impl Part<'_> {
    pub fn premise(&self) -> Option<usize> {
        self.site.as_ref().map(|site| site.premise)
    }

    /// Puts another term in this part's place, in a copy of its clause whose premises have not moved.
    pub fn replace_in(&self, clause: &mut Clause, replacement: Term) {
        match &self.site {
            None => clause.head = clause.head.replaced(&self.path, replacement),
            Some(site) => {
                let goal = &mut clause.premises[site.premise].goal;
                *goal = goal.replaced(&[&site.path[..], &self.path].concat(), replacement);
            }
        }
    }
}

impl CallSite<'_> {
    pub fn replace_in(&self, clause: &mut Clause, replacement: Term) {
        let goal = &mut clause.premises[self.premise].goal;
        *goal = goal.replaced(&self.path, replacement);
    }
}
