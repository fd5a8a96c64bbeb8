//! Each feature through the real binary.

mod campaigns;
mod check;
mod checkers;
mod diagnosis;
mod generate;
mod report;
mod support;
