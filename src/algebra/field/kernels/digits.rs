//! Kernels for GF(p^m), p odd and m > 1. A tile is split into planes of digits, on which a
//! constant acts as an m×m matrix over GF(p).

use super::modular::{Lane, SmallPrime, sum_of_products};
use super::portable::Portable;
use super::tiles::{for_tiles, keep_loop_scalar, tile};
use super::{Fold, Kernels};
use crate::algebra::field::Symbol;

/// 3^10 is the last odd field within 2^16 elements.
const MAX_DEGREE: usize = 10;
/// Narrower runs are quicker through the logarithms.
const NARROW_TILE: usize = 16;

pub(super) struct Digits<S> {
    lane: SmallPrime,
    degree: usize,
    /// For each constant c, row i holds digit i of c, c·z, c·z², ...
    matrices: Vec<u8>,
    portable: Portable<S>,
}

impl<S: Symbol> Digits<S> {
    pub fn new(portable: Portable<S>, p: u32, degree: usize) -> Self {
        let lane = SmallPrime::new(p);
        let mut matrices = vec![0; p.pow(degree as u32) as usize * degree * degree];
        for (c, matrix) in matrices.chunks_exact_mut(degree * degree).enumerate() {
            let mut multiple = S::new(c as u32);
            for column in 0..degree {
                let mut rest = multiple.get() as u16;
                for row in matrix.chunks_exact_mut(degree) {
                    let digit;
                    (rest, digit) = lane.div_rem(rest);
                    row[column] = digit as u8;
                }
                multiple = portable.scalars.mul(multiple, S::new(p));
            }
        }
        Self {
            lane,
            degree,
            matrices,
            portable,
        }
    }

    #[inline(always)]
    fn matrix_row(&self, c: S, row: usize) -> &[u8] {
        &self.matrices[(c.index() * self.degree + row) * self.degree..][..self.degree]
    }

    #[inline(always)]
    fn split<const N: usize>(&self, symbols: [S; N], planes: &mut [[u16; N]]) {
        let (lane, mut rest) = (self.lane, [0; N]);
        for i in 0..N {
            rest[i] = symbols[i].get() as u16;
        }
        let (last, planes) = planes.split_last_mut().expect("a positive degree");
        for plane in planes {
            for i in 0..N {
                (rest[i], plane[i]) = lane.div_rem(rest[i]);
            }
            keep_loop_scalar();
        }
        *last = rest;
    }

    /// Adds to a tile of `dst` the element whose digits are the shrunk sums `plane(0)`, `plane(1)`, ...
    #[inline(always)]
    fn add_planes<const N: usize>(&self, dst: &mut [S], plane: impl Fn(usize) -> [u16; N]) {
        let (lane, old) = (self.lane, tile::<N, S>(dst, 0));
        let (mut rest, mut new, mut weight) = ([0u16; N], [0u16; N], 1u16);
        for i in 0..N {
            rest[i] = old[i].get() as u16;
        }
        for row in 0..self.degree {
            let sums = plane(row);
            for i in 0..N {
                let digit;
                (rest[i], digit) = lane.div_rem(rest[i]);
                new[i] =
                    SmallPrime::accumulate(new[i], weight, lane.add(digit, lane.finish(sums[i])));
            }
            weight = weight.wrapping_mul(lane.p);
            keep_loop_scalar();
        }
        for (d, new) in dst[..N].iter_mut().zip(new) {
            *d = S::new(new.into());
        }
    }
}

impl<S: Symbol> Kernels<S> for Digits<S> {
    fn symbol_cost(&self) -> f64 {
        0.04 * self.degree as f64 + 0.01 * self.degree.pow(2) as f64
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, S::ONE, src);
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, self.portable.scalars.neg(S::ONE), src);
    }

    fn scale(&self, dst: &mut [S], c: S) {
        self.portable.scale(dst, c);
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        let tiled = dst.len() / NARROW_TILE * NARROW_TILE;
        for_tiles!(at, N in [64, 16] over tiled => {
            let mut planes = [[0; N]; MAX_DEGREE];
            self.split(tile::<N, S>(src, at), &mut planes[..self.degree]);
            self.add_planes::<N>(&mut dst[at..], #[inline(always)] |row| {
                let terms = self.matrix_row(c, row).iter().zip(&planes);
                sum_of_products(self.lane, terms.map(#[inline(always)] |(&c, &plane)| (u16::from(c), plane)))
            });
        });
        self.portable
            .add_scaled(&mut dst[tiled..], c, &src[tiled..]);
    }

    fn mul(&self, dst: &mut [S], src: &[S]) {
        self.portable.mul(dst, src);
    }

    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        self.portable.add_products(dst, a, b);
    }

    fn dot(&self, a: &[S], b: &[S]) -> S {
        self.portable.dot(a, b)
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        let (degree, inner) = (self.degree, offsets.len());
        let tiled = width / NARROW_TILE * NARROW_TILE;
        if tiled == 0 {
            return self.portable.combine(dst, width, matrix, src, offsets);
        }
        // The matrix over GF(p), a few rows at a time so that it stays small.
        let rows_at_once = ((1 << 16) / (inner * degree * degree)).max(1);
        let mut expanded =
            Vec::with_capacity(matrix.len().min(rows_at_once * inner) * degree * degree);
        let mut buffer = vec![0u16; inner * degree * tiled.min(128)];
        for (dst, matrix) in dst
            .chunks_mut(rows_at_once * width)
            .zip(matrix.chunks(rows_at_once * inner))
        {
            expanded.clear();
            for factors in matrix.chunks_exact(inner) {
                for row in 0..degree {
                    for &c in factors {
                        expanded.extend(
                            self.matrix_row(c, row)
                                .iter()
                                .map(|&digit| u16::from(digit)),
                        );
                    }
                }
            }
            for_tiles!(at, N in [128, 32, 16] over tiled => {
                let planes = &mut buffer.as_chunks_mut::<N>().0[..inner * degree];
                for (planes, offset) in planes.chunks_exact_mut(degree).zip(offsets) {
                    self.split(tile::<N, S>(src, offset + at), planes);
                }
                for (row, factors) in dst.chunks_exact_mut(width).zip(expanded.chunks_exact(planes.len() * degree)) {
                    self.add_planes::<N>(&mut row[at..], #[inline(always)] |digit| {
                        let factors = factors[digit * planes.len()..].iter().copied();
                        sum_of_products(self.lane, factors.zip(planes.iter().copied()))
                    });
                }
            });
        }
        if tiled < width {
            for (row, factors) in dst.chunks_exact_mut(width).zip(matrix.chunks_exact(inner)) {
                self.portable.combine(
                    &mut row[tiled..],
                    width - tiled,
                    factors,
                    &src[tiled..],
                    offsets,
                );
            }
        }
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        if runs.len < NARROW_TILE {
            return self.portable.fold(data, runs, c);
        }
        for block in data.chunks_exact_mut(runs.block) {
            match runs.split(block) {
                (dst, None) => self.scale(dst, self.portable.scalars.add(c, S::ONE)),
                (dst, Some(src)) => self.add_scaled(dst, c, src),
            }
        }
    }

    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        self.portable.butterflies(data, half, twiddles);
    }

    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        self.portable.inverse_butterflies(data, half, twiddles);
    }
}
