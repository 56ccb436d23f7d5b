//! The search for the likeliest codewords of a run of words, which every soft algorithm extends.

use super::doubts::{Doubt, Picker, is_likeliest};
use super::likelihoods::Likelihoods;
use crate::algebra::code::Code;
use crate::algebra::decode::candidates::Candidates;
use crate::algebra::decode::{Candidate, Decoder, Proposals, Received};
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;
use crate::algebra::{Cx, Result};

/// What a search takes for each position of its words, beside its candidates.
pub(super) const POSITION_BYTES: usize = size_of::<Doubt>() + size_of::<u32>();

pub(super) struct Search<'a, S> {
    pub cx: Cx<'a, S>,
    pub code: &'a Code<S>,
    likelihoods: Likelihoods<'a>,
    decisions: Vec<S>,
    doubts: Vec<Doubt>,
    doubts_each: usize,
    candidates: Candidates<S>,
    _room: Reservation,
}

/// What is left of a search.
pub(super) struct Found<S> {
    pub candidates: Candidates<S>,
    pub decisions: Vec<S>,
    pub settled: Vec<bool>,
    _room: Reservation,
}

impl<'a, S: Symbol> Search<'a, S> {
    /// Decodes the hard decisions, and finds each word's `doubts_each` least reliable positions,
    /// which must be at least the distance bound.
    pub fn new(
        cx: Cx<'a, S>,
        code: &'a Code<S>,
        hard: &Decoder<S>,
        likelihoods: Likelihoods<'a>,
        doubts_each: usize,
    ) -> Result<Self> {
        let (n, positions) = (code.parameters.n, likelihoods.positions());
        let _room = cx.reserve::<[u8; POSITION_BYTES]>(positions + 2 * n, "the hard decisions");
        let (mut symbols, mut margins) = (vec![0; n], vec![0.0; n]);
        let mut picker = Picker::new(n, doubts_each);
        let mut decisions = Vec::with_capacity(positions);
        let mut doubts = Vec::with_capacity(positions / n * doubts_each);
        for first in (0..positions).step_by(n) {
            cx.check();
            likelihoods.at(first..first + n).decide(&mut symbols, &mut margins);
            decisions.extend(symbols.iter().map(|&symbol| S::new(symbol)));
            doubts.extend_from_slice(picker.pick(&margins));
        }
        let proposals = hard.propose(Received::hard(&decisions, &[]), cx.work)?;
        let received = Received::Soft { likelihoods, decisions: &decisions };
        let candidates = Candidates::check(cx, code, received, n, proposals);
        Ok(Self { cx, code, likelihoods, decisions, doubts, doubts_each, candidates, _room })
    }

    pub fn count(&self) -> usize {
        self.doubts.len() / self.doubts_each
    }

    pub fn likelihoods(&self, word: usize) -> Likelihoods<'a> {
        let n = self.code.parameters.n;
        self.likelihoods.at(word * n..(word + 1) * n)
    }

    pub fn decisions(&self, word: usize) -> &[S] {
        let n = self.code.parameters.n;
        &self.decisions[word * n..][..n]
    }

    /// From the least reliable position on.
    pub fn doubts(&self, word: usize) -> &[Doubt] {
        &self.doubts[word * self.doubts_each..][..self.doubts_each]
    }

    pub fn best(&self, word: usize) -> Option<Candidate<'_, S>> {
        self.candidates.of(word).next()
    }

    /// Whether its best candidate is proven likelier than every other codeword.
    pub fn is_settled(&self, word: usize) -> bool {
        let (doubts, distance) = (self.doubts(word), self.code.parameters.distance_bound);
        self.best(word)
            .is_some_and(|best| is_likeliest(best, self.decisions(word), doubts, distance))
    }

    pub fn finish(self) -> Found<S> {
        let settled = (0..self.count()).map(|word| self.is_settled(word)).collect();
        let _room = self.cx.work.reserve(size_of_val(&self.decisions[..]), "the hard decisions");
        Found { candidates: self.candidates, decisions: self.decisions, settled, _room }
    }

    pub fn open_words(&self) -> Vec<usize> {
        (0..self.count()).filter(|&word| !self.is_settled(word)).collect()
    }

    /// Those that pass the check join the candidates.
    pub fn consider(&mut self, proposals: Proposals<S>) {
        if proposals.owners.is_empty() {
            return;
        }
        let received = Received::Soft { likelihoods: self.likelihoods, decisions: &self.decisions };
        let more =
            Candidates::check(self.cx, self.code, received, self.code.parameters.n, proposals);
        self.candidates.absorb(self.cx, &more);
    }
}
