//! What a simulation is asked, and what it counts.

use super::channel::Channel;
use crate::algebra::code::Parameters;
use crate::algebra::decode::DecoderOptions;
use crate::algebra::{Error, ErrorKind, Result};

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The sent word is the sole closest candidate.
    Decoded,
    /// It is a candidate, but another is as close.
    Listed,
    Miscorrected,
    Failed,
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

    pub(super) fn count(&mut self, outcome: Outcome, seconds: f64, experiment: &Experiment) {
        self.trials += 1;
        self.miscorrections += u64::from(outcome == Outcome::Miscorrected);
        self.failures += u64::from(outcome == Outcome::Failed);
        self.word_errors += u64::from(outcome != Outcome::Decoded);
        self.seconds += seconds;
        if experiment.max_failures == Some(self.misses()) {
            self.ending = Some(Ending::MaxFailures);
        } else if self.trials == experiment.trials {
            self.ending = Some(Ending::Trials);
        }
    }
}

impl Experiment {
    pub(super) fn check(&self, &Parameters { n, k, .. }: &Parameters) -> Result<()> {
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
        for (name, count) in [("trials", Some(self.trials)), ("max_failures", self.max_failures)] {
            if count == Some(0) {
                let detail = format!("`{name}` is 0, so nothing would run; give at least 1");
                return Err(Error::unsupported(format!("/{name}"), detail));
            }
        }
        let kept = n - erasures;
        for (index, &channel) in self.channels.iter().enumerate() {
            let (name, detail) = match channel {
                Channel::Errors(count) if count > kept => (
                    "errors",
                    format!(
                        "{count} errors do not fit in {n} positions with {erasures} erased; \
                         give 0 to {kept}"
                    ),
                ),
                Channel::Symmetric(p) if !(0.0..=1.0).contains(&p) => (
                    "error_probabilities",
                    format!("{p:?} is not a probability; give one from 0 to 1"),
                ),
                _ => continue,
            };
            return Err(Error::unsupported(format!("/{name}/{index}"), detail));
        }
        Ok(())
    }
}
