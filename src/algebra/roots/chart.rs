//! Functions as power series at one rational place, and back.

use crate::algebra::Cx;
use crate::algebra::curve::{
    Expansion, Function, FunctionRing, Twist, expansions, is_translation, local_series,
};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, Goal, Solver, Weights};
use crate::algebra::poly::{Poly, multiply_lanes, padded_rows, translate_lanes};

/// How much of a root's series is found: deg G + 1 terms fix a function of L(G), and a few more
/// cheaply rule out most of the series that are none.
pub(super) fn terms<S: Symbol>(ring: &dyn FunctionRing<S>) -> usize {
    ring.divisor_degree() + 4
}

pub(super) struct Chart<S> {
    place: usize,
    /// The value of x there.
    alpha: S,
    /// Of twist 1, to as many terms as a root.
    messages: Expansion<S>,
}

impl<S: Symbol> Chart<S> {
    /// Takes a place where x − α is a local parameter, and α is 0, as far as there is one.
    pub fn new(cx: Cx<S>, ring: &dyn FunctionRing<S>) -> Self {
        let x_values = ring.x_values();
        let places = 0..x_values.len();
        let at_zero = places.clone().filter(|&place| x_values[place].is_zero());
        let unramified =
            |&place: &usize| ring.rank() == 1 || ring.expansion(cx, 0, place, 2).x.len() == 2;
        let place = at_zero.chain(places).find(unramified).unwrap_or(0);
        Self { place, alpha: x_values[place], messages: ring.expansion(cx, 1, place, terms(ring)) }
    }

    /// The series of each function; the one at index i is in twist `twist − i`.
    pub fn expand(
        &self,
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        functions: &[Function<S>],
        twist: Twist,
        precision: usize,
    ) -> Vec<Poly<S>> {
        let twists = (0..functions.len()).map(|i| twist - i as Twist);
        let expand = |(f, expansion): (&Function<S>, std::rc::Rc<Expansion<S>>)| {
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
        functions
            .iter()
            .zip(expansions(cx, ring, twists, self.place, precision))
            .map(expand)
            .collect()
    }

    /// The function of L(G) that has these first [`terms`], if there is one.
    pub fn recover(
        &self,
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        series: &Poly<S>,
    ) -> Option<Function<S>> {
        let (terms, Expansion { x, basis }) = (terms(ring), &self.messages);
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
        let mut conditions = Conditions::new(cx, basis.len() + 1, terms);
        conditions.push_series(cx, x, terms, &[&basis[..], &[series.neg(&cx)]].concat());
        solve_for_message(cx, ring, &conditions)
    }
}

/// A function f of L(G) such that the row (f, 1) meets the conditions.
pub fn solve_for_message<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    conditions: &Conditions<S>,
) -> Option<Function<S>> {
    let rank = ring.rank();
    let weights = Weights { scale: rank, shifts: [ring.orders(cx, 1), vec![0]].concat() };
    let goal = Goal { leading: rank..rank + 1, max_degree: 0 };
    let mut row = conditions.least(cx, &weights, &goal, Solver::InterpolationBasis)?;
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
