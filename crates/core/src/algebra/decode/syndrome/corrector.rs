//! From an error locator to the errors: Chien's search and Forney's formula, with erasures.
//!
//! With Γ the erasures' locator, a word's *reduced syndrome* is ⌊Γ·S / x^f⌋ for f erasures. Its low
//! r − f terms are the syndrome of the punctured code, and all r give the error evaluator.

use std::borrow::Cow;
use std::sync::Arc;

use crate::algebra::Cx;
use crate::algebra::code::{LANE_STEP, PowerSums};
use crate::algebra::decode::Task;
use crate::algebra::field::{Symbol, zeros_among};
use crate::algebra::poly::{Poly, multiply_lanes};

/// Symbols that are searched for zeros at once.
const BLOCK: usize = 2 * LANE_STEP;

pub struct Corrector<'a, S: Symbol> {
    pub sums: &'a PowerSums<S>,
    erasures: Arc<[usize]>,
    /// Γ
    erasure_locator: Poly<S>,
    /// 1 / (uᵢ·Γ(αᵢ)), with Γ' for Γ at the erasures.
    scales: Cow<'a, [S]>,
    /// 1, 2, 3, ..., which differentiate.
    exponents: Vec<S>,
}

/// Buffers that one word leaves to the next.
pub struct Scratch<S> {
    /// The locator's values, its derivative's and the evaluator's. Each is padded to whole blocks.
    values: [Vec<S>; 3],
    derivative: Vec<S>,
    pub errors: Errors<S>,
}

/// What to subtract from a word, at distinct positions.
#[derive(Default)]
pub struct Errors<S> {
    pub positions: Vec<usize>,
    pub values: Vec<S>,
}

impl<S: Symbol> Errors<S> {
    pub fn subtract_from(&self, cx: Cx<S>, word: &mut [S]) {
        for (&position, &value) in self.positions.iter().zip(&self.values) {
            word[position] = cx.sub(word[position], value);
        }
    }

    /// A wrong bit needs no value.
    pub fn set_ones(&mut self) {
        self.values.clear();
        self.values.resize(self.positions.len(), S::ONE);
    }
}

impl<'a, S: Symbol> Corrector<'a, S> {
    /// The code must be a GRS code or lie in one, with at most r erasures.
    pub fn new(cx: Cx<S>, task: &Task<'a, S>) -> Self {
        let sums = task.code.power_sums(cx).expect("a code on the line");
        let erased: Vec<S> = task.erasures.iter().map(|&i| sums.points()[i]).collect();
        let (erasure_locator, mut scales) =
            (Poly::from_roots(cx, &erased), Cow::Borrowed(sums.inverse_duals()));
        if !erased.is_empty() {
            let [mut divisors, slopes] = [&erasure_locator, &erasure_locator.derivative(&cx)]
                .map(|poly| sums.evaluate(cx, poly));
            task.erasures.iter().for_each(|&i| divisors[i] = slopes[i]);
            cx.invert_all(&mut divisors);
            cx.mul_slice(scales.to_mut(), &divisors);
        }
        let exponents = cx.integers(&(1..=sums.redundancy() as u32).collect::<Vec<_>>());
        Self { sums, erasures: task.erasures.clone(), erasure_locator, scales, exponents }
    }

    pub fn erased(&self) -> usize {
        self.erasures.len()
    }

    /// r − f
    pub fn checks_left(&self) -> usize {
        self.sums.redundancy() - self.erased()
    }

    pub fn scratch(&self) -> Scratch<S> {
        let values =
            [(); 3].map(|()| vec![S::ONE; self.sums.points().len().next_multiple_of(BLOCK)]);
        Scratch { values, derivative: Vec::new(), errors: Errors::default() }
    }

    /// The reduced syndromes, from syndromes in lanes.
    pub fn reduce(&self, cx: Cx<S>, syndromes: Vec<S>, lanes: usize) -> Vec<S> {
        if self.erasures.is_empty() {
            return syndromes;
        }
        let product =
            multiply_lanes(cx, &[&self.erasure_locator], &[&syndromes], lanes).swap_remove(0);
        product[self.erased() * lanes..][..syndromes.len()].to_vec()
    }

    /// The error evaluator that goes with a locator, lowest coefficient first.
    pub fn evaluator(&self, cx: Cx<S>, reduced: &[S], locator: &Poly<S>) -> Poly<S> {
        // Lower terms of the syndrome cannot reach the product's whole part.
        let skipped = self.checks_left().saturating_sub(locator.len());
        Poly::product(cx, locator, &reduced[skipped..]).high(self.checks_left() - skipped)
    }

    /// Sets the errors' positions to those where a locator vanishes, and tells whether they are as
    /// many as its degree.
    pub fn splits(&self, cx: Cx<S>, locator: &[S], scratch: &mut Scratch<S>) -> bool {
        let Scratch { values: [values, ..], errors, .. } = scratch;
        self.sums.evaluate_into(cx, locator, &mut values[..self.sums.points().len()]);
        find_zeros(values, &mut errors.positions);
        errors.positions.len() + 1 == locator.len()
    }

    /// Those at the erasures too, unless the locator, of degree at most r − f, lacks as many roots at
    /// positions that are not erased.
    pub fn errors<'s>(
        &self,
        cx: Cx<S>,
        locator: &[S],
        evaluator: &[S],
        scratch: &'s mut Scratch<S>,
    ) -> Option<&'s Errors<S>> {
        let splits = self.splits(cx, locator, scratch);
        let Scratch { values: [values, slopes, numerators], derivative, errors } = scratch;
        if !splits || self.erasures.iter().any(|&i| values[i].is_zero()) {
            return None;
        }
        let (n, positions) = (self.sums.points().len(), &errors.positions);
        locator[1..].clone_into(derivative);
        cx.mul_slice(derivative, &self.exponents[..positions.len()]);
        self.sums.evaluate_at(cx, derivative, [positions, &[]], &mut slopes[..n]);
        self.sums.evaluate_at(cx, evaluator, [positions, &self.erasures], &mut numerators[..n]);
        errors.values.clear();
        for (places, denominators) in [(&positions[..], slopes), (&self.erasures[..], values)] {
            for &i in places {
                let error = cx.div(cx.mul(numerators[i], self.scales[i]), denominators[i]);
                errors.values.push(self.sums.symbol_of(error));
            }
        }
        errors.positions.extend_from_slice(&self.erasures);
        Some(errors)
    }
}

/// `values` is whole blocks.
fn find_zeros<S: Symbol>(values: &[S], positions: &mut Vec<usize>) {
    positions.clear();
    for (block, values) in values.as_chunks::<BLOCK>().0.iter().enumerate() {
        let halves = values.as_chunks().0;
        let mut zeros =
            u64::from(zeros_among(&halves[0])) | u64::from(zeros_among(&halves[1])) << LANE_STEP;
        while zeros != 0 {
            positions.push(block * BLOCK + zeros.trailing_zeros() as usize);
            zeros &= zeros - 1;
        }
    }
}
