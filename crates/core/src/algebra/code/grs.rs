//! Generalised Reed–Solomon codes: the one-point codes of the line, with column multipliers.

use std::sync::Arc;

use super::evaluation::EvaluationCode;
use super::family::Member;
use super::inputs::{check_length, first_repeat, symbols};
use super::monomial::MonomialEncoder;
use super::spec::{CodeSpec, FieldSpec, GrsSpec};
use crate::algebra::curve::CabRing;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

/// The code of polynomials of degree below `k`, at distinct `points`, with nonzero multipliers.
pub fn grs_encoder<S: Symbol>(
    cx: Cx<S>,
    points: Vec<S>,
    multipliers: Option<Vec<S>>,
    k: usize,
) -> MonomialEncoder<S> {
    let _room = cx.reserve::<S>(5 * points.len(), "the code's points");
    let ring = CabRing::line(points, k);
    let code = EvaluationCode::new(cx, Arc::new(ring.clone()), multipliers);
    MonomialEncoder::new(cx, ring, Arc::new(code))
}

/// Checks a spec, whose dimension is called `k_name`, and gives its encoder and its normal form.
pub(super) fn from_spec<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &GrsSpec,
    k_name: &str,
) -> Result<(MonomialEncoder<S>, GrsSpec)> {
    let (n, k) = (length(cx, spec)?, spec.k);
    if !(1..=n).contains(&k) {
        let detail =
            format!("{k_name} is {k}, and the code has length {n}; give a dimension from 1 to {n}");
        return Err(Error::invalid_spec(format!("/{k_name}"), detail));
    }
    let given_points =
        spec.evaluation_points.as_ref().filter(|points| !points.iter().copied().eq(0..n as u32));
    let points = match given_points {
        Some(given) => distinct_symbols(cx, given, "evaluation_points")?,
        None if n as u64 > cx.order() => {
            let detail = format!(
                "n is {n}, and the field has only {} elements to evaluate at; lower `n`, or take a larger field",
                cx.order()
            );
            return Err(Error::invalid_spec("/n", detail));
        }
        None => cx.elements().take(n).collect(),
    };
    let given_multipliers = spec
        .column_multipliers
        .as_ref()
        .filter(|given| given.len() != n || given.iter().any(|&v| v != 1));
    let multipliers = given_multipliers.map(|given| multipliers(cx, given, n)).transpose()?;
    let normalised = GrsSpec {
        field,
        k,
        n: Some(n),
        evaluation_points: given_points.cloned(),
        column_multipliers: given_multipliers.cloned(),
    };
    Ok((grs_encoder(cx, points, multipliers, k), normalised))
}

/// The family `alternant`: the words of this GRS code that lie in a subfield.
pub(super) fn alternant<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &GrsSpec,
) -> Result<Member<S>> {
    let (monomials, spec) = from_spec(cx, field, spec, "grs_k")?;
    let detail = format!(
        "no word of the GRS code of dimension {} lies in the subfield, other than 0; raise `grs_k`",
        spec.k
    );
    let only_zero = Some(Error::invalid_spec("/grs_k", detail));
    Ok(Member { only_zero, ..Member::new(CodeSpec::Alternant(spec), monomials) })
}

/// The list called `name`, which must hold no symbol twice.
pub(super) fn distinct_symbols<S: Symbol>(cx: Cx<S>, given: &[u32], name: &str) -> Result<Vec<S>> {
    let points = symbols(&cx, given, |i| format!("/{name}/{i}"))?;
    if let Some((first, i)) = first_repeat(cx, given) {
        let detail = format!(
            "the point {} stands at both positions {first} and {i}; list each point once",
            given[i]
        );
        return Err(Error::invalid_spec(format!("/{name}/{i}"), detail));
    }
    Ok(points)
}

fn length<S: Symbol>(cx: Cx<S>, spec: &GrsSpec) -> Result<usize> {
    match (spec.n, spec.evaluation_points.as_ref().map(Vec::len)) {
        (None, None) => {
            let detail = format!(
                "the spec has no length; give `n`, up to {}, or `evaluation_points`",
                cx.order()
            );
            Err(Error::invalid_spec("/n", detail))
        }
        (Some(n), Some(listed)) if n != listed => {
            let detail = format!(
                "n is {n}, and {listed} evaluation points are listed; make them agree, or leave `n` out"
            );
            Err(Error::invalid_spec("/n", detail))
        }
        (Some(n), _) => check_length(n, "/n").map(|()| n),
        (None, Some(listed)) => check_length(listed, "/evaluation_points").map(|()| listed),
    }
}

fn multipliers<S: Symbol>(cx: Cx<S>, given: &[u32], n: usize) -> Result<Vec<S>> {
    if given.len() != n {
        let detail = format!(
            "{} column multipliers are listed, and the code has length {n}; give one for each position",
            given.len()
        );
        return Err(Error::invalid_spec("/column_multipliers", detail));
    }
    if let Some(i) = given.iter().position(|&v| v == 0) {
        let detail = format!(
            "column multiplier {i} is 0, which would erase its position; give a nonzero symbol"
        );
        return Err(Error::invalid_spec(format!("/column_multipliers/{i}"), detail));
    }
    symbols(&cx, given, |i| format!("/column_multipliers/{i}"))
}
