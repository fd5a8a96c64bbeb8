//! Edits that copy a declaration under another name.

use super::edits::Editor;
use super::kept::Place;
use crate::language::syntax::{ClassId, Role};
use crate::logic::choices::Choices;
use crate::logic::term::Term;

/// The chance that a copy takes a name which the program has already.
const HIDING_COPY: f32 = 0.35;

impl Editor<'_> {
    /// The program with a twin for the declaration of a name, and the path that has both changes below it.
    pub(super) fn twinned<'p>(&self, usage: &'p Place, choices: &mut Choices) -> Option<(Term, &'p [usize])> {
        let (Role::Token(class), places) = (usage.role, self.places) else { return None };
        let mut declarations = Vec::new();
        for (index, list) in places.iter().enumerate().filter(|(_, it)| matches!(it.role, Role::List { .. })) {
            let elements = std::iter::successors(Some(index + 1), |&it| Some(places.get(it)?.end));
            for (position, element) in elements.take_while(|&it| it < list.end).enumerate() {
                let name = self.first_name(&places[element..places[element].end]);
                if name.is_some_and(|it| it.role == usage.role && it.term == usage.term && it.slot != usage.slot) {
                    declarations.push((list, position, element));
                }
            }
        }
        let &(list, position, element) = declarations.get(choices.below(declarations.len()))?;
        let new = self.unused_name(class, choices)?;
        let program = self.parent.replaced(&usage.path, new.clone());
        let mut items: Vec<Term> = program.at(&list.path).items().cloned().collect();
        items.insert(position + 1, self.renamed(&places[element..places[element].end], new)?);
        let shared = usage.path.iter().zip(&list.path).take_while(|(one, other)| one == other).count();
        Some((program.replaced(&list.path, Term::list(items)), &usage.path[..shared]))
    }

    /// `phrase` is a place with its descendants.
    fn first_name<'p>(&self, phrase: &'p [Place]) -> Option<&'p Place> {
        let is_name = |it: &&Place| matches!(it.role, Role::Token(class) if self.language.syntax.is_name(class));
        phrase.iter().filter(is_name).min_by_key(|place| place.path.len())
    }

    fn unused_name(&self, class: ClassId, choices: &mut Choices) -> Option<&Term> {
        let pool = self.language.syntax.pool(class).iter();
        let unused: Vec<&Term> = pool.filter(|name| self.places.iter().all(|it| it.term != **name)).collect();
        unused.get(choices.below(unused.len())).copied()
    }

    /// A phrase with its first name changed throughout.
    fn renamed(&self, phrase: &[Place], new: &Term) -> Option<Term> {
        let (old, whole) = (self.first_name(phrase)?, phrase.first()?);
        let alike = phrase.iter().filter(|place| place.role == old.role && place.term == old.term);
        Some(alike.fold(whole.term.clone(), |term, it| term.replaced(&it.path[whole.path.len()..], new.clone())))
    }

    /// A copy of a declaration needs a new name to be a second one, or that of another to hide it.
    pub(super) fn renamed_copy(&self, phrase: &[Place], choices: &mut Choices) -> Option<Term> {
        let role @ Role::Token(class) = self.first_name(phrase)?.role else { return None };
        let new = match choices.chance(HIDING_COPY) {
            true => &self.donor(self.places, role, choices)?.term,
            false => self.unused_name(class, choices)?,
        };
        self.renamed(phrase, new)
    }
}
