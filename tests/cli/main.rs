//! Each feature through the real binary.

mod authoring;
mod campaigns;
mod check;
mod checkers;
mod class;
mod compare;
#[cfg(target_os = "linux")]
mod confinement;
mod conventions;
mod course_languages;
mod courses;
mod diagnosis;
mod generate;
mod grading;
mod interpreters;
mod marks;
mod ocaml;
mod platforms;
mod project;
mod q;
mod released;
mod report;
mod support;
