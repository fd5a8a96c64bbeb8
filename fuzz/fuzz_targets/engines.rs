//! The two engines held against each other.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inhabit::internal::engines_agree(bytes));
