//! Each feature through the real binary.

mod authoring;
mod campaigns;
mod check;
mod checkers;
mod compare;
mod confinement;
mod diagnosis;
mod generate;
mod grading;
mod interpreters;
mod ocaml;
mod q;
mod released;
mod report;
mod support;
