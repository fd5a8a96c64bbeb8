//! Builds and runs untrusted code, confined to a scratch folder.
//!
//! Each command starts as this same binary, which reads a plan, confines itself and executes the
//! command. No one mechanism is on every system or covers everything, so a [`Sandbox`] tries each
//! of its layers once, uses all that work, and says what is left open.

mod conditions;
mod environment;
mod gaps;
mod launch;
mod layers;
mod limits;
#[cfg(target_os = "linux")]
mod linux;
mod plan;
mod policy;
mod readable;
mod setup;
mod toolchains;
mod untrusted;
mod workspace;

pub(crate) use launch::launch_if_asked;
pub(crate) use policy::Policy;
pub(crate) use setup::Sandbox;
pub(crate) use workspace::Workspace;
