//! Simulation, answered at its end or as a stream of events.

use std::hash::{BuildHasher, RandomState};

use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::options::{with_decoder_options, with_used_options};
use super::soft_options::{with_soft_options, with_used_soft_options};
use super::{CodeContext, CodePath};
use crate::algebra::code::{AnyCode, Parameters};
use crate::algebra::simulate::{self, Channel, Ending, Experiment, Forecast, MOST_CHANNELS, Tally};
use crate::http::Call;
use crate::http::events::{self, Progress};
use crate::operations;
use crate::service::json::{self, Object};
use crate::service::{ErrorCode, Job, Result};

/// JavaScript holds every integer below this exactly.
const SAFE_INTEGERS: u64 = 1 << 53;
/// What an entry takes as text, in the few events that may be on their way at once.
const ENTRY_BYTES: usize = 4 * 768;

#[derive(serde::Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SimulateRequest {
    /// One entry for each number of errors. Give this, `error_probabilities`,
    /// `bit_error_probabilities` or `ebn0_db`.
    errors: Option<Vec<u32>>,
    /// One entry for each chance of a symbol error on the q-ary symmetric channel.
    error_probabilities: Option<Vec<f64>>,
    /// One entry for each chance that a bit flips, for an alphabet of 2^b.
    bit_error_probabilities: Option<Vec<f64>>,
    /// One entry for each Eb/N0 in decibels, from -100 to 100, for an alphabet of 2^b: BPSK with
    /// Gaussian noise of variance n/(2k·10^(dB/10)).
    ebn0_db: Option<Vec<f64>>,
    /// How many positions each trial erases. Errors fall on the others.
    erasures: Option<u32>,
    /// For each entry. With 0 the results hold just `predicted_miss_rate`.
    trials: u64,
    /// An entry stops at this many misses.
    max_failures: Option<u64>,
    /// Below 2^53. By default a random one, which the reply gives.
    seed: Option<u64>,
    /// The number of the first trial, 0 by default. Runs over disjoint ranges add up.
    first_trial: Option<u64>,
    #[schema(value_type = Option<SimulatedDecoder>)]
    decoder: Option<Object<SimulatedDecoder>>,
    #[schema(value_type = Option<SimulatedSoftDecoder>)]
    soft_decoder: Option<Object<SimulatedSoftDecoder>>,
}

with_decoder_options! {
    #[derive(ToSchema)]
    struct SimulatedDecoder {}
}

with_used_options! {
    /// The decoder's options as used.
    struct UsedDecoder {}
}

with_soft_options! {
    /// In place of `decoder`, with `ebn0_db`. The likeliest candidate counts as the closest.
    #[derive(ToSchema)]
    struct SimulatedSoftDecoder {}
}

with_used_soft_options! {
    /// The soft decoder's options as used. `decoder` is then how it decodes the hard decisions.
    struct UsedSoftDecoder {}
}

#[derive(Serialize, ToSchema)]
struct SimulateReply {
    seed: u64,
    decoder: UsedDecoder,
    #[serde(skip_serializing_if = "Option::is_none")]
    soft_decoder: Option<UsedSoftDecoder>,
    /// One for each entry, in order.
    results: Vec<SimulationResult>,
}

#[derive(Serialize, ToSchema)]
struct SimulationResult {
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bit_error_probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ebn0_db: Option<f64>,
    /// As run.
    trials: u64,
    /// The `first_trial` that carries on from here.
    next_trial: u64,
    /// The sent word is a candidate.
    successes: u64,
    /// Only others are.
    miscorrections: u64,
    /// None is.
    failures: u64,
    /// The sent word is not the sole closest candidate.
    word_errors: u64,
    /// The share of trials whose sent word is not a candidate.
    miss_rate: Rate,
    /// The share of `word_errors`.
    word_error_rate: Rate,
    /// On a channel of bits, the share of message bits that are wrong. A word with no answer gives
    /// its hard decisions at the information set, or else half its bits.
    #[serde(skip_serializing_if = "Option::is_none")]
    bit_error_rate: Option<Rate>,
    /// For a hard decoder on a random channel, the exact chance of more errors than the radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    predicted_miss_rate: Option<f64>,
    /// The decoder's mean time, on one worker.
    seconds_per_word: f64,
    /// `trials`, `max_failures`, `deadline` or `memory`. Left out while the entry runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped_by: Option<&'static str>,
}

/// A rate and its 95% interval: Clopper–Pearson for words, and for bits one that allows for their
/// errors coming together.
#[derive(Serialize, ToSchema)]
struct Rate {
    value: f64,
    low: f64,
    high: f64,
}

impl From<simulate::Rate> for Rate {
    fn from(simulate::Rate { value, low, high }: simulate::Rate) -> Self {
        Self { value, low, high }
    }
}

impl SimulateRequest {
    fn channels(&self) -> Result<Vec<Channel>> {
        /// Its length, and as many entries as a request may have.
        fn list<T: Copy>(values: Option<&[T]>, channel: fn(T) -> Channel) -> (usize, Vec<Channel>) {
            let values = values.unwrap_or_default();
            (values.len(), values.iter().take(MOST_CHANNELS).map(|&value| channel(value)).collect())
        }
        let lists = [
            ("errors", list(self.errors.as_deref(), |count| Channel::Errors(count as usize))),
            ("error_probabilities", list(self.error_probabilities.as_deref(), Channel::Symmetric)),
            (
                "bit_error_probabilities",
                list(self.bit_error_probabilities.as_deref(), Channel::BitFlips),
            ),
            ("ebn0_db", list(self.ebn0_db.as_deref(), Channel::Gaussian)),
        ];
        let refuse = |name: &str, detail: &str| {
            Err(ErrorCode::MalformedRequest.because(detail).at(format!("/{name}")))
        };
        let mut given = lists.into_iter().filter(|(_, (count, _))| *count > 0);
        match (given.next(), given.next()) {
            (None, _) => refuse(
                "errors",
                "there is no channel; give an entry in `errors`, `error_probabilities`, \
                 `bit_error_probabilities` or `ebn0_db`",
            ),
            (Some((first, _)), Some((second, _))) => {
                refuse(second, &format!("`{first}` and `{second}` are two channels; give only one"))
            }
            (Some((name, (count, _))), None) if count > MOST_CHANNELS => {
                refuse(name, &format!("`{name}` has {count} entries; give 1 to {MOST_CHANNELS}"))
            }
            (Some((_, (_, channels))), None) => Ok(channels),
        }
    }

    fn experiment(&self) -> Result<Experiment> {
        for (name, value) in
            [("seed", self.seed), ("trials", Some(self.trials)), ("first_trial", self.first_trial)]
        {
            if let Some(value @ SAFE_INTEGERS..) = value {
                let detail = format!("`{name}` is {value}; give one below 2^53 = {SAFE_INTEGERS}");
                return Err(ErrorCode::MalformedRequest.because(detail).at(format!("/{name}")));
            }
        }
        if self.decoder.is_some() && self.soft_decoder.is_some() {
            let detail = "`soft_decoder` runs in place of `decoder`; give only one";
            return Err(ErrorCode::UnsupportedOption.because(detail).at("/soft_decoder"));
        }
        let random = || RandomState::new().hash_one(0) % SAFE_INTEGERS;
        let options = self.decoder.as_ref().map(|decoder| decoder.0.options());
        Ok(Experiment {
            channels: self.channels()?,
            erasures: self.erasures.unwrap_or(0) as usize,
            first_trial: self.first_trial.unwrap_or(0),
            trials: self.trials,
            max_failures: self.max_failures,
            seed: self.seed.unwrap_or_else(random),
            decoder: options.unwrap_or_default(),
            soft_decoder: self.soft_decoder.as_ref().map(|decoder| decoder.0.options()),
        })
    }
}

impl SimulateReply {
    fn new(
        parameters: &Parameters,
        experiment: &Experiment,
        forecast: &Forecast,
        tallies: &[Tally],
    ) -> Self {
        let result = |(entry, tally): (usize, &Tally)| {
            let channel = experiment.channels[entry];
            let (mut errors, [mut error_probability, mut bit_error_probability, mut ebn0_db]) =
                (None, [None; 3]);
            match channel {
                Channel::Errors(count) => errors = Some(count as u32),
                Channel::Symmetric(p) => error_probability = Some(p),
                Channel::BitFlips(p) => bit_error_probability = Some(p),
                Channel::Gaussian(db) => ebn0_db = Some(db),
            }
            SimulationResult {
                errors,
                error_probability,
                bit_error_probability,
                ebn0_db,
                trials: tally.trials,
                next_trial: experiment.first_trial + tally.trials,
                successes: tally.trials - tally.misses(),
                miscorrections: tally.miscorrections,
                failures: tally.failures,
                word_errors: tally.word_errors,
                miss_rate: simulate::Rate::new(tally.misses(), tally.trials).into(),
                word_error_rate: simulate::Rate::new(tally.word_errors, tally.trials).into(),
                bit_error_rate: channel
                    .is_binary()
                    .then(|| tally.bit_error_rate(parameters).into()),
                predicted_miss_rate: forecast.miss_rates[entry],
                seconds_per_word: tally.seconds / tally.trials.max(1) as f64,
                stopped_by: tally.ending.map(|ending| match ending {
                    Ending::Trials => "trials",
                    Ending::MaxFailures => "max_failures",
                    Ending::Deadline => "deadline",
                    Ending::Memory => "memory",
                }),
            }
        };
        Self {
            seed: experiment.seed,
            decoder: UsedDecoder::new(&forecast.plan),
            soft_decoder: forecast.soft_plan.as_ref().map(UsedSoftDecoder::new),
            results: tallies.iter().enumerate().map(result).collect(),
        }
    }
}

fn run(
    code: &AnyCode,
    request: &SimulateRequest,
    progress: Option<&Progress>,
    job: &Job,
) -> Result<SimulateReply> {
    let experiment = request.experiment()?;
    job.hold(experiment.channels.len() * ENTRY_BYTES, "the reply");
    let reply = |forecast: &Forecast, tallies: &[Tally]| {
        SimulateReply::new(code.parameters(), &experiment, forecast, tallies)
    };
    let report = |forecast: &Forecast, tallies: &[Tally]| {
        if let Some(progress) = progress {
            progress.send(&reply(forecast, tallies));
        }
    };
    let (forecast, tallies) = operations::simulate::simulate(code, &experiment, &report, job)?;
    Ok(reply(&forecast, &tallies))
}

/// Measure a decoder's error rates on random words
///
/// A trial depends on the seed, its number and its channel alone. At the deadline, the reply holds
/// the trials that were finished.
///
/// With `Accept: text/event-stream` the reply is `progress` events and then a `result`, each holding
/// this same JSON. Should the run fail once they have begun, an `error` event holds the problem.
#[utoipa::path(
    post, path = "/v1/codes/{code}/simulate", tag = "coding", params(CodePath),
    request_body(content = SimulateRequest, example = json!({"errors": [1, 2], "trials": 100, "seed": 1})),
    responses((status = 200, body = SimulateReply, description = "The counts and rates")),
)]
pub async fn simulate(call: Call) -> Result<Response> {
    if events::are_accepted(&call.headers) {
        events::stream_on(call, |code: &CodeContext, body, progress, job| {
            run(&code.resource, &json::read(body, job)?, Some(progress), job)
        })
        .await
    } else {
        call.json_on(|code: &CodeContext, request, job| run(&code.resource, &request, None, job))
            .await
    }
}
