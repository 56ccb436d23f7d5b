//! The family `ag`: C_L(D, G) or its dual, on any absolutely irreducible plane curve.

mod divisor;
mod pole;
mod pole_among_positions;
#[cfg(test)]
pub mod tests;
mod whole;

use std::sync::Arc;

pub use divisor::Divisor;

use super::context::Code;
use super::dual::{self, Dual};
use super::evaluation::EvaluationCode;
use super::inputs::{check_length, first_repeat};
use super::spec::{AgSpec, CodeSpec, FieldSpec};
use crate::algebra::curve::{Named, Place, PlaneCurve, PlaneRing};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

pub(super) fn build<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &AgSpec,
    dual: bool,
) -> Result<Code<S>> {
    let curve = PlaneCurve::new(cx, &spec.equation)?;
    let _curve_room = cx.reserve::<u8>(curve.bytes(), "the curve's maximal order");
    let divisor = Divisor::read(cx, &curve, &spec.divisor)?;
    let outside = |place: &Place<S>| !divisor.rational.contains_key(place);
    let places = match &spec.places {
        Some(labels) => read_places(cx, &curve, &divisor, labels)?,
        None => curve.rational_places(cx)?.into_iter().filter(outside).collect(),
    };
    if places.is_empty() {
        let detail = "the curve has no rational place outside the divisor, so the code would have \
                      length 0; take a larger field, or fewer places in the divisor";
        return Err(Error::invalid_spec("/divisor", detail));
    }
    check_length(places.len(), "/places")?;
    let _room = cx.reserve::<[String; 3]>(places.len(), "the code's places");
    let is_default =
        spec.places.is_none() || curve.places(cx).filter(outside).eq(places.iter().copied());
    let spec = CodeSpec::Ag(AgSpec {
        field,
        equation: curve.text(cx)?,
        divisor: divisor.labelled(),
        places: (!is_default).then(|| places.iter().map(Place::to_string).collect()),
    });

    let (degree, genus) = (divisor.degree(), curve.genus());
    let zero_code = || {
        let detail = format!(
            "the divisor has degree {degree}, and no function of L(G) is nonzero on the places, so \
             k would be 0; raise a multiplicity: degree {} always does",
            2 * genus
        );
        Error::invalid_spec("/divisor", detail)
    };
    if degree < 0 {
        return Err(zero_code());
    }
    let poles = pole::candidates(cx, &curve, &divisor, &places, is_default);
    let (primes, curve) = (divisor.primes(cx, &curve), Arc::new(curve));
    let ring = |pole, places| PlaneRing::new(cx, curve.clone(), pole, primes.clone(), places);
    let code = if poles.is_empty() {
        let position = (0..places.len()).max_by_key(|&i| places[i]).unwrap_or(0);
        let mut others = places.clone();
        let ring = ring(others.remove(position), others);
        let on = |ring| EvaluationCode::new(cx, Arc::new(ring), None);
        if dual {
            dual_with_pole(cx, &spec, &on(ring), places, position)
        } else {
            let lowered = |by| if by == 0 { Some(ring.clone()) } else { ring.lowered() }.map(on);
            pole_among_positions::code(cx, &spec, &lowered, places, position)
        }
    } else {
        let primal = pole::best_code(cx, &poles, &|pole| ring(pole, places.clone()), dual);
        let evaluation = match dual {
            true if primal.dimension(cx) == primal.n() => None,
            true => Dual::new(cx, &primal).code(cx, dual::divisor_degree(&primal)),
            false => Some(primal),
        };
        evaluation.and_then(|code| whole::code_of(cx, &spec, code, places)).map(|(code, _)| code)
    };
    match code {
        None if dual => Err(dual::only_zero()),
        Some(code) if !dual || code.parameters.k < code.parameters.n => Ok(code),
        _ => Err(zero_code()),
    }
}

/// `primal` leaves out the position of P∞. Its dual is the whole dual's words that are 0 there.
fn dual_with_pole<S: Symbol>(
    cx: Cx<S>,
    spec: &CodeSpec,
    primal: &EvaluationCode<S>,
    places: Vec<Place<S>>,
    position: usize,
) -> Option<Code<S>> {
    let degree = dual::divisor_degree(primal) + 1;
    let mut dual = (primal.n() > 0 && degree >= 0).then(|| Dual::new(cx, primal))?;
    // The functions of order 0 on either side have the product 1 on the other places, and also at
    // P∞, and the two must cancel.
    cx.scale(&mut dual.multipliers, cx.neg(S::ONE));
    pole_among_positions::code(cx, spec, &|by| dual.code(cx, degree - by as i64), places, position)
}

fn read_places<S: Symbol>(
    cx: Cx<S>,
    curve: &PlaneCurve<S>,
    divisor: &Divisor<S>,
    labels: &[String],
) -> Result<Vec<Place<S>>> {
    check_length(labels.len(), "/places")?;
    let refusal = |i: usize, detail: String| Error::invalid_spec(format!("/places/{i}"), detail);
    let read = |(i, label): (usize, &String)| match curve
        .resolve(cx, label)
        .map_err(|error| error.at(format!("/places/{i}")))?
    {
        Named::Rational(place) if divisor.rational.contains_key(&place) => Err(refusal(
            i,
            format!("the place {place} is in the divisor too; leave it out of one of them"),
        )),
        Named::Rational(place) => Ok(place),
        Named::Higher(label, prime) => Err(refusal(
            i,
            format!(
                "the place {label} has degree {}, and a position needs a rational one; \
                     POST /v1/curves/describe lists them",
                prime.degree
            ),
        )),
    };
    let places = labels.iter().enumerate().map(read).collect::<Result<Vec<_>>>()?;
    if let Some((first, i)) = first_repeat(cx, &places) {
        let place = places[i];
        let detail = format!(
            "the place {place} stands at both positions {first} and {i}; list each place once"
        );
        return Err(refusal(i, detail));
    }
    Ok(places)
}
