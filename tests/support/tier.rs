//! The two tiers of tests. `cargo test` is the quick one, and `scripts/test-thoroughly` the slow one.

pub fn is_slow_tier() -> bool {
    std::env::var_os("INHABIT_SLOW_TESTS").is_some()
}

/// How many random cases a property is tried on, given the number for the slow tier.
pub fn cases(in_slow_tier: u64) -> u64 {
    if is_slow_tier() { in_slow_tier } else { in_slow_tier.div_ceil(10) }
}
