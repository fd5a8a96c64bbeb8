//! What a file's name says about it.

use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

const CLUTTER: &[&str] = &["__macosx", ".ds_store", "thumbs.db", "desktop.ini"];
/// Includes formats that we cannot read, so that the student is told that the format is unsupported.
const ARCHIVE_ENDINGS: &[&str] = &[".zip", ".tar.gz", ".tgz", ".tar", ".rar", ".7z", ".tar.bz2", ".tar.xz", ".tar.zst"];
const DOCUMENT_EXTENSIONS: &[&str] =
    &["csv", "doc", "docx", "html", "jpeg", "jpg", "md", "odt", "pdf", "png", "rtf", "txt", "xls", "xlsx"];
const SOURCE_FOLDERS: &[&str] = &["_build", "app", "bin", "include", "lib", "source", "src", "target", "test", "tests"];
const BUILD_FILES: &[&str] = &[
    "build.gradle",
    "build.gradle.kts",
    "build.sbt",
    "cargo.toml",
    "cmakelists.txt",
    "dune-project",
    "go.mod",
    "makefile",
    "package.json",
    "pom.xml",
    "pyproject.toml",
    "requirements.txt",
    "stack.yaml",
];

fn lowercase(name: &OsStr) -> String {
    name.to_string_lossy().to_ascii_lowercase()
}

/// The name in Unicode NFC, as keyboards type it. macOS stores accents apart from their letters.
pub(super) fn composed(name: &str) -> String {
    name.nfc().collect()
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a piece cut from a longer name can name a file.
pub(super) fn is_file_name(piece: &str) -> bool {
    !matches!(piece, "" | "." | "..")
}

/// Whether macOS or Windows put it there unasked.
pub(super) fn is_clutter(name: &OsStr) -> bool {
    let name = lowercase(name);
    name.starts_with("._") || CLUTTER.contains(&name.as_str())
}

pub(super) fn is_archive(name: &OsStr) -> bool {
    archive_ending(name).is_some()
}

fn archive_ending(name: &OsStr) -> Option<&'static str> {
    let name = lowercase(name);
    ARCHIVE_ENDINGS.iter().copied().find(|ending| name.ends_with(ending))
}

/// The name without its extension, where `.tar.gz` is one extension.
pub(super) fn stem(name: &OsStr) -> String {
    let text = name.to_string_lossy();
    match archive_ending(name) {
        Some(ending) => text[..text.len() - ending.len()].to_owned(),
        None => Path::new(name).file_stem().unwrap_or(name).to_string_lossy().into_owned(),
    }
}

pub(super) fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// Whether it is a report, a roster or the like, which no build needs.
pub(super) fn is_document(name: &OsStr) -> bool {
    let extension = Path::new(name).extension().map(lowercase).unwrap_or_default();
    (DOCUMENT_EXTENSIONS.contains(&extension.as_str()) || lowercase(name) == "readme") && !is_build_file(name)
}

pub(super) fn is_source_folder(name: &OsStr) -> bool {
    SOURCE_FOLDERS.contains(&lowercase(name).as_str())
}

pub(super) fn is_build_file(name: &OsStr) -> bool {
    BUILD_FILES.contains(&lowercase(name).as_str())
}

/// Whether it is what people and platforms call a whole download.
pub(super) fn is_download(name: &OsStr) -> bool {
    let name = lowercase(name);
    name.contains("submissions") || name.starts_with("assignment_") && name.contains("_export")
}
