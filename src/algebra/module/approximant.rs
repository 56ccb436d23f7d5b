//! Minimal approximant bases, by halving the order: algorithm PM-Basis of Giorgi, Jeannerod and
//! Villard, "On the Complexity of Polynomial Matrix Computations".

use super::estimate;
use super::estimate::Layout;
use super::factors::Factors;
use super::koetter::Steps;
use super::packed::{self, Packed};
use super::row::Row;
use super::weights::Weights;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::padded_rows;

/// The basis, in weak Popov form, of the v with v·`series` ≡ 0 mod x^order. Row i leads in column
/// i, and `weights.shifts[i]` becomes its degree. `series` must have a column.
pub fn basis<S: Symbol>(
    cx: Cx<S>,
    series: &[Row<S>],
    order: usize,
    weights: &mut Weights,
) -> Factors<S> {
    let equations = series[0].len();
    let _room =
        cx.reserve::<S>((series.len() * equations).saturating_mul(order), "an approximant basis");
    let series: Vec<Packed<S>> = series.iter().map(|row| packed::pack(&cx, row)).collect();
    factors(cx, &series, equations, order, weights)
}

fn factors<S: Symbol>(
    cx: Cx<S>,
    series: &[Packed<S>],
    equations: usize,
    order: usize,
    weights: &mut Weights,
) -> Factors<S> {
    let (columns, count) = (series.len(), order * equations);
    let series_to = |order| series.iter().map(move |row| packed::truncated(row, order, equations));
    if order < 2 || !estimate::halving_pays(&cx, columns, count, Layout::SERIES) {
        let by_row = padded_rows(&series_to(order).collect::<Vec<_>>(), [columns, count]);
        let shift = |discrepancies: &mut [S], before: &[S], _| {
            let (first, rest) = discrepancies.split_at_mut(equations.min(before.len()));
            first.fill(S::ZERO);
            rest.copy_from_slice(&before[..rest.len()]);
        };
        let (discrepancies, roots) = (cx.transposed(&by_row, count), vec![S::ZERO; count]);
        return Factors::new(Steps::new(cx, &discrepancies, &roots, &shift, weights));
    }
    let half = order / 2;
    let first = factors(cx, series, equations, half, weights).product(cx);
    // The low terms of the series cannot reach the second half.
    let skipped = half.saturating_sub(first.iter().map(Vec::len).max().unwrap_or(0) / columns);
    let tails: Vec<&[S]> =
        series_to(order).map(|row| row.get(skipped * equations..).unwrap_or_default()).collect();
    let mut residual = packed::multiply(cx, &first, &tails, equations);
    packed::divide(&mut residual, half - skipped, equations);
    let _room = [packed::hold(cx, &first), packed::hold(cx, &residual)];
    factors(cx, &residual, equations, order - half, weights).times(first)
}
