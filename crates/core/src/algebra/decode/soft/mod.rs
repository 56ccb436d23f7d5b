//! Soft decisions: from how likely each symbol is, to the likeliest codewords that a search finds.
//!
//! Every search starts from the hard decisions, and ends for a word as soon as no other codeword
//! can be likelier than its best. On a good channel most words end there. The algorithms differ in
//! how they go on with the others.

mod chase;
mod doubts;
mod gmd;
mod koetter_vardy;
mod likelihoods;
mod options;
mod planner;
mod search;
#[cfg(test)]
mod tests;

pub use likelihoods::{Labels, Likelihoods, Reliabilities};
pub use options::{SoftAlgorithm, SoftOptions, SoftPlan};
pub use planner::soft_plan;

use std::ops::Range;

use super::decoder::runs;
use super::guruswami_sudan::TripleDecoder;
use super::{Candidate, Decoder, DecoderOptions, MaskedDecoder};
use crate::algebra::code::Code;
use crate::algebra::error::Limit;
use crate::algebra::field::Symbol;
use crate::algebra::{Error, ErrorKind, Result, Work};
use planner::Planner;
use search::{Found, POSITION_BYTES, Search};

/// The most that the search of one run should hold, unless a single word needs more.
const RUN_BYTES: usize = 2 << 20;
/// Enough words that those left open still fill a hard decoder's lanes.
const LONGEST_RUN: usize = 256;

/// Decodes whatever reliabilities are received on one code with one set of options.
pub struct SoftDecoder<'a, S: Symbol> {
    code: &'a Code<S>,
    plan: SoftPlan,
    hard: Decoder<'a, S>,
    extension: Extension<'a, S>,
}

/// How a search goes on from the hard decisions.
/// How the search goes on beyond the hard decisions.
enum Extension<'a, S: Symbol> {
    KoetterVardy { decoder: TripleDecoder<'a, S>, monomials: u128 },
    Chase { test_positions: usize },
    Gmd { decoder: MaskedDecoder<'a, S> },
}

/// The candidates of each word of a batch.
pub struct SoftDecoded<S> {
    runs: Vec<Found<S>>,
    run_len: usize,
}

impl<S: Symbol> SoftDecoded<S> {
    /// Likeliest first, and then by message.
    pub fn candidates(&self, word: usize) -> impl ExactSizeIterator<Item = Candidate<'_, S>> {
        self.runs[word / self.run_len].candidates.of(word % self.run_len)
    }

    /// The likeliest candidate, unless there is none or a tie.
    pub fn likeliest(&self, word: usize) -> Option<Candidate<'_, S>> {
        self.runs[word / self.run_len].candidates.closest(word % self.run_len)
    }

    /// The likeliest symbol at each position, with the words end to end.
    pub fn hard_decisions(&self) -> Vec<S> {
        self.runs.iter().map(|run| &run.decisions[..]).collect::<Vec<_>>().concat()
    }

    /// Whether the first candidate is proven likelier than every other codeword.
    pub fn is_most_likely(&self, word: usize) -> bool {
        self.runs[word / self.run_len].settled[word % self.run_len]
    }
}

impl<'a, S: Symbol> SoftDecoder<'a, S> {
    /// It refuses options with which one word would not fit the deadline or the budget.
    pub fn new(code: &'a Code<S>, options: &SoftOptions, work: &Work) -> Result<Self> {
        let (cx, plan) = (code.cx(work), Planner::new(code, work)?.affordable(options)?);
        let hard = Decoder::new(code, &DecoderOptions::default());
        hard.plan(&[], work)?;
        let extension = match (plan.list_size, plan.test_positions) {
            (Some(list_size), _) => Extension::KoetterVardy {
                decoder: koetter_vardy::interpolation(cx, code, options, list_size),
                monomials: koetter_vardy::monomials(cx, code, list_size),
            },
            (_, Some(test_positions)) => Extension::Chase { test_positions },
            _ => Extension::Gmd {
                decoder: MaskedDecoder::new(code, &DecoderOptions::default(), work),
            },
        };
        Ok(Self { code, plan, hard, extension })
    }

    pub fn plan(&self) -> &SoftPlan {
        &self.plan
    }

    /// How many words it would like at once.
    pub fn batch(&self) -> usize {
        (RUN_BYTES / (POSITION_BYTES * self.code.parameters.n)).clamp(1, LONGEST_RUN)
    }

    /// How many of `count` words make a run. Words differ in cost, so each thread gets several runs.
    pub fn run_len(&self, count: usize, work: &Work) -> usize {
        let runs = if work.threads() > 1 { 4 * work.threads() } else { 1 };
        count.div_ceil(runs).clamp(1, self.batch())
    }

    pub fn decode(&self, received: Reliabilities, work: &Work) -> Result<SoftDecoded<S>> {
        self.decode_likelihoods(Likelihoods::new(received, self.code.parameters.alphabet), work)
    }

    pub fn decode_likelihoods(&self, words: Likelihoods, work: &Work) -> Result<SoftDecoded<S>> {
        let (positions, n) = (words.positions(), self.code.parameters.n);
        assert!(positions.is_multiple_of(n), "{positions} positions are not whole words of {n}");
        let run_len = self.run_len(positions / n, work);
        let search = |run: Range<usize>| self.search(words.at(run.start * n..run.end * n), work);
        let runs = work.map(runs(positions / n, run_len), search);
        Ok(SoftDecoded { runs: runs.into_iter().collect::<Result<_>>()?, run_len })
    }

    fn search(&self, words: Likelihoods, work: &Work) -> Result<Found<S>> {
        let code = self.code;
        let doubts = code.parameters.distance_bound.max(self.plan.test_positions.unwrap_or(0));
        let mut search = Search::new(code.cx(work), code, &self.hard, words, doubts)?;
        match &self.extension {
            Extension::KoetterVardy { decoder, monomials } => {
                koetter_vardy::extend(&mut search, decoder, *monomials)
            }
            Extension::Chase { test_positions } => {
                chase::extend(&mut search, &self.hard, *test_positions)?
            }
            Extension::Gmd { decoder } => {
                gmd::extend(&mut search, decoder).map_err(as_cancelled)?
            }
        }
        Ok(search.finish())
    }
}

/// A step that no longer fits the time left is no fault of a search that did when it began.
fn as_cancelled(error: Error) -> Error {
    match error.limit {
        Some(Limit::Time) => Error::new(ErrorKind::Cancelled, "the deadline ended the search"),
        _ => error,
    }
}
