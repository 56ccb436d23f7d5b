//! Evaluation at points that serve only once or twice, so that little may be precomputed.

use super::Domain;
use crate::algebra::Cx;
use crate::algebra::field::{Field, Symbol};

/// With fewer points or coefficients than this, a table of powers beats a fast evaluation.
pub fn direct_evaluation_limit<S: Symbol>(field: &Field<S>) -> usize {
    if field.degree() > 1 && !field.is_custom() { 48 } else { 512 }
}

/// Evaluation of many polynomials at a run of points.
pub enum Evaluator<S> {
    /// A row for each power, and a column for each point.
    Powers {
        table: Vec<S>,
        points: usize,
    },
    Fast(Box<Domain<S>>),
}

impl<S: Symbol> Evaluator<S> {
    /// For distinct points, and polynomials of at most `len` terms.
    pub fn new(cx: Cx<S>, points: Vec<S>, len: usize) -> Self {
        if len.min(points.len()) >= direct_evaluation_limit(&cx) {
            return Self::Fast(Box::new(Domain::new(cx, points)));
        }
        let _room = cx.reserve::<S>(2 * len * points.len(), "a table of powers");
        let mut table = vec![S::ONE; points.len()];
        for last in (0..len - 1).map(|power| power * points.len()) {
            table.extend_from_within(last..);
            cx.mul_slice(&mut table[last + points.len()..], &points);
        }
        Self::Powers { table, points: points.len() }
    }

    /// A row of lanes for each point.
    pub fn evaluate(&self, cx: Cx<S>, coefficients: &[S], lanes: usize) -> Vec<S> {
        let (table, points) = match self {
            Self::Fast(domain) => return domain.evaluate_lanes(cx, coefficients, lanes),
            Self::Powers { table, points } => {
                (&table[..coefficients.len() / lanes * points], *points)
            }
        };
        cx.check();
        // The vectors run along whichever is longer.
        let mut values = vec![S::ZERO; points * lanes];
        if lanes >= points {
            cx.add_matrix_product(&mut values, &cx.transposed(table, points), coefficients, lanes);
            return values;
        }
        cx.add_matrix_product(&mut values, &cx.transposed(coefficients, lanes), table, points);
        cx.transposed(&values, points)
    }
}
