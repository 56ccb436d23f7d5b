//! What Guruswami–Sudan and Power decoding share: vanishing with multiplicity at the places, as
//! generators or as syndromes.

use std::sync::Arc;

use crate::algebra::code::EvaluationCode;
use crate::algebra::curve::{Expansion, Function, FunctionRing, Twist, basis_function};
use crate::algebra::field::{Field, Symbol};
use crate::algebra::module::{Conditions, Weights, interpolation_basis};
use crate::algebra::poly::{Poly, multiply_matrices, polys_bytes};
use crate::algebra::{Cx, PartKind};

const FIBRES: PartKind = PartKind { name: "fibre_count", purpose: "the number of full fibres" };
pub const VANISHING: PartKind =
    PartKind { name: "vanishing_bases", purpose: "the functions that vanish at the places" };

/// Row b holds C(t, b)·r^(t − b) for each t below `len`: the b-th Hasse derivatives of z^t at r.
pub fn derivatives_of_powers<S: Symbol>(field: &Field<S>, r: S, rows: usize, len: usize) -> Vec<S> {
    let mut table = vec![S::ZERO; rows * len];
    write_derivatives_of_powers(field, r, &mut table, len);
    table
}

/// The same over a table whose entries with t < b are 0 already.
pub fn write_derivatives_of_powers<S: Symbol>(field: &Field<S>, r: S, table: &mut [S], len: usize) {
    for b in 0..len.min(table.len() / len) {
        table[b * len + b] = S::ONE;
        for i in b * len + b + 1..(b + 1) * len {
            let above = if b == 0 { S::ZERO } else { table[i - len - 1] };
            table[i] = field.add(field.mul(table[i - 1], r), above);
        }
    }
}

/// The orders of the basis functions of these twists, end to end.
pub fn block_weights<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    twists: impl Iterator<Item = Twist>,
) -> Weights {
    Weights {
        scale: ring.rank(),
        shifts: twists.flat_map(|twist| ring.orders(cx, twist)).collect(),
    }
}

/// The first place of each run of μ with one value of x. There x less that value is a local
/// parameter, so to vanish on the whole run is to be divisible by it.
pub fn full_fibres<S: Symbol>(ring: &dyn FunctionRing<S>) -> impl Iterator<Item = usize> {
    let (rank, mut end) = (ring.rank(), 0);
    ring.x_values().chunk_by(S::eq).filter_map(move |run| {
        end += run.len();
        (run.len() == rank).then(|| end - rank)
    })
}

/// It is kept, as a refusal's advice makes many plans, and each would pass over all the places.
pub fn full_fibre_count<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> usize {
    *code.kept.get(cx, &FIBRES, &[], |_| (size_of::<usize>(), full_fibres(code.ring()).count()))
}

pub fn has_only_full_fibres<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> bool {
    full_fibre_count(cx, code) * code.ring().rank() == code.n()
}

/// Π (x − α) over the values of x, each once.
pub fn x_vanishing_polynomial<S: Symbol>(cx: Cx<S>, code: &EvaluationCode<S>) -> Arc<Poly<S>> {
    code.kept.get(cx, &VANISHING, &[], |cx| {
        let _room = cx.reserve::<S>(4 * code.n(), VANISHING.purpose);
        let mut values = code.ring().x_values().to_vec();
        values.sort_unstable();
        values.dedup();
        let product = Poly::from_roots(cx, &values);
        (polys_bytes([&product]), product)
    })
}

/// 1, f, ..., f^top modulo a polynomial.
pub fn powers_modulo<S: Symbol>(
    cx: Cx<S>,
    ring: &dyn FunctionRing<S>,
    f: &Function<S>,
    top: usize,
    modulus: &Poly<S>,
) -> Vec<Function<S>> {
    let mut powers = vec![basis_function(ring.rank(), 0)];
    for t in 0..top {
        cx.check();
        let product = ring.multiply(cx, (&powers[t], t as Twist), (f, 1));
        powers.push(product.iter().map(|c| c.rem(cx, modulus)).collect());
    }
    powers
}

/// In genus 0, the coordinates of 1, R, ..., R^top modulo a polynomial, as plain powers of R's.
pub fn line_powers<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    values: &[S],
    top: usize,
    modulus: &Poly<S>,
) -> Vec<Poly<S>> {
    let interpolant = code.least_interpolant(cx, values).swap_remove(0);
    let next = |power: &Poly<S>| Some(power.mul(cx, &interpolant).rem(cx, modulus));
    std::iter::successors(Some(Poly::one()), next).take(top + 1).collect()
}

/// The first `len` coefficients in 1/x of the fractional part of a quotient, the first one highest.
///
/// These are the papers' syndromes in reverse. Read this way, key equations hold for error
/// locators as they are rather than reversed, so 0 may be an evaluation point.
pub fn syndromes<S: Symbol>(
    cx: Cx<S>,
    numerator: &Poly<S>,
    denominator: &Poly<S>,
    len: usize,
) -> Poly<S> {
    numerator.rem(cx, denominator).shifted(len).div(cx, denominator)
}

/// A basis of the functions of a twist that vanish to this order at every place.
pub fn uniform_vanishing_basis<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    twist: Twist,
    order: usize,
) -> Arc<Vec<Function<S>>> {
    let twist = if code.ring().plane_model().is_some() { 0 } else { twist };
    code.kept.get(cx, &VANISHING, &[twist, order as i64], |cx| {
        let basis = vanishing_basis(cx, code, twist, &|_| order);
        (polys_bytes(basis.iter().flatten()), basis)
    })
}

/// That basis times `f`, in the sum of the twists.
pub fn vanishing_multiples<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    f: (&[Poly<S>], Twist),
    twist: Twist,
    order: usize,
) -> Vec<Function<S>> {
    let multiples = code.ring().basis_multiples(cx, f, twist);
    if order == 0 {
        return multiples;
    }
    multiply_matrices(cx, &uniform_vanishing_basis(cx, code, twist, order), &multiples)
}

/// The functions of a twist that vanish at each place to the order given for it.
pub fn vanishing_basis<S: Symbol>(
    cx: Cx<S>,
    code: &EvaluationCode<S>,
    twist: Twist,
    order_at: &dyn Fn(usize) -> usize,
) -> Vec<Function<S>> {
    let (ring, rank, n) = (code.ring(), code.ring().rank(), code.n());
    if has_only_full_fibres(cx, code) && (1..n).all(|place| order_at(place) == order_at(0)) {
        let power = x_vanishing_polynomial(cx, code).pow(cx, order_at(0) as u64);
        let diagonal = |i| basis_function(rank, i).iter().map(|c| c.mul(cx, &power)).collect();
        return (0..rank).map(diagonal).collect();
    }
    let mut conditions = Conditions::new(cx, rank, (0..n).map(order_at).sum());
    for (place, order) in (0..n).map(order_at).enumerate().filter(|&(_, order)| order > 0) {
        let Expansion { x, basis } = ring.expansion(cx, twist, place, order);
        conditions.push_series(cx, &x, order, &basis);
    }
    interpolation_basis(cx, &conditions, &block_weights(cx, ring, [twist].into_iter()))
}
