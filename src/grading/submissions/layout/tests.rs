//! Whole downloads, each tried both packed and unpacked.

use std::os::unix::fs::symlink;

use super::Layout;
use crate::grading::submissions::testing::{Desk, Files, assert_refused, empty_files, zip};
use crate::grading::submissions::{Class, Person};

fn keys(class: &Class) -> Vec<&str> {
    class.submissions.iter().map(|submission| submission.key.as_str()).collect()
}

/// Checks each submission's key and files, which are given as one string, and returns the class.
#[track_caller]
fn assert_read(files: Files, expected: &[&str], layout: Layout, submissions: &[(&str, &str)]) -> Class {
    let desk = Desk::new();
    let [packed, unpacked] =
        [desk.open_archive(&zip(files)), desk.open(&desk.folder("class", files))].map(Result::unwrap);
    for class in [&packed, &unpacked] {
        let copies: Vec<_> = class.submissions.iter().map(|s| desk.copy(s, expected).unwrap().join(" ")).collect();
        let found: Vec<_> = keys(class).into_iter().zip(copies.iter().map(String::as_str)).collect();
        assert_eq!((class.layout, found.as_slice()), (layout, submissions));
    }
    assert_eq!(packed.notes, unpacked.notes);
    packed
}

#[track_caller]
fn assert_plain(paths: &[&str], submissions: &[(&str, &str)]) -> Class {
    assert_read(&empty_files(paths), &["main.py"], Layout::Plain, submissions)
}

#[test]
fn folders_keep_their_exact_names_and_strays_are_noted() {
    let class = assert_plain(
        &["E\u{301}tudiant Un/main.py", "student-b/", "grade.sh", "roster.csv", "__MACOSX/x", ".DS_Store"],
        &[("E\u{301}tudiant Un", "main.py"), ("student-b", "")],
    );
    assert_eq!(class.submissions[0].people[0].name, "Étudiant Un");
    assert_eq!(class.notes.len(), 2);
}

#[test]
fn wrappers_round_the_class_are_entered() {
    assert_plain(&["term/hw/a/src/x.c", "term/hw/b/src/x.c", "term/notes.md"], &[("a", "src/x.c"), ("b", "src/x.c")]);
    assert_plain(&["submissions/a/main.py"], &[("a", "main.py")]);
    assert_plain(&["class/a.py", "class/b.py"], &[("a", "main.py"), ("b", "main.py")]);
}

#[test]
fn a_class_of_one_is_not_taken_for_a_wrapper() {
    assert_plain(&["a/main.py", "a/parser.py"], &[("a", "main.py parser.py")]);
    assert_plain(&["a/work/main.py"], &[("a", "main.py")]);
    assert_plain(&["a/src/x/1.c", "a/src/y/2.c"], &[("a", "src/x/1.c src/y/2.c")]);
    assert_plain(&["a/src/1.c", "a/docs/2.md"], &[("a", "docs/2.md src/1.c")]);
    assert_plain(&["a/Makefile", "a/x/1.c", "a/y/2.c"], &[("a", "Makefile x/1.c y/2.c")]);
}

#[test]
fn a_student_may_be_an_archive() {
    let work = zip(&[("work/main.py", b"")]);
    let files: Files = &[("a.zip", &work), ("b/x.py", b""), ("b.zip", &work), ("submissions.zip", &work)];
    assert_read(files, &[], Layout::Plain, &[("a", "main.py"), ("b", "x.py")]);
}

#[test]
fn loose_files_with_one_stem_get_different_keys() {
    assert_plain(&["a.ml", "a.py", "README.md"], &[("a", "a.ml"), ("a (2)", "main.py")]);
}

#[test]
fn dates_in_names_are_not_canvas_ids() {
    assert_plain(
        &["a_2025_09_x.c", "b_2025_09_x.c"],
        &[("a_2025_09_x", "a_2025_09_x.c"), ("b_2025_09_x", "b_2025_09_x.c")],
    );
}

#[test]
fn a_link_among_the_students_is_not_followed() {
    let desk = Desk::new();
    let folder = desk.folder("class", &[("a/main.py", b"")]);
    symlink("a", folder.join("b")).unwrap();
    let class = desk.open(&folder).unwrap();
    assert_eq!(keys(&class), ["a"]);
    assert!(class.notes[0].contains("is a link"));
}

#[test]
fn a_bad_archive_is_only_its_owners_error() {
    let desk = Desk::new();
    let class = desk.open_archive(&zip(&[("a.zip", &zip(&[("../x", b"")])), ("b/main.py", b"")])).unwrap();
    assert_refused(desk.copy(&class.submissions[0], &[]), "leads outside");
    assert_eq!(desk.copy(&class.submissions[1], &[]).unwrap(), ["main.py"]);
}

#[test]
fn a_folder_without_submissions_is_an_error() {
    let desk = Desk::new();
    assert_refused(desk.open(&desk.folder("class", &[("roster.csv", b"")])), "holds no submissions");
}

const METADATA: &str = "---
submission_1:
  :submitters:
  - &1
    :name: Student B
    :sid: 007
    :email: b@example.org
  - :name: !binary |-
      w4l0dWRpYW50IFVu
    :sid:
    :email: un@example.org
  :created_at: 2025-01-02 03:04:05.678000000 Z
  :results:
    output: !binary |-
      AAH/
  :history:
  - :created_at: !ruby/object:ActiveSupport::TimeWithZone
      utc: 2025-01-01 00:00:00.000000000 Z
    :submitters:
    - :name: Former Partner
    - *1
submission_2:
  :submitters: &2
  - :name: ../Student
    :sid: '2'
submission_3:
  :submitters:
  - :name: ../Student
    :email: c@example.org
";

#[test]
fn gradescope_submissions_are_named_by_their_submitters() {
    let mut files = empty_files(&["x/submission_1/main.py", "x/submission_2/work/main.py", "x/submission_4/main.py"]);
    files.push(("x/submission_metadata.yml", METADATA.as_bytes()));
    let submissions = [
        ("Student B & Étudiant Un", "main.py"),
        ("_.._Student (2)", "main.py"),
        ("_.._Student (c@example.org)", ""),
        ("submission_4", "main.py"),
    ];
    let class = assert_read(&files, &[], Layout::Gradescope, &submissions);
    let person = |name, id, email: &str| Person { email: Some(email.to_owned()), ..Person::new(name, id) };
    assert_eq!(
        class.submissions[0].people,
        [person("Student B", Some("007"), "b@example.org"), person("Étudiant Un", None, "un@example.org")]
    );
    assert_eq!(class.notes.len(), 2);
}

#[test]
fn broken_gradescope_metadata_is_an_error() {
    for text in ["a: [", "", "text"] {
        let files: Files = &[("submission_metadata.yml", text.as_bytes()), ("submission_1/main.py", b"")];
        assert_refused(Desk::new().open_archive(&zip(files)), "cannot read submission_metadata.yml");
    }
}

#[test]
fn canvas_files_are_gathered_by_student() {
    let work = zip(&[("work/main.py", b""), ("__MACOSX/work/._main.py", b"")]);
    let mut files = empty_files(&[
        "studenta_101_9001_main-1.py",
        "studenta_101_9002_part-1.py",
        "studenta_101_9003_part-2.py",
        "studenta_102_9004_step-1.py",
        "studentc_104_text.html",
    ]);
    files.push(("e\u{301}tudiantun_LATE_103_9005_work-2.zip", &work));
    let submissions =
        [("studenta (101)", "main.py part-1.py part-2.py"), ("studenta (102)", "step-1.py"), ("étudiantun", "main.py")];
    let class = assert_read(&files, &["step-1.py"], Layout::Canvas, &submissions);
    assert_eq!(class.submissions.iter().map(|s| s.late).collect::<Vec<_>>(), [false, false, true]);
    assert_eq!(class.submissions[2].people, [Person::new("étudiantun", Some("103"))]);
    assert_eq!(class.notes.len(), 1);
}

#[test]
fn moodle_is_read_in_its_folder_and_flat_forms() {
    let files = empty_files(&[
        "Student A_11_assignsubmission_file/main.py",
        "Student A_11_assignsubmission_onlinetext/onlinetext.html",
        "Student A_12_assignsubmission_file_/main.py",
        "Étudiant Un_13_assignsubmission_file_main.py",
        "Étudiant Un_13_assignsubmission_file_type_check.py",
    ]);
    let submissions =
        [("Student A (11)", "main.py"), ("Student A (12)", "main.py"), ("Étudiant Un", "main.py type_check.py")];
    assert_read(&files, &[], Layout::Moodle, &submissions);
}

#[test]
fn a_moodle_class_of_one_is_read_inside_a_wrapper() {
    let files =
        empty_files(&["x/Student A_11_assignsubmission_file/a/1.c", "x/Student A_11_assignsubmission_file/b/2.c"]);
    assert_read(&files, &[], Layout::Moodle, &[("Student A", "a/1.c b/2.c")]);
}

#[test]
fn anonymous_and_much_resubmitted_canvas_files_are_gathered() {
    let files = empty_files(&["anon_Xk3Pq_91_main.py", "anon_Xk3Pq_92_lexer.py", "LATE_anon_b7RtW_93_main.py"]);
    let submissions = [("anon_Xk3Pq", "lexer.py main.py"), ("anon_b7RtW", "main.py")];
    let class = assert_read(&files, &[], Layout::AnonymousCanvas, &submissions);
    assert_eq!(class.submissions.iter().map(|it| it.late).collect::<Vec<_>>(), [false, true]);
    let files = empty_files(&["a_101_9001_main-7.py", "b_102_9002_main-3f2b8c1e-5a7d-4e9b-8c21-0d6f4a7b9e35.py"]);
    assert_read(&files, &["main.py"], Layout::Canvas, &[("a", "main.py"), ("b", "main.py")]);
}

#[test]
fn moodles_default_group_is_a_submission() {
    let files = empty_files(&["Team A_41_assignsubmission_file/a.py", "Default group_assignsubmission_file/a.py"]);
    assert_read(&files, &[], Layout::Moodle, &[("Default group", "a.py"), ("Team A", "a.py")]);
}

#[test]
fn a_line_separator_in_gradescopes_old_output_spoils_nothing() {
    let metadata = "submission_1:\n  :submitters:\n  - :name: Student A\n  :results:\n    output: |2-\n\u{2028}      a\n      b\n    output_format: text\n";
    let files: Files = &[("submission_metadata.yml", metadata.as_bytes()), ("submission_1/main.py", b"")];
    assert_read(files, &[], Layout::Gradescope, &[("Student A", "main.py")]);
}

#[test]
fn a_zip_from_a_cloud_drive_is_read() {
    let files = empty_files(&["/", "a/main.py", "b/main.py"]);
    let class = Desk::new().open_archive(&zip(&files)).unwrap();
    assert_eq!(keys(&class), ["a", "b"]);
}
