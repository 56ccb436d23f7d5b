//! The families `hermitian`, `norm_trace` and `cab`: L(m·P∞) at points of a C_ab curve.

use std::sync::Arc;

use super::evaluation::EvaluationCode;
use super::exchanged::Exchanged;
use super::family::Member;
use super::inputs::{check_length, first_repeat, symbols};
use super::monomial::MonomialEncoder;
use super::selection;
use super::spec::{CodeSpec, FieldSpec, MAX_LENGTH, OnePointSpec};
use crate::algebra::curve::{CabCurve, CabRing};
use crate::algebra::extension::{FieldDefinition, MAX_EXTENSION_ORDER, no_field};
use crate::algebra::field::Symbol;
use crate::algebra::field::integers::prime_power;
use crate::algebra::text::{Term, canonical_polynomial, parse_polynomial};
use crate::algebra::{Cx, Error, Result};

/// GF(q^r)
pub(super) fn norm_trace_field(
    q: u64,
    r: u32,
    modulus: &Option<String>,
) -> Result<FieldDefinition> {
    if r < 2 {
        return Err(Error::invalid_spec(
            "/r",
            format!("r is {r}, and the trace needs a proper extension; give 2 or more"),
        ));
    }
    let Some(order) = q.checked_pow(r).filter(|&order| order <= MAX_EXTENSION_ORDER) else {
        let detail = format!(
            "the curve lies over a field of {q}^{r} elements, and the limit is {MAX_EXTENSION_ORDER}; choose a smaller one"
        );
        return Err(Error::invalid_spec(if r > 16 { "/r" } else { "/q" }, detail));
    };
    prime_power(q as u32).ok_or_else(|| no_field(q, "/q"))?;
    FieldSpec { order, modulus: modulus.clone() }.resolve("/q")
}

pub(super) fn hermitian<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    q: u64,
    spec: &OnePointSpec,
    dual: bool,
) -> Result<Member<S>> {
    let curve = CabCurve::norm_trace(&cx, q as usize, 2, q as usize + 1);
    build(cx, curve, spec, dual, |code| CodeSpec::Hermitian { q, modulus: field.modulus, code })
}

pub(super) fn norm_trace<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    (q, r, e): (u64, u32, Option<u64>),
    spec: &OnePointSpec,
    dual: bool,
) -> Result<Member<S>> {
    let norm = (field.order - 1) / (q - 1);
    let e = e.filter(|&e| e != norm);
    if let Some(e) = e.filter(|&e| !norm.is_multiple_of(e)) {
        let divisors: Vec<String> =
            (1..=norm).filter(|&d| norm.is_multiple_of(d)).map(|d| d.to_string()).collect();
        let detail = format!(
            "e is {e}, which does not divide (q^r − 1)/(q − 1) = {norm}; use one of {}",
            divisors.join(", ")
        );
        return Err(Error::invalid_spec("/e", detail));
    }
    let curve = CabCurve::norm_trace(&cx, q as usize, r, e.unwrap_or(norm) as usize);
    build(cx, curve, spec, dual, |code| CodeSpec::NormTrace {
        q,
        r,
        e,
        modulus: field.modulus,
        code,
    })
}

pub(super) fn cab<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    equation: &str,
    spec: &OnePointSpec,
    dual: bool,
) -> Result<Member<S>> {
    let at_equation = |error: Error| error.at("/equation");
    let curve = CabCurve::new(
        cx,
        &parse_polynomial(equation, &['x', 'y'], cx.field).map_err(at_equation)?,
    )?;
    let terms: Vec<Term> =
        curve.terms().iter().map(|&(i, j, c)| ([i as u32, j as u32, 0], c.get())).collect();
    let equation =
        canonical_polynomial(&terms, &['x', 'y'], cx.characteristic()).map_err(at_equation)?;
    build(cx, curve, spec, dual, |code| CodeSpec::Cab { field, equation, code })
}

fn build<S: Symbol>(
    cx: Cx<S>,
    curve: CabCurve<S>,
    spec: &OnePointSpec,
    dual: bool,
    family: impl FnOnce(OnePointSpec) -> CodeSpec,
) -> Result<Member<S>> {
    selection::check(spec, dual)?;
    let (monomials, normalised) = encoder(cx, curve, spec)?;
    Ok(Member::new(family(normalised), monomials))
}

/// With the normalised spec.
fn encoder<S: Symbol>(
    cx: Cx<S>,
    curve: CabCurve<S>,
    spec: &OnePointSpec,
) -> Result<(MonomialEncoder<S>, OnePointSpec)> {
    let mut normalised = OnePointSpec {
        distance: spec.distance,
        y_degree: spec.y_degree.filter(|&degree| degree < curve.a()),
        encoding: spec.encoding,
        ..OnePointSpec::default()
    };
    let points = match &spec.points {
        Some(given) => given_points(cx, &curve, given, spec.n, &mut normalised)?,
        None => default_points(cx, &curve, spec.n, &mut normalised)?,
    };
    let _room = cx.reserve::<S>(2 * points[0].len(), "the curve's points");
    let ring = CabRing::new(curve, points, 0);
    // Every twist has the same basis, so what these build serves whichever m is chosen.
    let exchanged = Exchanged::new(cx, &ring);
    let evaluation = EvaluationCode::new(cx, Arc::new(ring.clone()), None)
        .with_footprint(cx, exchanged.as_ref().and_then(|other| other.written_footprint(cx)));
    let (m, limits) = selection::monomials(cx, &evaluation, ring.curve().b(), spec)?;
    normalised.m = spec.distance.is_none().then_some(m);
    let m = selection::divisor_degree(cx, &evaluation, m as usize, &limits);
    let ring = ring.with_divisor_degree(m);
    let evaluation = evaluation.with_ring(Arc::new(ring.clone())).with_limits(cx, limits);
    // Over F[y] the monomials kept are no part of a basis, so decoders there work on all of L(G).
    let exchanged = exchanged.map(|other| other.with_divisor_degree(m)).filter(|other| {
        !evaluation.has_limits() || other.code.order_bound(cx) == evaluation.order_bound(cx)
    });
    let mut encoder = MonomialEncoder::new(cx, ring, Arc::new(evaluation));
    encoder.exchanged = exchanged;
    Ok((encoder, normalised))
}

/// The first `limit` points, unless finding them is hopeless.
fn enumerate<S: Symbol>(cx: Cx<S>, curve: &CabCurve<S>, limit: usize) -> Result<[Vec<S>; 2]> {
    let seconds = curve.enumeration_seconds(cx, limit);
    let what = format!("finding the curve's points over a field of {} elements", cx.order());
    let way_out = "give a smaller `n`, list the `points`";
    cx.work.check_time(seconds, what, way_out).map_err(|error| error.at("/n"))?;
    Ok(curve.points(cx, limit, cx.order()))
}

fn default_points<S: Symbol>(
    cx: Cx<S>,
    curve: &CabCurve<S>,
    n: Option<usize>,
    normalised: &mut OnePointSpec,
) -> Result<[Vec<S>; 2]> {
    let too_many = |amount: String| {
        let detail = format!(
            "the curve has {amount} points, and a code has at most {MAX_LENGTH}; give `n` to keep the first ones, or list the `points`"
        );
        Error::invalid_spec("/n", detail)
    };
    match n {
        Some(n) => check_length(n, "/n")?,
        None if cx.order() > MAX_LENGTH as u64 => {
            return Err(too_many(format!("about {}", cx.order())));
        }
        None => {}
    }
    // One more than wanted shows whether `n` leaves any out.
    let wanted = n.unwrap_or(MAX_LENGTH);
    let mut points = enumerate(cx, curve, wanted + 1)?;
    match (points[0].len(), n) {
        (0, _) => {
            let detail = format!(
                "the curve has no affine point over the field of {} elements; choose another curve or field",
                cx.order()
            );
            return Err(Error::invalid_spec("/equation", detail));
        }
        (found, Some(n)) if found < n => {
            let detail = format!(
                "n is {n}, and the curve has only {found} affine points; give at most that, or leave `n` out"
            );
            return Err(Error::invalid_spec("/n", detail));
        }
        (found, None) if found > wanted => return Err(too_many("too many".into())),
        (found, _) => normalised.n = n.filter(|&n| n < found),
    }
    points.iter_mut().for_each(|coordinates| coordinates.truncate(wanted));
    Ok(points)
}

fn given_points<S: Symbol>(
    cx: Cx<S>,
    curve: &CabCurve<S>,
    given: &[[u32; 2]],
    n: Option<usize>,
    normalised: &mut OnePointSpec,
) -> Result<[Vec<S>; 2]> {
    check_length(given.len(), "/points")?;
    if let Some(n) = n.filter(|&n| n != given.len()) {
        let detail = format!(
            "n is {n}, and {} points are listed; leave `n` out, as it counts default points",
            given.len()
        );
        return Err(Error::invalid_spec("/n", detail));
    }
    let coordinates: Vec<S> =
        symbols(&cx, given.as_flattened(), |i| format!("/points/{}/{}", i / 2, i % 2))?;
    let points =
        [0, 1].map(|axis| coordinates.iter().skip(axis).step_by(2).copied().collect::<Vec<S>>());
    if let Some(i) = curve.contains(cx, &points[0], &points[1]).position(|on_curve| !on_curve) {
        let detail = format!(
            "the point {:?} is not on the curve; leave `points` out, and GET the code's `points` to see them all",
            given[i]
        );
        return Err(Error::invalid_spec(format!("/points/{i}"), detail));
    }
    if let Some((first, i)) = first_repeat(cx, given) {
        let detail = format!(
            "the point {:?} stands at both positions {first} and {i}; list each point once",
            given[i]
        );
        return Err(Error::invalid_spec(format!("/points/{i}"), detail));
    }
    // The first default points, spelt out, are the same spec. Most lists differ within a few.
    let starts_alike = |count: usize| {
        let [xs, ys] = curve.points(cx, count, u64::from(given[count - 1][0]) + 1);
        points[0][..count] == xs && points[1][..count] == ys
    };
    if given.is_sorted() && starts_alike(given.len().min(16)) && starts_alike(given.len()) {
        return default_points(cx, curve, Some(given.len()), normalised);
    }
    normalised.points = Some(given.to_vec());
    Ok(points)
}
