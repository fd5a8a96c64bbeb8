//! Restricts reading and writing with Landlock, which also blocks access to the memory of other processes.

use std::path::Path;

use anyhow::Result;
use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr, Scope, path_beneath_rules,
};

use super::DEVICES;
use crate::run::sandbox::layers::Landlock;
use crate::run::sandbox::plan::{Confinement, PRIVATE_FOLDERS};

pub(super) fn restrict(version: Landlock, confinement: &Confinement) -> Result<()> {
    let abi = match version {
        Landlock::First => ABI::V1,
        Landlock::AllowsMoves => ABI::V2,
        Landlock::ScopesSignals => ABI::V6,
        Landlock::GuardsSockets => ABI::V9,
    };
    let all = AccessFs::from_all(abi);
    let mut ruleset = Ruleset::default().set_compatibility(CompatLevel::HardRequirement).handle_access(all)?;
    if version >= Landlock::ScopesSignals {
        ruleset = ruleset.scope(Scope::from_all(abi))?;
    }
    let private = PRIVATE_FOLDERS.into_iter().filter(|_| confinement.layers.mounts);
    let own = confinement.writable.iter().chain([&confinement.programs]).map(|folder| folder.as_path());
    let writable = private.chain(DEVICES).map(Path::new).chain(own);
    ruleset
        .create()?
        .add_rules(path_beneath_rules(&confinement.readable.trees, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(writable, all))?
        .restrict_self()?;
    Ok(())
}
