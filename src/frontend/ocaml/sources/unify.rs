//! Unification that can say which constraints a clash rests on.
//!
//! Beside its classes it keeps a proof forest, as Nieuwenhuis and Oliveras do: an edge for each merge, with its reason.

use rustc_hash::{FxHashMap, FxHashSet};

use super::knowledge::Knowledge;
use super::types::{Demand, Type, Types};
use crate::logic::term::{Symbol, deep};

const MOST_CLASHES: usize = 16;
const NONE: Type = Type::MAX;

#[derive(Clone, Copy)]
enum Reason {
    Constraint(usize),
    /// The merged types are corresponding parts of these two types, which are equal.
    Parts(Type, Type),
    /// A constraint, with the equalities at this position of `premises`.
    Conditional(usize, usize),
}

#[derive(Clone, Copy)]
struct Member {
    /// The union-find parent, which leads to the representative of the class.
    leader: Type,
    /// For a representative, the size of its class. `structure` is a member that is not a variable, or `NONE`.
    size: u32,
    structure: Type,
    proof: Option<(Type, Reason)>,
}

#[derive(Default)]
pub struct Unifier {
    members: FxHashMap<Type, Member>,
    /// The members in the order that they were met, so that results do not depend on the order of a hash table.
    met: Vec<Type>,
    premises: Vec<Vec<(Type, Type)>>,
    /// The constraints of each clash, by their position. The one that revealed it is last.
    pub clashes: Vec<Vec<usize>>,
}

impl Unifier {
    /// Goes on past a clash, leaving those two types apart, so that one run finds several.
    pub fn solve(types: &mut Types, knowledge: &Knowledge, demands: impl Iterator<Item = (usize, Demand)>) -> Unifier {
        let (mut unifier, mut scoped) = (Unifier::default(), Vec::new());
        for (index, demand) in demands {
            match demand {
                Demand::Equal(left, right) => unifier.unify(types, left, right, Reason::Constraint(index)),
                Demand::Never => unifier.clashes.push(vec![index]),
                Demand::InScope { of, version } => scoped.push((index, of, version)),
                Demand::Weak { instance, own } => {
                    let mut premises = Vec::new();
                    let shared = unifier.shared(types, knowledge, instance, &mut premises, &mut FxHashMap::default());
                    unifier.premises.push(premises);
                    unifier.unify(types, own, shared, Reason::Conditional(index, unifier.premises.len() - 1));
                }
            }
            if unifier.clashes.len() >= MOST_CLASHES {
                return unifier;
            }
        }
        unifier.find_cycles(types);
        for (index, of, version) in scoped {
            let is_later = |name| knowledge.is_declared_after(version, name);
            if unifier.clashes.len() < MOST_CLASHES
                && let Some(way) = unifier.way_to(types, of, &is_later, &mut FxHashSet::default())
            {
                unifier.clash(way, Some(Reason::Constraint(index)));
            }
        }
        unifier
    }

    pub fn representative(&self, mut of: Type) -> Type {
        while let Some(member) = self.members.get(&of).filter(|member| member.leader != of) {
            of = member.leader;
        }
        of
    }

    /// A type that is no variable and that this one equals.
    pub fn structure(&self, types: &Types, of: Type) -> Option<Type> {
        let own = || types.parts(of).map_or(NONE, |_| of);
        Some(self.members.get(&self.representative(of)).map_or_else(own, |member| member.structure))
            .filter(|it| *it != NONE)
    }

    fn member(&mut self, types: &Types, of: Type) -> &mut Member {
        self.members.entry(of).or_insert_with(|| {
            self.met.push(of);
            Member { leader: of, size: 1, structure: types.parts(of).map_or(NONE, |_| of), proof: None }
        })
    }

    fn unify(&mut self, types: &Types, left: Type, right: Type, reason: Reason) {
        let mut waiting = vec![(left, right, reason)];
        while let Some((left, right, reason)) = waiting.pop() {
            let mut sides = [left, right].map(|side| (side, self.representative(side)));
            if sides[0].1 == sides[1].1 {
                continue;
            }
            let [one, other] = sides.map(|(_, class)| *self.member(types, class));
            if let (true, true) = (one.structure != NONE, other.structure != NONE)
                && let (Some((name, parts)), Some((other_name, others))) =
                    (types.parts(one.structure), types.parts(other.structure))
            {
                if name != other_name || parts.len() != others.len() {
                    self.clash(vec![(left, one.structure), (right, other.structure)], Some(reason));
                    return;
                }
                let reason = Reason::Parts(one.structure, other.structure);
                waiting.extend(parts.iter().zip(others).rev().map(|(&part, &other)| (part, other, reason)));
            }
            if one.size > other.size {
                sides.reverse();
            }
            let [(small, small_class), (large, large_class)] = sides;
            self.hang(types, small, (large, reason));
            self.member(types, small_class).leader = large_class;
            let merged = self.member(types, large_class);
            (merged.size, merged.structure) = (one.size + other.size, one.structure.min(other.structure));
        }
    }

    /// Makes a member the root of its proof tree, by turning round the edges above it, and then gives it an edge.
    fn hang(&mut self, types: &Types, mut member: Type, mut edge: (Type, Reason)) {
        while let Some((next, reason)) = self.member(types, member).proof.replace(edge) {
            (edge, member) = ((member, reason), next);
        }
    }

    fn clash(&mut self, mut equalities: Vec<(Type, Type)>, last: Option<Reason>) {
        let (mut constraints, mut followed) = (Vec::new(), FxHashSet::default());
        let mut reasons: Vec<Reason> = last.into_iter().collect();
        loop {
            match reasons.pop() {
                Some(Reason::Constraint(index)) => constraints.push(index),
                Some(Reason::Parts(one, other)) => equalities.push((one, other)),
                Some(Reason::Conditional(index, premises)) => {
                    constraints.push(index);
                    equalities.extend(&self.premises[premises]);
                }
                None => {
                    let Some((left, right)) = equalities.pop() else { break };
                    let edge = |member: Type| self.members.get(&member)?.proof;
                    let [mut up, mut down] = [left, right].map(|side| {
                        std::iter::successors(Some(side), |&member| Some(edge(member)?.0)).collect::<Vec<Type>>()
                    });
                    while up.last().is_some() && up.last() == down.last() {
                        let _ = (up.pop(), down.pop());
                    }
                    let new = up.into_iter().chain(down).filter(|&member| followed.insert(member));
                    reasons.extend(new.filter_map(edge).map(|(_, reason)| reason));
                }
            }
        }
        constraints.sort_unstable();
        constraints.dedup();
        self.clashes.push(constraints);
    }

    /// The occurs check, run once after all unifications.
    fn find_cycles(&mut self, types: &Types) {
        // For each class that was reached: its position on the path, or `None` once it is left.
        let mut reached: FxHashMap<Type, Option<usize>> = FxHashMap::default();
        for start in self.met.clone() {
            // Each entry is the type that was stepped to, its class's structure, and how many parts are done.
            let (mut path, mut next): (Vec<(Type, Type, usize)>, _) = (Vec::new(), Some(start));
            loop {
                if let Some((part, structure)) = next.and_then(|part| Some((part, self.structure(types, part)?))) {
                    match reached.get(&structure) {
                        None => {
                            reached.insert(structure, Some(path.len()));
                            path.push((part, structure, 0));
                        }
                        Some(&Some(position)) if self.clashes.len() < MOST_CLASHES => {
                            let steps = path[position + 1..].iter().map(|&(part, structure, _)| (part, structure));
                            self.clash(steps.chain([(part, structure)]).collect(), None);
                        }
                        Some(_) => {}
                    }
                }
                let Some((_, structure, done)) = path.last_mut() else { break };
                next = types.parts(*structure).and_then(|(_, parts)| parts.get(*done).copied());
                *done += 1;
                if next.is_none() {
                    reached.insert(*structure, None);
                    path.pop();
                }
            }
        }
    }

    /// The equalities that show that a type contains a constructor for which `is_wanted` holds.
    fn way_to(
        &self,
        types: &Types,
        of: Type,
        is_wanted: &impl Fn(Symbol) -> bool,
        seen: &mut FxHashSet<Type>,
    ) -> Option<Vec<(Type, Type)>> {
        let structure = self.structure(types, of).filter(|&structure| seen.insert(structure))?;
        let (name, parts) = types.parts(structure)?;
        let within = |&part: &Type| deep(|| self.way_to(types, part, is_wanted, seen));
        let mut way = is_wanted(name).then(Vec::new).or_else(|| parts.iter().find_map(within))?;
        way.push((of, structure));
        Some(way)
    }

    /// A type like this one, with a new variable for each covariant one. `premises` gets the equalities that it used.
    fn shared(
        &self,
        types: &mut Types,
        knowledge: &Knowledge,
        of: Type,
        premises: &mut Vec<(Type, Type)>,
        made: &mut FxHashMap<Type, Type>,
    ) -> Type {
        let fresh = types.variable();
        let Some(structure) = self.structure(types, of) else { return fresh };
        let Some((name, parts)) = types.parts(structure).map(|(name, parts)| (name, parts.to_vec())) else {
            return fresh;
        };
        if parts.is_empty() {
            return fresh;
        }
        premises.push((of, structure));
        // The new variable is a placeholder until this structure is finished, so a walk over a cycle ends.
        if let Some(known) = made.insert(structure, fresh) {
            made.insert(structure, known);
            return known;
        }
        let covariant = knowledge.covariant(name, parts.len());
        let mut part = |(part, is_covariant): (Type, bool)| {
            if is_covariant { deep(|| self.shared(types, knowledge, part, premises, made)) } else { part }
        };
        let parts: Vec<Type> = parts.into_iter().zip(covariant).map(&mut part).collect();
        let whole = types.constructed(name, &parts);
        made.insert(structure, whole);
        whole
    }

    /// The variables from before `start` that the constraints say something of.
    pub fn outer_variables(&self, types: &Types, start: Type) -> Vec<Type> {
        self.met.iter().copied().filter(|&member| member < start && types.parts(member).is_none()).collect()
    }

    /// The solution for a type. `made` has the type that stands for each class. There must be no clash.
    pub fn solution(&self, types: &mut Types, of: Type, made: &mut FxHashMap<Type, Type>) -> Type {
        let class = self.representative(of);
        if let Some(&known) = made.get(&class) {
            return known;
        }
        let parts =
            self.structure(types, of).and_then(|it| types.parts(it)).map(|(name, parts)| (name, parts.to_vec()));
        let solution = parts.map_or(class, |(name, parts)| {
            let parts: Vec<Type> = parts.into_iter().map(|part| deep(|| self.solution(types, part, made))).collect();
            types.constructed(name, &parts)
        });
        made.insert(class, solution);
        solution
    }
}
