//! The places that labels name: `[3,5]`, `[0,0]#1`, `inf`, `inf#0`, `(x^2 + 1, y^2 + x - 3)`
//! and `inf@2`.
//!
//! Errors have no pointer; the caller knows which field it read.

use std::collections::BTreeSet;

use super::PlaneCurve;
use super::branch::Point;
use super::equation::{Equation, VARIABLES};
use super::higher::Zero;
use super::place::{Place, Site};
use super::residues::Prime;
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::algebra::text::{Fraction, Label, Locus, Notation, refuse_label};
use crate::algebra::work::Reservation;
use crate::algebra::{Arrange, Cx, Result};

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

/// A function of the model's x and y.
struct Quotient<S> {
    numerator: Equation<S>,
    denominator: Equation<S>,
}

/// The functions of a label, but for any that vanish on the whole curve.
struct Ideal<S> {
    functions: Vec<Quotient<S>>,
    /// Vanishes below each affine zero.
    eliminant: Poly<S>,
    is_polynomial: bool,
    _room: Reservation,
}

impl<S: Symbol> PlaneCurve<S> {
    pub fn resolve(&self, cx: Cx<S>, label: &str) -> Result<Named<S>> {
        match Label::parse(label, &Notation::new(&VARIABLES), cx.field, cx.work)? {
            Label::ZeroOf(functions) => self.resolve_ideal(cx, label, &functions),
            Label::At(locus, number) => self
                .resolve_locus(cx, locus, number)
                .map(Named::Rational)
                .map_err(|cause| refuse_label(label, &cause)),
            Label::OfDegree { site, degree, number } => {
                let mut primes = match *site {
                    Label::ZeroOf(functions) => {
                        self.higher_zeros(cx, &self.read_ideal(cx, label, &functions)?)
                    }
                    Label::At(Locus::Affine(x, y), _) => self.higher_at(cx, S::new(x), S::new(y)),
                    _ => self.far_primes(cx),
                };
                if primes.iter().all(|prime| prime.degree != degree) {
                    let others = self.suggest(cx, &primes)?;
                    let cause = format!("names no place: none there has degree {degree}; {others}");
                    return Err(refuse_label(label, &cause));
                }
                primes.retain(|prime| prime.degree == degree);
                self.choose_higher(cx, label, &primes, number)
            }
        }
    }

    fn choose_higher(
        &self,
        cx: Cx<S>,
        label: &str,
        primes: &[Prime<S>],
        number: Option<usize>,
    ) -> Result<Named<S>> {
        let cause = match (primes.len(), number) {
            (count, Some(number)) if number >= count => {
                format!("names no place: the last there has number {}", count - 1)
            }
            (count @ 2.., None) => format!("is ambiguous: it fits {count} places"),
            _ => {
                let (label, prime) = self.with_labels(cx, primes)?.swap_remove(number.unwrap_or(0));
                return Ok(Named::Higher(label, prime));
            }
        };
        Err(refuse_label(label, &format!("{cause}; {}", self.suggest(cx, primes)?)))
    }

    /// The way out of a refusal, by these places of degree above 1.
    fn suggest(&self, cx: Cx<S>, primes: &[Prime<S>]) -> Result<String> {
        let places = self.with_labels(cx, &primes[..primes.len().min(SUGGESTIONS + 1)])?;
        Ok(match places.is_empty() {
            true => "POST /v1/curves/places lists the labels".into(),
            false => format!("use {}", choices(places.iter().map(|place| &place.0).collect())),
        })
    }

    /// The places of degree above 1 at a rational point.
    fn higher_at(&self, cx: Cx<S>, x: S, y: S) -> Vec<Prime<S>> {
        let (x, y) = self.oriented(x, y);
        let h = Equation::new(vec![Poly::constant(cx.neg(y)), Poly::one()]);
        let zeros = self.fibre_of(cx, &Poly::linear(&cx, x)).0.into_iter();
        zeros.filter(|zero| zero.h == h && zero.prime.degree > 1).map(|zero| zero.prime).collect()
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
        let higher = match locus {
            Locus::Infinity => self.far_primes(cx),
            Locus::Affine(x, y) if is_on_curve(S::new(x), S::new(y)) => {
                self.higher_at(cx, S::new(x), S::new(y))
            }
            _ => Vec::new(),
        };
        let cause = match self.suggest(cx, &higher) {
            Ok(way_out) if !higher.is_empty() => format!("{cause} (for higher degree, {way_out})"),
            _ => cause.to_owned(),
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

    fn read_ideal(&self, cx: Cx<S>, label: &str, functions: &[Fraction]) -> Result<Ideal<S>> {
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
        let is_polynomial = functions.iter().all(Fraction::is_polynomial);
        Ok(Ideal { functions: ideal, eliminant, is_polynomial, _room: room })
    }

    fn resolve_ideal(&self, cx: Cx<S>, label: &str, functions: &[Fraction]) -> Result<Named<S>> {
        let ideal = self.read_ideal(cx, label, functions)?;
        let (mut zeros, mut doubtful) = self.affine_zeros(cx, &ideal.functions, &ideal.eliminant);
        // Polynomials with an affine zero name that, whatever they do at infinity.
        if zeros.is_empty() || !ideal.is_polynomial {
            doubtful.extend(self.places_at(cx, Site::Infinity));
        }
        let is_zero = |&place: &Place<S>| self.all_vanish_at(cx, &ideal.functions, place);
        let others: Vec<_> = doubtful.into_iter().filter(is_zero).collect();
        if zeros.len() + others.len() > 1 {
            return Err(refuse_label(label, &self.ambiguity(cx, &zeros, &others)?));
        }
        if let Some(zero) = zeros.pop() {
            return Ok(match self.rational_places_at(cx, &zero).pop() {
                Some(place) => Named::Rational(place),
                None => Named::Higher(self.ideal_label(cx, &zero)?, zero.prime),
            });
        }
        if let Some(&place) = others.first() {
            return Ok(Named::Rational(place));
        }
        // These come last, so that they make no label of another place ambiguous.
        let primes = self.higher_zeros(cx, &ideal);
        if primes.is_empty() {
            let cause = "names no place: its functions have no common zero on the curve; give an \
                         irreducible polynomial in x, and a factor of the equation modulo it";
            return Err(refuse_label(label, cause));
        }
        self.choose_higher(cx, label, &primes, None)
    }

    /// All the common zeros of degree above 1.
    fn higher_zeros(&self, cx: Cx<S>, ideal: &Ideal<S>) -> Vec<Prime<S>> {
        let vanishes = |f: &Quotient<S>, prime: &Prime<S>| {
            let y_degree = f.numerator.y_degree().max(f.denominator.y_degree());
            let order = |part| self.scaled_valuation(cx, part, y_degree, prime);
            order(&f.numerator) > order(&f.denominator)
        };
        let mut primes = Vec::new();
        for (below, _) in ideal.eliminant.factors(cx) {
            for zero in self.fibre_of(cx, &below).0 {
                let is_zero = |f: &Quotient<S>| {
                    zero.is_zero_of(cx, &f.numerator)
                        && (!zero.is_zero_of(cx, &f.denominator) || vanishes(f, &zero.prime))
                };
                if ideal.functions.iter().all(is_zero) {
                    primes.push(zero.prime);
                }
            }
        }
        if primes.is_empty() || !ideal.is_polynomial {
            let far = self.far_primes(cx).into_iter();
            primes.extend(far.filter(|prime| ideal.functions.iter().all(|f| vanishes(f, prime))));
        }
        primes.retain(|prime| prime.degree > 1);
        primes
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
        for zero in primes.flat_map(|(below, _)| self.fibre_of(cx, &below).0) {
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
        let rational = zeros.iter().flat_map(|zero| self.rational_places_at(cx, zero));
        labels.extend(rational.map(|place| place.to_string()));
        let primes = zeros.iter().map(|zero| zero.prime.clone());
        let higher: Vec<_> = primes.filter(|prime| prime.degree > 1).collect();
        labels.extend(self.with_labels(cx, &higher)?.into_iter().map(|place| place.0));
        labels.arrange();
        labels.dedup();
        Ok(format!("is ambiguous: its polynomials cut out several places; use {}", choices(labels)))
    }

    pub(super) fn oriented_equation(&self, cx: Cx<S>, f: Equation<S>) -> Equation<S> {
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
}

fn choices(labels: Vec<impl ToString>) -> String {
    let shown = labels.iter().take(SUGGESTIONS).map(ToString::to_string);
    let more = (labels.len() > SUGGESTIONS).then(|| "...".to_string());
    let list = shown.chain(more).collect::<Vec<_>>().join(", ");
    if labels.len() > 1 { format!("one of {list}") } else { list }
}
