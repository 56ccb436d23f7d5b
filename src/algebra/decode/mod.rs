//! Decoding. The planner picks among the algorithms' offers, the one chosen proposes words, and
//! only those that prove to be codewords within the radius come out.

mod candidates;
mod costs;
mod erasure_system;
mod error_patterns;
mod guruswami_sudan;
mod jets;
#[cfg(test)]
mod list_tests;
mod multi_trial;
mod multiplicities;
mod options;
mod parameters;
mod patterson;
mod planner;
mod pole_among_positions;
mod power;
mod syndrome;
mod task;
mod unique;
mod wu;

use std::borrow::Cow;

pub use candidates::{Candidate, Candidates, hamming_distance};
pub use error_patterns::{ErrorPattern, error_patterns};
pub use options::*;
pub use task::{Offer, Proposals, Proposer, Task};

use super::code::Code;
use super::field::Symbol;
use super::{Result, Work};

/// What a request would do and cost, without doing it.
pub fn plan<S: Symbol>(
    code: &Code<S>,
    options: &DecoderOptions,
    erasures: &[usize],
    work: &Work,
) -> Result<Plan> {
    let cx = code.cx(work);
    let task = Task::new(cx, code, erasures)?;
    Ok(pole_among_positions::choose(cx, &task, options, planner::choose)?.plan)
}

impl Plan {
    /// Whether one word fits the time left and the memory budget.
    pub fn is_affordable(&self, work: &Work) -> bool {
        self.bytes <= work.memory_limit()
            && work.time_left().is_none_or(|left| self.seconds <= left.as_secs_f64())
    }
}

/// Decodes any number of words that share their erasures.
pub struct Decoder<'a, S> {
    task: Task<'a, S>,
    plan: Plan,
    proposer: Box<dyn Proposer<S> + 'a>,
}

/// The candidates of each word of a batch.
pub struct Decoded<S> {
    runs: Vec<Candidates<S>>,
    run_len: usize,
}

impl<S: Symbol> Decoded<S> {
    /// By distance, then message.
    pub fn candidates(&self, word: usize) -> impl ExactSizeIterator<Item = Candidate<'_, S>> {
        self.runs[word / self.run_len].of(word % self.run_len)
    }

    /// The closest candidate, unless there is none or a tie.
    pub fn closest(&self, word: usize) -> Option<Candidate<'_, S>> {
        self.runs[word / self.run_len].closest(word % self.run_len)
    }
}

impl<'a, S: Symbol> Decoder<'a, S> {
    pub fn new(
        code: &'a Code<S>,
        options: &DecoderOptions,
        erasures: &[usize],
        work: &Work,
    ) -> Result<Self> {
        let cx = code.cx(work);
        let task = Task::new(cx, code, erasures)?;
        let Offer { plan, start } =
            pole_among_positions::choose(cx, &task, options, planner::choose_affordable)?;
        Ok(Self { task, plan, proposer: start(cx) })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// How many words it would like at once.
    pub fn batch(&self) -> usize {
        self.proposer.batch()
    }

    /// Erased positions may hold any symbol, even one outside the alphabet.
    pub fn decode(&self, words: &[S], work: &Work) -> Result<Decoded<S>> {
        let (words, _room) = self.checked(words, work)?;
        let run_len = self.run_len(&words, work);
        let runs = work.map(words.chunks(run_len * self.task.code.parameters.n), |words| {
            self.decode_run(words, work)
        });
        Ok(Decoded { runs, run_len })
    }

    /// As [`Decoder::decode`], but keeps nothing: `write` gets each word's closest candidate, if it
    /// has just one, and that word's equal share of `output`.
    pub fn decode_closest<T: Send>(
        &self,
        words: &[S],
        output: &mut [T],
        work: &Work,
        write: impl Fn(Option<Candidate<S>>, &mut [T]) + Sync,
    ) -> Result<()> {
        let ((words, _room), n) = (self.checked(words, work)?, self.task.code.parameters.n);
        let Some(share) = output.len().checked_div(words.len() / n) else {
            return Ok(());
        };
        let run_len = self.run_len(&words, work);
        work.map(
            words.chunks(run_len * n).zip(output.chunks_mut(run_len * share)),
            |(words, output)| {
                let candidates = self.decode_run(words, work);
                output
                    .chunks_exact_mut(share)
                    .enumerate()
                    .for_each(|(i, output)| write(candidates.closest(i), output));
            },
        );
        Ok(())
    }

    /// Where a candidate differs from the word that was received, erasures apart.
    pub fn error_positions(&self, word: &[S], codeword: &[S]) -> Vec<usize> {
        self.task.kept().filter(|&position| word[position] != codeword[position]).collect()
    }

    /// The words with 0 at their erased positions.
    fn checked<'w>(
        &self,
        words: &'w [S],
        work: &Work,
    ) -> Result<(Cow<'w, [S]>, super::work::Reservation)> {
        let (code, erasures) = (self.task.code, &self.task.erasures);
        let room = code
            .cx(work)
            .reserve::<S>(if erasures.is_empty() { 0 } else { words.len() }, "a batch of words");
        let mut words = Cow::Borrowed(words);
        if !erasures.is_empty() {
            for word in words.to_mut().chunks_exact_mut(code.parameters.n) {
                erasures.iter().for_each(|&position| word[position] = S::ZERO);
            }
        }
        code.check_words(&words, code.parameters.n)?;
        Ok((words, room))
    }

    /// Enough words for the check to fill its lanes, and few enough that every thread has some.
    fn run_len(&self, words: &[S], work: &Work) -> usize {
        let (n, wanted) = (self.task.code.parameters.n, self.proposer.batch());
        let most = wanted.max(((4 << 20) / n).clamp(1, 64));
        let runs_each = if work.threads() > 1 && wanted == 1 { 4 } else { 1 };
        most.min((words.len() / n).div_ceil(runs_each * work.threads())).max(1)
    }

    fn decode_run(&self, words: &[S], work: &Work) -> Candidates<S> {
        let (cx, mut proposals) = (self.task.code.cx(work), Proposals::default());
        let _room = cx.reserve::<S>(words.len(), "the decoder's proposals");
        proposals.codewords.reserve(words.len());
        self.proposer.propose(cx, words, &mut proposals);
        Candidates::check(cx, &self.task, self.plan.radius, words, proposals)
    }
}
