//! The library as a user's crate sees it, and the oracles of the fuzz targets.

#[path = "../../fuzz/src/lib.rs"]
mod differential;
mod properties;
mod released;
#[path = "../support/tier.rs"]
mod tier;
