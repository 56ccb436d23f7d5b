//! Sums of many products by constants.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::{Binary, Multiplier, Sharing};
use crate::algebra::field::Symbol;
use crate::algebra::field::kernels::panels::Panels;
use crate::algebra::field::kernels::register::Vector;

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
    /// `combine`, with the operands in registers.
    #[inline(always)]
    pub(super) fn combine_tiles(
        &self,
        dst: &mut [S],
        width: usize,
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) {
        let shared = matches!(M::SHARING, Sharing::InRegisters);
        let (dst, src): (&mut [u8], &[u8]) = (cast_slice_mut(dst), cast_slice(src));
        let (width, step) = (width * size_of::<S>(), M::Vector::BYTES);
        let (height, inner, mut at) =
            (if dst.len() == width { 1 } else { dst.len() / width }, offsets.len(), 0);
        // Columns outermost: a tile of the sources stays in the cache for all the rows.
        while at < width {
            let vectors = match (width - at) / step {
                4.. if height < 4 || !shared => 4,
                2.. => 2,
                _ => 1,
            };
            let (len, mut row) = ((width - at).min(vectors * step), 0);
            while row < height {
                let (dst, matrix, src) =
                    (&mut dst[row * width + at..], &matrix[row * inner..], &src[at..]);
                let rows = if shared && height - row >= 4 { 4 } else { 1 };
                match (rows, vectors) {
                    (4, 2) => self.combine_tile::<4, 2>(dst, [width, len], matrix, src, offsets),
                    (4, _) => self.combine_tile::<4, 1>(dst, [width, len], matrix, src, offsets),
                    (_, 4) => self.combine_tile::<1, 4>(dst, [width, len], matrix, src, offsets),
                    (_, 2) => self.combine_tile::<1, 2>(dst, [width, len], matrix, src, offsets),
                    _ => self.combine_tile::<1, 1>(dst, [width, len], matrix, src, offsets),
                }
                row += rows;
            }
            at += len;
        }
    }

    /// `ROWS` rows of `combine`, on the first `N` vectors of `dst` and `src`; the rows of `dst` are
    /// `stride` bytes apart and have `len` left. Only if `N` is 1 may that be less than the tile.
    #[inline(always)]
    fn combine_tile<const ROWS: usize, const N: usize>(
        &self,
        dst: &mut [u8],
        [stride, len]: [usize; 2],
        matrix: &[S],
        src: &[u8],
        offsets: &[usize],
    ) {
        let (step, inner) = (M::Vector::BYTES, offsets.len());
        let mut factors = [matrix; ROWS];
        for (row, factors) in factors.iter_mut().enumerate() {
            *factors = &matrix[row * inner..][..inner];
        }
        let mut sums = [[M::Vector::zeroed(); N]; ROWS];
        for (k, offset) in offsets.iter().enumerate() {
            let src = &src[offset * size_of::<S>()..];
            // A lone vector may read past its run, where the source goes on: the rest is dropped.
            let src = if N == 1 { src } else { &src[..N * step] };
            // Not `array::from_fn`, which would be compiled without the instruction set.
            let mut operands = [M::operand(Vector::load(src)); N];
            for (i, operand) in operands.iter_mut().enumerate().skip(1) {
                *operand = M::operand(Vector::load(&src[i * step..]));
            }
            for row in 0..ROWS {
                let factor = self.multiplier.factor(factors[row][k].get());
                for i in 0..N {
                    sums[row][i] = sums[row][i].xor(M::term(factor, operands[i]));
                }
            }
        }
        for (row, sums) in sums.into_iter().enumerate() {
            for (i, sum) in sums.into_iter().enumerate() {
                let dst = &mut dst[row * stride..][i * step..len];
                M::finish(sum).xor(Vector::load(dst)).store(dst);
            }
        }
    }
}
