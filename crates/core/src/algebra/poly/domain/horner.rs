//! Evaluation term by term, vectorised across the points: Horner's rule in x^B, on blocks of B terms
//! that are summed from a table of powers (Paterson and Stockmeyer). It takes a product for each
//! point and term, but nearly all are by constants, and nothing is built beforehand.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// The points, and the most powers, in one table, which then stays in the cache.
pub const POINTS: usize = 128;
const POWERS: usize = 256;

/// A row for each of 1, x, ..., x^B, and a column for each point.
pub struct PowerTable<S> {
    rows: Vec<S>,
    /// Where each row below x^B starts.
    offsets: Vec<usize>,
}

/// The B that needs the fewest products of two vectors, for this many polynomials of `len` terms.
fn block_len(len: usize, count: usize) -> usize {
    (len * count).isqrt().min(len).clamp(1, POWERS)
}

impl<S: Symbol> PowerTable<S> {
    /// For `count` polynomials of about `len` terms.
    pub fn new(cx: Cx<S>, points: &[S], len: usize, count: usize) -> Self {
        let offsets: Vec<_> = (0..block_len(len, count)).map(|row| row * points.len()).collect();
        let mut rows = Vec::with_capacity((offsets.len() + 1) * points.len());
        rows.resize(points.len(), S::ONE);
        for &last in &offsets {
            rows.extend_from_within(last..);
            cx.mul_slice(&mut rows[last + points.len()..], points);
        }
        Self { rows, offsets }
    }

    /// From rows of coefficients in lanes, to a row of `values` for each lane.
    pub fn evaluate(&self, cx: Cx<S>, coefficients: &[S], lanes: usize, values: &mut [S]) {
        let (block_len, points) = (self.offsets.len(), values.len() / lanes);
        values.fill(S::ZERO);
        for (done, block) in coefficients.chunks(block_len * lanes).rev().enumerate() {
            cx.check();
            if done > 0 {
                let step = &self.rows[block_len * points..];
                values.chunks_exact_mut(points).for_each(|row| cx.mul_slice(row, step));
            }
            let by_lane = (lanes > 1).then(|| cx.transposed(block, lanes));
            let (terms, offsets) =
                (by_lane.as_deref().unwrap_or(block), &self.offsets[..block.len() / lanes]);
            cx.combine(values, points, terms, &self.rows, offsets);
        }
    }

    /// Rough nanoseconds a point, for `count` polynomials of at most `len` terms and `terms` in all.
    pub fn cost(cx: Cx<S>, len: usize, count: usize, terms: usize) -> f64 {
        let block_len = block_len(len, count);
        let of_vectors = (block_len + count + terms / block_len) as f64;
        terms as f64 * cx.symbol_cost() + of_vectors * (0.3 + 4.0 * cx.symbol_cost())
    }
}

/// In place: `data` is `len` rows of coefficients and then any symbols, and gets a row for each point.
pub(super) fn evaluate<S: Symbol>(
    cx: Cx<S>,
    points: &[S],
    data: &mut [S],
    len: usize,
    lanes: usize,
) {
    let _room = cx.reserve::<S>((len + POINTS * cx.work.threads()) * lanes, "an evaluation");
    let coefficients = data[..len * lanes].to_vec();
    let nanoseconds = points.len() as f64 * PowerTable::cost(cx, len, lanes, len * lanes);
    let runs = points.chunks(POINTS).zip(data.chunks_mut(POINTS * lanes));
    cx.work.map_if_long(nanoseconds, runs, |(points, rows)| {
        let mut values = vec![S::ZERO; rows.len()];
        PowerTable::new(cx, points, len, lanes).evaluate(cx, &coefficients, lanes, &mut values);
        cx.transpose(rows, &values, points.len());
    });
}
