//! What a simulation is asked, and what it counts.

use super::channel::Channel;
use super::interval::{Rate, Shares};
use super::judge::{Outcome, Verdict};
use super::prediction;
use crate::algebra::code::Parameters;
use crate::algebra::decode::{DecoderOptions, SoftOptions};
use crate::algebra::{Error, ErrorKind, Result, Work};

/// Far beyond where the rates stop changing, and well within what an `f32` holds of an LLR.
const MOST_DECIBELS: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Experiment {
    /// One entry of the result for each.
    pub channels: Vec<Channel>,
    /// How many positions each trial erases.
    pub erasures: usize,
    pub first_trial: u64,
    pub trials: u64,
    /// An entry ends at this many misses.
    pub max_failures: Option<u64>,
    pub seed: u64,
    pub decoder: DecoderOptions,
    /// It runs in the place of `decoder`.
    pub soft_decoder: Option<SoftOptions>,
}

/// Why an entry has no more trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Trials,
    MaxFailures,
    Deadline,
    Memory,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub trials: u64,
    pub miscorrections: u64,
    pub failures: u64,
    pub word_errors: u64,
    /// The wrong message bits of each word, in halves. Only binary channels count them.
    pub(super) wrong_halves: Shares,
    /// The decoder's time, summed over the threads.
    pub seconds: f64,
    /// None while it runs.
    pub ending: Option<Ending>,
}

impl Tally {
    /// Trials whose sent word was not listed.
    pub fn misses(&self) -> u64 {
        self.miscorrections + self.failures
    }

    pub fn bit_error_rate(&self, parameters: &Parameters) -> Rate {
        let bits = parameters.k as u64 * u64::from(parameters.alphabet.ilog2());
        Rate::of_shares(self.wrong_halves, 2 * bits, self.trials)
    }

    pub(super) fn count(&mut self, verdict: Verdict, seconds: f64, experiment: &Experiment) {
        let outcome = verdict.outcome;
        self.trials += 1;
        self.miscorrections += u64::from(outcome == Outcome::Miscorrected);
        self.failures += u64::from(outcome == Outcome::Failed);
        self.word_errors += u64::from(outcome != Outcome::Decoded);
        self.wrong_halves.add(verdict.wrong_halves);
        self.seconds += seconds;
        if experiment.max_failures == Some(self.misses()) {
            self.ending = Some(Ending::MaxFailures);
        } else if self.trials == experiment.trials {
            self.ending = Some(Ending::Trials);
        }
    }
}

impl Experiment {
    fn is_predicted(&self, channel: Channel) -> bool {
        self.soft_decoder.is_none() && !matches!(channel, Channel::Errors(_))
    }

    pub(super) fn predicted_miss_rates(
        &self,
        parameters: &Parameters,
        radius: usize,
        work: &Work,
    ) -> Vec<Option<f64>> {
        let predict = |&channel: &Channel| {
            work.check();
            let hits = self.is_predicted(channel).then(|| channel.hits(parameters))?;
            prediction::miss_rate(hits, parameters.n - self.erasures, radius)
        };
        self.channels.iter().map(predict).collect()
    }

    pub(super) fn check(&self, &Parameters { n, k, alphabet, .. }: &Parameters) -> Result<()> {
        let erasures = self.erasures;
        if erasures > n - k {
            let kind = match erasures > n {
                true => ErrorKind::InvalidErasures,
                false => ErrorKind::TooManyErasures,
            };
            let detail = format!(
                "{erasures} erasures leave fewer than k = {k} of the {n} positions, which never \
                 fix the message; erase at most {}",
                n - k
            );
            return Err(Error::new(kind, detail).at("/erasures"));
        }
        let is_gaussian = |channel: &Channel| matches!(channel, Channel::Gaussian(_));
        if self.soft_decoder.is_some() && !self.channels.iter().all(is_gaussian) {
            let detail = "only `ebn0_db` gives a soft decoder reliabilities; use that channel, or \
                          `decoder`";
            return Err(Error::unsupported("/soft_decoder", detail));
        }
        if self.trials == 0 && !self.channels.iter().all(|&channel| self.is_predicted(channel)) {
            let detail = "`trials` is 0, and only a hard decoder on a random channel has a predicted \
                          rate; give at least 1";
            return Err(Error::unsupported("/trials", detail));
        }
        if self.max_failures == Some(0) {
            let detail = "`max_failures` is 0, so nothing would run; give at least 1";
            return Err(Error::unsupported("/max_failures", detail));
        }
        let kept = n - erasures;
        for (index, &channel) in self.channels.iter().enumerate() {
            let name = match channel {
                Channel::Errors(_) => "errors",
                Channel::Symmetric(_) => "error_probabilities",
                Channel::BitFlips(_) => "bit_error_probabilities",
                Channel::Gaussian(_) => "ebn0_db",
            };
            if channel.is_binary() && !alphabet.is_power_of_two() {
                let detail = format!(
                    "`{name}` sends bits, and an alphabet of {alphabet} symbols is not a power of \
                     2; use `error_probabilities`"
                );
                return Err(Error::unsupported(format!("/{name}"), detail));
            }
            let detail = match channel {
                Channel::Errors(count) if count > kept => format!(
                    "{count} errors do not fit in {n} positions with {erasures} erased; \
                     give 0 to {kept}"
                ),
                Channel::Symmetric(p) | Channel::BitFlips(p) if !(0.0..=1.0).contains(&p) => {
                    format!("{p:?} is not a probability; give one from 0 to 1")
                }
                Channel::Gaussian(db) if !(-MOST_DECIBELS..=MOST_DECIBELS).contains(&db) => {
                    format!("{db:?} dB is out of range; give -{MOST_DECIBELS} to {MOST_DECIBELS}")
                }
                _ => continue,
            };
            return Err(Error::unsupported(format!("/{name}/{index}"), detail));
        }
        Ok(())
    }
}
