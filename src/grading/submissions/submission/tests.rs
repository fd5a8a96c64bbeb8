//! What the copy of a submission holds.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::process::Command;
use std::time::{Duration, SystemTime};

use super::Submission;
use crate::grading::submissions::testing::{Desk, assert_refused, empty_files, listing, zip};

fn copied(paths: &[&str], expected: &[&str]) -> Vec<String> {
    let desk = Desk::new();
    desk.copy(&desk.submission(&empty_files(paths)), expected).unwrap()
}

#[test]
fn submissions_can_be_shared_between_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<Submission>();
}

#[test]
fn wrappers_and_clutter_are_dropped() {
    let paths = ["a/b/Makefile", "a/b/._Makefile", "a/.DS_Store", "a/b/Thumbs.db", "__MACOSX/a/x", "report.pdf"];
    assert_eq!(copied(&paths, &["make", ".", "..", "/bin", ""]), ["Makefile", "report.pdf"]);
}

#[test]
fn the_descent_stops_where_an_expected_path_is() {
    assert_eq!(copied(&["work/checker/main.py"], &["python3", "./checker/main.py"]), ["checker/main.py"]);
    assert_eq!(copied(&["work/checker/main.py"], &["checker"]), ["checker/main.py"]);
    assert_eq!(copied(&["work/code/Main.java"], &["code/*.java"]), ["code/Main.java"]);
    assert_eq!(copied(&["src/src/main.py"], &["src/main.py"]), ["src/main.py"]);
}

#[test]
fn a_lone_src_stays_unless_the_expected_file_is_in_it() {
    assert_eq!(copied(&["work/src/main/Main.scala"], &[]), ["src/main/Main.scala"]);
    assert_eq!(copied(&["src/main.py"], &["main.py"]), ["main.py"]);
}

#[test]
fn an_archive_beside_a_report_is_the_project() {
    let desk = Desk::new();
    let submission = desk.submission(&[("work.ZIP", &zip(&[("work/Makefile", b"")])), ("report.pdf", b"")]);
    assert_eq!(desk.copy(&submission, &[]).unwrap(), ["Makefile", "report.pdf"]);
    assert_eq!(listing(&desk.path("student-a")), ["report.pdf", "work.ZIP"]);
    assert_eq!(fs::read_dir(desk.path("copy")).unwrap().count(), 2);
}

#[test]
fn an_archive_gives_way_to_the_folder_it_was_unpacked_into() {
    assert_eq!(copied(&["work.zip", "work/main.py"], &[]), ["main.py"]);
}

#[test]
fn an_archive_beside_code_adds_to_it_and_replaces_nothing() {
    let desk = Desk::new();
    let archive = zip(&[("code/main.c", b""), ("Makefile", b"old")]);
    let submission = desk.submission(&[("code.zip", &archive), ("Makefile", b"new")]);
    assert_eq!(desk.copy(&submission, &[]).unwrap(), ["Makefile", "code.zip", "code/main.c"]);
    assert_eq!(fs::read(desk.path("copy/Makefile")).unwrap(), b"new");
}

#[test]
fn an_unreadable_archive_that_is_not_needed_costs_nothing() {
    assert_eq!(copied(&["main.py", "backup.zip"], &["main.py"]), ["backup.zip", "main.py"]);
    assert_eq!(copied(&["src/main.py", "backup.zip"], &[]), ["backup.zip", "src/main.py"]);
}

#[test]
fn scripts_become_runnable_and_other_files_stay_as_they_are() {
    let desk = Desk::new();
    let attribute = b"#![no_std]\r\n";
    let submission = desk.submission(&[("run", b"#!/bin/sh\r\nexit\r\n"), ("lib.rs", attribute), ("tool", b"")]);
    fs::set_permissions(desk.path("student-a/tool"), Permissions::from_mode(0o500)).unwrap();
    desk.copy(&submission, &[]).unwrap();
    let mode = |path| fs::metadata(desk.path(path)).unwrap().permissions().mode() & 0o777;
    assert_eq!([mode("copy/run"), mode("copy/lib.rs"), mode("copy/tool")], [0o755, 0o644, 0o755]);
    assert_eq!(fs::read(desk.path("copy/run")).unwrap(), b"#!/bin/sh\nexit\n");
    assert_eq!(fs::read(desk.path("copy/lib.rs")).unwrap(), attribute);
    assert_eq!(fs::read(desk.path("student-a/run")).unwrap(), b"#!/bin/sh\r\nexit\r\n");
}

#[test]
fn a_stale_binary_stays_older_than_its_source() {
    let desk = Desk::new();
    let submission = desk.submission(&empty_files(&["main.c", "z.out"]));
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1000);
    File::open(desk.path("student-a/z.out")).unwrap().set_modified(long_ago).unwrap();
    desk.copy(&submission, &[]).unwrap();
    assert_eq!(fs::metadata(desk.path("copy/z.out")).unwrap().modified().unwrap(), long_ago);
}

#[test]
fn no_link_in_the_copy_reaches_outside_it() {
    let desk = Desk::new();
    let secret = desk.folder("", &[("secret", b"")]).join("secret");
    let submission = desk.submission(&empty_files(&["work/main.py", "work/inner/"]));
    let link = |name: &str, target: &str| symlink(target, desk.path("student-a/work").join(name)).unwrap();
    link("absolute", secret.to_str().unwrap());
    link("past-wrapper", "../secret");
    link("inner/top", "..");
    link("chained", "inner/top/../secret");
    link("inner/fine", "../main.py");
    assert_eq!(submission.copy_to(&desk.path("copy"), &[], &Default::default()).unwrap().len(), 2);
    assert_eq!(listing(&desk.path("copy")), ["chained", "inner/fine", "inner/top", "main.py"]);
    assert!(desk.path("copy/inner/fine").exists());
    assert!(!desk.path("copy/chained").exists());
}

#[test]
fn a_link_is_never_taken_for_a_wrapper_or_an_archive() {
    for (name, target) in [("work", "../other"), ("work.zip", "../other/work.zip")] {
        let desk = Desk::new();
        desk.folder("other", &[("main.py", b""), ("work.zip", &zip(&[("main.py", b"")]))]);
        let submission = desk.submission(&[]);
        symlink(target, desk.path("student-a").join(name)).unwrap();
        assert!(desk.copy(&submission, &["main.py"]).unwrap().is_empty());
    }
}

#[test]
fn pipes_and_sockets_are_left_out() {
    let desk = Desk::new();
    let submission = desk.submission(&[("main.py", b"")]);
    assert!(Command::new("mkfifo").arg(desk.path("student-a/pipe.zip")).status().unwrap().success());
    let _listener = UnixListener::bind(desk.path("student-a/socket")).unwrap();
    assert_eq!(desk.copy(&submission, &[]).unwrap(), ["main.py"]);
}

#[test]
fn a_huge_file_in_a_folder_is_refused_unread() {
    let desk = Desk::new();
    let submission = desk.submission(&[]);
    File::create(desk.path("student-a/data")).unwrap().set_len(1 << 30).unwrap();
    assert_refused(desk.copy(&submission, &[]), "limit of 512 MiB");
}
