//! The polynomials that Q is sought among, and the search for the least through some triples.

use std::sync::Arc;

use super::interpolation::{conditions, generators};
use super::reencoding::Reencoding;
use super::triples::Triples;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{FunctionRing, Twist};
use crate::algebra::decode::costs::Problem;
use crate::algebra::decode::jets::Jets;
use crate::algebra::decode::multiplicities::block_weights;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Goal, Row, Solver, Weights, reduce};
use crate::algebra::poly::Poly;
use crate::algebra::roots::RootProblem;

#[derive(Clone, Copy)]
pub struct Space {
    /// Some Q has its order below this.
    pub bound: usize,
    /// The degree in z that such a Q can have.
    pub(super) z_degree: usize,
    /// The basis functions that such a Q can hold. On a code that is short for its curve, they are few.
    pub(super) width: usize,
}

impl Space {
    pub(super) fn new<S: Symbol>(
        ring: &dyn FunctionRing<S>,
        bound: usize,
        list_size: usize,
        is_reencoded: bool,
    ) -> Self {
        let z_degree =
            (bound - 1).checked_div(ring.divisor_degree()).unwrap_or(usize::MAX).min(list_size);
        let width = match ring.plane_model() {
            Some((curve, _)) if !is_reencoded => bound.div_ceil(curve.b().max(1)).min(curve.a()),
            _ => ring.rank(),
        };
        Self { bound, z_degree, width }
    }

    /// Only a solver that takes conditions asks for `jets`, which are those of the quotients if
    /// there is a `reencoding`.
    pub(super) fn least<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        triples: Triples<S>,
        solver: Solver,
        reencoding: Option<&Reencoding<S>>,
        jets: &dyn Fn(&Triples<S>) -> Arc<Jets<S>>,
    ) -> Option<Row<S>> {
        let mut weights = block_weights(cx, code.ring(), self.twists().into_iter());
        reencoding.inspect(|reencoding| reencoding.adjust(&mut weights));
        let goal = |weights: &Weights| Goal {
            leading: 0..weights.shifts.len(),
            max_degree: self.bound as i64 - 1,
        };
        let mut q = match solver.reducer() {
            Some(reducer) => {
                let mut rows = generators(cx, code, triples, self.z_degree, 0);
                reencoding.inspect(|reencoding| {
                    rows.iter_mut().for_each(|row| reencoding.divide(cx, row))
                });
                goal(&weights).pick(reduce(cx, rows, &weights, reducer), &weights)?
            }
            None => {
                let conditions = conditions(cx, &jets(&triples), &triples, self.z_degree);
                let weights = self.narrowed(weights);
                let q = conditions.least(cx, &weights, &goal(&weights), solver)?;
                self.widened(q, code.ring().rank())
            }
        };
        reencoding.inspect(|reencoding| reencoding.restore(cx, &mut q));
        Some(q)
    }

    /// At every place.
    pub(super) fn jets<S: Symbol>(
        &self,
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        precision: usize,
    ) -> Arc<Jets<S>> {
        Jets::of(cx, code, self.width, &self.twists(), precision)
    }

    /// The weights of the first `width` columns of each coefficient.
    pub(super) fn narrowed(&self, Weights { scale, shifts }: Weights) -> Weights {
        let blocks = shifts.chunks(scale).flat_map(|block| &block[..self.width]);
        Weights { scale, shifts: blocks.copied().collect() }
    }

    /// Q with zeros in the other columns.
    pub(super) fn widened<S: Symbol>(&self, q: Row<S>, rank: usize) -> Row<S> {
        let rest = vec![Poly::zero(); rank - self.width];
        q.chunks(self.width).flat_map(|block| block.iter().chain(&rest).cloned()).collect()
    }

    /// The twist of each coefficient of Q.
    pub(super) fn twists(&self) -> Vec<Twist> {
        (0..=self.z_degree as Twist).map(|t| -t).collect()
    }

    /// The size of the search, given what re-encoding leaves of it.
    pub(super) fn problem<S: Symbol>(
        &self,
        ring: &dyn FunctionRing<S>,
        solver: Solver,
        Load { places, multiplicity, series, conditions }: Load,
    ) -> Problem {
        let (rank, len) = (ring.rank() as f64, self.z_degree as f64 + 1.0);
        // Generators need the whole basis, and conditions do not.
        let by_conditions = solver.reducer().is_none();
        let width = if by_conditions { self.width as f64 } else { rank };
        Problem {
            columns: len * width,
            conditions,
            equations: series * rank,
            degree: series * (places + 2.0 * ring.genus() as f64) / rank,
            pushed: if by_conditions { places * series } else { 0.0 },
            products: match by_conditions {
                true => 8.0 * multiplicity * width,
                false => 3.0 * len * len.min(2.0 * series) * rank * rank,
            },
        }
    }

    pub(super) fn root_problem<S: Symbol>(&self, ring: &dyn FunctionRing<S>) -> RootProblem {
        let (rank, divisor_degree) = (ring.rank(), ring.divisor_degree());
        RootProblem { rank, divisor_degree, degree: self.z_degree, order: self.bound }
    }
}

/// What some triples ask of Q.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub places: f64,
    /// The greatest.
    pub multiplicity: f64,
    /// The sum of the multiplicities at a place.
    pub series: f64,
    /// At all the places.
    pub conditions: f64,
}
