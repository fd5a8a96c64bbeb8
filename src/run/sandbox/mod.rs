//! Builds and runs untrusted code, confined to a scratch folder.
//!
//! Each submission has a *warden*: this same binary, which confines itself once and then starts the submission's
//! commands. No one mechanism is on every system or covers everything, so a [`Sandbox`] tries each of its layers once,
//! uses all that work, and says what is left open.

mod channel;
mod conditions;
mod entrance;
mod environment;
mod family;
mod gaps;
mod layers;
mod limits;
#[cfg(target_os = "linux")]
mod linux;
mod obstacles;
mod plan;
mod policy;
mod readable;
mod setup;
mod toolchains;
mod untrusted;
mod warden;
mod workspace;

pub(crate) use policy::Policy;
pub(crate) use setup::Sandbox;
pub(crate) use warden::serve_if_asked;
pub(crate) use workspace::Workspace;
