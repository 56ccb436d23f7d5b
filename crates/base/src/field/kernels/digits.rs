//! Kernels for the odd extension fields of two bytes. A tile of symbols is split into planes of
//! digits in 16-bit lanes, on which a constant acts as an m×m matrix over GF(p).

use std::marker::PhantomData;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::portable::Portable;
use super::register::{Register, Vector};
use super::{Fold, Kernels};
use crate::field::Symbol;

/// 3^10 is the last odd field within 2^16 elements.
const MAX_DEGREE: usize = 10;
/// The terms of a narrow sum that are split together. Their planes fit the first-level cache.
const NARROW_TERMS: usize = 32;
/// Rows of up to this many tiles do not repay writing out a matrix for each constant.
const NARROW_TILES: usize = 2;
/// Splitting a tile once more costs about as much as writing out a matrix of this degree.
const DEGREE_PER_SPLIT: usize = 4;

/// `M` is the degree where it is fixed at compile time, and otherwise 0.
pub(super) struct Digits<S, R, const M: usize> {
    p: u16,
    degree: usize,
    /// Whether each product is reduced before it is added, as too few would fit a lane.
    eager: bool,
    /// How many terms a sum takes between two reductions.
    capacity: usize,
    /// ⌊2^16 / p⌋
    reciprocal: u16,
    /// For each constant c, row i holds digit i of c, c·z, c·z², ...
    matrices: Vec<u8>,
    portable: Portable<S>,
    register: PhantomData<R>,
}

/// As many 16-bit lanes as a register has bytes.
#[derive(Clone, Copy, Zeroable)]
struct Words<R>([R; 2]);

macro_rules! lanewise {
    ($($name:ident = $operation:ident),*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self([self.0[0].$operation(other.0[0]), self.0[1].$operation(other.0[1])])
        }
    )*};
}

impl<R: Register> Words<R> {
    #[inline(always)]
    fn splat(value: u16) -> Self {
        Self([R::splat16(value); 2])
    }

    lanewise!(add = add16, sub = sub16, mul = mul16, mul_high = mul_high16, min = min16);
}

/// Barrett's reduction in each lane.
#[derive(Clone, Copy)]
struct Reducer<R> {
    p: Words<R>,
    reciprocal: Words<R>,
}

impl<R: Register> Reducer<R> {
    /// To below 2p.
    #[inline(always)]
    fn shrink(self, a: Words<R>) -> Words<R> {
        a.sub(a.mul_high(self.reciprocal).mul(self.p))
    }

    /// From below 2p to below p.
    #[inline(always)]
    fn trim(self, a: Words<R>) -> Words<R> {
        a.min(a.sub(self.p))
    }

    #[inline(always)]
    fn reduce(self, a: Words<R>) -> Words<R> {
        self.trim(self.shrink(a))
    }

    #[inline(always)]
    fn div_rem(self, a: Words<R>) -> (Words<R>, Words<R>) {
        let one = Words::splat(1);
        let (rough, rest) = (self.shrink(a), self.reduce(a));
        (a.mul_high(self.reciprocal).add(rough.sub(rest).min(one)), rest)
    }
}

impl<S: Symbol, R: Register, const M: usize> Digits<S, R, M> {
    const TILE: usize = R::BYTES;

    pub fn new(portable: Portable<S>, p: u32, degree: usize) -> Self {
        let mut matrices = vec![0; p.pow(degree as u32) as usize * degree * degree];
        for (c, matrix) in matrices.chunks_exact_mut(degree * degree).enumerate() {
            let mut multiple = S::new(c as u32);
            for column in 0..degree {
                let mut rest = multiple.get();
                for row in matrix.chunks_exact_mut(degree) {
                    (row[column], rest) = ((rest % p) as u8, rest / p);
                }
                multiple = portable.scalars.mul(multiple, S::new(p));
            }
        }
        let terms_below = |bound: u32| (((1 << 16) - 3 * p) / bound) as usize;
        let eager = terms_below((p - 1).pow(2)) < 8;
        let capacity = terms_below(if eager { 2 * p } else { (p - 1).pow(2) });
        let (p, reciprocal) = (p as u16, ((1 << 16) / p) as u16);
        Self { p, degree, eager, capacity, reciprocal, matrices, portable, register: PhantomData }
    }

    #[inline(always)]
    fn degree(&self) -> usize {
        if M == 0 { self.degree } else { M }
    }

    #[inline(always)]
    fn reducer(&self) -> Reducer<R> {
        Reducer { p: Words::splat(self.p), reciprocal: Words::splat(self.reciprocal) }
    }

    #[inline(always)]
    fn matrix_row(&self, c: S, row: usize) -> &[u8] {
        &self.matrices[(c.index() * self.degree() + row) * self.degree()..][..self.degree()]
    }

    /// As much of `symbols` as fits a tile.
    #[inline(always)]
    fn load(symbols: &[S]) -> Words<R> {
        Words(Vector::load(cast_slice(symbols)))
    }

    #[inline(always)]
    fn store(words: Words<R>, symbols: &mut [S]) {
        words.0.store(cast_slice_mut(symbols));
    }

    #[inline(always)]
    fn split(reducer: Reducer<R>, mut rest: Words<R>, planes: &mut [Words<R>]) {
        let (last, planes) = planes.split_last_mut().expect("a positive degree");
        for plane in planes {
            (rest, *plane) = reducer.div_rem(rest);
        }
        *last = rest;
    }

    /// Adds to `symbols` the elements whose digits are `plane(0)`, `plane(1)`, ..., unreduced.
    #[inline(always)]
    fn joined(
        &self,
        reducer: Reducer<R>,
        symbols: Words<R>,
        plane: impl Fn(usize) -> Words<R>,
    ) -> Words<R> {
        let (mut rest, mut sum, mut weight) = (symbols, Words::zeroed(), 1u16);
        for row in 0..self.degree() {
            let mut digit = rest;
            if row + 1 < self.degree() {
                (rest, digit) = reducer.div_rem(rest);
            }
            sum = sum.add(reducer.reduce(digit.add(plane(row))).mul(Words::splat(weight)));
            weight = weight.wrapping_mul(self.p);
        }
        sum
    }

    /// Σ c·term, with room left for one more digit.
    #[inline(always)]
    fn sum(
        &self,
        reducer: Reducer<R>,
        count: usize,
        product: impl Fn(usize) -> Words<R>,
    ) -> Words<R> {
        let (mut sum, mut done) = (Words::zeroed(), 0);
        loop {
            let end = count.min(done + self.capacity);
            for i in done..end {
                sum = sum.add(if self.eager { reducer.shrink(product(i)) } else { product(i) });
            }
            if end == count {
                return sum;
            }
            (sum, done) = (reducer.shrink(sum), end);
        }
    }

    /// One tile of c·src + addend, given the digits of c's matrix.
    #[inline(always)]
    fn multiply_tile(
        &self,
        reducer: Reducer<R>,
        matrix: &[u16],
        planes: &mut [Words<R>],
        src: Words<R>,
        addend: Words<R>,
    ) -> Words<R> {
        let degree = self.degree();
        // Only a quadratic field of large characteristic overflows a lane with one row.
        let eager = degree == 2 && self.eager;
        Self::split(reducer, src, &mut planes[..degree]);
        self.joined(
            reducer,
            addend,
            #[inline(always)]
            |row| {
                let mut sum = Words::zeroed();
                for (plane, &c) in planes[..degree].iter().zip(&matrix[row * degree..]) {
                    sum = if eager { reducer.shrink(sum) } else { sum }
                        .add(plane.mul(Words::splat(c)));
                }
                sum
            },
        )
    }

    /// dst += c·src, or without `src`, dst ·= c.
    #[inline(always)]
    fn multiply(&self, dst: &mut [S], c: S, src: Option<&[S]>) {
        let (reducer, size, mut matrix) =
            (self.reducer(), self.degree().pow(2), [0u16; MAX_DEGREE * MAX_DEGREE]);
        for (entry, &digit) in matrix.iter_mut().zip(&self.matrices[c.index() * size..][..size]) {
            *entry = digit.into();
        }
        let mut planes = [Words::zeroed(); MAX_DEGREE];
        let Some(src) = src else {
            for dst in dst.chunks_mut(Self::TILE) {
                Self::store(
                    self.multiply_tile(
                        reducer,
                        &matrix,
                        &mut planes,
                        Self::load(dst),
                        Words::zeroed(),
                    ),
                    dst,
                );
            }
            return;
        };
        let (mut dsts, srcs) = (dst.chunks_exact_mut(Self::TILE), src.chunks_exact(Self::TILE));
        let rest = srcs.remainder();
        for (dst, src) in (&mut dsts).zip(srcs) {
            Self::store(
                self.multiply_tile(reducer, &matrix, &mut planes, Self::load(src), Self::load(dst)),
                dst,
            );
        }
        if !rest.is_empty() {
            let dst = dsts.into_remainder();
            Self::store(
                self.multiply_tile(
                    reducer,
                    &matrix,
                    &mut planes,
                    Self::load(rest),
                    Self::load(dst),
                ),
                dst,
            );
        }
    }

    /// One tile of one row of `combine`, with no matrices: Σ cₖ·srcₖ is Σ zᵈ·(Σ digit d of cₖ · srcₖ),
    /// and the inner sums have their constants in GF(p).
    #[inline(always)]
    fn combine_narrow(&self, dst: &mut [S], factors: &[S], src: &[S], offsets: &[usize]) {
        let (reducer, degree, terms) =
            (self.reducer(), self.degree(), NARROW_TERMS.min(Self::TILE));
        let mut planes = vec![Words::<R>::zeroed(); terms * degree];
        let [mut digits, mut sums] = [[Words::zeroed(); MAX_DEGREE]; 2];
        let mut lanes = vec![S::ZERO; Self::TILE];
        for (factors, offsets) in factors.chunks(terms).zip(offsets.chunks(terms)) {
            Self::split(reducer, Self::load(factors), &mut digits[..degree]);
            for (planes, &offset) in planes.chunks_exact_mut(degree).zip(offsets) {
                Self::split(reducer, Self::load(&src[offset..]), planes);
            }
            for (sum, &digit) in sums.iter_mut().zip(&digits[..degree]) {
                Self::store(digit, &mut lanes);
                *sum = self.joined(
                    reducer,
                    *sum,
                    #[inline(always)]
                    |plane| {
                        self.sum(
                            reducer,
                            factors.len(),
                            #[inline(always)]
                            |k| planes[k * degree + plane].mul(Words::splat(lanes[k].get() as u16)),
                        )
                    },
                );
            }
        }
        for (d, &sum) in (0..).zip(&sums[..degree]) {
            Self::store(sum, &mut lanes);
            self.multiply(dst, S::new(self.p.pow(d).into()), Some(&lanes[..dst.len()]));
        }
    }

    /// `combine`, where each source is split once for all the rows.
    #[inline(always)]
    fn combine_planes(
        &self,
        dst: &mut [S],
        width: usize,
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) {
        let (reducer, degree, terms) =
            (self.reducer(), self.degree(), offsets.len() * self.degree());
        let mut planes = vec![Words::<R>::zeroed(); terms];
        // The matrix over GF(p), a few rows at a time so that it stays small.
        let rows = ((1 << 14) / (terms * degree)).clamp(1, dst.len() / width);
        let mut expanded = vec![0u32; rows * degree * terms];
        for (dst, matrix) in dst.chunks_mut(rows * width).zip(matrix.chunks(rows * offsets.len())) {
            for (block, factors) in
                expanded.chunks_exact_mut(degree * terms).zip(matrix.chunks_exact(offsets.len()))
            {
                for (row, entries) in block.chunks_exact_mut(terms).enumerate() {
                    for (entries, &c) in entries.chunks_exact_mut(degree).zip(factors) {
                        entries
                            .iter_mut()
                            .zip(self.matrix_row(c, row))
                            .for_each(|(entry, &digit)| *entry = u32::from(digit) * 0x10001);
                    }
                }
            }
            for at in (0..width).step_by(Self::TILE) {
                for (planes, offset) in planes.chunks_exact_mut(degree).zip(offsets) {
                    Self::split(reducer, Self::load(&src[offset + at..]), planes);
                }
                for (row, block) in
                    dst.chunks_exact_mut(width).zip(expanded.chunks_exact(degree * terms))
                {
                    let new = self.joined(
                        reducer,
                        Self::load(&row[at..]),
                        #[inline(always)]
                        |digit| {
                            let (factors, planes) =
                                (&block[digit * terms..][..terms], &planes[..terms]);
                            self.sum(
                                reducer,
                                terms,
                                #[inline(always)]
                                |i| planes[i].mul(Words([R::splat32(factors[i]); 2])),
                            )
                        },
                    );
                    Self::store(new, &mut row[at..]);
                }
            }
        }
    }
}

impl<S: Symbol, R: Register, const M: usize> Kernels<S> for Digits<S, R, M> {
    fn symbol_cost(&self) -> f64 {
        0.02 * self.degree as f64 + 0.008 * self.degree.pow(2) as f64
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, S::ONE, src);
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        self.add_scaled(dst, S::new(u32::from(self.p) - 1), src);
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        self.multiply(dst, c, None);
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if dst.len() < R::SHORTEST_RUN * self.degree() / 2 {
            return self.portable.add_scaled(dst, c, src);
        }
        self.multiply(dst, c, Some(src));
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
        let is_narrow = (self.degree()..=NARROW_TILES * Self::TILE).contains(&width);
        // Without matrices, each row splits the sources again.
        let splits_pay =
            dst.len() == width || width.div_ceil(Self::TILE) * DEGREE_PER_SPLIT <= self.degree();
        if M == 0 && is_narrow && splits_pay && offsets.len() >= NARROW_TERMS {
            for (row, factors) in dst.chunks_mut(width).zip(matrix.chunks(offsets.len())) {
                for (tile, at) in row.chunks_mut(Self::TILE).zip((0..).step_by(Self::TILE)) {
                    self.combine_narrow(tile, factors, &src[at..], offsets);
                }
            }
            return;
        }
        if width < 2 * self.degree() {
            return self.portable.combine(dst, width, matrix, src, offsets);
        }
        self.combine_planes(dst, width, matrix, src, offsets);
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        runs.by_runs(self, &self.portable, R::SHORTEST_RUN, data, c);
    }

    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        self.portable.butterflies(data, half, twiddles);
    }

    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        self.portable.inverse_butterflies(data, half, twiddles);
    }
}
