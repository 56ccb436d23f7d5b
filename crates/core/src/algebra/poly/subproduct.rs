//! Multipoint evaluation and interpolation at any points, on a tree of products.
//!
//! Evaluation sends the fractional part of f / M down the tree (Bernstein's scaled remainder tree),
//! so it needs one division in all.

use super::{Modulus, Poly, multiply_lanes};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// Below this many points a dense matrix is faster than more products.
const LEAF: usize = 64;
/// Smaller subtrees are not worth another thread.
const SHARED_SYMBOLS: usize = 1 << 12;

pub(super) struct Tree<S> {
    /// M = Π (x − point)
    pub product: Poly<S>,
    children: Option<Box<[Tree<S>; 2]>>,
}

impl<S: Symbol> Tree<S> {
    pub fn new(cx: Cx<S>, points: &[S]) -> Self {
        if points.len() <= LEAF {
            return Self { product: Poly::from_roots(cx, points), children: None };
        }
        let (left, right) = points.split_at(points.len().div_ceil(2).next_multiple_of(LEAF));
        let (left, right) = (Self::new(cx, left), Self::new(cx, right));
        Self {
            product: left.product.mul(cx, &right.product),
            children: Some(Box::new([left, right])),
        }
    }

    /// The symbols that a tree on `n` points holds.
    pub fn symbols(n: usize) -> usize {
        n * (2 + n.div_ceil(LEAF).next_power_of_two().ilog2() as usize)
    }

    fn len(&self) -> usize {
        self.product.len() - 1
    }

    /// From coefficients to values, in place. `modulus` is the tree's product.
    pub fn evaluate(
        &self,
        cx: Cx<S>,
        modulus: &Modulus<S>,
        points: &[S],
        rows: &mut [S],
        len: usize,
        lanes: usize,
    ) {
        if len == 0 {
            return;
        }
        // Row i becomes the coefficient of x^(i − n) in f / M.
        let reciprocal = &modulus.reciprocal()[self.len() - len..];
        let product =
            multiply_lanes(cx, &[reciprocal], &[&rows[..len * lanes]], lanes).swap_remove(0);
        rows[..len * lanes].copy_from_slice(&product[(len - 1) * lanes..]);
        self.descend(cx, points, rows, lanes);
    }

    fn descend(&self, cx: Cx<S>, points: &[S], rows: &mut [S], lanes: usize) {
        let Some([left, right]) = self.children.as_deref() else {
            // A value is the residue of the fraction times M / (x − point).
            let (fraction, cofactors) = (rows.to_vec(), self.cofactors(cx, points));
            rows.fill(S::ZERO);
            if lanes == 1 {
                return cx.add_matrix_product(rows, &fraction, &cofactors, points.len());
            }
            return cx.add_matrix_product(
                rows,
                &cx.transposed(&cofactors, points.len()),
                &fraction,
                lanes,
            );
        };
        let products = multiply_lanes(cx, &[&right.product, &left.product], &[rows], lanes);
        let (low, high) = rows.split_at_mut(left.len() * lanes);
        low.copy_from_slice(&products[0][right.len() * lanes..][..low.len()]);
        high.copy_from_slice(&products[1][left.len() * lanes..][..high.len()]);
        drop(products);
        self.both(
            cx,
            || left.descend(cx, &points[..left.len()], low, lanes),
            || right.descend(cx, &points[left.len()..], high, lanes),
        );
    }

    /// From weights cᵢ to the coefficients of Σ cᵢ·M / (x − pointᵢ), in place.
    pub fn combine(&self, cx: Cx<S>, points: &[S], rows: &mut [S], lanes: usize) {
        let Some([left, right]) = self.children.as_deref() else {
            let (weights, cofactors) = (rows.to_vec(), self.cofactors(cx, points));
            for (row, factors) in
                rows.chunks_exact_mut(lanes).rev().zip(cofactors.chunks_exact(points.len()))
            {
                if lanes == 1 {
                    row[0] = cx.dot(factors, &weights);
                } else {
                    row.fill(S::ZERO);
                    cx.add_matrix_product(row, factors, &weights, lanes);
                }
            }
            return;
        };
        let (low, high) = rows.split_at_mut(left.len() * lanes);
        self.both(
            cx,
            || left.combine(cx, &points[..left.len()], low, lanes),
            || right.combine(cx, &points[left.len()..], high, lanes),
        );
        let sum = multiply_lanes(cx, &[&right.product, &left.product], &[low, high], lanes)
            .swap_remove(0);
        rows.copy_from_slice(&sum[..rows.len()]);
    }

    fn both(&self, cx: Cx<S>, left: impl FnOnce() + Send, right: impl FnOnce() + Send) {
        if self.len() > SHARED_SYMBOLS {
            cx.work.join(left, right);
        } else {
            left();
            right();
        }
    }

    fn cofactors(&self, cx: Cx<S>, points: &[S]) -> Vec<S> {
        cofactors(cx, &self.product, points)
    }
}

/// Column i holds `product` / (x − pointᵢ), highest coefficient first.
pub(super) fn cofactors<S: Symbol>(cx: Cx<S>, product: &[S], points: &[S]) -> Vec<S> {
    let n = points.len();
    let mut rows = vec![S::ONE; n * n];
    for j in 1..n {
        let (above, row) = rows[(j - 1) * n..][..2 * n].split_at_mut(n);
        row.fill(product[n - j]);
        cx.add_products(row, above, points);
    }
    rows
}
