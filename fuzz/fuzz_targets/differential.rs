//! The example to copy: a checker and an interpreter in Rust, held against the rules.

#![no_main]

use inhabit_fuzz::{agrees_with_the_rules, picky::Fault};

inhabit::fuzz_input!(Input, "picky", Mixed);

libfuzzer_sys::fuzz_target!(|program: Input| agrees_with_the_rules(&program, Fault::from_environment()));
