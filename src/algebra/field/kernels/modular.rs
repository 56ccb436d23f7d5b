//! Kernels for odd prime fields.

use super::tiles::{for_tiles, keep_loop_scalar, tile, update, update_halves};
use super::{Fold, Kernels};
use crate::algebra::field::Symbol;
use crate::algebra::field::scalar::Prime;

/// Arithmetic in one lane of a vector, with no branch and no division.
pub(super) trait Lane: Copy + Send + Sync + 'static {
    type Factor: Copy;
    /// An unreduced sum of products.
    type Sum: Copy + Default;
    const SYMBOL_COST: f64;

    fn add<S: Symbol>(self, a: S, b: S) -> S;
    fn sub<S: Symbol>(self, a: S, b: S) -> S;
    fn factor<S: Symbol>(self, c: S) -> Self::Factor;
    /// a + c·b
    fn add_scaled<S: Symbol>(self, a: S, c: Self::Factor, b: S) -> S;
    /// How many products a sum takes between two calls of `shrink`.
    fn capacity(self) -> usize;
    fn accumulate<S: Symbol>(sum: Self::Sum, a: S, b: S) -> Self::Sum;
    fn shrink(self, sum: Self::Sum) -> Self::Sum;
    /// Reduces a sum that was just shrunk.
    fn finish<S: Symbol>(self, sum: Self::Sum) -> S;

    #[inline(always)]
    fn mul<S: Symbol>(self, a: S, b: S) -> S {
        self.finish(self.shrink(Self::accumulate(Self::Sum::default(), a, b)))
    }
}

/// An odd prime below 256, in 16-bit lanes with Barrett's reduction.
#[derive(Clone, Copy)]
pub(super) struct SmallPrime {
    pub p: u16,
    reciprocal: u16,
    capacity: usize,
}

impl SmallPrime {
    pub fn new(p: u32) -> Self {
        let capacity = (((1 << 16) - 2 * p) / (p - 1).pow(2)) as usize;
        Self {
            p: p as u16,
            reciprocal: ((1 << 16) / p) as u16,
            capacity,
        }
    }

    /// ⌊a / p⌋, or one less.
    #[inline(always)]
    fn rough_quotient(self, a: u16) -> u16 {
        ((u32::from(a) * u32::from(self.reciprocal)) >> 16) as u16
    }

    #[inline(always)]
    fn trim(self, a: u16) -> u16 {
        a.min(a.wrapping_sub(self.p))
    }

    #[inline(always)]
    pub fn div_rem(self, a: u16) -> (u16, u16) {
        let rough = self.shrink(a);
        (
            self.rough_quotient(a)
                .wrapping_add(u16::from(rough >= self.p)),
            self.trim(rough),
        )
    }
}

impl Lane for SmallPrime {
    type Factor = u16;
    type Sum = u16;
    const SYMBOL_COST: f64 = 0.04;

    #[inline(always)]
    fn add<S: Symbol>(self, a: S, b: S) -> S {
        self.finish((a.get() as u16).wrapping_add(b.get() as u16))
    }

    #[inline(always)]
    fn sub<S: Symbol>(self, a: S, b: S) -> S {
        self.finish(
            (a.get() as u16)
                .wrapping_add(self.p)
                .wrapping_sub(b.get() as u16),
        )
    }

    #[inline(always)]
    fn factor<S: Symbol>(self, c: S) -> u16 {
        c.get() as u16
    }

    #[inline(always)]
    fn add_scaled<S: Symbol>(self, a: S, c: u16, b: S) -> S {
        self.finish(self.shrink(Self::accumulate(a.get() as u16, c, b.get() as u16)))
    }

    #[inline(always)]
    fn capacity(self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn accumulate<S: Symbol>(sum: u16, a: S, b: S) -> u16 {
        sum.wrapping_add((a.get() as u16).wrapping_mul(b.get() as u16))
    }

    #[inline(always)]
    fn shrink(self, sum: u16) -> u16 {
        sum.wrapping_sub(self.rough_quotient(sum).wrapping_mul(self.p))
    }

    #[inline(always)]
    fn finish<S: Symbol>(self, sum: u16) -> S {
        S::new(self.trim(sum).into())
    }
}

/// An odd prime below 2^31, in 32-bit lanes with Shoup's product by a constant.
#[derive(Clone, Copy)]
pub(super) struct LargePrime {
    prime: Prime,
    /// The factors 1 and 2^32, which reduce the halves of a sum.
    one: (u32, u32),
    word: (u32, u32),
    capacity: usize,
}

impl LargePrime {
    pub fn new(p: u32) -> Self {
        let (prime, wide) = (Prime::new(p), u64::from(p));
        // A shrunk sum is below p·2^32, and must stay below twice that.
        let capacity = ((wide << 32) / (wide - 1).pow(2)) as usize;
        let lane = Self {
            prime,
            one: (0, 0),
            word: (0, 0),
            capacity,
        };
        Self {
            one: lane.factor(1u32),
            word: lane.factor(prime.reduce(1 << 32)),
            ..lane
        }
    }

    #[inline(always)]
    fn times(self, (c, scaled): (u32, u32), a: u32) -> u32 {
        let quotient = ((u64::from(a) * u64::from(scaled)) >> 32) as u32;
        self.prime.trim(
            a.wrapping_mul(c)
                .wrapping_sub(quotient.wrapping_mul(self.prime.p)),
        )
    }
}

impl Lane for LargePrime {
    /// c and ⌊c·2^32 / p⌋.
    type Factor = (u32, u32);
    type Sum = u64;
    const SYMBOL_COST: f64 = 0.08;

    #[inline(always)]
    fn add<S: Symbol>(self, a: S, b: S) -> S {
        S::new(self.prime.add(a.get(), b.get()))
    }

    #[inline(always)]
    fn sub<S: Symbol>(self, a: S, b: S) -> S {
        S::new(self.prime.sub(a.get(), b.get()))
    }

    #[inline(always)]
    fn factor<S: Symbol>(self, c: S) -> (u32, u32) {
        let (shifted, p) = (c.to_u64() << 32, u64::from(self.prime.p));
        let rough = self.prime.rough_quotient(shifted);
        (
            c.get(),
            (rough + u64::from(shifted - rough * p >= p)) as u32,
        )
    }

    #[inline(always)]
    fn add_scaled<S: Symbol>(self, a: S, c: (u32, u32), b: S) -> S {
        S::new(self.prime.add(a.get(), self.times(c, b.get())))
    }

    #[inline(always)]
    fn capacity(self) -> usize {
        self.capacity
    }

    #[inline(always)]
    fn accumulate<S: Symbol>(sum: u64, a: S, b: S) -> u64 {
        sum.wrapping_add(u64::from(a.get()) * u64::from(b.get()))
    }

    #[inline(always)]
    fn shrink(self, sum: u64) -> u64 {
        sum.min(sum.wrapping_sub(u64::from(self.prime.p) << 32))
    }

    #[inline(always)]
    fn finish<S: Symbol>(self, sum: u64) -> S {
        let (high, low) = (
            self.times(self.word, (sum >> 32) as u32),
            self.times(self.one, sum as u32),
        );
        S::new(self.prime.add(high, low))
    }
}

/// Σ c·terms, shrunk, over `N` lanes. Each term is a constant and a tile.
#[inline(always)]
pub(super) fn sum_of_products<const N: usize, L: Lane, S: Symbol>(
    lane: L,
    terms: impl Iterator<Item = (S, [S; N])>,
) -> [L::Sum; N] {
    let mut sums = [L::Sum::default(); N];
    let mut room = lane.capacity();
    for (c, term) in terms {
        for i in 0..N {
            sums[i] = L::accumulate(sums[i], c, term[i]);
        }
        room = room.wrapping_sub(1);
        if room == 0 {
            room = lane.capacity();
            for sum in &mut sums {
                *sum = lane.shrink(*sum);
            }
        }
        keep_loop_scalar();
    }
    for sum in &mut sums {
        *sum = lane.shrink(*sum);
    }
    sums
}

pub(super) struct Modular<L>(pub L);

impl<S: Symbol, L: Lane> Kernels<S> for Modular<L> {
    fn symbol_cost(&self) -> f64 {
        L::SYMBOL_COST
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        let lane = self.0;
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| lane.add(d, s),
        );
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        let lane = self.0;
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| lane.sub(d, s),
        );
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        let (lane, c) = (self.0, self.0.factor(c));
        dst.iter_mut().for_each(
            #[inline(always)]
            |d| *d = lane.add_scaled(S::ZERO, c, *d),
        );
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        let (lane, c) = (self.0, self.0.factor(c));
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| lane.add_scaled(d, c, s),
        );
    }

    #[inline(always)]
    fn mul(&self, dst: &mut [S], src: &[S]) {
        let lane = self.0;
        update(
            dst,
            src,
            src,
            #[inline(always)]
            |d, s, _| lane.mul(d, s),
        );
    }

    #[inline(always)]
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        let lane = self.0;
        update(
            dst,
            a,
            b,
            #[inline(always)]
            |d, a, b| lane.add(d, lane.mul(a, b)),
        );
    }

    #[inline(always)]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        let lane = self.0;
        // Reduced products of a run this short cannot overflow their sum.
        const RUN: usize = 1 << 16;
        let mut total = S::ZERO;
        for (a, b) in a.chunks(RUN).zip(b.chunks(RUN)) {
            let mut sum = 0u64;
            for (&a, &b) in a.iter().zip(b) {
                sum = sum.wrapping_add(lane.mul(a, b).to_u64());
            }
            total = lane.add(
                total,
                S::from_u64(sum % (lane.sub(S::ZERO, S::ONE).to_u64() + 1)),
            );
        }
        total
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        let lane = self.0;
        for_tiles!(at, N in [32, 16, 4, 1] over width => {
            for (row, factors) in dst.chunks_exact_mut(width).zip(matrix.chunks_exact(offsets.len())) {
                let terms = factors.iter().zip(offsets);
                let terms = terms.map(#[inline(always)] |(&c, offset)| (c, tile::<N, S>(src, offset + at)));
                let (sums, mut d) = (sum_of_products(lane, terms), tile::<N, S>(row, at));
                for i in 0..N {
                    d[i] = lane.add(d[i], lane.finish(sums[i]));
                }
                row[at..at + N].copy_from_slice(&d);
            }
        });
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        for block in data.chunks_exact_mut(runs.block) {
            match runs.split(block) {
                (dst, None) => self.scale(dst, self.0.add(c, S::ONE)),
                (dst, Some(src)) => self.add_scaled(dst, c, src),
            }
        }
    }

    #[inline(always)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let lane = self.0;
        for (block, &t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            let t = lane.factor(t);
            update_halves(
                block,
                #[inline(always)]
                |low, high| {
                    let product = lane.add_scaled(S::ZERO, t, high);
                    (lane.add(low, product), lane.sub(low, product))
                },
            );
        }
    }

    #[inline(always)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let lane = self.0;
        for (block, &t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            let t = lane.factor(t);
            update_halves(
                block,
                #[inline(always)]
                |low, high| {
                    (
                        lane.add(low, high),
                        lane.add_scaled(S::ZERO, t, lane.sub(low, high)),
                    )
                },
            );
        }
    }
}
