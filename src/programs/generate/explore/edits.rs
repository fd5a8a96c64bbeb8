//! Random edits of a program. They know only its grammar, so they serve any language.

use super::corpus::Corpus;
use super::growth::Opening;
use super::kept::{self, Place};
use crate::language::Language;
use crate::language::syntax::{ClassId, Role};
use crate::logic::choices::Choices;
use crate::logic::engine::{Sketch, mixed};
use crate::logic::term::{Path, Term};

pub struct Edit {
    pub result: Edited,
    /// The program changes only within this subterm.
    pub path: Path,
    /// The kind of place that was edited.
    pub slot: u32,
    /// A hash of the kind of edit and the kinds of place that it involves.
    pub manner: u64,
    /// It moved a phrase and changed nothing, so a name that is now unbound would fit if it were in scope.
    pub only_moves: bool,
    /// If it breaks the program, the reason is one that the goal which fails does not show.
    pub is_subtle: bool,
}

pub enum Edited {
    Whole(Term),
    /// With parts for sampling to derive, and how they were opened if growth has that way too.
    Open(Sketch, Option<Opening>),
}

#[derive(Clone, Copy)]
enum Kind {
    /// Puts in what stands elsewhere in the same program, which makes overriding, hiding, cycles and duplicates.
    Borrow,
    /// Puts in what stands in another kept program.
    Splice,
    /// Puts in something that the grammar makes up.
    Invent,
    /// Puts in or adds a phrase with no parts but names that the program has.
    Mention,
    /// Changes all occurrences of a name or a type together.
    Everywhere,
    /// Takes another production, with the same parts.
    Recast,
    /// Puts a phrase's own part in its place.
    Hoist,
    Delete,
    Move,
    /// Moves an element to another list, which takes a declaration out of the reach of its uses.
    Transfer,
    /// Adds a copy of an element, from the same program or another.
    Copy,
    /// Copies a declaration under a new name, and makes one use refer to the copy. The two differ in nothing else.
    Twin,
    /// Opens a gap for the rules to fill, which makes the uses of what is declared.
    Derive,
}

const FOR_PHRASES: [(Kind, f32); 8] = [
    (Kind::Mention, 3.0),
    (Kind::Borrow, 3.0),
    (Kind::Splice, 1.5),
    (Kind::Invent, 1.5),
    (Kind::Everywhere, 0.7),
    (Kind::Recast, 2.0),
    (Kind::Hoist, 1.0),
    (Kind::Derive, 3.0),
];
const FOR_LISTS: [(Kind, f32); 8] = [
    (Kind::Mention, 1.0),
    (Kind::Transfer, 3.0),
    (Kind::Delete, 3.0),
    (Kind::Move, 1.0),
    (Kind::Copy, 3.0),
    (Kind::Derive, 3.0),
    (Kind::Borrow, 0.5),
    (Kind::Invent, 0.5),
];
const FOR_TOKENS: [(Kind, f32); 4] =
    [(Kind::Borrow, 5.0), (Kind::Invent, 1.0), (Kind::Everywhere, 2.0), (Kind::Twin, 2.0)];

/// The rules seldom look at a literal, so one is edited this much less often than a name.
const LITERAL_SHARE: f32 = 0.2;
/// The chance that a borrowed name may come from another class of names.
const OTHER_CLASS: f32 = 0.15;
/// The chance that a name is changed everywhere to one from its pool, which the program may not declare.
const NEW_NAME: f32 = 0.3;
/// The chance that a new name is one that the rules mention, such as `self` or that of a built-in class.
const SPECIAL_NAME: f32 = 0.35;
/// The chance that a copy gets another name, as a second declaration must.
const RENAMED_COPY: f32 = 0.65;

pub struct Editor<'a> {
    pub language: &'a Language,
    pub corpus: &'a Corpus,
    pub parent: &'a Term,
    /// The parent's.
    pub places: &'a [Place],
}

impl Editor<'_> {
    /// `None` when the edit that was drawn does not apply, or changes nothing.
    pub fn draw(&self, choices: &mut Choices) -> Option<Edit> {
        let places = self.places;
        let index = choices.below(places.len());
        let place = &places[index];
        let kinds: &[(Kind, f32)] = match place.role {
            Role::Phrase(_) => &FOR_PHRASES,
            Role::List { .. } => &FOR_LISTS,
            Role::Token(class) if self.language.syntax.is_name(class) || choices.chance(LITERAL_SHARE) => &FOR_TOKENS,
            Role::Token(_) => return None,
        };
        let kind = kinds[choices.weighted(kinds.iter().map(|(_, weight)| *weight))?].0;
        let edit = |result, path: &[usize], detail: u64| {
            Some(Edit {
                result,
                path: path.to_vec(),
                slot: place.slot,
                manner: mixed([kind as u64, place.slot.into(), detail]),
                only_moves: matches!(kind, Kind::Move | Kind::Transfer),
                is_subtle: false,
            })
        };
        let (new, detail) = match (kind, place.role) {
            (Kind::Derive, _) => {
                let opening = self.corpus.growth.any_at(place, choices)?;
                let sketch =
                    self.corpus.growth.opened(self.language, self.parent, vec![(&place.path, opening)], None, choices);
                return edit(Edited::Open(sketch, Some(opening)), &place.path, 0);
            }
            (Kind::Recast, Role::Phrase(category)) => {
                let shape = self.language.syntax.recast(category, &place.term, choices)?;
                let program = self.parent.replaced(&place.path, shape.term.clone());
                let result = if !shape.term.is_ground() && choices.chance(0.5) {
                    Edited::Open(self.language.sketch(program, shape.gaps), None)
                } else {
                    Edited::Whole(self.language.syntax.fill(&program, choices)?)
                };
                return edit(result, &place.path, 0);
            }
            (Kind::Transfer, _) => {
                let (program, path) = self.transferred(place, choices)?;
                return edit(Edited::Whole(program), path, 0);
            }
            (Kind::Twin, _) => {
                let (program, path) = self.twinned(place, choices)?;
                return edit(Edited::Whole(program), path, 0).map(|edit| Edit { is_subtle: true, ..edit });
            }
            (Kind::Invent, Role::Token(class)) if let Some(name) = self.special_name(class, choices) => {
                (name.clone(), 1)
            }
            (Kind::Invent, _) => {
                let program = self.parent.replaced(&place.path, Term::Var(0));
                return edit(Edited::Whole(self.language.syntax.fill(&program, choices)?), &place.path, 0);
            }
            (Kind::Everywhere, _) => {
                let new = match place.role {
                    Role::Token(class) if let Some(name) = self.special_name(class, choices) => name,
                    Role::Token(class) if choices.chance(NEW_NAME) => choices.pick(self.language.syntax.pool(class)),
                    role => &self.donor(places, role, choices)?.term,
                };
                // One kind of place may be spared, so that all uses of a name change and its declaration does not.
                let mut program = self.parent.clone();
                let spared =
                    choices.chance(0.5).then(|| self.donor(places, place.role, choices)).flatten().map(|it| it.slot);
                let is_alike =
                    |other: &&Place| other.role == place.role && other.term == place.term && Some(other.slot) != spared;
                for other in places.iter().filter(is_alike) {
                    program = program.replaced(&other.path, new.clone());
                }
                return edit(Edited::Whole(Some(program).filter(|_| *new != place.term)?), &[], 0);
            }
            (Kind::Borrow, Role::Token(class)) if choices.chance(OTHER_CLASS) => {
                taken(self.lookalike(places, class, choices)?)
            }
            (Kind::Mention, role @ Role::Phrase(_)) => (self.mention(role, choices)?, 0),
            (Kind::Borrow, role) => taken(self.donor(places, role, choices)?),
            (Kind::Splice, role) => (self.donor(&self.stranger(choices)?, role, choices)?.term.clone(), 0),
            (Kind::Hoist, role) => (self.donor(&places[index + 1..place.end], role, choices)?.term.clone(), 0),
            (_, Role::List { min, element }) => self.list(kind, &place.term, min, element.role(), choices)?,
            _ => return None,
        };
        (new != place.term).then_some(())?;
        edit(Edited::Whole(self.parent.replaced(&place.path, new)), &place.path, detail)
    }

    /// The new list, and a detail that tells the first position, the last and the others apart.
    fn list(&self, kind: Kind, list: &Term, min: usize, element: Role, choices: &mut Choices) -> Option<(Term, u64)> {
        let mut items: Vec<Term> = list.items().cloned().collect();
        let position = match kind {
            Kind::Delete if items.len() > min => {
                let position = choices.below(items.len());
                items.remove(position);
                position
            }
            Kind::Move if items.len() > 1 => {
                let item = items.remove(choices.below(items.len()));
                let position = choices.below(items.len() + 1);
                items.insert(position, item);
                position
            }
            Kind::Mention => {
                let position = choices.below(items.len() + 1);
                items.insert(position, self.mention(element, choices)?);
                position
            }
            Kind::Copy => {
                let from = if choices.chance(0.6) { self.places } else { &self.stranger(choices)?[..] };
                let position = choices.below(items.len() + 1);
                let donor = self.donor(from, element, choices)?;
                let phrase = &from[from.element_offset(donor)?..donor.end];
                let renamed = choices.chance(RENAMED_COPY).then(|| self.renamed_copy(phrase, choices)).flatten();
                items.insert(position, renamed.unwrap_or_else(|| donor.term.clone()));
                position
            }
            _ => return None,
        };
        Some((Term::list(items.iter().cloned()), u64::from(position == 0) + 2 * u64::from(position + 1 >= items.len())))
    }

    /// The program with an element of a list moved to another list, and the path that has both lists below it.
    fn transferred<'p>(&self, from: &'p Place, choices: &mut Choices) -> Option<(Term, &'p [usize])> {
        let Role::List { min, element } = from.role else { return None };
        let mut items: Vec<Term> = from.term.items().cloned().collect();
        (items.len() > min).then_some(())?;
        let moved = items.remove(choices.below(items.len()));
        let is_apart = |to: &Place| !to.path.starts_with(&from.path) && !from.path.starts_with(&to.path);
        let takes_it =
            |to: &Place| matches!(to.role, Role::List { element: own, .. } if own == element) && is_apart(to);
        let to = any_of(self.places, choices, takes_it)?;
        let mut others: Vec<Term> = to.term.items().cloned().collect();
        others.insert(choices.below(others.len() + 1), moved);
        let program = self.parent.replaced(&from.path, Term::list(items)).replaced(&to.path, Term::list(others));
        let shared = from.path.iter().zip(&to.path).take_while(|(one, other)| one == other).count();
        Some((program, &from.path[..shared]))
    }

    fn mention(&self, role: Role, choices: &mut Choices) -> Option<Term> {
        let (Role::Phrase(category), syntax) = (role, &self.language.syntax) else { return None };
        syntax.mention(category, choices, |class, choices| {
            Some(self.donor(self.places, Role::Token(class), choices)?.term.clone())
        })
    }

    fn special_name(&self, class: ClassId, choices: &mut Choices) -> Option<&Term> {
        let names = self.language.special_names(class);
        (!names.is_empty() && choices.chance(SPECIAL_NAME)).then(|| choices.pick(names))
    }

    fn stranger(&self, choices: &mut Choices) -> Option<Vec<Place>> {
        Some(kept::places(self.language, &self.corpus.draw(1, choices)?.smallest.program))
    }

    pub(super) fn donor<'p>(&self, places: &'p [Place], role: Role, choices: &mut Choices) -> Option<&'p Place> {
        any_of(places, choices, |place| place.role == role)
    }

    fn lookalike<'p>(&self, places: &'p [Place], class: ClassId, choices: &mut Choices) -> Option<&'p Place> {
        let syntax = &self.language.syntax;
        let is_other_name =
            |place: &Place| matches!(place.role, Role::Token(other) if other != class && syntax.is_name(other));
        any_of(places, choices, is_other_name)
            .filter(|place| syntax.is_name(class) && syntax.accepts(class, &place.term))
    }
}

/// A donor's term, with the kind of place that a name came from.
fn taken(donor: &Place) -> (Term, u64) {
    (donor.term.clone(), if matches!(donor.role, Role::Token(_)) { donor.slot.into() } else { 0 })
}

fn any_of<'p>(places: &'p [Place], choices: &mut Choices, fits: impl Fn(&Place) -> bool) -> Option<&'p Place> {
    let chosen = choices.below(places.iter().filter(|place| fits(place)).count());
    places.iter().filter(|place| fits(place)).nth(chosen)
}
