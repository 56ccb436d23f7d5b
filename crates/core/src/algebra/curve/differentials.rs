//! The differentials whose residues at a code's places make its dual, as a module over twist 0.
//!
//! By duality over F[x], they are the linear forms on the functions of twist 1 that vanish at the
//! places. So they have a basis νⱼ dual to the vanishing basis, with the opposite orders, on which a
//! function acts by the transpose of its matrix there. No canonical divisor is needed.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::function::Function;
use super::ideal_ring::IdealRing;
use super::local::basis_function;
use super::quotient::ReducedBasis;
use super::ring::FunctionRing;
use super::vanishing::Vanishing;
use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::module::{Reducer, Row, Weights, reduce};
use crate::algebra::poly::{Poly, multiply_matrices};
use crate::algebra::work::Reservation;

/// Columns that are lower by this much lead only where all the others are 0.
const FAR_BELOW: i64 = 1 << 40;
const PURPOSE: &str = "the differentials of the dual code";

pub struct Differentials<'a, S> {
    ring: &'a dyn FunctionRing<S>,
    vanishing: &'a Vanishing<S>,
    /// The order of each νⱼ, up to a constant, and the j of the least.
    weights: Weights,
    least: usize,
    /// The orders of twist 0.
    plain: Weights,
}

impl<'a, S: Symbol> Differentials<'a, S> {
    /// `vanishing` is that of twist 1.
    pub fn new(cx: Cx<S>, ring: &'a dyn FunctionRing<S>, vanishing: &'a Vanishing<S>) -> Self {
        let scale = ring.rank();
        let rows = ring.orders(cx, 1).into_iter().zip(vanishing.degrees());
        let shifts: Vec<i64> =
            rows.map(|(order, degree)| -order - (scale * degree) as i64).collect();
        let least = (0..scale).min_by_key(|&j| shifts[j]).expect("a basis function");
        let plain = Weights { scale, shifts: ring.orders(cx, 0) };
        Self { ring, vanishing, weights: Weights { scale, shifts }, least, plain }
    }

    /// The dimension of the differentials modulo the multiples of the least. It is at most the genus.
    fn defect(&self) -> usize {
        let Weights { scale, shifts } = &self.weights;
        let above_least: i64 = shifts.iter().map(|order| order - shifts[self.least]).sum();
        (self.plain.shifts.iter().sum::<i64>() - above_least) as usize / scale
    }

    /// The j for which every differential is a multiple of νⱼ, if there is one.
    pub fn generator(&self) -> Option<usize> {
        (self.defect() == 0).then_some(self.least)
    }

    /// The ring over `base`, which must be this one's, whose basis of twist 1 is the νⱼ times one
    /// function over the least of them.
    pub fn ring(&self, cx: Cx<S>, base: Arc<dyn FunctionRing<S>>) -> IdealRing<S> {
        let (ring, rank) = (self.ring, self.ring.rank());
        let _room = cx.reserve::<Poly<S>>(16 * rank * rank, PURPOSE);
        let weights = Weights { scale: rank, shifts: ring.orders(cx, 1) };
        let rows = self.vanishing.cofactor();
        let basis = ReducedBasis::new(cx, rows.clone(), &weights);
        let action = Action::new(cx, ring, &rows, &basis);

        let of_least = action.multiples(cx, basis_function(rank, self.least));
        let inverse = self.annihilator(cx, &action, &of_least);
        let h = inverse.iter().min_by_key(|row| self.plain.leading(row)).expect("a row").clone();
        let times_h =
            |row: &Function<S>| basis.coordinates(cx, &ring.multiply(cx, (row, 1), (&h, 0)));
        let of_least = ReducedBasis::new(cx, of_least, &self.weights);
        let multiples = transposed(rows.iter().map(times_h).collect());
        let ideal = multiples.iter().map(|multiple| of_least.coordinates(cx, multiple)).collect();
        IdealRing::new(cx, base, [ideal, inverse], h)
    }

    /// The functions that take every differential to a multiple of the least.
    fn annihilator(&self, cx: Cx<S>, action: &Action<S>, of_least: &[Row<S>]) -> Vec<Function<S>> {
        let rank = self.ring.rank();
        let below = self.plain.shifts.iter().map(|order| order - FAR_BELOW);
        let shifts = self.weights.shifts.iter().copied().chain(below).collect();
        let (weights, zero) = (Weights { scale: rank, shifts }, vec![Poly::zero(); rank]);
        let mut ideal: Vec<_> = (0..rank).map(|i| basis_function(rank, i)).collect();
        // It has the defect as its codimension. Each random differential gets there at all but about
        // one in q of the places that are left, and the result does not depend on which are drawn.
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        while IdealRing::codimension(&ideal, &self.plain) < self.defect() {
            let differential = (0..rank).map(|_| Poly::constant(cx.random(rng))).collect();
            let images = multiply_matrices(cx, &ideal, &action.multiples(cx, differential));
            let tracked = images.into_iter().zip(ideal).map(|pair| <[_; 2]>::from(pair).concat());
            let rows = of_least.iter().map(|row| [&row[..], &zero].concat()).chain(tracked);
            let mut rows = reduce(cx, rows.collect(), &weights, Reducer::MuldersStorjohann);
            ideal = rows[rank..].iter_mut().map(|row| row.split_off(rank)).collect();
        }
        ideal
    }
}

/// How the basis functions of twist 0 act on the differentials.
struct Action<S> {
    /// A matrix for each of them, or on a C_ab curve for y alone.
    matrices: Vec<Vec<Row<S>>>,
    is_of_y: bool,
    _room: Reservation,
}

impl<S: Symbol> Action<S> {
    fn new(
        cx: Cx<S>,
        ring: &dyn FunctionRing<S>,
        rows: &[Function<S>],
        basis: &ReducedBasis<S>,
    ) -> Self {
        let (rank, curve) = (ring.rank(), ring.plane_model().map(|(curve, _)| curve));
        let entries = rank * rank * if curve.is_some() { 1 } else { rank };
        let entry_bytes = size_of::<Poly<S>>() + (4 * ring.genus() / rank + 2) * size_of::<S>();
        let _room = cx.reserve::<u8>(entries.saturating_mul(entry_bytes), PURPOSE);
        let products = |row: &Function<S>| {
            let products = match curve {
                Some(curve) => vec![curve.times_y(cx, row)],
                None => ring.basis_multiples(cx, (row, 1), 0),
            };
            products.iter().map(|product| basis.coordinates(cx, product)).collect()
        };
        let matrices = transposed(rows.iter().map(products).collect()).into_iter().map(transposed);
        Self { matrices: matrices.collect(), is_of_y: curve.is_some(), _room }
    }

    /// A differential times each basis function.
    fn multiples(&self, cx: Cx<S>, differential: Row<S>) -> Vec<Row<S>> {
        let (rank, mut multiples) = (differential.len(), vec![differential]);
        if !self.is_of_y {
            let product = |matrix: &Vec<Row<S>>| multiply_matrices(cx, &multiples, matrix);
            return self.matrices.iter().flat_map(product).collect();
        }
        for power in 1..rank {
            cx.check();
            multiples.extend(multiply_matrices(cx, &multiples[power - 1..], &self.matrices[0]));
        }
        multiples
    }
}

fn transposed<T>(rows: Vec<Vec<T>>) -> Vec<Vec<T>> {
    let mut columns: Vec<Vec<T>> = rows[0].iter().map(|_| Vec::new()).collect();
    for row in rows {
        columns.iter_mut().zip(row).for_each(|(column, entry)| column.push(entry));
    }
    columns
}
