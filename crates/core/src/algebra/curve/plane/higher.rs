//! Places of degree above 1, and their canonical labels. One that is alone at an affine point has
//! that point's ideal. Any other adds its degree to its site, as in `inf@2` or `(x, y)@2`, and a
//! number if that still leaves several: `inf@2#1`.

use super::PlaneCurve;
use super::equation::Equation;
use super::functions::without_factor;
use super::residues::{Prime, Residues};
use super::riemann_roch::{Generator, Space};
use super::vector::{Vector, longest, multiples};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::{Arrange, Cx, Result};

/// A place and its canonical label.
pub(super) type Labelled<S> = (String, Prime<S>);

/// An affine place, and its point's ideal (p(x), h(x, y)) in the model.
pub(super) struct Zero<S> {
    pub prime: Prime<S>,
    pub h: Equation<S>,
}

impl<S: Symbol> Zero<S> {
    pub fn is_zero_of(&self, cx: Cx<S>, f: &Equation<S>) -> bool {
        let vanishes = |row: &Poly<S>| row.rem(cx, &self.prime.below).is_zero();
        f.pseudo_remainder(cx, &self.h).rows().iter().all(vanishes)
    }
}

impl<S: Symbol> PlaneCurve<S> {
    /// The places above a prime of F[x]: the affine ones, and those where y has a pole.
    pub(super) fn fibre_of(&self, cx: Cx<S>, below: &Poly<S>) -> (Vec<Zero<S>>, Vec<Prime<S>>) {
        let residues = Residues::new(cx, &self.finite.table, below);
        let (times, cofactor) = without_factor(cx, self.model.lead(), below);
        let unit = residues.prime.inverse(cx, &cofactor).expect("coprime");
        let (mut zeros, mut poles) = (Vec::new(), Vec::new());
        for idempotent in &residues.idempotents(cx) {
            let prime = residues.place(cx, idempotent, false);
            // y is scaled_y over the lead. The separator clears its poles at the other places.
            let mut y = self.finite.scaled_y.0.times(cx, &unit);
            if times > 0 {
                let divisor = [(&prime, (times * prime.ramification) as i64)];
                let separator = Generator::new(cx, &self.finite, below, &divisor).numerator;
                let power = |exponent: usize| Modulus::new(cx, below.pow(cx, exponent as u64));
                let product = self.finite.mul(cx, &y, &separator, &power(times + 1));
                let (quotient, remainder) = product.div_rem(cx, &power(times));
                if !remainder.is_zero() {
                    poles.push(prime);
                    continue;
                }
                y = quotient;
            }
            let h = residues.minimal_polynomial(cx, &y, idempotent, prime.degree);
            zeros.push(Zero { prime, h });
        }
        (zeros, poles)
    }

    /// The places of degree above 1 on the line at infinity, where x or y has a pole.
    pub(super) fn far_primes(&self, cx: Cx<S>) -> Vec<Prime<S>> {
        let mut primes = self.primes_at_infinity(cx);
        for (below, _) in self.model.lead().factors(cx) {
            primes.extend(self.fibre_of(cx, &below).1);
        }
        primes.retain(|prime| prime.degree > 1);
        primes
    }

    pub(super) fn far_places(&self, cx: Cx<S>, degree: usize) -> Vec<Labelled<S>> {
        self.numbered(cx, "inf", degree, self.far_primes(cx))
    }

    /// The affine places of a degree above 1 over a prime of F[x], point by point.
    pub(super) fn affine_places(
        &self,
        cx: Cx<S>,
        below: &Poly<S>,
        degree: usize,
    ) -> Result<Vec<Labelled<S>>> {
        let mut zeros = self.fibre_of(cx, below).0;
        zeros.arrange_by_key(|zero| -> Vec<_> {
            zero.h.terms().map(|(i, j, c)| [j as u64, i as u64, c.to_u64()]).collect()
        });
        let mut places = Vec::new();
        for point in zeros.chunk_by(|a, b| a.h == b.h) {
            if point.iter().any(|zero| zero.prime.degree == degree) {
                let ideal = self.ideal_label(cx, &point[0])?;
                let primes = point.iter().map(|zero| zero.prime.clone());
                match point {
                    [alone] => places.push((ideal, alone.prime.clone())),
                    _ => places.extend(self.numbered(cx, &ideal, degree, primes.collect())),
                }
            }
        }
        Ok(places)
    }

    /// Any places of degree above 1. Those of one site come in the order of their numbers.
    pub(super) fn with_labels(&self, cx: Cx<S>, primes: &[Prime<S>]) -> Result<Vec<Labelled<S>>> {
        let mut places: Vec<Labelled<S>> = Vec::new();
        for prime in primes {
            let holds_it = |places: &[Labelled<S>]| places.iter().any(|place| place.1 == *prime);
            if holds_it(&places) {
                continue;
            }
            let mut peers = match prime.at_infinity {
                true => Vec::new(),
                false => self.affine_places(cx, &prime.below, prime.degree)?,
            };
            if !holds_it(&peers) {
                peers = self.far_places(cx, prime.degree);
            }
            places.extend(peers.into_iter().filter(|peer| primes.contains(&peer.1)));
        }
        Ok(places)
    }

    pub(super) fn ideal_label(&self, cx: Cx<S>, zero: &Zero<S>) -> Result<String> {
        let text = |f: Equation<S>| self.oriented_equation(cx, f).text(&cx);
        let p = Equation::new(vec![zero.prime.below.clone()]);
        Ok(format!("({}, {})", text(p)?, text(zero.h.clone())?))
    }

    /// Those of this degree among the places at a site.
    fn numbered(
        &self,
        cx: Cx<S>,
        site: &str,
        degree: usize,
        mut primes: Vec<Prime<S>>,
    ) -> Vec<Labelled<S>> {
        primes.retain(|prime| prime.degree == degree);
        let is_alone = primes.len() == 1;
        // It does not ask a lone place for its key.
        primes.arrange_by_key(|prime| self.fingerprint(cx, prime));
        let label = |number: usize| match is_alone {
            true => format!("{site}@{degree}"),
            false => format!("{site}@{degree}#{number}"),
        };
        (0..).map(label).zip(primes).collect()
    }

    /// What places are numbered by. Ids rest on it, so it depends on no choice of a basis: it is the
    /// least common denominator of L(m·(x)∞ − P), and then the reduced echelon form of the
    /// numerators. m is the least that gives a degree of 2g, so that the space tells P from others.
    fn fingerprint(&self, cx: Cx<S>, prime: &Prime<S>) -> Vec<u64> {
        let (rank, poles) = (self.finite.rank(), self.primes_at_infinity(cx));
        let m = (2 * self.genus() + prime.degree).div_ceil(rank);
        let poles = poles.iter().map(|pole| (pole, (m * pole.ramification) as i64));
        let divisor: Vec<_> = poles.chain([(prime, -1)]).collect();
        let Space { numerators, denominator } = self.riemann_roch(cx, &divisor).in_lowest_terms(cx);
        let width = rank * longest(&numerators);
        let _room = cx.reserve::<u64>(2 * numerators.len() * width, "a Riemann–Roch space");
        let mut echelon = Matrix::from_rows(width, numerators.iter().map(Vector::data));
        echelon.row_reduce(cx);
        let symbols = denominator.iter().chain(echelon.entries()).map(|c| c.to_u64());
        [denominator.len() as u64, width as u64].into_iter().chain(symbols).collect()
    }

    /// The order at a place of f times the model's lead to the power `y_degree`, which is at least
    /// f's. f must not vanish on the whole curve.
    pub(super) fn scaled_valuation(
        &self,
        cx: Cx<S>,
        f: &Equation<S>,
        y_degree: usize,
        prime: &Prime<S>,
    ) -> i64 {
        let (mut order, rank) = (&self.finite, self.finite.rank());
        let times_y = multiples(cx, &order.scaled_y.0, &order.table);
        let (mut value, mut scale) = (Vector::zero(rank), Poly::one());
        for j in (0..=y_degree).rev() {
            let row = f.rows().get(j).map_or_else(Poly::zero, |row| row.mul(cx, &scale));
            value = value.apply(cx, &times_y).plus(&cx, S::ONE, 0, &Vector::single(rank, 0, &row));
            scale = scale.mul(cx, self.model.lead());
        }
        let mut valuation = 0;
        if prime.at_infinity {
            let (weight, _) = value.leading(&order.weights).expect("not zero");
            (value, order) = (order.flip(&value, weight), &self.infinite);
            valuation = -weight * prime.ramification as i64;
        }
        // Over p, this has a simple pole at the place and no other above p.
        let lowering = Generator::new(cx, order, &prime.below, &[(prime, 1)]).numerator;
        let lowering = multiples(cx, &lowering, &order.table);
        let below = Modulus::new(cx, prime.below.clone());
        loop {
            cx.check();
            let (quotient, remainder) = value.apply(cx, &lowering).div_rem(cx, &below);
            if !remainder.is_zero() {
                return valuation;
            }
            (value, valuation) = (quotient, valuation + 1);
        }
    }
}
