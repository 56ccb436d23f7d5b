//! The transform of [`BlockSums`], on rows of two vectors.

use bytemuck::Zeroable;

use super::words::Row;
use super::{Binary, Multiplier};
use crate::field::kernels::prefetch::Ahead;
use crate::field::kernels::register::{Vector, unrolled};
use crate::field::{BlockSums, Symbol};

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// How often [`Self::transform_blocks`] fetches ahead: once for two rows in each pass.
    pub(super) fn fetches_in_blocks(blocks: &BlockSums<S>) -> usize {
        blocks.twiddles.len().div_ceil(2) * blocks.factors.len() / 2
    }

    /// Scales the rows, and undoes the layers two at a time.
    ///
    /// # Safety
    /// `blocks` must be those of a map that has its shape, with a factor for each row.
    #[inline(always)]
    pub(super) unsafe fn transform_blocks(
        &self,
        rows: &mut [Row<M>],
        blocks: &BlockSums<S>,
        ahead: &mut Ahead,
    ) {
        for (pass, layers) in blocks.twiddles.chunks(2).enumerate() {
            let gap = 1 << (2 * pass);
            // SAFETY: by the caller.
            unsafe {
                match (pass, layers.len()) {
                    (0, _) => self.undo_layers::<4>(rows, 1, Some(blocks.factors), layers, ahead),
                    (_, 2) => self.undo_layers::<4>(rows, gap, None, layers, ahead),
                    _ => self.undo_layers::<2>(rows, gap, None, layers, ahead),
                }
            }
        }
    }

    /// The sum with this index, once the rows are transformed.
    #[inline(always)]
    pub(super) fn block_sum(rows: &[Row<M>], blocks: &BlockSums<S>, index: usize) -> Row<M> {
        let (block, mut sum) = (1 << blocks.twiddles.len(), Row::<M>::zeroed());
        let mut at = block - blocks.kept + index;
        while let Some(row) = rows.get(at) {
            (sum, at) = ([sum[0].xor(row[0]), sum[1].xor(row[1])], at + block);
        }
        sum
    }

    /// One or two layers, on `ROWS` rows at a time that lie `gap` apart.
    ///
    /// # Safety
    /// The rows must be whole blocks of `ROWS`·`gap`, with their twiddles and any factors.
    #[inline(always)]
    unsafe fn undo_layers<const ROWS: usize>(
        &self,
        rows: &mut [Row<M>],
        gap: usize,
        factors: Option<&[S]>,
        layers: &[Vec<S>],
        ahead: &mut Ahead,
    ) {
        let (narrow, wide) = (&layers[0][..], &layers[ROWS / 4][..]);
        // SAFETY: by the caller.
        unsafe {
            let factor = {
                #[inline(always)]
                |constants: &[S], at: usize| {
                    self.multiplier.factor(constants.get_unchecked(at).get())
                }
            };
            for block in 0..wide.len() {
                let mut twiddles = [factor(wide, block); 3];
                if ROWS == 4 {
                    twiddles[1] = factor(narrow, 2 * block);
                    twiddles[2] = factor(narrow, 2 * block + 1);
                }
                for first in block * ROWS * gap..(block * ROWS + 1) * gap {
                    unrolled!(_pair below ROWS / 2 => { ahead.fetch() });
                    let mut column = [Row::<M>::zeroed(); ROWS];
                    unrolled!(i below ROWS => {
                        let mut row = *rows.get_unchecked(first + i * gap);
                        if let Some(factors) = factors {
                            let factor = factor(factors, first + i);
                            row = [M::times(factor, row[0]), M::times(factor, row[1])];
                        }
                        column[i % ROWS] = row;
                    });
                    if ROWS == 4 {
                        Self::undo_butterfly(twiddles[1], &mut column, [0, 1]);
                        Self::undo_butterfly(twiddles[2], &mut column, [2, 3]);
                        Self::undo_butterfly(twiddles[0], &mut column, [1, 3]);
                    }
                    Self::undo_butterfly(twiddles[0], &mut column, [0, ROWS / 2]);
                    unrolled!(i below ROWS => { *rows.get_unchecked_mut(first + i * gap) = column[i % ROWS] });
                }
            }
        }
    }

    #[inline(always)]
    fn undo_butterfly(twiddle: M::Factor, rows: &mut [Row<M>], [low, high]: [usize; 2]) {
        unrolled!(i below 2 => {
            (rows[low][i % 2], rows[high][i % 2]) =
                Self::butterfly::<true>(Some(twiddle), rows[low][i % 2], rows[high][i % 2]);
        });
    }
}
