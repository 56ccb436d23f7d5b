//! A ring of functions with some of its places left out.

use std::sync::Arc;

use super::{CabCurve, Expansion, Function, FunctionRing, Twist};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// Evaluates and interpolates on all the places, so it needs no plan of its own.
pub struct Punctured<S> {
    whole: Arc<dyn FunctionRing<S>>,
    kept: Vec<usize>,
    xs: Vec<S>,
    ys: Vec<S>,
}

impl<S: Symbol> Punctured<S> {
    pub fn new(whole: Arc<dyn FunctionRing<S>>, kept: Vec<usize>) -> Self {
        let pick = |values: &[S]| kept.iter().map(|&place| values[place]).collect();
        let ys = whole.plane_model().map_or(Vec::new(), |(_, ys)| pick(ys));
        Self { xs: pick(whole.x_values()), ys, whole, kept }
    }
}

impl<S: Symbol> FunctionRing<S> for Punctured<S> {
    fn rank(&self) -> usize {
        self.whole.rank()
    }

    fn genus(&self) -> usize {
        self.whole.genus()
    }

    fn divisor_degree(&self) -> usize {
        self.whole.divisor_degree()
    }

    fn x_values(&self) -> &[S] {
        &self.xs
    }

    fn orders(&self, cx: Cx<S>, twist: Twist) -> Vec<i64> {
        self.whole.orders(cx, twist)
    }

    fn basis_values(&self, cx: Cx<S>, twist: Twist, place: usize) -> Vec<S> {
        self.whole.basis_values(cx, twist, self.kept[place])
    }

    fn expansion(&self, cx: Cx<S>, twist: Twist, place: usize, precision: usize) -> Expansion<S> {
        self.whole.expansion(cx, twist, self.kept[place], precision)
    }

    fn multiply(&self, cx: Cx<S>, a: (&[Poly<S>], Twist), b: (&[Poly<S>], Twist)) -> Function<S> {
        self.whole.multiply(cx, a, b)
    }

    fn basis_multiples(&self, cx: Cx<S>, f: (&[Poly<S>], Twist), twist: Twist) -> Vec<Function<S>> {
        self.whole.basis_multiples(cx, f, twist)
    }

    fn evaluate(&self, cx: Cx<S>, f: &[Poly<S>], twist: Twist) -> Vec<S> {
        let values = self.whole.evaluate(cx, f, twist);
        self.kept.iter().map(|&place| values[place]).collect()
    }

    fn interpolate(&self, cx: Cx<S>, values: &[S], twist: Twist) -> Function<S> {
        let mut all = vec![S::ZERO; self.whole.x_values().len()];
        self.kept.iter().zip(values).for_each(|(&place, &value)| all[place] = value);
        self.whole.interpolate(cx, &all, twist)
    }

    fn plane_model(&self) -> Option<(&CabCurve<S>, &[S])> {
        self.whole.plane_model().map(|(curve, _)| (curve, &self.ys[..]))
    }
}
