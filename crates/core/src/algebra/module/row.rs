//! Vectors of polynomials.

use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

pub type Row<S> = Vec<Poly<S>>;

/// The most coefficients that an entry has.
pub(super) fn longest<S>(row: &[Poly<S>]) -> usize {
    row.iter().map(|entry| entry.len()).max().unwrap_or(0)
}

pub(super) fn unit_row<S: Symbol>(columns: usize, position: usize, entry: Poly<S>) -> Row<S> {
    let mut row = vec![Poly::zero(); columns];
    row[position] = entry;
    row
}
