use super::*;
use crate::grading::submissions::{Layout, Person, Submission};
use crate::logic::choices::Choices;

const GRADEBOOK: &str = "Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n\
    \"Kim, Alex\",101,S1,ak1,A\n\"Kim, Alex\",102,S2,ak2,A\n\"O'Doe, Zoë\",103,77,zoe,A\n\"Roe, Rick\",104,13,rroe,A\n";

const WORKSHEET: &str = "Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Grade can be changed\n\
    Participant 41,Ann Lee,ann@example.edu,Submitted for grading - 2 hours late,Team B,,20.00,Yes\n\
    Participant 42,Bo Chen,bo@example.edu,Submitted for grading,Team A,,20.00,Yes\n\
    Participant 43,Cy Diaz,cy@example.edu,Submitted for grading,Team A,,20.00,Yes\n\
    Participant 44,Di Oke,di@example.edu,No submission,Default group,,20.00,Yes\n";

/// People are a name, an id and an address. Gives the id that each claim goes to, or `-`.
fn matched(roster: &str, layout: Layout, people: &[(&str, &str, &str)]) -> String {
    let some = |text: &str| Some(text.to_owned()).filter(|text| !text.is_empty());
    let submission = |&(name, id, email): &(&str, &str, &str)| {
        let mut submission = Submission::named(name);
        submission.people = vec![Person { name: name.to_owned(), id: some(id), email: some(email) }];
        submission
    };
    let submissions: Vec<Submission> = people.iter().map(submission).collect();
    let roster = (!roster.is_empty()).then(|| Roster::parse(roster).unwrap());
    let id = |claim: &Claim| match claim.recipient {
        Ok(Recipient::Listed(entry)) => entry.id.clone(),
        Ok(Recipient::CanvasUser(id)) => id.to_owned(),
        Ok(Recipient::Named) => "named".to_owned(),
        Err(_) => "-".to_owned(),
    };
    Register::new(&submissions, layout, roster.as_ref()).claims.iter().map(id).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_moodle_number_is_no_student_id_and_namesakes_get_no_guess() {
    assert_eq!(matched(GRADEBOOK, Layout::Moodle, &[("Alex Kim", "11", ""), ("Zoe ODoe", "13", "")]), "- 103");
    assert_eq!(
        matched("", Layout::Moodle, &[("Alex Kim", "1", ""), ("Kim Alex", "2", ""), ("Al", "3", "")]),
        "- - named"
    );
}

#[test]
fn clues_must_agree_and_a_lone_frail_one_needs_a_like_name() {
    let one = |person| matched(GRADEBOOK, Layout::Gradescope, &[person]);
    assert_eq!(one(("Alex Kim", "S2", "")), "102");
    assert_eq!(one(("Alex Kim", "", "AK1@example.edu")), "101");
    assert_eq!(one(("Richard Roe", "13", "")), "104");
    assert_eq!(one(("Rick Roe", "77", "")), "-");
    assert_eq!(one(("Sam Poe", "13", "")), "-");
    assert_eq!(one(("Sam Poe", "", "zoe@example.org")), "-");
}

#[test]
fn two_submissions_of_one_person_are_both_left_out() {
    assert_eq!(
        matched(GRADEBOOK, Layout::Plain, &[("rroe", "", ""), ("rick_roe", "", ""), ("zoe", "", "")]),
        "- - 103"
    );
    assert_eq!(matched("", Layout::Canvas, &[("old", "7", ""), ("new", "7", ""), ("other", "8", "")]), "- - 8");
}

#[test]
fn a_gradebook_may_split_names_and_repeat_rows_but_not_ids() {
    let split = "LastName;FirstName;ID;Section\nRoe;Rick;104;A\nRoe;Rick;104.0;B\n";
    assert_eq!(matched(split, Layout::Plain, &[("Rick Roe", "", "")]), "104");
    for (text, words) in [
        ("Student,ID\nA,1\nB,1", "line 3"),
        ("Student,ID\nA,1.2E+07", "changed by a spreadsheet"),
        ("Student,ID\n\"A,1\nB,2", "quote"),
        ("Name,Mark\nA,1", "neither"),
    ] {
        assert!(format!("{:#}", Roster::parse(text).err().unwrap()).contains(words), "{text}");
    }
}

#[test]
fn a_worksheet_matches_participants_by_number_and_groups_by_name() {
    assert_eq!(matched(WORKSHEET, Layout::Moodle, &[("Ann Lee", "41", ""), ("Bo Chen", "43", "")]), "41 -");
    assert_eq!(matched(WORKSHEET, Layout::Moodle, &[("Team A", "41", ""), ("Default group", "", "")]), "42 43 44");
    let blind = "Identifier,Status,Grade,Maximum Grade\nParticipant 7,No submission,,100.00\n";
    assert_eq!(matched(blind, Layout::Moodle, &[("Participant", "7", "")]), "7");
    let late: Vec<bool> = Roster::parse(WORKSHEET).unwrap().entries.iter().map(Entry::is_late).collect();
    assert_eq!(late, [true, false, false, false]);
}

#[test]
fn a_worksheet_is_read_in_any_language() {
    let text = "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Bewertung kann geändert werden\n\
        Teilnehmer/in41,Ann Lee,Keine Abgabe,\"5,00\",\"12,50\",Ja\n";
    let Worksheet { grade_column, most, .. } = Roster::parse(text).unwrap().worksheet.unwrap();
    assert_eq!((grade_column, most), (3, 12.5));
    assert_eq!(matched(text, Layout::Moodle, &[("Ann Lee", "41", "")]), "41");
}

#[test]
fn whatever_the_clues_no_one_gets_two_marks_and_order_does_not_matter() {
    let choices = &mut Choices::seeded(1, 0);
    for _ in 0..300 {
        let mut person = || {
            let name = *choices.pick(&["Alex Kim", "Rick Roe", "rroe", "Zoë O'Doe", "Sam Poe"]);
            (name, *choices.pick(&["", "", "S1", "13"]), *choices.pick(&["", "", "ak2@a.edu", "zoe@a.edu"]))
        };
        let people = [person(), person(), person()];
        let found = matched(GRADEBOOK, Layout::Gradescope, &people);
        let ids: Vec<&str> = found.split(' ').collect();
        assert!(ids.iter().all(|id| *id == "-" || found.matches(id).count() == 1), "{people:?}");
        let backwards = matched(GRADEBOOK, Layout::Gradescope, &[people[2], people[1], people[0]]);
        assert!(backwards.split(' ').rev().eq(ids), "{people:?}");
    }
}
