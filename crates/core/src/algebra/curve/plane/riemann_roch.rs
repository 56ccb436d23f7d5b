//! Riemann–Roch spaces, after Hess, "Computing Riemann–Roch spaces in algebraic function fields
//! and related topics": an ideal of the finite maximal order, reduced against one at infinity.

use super::PlaneCurve;
use super::order::Order;
use super::residues::Prime;
use super::vector::{Vector, diagonal, longest, multiples, product};
use crate::algebra::field::Symbol;
use crate::algebra::field::integers::power;
use crate::algebra::module::{Reducer, Weights, reduce};
use crate::algebra::poly::{Modulus, Poly};
use crate::algebra::work::Reservation;
use crate::algebra::{Arrange, Cx};

/// The weight of columns that a reduction only carries along.
const CARRIED: i64 = -(1 << 40);
/// How many square matrices of a generator's degree are alive during a reduction.
const MATRICES: usize = 8;

/// Places and their multiplicities.
pub type Divisor<'p, S> = [(&'p Prime<S>, i64)];

/// A basis over F, in the powers of y over one denominator.
pub struct Space<S> {
    pub numerators: Vec<Vector<S>>,
    pub denominator: Poly<S>,
}

impl<S: Symbol> Space<S> {
    /// With a monic denominator that shares no factor with all the numerators.
    pub fn in_lowest_terms(self, cx: Cx<S>) -> Self {
        let mut common = self.denominator.monic(&cx);
        for entry in self.numerators.iter().flat_map(Vector::to_polys) {
            cx.check();
            if common.len() > 1 {
                common = common.gcd(cx, &entry);
            }
        }
        let denominator = self.denominator.div(cx, &common).monic(&cx);
        let common = Modulus::new(cx, common);
        let cancelled = |numerator: Vector<S>| match common.degree() {
            0 => numerator,
            _ => numerator.div_rem(cx, &common).0,
        };
        Self { numerators: self.numerators.into_iter().map(cancelled).collect(), denominator }
    }
}

/// numerator/p^pole has the valuations of minus a divisor above p.
pub struct Generator<S> {
    pub numerator: Vector<S>,
    pub pole: u64,
    /// The numerator divides this power of p, locally.
    reach: u64,
}

impl<S: Symbol> Generator<S> {
    /// The places must be distinct, and all lie above `below`.
    pub fn new(cx: Cx<S>, order: &Order<S>, below: &Poly<S>, divisor: &Divisor<S>) -> Self {
        let powers_of_p = |prime: &Prime<S>, multiplicity: i64| {
            (multiplicity.max(0) as u64).div_ceil(prime.ramification as u64)
        };
        let pole: u64 = divisor.iter().map(|&(prime, m)| powers_of_p(prime, m)).sum();
        let zero = divisor.iter().map(|&(prime, m)| powers_of_p(prime, -m)).max();
        let reach = pole + zero.unwrap_or(0);
        let _room = room(cx, order.rank(), (reach as usize + 1) * (below.len() - 1));

        let modulus = Modulus::new(cx, below.pow(cx, reach + 1));
        let mul = |a: &Vector<S>, b: &Vector<S>| order.mul(cx, a, b, &modulus);
        let one = Vector::single(order.rank(), 0, &[S::ONE]);
        let mut numerator = one.clone();
        for &(prime, multiplicity) in divisor {
            // separator/p has valuation −e here and 0 at the others.
            let separators = powers_of_p(prime, multiplicity);
            let excess = separators as i64 * prime.ramification as i64 - multiplicity;
            for (base, exponent) in
                [(&prime.separator, separators), (&prime.uniformiser, excess as u64)]
            {
                numerator = mul(&numerator, &power(one.clone(), base, exponent, mul));
            }
        }
        Self { numerator, pole, reach }
    }
}

impl<S: Symbol> PlaneCurve<S> {
    /// L(divisor)
    pub fn riemann_roch(&self, cx: Cx<S>, divisor: &Divisor<S>) -> Space<S> {
        let (order, rank) = (&self.finite, self.finite.rank());
        let (infinite, finite): (Vec<_>, Vec<_>) =
            merged(cx, divisor).iter().partition(|(prime, _)| prime.at_infinity);
        let (ideal, denominator) = finite_ideal(cx, order, finite);

        // f has no excess pole at infinity if f times this generator has none at all.
        let opposite: Vec<_> = infinite.iter().map(|&(prime, m)| (prime, -m)).collect();
        let generator = Generator::new(cx, &self.infinite, &Poly::x(), &opposite);
        let (weight, _) = generator.numerator.leading(&order.weights).expect("not zero");
        let scale = self.infinite.flip(&generator.numerator, weight);
        let most = denominator.len() as i64 - 1 + weight - generator.pole as i64;

        let _room = room(cx, rank, longest(&ideal) + scale.len());
        let scaled = product(cx, &ideal, &multiples(cx, &scale, &order.table));
        let pairs = scaled.into_iter().zip(ideal).map(|(a, b)| Vector::join(&[a, b]));
        let shifts = [&order.weights[..], &vec![CARRIED; rank]].concat();
        let pairs = reduced(cx, pairs, &shifts);

        let count = |pair: &Vector<S>| most + 1 - pair.leading(&shifts).expect("not zero").0;
        let counts: Vec<usize> = pairs.iter().map(|pair| count(pair).max(0) as usize).collect();
        let ideal: Vec<_> = pairs.iter().map(|pair| pair.split(rank).swap_remove(1)).collect();
        let basis = product(cx, &ideal, &order.numerators);
        let len = longest(&basis) + counts.iter().max().unwrap_or(&0);
        let symbols = counts.iter().sum::<usize>().saturating_mul(rank * len);
        let _room = cx.reserve::<S>(symbols, "a Riemann–Roch space");
        let mut numerators = Vec::new();
        for (function, &count) in basis.iter().zip(&counts) {
            let multiple = |shift| Vector::zero(rank).plus(&cx, S::ONE, shift, function);
            numerators.extend((0..count).map(multiple));
        }
        Space { numerators, denominator: denominator.mul(cx, &order.denominator) }
    }
}

/// The divisor with each place once, and no multiplicity 0.
fn merged<'p, S: Symbol>(cx: Cx<S>, divisor: &Divisor<'p, S>) -> Vec<(&'p Prime<S>, i64)> {
    let mut terms: Vec<(&Prime<S>, i64)> = Vec::new();
    for &(prime, multiplicity) in divisor {
        cx.check();
        match terms.iter_mut().find(|(other, _)| *other == prime) {
            Some((_, sum)) => *sum += multiplicity,
            None => terms.push((prime, multiplicity)),
        }
    }
    terms.retain(|&(_, multiplicity)| multiplicity != 0);
    terms
}

/// A basis, over a denominator, of the functions whose finite poles a divisor allows.
fn finite_ideal<S: Symbol>(
    cx: Cx<S>,
    order: &Order<S>,
    mut divisor: Vec<(&Prime<S>, i64)>,
) -> (Vec<Vector<S>>, Poly<S>) {
    let (mut ideal, mut denominator) = (diagonal(order.rank(), &[S::ONE]), Poly::one());
    divisor.arrange_by(|a, b| a.0.below[..].cmp(&b.0.below));
    for fibre in divisor.chunk_by(|a, b| a.0.below == b.0.below) {
        let below = &fibre[0].0.below;
        let generator = Generator::new(cx, order, below, fibre);
        let modulus = below.pow(cx, generator.reach);
        let _room = room(cx, order.rank(), longest(&ideal) + modulus.len());
        let factor = multiples(cx, &generator.numerator, &order.table);
        let local = ideal.iter().map(|row| row.times(cx, &modulus));
        let rows = local.chain(product(cx, &ideal, &factor));
        ideal = reduced(cx, rows, &order.weights);
        denominator = denominator.mul(cx, &below.pow(cx, generator.pole));
    }
    (ideal, denominator)
}

fn reduced<S: Symbol>(
    cx: Cx<S>,
    rows: impl Iterator<Item = Vector<S>>,
    shifts: &[i64],
) -> Vec<Vector<S>> {
    let weights = Weights { scale: 1, shifts: shifts.to_vec() };
    let rows = rows.map(|row| row.to_polys()).collect();
    let rows = reduce(cx, rows, &weights, Reducer::MuldersStorjohann);
    rows.iter().map(|row| Vector::from_polys(row)).collect()
}

fn room<S: Symbol>(cx: Cx<S>, rank: usize, len: usize) -> Reservation {
    let symbols = len.saturating_mul(MATRICES * rank * rank);
    cx.reserve::<S>(symbols, "the ideal of a divisor")
}
