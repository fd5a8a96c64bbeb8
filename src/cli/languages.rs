//! `inhabit languages`

use anyhow::Result;
use serde_json::json;

use super::{Global, Status};
use crate::language::bundled;

pub fn run(global: &Global) -> Result<Status> {
    let languages = bundled();
    let width = languages.iter().map(|files| files.name.len()).max().unwrap_or(0);
    for files in &languages {
        let row = json!({ "name": files.name, "description": files.description() });
        global
            .format
            .write(&mut std::io::stdout(), &row, |_| format!("{:width$}  {}", files.name, files.description()))?;
    }
    Ok(Status::Clean)
}
