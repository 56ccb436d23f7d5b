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
    /// A vector, made ready for products by any constants.
    type Operand: Copy;
    const SYMBOL_COST: f64;
    /// Whether an operand costs enough that several rows should share it.
    const SHARES_OPERANDS: bool;

    fn new(modulus: &[u32], product: Product) -> Self;
    fn factor(&self, c: u32) -> Self::Factor;
    fn operand(vector: Self::Vector) -> Self::Operand;
    /// The product, with its bytes in an order that `finish` undoes once for a whole sum.
    fn term(factor: Self::Factor, operand: Self::Operand) -> Self::Vector;

    #[inline(always)]
    fn finish(sum: Self::Vector) -> Self::Vector {
        sum
    }

    #[inline(always)]
    fn times(factor: Self::Factor, vector: Self::Vector) -> Self::Vector {
        Self::finish(Self::term(factor, Self::operand(vector)))
    }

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
        for (dst, src) in dst[..whole].chunks_exact_mut(step).zip(src[..whole].chunks_exact(step)) {
            f(Vector::load(dst), Vector::load(src)).store(dst);
        }
        if whole < dst.len() {
            f(Vector::load(&dst[whole..]), Vector::load(&src[whole..])).store(&mut dst[whole..]);
        }
    }

    /// As [`Self::update`], on the two runs of each block.
    #[inline(always)]
    fn update_runs(data: &mut [S], runs: Fold, f: impl Fn(M::Vector, M::Vector) -> M::Vector) {
        let [block, to, from, len] =
            [runs.block, runs.to, runs.from, runs.len].map(|symbols| symbols * size_of::<S>());
        let (step, whole) = (M::Vector::BYTES, len - len % M::Vector::BYTES);
        assert!(to.max(from) + len <= block);
        for block in cast_slice_mut::<S, u8>(data).chunks_exact_mut(block) {
            let mut at = 0;
            while at < whole {
                // SAFETY: both runs lie within the block, by the assertion.
                unsafe {
                    let src = Vector::load(block.get_unchecked(from + at..from + at + step));
                    let dst = block.get_unchecked_mut(to + at..to + at + step);
                    f(Vector::load(dst), src).store(dst);
                }
                at += step;
            }
            if whole < len {
                let src = Vector::load(&block[from + whole..from + len]);
                let dst = &mut block[to + whole..to + len];
                f(Vector::load(dst), src).store(dst);
            }
        }
    }

    #[inline(always)]
    fn butterfly<const INVERSE: bool>(
        t: M::Factor,
        low: M::Vector,
        high: M::Vector,
    ) -> (M::Vector, M::Vector) {
        if INVERSE {
            let high = low.xor(high);
            (low.xor(M::times(t, high)), high)
        } else {
            let low = low.xor(M::times(t, high));
            (low, low.xor(high))
        }
    }

    #[inline(always)]
    fn butterfly_in_place<const INVERSE: bool>(t: M::Factor, low: &mut [u8], high: &mut [u8]) {
        let (new_low, new_high) =
            Self::butterfly::<INVERSE>(t, Vector::load(low), Vector::load(high));
        new_low.store(low);
        new_high.store(high);
    }

    #[inline(always)]
    fn layer<const INVERSE: bool>(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        let (half, step) = (half * size_of::<S>(), M::Vector::BYTES);
        for (block, t) in cast_slice_mut::<S, u8>(data).chunks_exact_mut(2 * half).zip(twiddles) {
            let (t, (low, high)) = (self.multiplier.factor(t.get()), block.split_at_mut(half));
            let (mut lows, mut highs) = (low.chunks_exact_mut(step), high.chunks_exact_mut(step));
            for (low, high) in (&mut lows).zip(&mut highs) {
                Self::butterfly_in_place::<INVERSE>(t, low, high);
            }
            if !half.is_multiple_of(step) {
                Self::butterfly_in_place::<INVERSE>(
                    t,
                    lows.into_remainder(),
                    highs.into_remainder(),
                );
            }
        }
    }

    /// On blocks whose quarters are `quarter` bytes of whole vectors.
    #[inline(always)]
    fn fused_layers<const INVERSE: bool>(
        &self,
        data: &mut [u8],
        quarter: usize,
        [wide, narrow]: [&[S]; 2],
    ) {
        let step = M::Vector::BYTES;
        for ((block, t), [u, v]) in
            data.chunks_exact_mut(4 * quarter).zip(wide).zip(narrow.as_chunks().0)
        {
            let multiplier = &self.multiplier;
            let (t, u, v) = (
                multiplier.factor(t.get()),
                multiplier.factor(u.get()),
                multiplier.factor(v.get()),
            );
            let (low, high) = block.split_at_mut(2 * quarter);
            let ((first, second), (third, fourth)) =
                (low.split_at_mut(quarter), high.split_at_mut(quarter));
            let lows = first.chunks_exact_mut(step).zip(second.chunks_exact_mut(step));
            let highs = third.chunks_exact_mut(step).zip(fourth.chunks_exact_mut(step));
            for ((first, second), (third, fourth)) in lows.zip(highs) {
                let (mut a, mut b) = (Vector::load(first), Vector::load(second));
                let (mut c, mut d) = (Vector::load(third), Vector::load(fourth));
                if !INVERSE {
                    ((a, c), (b, d)) =
                        (Self::butterfly::<false>(t, a, c), Self::butterfly::<false>(t, b, d));
                }
                ((a, b), (c, d)) =
                    (Self::butterfly::<INVERSE>(u, a, b), Self::butterfly::<INVERSE>(v, c, d));
                if INVERSE {
                    ((a, c), (b, d)) =
                        (Self::butterfly::<true>(t, a, c), Self::butterfly::<true>(t, b, d));
                }
                a.store(first);
                b.store(second);
                c.store(third);
                d.store(fourth);
            }
        }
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
        let reducer = in_each(if size_of::<S>() == 1 { reducer * 0x101 } else { reducer });
        for i in 0..N {
            (a[i], b[i]) = (a[i].mul16(in_each(1 << spare)), b[i].mul16(in_each(1 << spare)));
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
            let (a, b) = (&a.map_or(&*dst, cast_slice)[at..at + 4 * step], &b[at..at + 4 * step]);
            let products = self.products::<4>(pod_read_unaligned(a), pod_read_unaligned(b));
            for (i, product) in products.into_iter().enumerate() {
                sink(dst, at + i * step..at + (i + 1) * step, product);
            }
        }
        for at in (whole..b.len()).step_by(step) {
            let range = at..b.len().min(at + step);
            let (a, b) = (&a.map_or(&*dst, cast_slice)[range.clone()], &b[range.clone()]);
            let [product] = self.products([Vector::load(a)], [Vector::load(b)]);
            sink(dst, range, product);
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
        cast_slice::<_, S>(&[sums]).iter().fold(S::ZERO, |sum, &term| xor(sum, term))
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        if width == 1 {
            return self.portable.combine(dst, width, matrix, src, offsets);
        }
        let (dst, src): (&mut [u8], &[u8]) = (cast_slice_mut(dst), cast_slice(src));
        let (width, step) = (width * size_of::<S>(), M::Vector::BYTES);
        let (height, inner, mut at) = (dst.len() / width, offsets.len(), 0);
        // Columns outermost: a tile of the sources stays in the cache for all the rows.
        while at < width {
            let vectors = match (width - at) / step {
                4.. if height < 4 || !M::SHARES_OPERANDS => 4,
                2.. => 2,
                _ => 1,
            };
            let (len, mut row) = ((width - at).min(vectors * step), 0);
            while row < height {
                let (dst, matrix, src) =
                    (&mut dst[row * width + at..], &matrix[row * inner..], &src[at..]);
                let rows = if M::SHARES_OPERANDS && height - row >= 4 { 4 } else { 1 };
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

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        if runs.len < M::Register::SHORTEST_RUN {
            return self.portable.fold(data, runs, c);
        }
        let factor = self.multiplier.factor(c.get());
        if c == S::ONE {
            Self::update_runs(data, runs, Vector::xor);
        } else {
            Self::update_runs(
                data,
                runs,
                #[inline(always)]
                |d, s| d.xor(M::times(factor, s)),
            );
        }
    }

    #[inline(always)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        if half < M::Register::SHORTEST_RUN {
            return self.portable.butterflies(data, half, twiddles);
        }
        self.layer::<false>(data, half, twiddles);
    }

    #[inline(always)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        if half < M::Register::SHORTEST_RUN {
            return self.portable.inverse_butterflies(data, half, twiddles);
        }
        self.layer::<true>(data, half, twiddles);
    }

    #[inline(always)]
    fn two_layers(&self, data: &mut [S], twiddles: [&[S]; 2], inverse: bool) -> bool {
        let quarter = size_of_val(data) / (4 * twiddles[0].len());
        // Three factors must fit the registers beside the four vectors.
        if !quarter.is_multiple_of(M::Vector::BYTES)
            || size_of::<M::Factor>() > 2 * M::Register::BYTES
        {
            return false;
        }
        match inverse {
            false => self.fused_layers::<false>(cast_slice_mut(data), quarter, twiddles),
            true => self.fused_layers::<true>(cast_slice_mut(data), quarter, twiddles),
        }
        true
    }
}
