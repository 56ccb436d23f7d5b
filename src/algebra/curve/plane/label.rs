//! The places that labels name: `[3,5]`, `[0,0]#1`, `inf`, `inf#0` and `(x^2 + 1, y^2 + x - 3)`.
//!
//! Errors have no pointer; the caller knows which field it read.

use std::collections::BTreeSet;

use super::PlaneCurve;
use super::branch::Point;
use super::equation::{Equation, VARIABLES};
use super::functions::without_factor;
use super::place::{Place, Site};
use super::residues::{Prime, Residues};
use super::riemann_roch::Generator;
use super::vector::Vector;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::text::{Fraction, Label, Locus, Notation, refuse_label};
use crate::algebra::{Cx, Result};

/// How many labels an error offers.
const SUGGESTIONS: usize = 8;
/// How many values of x are searched for them.
const SEARCHED: usize = 256;

/// The place that a label names.
pub enum Named<S> {
    Rational(Place<S>),
    /// With its canonical label.
    Higher(String, Prime<S>),
}

/// An affine place, and its point's ideal (p(x), h(x, y)) in the model.
struct Zero<S> {
    prime: Prime<S>,
    h: Equation<S>,
}

/// A function of the model's x and y.
struct Quotient<S> {
    numerator: Equation<S>,
    denominator: Equation<S>,
}

impl<S: Symbol> Zero<S> {
    fn is_zero_of(&self, cx: Cx<S>, f: &Equation<S>) -> bool {
        let vanishes = |row: &Poly<S>| row.rem(cx, &self.prime.below).is_zero();
        f.pseudo_remainder(cx, &self.h).rows().iter().all(vanishes)
    }
}

impl<S: Symbol> PlaneCurve<S> {
    pub fn resolve(&self, cx: Cx<S>, label: &str) -> Result<Named<S>> {
        match Label::parse(label, &Notation::new(&VARIABLES), cx.field, cx.work)? {
            Label::ZeroOf(functions) => self.resolve_ideal(cx, label, &functions),
            Label::At(locus, number) => self
                .resolve_locus(cx, locus, number)
                .map(Named::Rational)
                .map_err(|cause| refuse_label(label, &cause)),
        }
    }

    fn resolve_locus(
        &self,
        cx: Cx<S>,
        locus: Locus,
        number: Option<usize>,
    ) -> Result<Place<S>, String> {
        let places = match locus {
            Locus::Affine(x, y) => self.places_at(cx, Site::Affine(S::new(x), S::new(y))),
            Locus::Infinity => self.places_at(cx, Site::Infinity),
            Locus::Direction(slope) => {
                let point = slope.map_or(Point::Vertical, |slope| Point::Direction(S::new(slope)));
                let far = self.places_at(cx, Site::Infinity).into_iter().zip(&self.far_branches);
                far.filter(|(_, branch)| branch.point == point).map(|(place, _)| place).collect()
            }
        };
        let cause = match (&places[..], number) {
            (&[place], None) => return Ok(place),
            (_, Some(number)) if number < places.len() => return Ok(places[number]),
            ([], _) => return Err(self.no_place_at(cx, locus)),
            (_, None) => format!("is ambiguous: {} rational places lie there", places.len()),
            (_, Some(_)) => {
                format!("names no place: the last there has number {}", places.len() - 1)
            }
        };
        Err(format!("{cause}; use {}", choices(places)))
    }

    /// Why a point has no place, and the labels that would do.
    fn no_place_at(&self, cx: Cx<S>, locus: Locus) -> String {
        let is_on_curve = |x, y| self.equation.fibre(&cx, x).evaluate(&cx, y).is_zero();
        let (cause, start) = match locus {
            Locus::Infinity => ("the curve has no rational place at infinity", 0),
            Locus::Direction(_) => ("the curve has no rational place at that point", 0),
            Locus::Affine(x, y) if is_on_curve(S::new(x), S::new(y)) => {
                ("the point is singular, and no branch there is rational", x as usize)
            }
            Locus::Affine(x, _) => ("the point is not on the curve", x as usize),
        };
        let xs = (start..start + SEARCHED.min(cx.order() as usize)).map(|x| x as u64 % cx.order());
        let affine = xs.flat_map(|x| self.places_with_x(cx, S::from_u64(x)));
        let mut nearby: Vec<_> = affine.take(SUGGESTIONS).collect();
        let at = if matches!(locus, Locus::Direction(_)) { 0 } else { nearby.len() };
        nearby.splice(at..at, self.places_at(cx, Site::Infinity));
        nearby.truncate(SUGGESTIONS);
        match nearby.is_empty() {
            true => format!("names no place: {cause}; choose another curve"),
            false => format!(
                "names no place: {cause}; use {}, or another that POST /v1/curves/describe lists",
                choices(nearby)
            ),
        }
    }

    fn resolve_ideal(&self, cx: Cx<S>, label: &str, functions: &[Fraction]) -> Result<Named<S>> {
        let (mut ideal, mut eliminant) = (Vec::new(), Poly::zero());
        let (mut bytes, mut room) = (0, cx.work.reserve(0, "a label"));
        for function in functions {
            cx.check();
            let dense =
                |terms| Equation::of_terms(cx, terms).map(|f| self.oriented_equation(cx, f));
            let (numerator, denominator) =
                (dense(&function.numerator)?, dense(&function.denominator)?);
            if self.model.eliminant(cx, &denominator).is_zero() {
                let cause = "divides by a polynomial that vanishes on the whole curve; correct it";
                return Err(refuse_label(label, cause));
            }
            let zeros = self.model.eliminant(cx, &numerator);
            if !zeros.is_zero() {
                eliminant = eliminant.gcd(cx, &zeros);
                bytes += numerator.bytes() + denominator.bytes();
                room.grow_to(bytes, "a label")?;
                ideal.push(Quotient { numerator, denominator });
            }
        }
        if ideal.is_empty() {
            let cause = "vanishes on the whole curve; give polynomials that cut out one place";
            return Err(refuse_label(label, cause));
        }
        let (mut zeros, mut doubtful) = self.affine_zeros(cx, &ideal, &eliminant);
        // Polynomials with an affine zero name that, whatever they do at infinity.
        if zeros.is_empty() || !functions.iter().all(Fraction::is_polynomial) {
            doubtful.extend(self.places_at(cx, Site::Infinity));
        }
        let others: Vec<_> =
            doubtful.into_iter().filter(|&place| self.all_vanish_at(cx, &ideal, place)).collect();
        if zeros.len() + others.len() > 1 {
            return Err(refuse_label(label, &self.ambiguity(cx, &zeros, &others)?));
        }
        let Some(zero) = zeros.pop() else {
            let cause = "names no place: its polynomials have no common zero on the affine curve, \
                         nor a rational one at infinity; give an irreducible polynomial in x, and \
                         a factor of the equation modulo it";
            let place = others.first().ok_or_else(|| refuse_label(label, cause))?;
            return Ok(Named::Rational(*place));
        };
        Ok(match self.rational_places_at(cx, &zero).pop() {
            Some(place) => Named::Rational(place),
            None => Named::Higher(self.ideal_label(cx, &zero)?, zero.prime),
        })
    }

    /// The first few common zeros, and the rational places where a quotient reads 0/0.
    fn affine_zeros(
        &self,
        cx: Cx<S>,
        ideal: &[Quotient<S>],
        eliminant: &Poly<S>,
    ) -> (Vec<Zero<S>>, BTreeSet<Place<S>>) {
        let (mut zeros, mut doubtful) = (Vec::new(), BTreeSet::new());
        let primes = eliminant.factors(cx).into_iter();
        for zero in primes.flat_map(|(below, _)| self.affine_places_above(cx, &below)) {
            if !ideal.iter().all(|f| zero.is_zero_of(cx, &f.numerator)) {
                continue;
            }
            match ideal.iter().any(|f| zero.is_zero_of(cx, &f.denominator)) {
                true => doubtful.extend(self.rational_places_at(cx, &zero)),
                false => zeros.push(zero),
            }
            if zeros.len() > SUGGESTIONS {
                break;
            }
        }
        (zeros, doubtful)
    }

    fn all_vanish_at(&self, cx: Cx<S>, ideal: &[Quotient<S>], place: Place<S>) -> bool {
        let branch = self.branch(cx, place);
        let order = |f: &Equation<S>| branch.valuation(cx, &self.oriented_equation(cx, f.clone()));
        ideal.iter().all(|f| order(&f.numerator) > order(&f.denominator))
    }

    fn ambiguity(&self, cx: Cx<S>, zeros: &[Zero<S>], others: &[Place<S>]) -> Result<String> {
        let mut labels: Vec<_> = others.iter().map(Place::to_string).collect();
        for zero in zeros {
            let same_point =
                |other: &&Zero<S>| other.prime.below == zero.prime.below && other.h == zero.h;
            match self.rational_places_at(cx, zero) {
                places if !places.is_empty() => labels.extend(places.iter().map(Place::to_string)),
                _ if zeros.iter().filter(same_point).count() > 1 => {}
                _ => labels.push(self.ideal_label(cx, zero)?),
            }
        }
        labels.sort();
        labels.dedup();
        let way_out = match labels.is_empty() {
            true => "they share singular points, so choose another place".into(),
            false => format!("use {}", choices(labels)),
        };
        Ok(format!("is ambiguous: its polynomials cut out several places; {way_out}"))
    }

    fn oriented_equation(&self, cx: Cx<S>, f: Equation<S>) -> Equation<S> {
        if self.exchanged { f.exchanged(cx) } else { f }
    }

    /// Those at its point, if the place is rational.
    fn rational_places_at(&self, cx: Cx<S>, zero: &Zero<S>) -> Vec<Place<S>> {
        if zero.prime.degree > 1 {
            return Vec::new();
        }
        let (x, y) = self.oriented(cx.neg(zero.prime.below[0]), cx.neg(zero.h.coefficient(0, 0)));
        self.places_at(cx, Site::Affine(x, y))
    }

    fn ideal_label(&self, cx: Cx<S>, zero: &Zero<S>) -> Result<String> {
        let text = |f: Equation<S>| self.oriented_equation(cx, f).text(&cx);
        let p = Equation::new(vec![zero.prime.below.clone()]);
        Ok(format!("({}, {})", text(p)?, text(zero.h.clone())?))
    }

    /// The places above a prime of F[x] where y has no pole.
    fn affine_places_above(&self, cx: Cx<S>, below: &Poly<S>) -> Vec<Zero<S>> {
        let residues = Residues::new(cx, &self.finite.table, below);
        let (times, cofactor) = without_factor(cx, self.model.lead(), below);
        let unit = residues.prime.inverse(cx, &cofactor).expect("coprime");
        let zero = |idempotent: &Vector<S>| {
            let prime = residues.place(cx, idempotent, false);
            // y is scaled_y over the lead. The separator clears its poles at the other places.
            let mut y = self.finite.scaled_y.0.times(cx, &unit);
            if times > 0 {
                let divisor = [(&prime, (times * prime.ramification) as i64)];
                let separator = Generator::new(cx, &self.finite, below, &divisor).numerator;
                let power = |exponent: usize| Modulus::new(cx, below.pow(cx, exponent as u64));
                let product = self.finite.mul(cx, &y, &separator, &power(times + 1));
                let (quotient, remainder) = product.div_rem(cx, &power(times));
                y = remainder.is_zero().then_some(quotient)?;
            }
            let h = residues.minimal_polynomial(cx, &y, idempotent, prime.degree);
            Some(Zero { prime, h })
        };
        residues.idempotents(cx).iter().filter_map(zero).collect()
    }
}

fn choices(labels: Vec<impl ToString>) -> String {
    let shown = labels.iter().take(SUGGESTIONS).map(ToString::to_string);
    let more = (labels.len() > SUGGESTIONS).then(|| "...".to_string());
    let list = shown.chain(more).collect::<Vec<_>>().join(", ");
    if labels.len() > 1 { format!("one of {list}") } else { list }
}
