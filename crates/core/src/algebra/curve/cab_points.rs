//! The rational points of a C_ab curve.

use super::CabCurve;
use super::cab::values_of_terms;
use super::separated::{SeparatedPoints, is_separated};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The largest field whose elements are sorted into a table.
const TABLE_ORDER: u64 = 1 << 24;

impl<S: Symbol> CabCurve<S> {
    /// Whether each point is on the curve.
    pub fn contains(&self, cx: Cx<S>, xs: &[S], ys: &[S]) -> impl Iterator<Item = bool> + use<S> {
        values_of_terms(cx, self.terms(), xs, ys).into_iter().map(S::is_zero)
    }

    /// A curve A(y) = B(x) needs no root finding, if enough of its points are wanted to pay for a table of A.
    fn is_tabulated(&self, cx: Cx<S>, x_count: u64) -> bool {
        is_separated(self.terms()) && cx.order() <= (256 * x_count).clamp(1 << 16, TABLE_ORDER)
    }

    /// Rough seconds to find the first `limit` points.
    pub fn enumeration_seconds(&self, cx: Cx<S>, limit: usize) -> f64 {
        let x_count = cx.order().min(limit as u64);
        let terms = self.terms().len() as f64;
        if self.is_tabulated(cx, x_count) {
            return cx.order() as f64 * (20.0 + 4.0 * terms) * 1e-9;
        }
        let roots = if self.a() == 1 {
            0.0
        } else {
            f64::from(cx.order().ilog2()) * (150.0 + 30.0 * self.a() as f64)
        };
        x_count as f64 * (100.0 + 4.0 * terms + roots) * 1e-9
    }

    /// The x and the y of the first `limit` affine rational points, sorted by x and then y, among
    /// the first `x_limit` values of x.
    pub fn points(&self, cx: Cx<S>, limit: usize, x_limit: u64) -> [Vec<S>; 2] {
        let x_count = cx.order().min(x_limit);
        let most = (x_count as usize).saturating_mul(self.a()).min(limit);
        let _room = cx.reserve::<S>(2 * most, "the curve's points");
        let [mut xs, mut ys] = [Vec::new(), Vec::new()];
        let mut add_fibre = |x: S, fibre: &[S]| {
            ys.extend_from_slice(&fibre[..fibre.len().min(limit - ys.len())]);
            xs.resize(ys.len(), x);
            ys.len() < limit
        };
        if self.is_tabulated(cx, x_count.min(limit as u64)) {
            self.fibres_by_table(cx, x_count as usize, &mut add_fibre);
        } else {
            self.fibres_by_roots(cx, x_count, &mut add_fibre);
        }
        xs.shrink_to_fit();
        ys.shrink_to_fit();
        [xs, ys]
    }

    fn fibres_by_table(
        &self,
        cx: Cx<S>,
        x_count: usize,
        add_fibre: &mut dyn FnMut(S, &[S]) -> bool,
    ) {
        let points = SeparatedPoints::new(cx, self.terms(), x_count);
        for x in cx.elements().take(x_count) {
            cx.check();
            if !add_fibre(x, points.above(x)) {
                break;
            }
        }
    }

    fn fibres_by_roots(&self, cx: Cx<S>, x_count: u64, add_fibre: &mut dyn FnMut(S, &[S]) -> bool) {
        for x in (0..x_count).map(S::from_u64) {
            cx.check();
            let mut above = vec![S::ZERO; self.a() + 1];
            for &(i, j, c) in self.terms() {
                above[j] = cx.add(above[j], cx.mul(c, cx.pow(x, i as u64)));
            }
            if !add_fibre(x, &Poly::new(above).roots(cx)) {
                break;
            }
        }
    }
}
