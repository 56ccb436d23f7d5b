//! Known points where Λ is made to vanish too. There Λ′·f is known, so they give values of u.
//!
//! Each raises the pole order of Λ, and so of u, by 1. But below 2g some orders are gaps, so while u
//! starts below g the probes catch up with its dimension.

use crate::algebra::Cx;
use crate::algebra::code::systematic::AdditiveGrid;
use crate::algebra::curve::{CabRing, FunctionRing, multiples_within};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::Matrix;

pub struct Probes<S> {
    /// Their indices among the known positions.
    pub indices: Vec<usize>,
    /// The most pole order of a u that they find.
    pub order: i64,
    /// The first block of this many rows holds the probes, and the coefficients of u.
    pub block: usize,
    /// The row of each coefficient, and the matrix that gives them from the values at the probes.
    terms: Vec<usize>,
    inverse: Matrix<S>,
}

/// For each power of y, the powers of x in a function of at most this pole order.
pub fn term_counts(orders: &[i64], order: i64) -> Vec<usize> {
    orders.iter().map(|&it| multiples_within(it, order, orders.len())).collect()
}

impl<S: Symbol> Probes<S> {
    /// For a u that has at most this pole order without them. None if it needs none, or if a block of
    /// about `least_block` rows has too few.
    pub fn new(
        cx: Cx<S>,
        ring: &CabRing<S>,
        grid: &AdditiveGrid<S>,
        known: &[usize],
        order: i64,
        least_block: usize,
    ) -> Option<Self> {
        let (orders, genus, height) = (ring.orders(cx, 0), ring.genus() as i64, ring.rank());
        if !(0..genus).contains(&order) {
            return None;
        }
        let order = (order..2 * genus).find(|&raised| {
            cx.check();
            term_counts(&orders, raised).iter().sum::<usize>() as i64 <= raised - order
        })?;
        let mut terms = Vec::new();
        for (j, count) in term_counts(&orders, order).into_iter().enumerate() {
            terms.extend((0..count).map(|i| i * height + j));
        }
        // Half as many fibres again as u has powers of x leave room for the erased ones.
        let rows = terms.iter().max()? + 1;
        let block = (rows + rows / 2).next_power_of_two().clamp(least_block, grid.slots());
        let slot = |index: usize| grid.slot_of[known[index]] as usize;
        let candidates: Vec<usize> = (0..known.len()).filter(|&i| slot(i) < block).collect();
        if rows > block || candidates.len() < terms.len() {
            return None;
        }
        let _room = cx.reserve::<S>(6 * terms.len() * candidates.len(), "a locator");
        let values = |indices: &[usize]| {
            let mut values = Matrix::zero(terms.len(), indices.len());
            for (row, &term) in terms.iter().enumerate() {
                cx.check();
                for (value, &index) in values.row_mut(row).iter_mut().zip(indices) {
                    *value = grid.butterflies.basis_value(&cx, term, slot(index));
                }
            }
            values
        };
        let independent = values(&candidates).row_reduce(cx);
        if independent.len() < terms.len() {
            return None;
        }
        let indices: Vec<usize> = independent.iter().map(|&column| candidates[column]).collect();
        let inverse = values(&indices).transposed(&cx).inverse(cx)?;
        Some(Self { indices, order, block, terms, inverse })
    }

    /// From a row for u at each probe to one for each of its coefficients.
    pub fn interpolate(&self, cx: Cx<S>, values: &[S], u: &mut [S]) {
        u.fill(S::ZERO);
        cx.add_matrix_product(u, self.inverse.entries(), values, u.len() / self.terms.len());
    }

    /// Adds u to the coefficients of a block. The widest layers leave it the same for every block.
    pub fn add_to(&self, cx: Cx<S>, block: &mut [S], u: &[S]) {
        let lanes = u.len() / self.terms.len();
        for (term, row) in self.terms.iter().zip(u.chunks_exact(lanes)) {
            cx.add_slice(&mut block[term * lanes..], row);
        }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.terms[..]) + size_of_val(self.inverse.entries())
    }
}
