//! Evaluation and interpolation at points of a geometric progression c·gᵉ, and perhaps at 0, by
//! Bluestein's chirp transform. Each takes one or two products, where a tree takes one on each level.
//!
//! With Tᵢ = g^(i(i − 1)/2), g^(ej) = T(e + j) / (Tₑ·Tⱼ). So between two scalings, the Vandermonde
//! matrix is the Hankel matrix of T, and so is its transpose.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{multiply_lanes, product_seconds};

/// The c·gᵉ for e below `len`, which are distinct.
#[derive(Clone, Copy)]
pub(super) struct Progression<S> {
    first: S,
    ratio: S,
    len: usize,
}

impl<S: Symbol> Progression<S> {
    /// The one that these distinct points form in this order, as those of a cyclic code do.
    pub fn listed(cx: Cx<S>, points: &[S]) -> Option<Self> {
        let [first, second] = points.first_chunk().filter(|both| !both.contains(&S::ZERO))?;
        let ratio = cx.div(*second, *first);
        let follows = |pair: &[S]| cx.mul(pair[0], ratio) == pair[1];
        points.windows(2).all(follows).then_some(Self { first: *first, ratio, len: points.len() })
    }

    /// Every symbol but 0.
    pub fn of_field(cx: Cx<S>) -> Self {
        Self { first: S::ONE, ratio: cx.primitive_element(), len: cx.order() as usize - 1 }
    }

    pub fn len(self) -> usize {
        self.len
    }
}

/// Rough nanoseconds to evaluate `lanes` polynomials of `terms` terms on a progression of `len`.
pub(super) fn cost<S: Symbol>(cx: Cx<S>, len: usize, terms: usize, lanes: usize) -> f64 {
    1e9 * product_seconds(&cx, [1, 1, lanes], [len + terms, terms]) + (2 * len * lanes) as f64
}

pub(super) struct Chirp<S> {
    len: usize,
    /// Each point's e. The point 0 has `len`.
    exponents: Vec<u32>,
    /// T, by falling index.
    falling: Vec<S>,
    /// 1/Tₑ for each point, and 1 for the point 0.
    point_scales: Vec<S>,
    /// cʲ/Tⱼ
    term_scales: Vec<S>,
}

impl<S: Symbol> Chirp<S> {
    pub fn bytes(len: usize, points: usize) -> usize {
        (len + 3 * points) * size_of::<S>() + 4 * points
    }

    /// Each point must be 0 or in the progression.
    pub fn new(cx: Cx<S>, Progression { first, ratio, len }: Progression<S>, points: &[S]) -> Self {
        let n = points.len();
        let _room = cx.work.reserve(3 * Self::bytes(len, n), "a chirp transform");
        let mut sorted: Vec<(S, u32)> = points.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        let mut exponents = vec![len as u32; n];
        for (power, e) in cx.powers(ratio).zip(0..len as u32) {
            cx.check();
            if let Ok(at) = sorted.binary_search_by_key(&cx.mul(first, power), |entry| entry.0) {
                exponents[sorted[at].1 as usize] = e;
            }
        }
        // The running products of c, c·g, c·g², ..., from the empty one on.
        let products = |c: S, g: S, count: usize| -> Vec<S> {
            let next =
                |&(product, factor): &(S, S)| Some((cx.mul(product, factor), cx.mul(factor, g)));
            std::iter::successors(Some((S::ONE, c)), next).take(count).map(|pair| pair.0).collect()
        };
        let mut inverses = products(S::ONE, cx.inv(ratio), len);
        inverses.push(S::ONE);
        let mut falling = products(S::ONE, ratio, len + n - 1);
        falling.reverse();
        Self {
            len,
            point_scales: exponents.iter().map(|&e| inverses[e as usize]).collect(),
            term_scales: products(first, cx.inv(ratio), n),
            exponents,
            falling,
        }
    }

    /// The rows Σⱼ T(i + j)·rowsⱼ, for i falling from `count` − 1 to 0.
    fn hankel(&self, cx: Cx<S>, rows: &[S], lanes: usize, count: usize) -> Vec<S> {
        let len = rows.len() / lanes;
        let chirp = &self.falling[self.falling.len() + 1 - count - len..];
        let mut product = multiply_lanes(cx, &[chirp], &[rows], lanes).swap_remove(0);
        product.truncate(chirp.len() * lanes);
        product.split_off((len - 1) * lanes)
    }

    /// In place, from `len` rows of coefficients, at least one, to a row for each point.
    pub fn evaluate(&self, cx: Cx<S>, data: &mut [S], len: usize, lanes: usize) {
        let _room = cx.reserve::<S>((self.len + 2 * len) * lanes, "an evaluation");
        let terms = &mut data[..len * lanes];
        cx.scale_rows(terms, &self.term_scales[..len]);
        let (sums, constants) = (self.hankel(cx, terms, lanes, self.len), terms[..lanes].to_vec());
        for (row, &e) in data.chunks_exact_mut(lanes).zip(&self.exponents) {
            let above = (self.len - 1).checked_sub(e as usize);
            row.copy_from_slice(above.map_or(&constants, |above| &sums[above * lanes..][..lanes]));
        }
        cx.scale_rows(data, &self.point_scales);
    }

    /// In place, from weights wᵢ to the coefficients of Σ wᵢ·M / (x − pointᵢ), where M is `product`,
    /// which vanishes at the points. That is the whole part of M·Σⱼ (Σᵢ wᵢ·pointᵢʲ) / x^(j + 1).
    pub fn combine(&self, cx: Cx<S>, product: &[S], data: &mut [S], lanes: usize) {
        let n = self.exponents.len();
        let _room = cx.reserve::<S>((2 * self.len + 3 * n) * lanes, "an interpolation");
        cx.scale_rows(data, &self.point_scales);
        let mut spread = vec![S::ZERO; (self.len + 1) * lanes];
        for (row, &e) in data.chunks_exact(lanes).zip(&self.exponents) {
            spread[e as usize * lanes..][..lanes].copy_from_slice(row);
        }
        let (weights, at_zero) = spread.split_at(self.len * lanes);
        let mut sums = self.hankel(cx, weights, lanes, n);
        cx.scale_rows(&mut sums, &self.term_scales.iter().rev().copied().collect::<Vec<_>>());
        cx.add_slice(&mut sums[(n - 1) * lanes..], at_zero);
        let whole = multiply_lanes(cx, &[&product[1..]], &[&sums], lanes).swap_remove(0);
        data.copy_from_slice(&whole[(n - 1) * lanes..]);
    }
}
