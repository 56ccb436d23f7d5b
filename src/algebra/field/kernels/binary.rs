//! Kernels for GF(2^m), over any way to multiply a vector by a constant.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut, pod_read_unaligned};

use super::portable::Portable;
use super::register::Vector;
use super::{Fold, Kernels};
use crate::algebra::field::Symbol;
use crate::algebra::field::scalar::xor;

/// A product of two symbols of the field.
pub(super) type Product<'a> = &'a dyn Fn(u32, u32) -> u32;

pub(super) trait Multiplier: Send + Sync + Sized + 'static {
    type Vector: Vector;
    /// A constant, loaded into registers.
    type Factor: Copy;
    const SHORTEST_RUN: usize;
    const SYMBOL_COST: f64;

    fn new(modulus: &[u32], product: Product) -> Self;
    fn factor(&self, c: u32) -> Self::Factor;
    fn times(factor: Self::Factor, vector: Self::Vector) -> Self::Vector;

    /// The elementwise product, where an instruction gives it.
    #[inline(always)]
    fn product(&self, _a: Self::Vector, _b: Self::Vector) -> Option<Self::Vector> {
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

/// Runs `body` for each vector's range of `len` bytes, the last perhaps partial. The body is
/// expanded twice so that the whole vectors need no test of their length.
macro_rules! for_vectors {
    ($range:ident in $len:expr => $body:block) => {{
        let (len, step) = ($len, M::Vector::BYTES);
        let mut at = 0;
        while at + step <= len {
            let $range = at..at + step;
            $body
            at += step;
        }
        if at < len {
            let $range = at..len;
            $body
        }
    }};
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
        let src = &src[..dst.len()];
        for_vectors!(range in dst.len() => {
            let dst = &mut dst[range.clone()];
            f(Vector::load(dst), Vector::load(&src[range])).store(dst);
        });
    }

    /// (low, high) = f(low, high), for the halves of `block`.
    #[inline(always)]
    fn update_halves(block: &mut [S], f: impl Fn(M::Vector, M::Vector) -> (M::Vector, M::Vector)) {
        let block: &mut [u8] = cast_slice_mut(block);
        let (low, high) = block.split_at_mut(block.len() / 2);
        let high = &mut high[..low.len()];
        for_vectors!(range in low.len() => {
            let (low, high) = (&mut low[range.clone()], &mut high[range]);
            let (new_low, new_high) = f(Vector::load(low), Vector::load(high));
            new_low.store(low);
            new_high.store(high);
        });
    }

    /// Elementwise products; by Horner's rule on the bits of `b` if the CPU has nothing better.
    #[inline(always)]
    fn products<const N: usize>(&self, a: [M::Vector; N], b: [M::Vector; N]) -> [M::Vector; N] {
        let mut products = [M::Vector::zeroed(); N];
        if self.multiplier.product(a[0], b[0]).is_some() {
            for i in 0..N {
                products[i] = self.multiplier.product(a[i], b[i]).unwrap_or(a[i]);
            }
            return products;
        }
        let where_set = |bits: S, bit: S, value: S| {
            if S::new(bits.get() & bit.get()).is_zero() {
                S::ZERO
            } else {
                value
            }
        };
        let top = S::new(1 << (self.degree - 1));
        for bit in (0..self.degree).rev() {
            let bit = S::new(1 << bit);
            for v in 0..N {
                let (a, b): (&[S], &[S]) = (cast_slice(&a[v..=v]), cast_slice(&b[v..=v]));
                let sums: &mut [S] = cast_slice_mut(&mut products[v..=v]);
                for i in 0..sums.len() {
                    let added = xor(
                        where_set(sums[i], top, self.reducer),
                        where_set(b[i], bit, a[i]),
                    );
                    sums[i] = xor(S::new(sums[i].get() << 1), added);
                }
            }
        }
        products
    }

    /// Calls `sink` with each vector of a·b and its range of bytes; a is `dst` if it is not given.
    /// Four vectors go at once, as one alone waits on its own last step.
    #[inline(always)]
    fn for_products(
        &self,
        dst: &mut [S],
        a: Option<&[S]>,
        b: &[S],
        mut sink: impl FnMut(&mut [u8], Range<usize>, M::Vector),
    ) {
        let (dst, b, step): (&mut [u8], &[u8], _) =
            (cast_slice_mut(dst), cast_slice(b), M::Vector::BYTES);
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
        for_vectors!(range in dst.len() => {
            let dst = &mut dst[range];
            M::times(factor, Vector::load(dst)).store(dst);
        });
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if dst.len() < M::SHORTEST_RUN {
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
        let mut sums = M::Vector::zeroed();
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
        if runs.len < M::SHORTEST_RUN {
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
        if half < M::SHORTEST_RUN {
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
        if half < M::SHORTEST_RUN {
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
