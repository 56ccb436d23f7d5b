//! The module of the polynomials Q(z) = Σ Qₜ·z^t that pass through a word, by conditions and by
//! generators. A row holds the coordinates of Q₀, Q₁, ... end to end.

use super::Layer;
use crate::algebra::Cx;
use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Function, FunctionRing, Twist, basis_function};
use crate::algebra::decode::jets::Jets;
use crate::algebra::decode::multiplicities::{VanishingBases, write_derivatives_of_powers};
use crate::algebra::field::Symbol;
use crate::algebra::module::{Conditions, Row};
use crate::algebra::poly::Poly;

/// At each place and for each layer, the b-th derivative in z vanishes to order s − b.
pub(super) fn conditions<S: Symbol>(
    cx: Cx<S>,
    jets: &Jets<S>,
    layers: &[Layer<S>],
    list_size: usize,
) -> Conditions<S> {
    let len = list_size + 1;
    let orders: Vec<usize> =
        layers.iter().flat_map(|layer| (1..=layer.multiplicity).rev().take(len)).collect();
    jets.conditions(cx, &orders, |place, mut factors| {
        for layer in layers {
            let (table, rest) = factors.split_at_mut(layer.multiplicity.min(len) * len);
            write_derivatives_of_powers(&cx, layer.values[place], table, len);
            factors = rest;
        }
    })
}

/// A triangular basis, with Qₜ in twist `twist − t`. Block t is a product of t factors z − R, where
/// R interpolates a layer, times the functions that vanish to the order that is still missing. With
/// one layer these are the generators of Nielsen's Theorem 3.24, and of Lee and O'Sullivan.
pub fn generators<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    bases: &VanishingBases<S>,
    layers: &[Layer<S>],
    list_size: usize,
    twist: Twist,
) -> Vec<Row<S>> {
    let (ring, rank) = (code.ring(), code.ring().rank());
    let interpolants: Vec<Function<S>> =
        layers.iter().map(|layer| code.least_interpolant(cx, &layer.values)).collect();
    let mut missing: Vec<usize> = layers.iter().map(|layer| layer.multiplicity).collect();
    let (mut product, mut rows) = (basis_function(rank, 0), Vec::new());
    for t in 0..=list_size as Twist {
        let (layer, &order) =
            missing.iter().enumerate().max_by_key(|(_, order)| **order).expect("a layer");
        rows.extend(multiples(cx, ring, bases, (&product, t), twist - t, order));
        if order > 0 {
            missing[layer] -= 1;
            product = times_linear(cx, ring, (&product, t), &interpolants[layer]);
        } else {
            product.splice(..0, vec![Poly::zero(); rank]);
        }
    }
    rows.iter_mut().for_each(|row| row.resize((list_size + 1) * rank, Poly::zero()));
    rows
}

/// A polynomial in z times each basis function of those in `twist` that vanish to this order.
pub fn multiples<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    bases: &VanishingBases<S>,
    (q, top): (&[Poly<S>], Twist),
    twist: Twist,
    order: usize,
) -> Vec<Row<S>> {
    let mut rows = vec![Vec::new(); ring.rank()];
    for (t, coefficient) in (0..).zip(q.chunks(ring.rank())) {
        cx.check();
        let products = bases.times(cx, ring, (coefficient, top - t), twist, order);
        rows.iter_mut().zip(products).for_each(|(row, product)| row.extend(product));
    }
    rows
}

/// (z − `root`)·Q, where Q₀ is in twist `top`. That of the product is in the next.
pub fn times_linear<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    (q, top): (&[Poly<S>], Twist),
    root: &Function<S>,
) -> Row<S> {
    let rank = ring.rank();
    let mut product = [&vec![Poly::zero(); rank][..], q].concat();
    for ((t, coefficient), sum) in (0..).zip(q.chunks(rank)).zip(product.chunks_mut(rank)) {
        cx.check();
        let term = ring.multiply(cx, (coefficient, top - t), (root, 1));
        sum.iter_mut().zip(&term).for_each(|(a, b)| a.sub_assign(&cx, b));
    }
    product
}
