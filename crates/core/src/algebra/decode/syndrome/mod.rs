//! Unique decoding of GRS codes and their subfield subcodes from syndromes, with errors and erasures.
//!
//! A clean word costs its syndrome alone, and each error two steps of the key equation. Short
//! locators are found for a whole batch at once, one word to a lane.

mod corrector;
mod erased;
mod key_equation;
mod lanes;
mod packed;
mod remainders;
#[cfg(test)]
mod tests;

pub(super) use corrector::Corrector;
use corrector::{Errors, Scratch};
pub(super) use erased::filler;
use key_equation::locator;
use lanes::{Locators, side_by_side};
pub use packed::{PackedDecoder, PutPacked};

use super::{Algorithm, Offer, Plan, Proposals, Proposer, Task, costs};
use crate::algebra::Cx;
use crate::algebra::code::{LANE_STEP, PowerSums};
use crate::algebra::field::Symbol;
use crate::algebra::matrix::LANE_BYTES;
use crate::algebra::poly::trimmed;
use crate::algebra::work::Reservation;

/// Lanes need products of two symbols, and one word only products by constants, which are several
/// times quicker. So lanes win only while they save most in calls: for many words with short locators.
const FEWEST_LANES: usize = 16;
const LONGEST_LANE_LOCATOR: usize = 64;
/// Where lanes also find the zeros, that gain pays for locators this long.
const LONGEST_WITH_ZEROS: usize = 256;
/// Nanoseconds to start one step of Euclid's algorithm.
const STEP: f64 = 40.0;

/// Rough nanoseconds to solve a key equation of `len` terms by Euclid's algorithm.
pub(super) fn euclid_cost<S: Symbol>(cx: Cx<S>, len: usize, errors: usize) -> f64 {
    (2 * errors) as f64 * (STEP + 2.0 * len as f64 * cx.symbol_cost())
}

/// None unless the code lies on the line, and the radius is within half its checks.
pub(super) fn offer<'a, S: Symbol>(
    cx: Cx<S>,
    task: &Task<'a, S>,
    radius: usize,
) -> Option<Offer<'a, S>> {
    let line = task.code.line(cx)?;
    let (n, checks) = (line.code.n(), line.code.n() - line.monomials().len());
    if radius > checks.checked_sub(task.erasures.len())? / 2 {
        return None;
    }
    let nanoseconds = 3.0 * PowerSums::cost(cx, line) + euclid_cost(cx, checks, radius) + n as f64;
    let seconds = 1e-9 * nanoseconds + costs::constants_seconds(cx.field, n);
    let plan = Plan::plain(Algorithm::Unique, radius, seconds, 12 * n * size_of::<S>());
    let task = task.clone();
    let start = move |cx: Cx<S>| Box::new(BySyndromes::new(cx, &task, radius)) as _;
    Some(Offer { plan, start: Box::new(start) })
}

struct BySyndromes<'a, S: Symbol> {
    corrector: Corrector<'a, S>,
    radius: usize,
    is_binary: bool,
}

/// Takes the index of a word, and what may be its errors.
type Found<'a, S> = dyn FnMut(usize, &Errors<S>) + 'a;

/// Where the errors of a batch go.
struct Batch<'a, S> {
    found: &'a mut Found<'a, S>,
    scratch: Scratch<S>,
    /// Whether every zero of a locator is at a wrong bit.
    flips_bits: bool,
}

impl<'a, S: Symbol> BySyndromes<'a, S> {
    fn new(cx: Cx<S>, task: &Task<'a, S>, radius: usize) -> Self {
        let is_binary = task.code.parameters.alphabet == 2;
        Self { corrector: Corrector::new(cx, task), radius, is_binary }
    }

    /// The room to decode this many words.
    fn reserve(&self, cx: Cx<S>, words: usize) -> Reservation {
        let (n, r) = (self.corrector.sums.points().len(), self.corrector.sums.redundancy());
        let lanes =
            if words < FEWEST_LANES { words } else { 2 * words.next_multiple_of(LANE_STEP) };
        cx.reserve::<S>(8 * (n + lanes * r), "the syndromes")
    }

    /// Whether so many words with locators of this degree are quicker side by side.
    fn suits_lanes(&self, cx: Cx<S>, words: usize, degree: usize) -> bool {
        let finds_zeros = || {
            self.corrector.erased() == 0
                && self.corrector.sums.finds_zeros_in_lanes(cx, words, degree + 1)
        };
        words >= FEWEST_LANES
            && (degree <= LONGEST_LANE_LOCATOR || (degree <= LONGEST_WITH_ZEROS && finds_zeros()))
    }

    /// Proposes each of `words` less the errors that are found for it.
    fn proposing<'p>(
        &self,
        cx: Cx<'p, S>,
        words: &'p [S],
        proposals: &'p mut Proposals<S>,
    ) -> impl FnMut(usize, &Errors<S>) + use<'p, S> {
        let n = self.corrector.sums.points().len();
        move |word, errors| {
            let start = proposals.codewords.len();
            proposals.push(word, &words[word * n..][..n]);
            errors.subtract_from(cx, &mut proposals.codewords[start..]);
        }
    }

    /// Reports the errors that a locator stands for, if it has its zeros.
    fn report(&self, cx: Cx<S>, batch: &mut Batch<S>, word: usize, locator: &[S], evaluator: &[S]) {
        let Batch { found, scratch, flips_bits } = batch;
        if !*flips_bits {
            self.corrector.errors(cx, locator, evaluator, scratch).inspect(|it| found(word, it));
        } else if self.corrector.splits(cx, locator, scratch) {
            scratch.errors.set_ones();
            found(word, &scratch.errors);
        }
    }

    /// Looks for the errors of `words`, whose syndromes lie end to end.
    fn find(&self, cx: Cx<S>, words: &[usize], syndromes: &[S], found: &mut Found<S>) {
        let (corrector, r) = (&self.corrector, self.corrector.sums.redundancy());
        let (checks, flips_bits) =
            (corrector.checks_left(), self.is_binary && corrector.erased() == 0);
        let batch = &mut Batch { found, scratch: corrector.scratch(), flips_bits };
        if self.suits_lanes(cx, words.len(), self.radius) {
            let (syndromes, lanes) = side_by_side(cx, syndromes, r);
            let (reduced, limits) =
                (corrector.reduce(cx, syndromes, lanes), vec![self.radius; words.len()]);
            let locators = Locators::new(cx, &reduced[..checks * lanes], lanes, &limits, None);
            return self.report_lanes(cx, batch, words, &locators, &reduced);
        }
        for (&word, syndrome) in words.iter().zip(syndromes.chunks_exact(r)) {
            let reduced = corrector.reduce(cx, syndrome.to_vec(), 1);
            if let Some(locator) = locator(cx, &reduced[..checks], self.radius) {
                let evaluator = (!flips_bits).then(|| corrector.evaluator(cx, &reduced, &locator));
                self.report(cx, batch, word, &locator, evaluator.as_deref().unwrap_or_default());
            }
        }
    }
}

impl<S: Symbol> Proposer<S> for BySyndromes<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let (n, r) = (self.corrector.sums.points().len(), self.corrector.sums.redundancy());
        let _room = self.reserve(cx, words.len() / n);
        let (mut syndromes, mut faulty) = (self.corrector.sums.syndromes(cx, words), Vec::new());
        for (i, word) in words.chunks_exact(n).enumerate() {
            if trimmed(&syndromes[i * r..][..r]).is_empty() {
                proposals.push(i, word);
            } else {
                syndromes.copy_within(i * r..(i + 1) * r, faulty.len() * r);
                faulty.push(i);
            }
        }
        if !faulty.is_empty() {
            let found = &mut self.proposing(cx, words, proposals);
            self.find(cx, &faulty, &syndromes[..faulty.len() * r], found);
        }
    }

    fn batch(&self) -> usize {
        (LANE_BYTES / size_of::<S>()).min((1 << 20) / self.corrector.sums.points().len()).max(1)
    }
}
