//! The check that stands between every algorithm and the user.

use super::{Proposals, Received};
use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

/// A true codeword that what was received accepts.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a, S> {
    pub message: &'a [S],
    pub codeword: &'a [S],
    /// Erased positions do not count.
    pub distance: usize,
    /// The less, the better. It is the distance, or for soft decisions a multiple of how far the
    /// log-likelihood is below that of the hard decisions.
    pub penalty: f64,
}

/// The candidates of a run of words.
pub struct Candidates<S> {
    lengths: [usize; 2],
    messages: Vec<S>,
    codewords: Vec<S>,
    /// By word, penalty and message.
    order: Vec<Entry>,
    room: Reservation,
}

#[derive(Clone, Copy)]
struct Entry {
    owner: u32,
    /// Among the messages and the codewords.
    index: u32,
    distance: u32,
    penalty: f64,
}

const PURPOSE: &str = "the candidates";

impl<S: Symbol> Candidates<S> {
    /// Keeps the proposals that are codewords and that `received` accepts, each once.
    pub(super) fn check(
        cx: Cx<S>,
        code: &Code<S>,
        received: Received<S>,
        radius: usize,
        proposals: Proposals<S>,
    ) -> Self {
        let Proposals { owners, codewords } = proposals;
        let (n, k) = (code.parameters.n, code.parameters.k);
        let room = cx.work.reserve(owners.len() * Self::bytes_each([n, k]), PURPOSE);
        let (mut messages, mut valid) =
            (vec![S::ZERO; owners.len() * k], vec![false; owners.len()]);
        code.unencode_proposals(cx, &codewords, &mut messages, &mut valid);

        let mut order = Vec::with_capacity(owners.len());
        for (i, (codeword, &owner)) in codewords.chunks_exact(n).zip(&owners).enumerate() {
            if valid[i]
                && code.is_in_alphabet(codeword)
                && let Some(distance) = received.rank(owner as usize, codeword, radius)
            {
                let penalty = received.penalty(owner as usize, codeword, distance);
                if penalty.is_finite() {
                    order.push(Entry {
                        owner,
                        index: i as u32,
                        distance: distance as u32,
                        penalty,
                    });
                }
            }
        }
        let mut checked = Self { lengths: [n, k], messages, codewords, order: Vec::new(), room };
        order.sort_by_key(|entry| checked.key(entry));
        order.dedup_by(|a, b| checked.key(a) == checked.key(b));
        checked.order = order;
        checked
    }

    /// Takes in those of `more`, for the same words, that it lacks.
    pub(super) fn absorb(&mut self, cx: Cx<S>, more: &Self) {
        let is_new = |entry: &&Entry| {
            self.order.binary_search_by_key(&more.key(entry), |own| self.key(own)).is_err()
        };
        let new: Vec<&Entry> = more.order.iter().filter(is_new).collect();
        if new.is_empty() {
            return;
        }
        // A vector that grows may hold twice what it needs.
        let stored = self.codewords.len() / self.lengths[0];
        let bytes = 2 * (stored + new.len()) * Self::bytes_each(self.lengths);
        self.room.grow_to(bytes, PURPOSE).unwrap_or_else(|error| cx.work.interrupt(error));
        let mut order = std::mem::take(&mut self.order);
        for (entry, index) in new.into_iter().zip(stored as u32..) {
            let candidate = more.candidate(entry);
            self.messages.extend_from_slice(candidate.message);
            self.codewords.extend_from_slice(candidate.codeword);
            order.push(Entry { index, ..*entry });
        }
        // This sort merges the two runs in one pass.
        order.sort_by_key(|entry| self.key(entry));
        self.order = order;
    }

    /// Those of one word, by penalty and then message.
    pub fn of(&self, word: usize) -> impl ExactSizeIterator<Item = Candidate<'_, S>> {
        let start = self.order.partition_point(|entry| (entry.owner as usize) < word);
        let count = self.order[start..].partition_point(|entry| entry.owner as usize == word);
        self.order[start..][..count].iter().map(|entry| self.candidate(entry))
    }

    /// A word's best candidate, unless it has none or there is a tie.
    pub fn closest(&self, word: usize) -> Option<Candidate<'_, S>> {
        let mut candidates = self.of(word);
        let first = candidates.next()?;
        candidates.next().is_none_or(|second| second.penalty > first.penalty).then_some(first)
    }

    fn bytes_each([n, k]: [usize; 2]) -> usize {
        (n + k) * size_of::<S>() + size_of::<Entry>()
    }

    /// Floats that are not negative are in the order of their bits.
    fn key(&self, entry: &Entry) -> (u32, u64, &[S]) {
        (entry.owner, entry.penalty.to_bits(), self.candidate(entry).message)
    }

    fn candidate(&self, entry: &Entry) -> Candidate<'_, S> {
        let ([n, k], index) = (self.lengths, entry.index as usize);
        Candidate {
            message: &self.messages[index * k..][..k],
            codeword: &self.codewords[index * n..][..n],
            distance: entry.distance as usize,
            penalty: entry.penalty,
        }
    }
}
