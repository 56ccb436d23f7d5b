//! `combine` for fields whose symbols must be taken apart before a product. A panel of sources is
//! taken apart once, and then serves every row from the first-level cache.

use std::mem::MaybeUninit;

use bytemuck::Zeroable;

use super::register::{Vector, unrolled};
use super::tiles::{Tiles, across};
use crate::field::Symbol;

/// The most terms in a panel.
const DEPTH: usize = 32;

pub(super) trait Panels<S> {
    type Vector: Vector;
    /// A vector, taken apart.
    type Operand: Copy;

    fn operand(&self, vector: Self::Vector) -> Self::Operand;

    /// Adds Σ factor·operand to each of the `sums`. There are at most [`DEPTH`] terms.
    fn add_terms<const N: usize>(
        &self,
        sums: &mut [Self::Vector; N],
        factors: &[S],
        panel: &[[Self::Operand; N]],
    );
}

#[inline(always)]
pub(super) fn combine<S: Symbol, K: Panels<S>>(kernels: &K, tiles: &Tiles<S>) {
    // SAFETY: `across` keeps within the width.
    across!(tiles.width, K::Vector::BYTES, [4, 2, 1], |at, N, RAGGED| unsafe {
        columns::<S, K, N, RAGGED>(kernels, tiles, at)
    });
}

/// # Safety
/// The `N` vectors from `at` on must lie as for [`Tiles::source`].
#[inline(always)]
unsafe fn columns<S: Symbol, K: Panels<S>, const N: usize, const RAGGED: bool>(
    kernels: &K,
    tiles: &Tiles<S>,
    at: usize,
) {
    let (step, inner) = (K::Vector::BYTES, tiles.offsets.len());
    let (mut panel, mut first) = (MaybeUninit::<[[K::Operand; N]; DEPTH]>::uninit(), 0);
    let operands = panel.as_mut_ptr().cast::<K::Operand>();
    // SAFETY: by the caller. Only the terms that were written to the panel are read.
    unsafe {
        while first < inner {
            let terms = DEPTH.min(inner - first);
            for (k, &offset) in tiles.offsets[first..][..terms].iter().enumerate() {
                unrolled!(i below N => {
                    let vector = tiles.source::<_, RAGGED>(offset, at + i * step);
                    operands.add(k * N + i).write(kernels.operand(vector));
                });
            }
            let panel = std::slice::from_raw_parts(operands.cast(), terms);
            for row in 0..tiles.height {
                let mut sums = [K::Vector::zeroed(); N];
                unrolled!(i below N => { sums[i % N] = tiles.load::<_, RAGGED>(row, at + i * step) });
                kernels.add_terms(&mut sums, &tiles.matrix[row * inner + first..][..terms], panel);
                unrolled!(i below N => { tiles.store::<_, RAGGED>(row, at + i * step, sums[i % N]) });
            }
            first += terms;
        }
    }
}
