//! The syndromes of words as series on the curve, and their products with functions.

use super::tables::Tables;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::field::{Symbol, is_zero};
use crate::algebra::poly::multiply_lanes;
use crate::algebra::work::Reservation;

/// Those of a function that go into one sum of products.
const TERMS_AT_ONCE: usize = 64;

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
    let mut interpolants = code.ring().interpolate_words(cx, &code.values_of(cx, words), 1);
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
    factors: Vec<S>,
    offsets: Vec<usize>,
    _room: Reservation,
}

impl<'t, S: Symbol> Multiples<'t, S> {
    /// For products with functions up to this order.
    pub fn new(cx: Cx<S>, tables: &'t Tables<S>, most_order: usize) -> Self {
        let len = tables.a.min(most_order / tables.b + 1) * (most_order + tables.levels);
        let _room = cx.reserve::<S>(len, "the decoder's basis");
        let (windows, factors, offsets) = (vec![S::ZERO; len], Vec::new(), Vec::new());
        Self { tables, margin: most_order, windows, factors, offsets, _room }
    }

    fn start(&self, j: usize) -> usize {
        j * (self.margin + self.tables.levels) + self.margin
    }

    /// Takes the first terms of a series, for the powers of y up to this order.
    pub fn fill(&mut self, cx: Cx<S>, series: &[S], order: usize) {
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
    }

    /// Adds the first terms of the series times a function of this order, whose nonzero terms are
    /// given from the top down, with how far each lies below it.
    pub fn add_product(
        &mut self,
        cx: Cx<S>,
        product: &mut [S],
        terms: &[(usize, S)],
        order: usize,
    ) {
        let Tables { a, ref slots, .. } = *self.tables;
        // The deeper a term, the later its product starts.
        for terms in terms.chunks(TERMS_AT_ONCE) {
            cx.check();
            let skipped = terms[0].0.min(product.len()) & !(2 * cx.vector_len() - 1);
            self.factors.clear();
            self.offsets.clear();
            for &(depth, c) in terms {
                let j = (slots[order - depth] % a as u32) as usize;
                self.factors.push(c);
                self.offsets.push(self.start(j) + skipped - depth);
            }
            let rest = &mut product[skipped..];
            cx.combine(rest, rest.len(), &self.factors, &self.windows, &self.offsets);
        }
    }
}
