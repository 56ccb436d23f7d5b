//! Sums of many products by constants.

use bytemuck::Zeroable;

use super::{Binary, Multiplier, Sharing};
use crate::field::Symbol;
use crate::field::kernels::panels::Panels;
use crate::field::kernels::register::{Vector, unrolled};
use crate::field::kernels::tiles::{Tiles, across};

impl<S: Symbol, M: Multiplier> Panels<S> for Binary<S, M> {
    type Vector = M::Vector;
    type Operand = M::Operand;

    #[inline(always)]
    fn operand(&self, vector: M::Vector) -> M::Operand {
        M::operand(vector)
    }

    #[inline(always)]
    fn add_terms<const N: usize>(
        &self,
        sums: &mut [M::Vector; N],
        factors: &[S],
        panel: &[[M::Operand; N]],
    ) {
        let mut terms = [M::Vector::zeroed(); N];
        for (c, operands) in factors.iter().zip(panel) {
            self.multiplier.add_term(&mut terms, c.get(), operands);
        }
        for (sum, terms) in sums.iter_mut().zip(terms) {
            *sum = sum.xor(M::finish(terms));
        }
    }
}

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    /// `combine`, with the operands in registers. Columns are outermost, so that a tile of the
    /// sources stays in the cache for all the rows.
    #[inline(always)]
    pub(super) fn combine_tiles(&self, tiles: &Tiles<S>) {
        let (width, step) = (tiles.width, M::Vector::BYTES);
        let shared =
            if matches!(M::SHARING, Sharing::InRegisters) { tiles.height / 4 * 4 } else { 0 };
        // SAFETY: `across` keeps within the width, and the rows are below the height.
        unsafe {
            if shared > 0 {
                across!(width, step, [2, 1], |at, N, RAGGED| for group in 0..shared / 4 {
                    self.combine_tile::<4, N, RAGGED>(tiles, 4 * group, at);
                });
            }
            if shared < tiles.height {
                across!(width, step, [4, 2, 1], |at, N, RAGGED| for row in shared..tiles.height {
                    self.combine_tile::<1, N, RAGGED>(tiles, row, at);
                });
            }
        }
    }

    /// # Safety
    /// The `ROWS` rows from `first` on must exist, and the `N` vectors from `at` on lie as for
    /// [`Tiles::source`].
    #[inline(always)]
    unsafe fn combine_tile<const ROWS: usize, const N: usize, const RAGGED: bool>(
        &self,
        tiles: &Tiles<S>,
        first: usize,
        at: usize,
    ) {
        let (step, inner) = (M::Vector::BYTES, tiles.offsets.len());
        let mut sums = [[M::Vector::zeroed(); N]; ROWS];
        // SAFETY: by the caller.
        unsafe {
            for (k, &offset) in tiles.offsets.iter().enumerate() {
                let mut operands = [M::operand(tiles.source::<_, RAGGED>(offset, at)); N];
                unrolled!(i below N => {
                    operands[i % N] = M::operand(tiles.source::<_, RAGGED>(offset, at + i * step));
                });
                unrolled!(row below ROWS => {
                    let c = tiles.matrix.get_unchecked((first + row) * inner + k);
                    self.multiplier.add_term(&mut sums[row % ROWS], c.get(), &operands);
                });
            }
            for (row, sums) in (first..).zip(&sums) {
                unrolled!(i below N => {
                    let sum = M::finish(sums[i % N]).xor(tiles.load::<_, RAGGED>(row, at + i * step));
                    tiles.store::<_, RAGGED>(row, at + i * step, sum);
                });
            }
        }
    }
}
