//! Row reduction of Giorgi, Jeannerod and Villard, "On the Complexity of Polynomial Matrix
//! Computations", section 3.3. Far along the power series of V⁻¹ its tail is a strictly proper
//! fraction with denominator V, and a minimal approximant basis recovers a reduced denominator.
//!
//! The series needs V(0) invertible. The paper moves to a random point, in an extension if need be.
//! A decoder's determinant often vanishes on the whole field, so we stay in it and split the zero
//! off instead, as Gupta, Sarkar, Storjohann and Valeriote do in "Triangular x-basis decompositions".

use std::cmp::Reverse;

use super::approximant;
use super::packed::{pack, unpack};
use super::row::{Row, longest, unit_row};
use super::weights::Weights;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Poly, multiply_matrices, translate_lanes};
use crate::algebra::{Arrange, Cx};

/// How many points are tried for one where the matrix is invertible.
const TRIALS: usize = 4;

/// None unless the matrix is square and nonsingular.
pub fn reduce<S: Symbol>(cx: Cx<S>, rows: &[Row<S>], weights: &Weights) -> Option<Vec<Row<S>>> {
    let size = weights.shifts.len();
    if rows.len() != size || size == 0 {
        return None;
    }
    let _room = cx.reserve::<S>((size * size).saturating_mul(longest_in(rows)), "a row reduction");
    let point = cx
        .field
        .elements()
        .take(TRIALS)
        .min_by_key(|&point| Reverse(values_at(cx, rows, point).rank(cx)))?;
    let (mut rows, mut weights) = (translated(cx, rows, point), weights.clone());
    let singular_part = split_off_zero(cx, &mut rows, &mut weights)?;
    let reduced = multiply_matrices(cx, &reduce_regular(cx, &rows, &weights), &singular_part);
    Some(translated(cx, &reduced, cx.neg(point)))
}

fn longest_in<S>(rows: &[Row<S>]) -> usize {
    rows.iter().map(|row| longest(row)).max().unwrap_or(0)
}

fn values_at<S: Symbol>(cx: Cx<S>, rows: &[Row<S>], point: S) -> Matrix<S> {
    let powers: Vec<S> =
        cx.powers(point).take(if point.is_zero() { 1 } else { longest_in(rows) }).collect();
    let values = rows.iter().flatten().map(|entry| cx.dot(entry, &powers));
    Matrix::new(rows.len(), rows.len(), values.collect())
}

/// V(x + point)
fn translated<S: Symbol>(cx: Cx<S>, rows: &[Row<S>], point: S) -> Vec<Row<S>> {
    let translate = |row: &Row<S>| {
        let mut packed = pack(&cx, row);
        translate_lanes(cx, &mut packed, row.len(), point);
        unpack(&cx, &packed, row.len())
    };
    rows.iter().map(translate).collect()
}

/// Writes V = V′·M with V′(0) invertible and M in weak Popov form, and returns M. `rows` become V′
/// and `weights` the degrees of M, so that a weak Popov form of V′ times M is one of V.
fn split_off_zero<S: Symbol>(
    cx: Cx<S>,
    rows: &mut [Row<S>],
    weights: &mut Weights,
) -> Option<Vec<Row<S>>> {
    let size = rows.len();
    let mut factor: Vec<Row<S>> = (0..size).map(|i| unit_row(size, i, Poly::one())).collect();
    // A determinant that is divisible by a higher power of x than this is zero.
    let mut allowance: usize = rows.iter().map(|row| longest(row)).sum();
    loop {
        let mut falling: Vec<usize> = (0..size).collect();
        falling.arrange_by_key(|&column| Reverse((weights.shifts[column], column)));
        let constants =
            rows.iter().flat_map(|row| falling.iter().map(|&column| row[column].coefficient(0)));
        let kernel = Matrix::new(size, size, constants.collect()).kernel(cx);
        if kernel.height() == 0 {
            return Some(factor);
        }
        allowance = allowance.checked_sub(kernel.height())?;
        // Each relation makes its lightest column divisible by x, with heavier ones that stay as they are.
        for relation in kernel.rows() {
            let last = relation.iter().rposition(|c| !c.is_zero()).expect("a nonzero relation");
            for (&other, &c) in falling[..last].iter().zip(relation).filter(|(_, c)| !c.is_zero()) {
                cx.check();
                for row in rows.iter_mut() {
                    let [entry, other] =
                        row.get_disjoint_mut([falling[last], other]).expect("two columns");
                    entry.add_term_multiple(&cx, c, 0, other);
                }
                let [row, pivot] =
                    factor.get_disjoint_mut([other, falling[last]]).expect("two rows");
                row.iter_mut()
                    .zip(pivot)
                    .for_each(|(entry, pivot)| entry.add_term_multiple(&cx, cx.neg(c), 0, pivot));
            }
            let column = falling[last];
            rows.iter_mut().for_each(|row| row[column] = row[column].high(1));
            factor[column].iter_mut().for_each(|entry| *entry = entry.shifted(1));
            weights.shifts[column] += weights.scale as i64;
        }
    }
}

/// Coefficients `from..to` of a product.
fn slice_of_product<S: Symbol>(
    cx: Cx<S>,
    left: &[Row<S>],
    right: &[Row<S>],
    from: usize,
    to: usize,
) -> Vec<Row<S>> {
    let slice = |rows: &[Row<S>], from: usize| -> Vec<Row<S>> {
        rows.iter()
            .map(|row| row.iter().map(|entry| entry.truncated(to).high(from)).collect())
            .collect()
    };
    slice(&multiply_matrices(cx, &slice(left, 0), &slice(right, 0)), from)
}

/// V⁻¹ mod x^len, by Newton's iteration.
fn inverse_series<S: Symbol>(cx: Cx<S>, rows: &[Row<S>], len: usize) -> Vec<Row<S>> {
    if len == 1 {
        let inverse =
            values_at(cx, rows, S::ZERO).inverse(cx).expect("an invertible constant term");
        return inverse
            .rows()
            .map(|row| row.iter().map(|&c| Poly::constant(c)).collect())
            .collect();
    }
    let half = len.div_ceil(2);
    let mut inverse = inverse_series(cx, rows, half);
    let error = slice_of_product(cx, rows, &inverse, half, len);
    let correction = slice_of_product(cx, &inverse, &error, 0, len - half);
    for (entry, correction) in inverse.iter_mut().flatten().zip(correction.iter().flatten()) {
        entry.add_term_multiple(&cx, cx.neg(S::ONE), half, correction);
    }
    inverse
}

/// The reduction of a matrix whose constant term is invertible.
fn reduce_regular<S: Symbol>(cx: Cx<S>, rows: &[Row<S>], weights: &Weights) -> Vec<Row<S>> {
    let (size, len) = (rows.len(), longest_in(rows));
    let lightest = (0..size).min_by_key(|&column| weights.shifts[column]).expect("a column");
    let degree = rows.iter().filter_map(|row| weights.leading(row)).max().expect("a nonzero row").0;
    // An approximant no heavier than V then satisfies its equation exactly.
    let order = len + weights.terms_within(degree, lightest).max(len);
    let _room =
        cx.reserve::<S>((5 * size * size).saturating_mul(order), "the series of an inverse matrix");
    let inverse = inverse_series(cx, rows, order);

    // Storjohann's high-order lifting. The tail of V⁻¹ from x^start on is V⁻¹·residue, and it is
    // strictly proper once `start` passes the degree of the adjugate.
    let mut residue: Vec<Row<S>> = (0..size).map(|i| unit_row(size, i, Poly::one())).collect();
    let mut start = 0;
    while start <= (size - 1) * (len - 1) {
        let tail = slice_of_product(cx, &inverse, &residue, 0, 2 * len);
        residue = slice_of_product(
            cx,
            rows,
            &slice_of_product(cx, &tail, &residue, len, 2 * len),
            0,
            len,
        );
        start = 2 * start + len;
    }

    let mut series = slice_of_product(cx, &inverse, &residue, 0, order);
    drop((inverse, residue));
    series.extend((0..size).map(|i| unit_row(size, i, Poly::constant(cx.neg(S::ONE)))));
    let mut both = weights.clone();
    both.shifts.resize(2 * size, weights.shifts[lightest]);
    let factors = approximant::basis(cx, &series, order, &mut both);
    let denominator = |row: Vec<S>| unpack(&cx, &row, 2 * size).into_iter().take(size).collect();
    factors.multiply_out(cx, 0..size).into_iter().map(denominator).collect()
}
