//! The one source of every random decision.
//!
//! Callers list their options simplest first, so that a source that always answers 0 leads to a small program.

use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

pub enum Choices {
    Seeded(Xoshiro256PlusPlus),
    Bytes(Keyed),
    /// Always takes the first option.
    First,
}

/// A fuzzer's bytes, used as seeds. Each position in a program has its own stream, seeded by one of the bytes. If bytes
/// were read in order, an early choice that took more of them would change every later choice.
pub struct Keyed {
    seeds: Vec<u64>,
    attempt: u64,
    state: u64,
}

/// The position of child number `part` of the node at `position`.
#[inline]
pub fn within(position: u32, part: u32) -> u32 {
    (position.rotate_left(13) ^ part).wrapping_add(0x7f4a_7c15).wrapping_mul(0x9e37_79b1)
}

fn scrambled(bits: u64) -> u64 {
    SplitMix64::seed_from_u64(bits).next_u64()
}

/// Lamping and Veach's jump consistent hash: with one bucket more, all but a few keys keep theirs.
fn bucket(mut key: u64, buckets: usize) -> usize {
    let (mut bucket, mut next) = (0, 0);
    while next < buckets {
        (bucket, key) = (next, key.wrapping_mul(2_862_933_555_777_941_757).wrapping_add(1));
        next = ((((bucket as u64) + 1) << 31) / ((key >> 33) + 1)) as usize;
    }
    bucket
}

impl Choices {
    /// Bytes past the first `most` are folded into those, since a program has only so many positions.
    pub fn from_bytes(bytes: &[u8], most: usize, attempt: u64) -> Choices {
        let mut seeds = vec![0u64; bytes.len().min(most).max(1)];
        let count = seeds.len();
        for (index, &byte) in bytes.iter().enumerate() {
            seeds[index % count] = scrambled(seeds[index % count] ^ u64::from(byte));
        }
        let mut choices = Choices::Bytes(Keyed { seeds, attempt, state: 0 });
        choices.seat(0);
        choices
    }

    /// Says which position of the program the next choices are for.
    #[inline]
    pub fn seat(&mut self, position: u32) {
        if let Choices::Bytes(Keyed { seeds, attempt, state }) = self {
            let key = scrambled(position.into());
            *state = key ^ seeds[bucket(key, seeds.len())] ^ scrambled(!*attempt);
        }
    }

    /// An independent stream for each pair of a seed and an index.
    pub fn seeded(seed: u64, index: u64) -> Choices {
        let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Choices::Seeded(Xoshiro256PlusPlus::seed_from_u64(scrambled.wrapping_add(index)))
    }

    pub fn bits(&mut self) -> u32 {
        match self {
            Choices::Seeded(generator) => generator.next_u32(),
            Choices::Bytes(Keyed { state, .. }) => {
                *state = scrambled(*state);
                *state as u32
            }
            Choices::First => 0,
        }
    }

    /// One of `0..count`.
    pub fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.bits()) * count as u64) >> 32) as usize
    }

    /// A number in `0.0..1.0`.
    pub fn fraction(&mut self) -> f32 {
        (self.bits() >> 8) as f32 / (1 << 24) as f32
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.fraction() >= 1.0 - probability
    }

    /// Panics when there are no options.
    pub fn pick<'a, T>(&mut self, options: &'a [T]) -> &'a T {
        &options[self.below(options.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for first in 0..items.len() {
            items.swap(first, first + self.below(items.len() - first));
        }
    }

    /// An index drawn in proportion to its weight, or `None` when no weight is positive.
    pub fn weighted(&mut self, weights: impl Iterator<Item = f32> + Clone) -> Option<usize> {
        let mut remaining = self.fraction() * weights.clone().sum::<f32>();
        let mut chosen = None;
        for (index, weight) in weights.enumerate().filter(|(_, weight)| *weight > 0.0) {
            chosen = Some(index);
            remaining -= weight;
            if remaining < 0.0 {
                break;
            }
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_follow_the_weights_and_never_take_a_zero() {
        let mut choices = Choices::seeded(1, 0);
        let mut counts = [0; 4];
        for _ in 0..4000 {
            counts[choices.weighted([0.0, 1.0, 3.0, 0.0].into_iter()).unwrap()] += 1;
        }
        assert_eq!((counts[0], counts[3]), (0, 0));
        assert!((900..1100).contains(&counts[1]), "{counts:?}");
        assert_eq!(choices.weighted([0.0].into_iter()), None);
    }
}
