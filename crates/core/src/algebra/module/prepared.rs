//! Division of a vector by a square basis, in quasi-linear time.
//!
//! The quotient is the polynomial part of v·B⁻¹. Read from the top level down, B is a matrix of
//! power series whose constant term is triangular, so the quotient is found term by term, and by
//! halves when it is long.

use super::packed::{self, Packed};
use super::row::{Row, longest};
use super::weights::Weights;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, multiply_matrices};

/// Term by term wins up to this many levels, or this many symbols of them.
const DIRECT_LEVELS: usize = 128;
const DIRECT_SYMBOLS: usize = 1024;

pub struct PreparedBasis<S> {
    rows: Vec<Row<S>>,
    column_levels: Vec<i64>,
    row_levels: Vec<i64>,
    /// Each row from its top level down.
    reversed: Vec<Packed<S>>,
    /// The columns in the order of elimination, each with the inverse of its pivot.
    pivots: Vec<(usize, S)>,
}

impl<S: Symbol> PreparedBasis<S> {
    /// `rows` must be square and in weak Popov form, with row i leading in column i.
    pub fn new(cx: Cx<S>, rows: Vec<Row<S>>, weights: &Weights) -> Self {
        let leads_diagonally = |(i, row): (usize, &Row<S>)| {
            weights.leading(row).is_some_and(|(_, position)| position == i)
        };
        assert!(
            rows.len() == weights.shifts.len() && rows.iter().enumerate().all(leads_diagonally)
        );
        let degrees: Vec<usize> =
            rows.iter().enumerate().map(|(i, row)| row[i].len() - 1).collect();
        let is_reduced = |(i, row): (usize, &Row<S>)| {
            (0..row.len()).all(|j| i == j || row[j].len() <= degrees[j])
        };
        // A Popov form is one under these weights too, and they are never far apart.
        let column_levels = match rows.iter().enumerate().all(is_reduced) {
            true => degrees.iter().map(|&degree| -(degree as i64)).collect(),
            false => weights.levels(),
        };
        let row_levels: Vec<i64> = degrees
            .iter()
            .zip(&column_levels)
            .map(|(&degree, base)| degree as i64 + base)
            .collect();
        let _room = cx.reserve::<S>(
            rows.len().pow(2).saturating_mul(spread(&row_levels, &column_levels)),
            "a prepared basis",
        );
        let reverse =
            |(row, &level): (&Row<S>, &i64)| packed::pack_reversed(&cx, row, level, &column_levels);
        let reversed = rows.iter().zip(&row_levels).map(reverse).collect();
        let pivots =
            weights.falling_columns().into_iter().map(|i| (i, cx.inv(rows[i][i].lead()))).collect();
        Self { rows, column_levels, row_levels, reversed, pivots }
    }

    pub fn rows(&self) -> &[Row<S>] {
        &self.rows
    }

    pub fn bytes(&self) -> usize {
        let entries =
            self.rows.iter().flatten().map(|entry| size_of::<Poly<S>>() + size_of_val(&entry[..]));
        entries.chain(self.reversed.iter().map(|row| size_of_val(&row[..]))).sum()
    }

    /// (q, r) with `vector` = q·B + r. The remainder is zero just for the module's members, and is
    /// the normal form if B is in Popov form.
    pub fn div_rem(&self, cx: Cx<S>, vector: &[Poly<S>]) -> (Row<S>, Row<S>) {
        let quotient = self.quotient(cx, vector);
        if longest(&quotient) == 0 {
            return (quotient, vector.to_vec());
        }
        let product =
            multiply_matrices(cx, std::slice::from_ref(&quotient), &self.rows).swap_remove(0);
        (quotient, vector.iter().zip(&product).map(|(entry, part)| entry.sub(&cx, part)).collect())
    }

    /// The quotient of [`Self::div_rem`] alone.
    pub fn quotient(&self, cx: Cx<S>, vector: &[Poly<S>]) -> Row<S> {
        let columns = self.rows.len();
        let level = |(entry, base): (&Poly<S>, &i64)| Some(entry.degree()? as i64 + base);
        let Some(top) = vector.iter().zip(&self.column_levels).filter_map(level).max() else {
            return vec![Poly::zero(); columns];
        };
        let _room = cx.reserve::<S>(
            3 * columns * spread(&[top], &self.column_levels),
            "a division by a basis",
        );
        let mut series = packed::pack_reversed(&cx, vector, top, &self.column_levels);
        series.resize(spread(&[top], &self.row_levels) * columns, S::ZERO);
        self.solve(cx, &mut series);
        packed::reversed(&packed::unpack(&cx, &series, columns), top, &self.row_levels)
    }

    /// Multiplies `series` by the inverse of the reversed basis, to its own precision.
    fn solve(&self, cx: Cx<S>, series: &mut [S]) {
        let columns = self.rows.len();
        let len = series.len() / columns;
        let reach = self.reversed.iter().map(Vec::len).max().unwrap_or(0).min(series.len());
        if reach > DIRECT_SYMBOLS.max(DIRECT_LEVELS * columns) {
            let (low, high) = series.split_at_mut(len / 2 * columns);
            self.solve(cx, low);
            // Only the end of the first half reaches into the second.
            let tail = low[low.len().saturating_sub(reach)..].to_vec();
            let basis: Vec<&[S]> =
                self.reversed.iter().map(|row| packed::truncated(row, len, columns)).collect();
            let start = tail.len();
            let product = packed::multiply(cx, &[tail], &basis, columns).swap_remove(0);
            let carry = product.get(start..).unwrap_or_default();
            cx.sub_slice(high, &carry[..carry.len().min(high.len())]);
            return self.solve(cx, high);
        }
        let mut terms = vec![S::ZERO; columns];
        for level in 0..len {
            cx.check();
            let rest = &mut series[level * columns..];
            for &(i, unit) in &self.pivots {
                terms[i] = cx.mul(rest[i], unit);
                cx.add_scaled(
                    rest,
                    cx.neg(terms[i]),
                    packed::truncated(&self.reversed[i], len - level, columns),
                );
            }
            rest[..columns].copy_from_slice(&terms);
        }
    }
}

/// The number of levels from the highest of `tops` down to the lowest of `bottoms`.
fn spread(tops: &[i64], bottoms: &[i64]) -> usize {
    let ends = tops.iter().max().zip(bottoms.iter().min());
    ends.map_or(0, |(top, bottom)| (top - bottom + 1).max(0) as usize)
}
