//! Division of one function by another, as a decoder divides Λ·f by the error locator Λ.

use super::function::Function;
use super::ring::FunctionRing;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::module::{PreparedBasis, Weights};
use crate::algebra::poly::Poly;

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
    let mut multiples: Vec<_> = multiples.into_iter().enumerate().collect();
    multiples.sort_by_cached_key(|(_, row)| weights.leading(row).map(|(_, position)| position));
    let (origins, rows): (Vec<usize>, Vec<_>) = multiples.into_iter().unzip();
    let coordinates = PreparedBasis::new(cx, rows, &weights).quotient(cx, product);
    let mut f = vec![Poly::zero(); ring.rank()];
    origins.into_iter().zip(coordinates).for_each(|(origin, c)| f[origin] = c);
    f
}
