//! Words whose errors share their positions, decoded together beyond half the distance.
//!
//! The work is to find those positions. The ordinary decoder then takes them as erasures, so each
//! word of a candidate has passed its check.

mod column_space;
mod shared_locator;
#[cfg(test)]
mod tests;

use super::{Decoder, DecoderOptions, Guarantee, Received, Task};
use crate::algebra::code::{Code, Parameters};
use crate::algebra::field::Symbol;
use crate::algebra::work::Reservation;
use crate::algebra::{Cx, Error, ErrorKind, Result, Work};
pub use column_space::ColumnSpace;

/// Each try at a shared locator takes this many times the words of the last. The cost is about
/// cubic in their number, so the early tries are nearly free, and serve blocks with fewer errors.
const GROWTH: usize = 4;

/// The ways to find the columns in error, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockAlgorithm {
    Unique,
    ColumnSpace,
    SharedLocator,
}

impl BlockAlgorithm {
    pub fn name(self) -> &'static str {
        match self {
            Self::Unique => "unique",
            Self::ColumnSpace => "metzner_kapturowski",
            Self::SharedLocator => "shared_locator",
        }
    }
}

pub struct DecodedBlock<T> {
    pub radius: usize,
    pub guarantee: Guarantee,
    /// The last that ran.
    pub algorithm: BlockAlgorithm,
    pub candidate: Option<BlockCandidate<T>>,
}

/// True codewords, end to end, that differ from the block in no more columns than the radius.
pub struct BlockCandidate<T> {
    pub messages: Vec<T>,
    pub codewords: Vec<T>,
    pub error_positions: Vec<u32>,
}

/// `words` are end to end, at least one, with 0 at the erased positions.
pub fn decode_interleaved<S: Symbol>(
    code: &Code<S>,
    words: &[S],
    erasures: &[usize],
    radius: Option<usize>,
    work: &Work,
) -> Result<DecodedBlock<S>> {
    let (cx, count) = (code.cx(work), words.len() / code.parameters.n);
    let task = Task::new(cx, code, erasures)?;
    let unique = task.unique_radius();
    let radii = Radii::new(&code.parameters, code.divisor_degree(), erasures.len(), unique, count);
    let radius = radii.admit(radius, count)?;
    let _room = cx.reserve::<S>(3 * words.len(), "the interleaved words");
    let block = Block { cx, task, words, radius, _room };
    let (algorithm, candidate) = block.decode()?;
    let guarantee = if radius <= unique { Guarantee::Complete } else { Guarantee::Partial };
    Ok(DecodedBlock { radius, guarantee, algorithm, candidate })
}

struct Radii {
    default: usize,
    largest: usize,
}

impl Radii {
    fn new(code: &Parameters, degree: usize, erased: usize, unique: usize, count: usize) -> Self {
        let checks = code.n.saturating_sub(degree + 1 + erased) as u64;
        // A locator of τ errors has τ unknowns, and each word gives `checks` − τ equations.
        let default = unique.max((count as u64 * checks / (count as u64 + 1)) as usize);
        // The syndromes can span as many columns as there are words, and must leave out one check.
        let spanned = count.min((code.n - code.k).saturating_sub(erased + 1));
        Self { default, largest: default.max(spanned) }
    }

    fn admit(&self, radius: Option<usize>, count: usize) -> Result<usize> {
        let (radius, largest) = (radius.unwrap_or(self.default), self.largest);
        if radius <= largest {
            return Ok(radius);
        }
        let words = if count == 1 { "one word".into() } else { format!("{count} words") };
        let detail = format!(
            "radius {radius} is beyond the reach of {words} of this code, which ends at {largest}; \
             ask for no more, or leave `radius` out"
        );
        Err(Error::new(ErrorKind::RadiusOutOfReach, detail).at("/radius"))
    }
}

struct Block<'a, S> {
    cx: Cx<'a, S>,
    task: Task<'a, S>,
    words: &'a [S],
    radius: usize,
    _room: Reservation,
}

impl<S: Symbol> Block<'_, S> {
    fn decode(&self) -> Result<(BlockAlgorithm, Option<BlockCandidate<S>>)> {
        let (cx, task, n) = (self.cx, &self.task, self.task.code.parameters.n);
        let mut outcome = (BlockAlgorithm::Unique, self.each_alone(&task.erasures)?);
        if outcome.1.is_some() || self.radius <= task.unique_radius() {
            return Ok(outcome);
        }
        let mut telling: Vec<&[S]> = self.words.chunks_exact(n).collect();
        if let Some(space) = ColumnSpace::of_words(cx, task, self.words) {
            let rank = space.independent.len();
            outcome.0 = BlockAlgorithm::ColumnSpace;
            // Errors in τ columns give the syndromes a rank of τ at most.
            if rank > self.radius {
                return Ok(outcome);
            }
            if space.positions.len() >= rank {
                outcome.1 = self.erasing(&space.positions)?;
            }
            telling = space.independent.iter().map(|&index| telling[index]).collect();
        }
        let mut counts = vec![telling.len()];
        while let Some(&count) = counts.last().filter(|&&count| count > GROWTH) {
            counts.push(count.div_ceil(GROWTH));
        }
        while let Some(count) = counts.pop().filter(|&count| count > 1 && outcome.1.is_none()) {
            outcome.0 = BlockAlgorithm::SharedLocator;
            for positions in shared_locator::guesses(cx, task, &telling[..count], self.radius)? {
                if outcome.1.is_none() {
                    outcome.1 = self.erasing(&positions)?;
                }
            }
        }
        Ok(outcome)
    }

    /// The candidate that is left once these positions are erased too.
    fn erasing(&self, positions: &[usize]) -> Result<Option<BlockCandidate<S>>> {
        match self.each_alone(&[&self.task.erasures, positions].concat()) {
            Err(error) if error.kind == ErrorKind::TooManyErasures => Ok(None),
            outcome => outcome,
        }
    }

    /// Decodes each word to half the distance that these erasures leave.
    fn each_alone(&self, erasures: &[usize]) -> Result<Option<BlockCandidate<S>>> {
        let (code, n) = (self.task.code, self.task.code.parameters.n);
        let decoder = Decoder::new(code, &DecoderOptions::default());
        let (mut messages, mut codewords) = (Vec::new(), Vec::with_capacity(self.words.len()));
        // The first word goes ahead, as its failure spares the others.
        for words in [&self.words[..n], &self.words[n..]] {
            let decoded = decoder.decode(Received::hard(words, erasures), self.cx.work)?;
            for index in 0..decoded.count() {
                let Some(found) = decoded.closest(index) else {
                    return Ok(None);
                };
                messages.extend_from_slice(found.message);
                codewords.extend_from_slice(found.codeword);
            }
        }
        let error_positions = self.wrong_columns(&codewords);
        let candidate = BlockCandidate { messages, codewords, error_positions };
        Ok(Some(candidate).filter(|found| found.error_positions.len() <= self.radius))
    }

    /// Where any codeword differs from its word, erasures apart.
    fn wrong_columns(&self, codewords: &[S]) -> Vec<u32> {
        let n = self.task.code.parameters.n;
        let mut is_wrong = vec![false; n];
        for (word, codeword) in self.words.chunks_exact(n).zip(codewords.chunks_exact(n)) {
            for (is_wrong, (a, b)) in is_wrong.iter_mut().zip(word.iter().zip(codeword)) {
                *is_wrong |= a != b;
            }
        }
        self.task.kept().filter(|&at| is_wrong[at]).map(|at| at as u32).collect()
    }
}
