//! Simulation, answered at its end or as a stream of events.

use std::hash::{BuildHasher, RandomState};

use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::options::{with_decoder_options, with_used_options};
use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::algebra::decode::Plan;
use crate::algebra::simulate::{self, Channel, Ending, Experiment, MOST_CHANNELS, Tally};
use crate::http::Call;
use crate::http::events::{self, Progress};
use crate::operations;
use crate::service::json::{self, Object};
use crate::service::{ErrorCode, Job, Result};

/// JavaScript holds every integer below this exactly.
const SAFE_INTEGERS: u64 = 1 << 53;
/// What an entry takes as text, in the few events that may be on their way at once.
const ENTRY_BYTES: usize = 4 * 512;

#[derive(serde::Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SimulateRequest {
    /// One entry for each number of errors. Give this or `error_probabilities`.
    errors: Option<Vec<u32>>,
    /// One entry for each chance of a symbol error on the q-ary symmetric channel.
    error_probabilities: Option<Vec<f64>>,
    /// How many positions each trial erases. Errors fall on the others.
    erasures: Option<u32>,
    /// For each entry.
    trials: u64,
    /// An entry stops at this many misses.
    max_failures: Option<u64>,
    /// Below 2^53. By default a random one, which the reply gives.
    seed: Option<u64>,
    /// The number of the first trial, 0 by default. Runs over disjoint ranges add up.
    first_trial: Option<u64>,
    #[schema(value_type = Option<SimulatedDecoder>)]
    decoder: Option<Object<SimulatedDecoder>>,
}

with_decoder_options! {
    #[derive(ToSchema)]
    struct SimulatedDecoder {}
}

with_used_options! {
    /// The decoder's options as used.
    struct UsedDecoder {}
}

#[derive(Serialize, ToSchema)]
struct SimulateReply {
    seed: u64,
    decoder: UsedDecoder,
    /// One for each entry, in order.
    results: Vec<SimulationResult>,
}

#[derive(Serialize, ToSchema)]
struct SimulationResult {
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_probability: Option<f64>,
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
    /// The decoder's mean time, on one worker.
    seconds_per_word: f64,
    /// `trials`, `max_failures`, `deadline` or `memory`. Left out while the entry runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped_by: Option<&'static str>,
}

/// A rate and its 95% Clopper–Pearson interval.
#[derive(Serialize, ToSchema)]
struct Rate {
    value: f64,
    low: f64,
    high: f64,
}

impl Rate {
    fn new(events: u64, trials: u64) -> Self {
        let simulate::Rate { value, low, high } = simulate::Rate::new(events, trials);
        Self { value, low, high }
    }
}

impl SimulateRequest {
    fn channels(&self) -> Result<Vec<Channel>> {
        let refuse = |detail: &str| ErrorCode::MalformedRequest.because(detail);
        let errors = self.errors.as_deref().unwrap_or_default();
        let chances = self.error_probabilities.as_deref().unwrap_or_default();
        let (name, count) = match (errors, chances) {
            ([], []) => {
                let detail =
                    "there is no channel; give an entry in `errors` or `error_probabilities`";
                return Err(refuse(detail).at("/errors"));
            }
            (_, []) => ("errors", errors.len()),
            ([], _) => ("error_probabilities", chances.len()),
            _ => {
                let detail = "`errors` and `error_probabilities` are two channels; give only one";
                return Err(refuse(detail).at("/error_probabilities"));
            }
        };
        if count > MOST_CHANNELS {
            let detail = format!("`{name}` has {count} entries; give 1 to {MOST_CHANNELS}");
            return Err(refuse(&detail).at(format!("/{name}")));
        }
        let fixed = errors.iter().map(|&count| Channel::Errors(count as usize));
        Ok(fixed.chain(chances.iter().map(|&p| Channel::Symmetric(p))).collect())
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
        })
    }
}

impl SimulateReply {
    fn new(experiment: &Experiment, plan: &Plan, tallies: &[Tally]) -> Self {
        let result = |(&channel, tally): (&Channel, &Tally)| {
            let (errors, error_probability) = match channel {
                Channel::Errors(count) => (Some(count as u32), None),
                Channel::Symmetric(p) => (None, Some(p)),
            };
            SimulationResult {
                errors,
                error_probability,
                trials: tally.trials,
                next_trial: experiment.first_trial + tally.trials,
                successes: tally.trials - tally.misses(),
                miscorrections: tally.miscorrections,
                failures: tally.failures,
                word_errors: tally.word_errors,
                miss_rate: Rate::new(tally.misses(), tally.trials),
                word_error_rate: Rate::new(tally.word_errors, tally.trials),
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
            decoder: UsedDecoder::new(plan),
            results: experiment.channels.iter().zip(tallies).map(result).collect(),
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
    let report = |plan: &Plan, tallies: &[Tally]| {
        if let Some(progress) = progress {
            progress.send(&SimulateReply::new(&experiment, plan, tallies));
        }
    };
    let (plan, tallies) = operations::simulate::simulate(code, &experiment, &report, job)?;
    Ok(SimulateReply::new(&experiment, &plan, &tallies))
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
