//! The same few columns of many shards.

use crate::algebra::Cx;
use crate::algebra::code::lanes::most_lanes;
use crate::algebra::field::{LINE_BYTES, Symbol, fetch_rows_soon};

/// The transforms take rows in blocks of this many, and fetch the next block meanwhile.
pub const BLOCK_ROWS: usize = 256;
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

    /// Has the next transforms fetch a block of rows from this one on, as if they were evenly spaced.
    pub fn fetch_from(self, i: usize) {
        if let Some(&[first, second]) = self.offsets.get(i..).and_then(<[usize]>::first_chunk) {
            fetch_rows_soon(&self.symbols[first..], BLOCK_ROWS, second.saturating_sub(first));
        }
    }

    /// Copies the rows side by side. Shards tend to lie a power of two apart, where rows that are
    /// read more than once would evict one another from the cache.
    pub fn gather(self, rows: &mut [S]) {
        for (i, row) in rows.chunks_exact_mut(self.lanes).enumerate() {
            copy_row(row, self.row(i));
        }
    }
}

/// A copy that is no call where the row is one cache line, as it is on long codes.
#[inline(always)]
pub fn copy_row<S: Symbol>(to: &mut [S], from: &[S]) {
    let line = LINE_BYTES / size_of::<S>();
    match to.len() == line {
        true => to[..line].copy_from_slice(&from[..line]),
        false => to.copy_from_slice(from),
    }
}

/// The columns to take at once for this many rows of scratch: a few cache lines of each shard, unless
/// memory is short.
pub fn lanes_for<S: Symbol>(cx: Cx<S>, rows: usize) -> usize {
    let (lanes, line) = (most_lanes(cx, usize::MAX, rows.max(1)), LINE_BYTES / size_of::<S>());
    let least = if rows * RUN_LINES * LINE_BYTES <= WIDE_BYTES { RUN_LINES * line } else { line };
    if lanes < cx.vector_len() { lanes } else { lanes.max(least).next_multiple_of(line) }
}
