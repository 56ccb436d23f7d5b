//! The family `ag`: C_L(D, G) on any absolutely irreducible plane curve.

mod pole;
mod pole_among_positions;
#[cfg(test)]
pub mod tests;
mod whole;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::context::Code;
use super::inputs::{check_length, first_repeat};
use super::spec::{AgSpec, CodeSpec, FieldSpec};
use crate::algebra::curve::{Named, Place, PlaneCurve, PlaneRing, Prime};
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

/// The most that |multiplicity|·degree may add up to, so that the orders of no twist overflow.
const MAX_DIVISOR_SIZE: u64 = 1 << 26;

/// G, with each place once and no multiplicity 0.
struct Divisor<S> {
    rational: BTreeMap<Place<S>, i64>,
    /// By canonical label.
    higher: BTreeMap<String, (Prime<S>, i64)>,
}

pub(super) fn build<S: Symbol>(cx: Cx<S>, field: FieldSpec, spec: &AgSpec) -> Result<Code<S>> {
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
        pole_among_positions::code(cx, &spec, ring, places, position)
    } else {
        let evaluation = pole::best_code(cx, &poles, &|pole| ring(pole, places.clone()));
        whole::code_of(cx, &spec, evaluation, places).map(|(code, _)| code)
    };
    code.ok_or_else(zero_code)
}

impl<S: Symbol> Divisor<S> {
    fn read(cx: Cx<S>, curve: &PlaneCurve<S>, terms: &[(String, i64)]) -> Result<Self> {
        let (mut rational, mut higher, mut size) = (BTreeMap::new(), BTreeMap::new(), 0u64);
        for (i, (label, multiplicity)) in terms.iter().enumerate() {
            let named = curve.resolve(cx, label);
            let (sum, degree) =
                match named.map_err(|error| error.at(format!("/divisor/{i}/place")))? {
                    Named::Rational(place) => (rational.entry(place).or_insert(0), 1),
                    Named::Higher(label, prime) => {
                        let (prime, sum) = higher.entry(label).or_insert((prime, 0));
                        (sum, prime.degree as u64)
                    }
                };
            size = size.saturating_add(multiplicity.unsigned_abs().saturating_mul(degree));
            if size > MAX_DIVISOR_SIZE {
                let detail = format!(
                    "with the multiplicity {multiplicity}, the degrees of the divisor's terms add up \
                     to more than {MAX_DIVISOR_SIZE}, signs apart; use smaller multiplicities"
                );
                return Err(Error::invalid_spec(format!("/divisor/{i}/multiplicity"), detail));
            }
            *sum += multiplicity;
        }
        rational.retain(|_, multiplicity| *multiplicity != 0);
        higher.retain(|_, (_, multiplicity)| *multiplicity != 0);
        Ok(Self { rational, higher })
    }

    fn degree(&self) -> i64 {
        let higher = self.higher.values().map(|(prime, m)| m * prime.degree as i64);
        self.rational.values().copied().chain(higher).sum()
    }

    fn labelled(&self) -> Vec<(String, i64)> {
        let rational = self.rational.iter().map(|(place, &m)| (place.to_string(), m));
        let higher = self.higher.iter().map(|(label, (_, m))| (label.clone(), *m));
        rational.chain(higher).collect()
    }

    fn primes(self, cx: Cx<S>, curve: &PlaneCurve<S>) -> Vec<(Prime<S>, i64)> {
        let rational = self.rational.into_iter().map(|(place, m)| (curve.prime(cx, place), m));
        rational.chain(self.higher.into_values()).collect()
    }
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
