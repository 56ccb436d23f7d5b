//! The last layers of a single polynomial in characteristic 2, whose blocks are too short for a vector.
//! Many blocks go side by side instead, each lane with its own twiddle.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

pub(super) const LEVELS: usize = 4;
const ROWS: usize = 1 << LEVELS;
/// The fewest and the most blocks that go side by side.
const BLOCKS: [usize; 2] = [32, 512];

/// Whether `len` symbols of one lane are enough, and the field has vector kernels.
pub(super) fn pays<S: Symbol>(cx: Cx<S>, len: usize) -> bool {
    len >= ROWS * BLOCKS[0] && cx.symbol_cost() < 0.2
}

/// On whole blocks of [`ROWS`] symbols, from number `first`.
pub(super) fn layers<S: Symbol>(
    cx: Cx<S>,
    twiddles: &[Vec<S>],
    first: usize,
    data: &mut [S],
    inverse: bool,
) {
    let nanoseconds = data.len() as f64;
    let runs = data.chunks_mut(ROWS * BLOCKS[1]).zip((first..).step_by(BLOCKS[1]));
    cx.work.map_if_long(nanoseconds, runs, |(run, first)| {
        cx.check();
        let (blocks, mut rows) = (run.len() / ROWS, cx.transposed(run, ROWS));
        for step in 0..LEVELS {
            let level = if inverse { step } else { LEVELS - 1 - step };
            let count = ROWS >> (level + 1);
            let twiddles = &twiddles[level][first * count..][..blocks * count];
            let twiddles = cx.transposed(twiddles, count);
            let parts = rows.chunks_exact_mut(blocks << (level + 1));
            for (part, twiddles) in parts.zip(twiddles.chunks_exact(blocks)) {
                let (low, high) = part.split_at_mut(blocks << level);
                if inverse {
                    cx.add_slice(high, low);
                }
                for (low, high) in low.chunks_exact_mut(blocks).zip(high.chunks_exact(blocks)) {
                    cx.add_products(low, twiddles, high);
                }
                if !inverse {
                    cx.add_slice(high, low);
                }
            }
        }
        cx.transpose(run, &rows, blocks);
    });
}
