//! A list that starts with another's items, without a copy of them.

use std::ops::Index;
use std::sync::Arc;

pub struct Layered<T> {
    shared: Arc<[T]>,
    /// What follows the shared items.
    pub own: Vec<T>,
}

impl<T> Layered<T> {
    pub fn new(own: Vec<T>) -> Layered<T> {
        Layered { shared: Arc::new([]), own }
    }

    /// Lets other lists start with this one's items.
    pub fn share(&mut self) {
        assert!(self.shared.is_empty(), "a list has one shared part");
        self.shared = std::mem::take(&mut self.own).into();
    }

    /// A list of the shared items, to add to.
    pub fn continued(&self) -> Layered<T> {
        assert!(self.own.is_empty(), "only shared items can be continued");
        Layered { shared: self.shared.clone(), own: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    /// Panics on a shared item.
    pub fn own_mut(&mut self, index: usize) -> &mut T {
        &mut self.own[index - self.shared.len()]
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.shared.get(index).or_else(|| self.own.get(index - self.shared.len()))
    }
}

impl<T> Index<usize> for Layered<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        self.shared.get(index).unwrap_or_else(|| &self.own[index - self.shared.len()])
    }
}
