//! Our own readers of programs and rule files, on raw bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inhabit::internal::parsers_survive(bytes));
