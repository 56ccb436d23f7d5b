//! Cyclic Reed–Solomon codes, perhaps shortened, as they are deployed: a word is a polynomial,
//! highest degree first, with the roots γ^(first_root + j) for j below n − k.

use std::sync::Arc;

use super::evaluation::EvaluationCode;
use super::family::Member;
use super::inputs::{check_length, symbols};
use super::monomial::MonomialEncoder;
use super::power_sums::inverse_duals;
use super::spec::{CodeSpec, FieldSpec, ReedSolomonSpec};
use crate::algebra::curve::CabRing;
use crate::algebra::field::Symbol;
use crate::algebra::{Cx, Error, Result};

/// The length and the roots of a code, before their number is known.
pub(super) struct Cyclic<S> {
    pub n: usize,
    pub generator: S,
    /// The generator's.
    pub order: u64,
    /// Not negative.
    pub first_root: i64,
}

impl<S: Symbol> Cyclic<S> {
    /// The length is by default the generator's order.
    pub fn new(
        cx: Cx<S>,
        n: Option<usize>,
        generator: Option<u32>,
        first_root: Option<i64>,
    ) -> Result<Self> {
        let primitive = cx.primitive_element();
        let generator =
            symbols(&cx, &[generator.unwrap_or(primitive.get())], |_| "/generator".into())?[0];
        let order = if S::is_zero(generator) { 0 } else { cx.order_of(generator) };
        let n = n.unwrap_or(order.max(1) as usize);
        check_length(n, "/n")?;
        if n as u64 >= cx.order() {
            let detail = format!(
                "n is {n}, and a cyclic code over {} symbols has at most {} positions; lower `n`, or take a larger field",
                cx.order(),
                cx.order() - 1
            );
            return Err(Error::invalid_spec("/n", detail));
        }
        if order < n as u64 {
            let detail = format!(
                "the generator {generator} has {order} distinct nonzero powers, and a code of length {n} needs that many; \
                 leave `generator` out for {primitive}, which is primitive, or lower `n`"
            );
            return Err(Error::invalid_spec("/generator", detail));
        }
        // Exponents count modulo the generator's order, which is 1 only for a code with no roots.
        let first_root = first_root.unwrap_or(1).rem_euclid(order.max(2) as i64);
        Ok(Self { n, generator, order, first_root })
    }

    /// The first root and the generator, unless they are the defaults.
    pub fn normalised(&self, cx: Cx<S>) -> (Option<i64>, Option<u32>) {
        let generator = (self.generator != cx.primitive_element()).then_some(self.generator.get());
        ((self.first_root != 1).then_some(self.first_root), generator)
    }

    /// That of the code with n − k roots.
    pub fn encoder(&self, cx: Cx<S>, k: usize) -> MonomialEncoder<S> {
        let _room = cx.reserve::<S>(6 * self.n, "the code's points");
        let falling_powers = |base: S| {
            let mut powers: Vec<S> = cx.powers(base).take(self.n).collect();
            powers.reverse();
            powers
        };
        let duals = falling_powers(cx.pow(self.generator, self.first_root as u64));
        checked_by(cx, falling_powers(self.generator), &duals, k)
    }
}

pub(super) fn build<S: Symbol>(
    cx: Cx<S>,
    field: FieldSpec,
    spec: &ReedSolomonSpec,
) -> Result<Member<S>> {
    let (n, k) = (spec.n, spec.k);
    let cyclic = Cyclic::new(cx, Some(n), spec.generator, spec.first_root)?;
    if !(1..=n).contains(&k) {
        let detail =
            format!("k is {k}, and the code has length {n}; give a dimension from 1 to {n}");
        return Err(Error::invalid_spec("/k", detail));
    }
    let (first_root, generator) = cyclic.normalised(cx);
    let normalised = ReedSolomonSpec { field, n, k, first_root, generator };
    Ok(Member::new(CodeSpec::ReedSolomon(normalised), cyclic.encoder(cx, k)))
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
