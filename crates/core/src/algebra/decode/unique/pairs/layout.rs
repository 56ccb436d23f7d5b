//! How the pairs lie in memory while they take their steps.

use crate::algebra::field::Symbol;

/// `symbols` holds a vector of zeros, B's window, A, and another vector of zeros. The zeros let an
/// update run over whole vectors, with no ragged ends.
#[derive(Default)]
pub struct Pair<S> {
    pub symbols: Vec<S>,
    pub a_len: usize,
    /// The order of A's first term.
    pub order: i64,
}

impl<S: Symbol> Pair<S> {
    /// Leaves out the symbols before `start`.
    #[inline(never)]
    pub fn copy_from(&mut self, other: &Self, start: usize) {
        self.symbols.resize(other.symbols.len(), S::ZERO);
        self.symbols[start..].copy_from_slice(&other.symbols[start..]);
        (self.a_len, self.order) = (other.a_len, other.order);
    }
}

pub struct Reducer<S> {
    pub pair: Pair<S>,
    /// The level on which it was made, so that B's top is this above the order of A's first term.
    pub level: i64,
    /// Where B's top lies in `pair.symbols`.
    pub start: usize,
    /// −1 over B's leading coefficient.
    pub unit: S,
    /// From here on no later level needs B. It is cleared there, so that adding it to a locator
    /// further along cannot spill into that locator's A.
    pub end: usize,
}

impl<S> Reducer<S> {
    pub fn top(&self) -> i64 {
        self.pair.order + self.level
    }
}

/// What all the pairs share.
#[derive(Clone, Copy)]
pub struct Frame {
    pub level: i64,
    /// Where a locator's B has its term of this level, and where its window ends.
    pub position: usize,
    pub end: usize,
    /// The symbols in a term of A: 1, or 2 where `halving` keeps two series in its place.
    pub width: usize,
    /// Where A starts. With a width of 1 it moves just as B does, so it follows B without a gap, and
    /// one pass updates both.
    pub a_start: usize,
    /// The symbols in one of the CPU's vectors.
    pub vector: usize,
}
