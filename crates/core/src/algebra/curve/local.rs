//! Helpers on top of [`FunctionRing`] for work at one place.

use std::rc::Rc;

use super::{Expansion, Function, FunctionRing, Twist};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// The basis function at this index, of any twist.
pub fn basis_function<S: Symbol>(rank: usize, index: usize) -> Function<S> {
    let mut function = vec![Poly::zero(); rank];
    function[index] = Poly::one();
    function
}

/// The expansion of each twist at a place. On a C_ab curve they are all one.
pub fn expansions<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    twists: impl Iterator<Item = Twist>,
    place: usize,
    precision: usize,
) -> Vec<Rc<Expansion<S>>> {
    let expand = |twist| Rc::new(ring.expansion(cx, twist, place, precision));
    match ring.plane_model() {
        Some(_) => vec![expand(0); twists.count()],
        None => twists.map(expand).collect(),
    }
}

/// Whether the series `x` is a constant plus the parameter.
pub fn is_translation<S: Symbol>(x: &[S]) -> bool {
    matches!(*x, [_, slope] if slope == S::ONE)
}

/// The series of a polynomial that is given in powers of x less its value at a place.
pub fn local_series<S: Symbol>(
    cx: Cx<S>,
    taylor: &Poly<S>,
    x: &Poly<S>,
    precision: usize,
) -> Poly<S> {
    if is_translation(x) {
        return taylor.truncated(precision);
    }
    let offset = x.high(1).shifted(1);
    let terms = offset.valuation().map_or(1, |order| precision.div_ceil(order));
    let horner = |sum: Poly<S>, &c: &S| {
        cx.check();
        sum.mul_truncated(cx, &offset, precision).add(&cx, &Poly::constant(c))
    };
    taylor.iter().take(terms).rev().fold(Poly::zero(), horner)
}
