//! Monte-Carlo trials of a decoder: encode a random message, corrupt it, decode it and compare.
//!
//! A `link` takes a trial through the `source`, the encoder and a `channel`, and for a soft decoder
//! also through the `modem` and `gaussian` noise. The `receiver` decodes it, and a `judge` compares.

mod channel;
mod experiment;
mod gaussian;
mod interval;
mod judge;
mod link;
mod modem;
mod prediction;
mod random;
mod receiver;
mod schedule;
#[cfg(test)]
mod soft_tests;
mod source;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use channel::Channel;
pub use experiment::{Ending, Experiment, Tally};
pub use interval::Rate;
use link::Link;
use receiver::Receiver;

use super::code::Code;
use super::decode::{Plan, SoftPlan};
use super::field::Symbol;
use super::{Result, Work};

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
    /// A soft decoder too tries the hard decisions, as this would.
    pub plan: Plan,
    pub soft_plan: Option<SoftPlan>,
    /// For a hard decoder on each random channel, the chance of more errors than its radius.
    pub miss_rates: Vec<Option<f64>>,
}

/// An experiment that has been checked against its code.
pub struct Simulation<'a, S: Symbol> {
    code: &'a Code<S>,
    experiment: &'a Experiment,
    receiver: Receiver<'a, S>,
    forecast: Forecast,
}

impl<'a, S: Symbol> Simulation<'a, S> {
    pub fn new(code: &'a Code<S>, experiment: &'a Experiment, work: &Work) -> Result<Self> {
        let parameters = &code.parameters;
        experiment.check(parameters)?;
        let receiver = Receiver::new(code, experiment, work)?;
        let plan = receiver.plan(experiment, work)?;
        let miss_rates = experiment.predicted_miss_rates(parameters, plan.radius, work);
        let forecast = Forecast { plan, soft_plan: receiver.soft_plan().cloned(), miss_rates };
        Ok(Self { code, experiment, receiver, forecast })
    }

    pub fn forecast(&self) -> &Forecast {
        &self.forecast
    }

    /// One tally for each channel. `report` gets them at the start and then several times a second.
    /// If the work is cancelled, they hold the trials that were finished.
    pub fn run(&self, report: &(dyn Fn(&[Tally]) + Sync), work: &Work) -> Result<Vec<Tally>> {
        let Experiment { channels, erasures, trials, first_trial, .. } = self.experiment;
        if *trials == 0 {
            let tally = Tally { ending: Some(Ending::Trials), ..Tally::default() };
            let tallies = vec![tally; channels.len()];
            report(&tallies);
            return Ok(tallies);
        }
        let link = |&channel| {
            work.check();
            Link::new(self.experiment, channel, &self.code.parameters, work)
        };
        let links: Vec<_> = channels.iter().map(link).collect();
        let room = LARGEST_BYTES.min(work.memory_limit() / (4 * COPIES * work.threads()));
        let wanted = self.receiver.batch(*erasures, work)?;
        let word_bytes = self.code.parameters.n * size_of::<S>();
        let most = (CACHED_BYTES / word_bytes / LANES * LANES)
            .max(wanted.max(LANES))
            .min((room / word_bytes).max(1))
            .min(trials.div_ceil(work.threads() as u64) as usize);
        // LLRs take far more room than symbols, so a batch makes them a group of words at a time.
        let llr_bytes = self.receiver.llr_count() * size_of::<f32>();
        let group = (CACHED_BYTES / llr_bytes).max(wanted).min(room / llr_bytes).clamp(1, most);
        let decoding_bytes = match &self.forecast.soft_plan {
            Some(plan) => plan.bytes.saturating_add(group * llr_bytes),
            None => self.forecast.plan.bytes,
        };
        let bytes = decoding_bytes.saturating_add(COPIES * most * word_bytes);
        let threads = work.threads().min(work.memory_limit() / bytes).max(1);
        let (sizes, serial) = (wanted.min(most) as u64..most as u64, work.serial());
        let run_batch = |entry: usize, trials: Range<u64>| {
            let numbers = first_trial + trials.start..first_trial + trials.end;
            let words = links[entry].send(self.code, numbers, &serial);
            self.receiver.run(&links[entry], &words, group, &serial)
        };
        schedule::run(self.experiment, (threads, sizes), &run_batch, report, work)
    }
}
