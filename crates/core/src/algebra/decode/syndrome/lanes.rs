//! From the syndromes of many words, one to a lane, to their locators and their errors.

use super::key_equation::{Erased, convolve, locators_in_lanes};
use super::{Batch, BySyndromes};
use crate::algebra::Cx;
use crate::algebra::code::{LANE_STEP, PowerSums, Zeros};
use crate::algebra::field::Symbol;

/// The locators of a batch. Lanes beyond its words hold the syndrome 0.
pub(super) struct Locators<S> {
    lanes: usize,
    /// None where a word has too many errors.
    degrees: Vec<Option<usize>>,
    /// The greatest of them.
    top: usize,
    /// `top + 1` rows, highest coefficient first.
    rows: Vec<S>,
}

/// Syndromes of `r` terms, end to end, as rows of whole vectors; and their lanes.
pub(super) fn side_by_side<S: Symbol>(cx: Cx<S>, syndromes: &[S], r: usize) -> (Vec<S>, usize) {
    let lanes = (syndromes.len() / r).next_multiple_of(LANE_STEP);
    let mut padded = syndromes.to_vec();
    padded.resize(lanes * r, S::ZERO);
    (cx.transposed(&padded, r), lanes)
}

impl<S: Symbol> Locators<S> {
    /// `limits` has the greatest degree allowed for each word.
    pub fn new(
        cx: Cx<S>,
        syndromes: &[S],
        lanes: usize,
        limits: &[usize],
        erased: Option<&Erased<S>>,
    ) -> Self {
        let most = limits.iter().copied().max().unwrap_or(0);
        let (found, mut rows) = locators_in_lanes(cx, syndromes, lanes, most, erased);
        let mut degrees = vec![None; lanes];
        for ((degree, found), &limit) in degrees.iter_mut().zip(found).zip(limits) {
            *degree = (found <= limit).then_some(found);
        }
        let top = degrees.iter().flatten().copied().max().unwrap_or(0);
        rows.truncate((top + 1) * lanes);
        Self { lanes, degrees, top, rows }
    }

    /// Turns rows that start at each lane's highest term, and are long enough for the greatest
    /// degree, into rows that start at the constant. A lane with no degree keeps just what one of
    /// degree 0 would.
    fn upright(&self, rows: &[S]) -> Vec<S> {
        let (lanes, len) = (self.lanes, rows.len() / self.lanes);
        let mut upright = Vec::with_capacity(rows.len());
        rows.chunks_exact(lanes).rev().for_each(|row| upright.extend_from_slice(row));
        for (lane, degree) in self.degrees.iter().enumerate() {
            let spare = self.top - degree.unwrap_or(0);
            for at in (0..if spare > 0 { len } else { 0 }).map(|row| row * lanes + lane) {
                upright[at] = upright.get(at + spare * lanes).copied().unwrap_or_default();
            }
        }
        upright
    }

    /// Their zeros, if those are quicker found together than a word at a time.
    fn zeros(&self, cx: Cx<S>, sums: &PowerSums<S>) -> Option<Zeros> {
        sums.zeros_in_lanes(cx, &self.upright(&self.rows), self.lanes)
    }

    /// The error evaluators, with a row for each power of x.
    fn evaluators(&self, cx: Cx<S>, reduced: &[S], erased: usize) -> Vec<S> {
        let mut rows = vec![S::ZERO; (self.top + erased) * self.lanes];
        for (index, row) in rows.chunks_exact_mut(self.lanes).enumerate() {
            convolve(cx, row, &self.rows, reduced, index);
        }
        self.upright(&rows)
    }

    /// The errors by Forney's formula, laid out like the zeros. The characteristic is 2, so the
    /// derivative is a polynomial in x².
    fn errors_at(&self, cx: Cx<S>, syndromes: &[S], sums: &PowerSums<S>, zeros: &Zeros) -> Vec<S> {
        let (locators, evaluators) = (self.upright(&self.rows), self.evaluators(cx, syndromes, 0));
        let gather = |all: &[S]| Vec::from_iter(zeros.positions.iter().map(|&at| all[at as usize]));
        let xs = gather(sums.points());
        let mut squares = xs.clone();
        cx.mul_slice(&mut squares, &xs);
        let odd_terms: Vec<&[S]> = locators.chunks_exact(self.lanes).skip(1).step_by(2).collect();
        let all_terms: Vec<&[S]> = evaluators.chunks_exact(self.lanes).collect();
        let (mut errors, mut slopes) =
            (horner(cx, &all_terms, &xs), horner(cx, &odd_terms, &squares));
        // Only the entries that are no simple zeros have the slope 0.
        slopes.iter_mut().for_each(|slope| *slope = cx.inv(S::ONE.max(*slope)));
        cx.mul_slice(&mut errors, &slopes);
        cx.mul_slice(&mut errors, &gather(sums.inverse_duals()));
        errors
    }
}

/// The values of polynomials, given as a row for each power, at rows of points.
fn horner<S: Symbol>(cx: Cx<S>, terms: &[&[S]], xs: &[S]) -> Vec<S> {
    let mut values = vec![S::ZERO; xs.len()];
    for (power, term) in terms.iter().enumerate().rev() {
        cx.check();
        values.chunks_exact_mut(term.len()).for_each(|row| cx.add_slice(row, term));
        if power > 0 {
            cx.mul_slice(&mut values, xs);
        }
    }
    values
}

impl<S: Symbol> BySyndromes<'_, S> {
    /// Reports the errors of `words`, given their locators and their reduced syndromes in lanes.
    pub(super) fn report_lanes(
        &self,
        cx: Cx<S>,
        batch: &mut Batch<S>,
        words: &[usize],
        locators: &Locators<S>,
        reduced: &[S],
    ) {
        let (sums, lanes) = (self.corrector.sums, locators.lanes);
        let zeros = (self.corrector.erased() == 0).then(|| locators.zeros(cx, sums)).flatten();
        let Some(zeros) = zeros else {
            return self.report_each(cx, batch, words, locators, reduced);
        };
        let values = (!batch.flips_bits).then(|| locators.errors_at(cx, reduced, sums, &zeros));
        let errors = &mut batch.scratch.errors;
        for (lane, &word) in words.iter().enumerate() {
            if locators.degrees[lane] != Some(zeros.counts[lane]) {
                continue;
            }
            let places = (0..zeros.counts[lane]).map(|j| j * lanes + lane);
            errors.positions.clear();
            errors.positions.extend(places.clone().map(|at| zeros.positions[at] as usize));
            if let Some(values) = &values {
                errors.values.clear();
                errors.values.extend(places.map(|at| sums.symbol_of(values[at])));
            } else {
                errors.set_ones();
            }
            (batch.found)(word, errors);
        }
    }

    fn report_each(
        &self,
        cx: Cx<S>,
        batch: &mut Batch<S>,
        words: &[usize],
        locators: &Locators<S>,
        reduced: &[S],
    ) {
        let (top, erased) = (locators.top, self.corrector.erased());
        let mut rows = locators.upright(&locators.rows);
        if !batch.flips_bits {
            rows.extend_from_slice(&locators.evaluators(cx, reduced, erased));
        }
        let columns = cx.transposed(&rows, locators.lanes);
        let columns = columns.chunks_exact(rows.len() / locators.lanes).zip(&locators.degrees);
        for ((column, degree), &word) in columns.zip(words) {
            if let &Some(degree) = degree {
                cx.check();
                let evaluator = column[top + 1..].get(..degree + erased).unwrap_or_default();
                self.report(cx, batch, word, &column[..=degree], evaluator);
            }
        }
    }
}
