//! `combine` for fields whose symbols must be taken apart before a product. A panel of sources is
//! taken apart once, and then serves every row from the first-level cache.

use std::mem::MaybeUninit;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::register::Vector;
use crate::algebra::field::Symbol;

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
pub(super) fn combine<S: Symbol, K: Panels<S>>(
    kernels: &K,
    dst: &mut [S],
    width: usize,
    matrix: &[S],
    src: &[S],
    offsets: &[usize],
) {
    let (step, mut at) = (K::Vector::BYTES / size_of::<S>(), 0);
    while at < width {
        let tile = Tile { width, at, matrix, src, offsets };
        at += match (width - at) / step {
            4.. => tile.run::<K, 4>(kernels, dst),
            2.. => tile.run::<K, 2>(kernels, dst),
            _ => tile.run::<K, 1>(kernels, dst),
        };
    }
}

/// The columns from `at` on.
struct Tile<'a, S> {
    width: usize,
    at: usize,
    matrix: &'a [S],
    src: &'a [S],
    offsets: &'a [usize],
}

impl<S: Symbol> Tile<'_, S> {
    /// Does `N` vectors, and returns their length. Only a lone one may be cut short by the width.
    #[inline(always)]
    fn run<K: Panels<S>, const N: usize>(&self, kernels: &K, dst: &mut [S]) -> usize {
        let Self { width, at, matrix, src, offsets } = *self;
        let (bytes, step) = (K::Vector::BYTES, K::Vector::BYTES / size_of::<S>());
        let len = if N == 1 { step.min(width - at) } else { N * step };
        let mut panel = [const { MaybeUninit::<[K::Operand; N]>::uninit() }; DEPTH];
        for first in (0..offsets.len()).step_by(DEPTH) {
            let terms = DEPTH.min(offsets.len() - first);
            for (operands, offset) in panel.iter_mut().zip(&offsets[first..]) {
                // A lone vector may read past its run, where the source goes on: the rest is dropped.
                let src = &src[offset + at..];
                let src: &[u8] = cast_slice(if N == 1 { src } else { &src[..len] });
                let operands = operands.as_mut_ptr().cast::<K::Operand>();
                for i in 0..N {
                    // SAFETY: within the array.
                    unsafe {
                        operands.add(i).write(kernels.operand(Vector::load(&src[i * bytes..])))
                    };
                }
            }
            // SAFETY: these were just written.
            let panel = unsafe { std::slice::from_raw_parts(panel.as_ptr().cast(), terms) };
            let (mut start, mut factors) = (at, first);
            while factors < matrix.len() {
                let row: &mut [u8] = cast_slice_mut(&mut dst[start..][..len]);
                let mut sums = [K::Vector::zeroed(); N];
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = Vector::load(&row[i * bytes..]);
                }
                kernels.add_terms(&mut sums, &matrix[factors..][..terms], panel);
                for (i, sum) in sums.into_iter().enumerate() {
                    sum.store(&mut row[i * bytes..]);
                }
                (start, factors) = (start + width, factors + offsets.len());
            }
        }
        len
    }
}
