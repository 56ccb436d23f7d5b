//! Distinct points of the plane, and how they stand above their values of x.

use crate::algebra::Cx;
use crate::algebra::field::Symbol;
use crate::algebra::poly::{Domain, Poly};

pub struct Points<S> {
    pub xs: Vec<S>,
    pub ys: Vec<S>,
    /// The distinct values of x, rising.
    pub x_domain: Domain<S>,
    /// How many points lie above each of them.
    pub fibre_sizes: Vec<usize>,
    /// For each point, the index of its x among them.
    pub fibre_of: Vec<u32>,
    pub max_fibre: usize,
}

impl<S: Symbol> Points<S> {
    /// There must be a point.
    pub fn new(cx: Cx<S>, xs: Vec<S>, ys: Vec<S>) -> Self {
        let _room = cx.reserve::<(S, S, S, usize, usize)>(xs.len(), "a set of points");
        let mut distinct = xs.clone();
        distinct.sort_unstable();
        let fibre_sizes: Vec<usize> = distinct.chunk_by(S::eq).map(<[S]>::len).collect();
        distinct.dedup();
        cx.check();
        let fibre_of =
            xs.iter().map(|x| distinct.partition_point(|other| other < x) as u32).collect();
        let max_fibre = fibre_sizes.iter().copied().max().unwrap_or(0);
        Self { xs, ys, x_domain: Domain::new(cx, distinct), fibre_sizes, fibre_of, max_fibre }
    }

    pub fn n(&self) -> usize {
        self.xs.len()
    }

    pub fn distinct_x(&self) -> usize {
        self.fibre_sizes.len()
    }

    /// Whether every x that occurs has as many points as any other.
    pub fn is_semi_grid(&self) -> bool {
        self.distinct_x() * self.max_fibre == self.n()
    }

    pub fn bytes(&self) -> usize {
        self.n() * (2 * size_of::<S>() + 4)
            + size_of_val(&self.fibre_sizes[..])
            + self.x_domain.bytes()
    }

    /// The values at the points of a polynomial in x alone.
    pub(super) fn evaluate_in_x(&self, cx: Cx<S>, poly: &[S]) -> Vec<S> {
        let values = self.x_domain.evaluate(cx, poly);
        self.fibre_of.iter().map(|&fibre| values[fibre as usize]).collect()
    }

    /// Brings the degree in x below the number of distinct x, and keeps the values.
    pub(super) fn reduce_in_x(&self, cx: Cx<S>, rows: &mut [Poly<S>]) {
        for row in rows.iter_mut().filter(|row| row.len() > self.distinct_x()) {
            *row = self.x_domain.vanishing(cx).reduce(cx, std::mem::take(row));
        }
    }
}

/// Each of `values` to a power.
pub(super) fn powers<S: Symbol>(cx: Cx<S>, values: &[S], exponent: usize) -> Vec<S> {
    let mut powers = vec![S::ONE; values.len()];
    for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
        cx.check();
        let factors = powers.clone();
        cx.mul_slice(&mut powers, &factors);
        if exponent >> bit & 1 == 1 {
            cx.mul_slice(&mut powers, values);
        }
    }
    powers
}
