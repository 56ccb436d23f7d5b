//! The one view of a code that decoders see: functions on a curve, and places to evaluate them at.
//!
//! Fix a rational place P∞ and a function x whose only pole is P∞, of order μ. For an integer t,
//! the *twist* t is the union of the spaces L(t·G + i·P∞): a free F[x]-module of rank μ. The
//! *order* of a function in it is the least such i, so the code's functions, L(G), are those of
//! twist 1 and order at most 0, and orders add under products. Each twist has an Apéry basis,
//! whose orders differ modulo μ (Solomatov, "Computational Aspects of Algebraic Geometry Codes",
//! section 5.3). Reed–Solomon codes have μ = 1, and on a C_ab curve every twist has the basis
//! 1, y, ..., y^(a−1).

use super::cab::CabCurve;
use super::function::{Expansion, Function, Twist};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Poly, padded_rows};

/// The plane's x and y as quotients of functions of twist 0.
pub struct PlaneCoordinates<S> {
    pub x: Function<S>,
    pub y: Function<S>,
    pub denominator: Function<S>,
    /// The same function as `denominator`, in the coordinates of twist −1.
    pub denominator_below: Function<S>,
}

/// The places are rational, distinct, and neither P∞ nor in G. Twist 0's first basis function is 1.
pub trait FunctionRing<S: Symbol>: Send + Sync {
    /// μ
    fn rank(&self) -> usize;

    fn genus(&self) -> usize;

    /// deg G
    fn divisor_degree(&self) -> usize;

    /// The value of x at each place.
    fn x_values(&self) -> &[S];

    /// The order of each basis function.
    fn orders(&self, cx: Cx<S>, twist: Twist) -> Vec<i64>;

    /// The value of each basis function at a place.
    fn basis_values(&self, cx: Cx<S>, twist: Twist, place: usize) -> Vec<S>;

    /// x and the basis functions at a place, to `precision` terms.
    fn expansion(&self, cx: Cx<S>, twist: Twist, place: usize, precision: usize) -> Expansion<S>;

    /// The product, in the sum of the twists.
    fn multiply(&self, cx: Cx<S>, a: (&[Poly<S>], Twist), b: (&[Poly<S>], Twist)) -> Function<S>;

    /// `f` times each basis function of `twist`, in the sum of the twists.
    fn basis_multiples(&self, cx: Cx<S>, f: (&[Poly<S>], Twist), twist: Twist) -> Vec<Function<S>>;

    /// The value of `f` at each place.
    fn evaluate(&self, cx: Cx<S>, f: &[Poly<S>], twist: Twist) -> Vec<S>;

    /// Some function with these values, not always the least.
    fn interpolate(&self, cx: Cx<S>, values: &[S], twist: Twist) -> Function<S>;

    /// [`Self::evaluate`] for functions side by side. Row i·μ + j of `functions` holds their
    /// coefficients of xⁱ times basis function j, and the result has a row for each place. There
    /// must be a power of x, and no more of them than x has values.
    fn evaluate_lanes(&self, cx: Cx<S>, functions: &[S], lanes: usize, twist: Twist) -> Vec<S> {
        let evaluate = |f: &[S]| self.evaluate(cx, &from_lanes(cx, f, self.rank()), twist);
        lane_by_lane(cx, functions, lanes, &evaluate)
    }

    /// [`Self::interpolate`] for words side by side, laid out as in [`Self::evaluate_lanes`].
    fn interpolate_lanes(&self, cx: Cx<S>, values: &[S], lanes: usize, twist: Twist) -> Vec<S> {
        lane_by_lane(cx, values, lanes, &|word| to_lanes(cx, &self.interpolate(cx, word, twist)))
    }

    /// [`Self::interpolate_lanes`] for words that lie end to end.
    fn interpolate_words(&self, cx: Cx<S>, words: &[S], twist: Twist) -> Vec<S> {
        let n = self.x_values().len();
        self.interpolate_lanes(cx, &cx.transposed(words, n), words.len() / n, twist)
    }

    /// The curve and the value of y at each place, if the basis is 1, y, ..., y^(a−1).
    fn plane_model(&self) -> Option<(&CabCurve<S>, &[S])>;

    /// The coordinates in which the user wrote the curve, for a ring that has no `plane_model`.
    fn plane_coordinates(&self, _: Cx<S>) -> Option<PlaneCoordinates<S>> {
        None
    }

    /// The name and the bytes of each part that it holds and no encoder reports. It must not wait.
    fn parts(&self) -> Vec<(&'static str, usize)> {
        Vec::new()
    }
}

/// A function as one lane: its coefficient of xⁱ times basis function j stands at i·μ + j.
pub fn to_lanes<S: Symbol>(cx: Cx<S>, f: &[Poly<S>]) -> Vec<S> {
    let len = f.iter().map(|entry| entry.len()).max().unwrap_or(0).max(1);
    cx.transposed(&padded_rows(f, [f.len(), len]), len)
}

/// Undoes [`to_lanes`].
pub fn from_lanes<S: Symbol>(cx: Cx<S>, lane: &[S], rank: usize) -> Function<S> {
    let (entries, len) = (cx.transposed(lane, rank), lane.len() / rank);
    (0..rank).map(|j| Poly::from_slice(&entries[j * len..][..len])).collect()
}

/// The image of each lane, side by side again. Short ones are filled up with zeros.
pub(super) fn lane_by_lane<S: Symbol>(
    cx: Cx<S>,
    data: &[S],
    lanes: usize,
    map: &dyn Fn(&[S]) -> Vec<S>,
) -> Vec<S> {
    let (inputs, len) = (cx.transposed(data, lanes), data.len() / lanes);
    let images: Vec<Vec<S>> = (0..lanes).map(|lane| map(&inputs[lane * len..][..len])).collect();
    let len = images.iter().map(Vec::len).max().unwrap_or(0);
    cx.transposed(&padded_rows(&images, [lanes, len]), len)
}

/// The order of `f` and the coordinate that attains it, given its twist's `orders`; none for 0.
pub fn leading_order<S: Symbol>(f: &[Poly<S>], orders: &[i64]) -> Option<(i64, usize)> {
    let order = |i: usize| Some(((f[i].degree()? * orders.len()) as i64 + orders[i], i));
    (0..f.len()).filter_map(order).max()
}

/// How many of 1, x, x², ... keep a function of this order within `bound`.
pub fn multiples_within(order: i64, bound: i64, rank: usize) -> usize {
    ((bound - order).div_euclid(rank as i64) + 1).max(0) as usize
}
