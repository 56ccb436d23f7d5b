//! A code's length, dimension and bounds.

use super::evaluation::EvaluationCode;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// See the API's description of a code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameters {
    pub n: usize,
    pub k: usize,
    /// Less than the field's order for a subfield subcode, whose symbols still use the field's storage.
    pub alphabet: u64,
    pub m: Option<usize>,
    pub genus: Option<usize>,
    pub designed_distance: usize,
    pub distance_bound: usize,
    pub list_radius: usize,
}

impl Parameters {
    /// Those of the whole of `code`, with no `m`.
    pub fn of<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> Self {
        let (n, degree, distance_bound) =
            (code.n(), code.ring().divisor_degree(), code.order_bound(cx));
        Self {
            n,
            k: code.dimension(cx),
            alphabet: cx.order(),
            m: None,
            genus: Some(code.ring().genus()),
            designed_distance: n.saturating_sub(degree).max(1),
            distance_bound,
            list_radius: johnson_radius(n, degree).max((distance_bound - 1) / 2),
        }
    }

    pub fn unique_radius(&self) -> usize {
        (self.distance_bound - 1) / 2
    }
}

/// The largest τ with (n − τ)² > n·degree, or 0.
pub fn johnson_radius(n: usize, degree: usize) -> usize {
    n.saturating_sub((n as u128 * degree as u128).isqrt() as usize + 1)
}
