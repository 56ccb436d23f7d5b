//! What came out of the channel. Each kind has its own rule for accepting and ranking codewords.

use crate::algebra::field::Symbol;

/// A batch of whole words of a code.
#[derive(Clone, Copy)]
pub enum Received<'w, S> {
    /// A symbol of the alphabet at each position, but for those erased in every word, which may
    /// hold anything. The codewords within the radius are accepted, and ranked by Hamming distance.
    Hard { symbols: &'w [S], erasures: &'w [usize] },
}

impl<'w, S: Symbol> Received<'w, S> {
    pub fn hard(symbols: &'w [S], erasures: &'w [usize]) -> Self {
        Self::Hard { symbols, erasures }
    }

    /// The positions of which nothing is known.
    pub fn erasures(self) -> &'w [usize] {
        match self {
            Self::Hard { erasures, .. } => erasures,
        }
    }

    /// The likeliest symbol at each position, with the words end to end.
    pub fn hard_decisions(self) -> &'w [S] {
        match self {
            Self::Hard { symbols, .. } => symbols,
        }
    }

    /// Those of a range of indices, among words of length `n`.
    pub(super) fn words(self, indices: std::ops::Range<usize>, n: usize) -> Self {
        match self {
            Self::Hard { symbols, erasures } => {
                Self::Hard { symbols: &symbols[indices.start * n..indices.end * n], erasures }
            }
        }
    }

    /// The rank of a codeword as an answer to the word of this index, the least being the best.
    /// None if it is no answer.
    pub(super) fn rank(self, index: usize, codeword: &[S], radius: usize) -> Option<usize> {
        match self {
            Self::Hard { symbols, erasures } => {
                let word = &symbols[index * codeword.len()..][..codeword.len()];
                Some(distance_outside(erasures, word, codeword)).filter(|&errors| errors <= radius)
            }
        }
    }

    /// Where a codeword differs from the hard decisions on the word of this index, erasures apart.
    pub fn error_positions(self, index: usize, codeword: &[S]) -> Vec<u32> {
        let word = &self.hard_decisions()[index * codeword.len()..][..codeword.len()];
        let mut is_wrong: Vec<bool> = word.iter().zip(codeword).map(|(a, b)| a != b).collect();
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
