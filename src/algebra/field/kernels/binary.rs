//! Kernels for GF(2^m), over any way to multiply a vector by a constant.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut, pod_read_unaligned};

use super::portable::Portable;
use super::register::{Register, Vector};
use super::{Fold, Kernels};
use crate::algebra::field::Symbol;
use crate::algebra::field::scalar::xor;

/// A product of two symbols of the field.
pub(super) type Product<'a> = &'a dyn Fn(u32, u32) -> u32;

pub(super) trait Multiplier: Send + Sync + Sized + 'static {
    type Register: Register;
    type Vector: Vector;
    /// A constant, loaded into registers.
    type Factor: Copy;
    const SYMBOL_COST: f64;

    fn new(modulus: &[u32], product: Product) -> Self;
    fn factor(&self, c: u32) -> Self::Factor;
    fn times(factor: Self::Factor, vector: Self::Vector) -> Self::Vector;

    /// The elementwise product, where an instruction gives it.
    #[inline(always)]
    fn product(&self, _a: Self::Register, _b: Self::Register) -> Option<Self::Register> {
        None
    }
}

/// Extends a map that is linear over GF(2) from the bits of a byte to all its values.
pub(super) fn linear_table<const N: usize>(
    bits: usize,
    of_bit: impl Fn(u32) -> [u8; N],
) -> Box<[[u8; N]; 256]> {
    let mut table = vec![[0; N]; 256];
    for bit in 0..bits.min(8) {
        let image = of_bit(1 << bit);
        for below in 0..1 << bit {
            table[1 << bit | below] = std::array::from_fn(|i| table[below][i] ^ image[i]);
        }
    }
    table.try_into().expect("256 entries")
}

pub(super) struct Binary<S, M> {
    multiplier: M,
    portable: Portable<S>,
    degree: u32,
    /// The modulus as bits, cut to the width of a symbol.
    reducer: S,
}

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    pub fn new(portable: Portable<S>, modulus: &[u32]) -> Self {
        let product = |a, b| portable.scalars.mul(S::new(a), S::new(b)).get();
        Self {
            multiplier: M::new(modulus, &product),
            degree: modulus.len() as u32 - 1,
            reducer: S::new(modulus.iter().rev().fold(0, |bits, bit| bits << 1 | bit)),
            portable,
        }
    }

    /// dst = f(dst, src)
    #[inline(always)]
    fn update(dst: &mut [S], src: &[S], f: impl Fn(M::Vector, M::Vector) -> M::Vector) {
        let (dst, src): (&mut [u8], &[u8]) = (cast_slice_mut(dst), cast_slice(src));
        let (whole, step) = (dst.len() - dst.len() % M::Vector::BYTES, M::Vector::BYTES);
        for (dst, src) in dst[..whole]
            .chunks_exact_mut(step)
            .zip(src[..whole].chunks_exact(step))
        {
            f(Vector::load(dst), Vector::load(src)).store(dst);
        }
        if whole < dst.len() {
            f(Vector::load(&dst[whole..]), Vector::load(&src[whole..])).store(&mut dst[whole..]);
        }
    }

    /// (low, high) = f(low, high), for the halves of `block`.
    #[inline(always)]
    fn update_halves(block: &mut [S], f: impl Fn(M::Vector, M::Vector) -> (M::Vector, M::Vector)) {
        let (block, step): (&mut [u8], _) = (cast_slice_mut(block), M::Vector::BYTES);
        let (low, high) = block.split_at_mut(block.len() / 2);
        let (mut lows, mut highs) = (low.chunks_exact_mut(step), high.chunks_exact_mut(step));
        for (low, high) in (&mut lows).zip(&mut highs) {
            Self::update_pair(low, high, &f);
        }
        let (low, high) = (lows.into_remainder(), highs.into_remainder());
        if !low.is_empty() {
            Self::update_pair(low, high, &f);
        }
    }

    #[inline(always)]
    fn update_pair(
        low: &mut [u8],
        high: &mut [u8],
        f: &impl Fn(M::Vector, M::Vector) -> (M::Vector, M::Vector),
    ) {
        let (new_low, new_high) = f(Vector::load(low), Vector::load(high));
        new_low.store(low);
        new_high.store(high);
    }

    /// Elementwise products; by Horner's rule on the bits of `b` if the CPU has nothing better.
    #[inline(always)]
    fn products<const N: usize>(
        &self,
        mut a: [M::Register; N],
        mut b: [M::Register; N],
    ) -> [M::Register; N] {
        if self.multiplier.product(a[0], b[0]).is_some() {
            for i in 0..N {
                a[i] = self.multiplier.product(a[i], b[i]).unwrap_or(a[i]);
            }
            return a;
        }
        // Symbols are moved to the top of their lanes, where a bit is easiest to test.
        let spare = 8 * size_of::<S>() as u32 - self.degree;
        let in_each = |value: u32| M::Register::splat32(value * 0x1_0001);
        let reducer = S::new(self.reducer.get() << spare).get();
        let reducer = in_each(if size_of::<S>() == 1 {
            reducer * 0x101
        } else {
            reducer
        });
        for i in 0..N {
            (a[i], b[i]) = (
                a[i].mul16(in_each(1 << spare)),
                b[i].mul16(in_each(1 << spare)),
            );
        }
        let mut sums = [M::Register::zeroed(); N];
        for _ in 0..self.degree {
            for i in 0..N {
                let ((doubled, overflow), (rest, term)) = match size_of::<S>() {
                    1 => (sums[i].shift_out::<1>(reducer), b[i].shift_out::<1>(a[i])),
                    _ => (sums[i].shift_out::<2>(reducer), b[i].shift_out::<2>(a[i])),
                };
                (sums[i], b[i]) = (doubled.xor(overflow).xor(term), rest);
            }
        }
        if spare > 0 {
            for sum in &mut sums {
                *sum = sum.mul_high16(in_each(1 << (16 - spare)));
            }
        }
        sums
    }

    /// Calls `sink` with each register of a·b and its range of bytes; a is `dst` if it is not given.
    /// Four go at once, as one alone waits on its own last step.
    #[inline(always)]
    fn for_products(
        &self,
        dst: &mut [S],
        a: Option<&[S]>,
        b: &[S],
        mut sink: impl FnMut(&mut [u8], Range<usize>, M::Register),
    ) {
        let (dst, b, step): (&mut [u8], &[u8], _) =
            (cast_slice_mut(dst), cast_slice(b), M::Register::BYTES);
        let whole = b.len() / (4 * step) * (4 * step);
        for at in (0..whole).step_by(4 * step) {
            let (a, b) = (
                &a.map_or(&*dst, cast_slice)[at..at + 4 * step],
                &b[at..at + 4 * step],
            );
            let products = self.products::<4>(pod_read_unaligned(a), pod_read_unaligned(b));
            for (i, product) in products.into_iter().enumerate() {
                sink(dst, at + i * step..at + (i + 1) * step, product);
            }
        }
        for at in (whole..b.len()).step_by(step) {
            let range = at..b.len().min(at + step);
            let (a, b) = (
                &a.map_or(&*dst, cast_slice)[range.clone()],
                &b[range.clone()],
            );
            let [product] = self.products([Vector::load(a)], [Vector::load(b)]);
            sink(dst, range, product);
        }
    }

    /// One row of `combine`, on `N` vectors from byte `at`. Only if `N` is 1 may `dst` be shorter.
    #[inline(always)]
    fn combine_tile<const N: usize>(
        &self,
        dst: &mut [u8],
        factors: &[S],
        src: &[u8],
        offsets: &[usize],
    ) {
        let step = M::Vector::BYTES;
        let mut sums = [M::Vector::zeroed(); N];
        for (c, offset) in factors.iter().zip(offsets) {
            let factor = self.multiplier.factor(c.get());
            let src = &src[offset * size_of::<S>()..];
            // A lone vector may read past its run, where the source goes on: the rest is dropped.
            let src = if N == 1 { src } else { &src[..N * step] };
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = sum.xor(M::times(factor, Vector::load(&src[i * step..])));
            }
        }
        for (i, sum) in sums.into_iter().enumerate() {
            let dst = &mut dst[i * step..];
            sum.xor(Vector::load(dst)).store(dst);
        }
    }
}

impl<S: Symbol, M: Multiplier> Kernels<S> for Binary<S, M> {
    fn symbol_cost(&self) -> f64 {
        M::SYMBOL_COST
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        Self::update(dst, src, Vector::xor);
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        self.add(dst, src);
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        let factor = self.multiplier.factor(c.get());
        let dst: &mut [u8] = cast_slice_mut(dst);
        let mut vectors = dst.chunks_exact_mut(M::Vector::BYTES);
        for dst in &mut vectors {
            M::times(factor, Vector::load(dst)).store(dst);
        }
        let rest = vectors.into_remainder();
        if !rest.is_empty() {
            M::times(factor, Vector::load(rest)).store(rest);
        }
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if dst.len() < M::Register::SHORTEST_RUN {
            return self.portable.add_scaled(dst, c, src);
        }
        let factor = self.multiplier.factor(c.get());
        Self::update(
            dst,
            src,
            #[inline(always)]
            |d, s| d.xor(M::times(factor, s)),
        );
    }

    #[inline(always)]
    fn mul(&self, dst: &mut [S], src: &[S]) {
        self.for_products(
            dst,
            None,
            src,
            #[inline(always)]
            |dst, range, product| product.store(&mut dst[range]),
        );
    }

    #[inline(always)]
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        self.for_products(
            dst,
            Some(a),
            b,
            #[inline(always)]
            |dst, range, product| {
                let dst = &mut dst[range];
                product.xor(Vector::load(dst)).store(dst);
            },
        );
    }

    #[inline(always)]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        if a.len() < 16 {
            return self.portable.dot(a, b);
        }
        let mut sums = M::Register::zeroed();
        self.for_products(
            &mut [],
            Some(a),
            b,
            #[inline(always)]
            |_, _, product| sums = sums.xor(product),
        );
        cast_slice::<_, S>(&[sums])
            .iter()
            .fold(S::ZERO, |sum, &term| xor(sum, term))
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        if width == 1 {
            return self.portable.combine(dst, width, matrix, src, offsets);
        }
        let (dst, src): (&mut [u8], &[u8]) = (cast_slice_mut(dst), cast_slice(src));
        let (width, step) = (width * size_of::<S>(), M::Vector::BYTES);
        let mut at = 0;
        // Columns outermost: a tile of the sources stays in the cache for all the rows.
        while at < width {
            let vectors = [4, 2]
                .into_iter()
                .find(|n| n * step <= width - at)
                .unwrap_or(1);
            let end = width.min(at + vectors * step);
            for (row, factors) in dst
                .chunks_exact_mut(width)
                .zip(matrix.chunks_exact(offsets.len()))
            {
                let (row, src) = (&mut row[at..end], &src[at..]);
                match vectors {
                    4 => self.combine_tile::<4>(row, factors, src, offsets),
                    2 => self.combine_tile::<2>(row, factors, src, offsets),
                    _ => self.combine_tile::<1>(row, factors, src, offsets),
                }
            }
            at = end;
        }
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        if runs.len < M::Register::SHORTEST_RUN {
            return self.portable.fold(data, runs, c);
        }
        let factor = self.multiplier.factor(c.get());
        for block in data.chunks_exact_mut(runs.block) {
            match runs.split(block) {
                (dst, None) => self.scale(dst, xor(c, S::ONE)),
                (dst, Some(src)) if c == S::ONE => self.add(dst, src),
                (dst, Some(src)) => Self::update(
                    dst,
                    src,
                    #[inline(always)]
                    |d, s| d.xor(M::times(factor, s)),
                ),
            }
        }
    }

    #[inline(always)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        if half < M::Register::SHORTEST_RUN {
            return self.portable.butterflies(data, half, twiddles);
        }
        for (block, t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            let factor = self.multiplier.factor(t.get());
            Self::update_halves(
                block,
                #[inline(always)]
                |low, high| {
                    let low = low.xor(M::times(factor, high));
                    (low, low.xor(high))
                },
            );
        }
    }

    #[inline(always)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        if half < M::Register::SHORTEST_RUN {
            return self.portable.inverse_butterflies(data, half, twiddles);
        }
        for (block, t) in data.chunks_exact_mut(2 * half).zip(twiddles) {
            let factor = self.multiplier.factor(t.get());
            Self::update_halves(
                block,
                #[inline(always)]
                |low, high| {
                    let high = low.xor(high);
                    (low.xor(M::times(factor, high)), high)
                },
            );
        }
    }
}
