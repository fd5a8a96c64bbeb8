//! Each feature through the real binary.

mod campaigns;
mod check;
mod checkers;
mod confinement;
mod diagnosis;
mod generate;
mod grading;
mod report;
mod support;
