//! Kernels for odd primes below 256. Sums stay in bytes, and products take the even and the odd
//! bytes as 16-bit lanes.

use std::marker::PhantomData;

use bytemuck::{cast_slice, cast_slice_mut};

use super::panels::{self, Panels};
use super::portable::Portable;
use super::register::{Register, update};
use super::tiles::Tiles;
use super::{Fold, Kernels};
use crate::field::Symbol;

pub(super) struct SmallPrime<S, R> {
    p: u8,
    /// ⌊2^16 / p⌋
    reciprocal: u16,
    /// ⌈2^16·c / p⌉ for each c, in both halves. Its product by a symbol a, cut to 16 bits, is the
    /// fractional part of c·a / p to within less than 1 / p (Lemire, Kaser and Kurz).
    fractions: Box<[u32; 256]>,
    portable: Portable<S>,
    register: PhantomData<R>,
}

/// The arithmetic, with its constants in registers.
#[derive(Clone, Copy)]
struct Lanes<R> {
    p_in_bytes: R,
    p: R,
    reciprocal: R,
}

impl<R: Register> Lanes<R> {
    #[inline(always)]
    fn split(bytes: R) -> [R; 2] {
        [bytes.and(R::splat16(0xff)), bytes.high_bytes()]
    }

    #[inline(always)]
    fn join(even: R, odd: R) -> R {
        even.xor(odd.raise_bytes())
    }

    /// Of a + b and a + b − p, the wrong one saturates or wraps to something larger.
    #[inline(always)]
    fn add(self, a: R, b: R) -> R {
        a.saturating_add8(b).min8(a.add8(b.sub8(self.p_in_bytes)))
    }

    #[inline(always)]
    fn sub(self, a: R, b: R) -> R {
        a.saturating_add8(self.p_in_bytes.sub8(b)).min8(a.sub8(b))
    }

    #[inline(always)]
    fn times_wide(self, fraction: R, lanes: R) -> R {
        lanes.mul16(fraction).mul_high16(self.p)
    }

    #[inline(always)]
    fn times(self, fraction: R, bytes: R) -> R {
        let [even, odd] = Self::split(bytes);
        Self::join(self.times_wide(fraction, even), self.times_wide(fraction, odd))
    }

    /// Barrett's reduction of 16-bit lanes.
    #[inline(always)]
    fn reduce(self, lanes: R) -> R {
        let rough = lanes.sub16(lanes.mul_high16(self.reciprocal).mul16(self.p));
        rough.min16(rough.sub16(self.p))
    }

    #[inline(always)]
    fn product(self, a: R, b: R) -> R {
        let (a, b) = (Self::split(a), Self::split(b));
        Self::join(self.reduce(a[0].mul16(b[0])), self.reduce(a[1].mul16(b[1])))
    }
}

impl<S: Symbol, R: Register> SmallPrime<S, R> {
    pub fn new(portable: Portable<S>, p: u32) -> Self {
        let fraction = |c: usize| ((c as u32 % p) << 16).div_ceil(p) * 0x1_0001;
        let (fractions, reciprocal) = (Box::new(std::array::from_fn(fraction)), (1 << 16) / p);
        Self {
            p: p as u8,
            reciprocal: reciprocal as u16,
            fractions,
            portable,
            register: PhantomData,
        }
    }

    #[inline(always)]
    fn lanes(&self) -> Lanes<R> {
        Lanes {
            p_in_bytes: R::splat8(self.p),
            p: R::splat16(self.p.into()),
            reciprocal: R::splat16(self.reciprocal),
        }
    }

    #[inline(always)]
    fn fraction(&self, c: S) -> R {
        R::splat32(self.fractions[c.index() & 0xff])
    }

    /// (low, high) = f(low, high, t) on each block.
    #[inline(always)]
    fn update_halves(
        &self,
        data: &mut [S],
        half: usize,
        twiddles: &[S],
        f: impl Fn([R; 3]) -> [R; 2],
    ) {
        for (block, &t) in cast_slice_mut::<S, u8>(data).chunks_exact_mut(2 * half).zip(twiddles) {
            let (t, (low, high)) = (self.fraction(t), block.split_at_mut(half));
            for (low, high) in low.chunks_mut(R::BYTES).zip(high.chunks_mut(R::BYTES)) {
                let [new_low, new_high] = f([R::load(low), R::load(high), t]);
                new_low.store(low);
                new_high.store(high);
            }
        }
    }
}

impl<S: Symbol, R: Register> Panels<S> for SmallPrime<S, R> {
    type Vector = R;
    type Operand = [R; 2];

    #[inline(always)]
    fn operand(&self, vector: R) -> [R; 2] {
        Lanes::split(vector)
    }

    #[inline(always)]
    fn add_terms<const N: usize>(&self, sums: &mut [R; N], factors: &[S], panel: &[[[R; 2]; N]]) {
        let (lanes, mut wide) = (self.lanes(), [[R::zeroed(); 2]; N]);
        for (wide, &sum) in wide.iter_mut().zip(&*sums) {
            *wide = Lanes::split(sum);
        }
        for (&c, operands) in factors.iter().zip(panel) {
            let fraction = self.fraction(c);
            for (sum, &operand) in wide.as_flattened_mut().iter_mut().zip(operands.as_flattened()) {
                *sum = sum.add16(lanes.times_wide(fraction, operand));
            }
        }
        for (sum, [even, odd]) in sums.iter_mut().zip(wide) {
            *sum = Lanes::join(lanes.reduce(even), lanes.reduce(odd));
        }
    }
}

impl<S: Symbol, R: Register> Kernels<S> for SmallPrime<S, R> {
    fn symbol_cost(&self) -> f64 {
        0.02
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        let lanes = self.lanes();
        update(
            dst,
            [src],
            #[inline(always)]
            |d, [s]| lanes.add(d, s),
        );
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        let lanes = self.lanes();
        update(
            dst,
            [src],
            #[inline(always)]
            |d, [s]| lanes.sub(d, s),
        );
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        let (lanes, c) = (self.lanes(), self.fraction(c));
        update(
            dst,
            [],
            #[inline(always)]
            |d, []| lanes.times(c, d),
        );
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        let (lanes, c) = (self.lanes(), self.fraction(c));
        update(
            dst,
            [src],
            #[inline(always)]
            |d, [s]| lanes.add(d, lanes.times(c, s)),
        );
    }

    #[inline(always)]
    fn mul(&self, dst: &mut [S], src: &[S]) {
        let lanes = self.lanes();
        update(
            dst,
            [src],
            #[inline(always)]
            |d, [s]| lanes.product(d, s),
        );
    }

    #[inline(always)]
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        let lanes = self.lanes();
        update(
            dst,
            [a, b],
            #[inline(always)]
            |d, [a, b]| lanes.add(d, lanes.product(a, b)),
        );
    }

    #[inline(always)]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        let (lanes, mut sums) = (self.lanes(), R::zeroed());
        for (a, b) in a.chunks(R::BYTES).zip(b.chunks(R::BYTES)) {
            sums = lanes.add(sums, lanes.product(R::load(cast_slice(a)), R::load(cast_slice(b))));
        }
        let total: u32 = cast_slice::<R, u8>(&[sums]).iter().map(|&sum| u32::from(sum)).sum();
        S::new(total % u32::from(self.p))
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        panels::combine(self, &Tiles::new(dst, width, matrix, src, offsets));
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        runs.by_runs(self, &self.portable, R::SHORTEST_RUN, data, c);
    }

    #[inline(always)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let lanes = self.lanes();
        self.update_halves(
            data,
            half,
            twiddles,
            #[inline(always)]
            |[low, high, t]| {
                let product = lanes.times(t, high);
                [lanes.add(low, product), lanes.sub(low, product)]
            },
        );
    }

    #[inline(always)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let lanes = self.lanes();
        self.update_halves(
            data,
            half,
            twiddles,
            #[inline(always)]
            |[low, high, t]| [lanes.add(low, high), lanes.times(t, lanes.sub(low, high))],
        );
    }
}
