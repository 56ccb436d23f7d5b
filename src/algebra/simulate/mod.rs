//! Monte-Carlo trials of a decoder: encode a random message, corrupt it, decode it and compare.

mod channel;
mod experiment;
mod interval;
mod random;
mod schedule;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::time::{Duration, Instant};

pub use channel::Channel;
use channel::Sampler;
use experiment::Outcome;
pub use experiment::{Ending, Experiment, Tally};
pub use interval::Rate;
use schedule::Batch;

use super::code::{Code, Parameters};
use super::decode::{self, Algorithm, Decoded, Decoder, DecoderOptions, Plan, Received, Solver};
use super::field::Symbol;
use super::{Error, ErrorKind, Result, Work};

/// The summary of this many is still quick enough to be made after a deadline.
pub const MOST_CHANNELS: usize = 1024;
/// The words of a batch, and the few copies of them, stay in the second-level cache.
const CACHED_BYTES: usize = 128 << 10;
/// Long words go beyond that to fill the lanes of a vector, but not beyond this.
const LARGEST_BYTES: usize = 4 << 20;
const LANES: usize = 64;
/// Messages, codewords and received words, and the decoder's own two.
const COPIES: usize = 5;

/// An experiment that has been checked against its code.
pub struct Simulation<'a, S> {
    code: &'a Code<S>,
    experiment: &'a Experiment,
    options: DecoderOptions,
    decoder: Decoder<'a, S>,
    plan: Plan,
    samplers: Vec<Sampler>,
}

impl<'a, S: Symbol> Simulation<'a, S> {
    pub fn new(code: &'a Code<S>, experiment: &'a Experiment, work: &Work) -> Result<Self> {
        let parameters = &code.parameters;
        experiment.check(parameters)?;
        let mut options = experiment.decoder.clone();
        // The planner's choice depends on the processor. Where Power's least solution is not
        // unique, solvers return different ones, and the counts would differ too.
        if options.algorithm == Some(Algorithm::Power) {
            options.solver.get_or_insert(Solver::InterpolationBasis);
        }
        // Any positions will do to try the options, while they are too few to lose the message.
        let erased = experiment.erasures.min(parameters.distance_bound - 1);
        let _room = code.cx(work).reserve::<usize>(erased, "the erasures");
        let erased: Vec<_> = (0..erased).collect();
        let decoder = Decoder::new(code, &options);
        let plan = decoder.plan(&erased, work).map_err(|mut error| {
            error.pointer = error.pointer.map(|pointer| format!("/decoder{pointer}"));
            error
        })?;
        let sampler = |&channel| {
            work.check();
            let words = (parameters.n, parameters.alphabet);
            Sampler::new(experiment.seed, channel, experiment.erasures, words, work)
        };
        Ok(Self {
            code,
            experiment,
            options,
            decoder,
            plan,
            samplers: experiment.channels.iter().map(sampler).collect(),
        })
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// One tally for each channel. `report` gets them at the start and then several times a second.
    /// If the work is cancelled, they hold the trials that were finished.
    pub fn run(&self, report: &(dyn Fn(&[Tally]) + Sync), work: &Work) -> Result<Vec<Tally>> {
        let word_bytes = self.code.parameters.n * size_of::<S>();
        let room = LARGEST_BYTES.min(work.memory_limit() / (4 * COPIES * work.threads()));
        let wanted = match self.experiment.erasures {
            0 => self.decoder.batch(&[], work)?,
            _ => 1,
        };
        let share = self.experiment.trials.div_ceil(work.threads() as u64);
        let most = (CACHED_BYTES / word_bytes / LANES * LANES)
            .max(wanted.max(LANES))
            .min((room / word_bytes).max(1))
            .min(share as usize);
        let bytes = self.plan().bytes.saturating_add(COPIES * most * word_bytes);
        let threads = work.threads().min(work.memory_limit() / bytes).max(1);
        let (sizes, serial) = (wanted.min(most) as u64..most as u64, work.serial());
        let run_batch = |entry, trials| self.run_batch(&self.samplers[entry], trials, &serial);
        schedule::run(self.experiment, (threads, sizes), &run_batch, report, work)
    }

    fn run_batch(&self, sampler: &Sampler, trials: Range<u64>, work: &Work) -> Result<Batch> {
        let (cx, Parameters { n, k, .. }) = (self.code.cx(work), &self.code.parameters);
        let (n, k, count) = (*n, *k, (trials.end - trials.start) as usize);
        let _words = cx.reserve::<S>(count * (k + 2 * n), "a batch of trials");
        let _erasures = cx.reserve::<usize>(count * self.experiment.erasures, "the erasures");
        let (mut messages, mut words) = (vec![S::ZERO; count * k], vec![S::ZERO; count * n]);
        let slots = messages.chunks_exact_mut(k).zip(words.chunks_exact_mut(n));
        let mut erasures = Vec::new();
        for (trial, (message, error)) in trials.zip(slots) {
            let erased = sampler.draw(self.experiment.first_trial + trial, message, error);
            if !erased.is_empty() {
                erasures.push(erased);
            }
        }
        let mut codewords = vec![S::ZERO; count * n];
        self.code.encoder.encode(cx, &messages, &mut codewords);
        cx.add_slice(&mut words, &codewords);

        let (sent, started) = (messages.chunks_exact(k), Instant::now());
        let (decoding, outcomes): (Duration, _) = if erasures.is_empty() {
            let decoded = self.decoder.decode(Received::hard(&words, &[]), work)?;
            let judged = sent.enumerate().map(|(i, sent)| judge(&decoded, i, sent));
            (started.elapsed(), judged.collect())
        } else {
            let trials = sent.zip(words.chunks_exact(n)).zip(&erasures);
            let outcomes = trials
                .map(|((sent, word), erased)| self.run_erased(sent, word, erased, work))
                .collect::<Result<_>>()?;
            (started.elapsed(), outcomes)
        };
        Ok(Batch { outcomes, decoding })
    }

    fn run_erased(&self, sent: &[S], word: &[S], erased: &[usize], work: &Work) -> Result<Outcome> {
        work.check();
        match self.decoder.decode(Received::hard(word, erased), work) {
            Ok(decoded) => Ok(judge(&decoded, 0, sent)),
            Err(error) => match error.kind {
                // The decoder declines this pattern of erasures.
                ErrorKind::TooManyErasures | ErrorKind::RadiusOutOfReach => Ok(Outcome::Failed),
                ErrorKind::TooExpensive if self.fits_memory(erased, work) => Err(Error::new(
                    ErrorKind::Cancelled,
                    "too little time is left for another trial",
                )),
                _ => Err(error),
            },
        }
    }

    fn fits_memory(&self, erased: &[usize], work: &Work) -> bool {
        decode::plan(self.code, &self.options, erased, work)
            .is_ok_and(|plan| plan.bytes <= work.memory_limit())
    }
}

fn judge<S: Symbol>(decoded: &Decoded<S>, word: usize, sent: &[S]) -> Outcome {
    let mut candidates = decoded.candidates(word);
    match candidates.next() {
        None => Outcome::Failed,
        Some(first) if first.message == sent => match candidates.next() {
            Some(second) if second.distance == first.distance => Outcome::Listed,
            _ => Outcome::Decoded,
        },
        _ if candidates.any(|candidate| candidate.message == sent) => Outcome::Listed,
        _ => Outcome::Miscorrected,
    }
}
