//! What came out of the channel. Each kind has its own rule for accepting and ranking codewords.

use super::soft::Likelihoods;
use crate::algebra::field::Symbol;

/// A batch of whole words of a code.
#[derive(Clone, Copy)]
pub enum Received<'w, S> {
    /// A symbol of the alphabet at each position, but for those erased in every word, which may
    /// hold anything. The codewords within the radius are accepted, and ranked by Hamming distance.
    Hard { symbols: &'w [S], erasures: &'w [usize] },
    /// How likely each symbol is at each position, and the likeliest ones. The codewords that are
    /// possible at all are accepted, and ranked by likelihood.
    Soft { likelihoods: Likelihoods<'w>, decisions: &'w [S] },
    /// One word as the symbols allowed at each position, rising, with the first of each list. The
    /// empty lists are the erasures. A codeword's distance counts the others that it is not in.
    Lists { lists: &'w [Vec<u32>], firsts: &'w [S], erasures: &'w [usize] },
}

impl<'w, S: Symbol> Received<'w, S> {
    pub fn hard(symbols: &'w [S], erasures: &'w [usize]) -> Self {
        Self::Hard { symbols, erasures }
    }

    /// The positions of which nothing is known.
    pub fn erasures(self) -> &'w [usize] {
        match self {
            Self::Hard { erasures, .. } | Self::Lists { erasures, .. } => erasures,
            Self::Soft { .. } => &[],
        }
    }

    /// The likeliest symbol at each position, with the words end to end.
    pub fn hard_decisions(self) -> &'w [S] {
        match self {
            Self::Hard { symbols, .. } => symbols,
            Self::Soft { decisions, .. } => decisions,
            Self::Lists { firsts, .. } => firsts,
        }
    }

    /// Those of a range of indices, among words of length `n`.
    pub(super) fn words(self, indices: std::ops::Range<usize>, n: usize) -> Self {
        match self {
            Self::Hard { symbols, erasures } => {
                Self::Hard { symbols: &symbols[indices.start * n..indices.end * n], erasures }
            }
            Self::Soft { likelihoods, decisions } => {
                let positions = indices.start * n..indices.end * n;
                Self::Soft {
                    likelihoods: likelihoods.at(positions.clone()),
                    decisions: &decisions[positions],
                }
            }
            Self::Lists { .. } => self,
        }
    }

    /// The distance of a codeword from the word of this index. None if it is too far to be an answer.
    pub(super) fn rank(self, index: usize, codeword: &[S], radius: usize) -> Option<usize> {
        match self {
            Self::Hard { symbols, erasures } => {
                let word = &symbols[index * codeword.len()..][..codeword.len()];
                Some(distance_outside(erasures, word, codeword)).filter(|&errors| errors <= radius)
            }
            Self::Soft { decisions, .. } => {
                let word = &decisions[index * codeword.len()..][..codeword.len()];
                Some(hamming_distance(word, codeword))
            }
            Self::Lists { .. } => {
                Some(self.error_positions(index, codeword).len()).filter(|&errors| errors <= radius)
            }
        }
    }

    /// What ranks a codeword at that distance, the least being the best. Infinite if it is no answer.
    pub(super) fn penalty(self, index: usize, codeword: &[S], distance: usize) -> f64 {
        let Self::Soft { likelihoods, decisions } = self else {
            return distance as f64;
        };
        let (first, mut sum) = (index * codeword.len(), 0.0);
        for (i, (decision, symbol)) in decisions[first..].iter().zip(codeword).enumerate() {
            if decision != symbol {
                sum += likelihoods.penalty(first + i, decision.get(), symbol.get());
            }
        }
        sum
    }

    /// Where a codeword differs from the hard decisions on the word of this index, or is not in
    /// the list, erasures apart.
    pub fn error_positions(self, index: usize, codeword: &[S]) -> Vec<u32> {
        let word = &self.hard_decisions()[index * codeword.len()..][..codeword.len()];
        let mut is_wrong: Vec<bool> = word.iter().zip(codeword).map(|(a, b)| a != b).collect();
        if let Self::Lists { lists, .. } = self {
            for ((is_wrong, list), symbol) in is_wrong.iter_mut().zip(lists).zip(codeword) {
                *is_wrong = list.binary_search(&symbol.get()).is_err();
            }
        }
        self.erasures().iter().for_each(|&position| is_wrong[position] = false);
        (0..)
            .zip(is_wrong)
            .filter_map(|(position, is_wrong)| is_wrong.then_some(position))
            .collect()
    }
}

/// The Hamming distance on the positions that are not erased.
pub(super) fn distance_outside<S: Symbol>(erasures: &[usize], a: &[S], b: &[S]) -> usize {
    hamming_distance(a, b) - erasures.iter().filter(|&&at| a[at] != b[at]).count()
}

pub fn hamming_distance<S: Symbol>(a: &[S], b: &[S]) -> usize {
    // Counting in bytes lets the compiler compare a whole vector at a time.
    let count = |(a, b): (&[S], &[S])| {
        a.iter().zip(b).fold(0u8, |count, (a, b)| count.wrapping_add(u8::from(a != b)))
    };
    a.chunks(224).zip(b.chunks(224)).map(|run| usize::from(count(run))).sum()
}
