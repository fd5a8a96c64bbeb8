//! Decides who gets each submission's mark. A mark is never given on a guess, and no one gets two.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Entry, Roster};
use crate::grading::submissions::{Layout, Person, Submission};

pub struct Register<'a> {
    pub claims: Vec<Claim<'a>>,
    /// Those on the roster whom no submission was matched to.
    pub absent: Vec<&'a Entry>,
}

/// One person's part in one submission.
pub struct Claim<'a> {
    /// The position of the submission.
    pub submission: usize,
    pub person: &'a Person,
    /// Who gets the mark, or why no one does.
    pub recipient: Result<Recipient<'a>, String>,
}

#[derive(Clone, Copy)]
pub enum Recipient<'a> {
    Listed(&'a Entry),
    /// The download has Canvas's own id.
    CanvasUser(&'a str),
    /// There is no roster, and nothing but a name to go by.
    Named,
}

/// Each word of a name, with the number of times that it came before.
type Words = BTreeSet<(String, usize)>;

impl<'a> Register<'a> {
    pub fn new(submissions: &'a [Submission], layout: Layout, roster: Option<&'a Roster>) -> Register<'a> {
        let index = roster.map(Index::new);
        let mut claims = Vec::new();
        for (submission, Submission { people, .. }) in submissions.iter().enumerate() {
            for person in people {
                let found = recipients(person, layout, index.as_ref());
                let each = found.map_or_else(|reason| vec![Err(reason)], |all| all.into_iter().map(Ok).collect());
                claims.extend(each.into_iter().map(|recipient| Claim { submission, person, recipient }));
            }
        }
        let mut by_identity: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (position, claim) in claims.iter().enumerate() {
            let Some(identity) = claim.identity() else { continue };
            by_identity.entry(identity).or_default().push(position);
        }
        let entries = roster.into_iter().flat_map(|roster| &roster.entries);
        let absent = entries.filter(|entry| !by_identity.contains_key(&entry.id)).collect();
        for doubled in by_identity.into_values().filter(|positions| positions.len() > 1) {
            let keys: Vec<&str> = doubled.iter().map(|&it| &*submissions[claims[it].submission].key).collect();
            let whom = match claims[doubled[0]].recipient {
                Ok(Recipient::Listed(entry)) => format!("match the roster's one row for {}", entry.name),
                Ok(Recipient::CanvasUser(id)) => format!("have the id {id}"),
                _ => "have the same name".to_owned(),
            };
            let reason = format!("{} submissions {whom}: {}", keys.len(), keys.join("; "));
            doubled.into_iter().for_each(|position| claims[position].recipient = Err(reason.clone()));
        }
        Register { claims, absent }
    }
}

impl Claim<'_> {
    fn identity(&self) -> Option<String> {
        Some(match *self.recipient.as_ref().ok()? {
            Recipient::Listed(entry) => entry.id.clone(),
            Recipient::CanvasUser(id) => id.to_owned(),
            Recipient::Named => format!("{:?}", words(&self.person.name)),
        })
    }
}

fn recipients<'a>(person: &'a Person, layout: Layout, index: Option<&Index<'a>>) -> Result<Vec<Recipient<'a>>, String> {
    let is_moodle = index.is_some_and(|index| index.roster.worksheet.is_some());
    let entries = match (layout, index, person.id.as_deref()) {
        (Layout::AnonymousCanvas, ..) => {
            return Err("grading is anonymous, so enter the mark in SpeedGrader, or download again with names".into());
        }
        (Layout::Canvas, None, Some(id)) => return Ok(vec![Recipient::CanvasUser(id)]),
        (Layout::Canvas, Some(index), Some(id)) if !is_moodle => {
            let listed = index.roster.entries.iter().find(|entry| entry.id == id);
            return Ok(vec![listed.map_or(Recipient::CanvasUser(id), Recipient::Listed)]);
        }
        (_, None, _) => return Ok(vec![Recipient::Named]),
        (Layout::Moodle, Some(index), _) if is_moodle => index.participants(person)?,
        (_, Some(index), id) => vec![index.find(person, id.filter(|_| layout == Layout::Gradescope))?],
    };
    Ok(entries.into_iter().map(Recipient::Listed).collect())
}

struct Index<'a> {
    roster: &'a Roster,
    /// Each entry's name.
    names: Vec<Words>,
}

impl<'a> Index<'a> {
    fn new(roster: &'a Roster) -> Index<'a> {
        Index { roster, names: roster.entries.iter().map(|entry| words(&entry.name)).collect() }
    }

    fn those(&self, test: impl Fn(&Entry, &Words) -> bool) -> BTreeSet<usize> {
        (0..self.names.len()).filter(|&it| test(&self.roster.entries[it], &self.names[it])).collect()
    }

    /// The one entry that all of a person's clues allow. Ids of other platforms are no clues.
    fn find(&self, person: &Person, student_id: Option<&str>) -> Result<&'a Entry, String> {
        let is =
            |cell: &str, clue: Option<&str>| !cell.is_empty() && clue.is_some_and(|it| it.eq_ignore_ascii_case(cell));
        let (name, email) = (words(&person.name), person.email.as_deref());
        let handles =
            |entry: &Entry| [&entry.login, &entry.email, &entry.student_id].map(|it| is(it, Some(&person.name)));
        let firm = [
            self.those(|entry, _| is(&entry.login, email) || is(&entry.email, email)),
            self.those(|entry, words| !name.is_empty() && *words == name || handles(entry).contains(&true)),
        ];
        // Students mistype their ids, and an address elsewhere may start like someone else's login.
        let frail = [
            self.those(|entry, _| is(&entry.student_id, student_id)),
            self.those(|entry, _| is(&entry.login, email.and_then(|email| email.split('@').next()))),
        ];
        let clues: Vec<&BTreeSet<usize>> = firm.iter().chain(&frail).filter(|found| !found.is_empty()).collect();
        let any: BTreeSet<usize> = clues.iter().copied().flatten().copied().collect();
        let all: Vec<usize> = any.iter().copied().filter(|it| clues.iter().all(|found| found.contains(it))).collect();
        let listed = || {
            let entries = any.iter().map(|&it| &self.roster.entries[it]);
            entries.map(|entry| format!("{} ({})", entry.name, entry.id)).collect::<Vec<_>>().join(" or ")
        };
        match all[..] {
            [only]
                if clues.len() > 1 || firm.iter().any(|it| !it.is_empty()) || !name.is_disjoint(&self.names[only]) =>
            {
                Ok(&self.roster.entries[only])
            }
            [_] => Err(format!("the id or address points to {}, but the name does not", listed())),
            [] if any.is_empty() => Err("the roster has no such person".to_owned()),
            _ => Err(format!("it could be {}", listed())),
        }
    }

    /// The participant with a folder's number and name, or else the members of the group with that name. A group's number
    /// may be that of a participant too.
    fn participants(&self, person: &Person) -> Result<Vec<&'a Entry>, String> {
        let name = words(&person.name);
        let end = self.roster.worksheet.as_ref().map_or(0, |worksheet| worksheet.grade_column);
        let mut found = self.those(|entry, own| {
            // In blind marking a folder is named by the word that starts the identifier.
            let is_blind = words(entry.cells[0].trim_end_matches(|it: char| it.is_ascii_digit())) == name;
            Some(&entry.id) == person.id.as_ref() && (is_blind || !own.is_empty() && own.is_subset(&name))
        });
        if found.is_empty() && !name.is_empty() {
            found =
                self.those(|entry, _| entry.cells[..end].iter().skip(2).any(|cell| spelt(cell) == spelt(&person.name)));
        }
        if found.is_empty() {
            return Err("the worksheet has no such participant or group; is it that of this assignment?".to_owned());
        }
        Ok(found.into_iter().map(|it| &self.roster.entries[it]).collect())
    }
}

/// A name's words in order, without the case, accents and apostrophes that file names lose.
fn spelt(name: &str) -> Vec<String> {
    let plain: String = name.nfkd().filter(|&it| !is_combining_mark(it) && !"'’`".contains(it)).collect();
    plain.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// "Last, First" has the same words as "First Last".
fn words(name: &str) -> Words {
    let mut words = Words::new();
    for word in spelt(name) {
        let repeats = words.iter().filter(|(earlier, _)| *earlier == word).count();
        words.insert((word, repeats));
    }
    words
}
