//! Weighted partial MaxSMT, by the core-guided OLL algorithm around a SAT solver.
//!
//! A variable says that its location is masked, and is assumed false. Each model is put to the theory, whose conflicts
//! come back as clauses. Each core raises the lower bound, so the first model that the theory accepts is a cheapest one.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
use rustsat::types::{Lit, TernaryVal};
use rustsat_batsat::BasicSolver;

use super::{Conflict, Costs, GaveUp, Mask, Theory};
use crate::explain::{NodeId, Tree};

/// After the deadline, at most this many places are masked one by one before the whole program is masked.
const GREEDY_STEPS: usize = 30;
/// The guess that stands in when the search gives up may go on this long.
const TIME_FOR_A_GUESS: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq)]
pub struct ErrorSource {
    /// The cheapest first.
    pub nodes: Vec<NodeId>,
    pub cost: u32,
    pub is_optimal: bool,
}

/// Up to `count` error sources, cheapest first, none containing an earlier one. An ill-typed program always gets one,
/// because a greedy search takes over at the deadline.
pub fn minimum_sources(
    tree: &Tree,
    costs: &Costs,
    theory: &mut dyn Theory,
    count: usize,
    deadline: Instant,
) -> Vec<ErrorSource> {
    let source = |mask: &Mask, is_optimal: bool| {
        let mut nodes = mask.nodes.clone();
        nodes.sort_by_key(|&node| costs[node]);
        ErrorSource { cost: nodes.iter().filter_map(|&node| costs[node]).sum(), nodes, is_optimal }
    };
    let (mut solver, mut sources) = (Solver::new(tree, costs), Vec::new());
    while sources.len() < count {
        match solver.next(theory, deadline) {
            Ok(Some(mask)) => sources.push(source(&mask, theory.is_exact())),
            Err(GaveUp) if sources.is_empty() => {
                return vec![source(&greedy(tree, costs, theory, Instant::now() + TIME_FOR_A_GUESS), false)];
            }
            Ok(None) | Err(GaveUp) => break,
        }
    }
    sources
}

fn greedy(tree: &Tree, costs: &Costs, theory: &mut dyn Theory, deadline: Instant) -> Mask {
    let mut mask = Mask::new(tree, []);
    for _ in 0..GREEDY_STEPS {
        let Some(suspects) = theory.suspects(&mask, deadline) else { return mask };
        let places = suspects.into_iter().flat_map(|node| tree.ancestry(node)).filter(|&node| !mask.hides(node));
        let Some((_, cheapest)) = places.filter_map(|node| Some((costs[node]?, std::cmp::Reverse(node)))).min() else {
            break;
        };
        mask = mask.with(tree, cheapest.0);
    }
    Mask::new(tree, [Tree::ROOT])
}

struct Solver<'a> {
    tree: &'a Tree<'a>,
    costs: &'a Costs,
    sat: BasicSolver,
    variables: BasicVarManager,
    /// The variable of each location that some conflict has mentioned.
    masked: BTreeMap<NodeId, Lit>,
    /// The literals that are assumed false, each with the cost of making it true.
    weights: BTreeMap<Lit, u32>,
    counters: Vec<Totalizer>,
    /// For a literal that says that a counter exceeds a bound: which counter, and the bound.
    excesses: FxHashMap<Lit, (usize, usize)>,
}

const INFALLIBLE: &str = "the SAT solver fails only when memory does";

impl<'a> Solver<'a> {
    fn new(tree: &'a Tree, costs: &'a Costs) -> Solver<'a> {
        let (sat, variables, masked, weights, counters, excesses) = Default::default();
        Solver { tree, costs, sat, variables, masked, weights, counters, excesses }
    }

    fn next(&mut self, theory: &mut dyn Theory, deadline: Instant) -> Result<Option<Mask>, GaveUp> {
        loop {
            if Instant::now() >= deadline {
                return Err(GaveUp);
            }
            let assumptions: Vec<Lit> = self.weights.keys().map(|&literal| !literal).collect();
            if self.sat.solve_assumps(&assumptions).expect(INFALLIBLE) != SolverResult::Sat {
                let core = self.sat.core().expect(INFALLIBLE);
                if core.is_empty() {
                    return Ok(None);
                }
                self.relax(core);
                continue;
            }
            let is_masked = |literal: Lit| self.sat.lit_val(literal).expect(INFALLIBLE) == TernaryVal::True;
            let mask =
                Mask::new(self.tree, self.masked.iter().filter(|(_, it)| is_masked(**it)).map(|(node, _)| *node));
            let conflicts = if mask.hides(Tree::ROOT) { Vec::new() } else { theory.conflicts(&mask, deadline)? };
            if conflicts.is_empty() {
                self.sat.add_clause(mask.nodes.iter().map(|node| !self.masked[node]).collect()).expect(INFALLIBLE);
                return Ok(Some(mask));
            }
            conflicts.iter().for_each(|conflict| self.learn(conflict));
        }
    }

    fn learn(&mut self, conflict: &Conflict) {
        let (mut seen, mut clause) = (FxHashSet::default(), Vec::new());
        for &start in conflict.iter().chain(&[Tree::ROOT]) {
            for node in self.tree.ancestry(start).take_while(|&node| seen.insert(node)) {
                let Some(cost) = self.costs[node] else { continue };
                clause.push(*self.masked.entry(node).or_insert_with(|| {
                    let literal = self.variables.new_lit();
                    self.weights.insert(literal, cost);
                    literal
                }));
            }
        }
        self.sat.add_clause(clause.into_iter().collect()).expect(INFALLIBLE);
    }

    /// Relaxes a core: one of its literals must be true, so the core's least weight is paid once. A new counter charges
    /// that weight again for each further true literal.
    fn relax(&mut self, core: Vec<Lit>) {
        let least = core.iter().map(|literal| self.weights[literal]).min().unwrap_or(0);
        for literal in &core {
            *self.weights.entry(*literal).or_default() -= least;
            if let Some(&(counter, bound)) = self.excesses.get(literal) {
                self.bound(counter, bound + 1, least);
            }
        }
        self.weights.retain(|_, weight| *weight > 0);
        self.counters.push(core.into_iter().collect());
        self.bound(self.counters.len() - 1, 1, least);
    }

    fn bound(&mut self, counter: usize, bound: usize, weight: u32) {
        self.counters[counter].encode_ub_change(bound..=bound, &mut self.sat, &mut self.variables).expect(INFALLIBLE);
        for within in self.counters[counter].enforce_ub(bound).expect("the bound was just encoded") {
            *self.weights.entry(!within).or_default() += weight;
            self.excesses.insert(!within, (counter, bound));
        }
    }
}
