//! Polynomials in x and y on finite sets of points. One is a row for each power of y.

mod by_reshaping;
mod cosets;
mod grid;
mod horner;
mod lex;
mod point_set;
mod points;
mod reshaper;
mod sequence;
mod shear;
mod strips;
mod terms;
#[cfg(test)]
mod tests;

pub use by_reshaping::ReshapingEvaluator;
pub use grid::Grid;
pub use point_set::{EvaluationMethod, PointSet};
pub use points::Points;
pub use sequence::ReshaperReport;
pub use shear::swap_variables;
pub use strips::StripTransform;
pub use terms::Terms;

use super::field::Symbol;
use super::poly::Poly;

/// The most coefficients that a row has.
fn x_len<S>(rows: &[Poly<S>]) -> usize {
    rows.iter().map(|row| row.len()).max().unwrap_or(0)
}

/// Drops the zero rows at the end.
fn trim_rows<S: Symbol>(rows: &mut Vec<Poly<S>>) {
    rows.truncate(rows.iter().rposition(|row| !row.is_zero()).map_or(0, |top| top + 1));
}

fn bytes_of<S>(rows: &[Poly<S>]) -> usize {
    size_of_val(rows) + rows.iter().map(|row| size_of_val(&row[..])).sum::<usize>()
}
