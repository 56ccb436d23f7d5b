//! Roth and Ruckenstein's root finder, which fixes one term of a root at a time, under the divide
//! and conquer of Alekhnovich ("Linear Diophantine Equations over Polynomials and Soft Decoding of
//! Reed–Solomon Codes"), which makes it quasi-linear in the precision.

use super::series::SeriesPoly;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;

/// Up to this precision halving saves nothing.
const TERM_BY_TERM: usize = 6;
/// The same once the polynomial is linear, as it soon is near a simple root.
const LINEAR_TERM_BY_TERM: usize = 256;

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
    if let [constant, slope] = &q.coefficients[..]
        && slope.valuation() == Some(0)
        && q.precision <= LINEAR_TERM_BY_TERM
    {
        return vec![linear_root(cx, constant, slope, q.precision.min(wanted))];
    }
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

/// The steps on constant + slope·T, in place: each only subtracts a multiple of the slope.
fn linear_root<S: Symbol>(cx: Cx<S>, constant: &Poly<S>, slope: &Poly<S>, len: usize) -> Vec<S> {
    // With room to spare, every step takes whole vectors.
    let (slope, unit) = (slope.padded(len.next_multiple_of(64)), cx.neg(cx.inv(slope[0])));
    let mut rest = constant.padded(len + slope.len());
    let step = |i: usize| {
        let term = cx.mul(rest[i], unit);
        cx.add_scaled(&mut rest[i..], term, &slope[..(len - i).next_multiple_of(64)]);
        term
    };
    (0..len).map(step).collect()
}
