//! Decoding one code through another.

use super::{Offer, Proposals, Proposer};
use crate::algebra::Cx;
use crate::algebra::field::Symbol;

/// How the words of an outer code become those of an inner one, and its codewords come back.
pub trait Translation<S>: Send + Sync {
    /// The outer code's n.
    fn outer_length(&self) -> usize;

    /// Both words have 0 at their erased positions.
    fn inner_word(&self, cx: Cx<S>, outer_word: &[S]) -> Vec<S>;

    fn outer_codeword(&self, cx: Cx<S>, outer_word: &[S], inner_codeword: &[S]) -> Vec<S>;
}

impl<'a, S: Symbol> Offer<'a, S> {
    /// This offer for an inner code, as one for the outer code.
    pub fn translated(self, translation: Box<dyn Translation<S> + 'a>) -> Self {
        let start = move |cx: Cx<S>| -> Box<dyn Proposer<S> + 'a> {
            Box::new(Through { inner: (self.start)(cx), translation })
        };
        Self { plan: self.plan, start: Box::new(start) }
    }
}

struct Through<'a, S> {
    inner: Box<dyn Proposer<S> + 'a>,
    translation: Box<dyn Translation<S> + 'a>,
}

impl<S: Symbol> Proposer<S> for Through<'_, S> {
    fn propose(&self, cx: Cx<S>, words: &[S], proposals: &mut Proposals<S>) {
        let (n, mut inner_words) = (self.translation.outer_length(), Vec::new());
        let _room = cx.reserve::<S>(2 * words.len(), "the decoder's proposals");
        for word in words.chunks_exact(n) {
            inner_words.extend(self.translation.inner_word(cx, word));
        }
        let mut found = Proposals::default();
        self.inner.propose(cx, &inner_words, &mut found);
        for (owner, codeword) in found.iter() {
            let word = &words[owner * n..][..n];
            proposals.push(owner, &self.translation.outer_codeword(cx, word, codeword));
        }
    }

    fn batch(&self) -> usize {
        self.inner.batch()
    }
}
