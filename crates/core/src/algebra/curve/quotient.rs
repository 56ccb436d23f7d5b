//! Division of one function by another, as a decoder divides Λ·f by the error locator Λ.

use super::function::Function;
use super::ring::FunctionRing;
use crate::algebra::field::Symbol;
use crate::algebra::module::{PreparedBasis, Weights};
use crate::algebra::poly::Poly;
use crate::algebra::{Arrange, Cx};

/// The f of twist 1 with f·`divisor` = `product`, if there is one. Otherwise the result is some
/// function of twist 1, so the caller must check it. `divisor` has twist 0 and is not zero.
pub fn quotient<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    product: &[Poly<S>],
    divisor: &[Poly<S>],
) -> Function<S> {
    let multiples = ring.basis_multiples(cx, (divisor, 0), 1);
    if let [product] = product {
        return vec![product.div(cx, &multiples[0][0])];
    }
    // The multiples of the basis have orders in distinct classes, so they are a reduced basis.
    let weights = Weights { scale: ring.rank(), shifts: ring.orders(cx, 1) };
    ReducedBasis::new(cx, multiples, &weights).coordinates(cx, product)
}

/// A basis over F[x], in any order, whose rows lead in distinct columns.
pub(super) struct ReducedBasis<S> {
    prepared: PreparedBasis<S>,
    /// The index that each of its rows was given at.
    origins: Vec<usize>,
}

impl<S: Symbol> ReducedBasis<S> {
    pub fn new(cx: Cx<S>, rows: Vec<Function<S>>, weights: &Weights) -> Self {
        let mut rows: Vec<_> = rows.into_iter().enumerate().collect();
        rows.arrange_by_key(|(_, row)| weights.leading(row).map(|(_, position)| position));
        let (origins, rows) = rows.into_iter().unzip();
        Self { prepared: PreparedBasis::new(cx, rows, weights), origins }
    }

    /// Those of a member of the module. Any other vector gets some too.
    pub fn coordinates(&self, cx: Cx<S>, member: &[Poly<S>]) -> Function<S> {
        let mut coordinates = vec![Poly::zero(); self.origins.len()];
        let sorted = self.origins.iter().zip(self.prepared.quotient(cx, member));
        sorted.for_each(|(&origin, c)| coordinates[origin] = c);
        coordinates
    }

    pub fn bytes(&self) -> usize {
        self.prepared.bytes()
    }
}
