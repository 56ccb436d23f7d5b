//! Minimal approximant bases, by halving the order: algorithm PM-Basis of Giorgi, Jeannerod and
//! Villard, "On the Complexity of Polynomial Matrix Computations".

use super::estimate;
use super::estimate::Layout;
use super::factors::Factors;
use super::koetter::Steps;
use super::packed::{self, Packed};
use super::row::Row;
use super::weights::{Goal, Weights};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::padded_rows;

/// Series at least this many times longer than a basis are cut into runs before it multiplies them.
const FEWEST_RUNS: usize = 4;

/// The v with v·`series` ≡ 0 mod x^order that `goal` asks for, if there is one.
pub fn least_approximant<S: Symbol>(
    cx: Cx<S>,
    series: &[Row<S>],
    order: usize,
    weights: &Weights,
    goal: &Goal,
) -> Option<Row<S>> {
    let mut degrees = weights.clone();
    let factors = basis(cx, series, order, &mut degrees);
    Some(factors.row(cx, goal.best(degrees.shifts.into_iter().zip(0..).map(Some))?))
}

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
    let mut residual = times_series(cx, &first, &tails, equations);
    packed::divide(&mut residual, half - skipped, equations);
    let _room = [packed::hold(cx, &first), packed::hold(cx, &residual)];
    factors(cx, &residual, equations, order - half, weights).times(first)
}

/// `basis` × `series`. With few equations the series are far longer than the entries of the basis,
/// which one product would pad to their length. So runs as long as an entry go side by side.
fn times_series<S: Symbol>(
    cx: Cx<S>,
    basis: &[Packed<S>],
    series: &[&[S]],
    equations: usize,
) -> Vec<Packed<S>> {
    let run = basis.iter().map(Vec::len).max().unwrap_or(0) / basis.len() * equations;
    let runs = series.iter().map(|row| row.len()).max().unwrap_or(0).div_ceil(run);
    if runs < FEWEST_RUNS {
        return packed::multiply(cx, basis, series, equations);
    }
    let len = runs * run;
    let _room = cx.reserve::<S>(2 * series.len() * len, "an approximant basis");
    let cut = |row: &&[S]| cx.transposed(&padded_rows(&[*row], [1, len]), run);
    let side_by_side: Vec<Packed<S>> = series.iter().map(cut).collect();
    let join = |mut row: Packed<S>| {
        // The high half of each run's product overlaps the next run's.
        row.resize(2 * len, S::ZERO);
        let mut sum = cx.transposed(&row[..len], runs);
        sum.resize(len + run, S::ZERO);
        cx.add_slice(&mut sum[run..], &cx.transposed(&row[len..], runs));
        packed::trim(&mut sum, equations);
        sum
    };
    packed::multiply(cx, basis, &side_by_side, equations * runs).into_iter().map(join).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::in_field;

    #[test]
    fn series_cut_into_runs_give_the_plain_product() {
        in_field::<u8>(25, |cx, rng| {
            for (terms, equations, order) in [(1, 1, 9), (3, 1, 50), (4, 2, 16), (5, 3, 41)] {
                let mut rows =
                    |len| -> Vec<Vec<u8>> { (0..3).map(|_| cx.random_vector(len, rng)).collect() };
                let (basis, series) = (rows(3 * terms), rows(order * equations));
                let series = [&series[0][..], &series[1][..equations], &series[2][..]];
                assert_eq!(
                    times_series(cx, &basis, &series, equations),
                    packed::multiply(cx, &basis, &series, equations)
                );
            }
        });
    }
}
