//! Functions as power series at one rational place, and back.

use std::sync::Arc;

use crate::algebra::curve::{
    Expansion, Function, FunctionRing, Twist, is_translation, local_series,
};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, Goal, Row, Solver, Weights, least_approximant};
use crate::algebra::poly::{Poly, multiply_lanes, padded_rows, polys_bytes, translate_lanes};
use crate::algebra::{Cx, KeptParts, PartKind};

const CHART: PartKind = PartKind { name: "root_series", purpose: "series of the basis functions" };
/// Expansions go past a root's terms by a multiple of this, so that one serves most polynomials.
const SPARE_TERMS: usize = 32;

/// How much of a root's series is found: deg G + 1 terms fix a function of L(G), and a few more
/// cheaply rule out most of the series that are none.
pub(super) fn terms<S: Symbol>(ring: &dyn FunctionRing<S>) -> usize {
    ring.divisor_degree() + 4
}

pub(super) struct Chart<'a, S> {
    ring: &'a dyn FunctionRing<S>,
    kept: &'a KeptParts,
    /// None for the origin of the line, which need not be a place of the code.
    place: Option<usize>,
    /// The value of x there.
    alpha: S,
}

impl<'a, S: Symbol> Chart<'a, S> {
    /// Takes a place where x − α is a local parameter, and α is 0, as far as there is one.
    pub fn new(cx: Cx<S>, ring: &'a dyn FunctionRing<S>, kept: &'a KeptParts) -> Self {
        if ring.rank() == 1 && ring.plane_model().is_some() {
            return Self { ring, kept, place: None, alpha: S::ZERO };
        }
        let x_values = ring.x_values();
        let places = 0..x_values.len();
        let at_zero = places.clone().filter(|&place| x_values[place].is_zero());
        let unramified =
            |&place: &usize| ring.rank() == 1 || ring.expansion(cx, 0, place, 2).x.len() == 2;
        let place = at_zero.chain(places).find(unramified).unwrap_or(0);
        Self { ring, kept, place: Some(place), alpha: x_values[place] }
    }

    /// To this precision or more, which must be a root's or more.
    fn expansion(&self, cx: Cx<S>, twist: Twist, precision: usize) -> Arc<Expansion<S>> {
        let (ring, terms) = (self.ring, terms(self.ring));
        let precision = terms + (precision + 1 - terms).next_multiple_of(SPARE_TERMS);
        let twist = if ring.plane_model().is_some() { 0 } else { twist };
        self.kept.get(cx, &CHART, &[twist, precision as i64], |cx| {
            let _room = cx.reserve::<S>(precision.saturating_mul(4 * ring.rank()), CHART.purpose);
            let expansion = match self.place {
                Some(place) => ring.expansion(cx, twist, place, precision),
                None => Expansion { x: Poly::x(), basis: vec![Poly::one()] },
            };
            (polys_bytes(expansion.basis.iter().chain([&expansion.x])), expansion)
        })
    }

    /// The series of each function; the one at index i is in twist `twist − i`.
    pub fn expand(
        &self,
        cx: Cx<S>,
        functions: &[Function<S>],
        twist: Twist,
        precision: usize,
    ) -> Vec<Poly<S>> {
        let expand = |(f, i): (&Function<S>, Twist)| {
            let expansion = self.expansion(cx, twist - i, precision);
            let in_parameter = |c: &Poly<S>| local_series(cx, c, &expansion.x, precision);
            let coordinates: Vec<Poly<S>> =
                translated(cx, f, self.alpha).iter().map(in_parameter).collect();
            if let ([coordinate], [generator]) = (&coordinates[..], &expansion.basis[..]) {
                return coordinate.mul_truncated(cx, generator, precision);
            }
            let [left, right] = [&expansion.basis, &coordinates]
                .map(|polys| polys.iter().map(|p| &p[..]).collect::<Vec<_>>());
            let mut sum = multiply_lanes(cx, &left, &right, 1).swap_remove(0);
            sum.truncate(precision);
            Poly::new(sum)
        };
        functions.iter().zip(0..).map(expand).collect()
    }

    /// The function of L(G) that has these first [`terms`], if there is one. Its coordinates and 1
    /// are an approximant of the basis and the series: Solomatov, "Computational Aspects of
    /// Algebraic Geometry Codes", Algorithm 18.
    pub fn recover(&self, cx: Cx<S>, series: &Poly<S>) -> Option<Function<S>> {
        let (ring, terms) = (self.ring, terms(self.ring));
        let Expansion { x, basis } = &*self.expansion(cx, 1, terms);
        if let [generator] = &basis[..]
            && is_translation(x)
        {
            let coordinate = match generator[..] {
                [constant] => series.scaled(&cx, cx.inv(constant)),
                _ => series.mul_truncated(cx, &generator.inverse_series(cx, terms), terms),
            };
            let is_message = coordinate.len() <= ring.divisor_degree() + 1;
            return is_message.then(|| translated(cx, &[coordinate], cx.neg(self.alpha)));
        }
        let _room = cx.reserve::<S>((basis.len() + 1) * terms, CHART.purpose);
        let images = basis.iter().map(|image| image.truncated(terms)).chain([series.neg(&cx)]);
        if !is_translation(x) {
            // Only a code with no more places than x has ramified ones is left with such a chart.
            let mut conditions = Conditions::new(cx, basis.len() + 1, terms);
            conditions.push_series(cx, x, terms, &images.collect::<Vec<_>>());
            return solve_for_message(cx, ring, &conditions);
        }
        let rows: Vec<Row<S>> = images.map(|image| vec![image]).collect();
        let least =
            |weights: &Weights, goal: &Goal| least_approximant(cx, &rows, terms, weights, goal);
        Some(translated(cx, &message_of_relation(cx, ring, &least)?, cx.neg(self.alpha)))
    }
}

/// A function f of L(G) such that the row (f, 1) meets the conditions.
pub fn solve_for_message<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    conditions: &Conditions<S>,
) -> Option<Function<S>> {
    message_of_relation(cx, ring, &|weights, goal| {
        conditions.least(cx, weights, goal, Solver::InterpolationBasis)
    })
}

type LeastRow<'a, S> = &'a dyn Fn(&Weights, &Goal) -> Option<Row<S>>;

/// A function f of L(G) such that the row (f, 1) lies in the module that `least` searches.
fn message_of_relation<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    least: LeastRow<S>,
) -> Option<Function<S>> {
    let rank = ring.rank();
    let weights = Weights { scale: rank, shifts: [ring.orders(cx, 1), vec![0]].concat() };
    let mut row = least(&weights, &Goal { leading: rank..rank + 1, max_degree: 0 })?;
    let unit = cx.inv(row.pop()?.lead());
    Some(row.iter().map(|c| c.scaled(&cx, unit)).collect())
}

/// Each p(x + offset).
fn translated<S: Symbol>(cx: Cx<S>, polys: &[Poly<S>], offset: S) -> Vec<Poly<S>> {
    let len = polys.iter().map(|poly| poly.len()).max().unwrap_or(0);
    if offset.is_zero() || len <= 1 {
        return polys.to_vec();
    }
    let _room = cx.reserve::<S>(3 * len * polys.len(), "the series of a function");
    let mut lanes = cx.transposed(&padded_rows(polys, [polys.len(), len]), len);
    translate_lanes(cx, &mut lanes, polys.len(), offset);
    cx.transposed(&lanes, polys.len()).chunks(len).map(Poly::from_slice).collect()
}
