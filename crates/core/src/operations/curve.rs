//! What a plane curve is, before any code is made on it.

use super::facts::in_field;
use crate::algebra::code::Divisor;
use crate::algebra::curve::{MAX_DEGREE, Named, Place, PlaneCurve, Semigroup, WrittenCurve};
use crate::algebra::extension::{FieldDefinition, FieldSpec};
use crate::algebra::{Cx, Error, Result, Work};

pub struct CurveFacts {
    /// In its canonical spelling.
    pub equation: String,
    pub genus: usize,
    /// Their labels, in the default order.
    pub rational_places: Vec<String>,
}

/// A curve as its user wrote it.
pub struct Curve {
    field: FieldDefinition,
    pub written: WrittenCurve,
}

/// Evaluates `body` with `plane` bound to the function field of a `&Curve`, and `cx` to its field.
macro_rules! with_curve {
    ($curve:expr, $work:expr, $cx:ident, $plane:ident => $body:expr) => {
        in_field!($curve.field, $work, $cx => {
            let $plane = PlaneCurve::new($cx, &$curve.written.equation)?;
            let _room = $work.reserve($plane.bytes(), "the curve's maximal order");
            $body
        })
    };
}

impl Curve {
    /// See [`WrittenCurve::read`].
    pub fn read(
        spec: &FieldSpec,
        text: &str,
        variables: Option<&[String]>,
        work: &Work,
    ) -> Result<Self> {
        let (field, modulus) = (spec.resolve("/field")?, spec.modulus.as_deref());
        let written = WrittenCurve::read(Cx::new(&field.build(), work), text, variables, modulus)?;
        Ok(Self { field, written })
    }

    /// `hold_labels` learns their number before they are made.
    pub fn facts(&self, hold_labels: &dyn Fn(usize), work: &Work) -> Result<CurveFacts> {
        with_curve!(self, work, cx, curve => {
            let (equation, places) = (curve.text(cx)?, curve.rational_places(cx)?);
            hold_labels(places.len());
            let rational_places = places.iter().map(Place::to_string).collect();
            Ok(CurveFacts { equation, genus: curve.genus(), rational_places })
        })
    }

    /// Gives `visit` the numerator and the denominator, in x and y, of each function of a basis.
    pub fn riemann_roch_basis(
        &self,
        mut divisor: Vec<(String, i64)>,
        visit: &mut dyn FnMut([String; 2]) -> Result<()>,
        work: &Work,
    ) -> Result<()> {
        let field = self.field.build();
        let (mut bytes, mut room) = (0, work.reserve(0, "a label"));
        for (i, (label, _)) in divisor.iter_mut().enumerate() {
            let plain = self.written.plain_label(Cx::new(&field, work), label);
            if let Some(plain) = plain.map_err(|error| error.at(format!("/divisor/{i}/place")))? {
                bytes += plain.len();
                room.grow_to(bytes, "a label")?;
                *label = plain;
            }
        }
        with_curve!(self, work, cx, curve => {
            let primes = Divisor::read(cx, &curve, &divisor)?.primes(cx, &curve);
            curve.riemann_roch_basis(cx, &primes, visit)
        })
    }

    pub fn semigroup(&self, label: &str, work: &Work) -> Result<Semigroup> {
        let at_place = |error: Error| error.at("/place");
        let plain = self.written.plain_label(Cx::new(&self.field.build(), work), label);
        let plain = plain.map_err(at_place)?;
        let not_rational = |label: String, degree: usize| {
            let detail = format!(
                "the place {label} has degree {degree}, and a semigroup needs a rational one; \
                 POST /v1/curves/describe lists them"
            );
            Error::invalid_spec("/place", detail)
        };
        with_curve!(self, work, cx, curve => {
            match curve.resolve(cx, plain.as_deref().unwrap_or(label)).map_err(at_place)? {
                Named::Rational(place) => Ok(curve.semigroup(cx, place)),
                Named::Higher(label, prime) => Err(not_rational(label, prime.degree)),
            }
        })
    }

    /// Gives `visit` the label of each place of a degree, in a fixed order, while it asks for more.
    pub fn places(
        &self,
        degree: usize,
        visit: &mut dyn FnMut(String) -> Result<bool>,
        work: &Work,
    ) -> Result<()> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            let detail = format!("`degree` is {degree}; give one from 1 to {MAX_DEGREE}");
            return Err(Error::invalid_spec("/degree", detail));
        }
        let visit = &mut |label| visit(self.written.own_label(label));
        with_curve!(self, work, cx, curve => curve.places_of_degree(cx, degree, visit))
    }
}
