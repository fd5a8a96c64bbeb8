//! Programs in the order that a stream takes them, so that each adds the most to those before it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub struct Queue<T> {
    items: Vec<Arc<T>>,
    /// How many of them add something.
    useful: usize,
    /// What the items have shown that the earlier stages of any stream have taken.
    shown: Shown,
}

/// How often each feature or mark has been shown.
#[derive(Clone, Default)]
pub struct Shown(FxHashMap<u64, u32>);

impl Shown {
    /// What it is worth to show these next. One program may hide a fault behind its other code, so a second and a
    /// third still count, each for a quarter of the one before.
    pub fn news(&self, shows: &[(u64, u32)]) -> u32 {
        let times = |hash| self.0.get(hash).copied().unwrap_or(0);
        shows.iter().map(|(hash, worth)| (2 * worth).checked_shr(2 * times(hash)).unwrap_or(0)).sum()
    }

    pub fn add(&mut self, shows: &[(u64, u32)]) {
        shows.iter().for_each(|(hash, _)| *self.0.entry(*hash).or_default() += 1);
    }
}

impl<T> Queue<T> {
    pub fn push(&mut self, item: Arc<T>) {
        self.items.push(item);
    }

    pub fn replace(&mut self, items: Vec<Arc<T>>) {
        self.items = items;
    }

    pub fn useful(&self) -> usize {
        self.useful
    }

    /// `shows` gives what an item shows, each with its worth. Ties go to the least `bulk`. The next ordering takes it
    /// that the first `taken` items have been seen.
    pub fn order(&mut self, shows: impl Fn(&T) -> Vec<(u64, u32)>, bulk: impl Fn(&T) -> usize, taken: usize) {
        let (mut seen, shown): (_, Vec<_>) = (self.shown.clone(), self.items.iter().map(|it| shows(it)).collect());
        let merit =
            |index: usize, seen: &Shown| (seen.news(&shown[index]), Reverse(bulk(&self.items[index])), Reverse(index));
        // A merit only falls as others are taken, so it is worked out again only when it comes to the top.
        let mut waiting: BinaryHeap<_> = (0..self.items.len()).map(|index| merit(index, &seen)).collect();
        let (mut ordered, mut useful) = (Vec::new(), 0);
        while let Some(stale @ (.., Reverse(index))) = waiting.pop() {
            let fresh = merit(index, &seen);
            if fresh < stale {
                waiting.push(fresh);
                continue;
            }
            if fresh.0 > 0 {
                if ordered.len() < taken {
                    self.shown.add(&shown[index]);
                }
                seen.add(&shown[index]);
                useful += 1;
            }
            ordered.push(self.items[index].clone());
        }
        (self.items, self.useful) = (ordered, useful);
    }
}

impl<T> Deref for Queue<T> {
    type Target = [Arc<T>];

    fn deref(&self) -> &[Arc<T>] {
        &self.items
    }
}

impl<T> Default for Queue<T> {
    fn default() -> Queue<T> {
        Queue { items: Vec::new(), useful: 0, shown: Shown::default() }
    }
}

impl<T> Clone for Queue<T> {
    fn clone(&self) -> Queue<T> {
        Queue { items: self.items.clone(), useful: self.useful, shown: self.shown.clone() }
    }
}
