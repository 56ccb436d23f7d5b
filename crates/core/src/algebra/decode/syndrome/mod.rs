//! Unique decoding of GRS codes and their subfield subcodes from syndromes, with errors and erasures.
//!
//! A clean word costs its syndrome alone, and each error two steps of the key equation. Short
//! locators are found for a whole batch at once, one word to a lane.

mod corrector;
mod erased;
mod key_equation;
mod lanes;
mod packed;
#[cfg(test)]
mod tests;

pub(super) use corrector::Corrector;
use corrector::Scratch;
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

/// Where the corrected words of a batch go.
struct Batch<'a, S> {
    words: &'a [S],
    proposals: &'a mut Proposals<S>,
    scratch: Scratch<S>,
}

impl<S: Symbol> Batch<'_, S> {
    /// Adds a copy of a word of length `n`, to be corrected.
    fn propose(&mut self, word: usize, n: usize) -> &mut [S] {
        let start = self.proposals.codewords.len();
        self.proposals.push(word, &self.words[word * n..][..n]);
        &mut self.proposals.codewords[start..]
    }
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

    fn propose_with(
        &self,
        cx: Cx<S>,
        batch: &mut Batch<S>,
        word: usize,
        locator: &[S],
        evaluator: &[S],
    ) {
        let (n, start) = (self.corrector.sums.points().len(), batch.proposals.codewords.len());
        batch.propose(word, n);
        if !self.corrector.correct(
            cx,
            locator,
            evaluator,
            &mut batch.proposals.codewords[start..],
            &mut batch.scratch,
        ) {
            batch.proposals.owners.pop();
            batch.proposals.codewords.truncate(start);
        }
    }

    fn singly(&self, cx: Cx<S>, batch: &mut Batch<S>, word: usize, syndrome: &[S]) {
        let reduced = self.corrector.reduce(cx, syndrome.to_vec(), 1);
        if let Some(locator) = locator(cx, &reduced[..self.corrector.checks_left()], self.radius) {
            self.propose_with(
                cx,
                batch,
                word,
                &locator,
                &self.corrector.evaluator(cx, &reduced, &locator),
            );
        }
    }

    fn in_lanes(&self, cx: Cx<S>, batch: &mut Batch<S>, words: &[usize], syndromes: &[S]) {
        let (syndromes, lanes) = side_by_side(cx, syndromes, self.corrector.sums.redundancy());
        let reduced = self.corrector.reduce(cx, syndromes, lanes);
        let (checks, limits) = (self.corrector.checks_left(), vec![self.radius; words.len()]);
        let locators = Locators::new(cx, &reduced[..checks * lanes], lanes, &limits, None);
        self.correct_in_lanes(cx, batch, words, (&locators, &reduced), true);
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
        if faulty.is_empty() {
            return;
        }
        let (syndromes, batch) = (
            &syndromes[..faulty.len() * r],
            &mut Batch { words, proposals, scratch: self.corrector.scratch() },
        );
        if self.suits_lanes(cx, faulty.len(), self.radius) {
            self.in_lanes(cx, batch, &faulty, syndromes);
        } else {
            faulty
                .iter()
                .zip(syndromes.chunks_exact(r))
                .for_each(|(&word, syndrome)| self.singly(cx, batch, word, syndrome));
        }
    }

    fn batch(&self) -> usize {
        (LANE_BYTES / size_of::<S>()).min((1 << 20) / self.corrector.sums.points().len()).max(1)
    }
}
