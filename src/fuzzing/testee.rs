//! A checker under test: which programs it gets, and how it is given many at once without their disturbing each other.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::{Oracle, Symptom, gist};
use crate::language::Language;
use crate::logic::term::Term;
use crate::programs::generate::Specimen;
use crate::run::checker::{Answer, Outcome, RunError, Runner};
use crate::text::progress::note;

/// Wrong answers in company are each confirmed alone, until this many of their kind and message have been. A checker may
/// be wrong on a third of all programs, and confirming those would cost all that was won.
const CONFIRMATIONS: usize = 3;
/// One that is overturned calls for this many more.
const DOUBT: isize = 20;

pub struct Testee<'a> {
    pub runner: &'a Runner,
    pub oracle: Oracle<'a>,
    /// The language without the features that this checker lacks.
    narrower: Option<Language>,
    company: Mutex<Company>,
}

/// What is known of how the checker treats several programs in one run.
#[derive(Default)]
struct Company {
    manner: Manner,
    reads_every_file: bool,
    /// For each kind and message, the confirmations less the doubt that overturned answers have raised.
    trust: FxHashMap<(Symptom, String), isize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Manner {
    #[default]
    AsWritten,
    /// The files of a run see each other's declarations, so each program gets names of its own.
    RenamedApart,
    Alone,
}

/// A labelled program with its text.
pub type Question<'q> = (&'q Specimen, &'q str);

impl<'a> Testee<'a> {
    pub fn new(runner: &'a Runner, oracle: Oracle<'a>, narrower: Option<Language>) -> Testee<'a> {
        let manner = if runner.takes_many() { Manner::AsWritten } else { Manner::Alone };
        Testee { runner, oracle, narrower, company: Mutex::new(Company { manner, ..Company::default() }) }
    }

    pub fn name(&self) -> &str {
        &self.runner.checker().name
    }

    /// Whether a program uses only features that the checker has.
    pub fn takes(&self, Specimen { program, verdict, .. }: &Specimen) -> bool {
        self.narrower.as_ref().is_none_or(|narrower| {
            narrower.check(program).name() == verdict.name()
                && narrower.is_testable(program, verdict.typing().is_some())
        })
    }

    pub fn answers_together(&self) -> bool {
        self.company().manner != Manner::Alone
    }

    fn company(&self) -> MutexGuard<'_, Company> {
        self.company.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The answers that the checker would give to each program alone, in as few runs as it allows.
    pub fn answers(&self, questions: &[Question]) -> Result<Vec<Answer>, RunError> {
        loop {
            let manner = self.company().manner;
            if manner == Manner::Alone || questions.len() < 2 {
                return questions.iter().map(|(_, text)| self.runner.run(text)).collect();
            }
            if let Some(answers) = self.answers_in(manner, questions)? {
                return Ok(answers);
            }
        }
    }

    /// `None` when the manner turns out not to work, and has been changed.
    fn answers_in(&self, manner: Manner, questions: &[Question]) -> Result<Option<Vec<Answer>>, RunError> {
        let renamed = |(index, question): (usize, &Question)| {
            (manner == Manner::RenamedApart).then(|| renamed_apart(self.oracle.language, *question, &suffix(index)))?
        };
        let renamed: Vec<Option<String>> = questions.iter().enumerate().map(renamed).collect();
        let text = |index: usize| renamed[index].as_deref().unwrap_or(questions[index].1);
        let mut answers = vec![Answer::bare(Outcome::Accept); questions.len()];
        // Programs are grouped by their verdicts, so that a correct checker needs one run for each.
        let groups: (Vec<usize>, Vec<usize>) =
            (0..questions.len()).partition(|&it| questions[it].0.verdict.typing().is_some());
        for (group, is_together) in [(&groups.0, true), (&groups.1, self.runner.names_files())] {
            for indices in group.chunks(if is_together { usize::MAX } else { 1 }) {
                let texts: Vec<&str> = indices.iter().map(|&index| text(index)).collect();
                for (&index, answer) in indices.iter().zip(self.runner.run_all(&texts)?) {
                    answers[index] =
                        if renamed[index].is_some() { without_suffix(answer, &suffix(index)) } else { answer };
                }
            }
        }
        if !self.reads_every_file(&answers, text)? {
            return Ok(self.change_to(Manner::Alone, "does not check every file of a run, so it gets one at a time"));
        }
        let mut overturned = 0;
        for (question, answer) in questions.iter().zip(&mut answers) {
            overturned += usize::from(!self.confirm(*question, answer)?);
            if overturned > 0 && manner == Manner::AsWritten {
                return Ok(self.change_to(
                    Manner::RenamedApart,
                    "lets the files of a run see each other, so their names are made to differ",
                ));
            }
            if overturned > CONFIRMATIONS + questions.len() / 4 {
                return Ok(self
                    .change_to(Manner::Alone, "answers otherwise when it gets many files, so it gets one at a time"));
            }
        }
        Ok(Some(answers))
    }

    fn change_to<T>(&self, manner: Manner, reason: &str) -> Option<T> {
        let mut company = self.company();
        if company.manner < manner {
            *company = Company { manner, ..Company::default() };
            note(format_args!("note: {} {reason}", self.name()));
        }
        None
    }

    /// Whether a rejected program is still rejected behind all the accepted ones. One such trial is enough.
    fn reads_every_file<'t>(&self, answers: &[Answer], text: impl Fn(usize) -> &'t str) -> Result<bool, RunError> {
        let those = |outcome| (0..answers.len()).filter(move |&index| answers[index].outcome == outcome);
        let trial: Vec<&str> = those(Outcome::Accept).chain(those(Outcome::Reject).take(1)).map(text).collect();
        if self.company().reads_every_file || those(Outcome::Reject).next().is_none() || trial.len() < 2 {
            return Ok(true);
        }
        let is_noticed = !self.runner.accepts_all(&trial)?;
        self.company().reads_every_file = is_noticed;
        Ok(is_noticed)
    }

    /// Replaces a wrong answer by the one to the program alone, unless its like have been confirmed often enough.
    /// Returns false if the two differ.
    fn confirm(&self, (specimen, text): Question, answer: &mut Answer) -> Result<bool, RunError> {
        let Some(symptom) = self.oracle.symptom(specimen, text, answer).filter(|_| answer.was_in_company) else {
            return Ok(true);
        };
        let sort = (symptom, gist(self.oracle.language, text, answer));
        if self.company().trust.get(&sort) >= Some(&(CONFIRMATIONS as isize)) {
            return Ok(true);
        }
        *answer = self.runner.run(text)?;
        // The checker may reject it alone as well, for another reason.
        let is_same = self.oracle.symptom(specimen, text, answer) == Some(symptom)
            && gist(self.oracle.language, text, answer) == sort.1;
        *self.company().trust.entry(sort).or_default() += if is_same { 1 } else { -DOUBT };
        Ok(is_same)
    }
}

/// Letters, since not every language lets a name have digits.
fn suffix(number: usize) -> String {
    let letter = |digit: usize| char::from(b'a' + (digit % 26) as u8);
    format!("zq{}{}", letter(number / 26), letter(number))
}

/// A program's text with a suffix on each name that binders give, if that leaves its verdict alone. Its lines stay.
fn renamed_apart(language: &Language, (specimen, text): Question, suffix: &str) -> Option<String> {
    let names = specimen.program.subterms().filter_map(Term::as_atom).filter(|&atom| language.engine.is_name(atom));
    let names: Vec<&str> = names.map(|name| name.as_str()).collect();
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(|character| !is_letter(character));
        if names.contains(&word) { format!("{word}{suffix}{}", &piece[word.len()..]) } else { piece.to_owned() }
    };
    let renamed: String = text.split_inclusive(|character| !is_letter(character)).map(rename).collect();
    (language.check(&language.parse(&renamed).ok()?).name() == specimen.verdict.name()).then_some(renamed)
}

/// An answer to a renamed program, as if it were to the original.
fn without_suffix(mut answer: Answer, suffix: &str) -> Answer {
    answer.output = answer.output.replace(suffix, "");
    answer.errors.iter_mut().for_each(|error| error.text = error.text.replace(suffix, ""));
    Answer { was_in_company: true, ..answer }
}
