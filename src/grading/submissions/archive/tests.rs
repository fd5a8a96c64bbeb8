//! Archives that are odd, damaged or hostile.

use std::fs;
use std::io::Cursor;
use std::os::unix::fs::PermissionsExt;

use anyhow::Result;
use tar::EntryType::{Fifo, GNULongName, Link, Regular, Symlink, XGlobalHeader};
use zip::write::SimpleFileOptions;

use crate::grading::submissions::limits::Limits;
use crate::grading::submissions::testing::{Desk, assert_refused, empty_files, tar_gz, zip};

fn unpacked(archive: &[u8]) -> Result<Vec<String>> {
    let desk = Desk::new();
    desk.copy(&desk.submission(&[("work.zip", archive)]), &[])
}

fn unpacked_within(limits: Limits, archive: &[u8]) -> Result<Vec<String>> {
    let desk = Desk::new();
    desk.submission(&[("work.zip", archive)]).copy_within(limits, &desk.path("copy"), &[], &Default::default())
}

fn positions(bytes: &[u8], pattern: &[u8]) -> Vec<usize> {
    (0..bytes.len()).filter(|&at| bytes[at..].starts_with(pattern)).collect()
}

/// Overwrites a field of each entry, given its offsets in the local and the central header.
fn patched(mut zip: Vec<u8>, (local, central): (usize, usize), value: &[u8]) -> Vec<u8> {
    for (signature, offset) in [(b"PK\x03\x04", local), (b"PK\x01\x02", central)] {
        for at in positions(&zip, signature) {
            zip[at + offset..][..value.len()].copy_from_slice(value);
        }
    }
    zip
}

const FLAGS: (usize, usize) = (6, 8);
const METHOD: (usize, usize) = (8, 10);
const SIZE: (usize, usize) = (22, 24);
const NAME: (usize, usize) = (30, 46);
const SMALL: Limits = Limits { bytes: 1 << 20, entries: 10 };

#[test]
fn names_without_the_utf8_flag_are_utf8_or_cp437() {
    for raw in ["é.py".as_bytes(), b"\x82.py", "e\u{301}.py".as_bytes()] {
        let archive = patched(zip(&[(&"x".repeat(raw.len()), b"")]), NAME, raw);
        assert_eq!(unpacked(&archive).unwrap(), ["é.py"]);
    }
}

#[test]
fn backslashes_separate_folders() {
    let archive = zip(&empty_files(&["work\\", "work\\Makefile", "work\\src\\main.c"]));
    assert_eq!(unpacked(&archive).unwrap(), ["Makefile", "src/main.c"]);
}

#[test]
fn entries_that_escape_are_refused_for_a_student_and_for_a_class() {
    let mut linked = zip::ZipWriter::new(Cursor::new(Vec::new()));
    linked.add_symlink("a/link", "../../outside", SimpleFileOptions::default()).unwrap();
    let mut archives = vec![
        linked.finish().unwrap().into_inner(),
        tar_gz(&[(Regular, "../outside", b"")]),
        tar_gz(&[(Symlink, "link", b"/outside")]),
        tar_gz(&[(Link, "link", b"../outside")]),
    ];
    archives.extend(["../x", "a/../../x", "..\\x", "/x", "C:\\x"].map(|path| zip(&[(path, b"")])));
    for archive in archives {
        assert_refused(unpacked(&archive), "leads outside the archive");
        assert_refused(Desk::new().open_archive(&archive), "leads outside the archive");
    }
}

#[test]
fn nothing_is_unpacked_through_a_link() {
    assert_refused(unpacked(&tar_gz(&[(Symlink, "a", b"."), (Symlink, "a/b/c", b"../..")])), "is not a folder");
}

#[test]
fn a_tar_keeps_its_links_and_executable_bits_but_not_setuid() {
    let desk = Desk::new();
    let archive = tar_gz(&[
        (XGlobalHeader, "pax_global_header", b"13 comment=a\n"),
        (Regular, "./work/a", b"text"),
        (Link, "./work/b", b"./work/a"),
        (Symlink, "./work/c", b"a"),
        (Fifo, "./work/d", b""),
    ]);
    assert_eq!(desk.copy(&desk.submission(&[("work.tar.gz", &archive)]), &[]).unwrap(), ["a", "b", "c"]);
    for name in ["copy/a", "copy/b", "copy/c"] {
        assert_eq!(fs::read(desk.path(name)).unwrap(), b"text");
        assert_eq!(fs::metadata(desk.path(name)).unwrap().permissions().mode() & 0o7777, 0o755);
    }
}

#[test]
fn size_is_limited_whatever_is_declared() {
    let zeros = vec![0; 2 << 20];
    let honest = zip(&[("zeros", &zeros)]);
    assert_refused(unpacked_within(SMALL, &honest), "limit of 1 MiB");
    assert_refused(unpacked_within(SMALL, &tar_gz(&[(Regular, "zeros", &zeros)])), "limit of 1 MiB");
    assert!(unpacked_within(SMALL, &patched(honest, SIZE, &1u32.to_le_bytes())).is_err());
}

#[test]
fn hard_links_count_towards_the_size() {
    let archive = tar_gz(&[(Regular, "a", &vec![0; 600 << 10]), (Link, "b", b"a")]);
    assert_refused(unpacked_within(SMALL, &archive), "limit of 1 MiB");
}

#[test]
fn a_huge_tar_header_is_not_read_into_memory() {
    assert_refused(unpacked(&tar_gz(&[(GNULongName, "name", &vec![b'a'; 1 << 20])])), "header is too long");
}

#[test]
fn entries_and_depth_are_limited() {
    assert_refused(unpacked_within(SMALL, &zip(&[(&"a/".repeat(11), b"")])), "limit of 10 files");
    assert_refused(unpacked(&zip(&[(&"a/".repeat(101), b"")])), "more than 100 deep");
}

#[test]
fn archives_nest_three_deep_and_no_more() {
    let nested = |depth| (1..depth).fold(zip(&[("main.py", b"")]), |inner, _| zip(&[("work/inner.zip", &inner)]));
    assert_eq!(unpacked(&nested(3)).unwrap(), ["main.py"]);
    assert_refused(unpacked(&nested(4)), "nested more than 3 deep");
}

#[test]
fn an_unreadable_archive_says_why() {
    let whole = zip(&[("main.py", b"print(1)")]);
    assert_refused(unpacked(&patched(whole.clone(), FLAGS, &[1])), "encrypted");
    assert_refused(unpacked(&patched(whole, METHOD, &[14])), "plain Deflate");
    assert_refused(unpacked(b"Rar!\x1a\x07\0"), "RAR format is not supported");
    assert_refused(unpacked(b"7z\xbc\xaf\x27\x1c"), "7z format is not supported");
    assert_refused(unpacked(b""), "empty file");
    assert_refused(unpacked(b"print(1)"), "not a .zip");
}

#[test]
fn an_archive_cut_anywhere_is_called_damaged() {
    for whole in [zip(&[("main.py", b"print(1)")]), tar_gz(&[(Regular, "main.py", b"print(1)")])] {
        for length in 2..whole.len() {
            assert_refused(unpacked(&whole[..length]), "damaged or cut short");
        }
    }
}
