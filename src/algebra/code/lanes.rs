//! Cuts a batch into groups of words that are worked on side by side, one to a lane.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// A group this large stays in the second-level cache.
const CACHED_BYTES: usize = 128 << 10;
/// Long words take fewer lanes than a vector has, rather than more memory than this.
const LARGEST_BYTES: usize = 16 << 20;
const VECTOR_BYTES: usize = 64;
const MOST_LANE_BYTES: usize = 512;

/// Calls `job(first word, lanes, scratch)` for each group. The scratch is `rows` rows of lanes, and
/// holds zeros or what the last call left.
pub fn in_lanes<S: Symbol>(
    cx: Cx<S>,
    words: usize,
    rows: usize,
    mut job: impl FnMut(usize, usize, &mut [S]),
) {
    // Slow kernels are not held up by the cache, and long rows spread the cost of their constants.
    let vector = cx.vector_len() * size_of::<S>();
    let least = if cx.symbol_cost() > 0.06 { MOST_LANE_BYTES } else { vector };
    let cached = (CACHED_BYTES / rows / vector * vector).clamp(least, MOST_LANE_BYTES);
    let affordable = 1 << (LARGEST_BYTES / rows).max(size_of::<S>()).ilog2();
    let most = (cached.min(affordable) / size_of::<S>()).min(words).max(1);
    let _room = cx.reserve::<S>(rows * most, "a batch of words");
    let mut buffer = vec![S::ZERO; rows * most + VECTOR_BYTES];
    let aligned = buffer.as_ptr().align_offset(VECTOR_BYTES).min(VECTOR_BYTES);
    for first in (0..words).step_by(most) {
        cx.check();
        let lanes = most.min(words - first);
        job(first, lanes, &mut buffer[aligned..][..rows * lanes]);
    }
}

/// As `Field::deinterleave`, with the threads sharing a lone long word.
pub fn read_out<S: Symbol>(cx: Cx<S>, lanes: &[S], rows: &[u32], words: &mut [S]) {
    const STRETCH: usize = 1 << 16;
    if words.len() > rows.len() || rows.len() <= STRETCH {
        return cx.deinterleave(lanes, rows, words);
    }
    let stretches = rows.chunks(STRETCH).zip(words.chunks_mut(STRETCH));
    cx.work.map(stretches, |(rows, word)| cx.deinterleave(lanes, rows, word));
}

/// How many of `words` words, each `len` symbols of work, one task takes: all of them on one
/// thread, else whole groups of lanes, in enough tasks to balance the threads.
pub fn share<S: Symbol>(cx: Cx<S>, words: usize, len: usize) -> usize {
    match cx.work.threads() {
        1 => words.max(1),
        threads => {
            let even = words.div_ceil(2 * threads).max((1 << 16) / len).max(1);
            if even > VECTOR_BYTES / 2 { even.next_multiple_of(VECTOR_BYTES) } else { even }
        }
    }
}
