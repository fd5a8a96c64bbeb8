//! Opens gaps in a program for sampling to fill, so that it grows and keeps what it had.
//!
//! Some gaps can nearly always be filled, such as one more statement. Others seldom can, such as one more argument.
//! Exploration counts which are which.

use rustc_hash::FxHashMap;

use super::kept::{self, Kept, Place};
use crate::language::Language;
use crate::language::syntax::{Content, Role, Shape};
use crate::logic::choices::Choices;
use crate::logic::engine::Sketch;
use crate::logic::term::{Path, Term};

/// How likely each kind of opening is, beside its record. A new element disturbs a program least.
const WEIGHT_OF_INSERTING: f32 = 1.0;
const WEIGHT_OF_REPLACING: f32 = 3.0;
const WEIGHT_OF_WRAPPING: f32 = 1.2;
/// People seldom write an empty block, so one is filled this much more often than another list grows.
const WEIGHT_OF_FILLING: f32 = 8.0;
/// A list of types or parameters grows less often, or it would soon be longer than people write them.
const WEIGHT_WITHOUT_NODES: f32 = 0.3;
/// No more openings are made once the chance of filling all of them would fall below this.
const LEAST_CHANCE: f32 = 0.35;
const LEAST_SUCCESSES: u32 = 20;
const TRIES_PER_SUCCESS: u32 = 6;

/// A way to open a gap, apart from where in a program it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Opening {
    /// One more element in a list of this slot.
    Insert(u32),
    /// Another phrase in place of a leaf in this slot.
    Replace(u32),
    /// A phrase of this category inside the wrapper with this number.
    Wrap(usize, usize),
}

/// A place where a program can grow.
pub struct Site {
    path: Path,
    slot: u32,
    form: Form,
    /// A program has many lists of statements and one of classes. Each kind of list grows alike all the same, and all
    /// phrases together get a few shares.
    share: f32,
}

#[derive(Clone, Copy)]
enum Form {
    List {
        is_empty: bool,
    },
    /// A leaf has no name either, since the use of one may be just what the program was kept for.
    Phrase {
        category: usize,
        is_leaf: bool,
    },
}

#[derive(Clone, Copy, Default)]
struct Record {
    tries: u32,
    successes: u32,
    /// The successes that added nodes, as one more parameter or field does not.
    gains: u32,
}

#[derive(Clone, Default)]
pub struct Growth {
    /// By category.
    wrappers: Vec<Vec<Shape>>,
    records: FxHashMap<Opening, Record>,
    /// For each category, how promising each of its wrappers is.
    promises: Vec<Vec<f32>>,
    best_promises: Vec<f32>,
    is_reliable: bool,
}

impl Growth {
    pub fn new(language: &Language) -> Growth {
        let syntax = &language.syntax;
        let wrappers: Vec<_> = (0..syntax.category_count()).map(|category| syntax.wrappers(category)).collect();
        let mut growth = Growth { wrappers, ..Growth::default() };
        growth.review();
        growth
    }

    /// `gain` is how many nodes filling the opening added, or `None` if it could not be filled.
    pub fn record(&mut self, opening: Opening, gain: Option<u32>) {
        let record = self.records.entry(opening).or_default();
        record.tries += 1;
        record.successes += u32::from(gain.is_some());
        record.gains += u32::from(gain > Some(0));
    }

    /// Works out the promise of each wrapper from its record so far.
    pub fn review(&mut self) {
        let sum = |count: fn(&Record) -> u32| self.records.values().map(count).sum::<u32>();
        self.is_reliable = sum(|it| it.successes) >= LEAST_SUCCESSES.max(sum(|it| it.tries) / TRIES_PER_SUCCESS);
        let of_category = |(category, wrappers): (usize, &Vec<Shape>)| {
            (0..wrappers.len()).map(|number| self.promise(Opening::Wrap(category, number))).collect()
        };
        self.promises = self.wrappers.iter().enumerate().map(of_category).collect();
        self.best_promises = self.promises.iter().map(|all| all.iter().copied().fold(0.0, f32::max)).collect();
    }

    fn record_of(&self, opening: Opening) -> Record {
        self.records.get(&opening).copied().unwrap_or_default()
    }

    fn chance_of_success(&self, opening: Opening) -> f32 {
        let Record { tries, successes, .. } = self.record_of(opening);
        (successes as f32 + 0.5) / (tries as f32 + 1.0)
    }

    fn takes_nodes(&self, opening: Opening) -> bool {
        let Record { successes, gains, .. } = self.record_of(opening);
        !matches!(opening, Opening::Insert(_)) || 2 * gains >= successes
    }

    /// A case has several gaps and needs all of them filled, so an opening that often fails is almost never taken.
    fn promise(&self, opening: Opening) -> f32 {
        self.chance_of_success(opening).powi(4) * if self.takes_nodes(opening) { 1.0 } else { WEIGHT_WITHOUT_NODES }
    }

    /// Whether gaps can be filled often enough for growing to be cheaper than deriving from the root.
    pub fn is_reliable(&self) -> bool {
        self.is_reliable
    }

    /// Any opening at a place, whatever its record.
    pub fn any_at(&self, place: &Place, choices: &mut Choices) -> Option<Opening> {
        match place.role {
            Role::List { .. } => Some(Opening::Insert(place.slot)),
            Role::Phrase(category) if !self.wrappers[category].is_empty() && choices.chance(0.5) => {
                Some(Opening::Wrap(category, choices.below(self.wrappers[category].len())))
            }
            Role::Phrase(_) => Some(Opening::Replace(place.slot)),
            Role::Token(_) => None,
        }
    }

    /// A sketch with up to `count` promising openings, none of which moves or changes the subterm at `fixed`.
    pub fn sketch(
        &self,
        language: &Language,
        kept: &Kept,
        count: usize,
        fixed: Option<&[usize]>,
        choices: &mut Choices,
    ) -> Option<Sketch> {
        let sites = kept.sites.get_or_init(|| sites(language, &kept.program));
        let mut weights: Vec<f32> = sites.iter().flat_map(|site| self.weights_at(site, fixed)).collect();
        let (mut openings, mut chance) = (Vec::new(), 1.0);
        while openings.len() < count {
            // A new element may have little room in it, so the first of several gaps is a phrase, which can take any size.
            let is_allowed = |index: usize| {
                count == 1 || !openings.is_empty() || !matches!(sites[index / 2].form, Form::List { .. })
            };
            let allowed =
                weights.iter().enumerate().map(|(index, &weight)| if is_allowed(index) { weight } else { 0.0 });
            let Some(drawn) = choices.weighted(allowed).or_else(|| choices.weighted(weights.iter().copied())) else {
                break;
            };
            let (index, site) = (drawn / 2, &sites[drawn / 2]);
            let opening = match (site.form, drawn % 2) {
                (Form::List { .. }, _) => Opening::Insert(site.slot),
                (Form::Phrase { category, .. }, 1) => {
                    Opening::Wrap(category, choices.weighted(self.promises[category].iter().copied())?)
                }
                (Form::Phrase { .. }, _) => Opening::Replace(site.slot),
            };
            // A list that has elements can take any number of new ones.
            if !matches!(site.form, Form::List { is_empty: false }) {
                weights[2 * index..2 * index + 2].fill(0.0);
            }
            chance *= self.chance_of_success(opening);
            if chance < LEAST_CHANCE && !openings.is_empty() {
                break;
            }
            openings.push((&site.path, opening));
        }
        (!openings.is_empty()).then(|| self.opened(language, &kept.program, openings, fixed, choices))
    }

    /// The weights of inserting or replacing at a site, and of wrapping it.
    fn weights_at(&self, site: &Site, fixed: Option<&[usize]>) -> [f32; 2] {
        match site.form {
            _ if fixed.is_some_and(|fixed| site.path.starts_with(fixed)) => [0.0; 2],
            Form::List { is_empty } => {
                let opening = Opening::Insert(site.slot);
                let share = if is_empty && self.takes_nodes(opening) { WEIGHT_OF_FILLING } else { site.share };
                [share * WEIGHT_OF_INSERTING * self.promise(opening), 0.0]
            }
            Form::Phrase { .. } if fixed.is_some_and(|fixed| fixed.starts_with(&site.path)) => [0.0; 2],
            Form::Phrase { category, is_leaf } => {
                let replacing = if is_leaf { self.promise(Opening::Replace(site.slot)) } else { 0.0 };
                [WEIGHT_OF_REPLACING * replacing, WEIGHT_OF_WRAPPING * self.best_promises[category]]
                    .map(|it| it * site.share)
            }
        }
    }

    /// Makes openings, each given with the path of its place.
    pub fn opened(
        &self,
        language: &Language,
        program: &Term,
        mut openings: Vec<(&Path, Opening)>,
        fixed: Option<&[usize]>,
        choices: &mut Choices,
    ) -> Sketch {
        // The last place is opened first, so that the paths of the others still hold.
        openings.sort_by_key(|(path, _)| std::cmp::Reverse(*path));
        let (mut program, mut gaps) = (program.clone(), 0);
        for (first, (path, opening)) in (0..).step_by(Shape::VARIABLES as usize).zip(openings) {
            let old = program.at(path);
            let (new, more) = match opening {
                Opening::Replace(_) => (Term::Var(first), 1),
                Opening::Insert(_) => {
                    let mut items: Vec<Term> = old.items().cloned().collect();
                    let holds_fixed = fixed.is_some_and(|fixed| fixed.starts_with(path));
                    let position = if holds_fixed { items.len() } else { items.len() - choices.below(items.len() + 1) };
                    items.insert(position, Term::Var(first));
                    (Term::list(items), self.takes_nodes(opening).into())
                }
                Opening::Wrap(category, number) => {
                    let Shape { term, gaps } = &self.wrappers[category][number];
                    let part = &mut |variable| {
                        if variable == Shape::INNER { old.clone() } else { Term::Var(first + variable) }
                    };
                    (term.map_variables(part), *gaps)
                }
            };
            (program, gaps) = (program.replaced(path, new), gaps + more);
        }
        language.sketch(program, gaps)
    }
}

fn sites(language: &Language, program: &Term) -> Box<[Site]> {
    let places = kept::places(language, program);
    let is_name = |place: &Place| matches!(place.role, Role::Token(class) if language.syntax.is_name(class));
    let lists: Vec<u32> = places.iter().filter(|it| matches!(it.role, Role::List { .. })).map(|it| it.slot).collect();
    let phrases = places.iter().filter(|place| place.is_judged).count();
    let site = |(index, place): (usize, &Place)| {
        let (form, alike) = match place.role {
            Role::List { element: Content::Phrase(_), .. } => {
                (Form::List { is_empty: place.term == Term::NIL }, lists.iter().filter(|&&it| it == place.slot).count())
            }
            Role::Phrase(category) if place.is_judged => {
                let is_leaf = !places[index + 1..place.end].iter().any(|inner| inner.is_judged || is_name(inner));
                (Form::Phrase { category, is_leaf }, phrases)
            }
            _ => return None,
        };
        Some(Site { path: place.path.clone(), slot: place.slot, form, share: 1.0 / alike as f32 })
    };
    places.iter().enumerate().filter_map(site).collect()
}
