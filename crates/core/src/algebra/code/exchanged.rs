//! A one-point code with x and y exchanged. Decoders cost more with each basis function, and where
//! b < a the ring has fewer of them over F[y] than over F[x].

use std::sync::Arc;

use super::evaluation::EvaluationCode;
use crate::algebra::Cx;
use crate::algebra::bivariate::swap_variables;
use crate::algebra::curve::{
    CabCurve, CabRing, Function, FunctionRing, fibre_sizes, leading_order,
};
use crate::algebra::field::Symbol;

/// A change of basis takes about m²/(a·b) products for each term of the equation. It pays while
/// that is within this many for each of the a·m symbols that an interpolation over F[x] handles.
const CHANGE_PRODUCTS: usize = 1024;

pub struct Exchanged<S> {
    pub ring: CabRing<S>,
    pub code: Arc<EvaluationCode<S>>,
    /// Whether the points' ideal is much cheaper to work with here: over F[x] it needs a matrix.
    has_simpler_ideal: bool,
}

impl<S: Symbol> Exchanged<S> {
    /// None unless y has the lower pole order.
    pub fn new(cx: Cx<S>, written: &CabRing<S>) -> Option<Self> {
        let (curve, xs) = (written.curve(), written.x_values());
        if !(1..curve.a()).contains(&curve.b()) {
            return None;
        }
        let _room = cx.reserve::<S>(3 * xs.len(), "the curve's points");
        let points = [written.y_values().to_vec(), xs.to_vec()];
        let ring = CabRing::new(curve.exchanged(&cx), points, written.divisor_degree());
        Some(Self {
            code: Arc::new(EvaluationCode::new(cx, Arc::new(ring.clone()), None)),
            ring,
            has_simpler_ideal: 2 * curve.b() <= curve.a()
                && fibre_sizes(xs).len() * curve.a() > xs.len(),
        })
    }

    pub fn with_divisor_degree(self, m: usize) -> Self {
        let (ring, code) = (self.ring.with_divisor_degree(m), Arc::into_inner(self.code));
        let code = code.expect("not shared yet").with_ring(Arc::new(ring.clone()));
        Self { ring, code: Arc::new(code), ..self }
    }

    /// The footprint of the curve as written, if it is cheaper to find here. The pole orders that
    /// are independent on the points are the same in either basis.
    pub fn written_footprint(&self, cx: Cx<S>) -> Option<Vec<usize>> {
        self.has_simpler_ideal.then(|| {
            let a = self.ring.curve().b();
            let mut footprint = vec![0; a];
            // xⁱyʲ has the pole order of a monomial with y^(j mod a).
            for &powers_of_y in self.code.footprint(cx) {
                (0..powers_of_y).for_each(|j| footprint[j % a] += 1);
            }
            footprint
        })
    }

    /// Whether [`Self::function_of`] beats an interpolation on the curve as written.
    pub fn interpolates_sooner(&self) -> bool {
        let (curve, m) = (self.ring.curve(), self.ring.divisor_degree());
        let (b, a) = (curve.a(), curve.b());
        let len = m.min(self.code.n() + 2 * curve.genus());
        self.has_simpler_ideal && len * curve.terms().len() <= CHANGE_PRODUCTS * a * a * b
    }

    /// A function of L(G) with these values, in the basis of the curve as `written`.
    pub fn function_of(
        &self,
        cx: Cx<S>,
        written: &CabCurve<S>,
        values: &[S],
    ) -> Option<Function<S>> {
        let f = self.code.least_interpolant(cx, values);
        let order = leading_order(&f, &self.ring.orders(cx, 1)).map_or(0, |(order, _)| order);
        (order <= 0).then(|| written.reduce(cx, swap_variables(cx, &f)))
    }

    /// Beyond what its code reports. It never waits.
    pub fn bytes(&self) -> usize {
        self.ring.parts().iter().map(|(_, bytes)| bytes).sum()
    }
}
