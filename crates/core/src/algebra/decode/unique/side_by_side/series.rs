//! The syndromes of words as series on the curve, and their products with functions.

use super::tables::{GAP, Tables};
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::poly::multiply_lanes;
use crate::algebra::work::Reservation;

/// The window of h/V for each word, end to end. It is zero just for a codeword.
pub fn series_of<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    tables: &Tables<S>,
    words: &[S],
) -> Vec<S> {
    let (n, reciprocal) = (code.n(), &tables.reciprocal);
    let (lanes, powers) = (words.len() / n, reciprocal.len());
    if lanes == 0 {
        return Vec::new();
    }
    let row = tables.a * lanes;
    let _room = cx.reserve::<S>(2 * words.len() + 3 * powers * row, "a batch of words");
    let values = cx.transposed(&code.values_of(cx, words), n);
    let mut interpolants = code.ring().interpolate_lanes(cx, &values, lanes, 1);
    interpolants.resize(n * lanes, S::ZERO);
    let known = (powers * row).min(n * lanes);
    let mut terms = vec![S::ZERO; powers * row + lanes];
    let quotient = &mut terms[..powers * row];
    quotient[powers * row - known..].copy_from_slice(&interpolants[n * lanes - known..]);
    // Where the places fill a field or a subspace, V has no other term this high.
    if !is_zero(&reciprocal[..powers - 1]) {
        let product = multiply_lanes(cx, &[reciprocal], &[quotient], row).swap_remove(0);
        quotient.copy_from_slice(&product[(powers - 1) * row..]);
    }
    let mut series = vec![S::ZERO; tables.levels * lanes];
    cx.deinterleave(&terms, &tables.rows, &mut series);
    series
}

/// The windows of a series times 1, y, y², ..., each after enough zeros for a product by a power of x.
pub struct Multiples<'t, S> {
    tables: &'t Tables<S>,
    margin: usize,
    windows: Vec<S>,
    _room: Reservation,
}

impl<'t, S: Symbol> Multiples<'t, S> {
    /// For products with functions up to this order.
    pub fn new(cx: Cx<S>, tables: &'t Tables<S>, most_order: usize) -> Self {
        let len = tables.a.min(most_order / tables.b + 1) * (most_order + tables.levels);
        let _room = cx.reserve::<S>(len, "the decoder's basis");
        Self { tables, margin: most_order, windows: vec![S::ZERO; len], _room }
    }

    fn start(&self, j: usize) -> usize {
        j * (self.margin + self.tables.levels) + self.margin
    }

    pub fn window(&self, j: usize, len: usize) -> &[S] {
        &self.windows[self.start(j)..][..len]
    }

    /// Takes the first terms of a series, for the powers of y up to this order, and counts those.
    pub fn fill(&mut self, cx: Cx<S>, series: &[S], order: usize) -> usize {
        let (Tables { a, b, corrections, .. }, len) = (self.tables, series.len());
        let count = (order / b + 1).min(*a);
        self.windows[self.margin..][..len].copy_from_slice(series);
        for j in 1..count {
            let (from, to) = (self.start(j - 1), self.start(j));
            let (lower, higher) = self.windows.split_at_mut(to);
            let (lower, higher) = (&lower[from..][..len], &mut higher[..len]);
            // A product by y keeps each term's distance from the top, until it reaches y^a.
            higher.copy_from_slice(lower);
            for &(distance, c) in corrections {
                for at in (b * (j - 1) % a..len.saturating_sub(distance)).step_by(*a) {
                    higher[at + distance] = cx.add(higher[at + distance], cx.mul(c, lower[at]));
                }
            }
        }
        count
    }

    /// The first `len` terms of the series times the function with this window and order.
    pub fn times(&self, cx: Cx<S>, function: &[S], order: usize, len: usize) -> Vec<S> {
        let mut factors = Vec::with_capacity(function.len());
        let mut offsets = Vec::with_capacity(function.len());
        for (depth, (&c, &slot)) in
            function.iter().zip(self.tables.slots[..=order].iter().rev()).enumerate()
        {
            if slot != GAP && !c.is_zero() {
                factors.push(c);
                offsets.push(self.start((slot % self.tables.a as u32) as usize) - depth);
            }
        }
        let mut product = vec![S::ZERO; len];
        cx.combine(&mut product, len, &factors, &self.windows, &offsets);
        product
    }
}
