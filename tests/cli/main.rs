//! Each feature through the real binary.

mod authoring;
mod campaigns;
mod check;
mod checkers;
mod compare;
mod confinement;
mod conventions;
mod courses;
mod diagnosis;
mod generate;
mod grading;
mod interpreters;
mod ocaml;
mod project;
mod q;
mod released;
mod report;
mod support;
