//! Roth and Ruckenstein's root finder, which fixes one term of a root at a time, under the divide
//! and conquer of Alekhnovich ("Linear Diophantine Equations over Polynomials and Soft Decoding of
//! Reed–Solomon Codes"), which makes it quasi-linear in the precision.

use super::series::SeriesPoly;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// Up to this precision a coefficient fits one vector, and halving saves nothing.
const TERM_BY_TERM: usize = 32;

/// The first `wanted` terms of each root of a primitive `q`, and perhaps of some near misses.
/// None if the precision does not settle that many.
pub(super) fn roots<S: Symbol>(
    cx: Cx<S>,
    q: &SeriesPoly<S>,
    wanted: usize,
) -> Option<Vec<Poly<S>>> {
    let settled = |prefix: Vec<S>| (prefix.len() == wanted).then(|| Poly::new(prefix));
    prefixes(cx, q, wanted).into_iter().map(settled).collect()
}

/// The roots of a primitive `q` to its precision are the series that begin with one of these.
/// A prefix stops at `wanted` terms.
fn prefixes<S: Symbol>(cx: Cx<S>, q: &SeriesPoly<S>, wanted: usize) -> Vec<Vec<S>> {
    let heads = if q.precision <= TERM_BY_TERM {
        let first_terms = q.residue().roots(cx);
        first_terms.into_iter().map(|term| vec![term]).collect()
    } else {
        let rough = SeriesPoly::new(&q.coefficients, q.precision.div_ceil(2));
        prefixes(cx, &rough, wanted)
    };
    let mut found = Vec::new();
    for head in heads {
        let rest = (head.len() < wanted).then(|| q.substitute(cx, &head, head.len()));
        match rest.and_then(SeriesPoly::primitive_part) {
            Some(rest) => {
                let tails = prefixes(cx, &rest, wanted - head.len());
                found.extend(tails.iter().map(|tail| [&head[..], tail].concat()));
            }
            None => found.push(head),
        }
    }
    found
}
