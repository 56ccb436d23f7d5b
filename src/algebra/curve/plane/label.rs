//! The labels of places: `[3,5]`, `[0,0]#1`, `inf`, `inf#0` and `(x^2 + 1, y^2 + x - 3)`.
//!
//! Errors have no pointer; the caller knows which field it read.

use std::fmt;

use super::PlaneCurve;
use super::equation::Equation;
use super::functions::without_factor;
use super::residues::{Prime, Residues};
use super::riemann_roch::Generator;
use super::vector::Vector;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::{Cx, Error, ErrorKind, Result};

/// How many labels an error offers.
const SUGGESTIONS: usize = 8;
/// How many values of x are searched for them.
const SEARCHED: usize = 256;
/// How many characters of a label an error quotes.
const QUOTED: usize = 80;

/// What a label says before its `#`. The whole line at infinity is one site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Site<S> {
    Affine(S, S),
    Infinity,
}

/// A rational place. It displays as its label, and sorts in the default order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place<S> {
    pub site: Site<S>,
    /// None for the only rational place at its site.
    pub number: Option<u16>,
}

impl<S: Symbol> Place<S> {
    pub(super) fn all_at(site: Site<S>, count: usize) -> Vec<Self> {
        let place = |i: usize| Self { site, number: (count > 1).then_some(i as u16) };
        (0..count).map(place).collect()
    }
}

impl<S: Symbol> fmt::Display for Place<S> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.site {
            Site::Affine(x, y) => write!(f, "[{x},{y}]")?,
            Site::Infinity => write!(f, "inf")?,
        }
        self.number.map_or(Ok(()), |number| write!(f, "#{number}"))
    }
}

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

impl<S: Symbol> PlaneCurve<S> {
    pub fn resolve(&self, cx: Cx<S>, label: &str) -> Result<Named<S>> {
        match bracketed(label, '(', ')') {
            Some(polynomials) => self.resolve_ideal(cx, label, polynomials),
            None => self.resolve_site(cx, label).map(Named::Rational),
        }
    }

    fn resolve_site(&self, cx: Cx<S>, label: &str) -> Result<Place<S>> {
        let Some((site, number)) = read_site(label) else {
            return Err(refusal(
                label,
                "is not a label; write [3,5] for the place at a point, inf for the one at infinity, \
                 [0,0]#1 or inf#0 where there are several, or (x^2 + 1, y^2 + x - 3) for the one \
                 that those polynomials cut out",
            ));
        };
        let site = match site {
            Site::Infinity => Site::Infinity,
            Site::Affine(x, y) if x.max(y) < cx.order() => {
                Site::Affine(S::from_u64(x), S::from_u64(y))
            }
            Site::Affine(..) => {
                let top = cx.order() - 1;
                let cause = format!("has a coordinate outside the field; use symbols 0 to {top}");
                return Err(refusal(label, &cause));
            }
        };
        let places = self.places_at(cx, site);
        let cause = match (&places[..], number) {
            (&[place], None) => return Ok(place),
            (_, Some(number)) if number < places.len() => return Ok(places[number]),
            ([], _) => return Err(refusal(label, &self.no_place_at(cx, site))),
            (_, None) => format!("is ambiguous: {} rational places lie there", places.len()),
            (_, Some(_)) => {
                format!("names no place: the last there has number {}", places.len() - 1)
            }
        };
        Err(refusal(label, &format!("{cause}; use {}", choices(places))))
    }

    /// Why a site names no place, and the labels that would do.
    fn no_place_at(&self, cx: Cx<S>, site: Site<S>) -> String {
        let (cause, start) = match site {
            Site::Infinity => ("the curve has no rational place at infinity", 0),
            Site::Affine(x, y) if self.equation.fibre(&cx, x).evaluate(&cx, y).is_zero() => {
                ("the point is singular, and no branch there is rational", x.index())
            }
            Site::Affine(x, _) => ("the point is not on the curve", x.index()),
        };
        let xs = (start..start + SEARCHED.min(cx.order() as usize)).map(|x| x as u64 % cx.order());
        let nearby = xs.flat_map(|x| self.places_with_x(cx, S::from_u64(x)));
        let nearby = nearby.chain(self.places_at(cx, Site::Infinity));
        match nearby.take(SUGGESTIONS).collect::<Vec<_>>() {
            places if places.is_empty() => format!("names no place: {cause}; choose another curve"),
            places => format!(
                "names no place: {cause}; use {}, or another that POST /v1/curves/describe lists",
                choices(places)
            ),
        }
    }

    fn resolve_ideal(&self, cx: Cx<S>, label: &str, polynomials: &str) -> Result<Named<S>> {
        let (mut ideal, mut eliminant) = (Vec::new(), Poly::zero());
        let mut room = cx.work.reserve(0, "a label");
        for text in polynomials.split(',') {
            let f = self.oriented_equation(cx, Equation::parse(cx, text)?);
            eliminant = eliminant.gcd(cx, &self.model.eliminant(cx, &f));
            ideal.push(f);
            room.grow_to(ideal.iter().map(Equation::bytes).sum(), "a label")?;
        }
        if eliminant.is_zero() {
            let cause = "vanishes on the whole curve; give polynomials that cut out one place";
            return Err(refusal(label, cause));
        }
        let primes = eliminant.factors(cx).into_iter();
        let zeros = primes.flat_map(|(below, _)| self.affine_places_above(cx, &below));
        let is_zero = |zero: &Zero<S>| {
            let vanishes = |row: &Poly<S>| row.rem(cx, &zero.prime.below).is_zero();
            let mut rests = ideal.iter().map(|f| f.pseudo_remainder(cx, &zero.h));
            rests.all(|rest| rest.rows().iter().all(vanishes))
        };
        let mut zeros: Vec<_> = zeros.filter(is_zero).take(SUGGESTIONS + 1).collect();
        if zeros.len() > 1 {
            return Err(refusal(label, &self.ambiguity(cx, &zeros)?));
        }
        let Some(zero) = zeros.pop() else {
            let cause = "names no place: its polynomials have no common zero on the affine curve; \
                         give an irreducible polynomial in x, and a factor of the equation modulo it";
            return Err(refusal(label, cause));
        };
        Ok(match self.rational_places_at(cx, &zero).pop() {
            Some(place) => Named::Rational(place),
            None => Named::Higher(self.ideal_label(cx, &zero)?, zero.prime),
        })
    }

    fn ambiguity(&self, cx: Cx<S>, zeros: &[Zero<S>]) -> Result<String> {
        let mut labels = Vec::new();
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

fn bracketed(text: &str, open: char, close: char) -> Option<&str> {
    text.trim().strip_prefix(open)?.strip_suffix(close)
}

/// The site of a label, and the number after its `#`.
fn read_site(label: &str) -> Option<(Site<u64>, Option<usize>)> {
    let (site, number) = match label.split_once('#') {
        Some((site, number)) => (site, Some(number.trim().parse().ok()?)),
        None => (label, None),
    };
    let is_site = |name: &&str| site.trim().eq_ignore_ascii_case(name);
    if ["inf", "infinity", "∞"].iter().any(is_site) {
        return Some((Site::Infinity, number));
    }
    let (x, y) = bracketed(site, '[', ']')?.split_once(',')?;
    Some((Site::Affine(x.trim().parse().ok()?, y.trim().parse().ok()?), number))
}

fn choices(labels: Vec<impl ToString>) -> String {
    let shown = labels.iter().take(SUGGESTIONS).map(ToString::to_string);
    let more = (labels.len() > SUGGESTIONS).then(|| "...".to_string());
    let list = shown.chain(more).collect::<Vec<_>>().join(", ");
    if labels.len() > 1 { format!("one of {list}") } else { list }
}

fn refusal(label: &str, cause: &str) -> Error {
    let quoted: String = label.chars().take(QUOTED).collect();
    Error::new(ErrorKind::InvalidSpec, format!("the place {quoted:?} {cause}"))
}
