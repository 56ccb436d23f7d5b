//! Which monomials a one-point code keeps: all up to a pole order, those of an improved (Feng–Rao)
//! code, or those of low degree in y, which make it locally recoverable. With each monomial it
//! keeps every divisor of it.

use super::evaluation::EvaluationCode;
use super::monomial::by_pole_order;
use super::spec::OnePointSpec;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

/// Refuses fields that do not go together.
pub(super) fn check(spec: &OnePointSpec, dual: bool) -> Result<()> {
    let sizes =
        [("m", spec.m.is_some()), ("k", spec.k.is_some()), ("distance", spec.distance.is_some())];
    let given: Vec<&str> = sizes.iter().filter(|size| size.1).map(|size| size.0).collect();
    let (name, found) = match given[..] {
        [] => ("m", "neither `m` nor `k`".into()),
        [first, second, ..] => (second, format!("both `{first}` and `{second}`")),
        [_] if spec.y_degree == Some(0) => {
            let detail = "y_degree is 0, which keeps no monomial; give 1 or more, or leave it out";
            return Err(Error::invalid_spec("/y_degree", detail));
        }
        [_] if dual && (spec.distance.is_some() || spec.y_degree.is_some()) => {
            let detail = "the dual of a code with `distance` or `y_degree` is not served; leave \
                          one of them out, or GET the code's parity-check-matrix";
            return Err(Error::invalid_spec("/dual", detail));
        }
        [_] => return Ok(()),
    };
    let detail = format!(
        "the spec has {found}; give one: `m` is the pole order, `k` the dimension, and `distance` \
         that of an improved code"
    );
    Err(Error::invalid_spec(format!("/{name}"), detail))
}

/// The greatest pole order, and for each power of y the most powers of x. `code` is that of m = 0,
/// and `b` the pole order of y.
pub(super) fn monomials<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    b: usize,
    spec: &OnePointSpec,
) -> Result<(u32, Vec<usize>)> {
    let (n, a) = (code.n(), code.ring().rank());
    let mut limits =
        if spec.m.is_some() { vec![usize::MAX; a] } else { code.footprint(cx).to_vec() };
    limits[spec.y_degree.unwrap_or(a).min(a)..].fill(0);
    if let Some(m) = spec.m {
        return Ok((m, limits));
    }
    if let Some(distance) = spec.distance {
        if !(1..=n).contains(&distance) {
            let detail =
                format!("distance is {distance}, and the code has length {n}; give 1 to {n}");
            return Err(Error::invalid_spec("/distance", detail));
        }
        let count = code.order_counts(cx);
        for (j, limit) in limits.iter_mut().enumerate() {
            // The count falls as the power of x rises.
            let mut kept = 0;
            while kept < *limit {
                match (kept + *limit) / 2 {
                    i if count((a * i + b * j) as i64) >= distance => kept = i + 1,
                    i => *limit = i,
                }
            }
        }
    }
    let available: usize = limits.iter().sum();
    let k = spec.k.unwrap_or(available);
    let last = k.checked_sub(1).and_then(|last| by_pole_order(&limits, b).nth(last));
    let Some(m) = last.and_then(|(i, j)| u32::try_from(a * i + b * j).ok()) else {
        let detail = format!(
            "k is {k}, and the code has length {n}; give a dimension from 1 to {available}"
        );
        return Err(Error::invalid_spec("/k", detail));
    };
    Ok((m, limits))
}

/// deg G, which is m unless that is beyond every monomial and some are left out. Majority voting
/// passes over each order up to deg G, so that then ends at the last monomial kept.
pub(super) fn divisor_degree<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    m: usize,
    limits: &[usize],
) -> usize {
    if m < code.n() + 2 * code.ring().genus() || !limits.contains(&0) {
        return m;
    }
    let (orders, footprint) = (code.ring().orders(cx, 0), code.footprint(cx));
    let kept = (0..limits.len()).filter(|&j| limits[j].min(footprint[j]) > 0);
    kept.map(|j| orders[j] as usize + limits.len() * (footprint[j] - 1)).max().unwrap_or(m)
}
