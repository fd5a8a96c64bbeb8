//! The one source of every random decision.
//!
//! Callers list their options simplest first, so that a source that always answers 0 leads to a small program.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub enum Choices {
    Seeded(Xoshiro256PlusPlus),
    /// Always takes the first option.
    First,
}

impl Choices {
    /// An independent stream for each pair of a seed and an index.
    pub fn seeded(seed: u64, index: u64) -> Choices {
        let scrambled = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Choices::Seeded(Xoshiro256PlusPlus::seed_from_u64(scrambled.wrapping_add(index)))
    }

    pub fn bits(&mut self) -> u32 {
        match self {
            Choices::Seeded(generator) => generator.next_u32(),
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
