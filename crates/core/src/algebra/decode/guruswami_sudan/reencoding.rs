//! Re-encoding, after Kötter and Vardy: subtract a codeword that agrees with the word on whole
//! fibres of x. If g(x) vanishes on those of multiplicity s, their conditions only say that
//! g^(s − t) divides Qₜ.

use std::sync::Arc;

use super::triples::Triples;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, FunctionRing, Twist, multiples_within};
use crate::algebra::decode::jets::Jets;
use crate::algebra::decode::multiplicities::{full_fibre_count, full_fibres};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Row, Weights};
use crate::algebra::poly::{Modulus, Poly, polys_bytes};
use crate::algebra::{Arrange, Cx, PartKind};

const REENCODING: PartKind = PartKind { name: "reencoding", purpose: "the data for re-encoding" };
/// It pays once it spares this share of the places, and this many conditions.
const LEAST_SHARE: usize = 8;
const LEAST_CONDITIONS: usize = 128;

pub(super) struct Reencoding<S> {
    rank: usize,
    /// The multiplicity that it accounts for at each place.
    orders: Vec<u32>,
    /// Each s and its g, by falling s.
    factors: Vec<(usize, Poly<S>)>,
    /// The product of the g.
    vanishing: Modulus<S>,
    /// What divides Q₀, Q₁, ..., as far as it is not 1.
    powers: Vec<Poly<S>>,
}

/// The multiplicity on all of a full fibre, and its first place.
type Fibre = (u32, usize);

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
    /// On the first fibres, all with one multiplicity. It serves every word.
    pub fn of(
        cx: Cx<S>,
        code: &EvaluationCode<S>,
        fibres: usize,
        multiplicity: usize,
    ) -> Arc<Self> {
        code.kept.get(cx, &REENCODING, &[fibres as i64, multiplicity as i64], |cx| {
            let fibres = full_fibres(code.ring()).take(fibres);
            let fibres: Vec<Fibre> = fibres.map(|first| (multiplicity as u32, first)).collect();
            let built = Self::new(cx, code.ring(), &fibres);
            let others =
                [built.vanishing.poly(), built.vanishing.reciprocal(), &built.factors[0].1];
            (size_of_val(&built.orders[..]) + polys_bytes(built.powers.iter().chain(others)), built)
        })
    }

    /// On the fibres where the least of the `greatest` multiplicities is highest. None if it does
    /// not pay.
    pub fn on_most_reliable(cx: Cx<S>, code: &EvaluationCode<S>, greatest: &[u32]) -> Option<Self> {
        let ring = code.ring();
        let fibre = |first: usize| {
            let least = greatest[first..][..ring.rank()].iter().copied().min();
            least.filter(|&least| least > 0).map(|least| (least, first))
        };
        let mut fibres: Vec<Fibre> = full_fibres(ring).filter_map(fibre).collect();
        fibres.arrange();
        fibres.reverse();
        fibres.truncate(fibre_count(cx, code, fibres.first()?.0 as usize));
        (!fibres.is_empty()).then(|| Self::new(cx, ring, &fibres))
    }

    /// There must be fibres, by falling multiplicity.
    fn new(cx: Cx<S>, ring: &dyn FunctionRing<S>, fibres: &[Fibre]) -> Self {
        let (rank, xs) = (ring.rank(), ring.x_values());
        let mut orders = vec![0; xs.len()];
        fibres.iter().for_each(|&(order, first)| orders[first..][..rank].fill(order));
        let factor = |alike: &[Fibre]| {
            let roots: Vec<S> = alike.iter().map(|&(_, first)| xs[first]).collect();
            (alike[0].0 as usize, Poly::from_roots(cx, &roots))
        };
        let factors: Vec<_> = fibres.chunk_by(|a, b| a.0 == b.0).map(factor).collect();
        let (mut vanishing, mut powers) = (Poly::one(), Vec::<Poly<S>>::new());
        for order in (1..=factors[0].0).rev() {
            if let Some((_, g)) = factors.iter().find(|(s, _)| *s == order) {
                vanishing = vanishing.mul(cx, g);
            }
            let next = powers.last().map_or_else(|| vanishing.clone(), |p| p.mul(cx, &vanishing));
            powers.push(next);
        }
        powers.reverse();
        Self { rank, orders, factors, vanishing: Modulus::new(cx, vanishing), powers }
    }

    /// For one multiplicity: at the other places, for the quotients Qₜ / g^(s − t).
    pub fn jets(&self, cx: Cx<S>, code: &EvaluationCode<S>, twists: &[Twist]) -> Arc<Jets<S>> {
        let sizes = [self.vanishing.degree() as i64, self.powers.len() as i64];
        code.kept.get(cx, &REENCODING, &[&sizes, twists].concat(), |cx| {
            let places = (0..self.orders.len()).filter(|&place| self.orders[place] == 0);
            let mut jets = Jets::new(cx, code.ring(), places, twists, self.powers.len());
            jets.multiply_by_powers(cx, &self.factors);
            (jets.bytes(), jets)
        })
    }

    /// For the quotients, from `jets` at every place: at those where conditions are left.
    pub fn jets_left(&self, cx: Cx<S>, jets: &Jets<S>, triples: &Triples<S>) -> Jets<S> {
        let is_left = |&place: &usize| match triples.at(place) {
            [only] => only.multiplicity > self.orders[place],
            all => !all.is_empty(),
        };
        let mut left = jets.selected(&jets.places().filter(is_left).collect::<Vec<_>>());
        left.multiply_by_powers(cx, &self.factors);
        left
    }

    /// A function of L(G) that matches `values` on the fibres, and its own values.
    pub fn offset(
        &self,
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        values: &[S],
    ) -> (Function<S>, Vec<S>) {
        let offset: Function<S> = ring
            .interpolate(cx, values, 1)
            .into_iter()
            .map(|c| self.vanishing.reduce(cx, c))
            .collect();
        let values = ring.evaluate(cx, &offset, 1);
        (offset, values)
    }

    /// What each column is divided by, for those that are.
    fn divisors(&self) -> impl Iterator<Item = &Poly<S>> {
        self.powers.iter().flat_map(|power| std::iter::repeat_n(power, self.rank))
    }

    pub fn adjust(&self, weights: &mut Weights) {
        let shifts = weights.shifts.iter_mut().zip(self.divisors());
        shifts.for_each(|(shift, factor)| *shift += (self.rank * (factor.len() - 1)) as i64);
    }

    pub fn divide(&self, cx: Cx<S>, row: &mut Row<S>) {
        row.iter_mut()
            .zip(self.divisors())
            .for_each(|(entry, factor)| *entry = entry.div(cx, factor));
    }

    pub fn restore(&self, cx: Cx<S>, row: &mut Row<S>) {
        row.iter_mut()
            .zip(self.divisors())
            .for_each(|(entry, factor)| *entry = entry.mul(cx, factor));
    }
}
