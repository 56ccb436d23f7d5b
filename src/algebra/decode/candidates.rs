//! The check that stands between every algorithm and the user.

use super::{Proposals, Received};
use crate::algebra::Cx;
use crate::algebra::code::Code;
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;

/// A true codeword within the radius.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a, S> {
    pub message: &'a [S],
    pub codeword: &'a [S],
    /// Erased positions do not count.
    pub distance: usize,
}

/// The candidates of a run of words.
pub struct Candidates<S> {
    lengths: [usize; 2],
    messages: Vec<S>,
    codewords: Vec<S>,
    /// Each candidate's word, distance and index in the two above: by word, distance and message.
    order: Vec<[u32; 3]>,
    _room: Reservation,
}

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
        let room =
            cx.work.reserve(owners.len() * ((n + k) * size_of::<S>() + 12), "the candidates");
        let (mut messages, mut valid) =
            (vec![S::ZERO; owners.len() * k], vec![false; owners.len()]);
        code.encoder.unencode(cx, &codewords, &mut messages, &mut valid);

        let mut order = Vec::with_capacity(owners.len());
        for (i, (codeword, &owner)) in codewords.chunks_exact(n).zip(&owners).enumerate() {
            if valid[i]
                && code.is_in_alphabet(codeword)
                && let Some(distance) = received.rank(owner as usize, codeword, radius)
            {
                order.push([owner, distance as u32, i as u32]);
            }
        }
        let key =
            |&[owner, distance, i]: &[u32; 3]| (owner, distance, &messages[i as usize * k..][..k]);
        order.sort_unstable_by_key(key);
        order.dedup_by(|a, b| key(a) == key(b));
        Self { lengths: [n, k], messages, codewords, order, _room: room }
    }

    /// Those of one word, by distance and then message.
    pub fn of(&self, word: usize) -> impl ExactSizeIterator<Item = Candidate<'_, S>> {
        let start = self.order.partition_point(|&[owner, ..]| (owner as usize) < word);
        let count =
            self.order[start..].iter().take_while(|&&[owner, ..]| owner as usize == word).count();
        let [n, k] = self.lengths;
        self.order[start..][..count].iter().map(move |&[_, distance, i]| Candidate {
            message: &self.messages[i as usize * k..][..k],
            codeword: &self.codewords[i as usize * n..][..n],
            distance: distance as usize,
        })
    }

    /// A word's closest candidate, unless it has none or there is a tie.
    pub fn closest(&self, word: usize) -> Option<Candidate<'_, S>> {
        let mut candidates = self.of(word);
        let first = candidates.next()?;
        candidates.next().is_none_or(|second| second.distance > first.distance).then_some(first)
    }
}
