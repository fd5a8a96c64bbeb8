//! The shape of `src/` that docs/architecture.md describes.

use std::path::{Path, PathBuf};

use regex::Regex;

fn files_in(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// Each Rust file of a top module, with its code. Tests may use anything, and are left out.
fn code_of(module: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
    let is_code = |file: &PathBuf| {
        let name = file.strip_prefix(env!("CARGO_MANIFEST_DIR")).unwrap().to_str().unwrap();
        name.ends_with(".rs") && !name.contains("/tests") && !name.ends_with("testing.rs")
    };
    let read = |file: PathBuf| {
        let text = std::fs::read_to_string(&file).unwrap();
        (file, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    };
    let files = if folder.is_dir() { files_in(&folder) } else { vec![folder.with_extension("rs")] };
    files.into_iter().filter(is_code).map(read).collect()
}

fn top_modules() -> Vec<&'static str> {
    let declared = |line: &'static str| line.strip_prefix("mod ")?.strip_suffix(';');
    let modules: Vec<_> = include_str!("../src/lib.rs").lines().filter_map(declared).collect();
    assert!(modules.len() > 10);
    modules
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let (modules, import) = (top_modules(), Regex::new(r"[^$]crate::([a-z_]+)").unwrap());
    for (position, module) in modules.iter().enumerate() {
        for (file, code) in code_of(module) {
            for found in import.captures_iter(&code) {
                assert!(modules[..=position].contains(&&found[1]), "{} imports {}", file.display(), &found[1]);
            }
        }
    }
}

#[test]
fn only_the_front_ends_know_a_language() {
    let language = Regex::new(r#"(?i)\bocaml::|\bq::|tree_sitter|"(ocaml|q)""#).unwrap();
    for module in top_modules() {
        let knowing: Vec<_> =
            code_of(module).into_iter().filter(|(_, code)| language.is_match(code)).map(|(file, _)| file).collect();
        assert_eq!(knowing.is_empty(), module != "frontend", "{knowing:?}");
    }
}
