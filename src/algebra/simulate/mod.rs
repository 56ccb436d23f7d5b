//! Monte-Carlo trials of a decoder: encode a random message, corrupt it, decode it and compare.
//!
//! A trial passes through a `source`, the encoder, a `channel`, the decoder and a `judge`.

mod channel;
mod experiment;
mod gaussian;
mod interval;
mod judge;
mod prediction;
mod random;
mod schedule;
mod source;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::time::{Duration, Instant};

pub use channel::Channel;
use channel::Sampler;
pub use experiment::{Ending, Experiment, Tally};
pub use interval::Rate;
use judge::{Judge, Trial, Verdict};
use schedule::Batch;
use source::Source;

use super::code::{Code, Parameters};
use super::decode::{self, Algorithm, Decoder, DecoderOptions, Plan, Received, Solver};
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

/// What is known before the first trial.
#[derive(Clone)]
pub struct Forecast {
    pub plan: Plan,
    /// For each channel that is random, the chance of more errors than the plan's radius.
    pub miss_rates: Vec<Option<f64>>,
}

/// An experiment that has been checked against its code.
pub struct Simulation<'a, S> {
    code: &'a Code<S>,
    experiment: &'a Experiment,
    options: DecoderOptions,
    decoder: Decoder<'a, S>,
    forecast: Forecast,
    source: Source,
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
        // A prediction runs no decoder, so it need not be able to afford one.
        let plan = match experiment.trials {
            0 => decode::plan(code, &options, &erased, work),
            _ => decoder.plan(&erased, work),
        };
        let plan = plan.map_err(|mut error| {
            error.pointer = error.pointer.map(|pointer| format!("/decoder{pointer}"));
            error
        })?;
        let predict = |channel: &Channel| {
            work.check();
            let kept = parameters.n - experiment.erasures;
            prediction::miss_rate(channel.hits(parameters), kept, plan.radius)
        };
        let miss_rates = experiment.channels.iter().map(predict).collect();
        let forecast = Forecast { plan, miss_rates };
        Ok(Self {
            code,
            experiment,
            options,
            decoder,
            forecast,
            source: Source::new(parameters.alphabet),
        })
    }

    pub fn forecast(&self) -> &Forecast {
        &self.forecast
    }

    /// One tally for each channel. `report` gets them at the start and then several times a second.
    /// If the work is cancelled, they hold the trials that were finished.
    pub fn run(&self, report: &(dyn Fn(&[Tally]) + Sync), work: &Work) -> Result<Vec<Tally>> {
        let Experiment { channels, erasures, trials, seed, .. } = self.experiment;
        if *trials == 0 {
            let tally = Tally { ending: Some(Ending::Trials), ..Tally::default() };
            let tallies = vec![tally; channels.len()];
            report(&tallies);
            return Ok(tallies);
        }
        let sampler = |&channel| {
            work.check();
            Sampler::new(*seed, channel, *erasures, &self.code.parameters, work)
        };
        let samplers: Vec<_> = channels.iter().map(sampler).collect();
        let word_bytes = self.code.parameters.n * size_of::<S>();
        let room = LARGEST_BYTES.min(work.memory_limit() / (4 * COPIES * work.threads()));
        let wanted = match erasures {
            0 => self.decoder.batch(&[], work)?,
            _ => 1,
        };
        let share = trials.div_ceil(work.threads() as u64);
        let most = (CACHED_BYTES / word_bytes / LANES * LANES)
            .max(wanted.max(LANES))
            .min((room / word_bytes).max(1))
            .min(share as usize);
        let bytes = self.forecast.plan.bytes.saturating_add(COPIES * most * word_bytes);
        let threads = work.threads().min(work.memory_limit() / bytes).max(1);
        let (sizes, serial) = (wanted.min(most) as u64..most as u64, work.serial());
        let run_batch = |entry: usize, trials| {
            self.run_batch(channels[entry], &samplers[entry], trials, &serial)
        };
        schedule::run(self.experiment, (threads, sizes), &run_batch, report, work)
    }

    fn run_batch(
        &self,
        channel: Channel,
        sampler: &Sampler,
        trials: Range<u64>,
        work: &Work,
    ) -> Result<Batch> {
        let (cx, Parameters { n, k, .. }) = (self.code.cx(work), &self.code.parameters);
        let (n, k, count) = (*n, *k, (trials.end - trials.start) as usize);
        let _words = cx.reserve::<S>(count * (k + 2 * n), "a batch of trials");
        let _erasures = cx.reserve::<usize>(count * self.experiment.erasures, "the erasures");
        let (mut messages, mut words) = (vec![S::ZERO; count * k], vec![S::ZERO; count * n]);
        let slots = messages.chunks_exact_mut(k).zip(words.chunks_exact_mut(n));
        let mut erasures = Vec::new();
        for (trial, (message, error)) in trials.zip(slots) {
            let mut random = sampler.stream(self.experiment.first_trial + trial);
            let erased = sampler.draw(&mut random, error);
            self.source.draw(&mut random, message);
            if !erased.is_empty() {
                erasures.push(erased);
            }
        }
        let mut codewords = vec![S::ZERO; count * n];
        self.code.encoder.encode(cx, &messages, &mut codewords);
        cx.add_slice(&mut words, &codewords);

        let judge = Judge {
            symbol_bits: channel.is_binary().then(|| self.code.parameters.alphabet.ilog2()),
            information_set: self.code.encoder.information_set(),
        };
        let trial = |i: usize| Trial {
            message: &messages[i * k..][..k],
            codeword: &codewords[i * n..][..n],
            received: &words[i * n..][..n],
            erased: erasures.get(i).map_or(&[][..], Vec::as_slice),
        };
        let started = Instant::now();
        let (decoding, verdicts): (Duration, _) = if erasures.is_empty() {
            let decoded = self.decoder.decode(Received::hard(&words, &[]), work)?;
            let judged = (0..count).map(|i| judge.verdict(trial(i), decoded.candidates(i)));
            (started.elapsed(), judged.collect())
        } else {
            let judged = (0..count).map(|i| self.run_erased(trial(i), &judge, work));
            let verdicts = judged.collect::<Result<_>>()?;
            (started.elapsed(), verdicts)
        };
        Ok(Batch { verdicts, decoding })
    }

    fn run_erased(&self, trial: Trial<S>, judge: &Judge, work: &Work) -> Result<Verdict> {
        work.check();
        let erased = trial.erased;
        match self.decoder.decode(Received::hard(trial.received, erased), work) {
            Ok(decoded) => Ok(judge.verdict(trial, decoded.candidates(0))),
            Err(error) => match error.kind {
                // The decoder declines this pattern of erasures.
                ErrorKind::TooManyErasures | ErrorKind::RadiusOutOfReach => {
                    Ok(judge.verdict(trial, std::iter::empty()))
                }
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
