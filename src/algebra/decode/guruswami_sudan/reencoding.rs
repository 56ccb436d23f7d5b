//! Re-encoding, after Kötter and Vardy: subtract a codeword that agrees with the word on whole
//! fibres of x. If g(x) vanishes there, their conditions only say that g^(s − t) divides Qₜ.

use std::sync::Arc;

use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, FunctionRing, Twist, multiples_within};
use crate::algebra::decode::jets::Jets;
use crate::algebra::decode::multiplicities::{full_fibre_count, full_fibres};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Row, Weights};
use crate::algebra::poly::{Modulus, Poly, polys_bytes};
use crate::algebra::{Cx, PartKind};

const REENCODING: PartKind = PartKind { name: "reencoding", purpose: "the data for re-encoding" };
/// It pays once it spares this share of the places, and this many conditions.
const LEAST_SHARE: usize = 8;
const LEAST_CONDITIONS: usize = 128;

pub(super) struct Reencoding<S> {
    rank: usize,
    covered: Vec<bool>,
    /// g
    vanishing: Modulus<S>,
    /// g^s, g^(s − 1), ..., g.
    powers: Vec<Poly<S>>,
}

/// How many fibres to re-encode: as many as L(G) can always match, or none if it does not pay.
pub(super) fn fibre_count<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    multiplicity: usize,
) -> usize {
    let ring = code.ring();
    let highest = ring.orders(cx, 1).into_iter().fold(i64::MIN, i64::max);
    let count = full_fibre_count(cx, code).min(multiples_within(highest, 0, ring.rank()));
    let places = count * ring.rank();
    let conditions = places.saturating_mul(multiplicity).saturating_mul(multiplicity + 1) / 2;
    if places * LEAST_SHARE >= ring.x_values().len() && conditions >= LEAST_CONDITIONS {
        count
    } else {
        0
    }
}

impl<S: Symbol> Reencoding<S> {
    pub fn of(
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        fibres: usize,
        multiplicity: usize,
    ) -> Arc<Self> {
        code.kept.get(cx, &REENCODING, &[fibres as i64, multiplicity as i64], |cx| {
            let built = Self::new(cx, code.ring(), fibres, multiplicity);
            let modulus = [built.vanishing.poly(), built.vanishing.reciprocal()];
            (built.covered.len() + polys_bytes(built.powers.iter().chain(modulus)), built)
        })
    }

    fn new(cx: Cx<S>, ring: &dyn FunctionRing<S>, fibres: usize, multiplicity: usize) -> Self {
        let (rank, xs) = (ring.rank(), ring.x_values());
        let (mut covered, mut roots) = (vec![false; xs.len()], Vec::new());
        for first in full_fibres(ring).take(fibres) {
            covered[first..][..rank].fill(true);
            roots.push(xs[first]);
        }
        let vanishing = Poly::from_roots(cx, &roots);
        let next = |power: &Poly<S>| Some(power.mul(cx, &vanishing));
        let mut powers: Vec<Poly<S>> =
            std::iter::successors(Some(vanishing.clone()), next).take(multiplicity).collect();
        powers.reverse();
        Self { rank, covered, vanishing: Modulus::new(cx, vanishing), powers }
    }

    /// At the other places, for the quotients Qₜ / g^(s − t).
    pub fn jets(&self, cx: Cx<S>, code: &EvaluationCode<S>, twists: &[Twist]) -> Arc<Jets<S>> {
        let sizes = [self.vanishing.degree() as i64, self.powers.len() as i64];
        code.kept.get(cx, &REENCODING, &[&sizes, twists].concat(), |cx| {
            let jets = self.new_jets(cx, code.ring(), twists);
            (jets.bytes(), jets)
        })
    }

    fn new_jets(&self, cx: Cx<S>, ring: &dyn FunctionRing<S>, twists: &[Twist]) -> Jets<S> {
        let (rank, multiplicity) = (self.rank, self.powers.len());
        let vanishing = self.vanishing.poly();
        // C(i + b, b) for each i, which is the running sum of those for b − 1.
        let mut binomials = vec![S::ONE; vanishing.len()];
        let derivative = |b: usize| {
            let mut function = vec![Poly::zero(); rank];
            let mut terms = vanishing.high(b).into_vec();
            let len = terms.len();
            cx.mul_slice(&mut terms, &binomials[..len]);
            function[0] = Poly::new(terms);
            (1..len).for_each(|i| binomials[i] = cx.add(binomials[i], binomials[i - 1]));
            ring.evaluate(cx, &function, 0)
        };
        let derivatives: Vec<Vec<S>> = (0..multiplicity).map(derivative).collect();
        let places = (0..self.covered.len()).filter(|&place| !self.covered[place]);
        let mut jets = Jets::new(cx, ring, places, twists, multiplicity);
        jets.multiply_by_powers(cx, &derivatives);
        jets
    }

    /// Subtracts from `values` a function of L(G) that matches them on the fibres, and returns it.
    pub fn subtract(&self, cx: Cx<S>, ring: &dyn FunctionRing<S>, values: &mut [S]) -> Function<S> {
        let offset: Function<S> = ring
            .interpolate(cx, values, 1)
            .into_iter()
            .map(|c| self.vanishing.reduce(cx, c))
            .collect();
        cx.sub_slice(values, &ring.evaluate(cx, &offset, 1));
        offset
    }

    /// The power of g that each column is divided by, for those that are.
    fn factors(&self) -> impl Iterator<Item = &Poly<S>> {
        self.powers.iter().flat_map(|power| std::iter::repeat_n(power, self.rank))
    }

    pub fn adjust(&self, weights: &mut Weights) {
        let shifts = weights.shifts.iter_mut().zip(self.factors());
        shifts.for_each(|(shift, factor)| *shift += (self.rank * (factor.len() - 1)) as i64);
    }

    pub fn divide(&self, cx: Cx<S>, row: &mut Row<S>) {
        row.iter_mut()
            .zip(self.factors())
            .for_each(|(entry, factor)| *entry = entry.div(cx, factor));
    }

    pub fn restore(&self, cx: Cx<S>, row: &mut Row<S>) {
        row.iter_mut()
            .zip(self.factors())
            .for_each(|(entry, factor)| *entry = entry.mul(cx, factor));
    }
}
