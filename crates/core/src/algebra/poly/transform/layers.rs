//! The order in which a transform runs its layers, for the sake of the cache and of threads.

use std::ops::Range;

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Blocks up to this size take all their layers at once, within the first-level cache.
const CACHED_BYTES: usize = 16 << 10;
/// The most layers in one pass over a larger block: the cache has 8 places for each address.
const SPREAD_DEPTH: usize = 3;

/// The layers of a transform on blocks of radix^levels rows. Layer i splits blocks of
/// radix^(i + 1) rows into `radix` parts.
#[derive(Clone, Copy)]
pub struct Layers<'a, S> {
    pub radix: usize,
    pub lanes: usize,
    /// From the narrowest layer to the widest, not the other way.
    pub inverse: bool,
    /// The most layers that `apply` takes at once.
    pub depth: usize,
    /// Applies layers to a run of the widest one's blocks, given the number of the first.
    pub apply: Apply<'a, S>,
}

pub type Apply<'a, S> = &'a (dyn Fn(Range<usize>, usize, &mut [S]) + Sync);

impl<S: Symbol> Layers<'_, S> {
    /// Depth first, so that each part is finished while it is in the cache. `data` is whole blocks,
    /// from number `first`.
    pub fn run(&self, cx: Cx<S>, levels: usize, first: usize, data: &mut [S]) {
        if levels == 0 || data.is_empty() {
            return;
        }
        cx.check();
        let block = self.radix.pow(levels as u32) * self.lanes;
        let bytes = size_of_val(data);
        if bytes > CACHED_BYTES && data.len() > block {
            let blocks = data.len() / block;
            let nanoseconds = (data.len() * levels * self.radix) as f64 * cx.symbol_cost();
            let (left, right) = data.split_at_mut(blocks / 2 * block);
            let mut left = || self.run(cx, levels, first, left);
            let mut right = || self.run(cx, levels, first + blocks / 2, right);
            if cx.work.threads_for(nanoseconds) > 1 {
                cx.work.join(left, right);
            } else {
                left();
                right();
            }
            return;
        }
        // This pass takes the layers that are left over, so that all later ones have the full
        // depth. In a large block the rows lie far apart and evict one another, so a deep pass is
        // split in two.
        let below = match (levels - 1) % self.depth + 1 {
            depth if depth > SPREAD_DEPTH && bytes > CACHED_BYTES => levels - depth / 2,
            depth => levels - depth,
        };
        if !self.inverse {
            (self.apply)(below..levels, first, data);
        }
        self.run(cx, below, first * self.radix.pow((levels - below) as u32), data);
        if self.inverse {
            (self.apply)(below..levels, first, data);
        }
    }
}

/// Does the widest layers on a polynomial too short for them, where they only copy it. Returns
/// the levels that are left.
pub fn replicate<S: Symbol>(data: &mut [S], radix: usize, len: usize, lanes: usize) -> usize {
    let levels = (len.max(1) - 1).checked_ilog(radix).map_or(0, |log| log + 1);
    let (first, rest) = data.split_at_mut(radix.pow(levels) * lanes);
    first[len * lanes..].fill(S::ZERO);
    rest.chunks_exact_mut(first.len()).for_each(|part| part.copy_from_slice(first));
    levels as usize
}
