//! Each feature through the real binary.

mod authoring;
mod campaigns;
mod check;
mod checkers;
mod confinement;
mod diagnosis;
mod generate;
mod grading;
mod interpreters;
mod report;
mod support;
