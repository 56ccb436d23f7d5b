//! The ideal of a code's points.

use super::context::Code;
use crate::algebra::curve::Function;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Work};

impl<S: Symbol> Code<S> {
    /// The reduced Gröbner basis of the points' ideal in F[x, y], in the (a, b)-weighted order with
    /// x^b < y^a, by rising leading monomial. None unless the code lies on a C_ab curve or the line.
    pub fn groebner_basis(&self, work: &Work) -> Option<Vec<Function<S>>> {
        let (cx, (curve, _)) = (self.cx(work), self.written_places().ring().plane_model()?);
        let (vanishing, a, b) = (self.written_places().vanishing(cx), curve.a(), curve.b());
        let degrees = vanishing.degrees();
        // The staircase's corners: the other rows of the module's basis are multiples by y.
        let corners = (0..a).filter(|&j| j == 0 || degrees[j] < degrees[j - 1]);
        let mut basis: Vec<_> =
            corners.map(|j| ((a * degrees[j] + b * j, j), vanishing.row(cx, j))).collect();
        if degrees[a - 1] > 0 {
            let mut equation = vanishing.normal_form(cx, curve.rows()[..a].to_vec());
            equation.push(Poly::one());
            basis.push(((a * b, a), equation));
        }
        basis.arrange_by_key(|(leading, _)| *leading);
        let without_empty_rows = |(_, mut rows): (_, Function<S>)| {
            rows.truncate(rows.iter().rposition(|row| !row.is_zero()).map_or(0, |top| top + 1));
            rows
        };
        Some(basis.into_iter().map(without_empty_rows).collect())
    }
}
