//! Rows as single runs of symbols: the constant terms of every column, then the terms in x, and so
//! on. A row operation is then one long multiply-add, and a product by x is a shift.

use super::row::{Row, longest};
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};
use crate::algebra::poly::{Poly, multiply_lanes, padded_rows, trimmed};
use crate::algebra::work::Reservation;

pub type Packed<S> = Vec<S>;

/// A few rows this many times longer than the rest are worked on apart.
const OUTLIER_RATIO: usize = 4;

pub fn pack<S: Symbol>(field: &Field<S>, row: &[Poly<S>]) -> Packed<S> {
    let len = longest(row);
    field.transposed(&padded_rows(row, [row.len(), len]), len)
}

/// z^`level` · row(1/z) with column j divided by z^`levels[j]`: the row level by level, from
/// `level` down. No term may lie above it.
pub fn pack_reversed<S: Symbol>(
    field: &Field<S>,
    row: &[Poly<S>],
    level: i64,
    levels: &[i64],
) -> Packed<S> {
    pack(field, &reversed(row, level, levels))
}

/// Each entry in reverse, from the exponent that lies at `level`.
pub fn reversed<S: Symbol>(row: &[Poly<S>], level: i64, levels: &[i64]) -> Row<S> {
    let reverse = |(entry, base): (&Poly<S>, &i64)| match entry.is_zero() {
        true => Poly::zero(),
        false => entry.reversed((level - base + 1).max(0) as usize),
    };
    row.iter().zip(levels).map(reverse).collect()
}

pub fn unpack<S: Symbol>(field: &Field<S>, row: &[S], columns: usize) -> Row<S> {
    let (len, entries) = (row.len() / columns, field.transposed(row, columns));
    (0..columns).map(|column| Poly::from_slice(&entries[column * len..][..len])).collect()
}

/// Drops the powers of x above the row's degree.
pub fn trim<S: Symbol>(row: &mut Packed<S>, columns: usize) {
    row.resize(trimmed(row).len().next_multiple_of(columns), S::ZERO);
}

/// The row modulo x^len.
pub fn truncated<S>(row: &[S], len: usize, columns: usize) -> &[S] {
    &row[..row.len().min(len * columns)]
}

/// The rows in groups of like length. Products pad every row to the longest, and a module with one
/// very long row, as of points on a line, would fill a whole matrix of that length.
pub fn by_length<S>(rows: &[impl AsRef<[S]>], columns: usize) -> Vec<Vec<usize>> {
    groups(&rows.iter().map(|row| row.as_ref().len() / columns).collect::<Vec<_>>())
}

/// As [`by_length`], from the rows' numbers of terms.
pub fn groups(lens: &[usize]) -> Vec<Vec<usize>> {
    let threshold = lens.iter().max().map_or(0, |longest| longest / OUTLIER_RATIO);
    let (long, short): (Vec<usize>, Vec<usize>) =
        (0..lens.len()).partition(|&i| lens[i] > threshold);
    if threshold >= OUTLIER_RATIO && short.len() > long.len() {
        vec![long, short]
    } else {
        vec![(0..lens.len()).collect()]
    }
}

/// `left` × `right`, whose rows have this many columns.
pub fn multiply<S: Symbol>(
    cx: Cx<S>,
    left: &[Packed<S>],
    right: &[impl AsRef<[S]>],
    columns: usize,
) -> Vec<Packed<S>> {
    let _room = hold(cx, left);
    let entries: Vec<Row<S>> = left.iter().map(|row| unpack(&cx, row, right.len())).collect();
    let mut product: Vec<Packed<S>> = vec![Vec::new(); left.len()];
    for inner in by_length(right, columns) {
        let terms: Vec<&[S]> = inner.iter().map(|&k| right[k].as_ref()).collect();
        for mut rows in by_length(left, right.len()) {
            rows.retain(|&i| inner.iter().any(|&k| !entries[i][k].is_zero()));
            let factors: Vec<&[S]> = rows
                .iter()
                .flat_map(|&i| inner.iter().map(move |&k| (i, k)))
                .map(|(i, k)| &entries[i][k][..])
                .collect();
            for (&i, mut part) in rows.iter().zip(multiply_lanes(cx, &factors, &terms, columns)) {
                part.resize(part.len().max(product[i].len()), S::ZERO);
                cx.add_slice(&mut part, &product[i]);
                trim(&mut part, columns);
                part.shrink_to_fit();
                product[i] = part;
            }
        }
    }
    product
}

/// Divides each row by x^len and drops the remainder.
pub fn divide<S>(rows: &mut [Packed<S>], len: usize, columns: usize) {
    for row in rows {
        row.drain(..row.len().min(len * columns));
    }
}

/// Counts a matrix against the budget while other work runs.
pub fn hold<S: Symbol>(cx: Cx<S>, rows: &[Packed<S>]) -> Reservation {
    cx.reserve::<S>(rows.iter().map(Vec::len).sum(), "a matrix of polynomials")
}
