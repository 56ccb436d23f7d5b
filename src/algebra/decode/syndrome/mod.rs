//! Unique decoding of GRS codes and their subfield subcodes from syndromes, with errors and erasures.
//!
//! A clean word costs its syndrome alone, and each error two steps of the key equation. Short
//! locators are found for a whole batch at once, one word to a lane.

mod corrector;
mod key_equation;
#[cfg(test)]
mod tests;

pub(super) use corrector::Corrector;
use corrector::Scratch;
use key_equation::{add_convolution, locator, locators_in_lanes};

use super::{Algorithm, Offer, Plan, Proposals, Proposer, Task, costs};
use crate::algebra::Cx;
use crate::algebra::code::PowerSums;
use crate::algebra::field::Symbol;
use crate::algebra::matrix::LANE_BYTES;
use crate::algebra::poly::trimmed;

/// Lanes need products of two symbols, and one word only products by constants, which are several
/// times quicker. So lanes win only while they save most in calls: for many words with short locators.
const FEWEST_LANES: usize = 16;
const LONGEST_LANE_LOCATOR: usize = 64;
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
    let start = move |cx: Cx<S>| {
        Box::new(BySyndromes { corrector: Corrector::new(cx, &task), radius }) as _
    };
    Some(Offer { plan, start: Box::new(start) })
}

struct BySyndromes<'a, S: Symbol> {
    corrector: Corrector<'a, S>,
    radius: usize,
}

/// Where the corrected words of a batch go.
struct Batch<'a, S> {
    words: &'a [S],
    proposals: &'a mut Proposals<S>,
    scratch: Scratch<S>,
}

impl<S: Symbol> BySyndromes<'_, S> {
    fn propose_with(
        &self,
        cx: Cx<S>,
        batch: &mut Batch<S>,
        word: usize,
        locator: &[S],
        evaluator: &[S],
    ) {
        let (n, start) = (self.corrector.sums.points().len(), batch.proposals.codewords.len());
        batch.proposals.push(word, &batch.words[word * n..][..n]);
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
        let (corrector, lanes) = (&self.corrector, words.len());
        let reduced =
            corrector.reduce(cx, cx.transposed(syndromes, syndromes.len() / lanes), lanes);
        let (degrees, mut rows) =
            locators_in_lanes(cx, &reduced[..corrector.checks_left() * lanes], lanes, self.radius);
        let Some(&top) = degrees.iter().filter(|&&degree| degree <= self.radius).max() else {
            return;
        };
        // Below the locators go the evaluators, also highest coefficient first.
        rows.truncate((top + 1) * lanes);
        rows.resize((2 * top + 1 + corrector.erased()) * lanes, S::ZERO);
        let (locators, evaluators) = rows.split_at_mut((top + 1) * lanes);
        for (index, row) in evaluators.chunks_exact_mut(lanes).enumerate() {
            add_convolution(cx, row, locators, &reduced, index);
        }
        // Turned upside down, each polynomial is the end of its part of a column.
        let rows: Vec<&[S]> = rows.chunks_exact(lanes).rev().collect();
        let columns = cx.transposed(&rows.concat(), lanes);
        for ((column, degree), &word) in columns.chunks_exact(rows.len()).zip(degrees).zip(words) {
            if let Some(spare) = top.checked_sub(degree) {
                cx.check();
                let (evaluator, locator) = column.split_at(top + corrector.erased());
                self.propose_with(cx, batch, word, &locator[spare..], &evaluator[spare..]);
            }
        }
    }
}

impl<S: Symbol> Proposer<S> for BySyndromes<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let (n, r) = (self.corrector.sums.points().len(), self.corrector.sums.redundancy());
        let _room = cx.reserve::<S>(8 * (n + words.len() / n * r), "the syndromes");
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
        if faulty.len() >= FEWEST_LANES && self.radius <= LONGEST_LANE_LOCATOR {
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
