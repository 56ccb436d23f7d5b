//! The part of a vanishing basis that comes from fibres of x which are not full, and division by it.
//!
//! Functions stand *in lanes* here: row i·μ + j holds their coefficients of xⁱ times basis function j.

use super::function::Function;
use super::ring::{from_lanes, to_lanes};
use crate::algebra::field::Symbol;
use crate::algebra::module::{PreparedBasis, Weights};
use crate::algebra::poly::{Modulus, Poly, multiply_lanes, multiply_matrices};
use crate::algebra::{Cx, Lazy};

/// A division in lanes takes at least this many powers of x at a time.
const LEAST_STEP: usize = 16;

pub(super) struct PartialBasis<S> {
    /// In Popov form. Row j leads in coordinate j.
    pub rows: Vec<Function<S>>,
    weights: Weights,
    /// The fibres' values of x, and the product that vanishes at them.
    xs: Vec<S>,
    product: Lazy<Modulus<S>>,
    /// For one function, and for many.
    prepared: Lazy<PreparedBasis<S>>,
    reciprocal: Lazy<Reciprocal<S>>,
}

/// A Popov form is (1 + E)·diag(x^dⱼ), where E has only negative powers of x. This is the start of
/// the series (1 + E)⁻¹, which turns the top of a vector into the top of its quotient.
struct Reciprocal<S> {
    /// The number of terms.
    step: usize,
    /// Column by column, each times x^(step − 1).
    entries: Vec<Poly<S>>,
}

impl<S: Symbol> PartialBasis<S> {
    pub fn new(rows: Vec<Function<S>>, weights: Weights, xs: Vec<S>) -> Self {
        let (product, prepared, reciprocal) = Default::default();
        Self { rows, weights, xs, product, prepared, reciprocal }
    }

    fn degrees(&self) -> Vec<usize> {
        self.rows.iter().enumerate().map(|(j, row)| row[j].len() - 1).collect()
    }

    /// Brings functions in lanes to normal form.
    pub fn reduce(&self, cx: Cx<S>, data: &mut Vec<S>, lanes: usize) {
        let rank = self.rows.len();
        // One polynomial divides far more cheaply than a matrix, so it takes what it can.
        if data.len() > self.xs.len() * rank * lanes {
            let product = |cx: Cx<S>| Modulus::new(cx, Poly::from_roots(cx, &self.xs));
            self.product.get_or_build(cx, product).divide_lanes(cx, data, rank * lanes);
            data.truncate(self.xs.len() * rank * lanes);
        }
        if lanes > 1 {
            return self.reduce_many(cx, data, lanes);
        }
        let prepare = |cx: Cx<S>| PreparedBasis::new(cx, self.rows.clone(), &self.weights);
        let prepared = self.prepared.get_or_build(cx, prepare);
        *data = to_lanes(cx, &prepared.div_rem(cx, &from_lanes(cx, data, rank)).1);
    }

    fn reduce_many(&self, cx: Cx<S>, data: &mut Vec<S>, lanes: usize) {
        let (rank, degrees) = (self.rows.len(), self.degrees());
        let [least, most] = extremes(&degrees);
        // Each coordinate j is within x^(dⱼ + top).
        let mut top = (data.len() / (rank * lanes)).saturating_sub(least);
        if top == 0 {
            return;
        }
        let Reciprocal { step, entries: reciprocal } =
            self.reciprocal.get_or_build(cx, |cx| self.invert(cx));
        let _room = cx.reserve::<S>(3 * rank * (top + most) * lanes, "a division by a basis");
        let mut coordinates = vec![vec![S::ZERO; (top + most) * lanes]; rank];
        for (row, values) in data.chunks_exact(lanes).enumerate() {
            coordinates[row % rank][row / rank * lanes..][..lanes].copy_from_slice(values);
        }
        let columns: Vec<&[S]> =
            (0..rank).flat_map(|j| self.rows.iter().map(move |row| &row[j][..])).collect();
        while top > 0 {
            let len = top.min(*step);
            top -= len;
            let heads: Vec<&[S]> = (0..rank)
                .map(|j| &coordinates[j][(degrees[j] + top) * lanes..][..len * lanes])
                .collect();
            let reciprocal: Vec<&[S]> =
                reciprocal.iter().map(|entry| entry.get(step - len..).unwrap_or(&[])).collect();
            let products = multiply_lanes(cx, &reciprocal, &heads, lanes);
            let quotient: Vec<&[S]> = products.iter().map(|p| &p[(len - 1) * lanes..]).collect();
            let multiple = multiply_lanes(cx, &columns, &quotient, lanes);
            for (coordinate, multiple) in coordinates.iter_mut().zip(&multiple) {
                cx.sub_slice(&mut coordinate[top * lanes..], multiple);
            }
        }
        data.clear();
        for row in 0..most * rank {
            data.extend_from_slice(&coordinates[row % rank][row / rank * lanes..][..lanes]);
        }
    }

    /// By Newton's iteration, in 1/x.
    fn invert(&self, cx: Cx<S>) -> Reciprocal<S> {
        let (rank, degrees) = (self.rows.len(), self.degrees());
        let [least, most] = extremes(&degrees);
        let step = most.max(LEAST_STEP).min(self.xs.len() - least).max(1);
        let _room = cx.reserve::<S>(6 * rank * rank * step, "a division by a basis");
        let map = |rows: &[Function<S>], change: &dyn Fn(&Poly<S>, usize) -> Poly<S>| {
            let row = |row: &Function<S>| (0..rank).map(|j| change(&row[j], j)).collect();
            rows.iter().map(row).collect::<Vec<Function<S>>>()
        };
        let series = map(&self.rows, &|entry, j| entry.reversed(degrees[j] + 1));
        let (mut inverse, mut known) = (map(&series, &|entry, _| entry.truncated(1)), 1);
        while known < step {
            let gained = known.min(step - known);
            let start = map(&series, &|entry, _| entry.truncated(known + gained));
            let excess = multiply_matrices(cx, &start, &inverse);
            let excess = map(&excess, &|entry, _| entry.high(known).truncated(gained));
            let corrections = multiply_matrices(cx, &inverse, &excess);
            for (entry, correction) in
                inverse.iter_mut().flatten().zip(corrections.iter().flatten())
            {
                entry.sub_assign(&cx, &correction.truncated(gained).shifted(known));
            }
            known += gained;
        }
        let columns = (0..rank).flat_map(|j| inverse.iter().map(move |row| row[j].reversed(step)));
        Reciprocal { step, entries: columns.collect() }
    }

    pub fn bytes(&self) -> usize {
        let reciprocal = self.reciprocal.get().into_iter().flat_map(|series| &series.entries);
        let entries = self.rows.iter().flatten().chain(reciprocal);
        let entries: usize =
            entries.map(|entry| size_of_val(entry) + size_of_val(&entry[..])).sum();
        entries
            + 3 * size_of_val(&self.xs[..])
            + self.prepared.get().map_or(0, PreparedBasis::bytes)
    }
}

fn extremes(degrees: &[usize]) -> [usize; 2] {
    [degrees.iter().min(), degrees.iter().max()].map(|degree| *degree.expect("a row"))
}
