//! Reduction by cancelling one leading term at a time.

use std::collections::BinaryHeap;

use super::row::{Row, longest};
use super::weights::Weights;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::work::Reservation;
use crate::algebra::{Arrange, Cx};

/// Cancels the leading term of `row[column]` by a multiple of `pivot`.
fn cancel<S: Symbol>(cx: Cx<S>, row: &mut Row<S>, pivot: &Row<S>, column: usize) {
    cx.check();
    let factor = cx.neg(cx.div(row[column].lead(), pivot[column].lead()));
    let shift = row[column].len() - pivot[column].len();
    for (entry, other) in row.iter_mut().zip(pivot) {
        entry.add_term_multiple(&cx, factor, shift, other);
    }
}

/// Room for the rows as they fill in. An entry stays within its row's degree, and is taken to stay
/// within twice the longest.
fn room<S: Symbol>(cx: Cx<S>, rows: &[Row<S>], weights: &Weights) -> Reservation {
    let cap = 2 * rows.iter().map(|row| longest(row)).max().unwrap_or(0);
    let symbols = |row: &Row<S>| {
        let (degree, _) = weights.leading(row)?;
        Some(
            (0..row.len())
                .map(|column| weights.terms_within(degree, column).min(cap))
                .sum::<usize>(),
        )
    };
    cx.reserve::<S>(rows.iter().filter_map(symbols).sum(), "a row reduction")
}

/// Mulders and Storjohann, "On lattice reduction for polynomial matrices", as Algorithm 1 of
/// Nielsen, "List Decoding of Algebraic Codes". The greatest row that shares its leading position
/// goes first, so all rows shrink together.
pub fn mulders_storjohann<S: Symbol>(
    cx: Cx<S>,
    mut rows: Vec<Row<S>>,
    weights: &Weights,
) -> Vec<Row<S>> {
    let _room = room(cx, &rows, weights);
    // For each leading position its least row; the others wait, by their leading terms.
    let mut least: Vec<Option<(i64, usize)>> = vec![None; weights.shifts.len()];
    let mut waiting = BinaryHeap::new();
    let mut unfiled: Vec<usize> = (0..rows.len()).collect();
    loop {
        for index in unfiled.drain(..) {
            let Some((degree, position)) = weights.leading(&rows[index]) else {
                continue;
            };
            if let Some(other) = least[position].replace((degree, index)) {
                least[position] = Some(other.min((degree, index)));
                waiting.push((other.max((degree, index)), position));
            }
        }
        let Some(((_, index), position)) = waiting.pop() else {
            break;
        };
        let (_, pivot) = least[position].expect("a row for each position that is shared");
        let [row, pivot] = rows.get_disjoint_mut([index, pivot]).expect("two rows");
        cancel(cx, row, pivot, position);
        unfiled.push(index);
    }
    least.into_iter().flatten().map(|(_, index)| std::mem::take(&mut rows[index])).collect()
}

/// Lee and O'Sullivan, "List Decoding of Hermitian Codes Using Gröbner Bases", Algorithm G: each
/// generator in turn joins a Gröbner basis of those before it. On triangular generators, as in their
/// Algorithm I, the work on the first r stays within the first r columns.
pub fn lee_osullivan<S: Symbol>(
    cx: Cx<S>,
    generators: Vec<Row<S>>,
    weights: &Weights,
) -> Vec<Row<S>> {
    let _room = room(cx, &generators, weights);
    let mut basis: Vec<Option<Row<S>>> = vec![None; weights.shifts.len()];
    for mut row in generators {
        while let Some((_, position)) = weights.leading(&row) {
            let Some(pivot) = &mut basis[position] else {
                basis[position] = Some(row);
                break;
            };
            if row[position].len() < pivot[position].len() {
                std::mem::swap(&mut row, pivot);
            }
            cancel(cx, &mut row, pivot, position);
        }
    }
    basis.into_iter().flatten().collect()
}

/// From a weak Popov form to the Popov form, which is the reduced Gröbner basis: each leading entry
/// is monic, and longer than the rest of its column. The rows keep their order.
pub fn popov<S: Symbol>(cx: Cx<S>, mut rows: Vec<Row<S>>, weights: &Weights) -> Vec<Row<S>> {
    let _room = room(cx, &rows, weights);
    let leading =
        |(index, row): (usize, &Row<S>)| (weights.leading(row).expect("no zero row"), index);
    let mut rising: Vec<_> = rows.iter().enumerate().map(leading).collect();
    rising.arrange();
    for (done, &((_, position), index)) in rising.iter().enumerate() {
        let mut row = std::mem::take(&mut rows[index]);
        let reducible = |row: &Row<S>, &((least, column), pivot): &((i64, usize), usize)| {
            let degree = weights.degree(row[column].degree()?, column);
            (degree >= least).then_some((degree, column, pivot))
        };
        while let Some((_, column, pivot)) =
            rising[..done].iter().filter_map(|pivot| reducible(&row, pivot)).max()
        {
            cancel(cx, &mut row, &rows[pivot], column);
        }
        let unit = cx.inv(row[position].lead());
        rows[index] = row.iter().map(|entry: &Poly<S>| entry.scaled(&cx, unit)).collect();
    }
    rows
}
