//! Compares what a decoder found with what was sent.

use crate::algebra::decode::Candidate;
use crate::algebra::field::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The sent word is the sole closest candidate, or the sole likeliest.
    Decoded,
    /// It is a candidate, but another is as close.
    Listed,
    Miscorrected,
    Failed,
}

#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub outcome: Outcome,
    /// Twice the wrong message bits, as a bit that must be guessed counts for a half.
    pub wrong_halves: u32,
}

/// One word, on both sides of the channel.
#[derive(Clone, Copy)]
pub struct Trial<'a, S> {
    pub message: &'a [S],
    pub codeword: &'a [S],
    /// The hard decisions.
    pub received: &'a [S],
    /// Rising.
    pub erased: &'a [usize],
}

pub struct Judge<'a> {
    /// None if bits are not counted.
    pub symbol_bits: Option<u32>,
    pub information_set: Option<&'a [u32]>,
}

impl Judge<'_> {
    /// The candidates come best first.
    pub fn verdict<'c, S: Symbol>(
        &self,
        trial: Trial<S>,
        mut candidates: impl Iterator<Item = Candidate<'c, S>>,
    ) -> Verdict {
        let (first, second) = (candidates.next(), candidates.next());
        let answer = first.filter(|first| second.is_none_or(|it| it.penalty != first.penalty));
        let is_sent = |candidate: Candidate<S>| candidate.message == trial.message;
        if answer.is_some_and(is_sent) {
            return Verdict { outcome: Outcome::Decoded, wrong_halves: 0 };
        }
        let outcome = match first {
            None => Outcome::Failed,
            _ if first.into_iter().chain(second).chain(candidates).any(is_sent) => Outcome::Listed,
            _ => Outcome::Miscorrected,
        };
        let answer = answer.map(|candidate| candidate.message);
        let wrong_halves =
            self.symbol_bits.map_or(0, |bits| self.wrong_halves(trial, answer, bits));
        Verdict { outcome, wrong_halves }
    }

    fn wrong_halves<S: Symbol>(&self, trial: Trial<S>, answer: Option<&[S]>, bits: u32) -> u32 {
        let halves = |a: S, b: S| 2 * (a.get() ^ b.get()).count_ones();
        let at = |position: usize| match trial.erased.binary_search(&position) {
            Ok(_) => bits,
            Err(_) => halves(trial.received[position], trial.codeword[position]),
        };
        match (answer, self.information_set) {
            (Some(answer), _) => {
                answer.iter().zip(trial.message).map(|(&a, &b)| halves(a, b)).sum()
            }
            (None, Some(positions)) => {
                positions.iter().map(|&position| at(position as usize)).sum()
            }
            (None, None) => trial.message.len() as u32 * bits,
        }
    }
}
