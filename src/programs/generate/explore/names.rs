//! Features for names: where one is declared, what it hides, and where it meets another of the same spelling.
//!
//! The rules show a meeting only where a lookup passes both names. A faulty checker may trip over it anywhere, by
//! letting a scope leak or by mixing two namespaces.

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::logic::engine::{Aspect, Failure, Feature, Reference, Watched, mixed};
use crate::logic::rules::Sort;
use crate::logic::term::{Functor, Symbol, Term, deep};

/// Each pair of occurrences is compared, so only this many are looked at.
const MOST_OCCURRENCES: usize = 300;
/// A declaration's context has this many of the constructs around it.
const CONTEXT_DEPTH: usize = 3;

/// The first part of each kind of feature's hash.
enum Kind {
    Declared = 100,
    Found,
    Hides,
    Follows,
    Meets,
    Repeats,
}

/// The places that have been seen to declare a name.
#[derive(Clone, Default)]
pub struct Declarations(FxHashSet<u64>);

/// The names of one program, from left to right.
pub struct Names<'a> {
    language: &'a Language,
    occurrences: Vec<Occurrence>,
    constructs: Vec<Construct>,
    identities: usize,
}

struct Occurrence {
    name: Symbol,
    /// A hash of the argument that it stands in.
    place: u64,
    /// The same, with the constructs around it and the form of its own.
    context: u64,
    construct: usize,
}

/// A compound term other than a list's cell. A whole list counts as one.
#[derive(Clone, Copy)]
struct Construct {
    parent: usize,
    /// Which part of its parent it is in.
    part: usize,
    functor: Functor,
    sort: Option<Sort>,
    /// It and those around it, the nearest first. One within another of its sort takes that one's place.
    kinds: [u64; CONTEXT_DEPTH],
}

impl<'a> Names<'a> {
    pub fn of(language: &'a Language, program: &Term) -> Names<'a> {
        let top = Construct { parent: 0, part: 0, functor: Functor::CONS, sort: None, kinds: [0; CONTEXT_DEPTH] };
        let mut names = Names { language, occurrences: Vec::new(), constructs: vec![top], identities: 0 };
        names.collect(program, Some(language.sorts.program()), 0, 0, 0);
        names
    }

    /// `form` is a hash of the alternatives that the parent's other parts take, such as whether a class has a parent.
    fn collect(&mut self, term: &Term, sort: Option<Sort>, parent: usize, part: usize, form: u64) {
        let (Language { engine, sorts, .. }, above) = (self.language, self.constructs[parent]);
        let Some(functor) = term.functor() else { return };
        if functor.arity == 0 {
            if engine.is_name(functor.name) {
                let place = mixed([above.kinds[0], if above.functor == Functor::CONS { 0 } else { part as u64 }]);
                let context = mixed([place, above.kinds[1], above.kinds[2], form]);
                self.occurrences.push(Occurrence { name: functor.name, place, context, construct: parent });
            }
            return;
        }
        let [first, second, third] = above.kinds;
        let own = mixed([functor.name.id().into(), functor.arity as u64]);
        let kinds = match functor {
            Functor::CONS => [mixed([first, part as u64]), second, third],
            _ if sort == above.sort => [own, second, third],
            _ => [own, first, second],
        };
        let index = self.constructs.len();
        if functor == Functor::CONS {
            self.constructs.push(Construct { parent, part, functor, sort: above.sort, kinds });
            let element = sort.and_then(|sort| sorts.element(sort));
            return (0..).zip(term.items()).for_each(|(part, item)| self.collect(item, element, index, part, 0));
        }
        self.constructs.push(Construct { parent, part, functor, sort, kinds });
        let sort_of = |part: usize| sorts.child(sort?, functor, part);
        let mut form = 0;
        if let [Term::Atom(name), .., body] | [_, Term::Atom(name), .., body] = term.args()
            && engine.is_name(*name)
        {
            self.identities +=
                usize::from(body.args() == [Term::Atom(*name)] && term.args()[0].as_atom() == Some(*name));
        }
        if term.args().iter().any(|part| part.as_atom().is_some_and(|name| engine.is_name(name))) {
            let alternatives =
                term.args().iter().enumerate().filter(|&(part, _)| sort_of(part).is_some_and(|it| sorts.is_flat(it)));
            form = alternatives
                .filter_map(|(_, part)| part.functor())
                .fold(0, |form, it| mixed([form, it.name.id().into()]));
        }
        for (part, inner) in term.args().iter().enumerate() {
            deep(|| self.collect(inner, sort_of(part), index, part, form));
        }
    }

    /// Adds the features of a well-typed program's names. Returns how many are idle: they are declared and never used,
    /// or are bound around nothing but their own use.
    pub fn add_features(&self, watched: &mut Watched, declarations: &Declarations) -> usize {
        let Watched { features, references, binders, .. } = watched;
        let mut telling = Vec::new();
        let mut add = |parts: [u64; 5]| features.push(Feature::new(Aspect::Name, parts));
        let (mut is_used, mut found) = (vec![false; self.occurrences.len()], vec![None; self.occurrences.len()]);
        for (index, reference) in references.iter().enumerate() {
            let &Reference { route, user, binder, hidden, value, is_tested, rule_use } = reference;
            let (context, is_tested) = (self.occurrences[binder].context, u64::from(is_tested));
            let Some(user) = user.filter(|&user| user != binder) else { continue };
            (is_used[binder], found[user]) = (true, Some((binder, is_tested)));
            let place = self.occurrences[user].place;
            add([Kind::Declared as u64, route, place, context, is_tested]);
            add([Kind::Found as u64, route, value, self.occurrences[binder].place, is_tested]);
            if let Some((hidden, differs)) = hidden {
                let hiding = mixed([self.occurrences[hidden].place, self.relation(hidden, binder)]);
                add([
                    Kind::Hides as u64,
                    route,
                    self.occurrences[binder].place,
                    hiding,
                    is_tested & u64::from(differs),
                ]);
                // Finding the hidden binding would change the verdict, which makes this as telling as a new clause.
                let parts = [Kind::Hides as u64, self.occurrences[binder].context, hiding];
                telling.extend((differs && is_tested == 1).then(|| Feature::new(Aspect::Path, parts)));
            }
            if let Some(before) = references[..index].last().filter(|before| before.rule_use == rule_use) {
                add([Kind::Follows as u64, route, self.occurrences[before.binder].context, value, is_tested]);
            }
        }
        let looked_at = &self.occurrences[..self.occurrences.len().min(MOST_OCCURRENCES)];
        let mut lonely = 0;
        for (index, one) in looked_at.iter().enumerate() {
            let (mut is_alone, declares) = (true, declarations.has(one));
            for (other_index, other) in self.namesakes(index) {
                is_alone = false;
                let (binder, is_tested) = found[index].unwrap_or((index, 0));
                if declarations.has(other) && other_index != binder && (!declares || other_index < index) {
                    add([Kind::Meets as u64, one.place, other.place, self.relation(other_index, index), is_tested]);
                }
            }
            lonely += usize::from(is_alone);
        }
        features.extend(telling);
        let unused = binders.iter().filter(|&&binder| !std::mem::replace(&mut is_used[binder], true)).count();
        lonely + if references.is_empty() { lonely } else { unused } + 2 * self.identities
    }

    /// Adds marks for where the names of a failing goal are declared, be that in scope or not. A checker that wrongly
    /// finds such a name accepts the program only if its type `would_fit`, so those marks are worth most.
    pub fn add_marks(&self, failure: &mut Failure, declarations: &Declarations, would_fit: bool) {
        let Failure { site, marks, names, is_unbound, last_reference, .. } = failure;
        let site = mixed([*site, u64::from(*is_unbound)]);
        let before = last_reference.map(|it| mixed([self.occurrences[it.binder].context, it.value]));
        marks.extend(before.map(|before| (mixed([Kind::Follows as u64, site, before]), 1)));
        if let &[one, other] = &names[..] {
            let places = [one, other].map(|index| self.occurrences[index].context);
            marks.push((mixed([Kind::Meets as u64, site, places[0], places[1], self.relation(one, other)]), 4));
        }
        for &user in names.iter().filter(|_| *is_unbound) {
            let mut declared = self.namesakes(user).filter(|(_, other)| declarations.has(other)).peekable();
            let place = self.occurrences[user].place;
            marks.extend(declared.peek().is_none().then(|| (mixed([Kind::Declared as u64, site, place]), 8)));
            let alike = self.namesakes(user).filter(|(_, other)| other.place == place);
            let nearest = alike.filter_map(|(other, _)| self.distance(other, user)).min().unwrap_or(0);
            marks.push((mixed([Kind::Repeats as u64, site, nearest.min(2) as u64]), 12));
            for (index, other) in declared {
                let relation = self.relation(index, user);
                let site = mixed([site, would_fit.into()]);
                let [by_place, by_context] = if would_fit { [12, 6] } else { [5, 2] };
                marks.push((mixed([Kind::Declared as u64, site, other.place, relation]), by_place));
                marks.push((
                    mixed([Kind::Found as u64, site, other.context, relation, before.unwrap_or(0)]),
                    by_context,
                ));
            }
        }
    }

    fn namesakes(&self, index: usize) -> impl Iterator<Item = (usize, &Occurrence)> {
        let (name, all) = (self.occurrences[index].name, self.occurrences.iter().enumerate().take(MOST_OCCURRENCES));
        all.filter(move |&(other, occurrence)| occurrence.name == name && other != index)
    }

    /// How far apart two occurrences are, if they are the names of two elements of one list.
    fn distance(&self, one: usize, other: usize) -> Option<usize> {
        let [one, other] = [one, other].map(|index| self.constructs[self.occurrences[index].construct]);
        (one.parent == other.parent && self.constructs[one.parent].functor == Functor::CONS)
            .then(|| one.part.abs_diff(other.part))
    }

    /// A hash of how an occurrence stands to a declaration: which comes first, and the least construct that has both.
    fn relation(&self, declaration: usize, other: usize) -> u64 {
        let own = self.occurrences[declaration].construct;
        let (mut one, mut common, mut part) = (own, self.occurrences[other].construct, usize::MAX);
        while one != common {
            if one > common {
                one = self.constructs[one].parent;
            } else {
                (common, part) = (self.constructs[common].parent, self.constructs[common].part);
            }
        }
        let Construct { functor, kinds, sort, .. } = self.constructs[common];
        let is_nested = sort.is_some_and(|sort| !self.language.sorts.is_flat(sort));
        let around = match functor {
            Functor::CONS => kinds[0],
            _ if common == own => mixed([kinds[0], part as u64]),
            _ if is_nested => 0,
            _ => kinds[0],
        };
        mixed([around, u64::from(declaration < other)])
    }
}

impl Declarations {
    pub fn learn(&mut self, names: &Names, watched: &Watched) {
        let found = watched.references.iter().map(|reference| reference.binder);
        self.0.extend(watched.binders.iter().copied().chain(found).map(|binder| names.occurrences[binder].place));
    }

    /// Scryer does not say what declares a name, so there any place may.
    fn has(&self, occurrence: &Occurrence) -> bool {
        self.0.is_empty() || self.0.contains(&occurrence.place)
    }
}
