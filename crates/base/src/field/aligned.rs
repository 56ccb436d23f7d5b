//! Symbols that start on a cache line, so that no vector of them lies across two.

use std::ops::{Deref, DerefMut};

use super::Symbol;

/// A cache line, and the widest register.
pub const LINE_BYTES: usize = 64;

pub struct Aligned<S> {
    storage: Vec<S>,
    start: usize,
}

impl<S: Symbol> Aligned<S> {
    pub fn zeros(len: usize) -> Self {
        let spare = LINE_BYTES / size_of::<S>();
        let mut storage = vec![S::ZERO; len + spare];
        let start = storage.as_ptr().align_offset(LINE_BYTES).min(spare);
        storage.truncate(start + len);
        Self { storage, start }
    }
}

impl<S> Deref for Aligned<S> {
    type Target = [S];

    fn deref(&self) -> &[S] {
        &self.storage[self.start..]
    }
}

impl<S> DerefMut for Aligned<S> {
    fn deref_mut(&mut self) -> &mut [S] {
        &mut self.storage[self.start..]
    }
}
