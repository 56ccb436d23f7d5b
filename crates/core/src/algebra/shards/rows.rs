//! The same few columns of many shards.

use crate::algebra::Cx;
use crate::algebra::code::lanes::most_lanes;
use crate::algebra::field::{LINE_BYTES, Symbol, fetch_rows_soon};

/// Runs of this many lines come from memory far sooner than single ones. That is worth a scratch
/// beyond the second-level cache, up to this size.
const RUN_LINES: usize = 4;
const WIDE_BYTES: usize = 4 << 20;

/// Rows that lie apart: row i is `lanes` symbols from `offsets[i]` on.
#[derive(Clone, Copy)]
pub struct Strip<'a, S> {
    pub symbols: &'a [S],
    pub offsets: &'a [usize],
    pub lanes: usize,
}

impl<'a, S: Symbol> Strip<'a, S> {
    pub fn row(self, i: usize) -> &'a [S] {
        &self.symbols[self.offsets[i]..][..self.lanes]
    }

    /// Has the next transform bring these rows to the cache, as far as there are any.
    pub fn fetch_soon(self, first: usize, count: usize) {
        let count = count.min(self.offsets.len().saturating_sub(first));
        fetch_rows_soon(count, |i| self.row(first + i));
    }

    /// Copies the rows side by side. Shards tend to lie a power of two apart, where rows that are
    /// read more than once would evict one another from the cache.
    pub fn gather(self, rows: &mut [S]) {
        for (i, row) in rows.chunks_exact_mut(self.lanes).enumerate() {
            row.copy_from_slice(self.row(i));
        }
    }
}

/// The columns to take at once for this many rows of scratch: a few cache lines of each shard, unless
/// memory is short.
pub fn lanes_for<S: Symbol>(cx: Cx<S>, rows: usize) -> usize {
    let (lanes, line) = (most_lanes(cx, usize::MAX, rows.max(1)), LINE_BYTES / size_of::<S>());
    let least = if rows * RUN_LINES * LINE_BYTES <= WIDE_BYTES { RUN_LINES * line } else { line };
    if lanes < cx.vector_len() { lanes } else { lanes.max(least).next_multiple_of(line) }
}
