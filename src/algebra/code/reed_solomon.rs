//! Cyclic Reed–Solomon codes, perhaps shortened, as they are deployed: a word is a polynomial,
//! highest degree first, with the roots γ^(first_root + j) for j below n − k.

use std::sync::Arc;

use super::context::Code;
use super::evaluation::EvaluationCode;
use super::inputs::{check_length, symbols};
use super::monomial::MonomialEncoder;
use super::power_sums::inverse_duals;
use super::spec::{CodeSpec, Encoding, FieldSpec, ReedSolomonSpec};
use crate::algebra::curve::CabRing;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

pub(super) fn build<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &ReedSolomonSpec,
) -> Result<Code<S>> {
    let (n, k, primitive) = (spec.n, spec.k, cx.primitive_element());
    check_length(n, "/n")?;
    if n as u64 >= cx.order() {
        let detail = format!(
            "n is {n}, and a cyclic code over {} symbols has at most {} positions; lower `n`, or take a larger field",
            cx.order(),
            cx.order() - 1
        );
        return Err(Error::invalid_spec("/n", detail));
    }
    if !(1..=n).contains(&k) {
        let detail =
            format!("k is {k}, and the code has length {n}; give a dimension from 1 to {n}");
        return Err(Error::invalid_spec("/k", detail));
    }
    let generator =
        symbols(&cx, &[spec.generator.unwrap_or(primitive.get())], |_| "/generator".into())?[0];
    let order = if S::is_zero(generator) { 0 } else { cx.order_of(generator) };
    if order < n as u64 {
        let detail = format!(
            "the generator {generator} has {order} distinct nonzero powers, and a code of length {n} needs that many; \
             leave `generator` out for {primitive}, which is primitive, or lower `n`"
        );
        return Err(Error::invalid_spec("/generator", detail));
    }
    // Exponents count modulo the generator's order, which is 1 only for a code with no roots.
    let first_root = spec.first_root.unwrap_or(1).rem_euclid(order.max(2) as i64);

    let _room = cx.reserve::<S>(6 * n, "the code's points");
    let falling_powers = |base: S| {
        let mut powers: Vec<S> = cx.powers(base).take(n).collect();
        powers.reverse();
        powers
    };
    let duals = falling_powers(cx.pow(generator, first_root as u64));
    let monomials = checked_by(cx, falling_powers(generator), &duals, k);
    let normalised = ReedSolomonSpec {
        field,
        n,
        k,
        first_root: (first_root != 1).then_some(first_root),
        generator: (generator != primitive).then_some(generator.get()),
    };
    Code::of_monomials(cx, CodeSpec::ReedSolomon(normalised), monomials, Encoding::Systematic)
}

/// The GRS code of dimension `k` whose dual has these multipliers.
pub(super) fn checked_by<S: Symbol>(
    cx: Cx<S>,
    points: Vec<S>,
    duals: &[S],
    k: usize,
) -> MonomialEncoder<S> {
    let ring = CabRing::line(points, k);
    let mut multipliers = inverse_duals(cx, &ring, Some(duals));
    cx.invert_all(&mut multipliers);
    let code = EvaluationCode::new(cx, Arc::new(ring.clone()), Some(multipliers));
    MonomialEncoder::new(cx, ring, Arc::new(code))
}
