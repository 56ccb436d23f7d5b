//! Facts about a code as a whole: its minimum distance, its weights, its hulls and its square.

use std::time::Duration;

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::algebra::error::Limit;
use crate::algebra::facts::distance::Bounds;
use crate::http::Call;
use crate::http::events::{self, Progress};
use crate::operations::facts;
use crate::service::{ErrorCode, Job, Result, json};

/// The few events that may be on their way at once.
const EVENTS_IN_FLIGHT: usize = 4;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct MinimumDistanceRequest {
    /// How long to search. By default, and at most, until the server's deadline.
    #[schema(minimum = 0)]
    seconds: Option<f64>,
}

#[derive(Serialize, ToSchema)]
struct MinimumDistanceReply {
    /// No nonzero codeword is lighter. It equals `upper` once the distance is settled.
    lower: u32,
    /// The weight of `codeword`.
    upper: u32,
    /// The lightest one found.
    codeword: Vec<u32>,
    /// `deadline` or `memory`, if the search ended before the bounds met.
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped_by: Option<&'static str>,
}

#[derive(Serialize, ToSchema)]
struct WeightDistributionReply {
    /// The number of codewords of each weight from 0 to n, in decimal.
    counts: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct InvariantsReply {
    /// That of the code met with its dual. It is k if the code is self-orthogonal, and n − k if
    /// the code holds its dual.
    hull_dimension: u32,
    /// The same under Σ uᵢ·vᵢ^√alphabet, if the alphabet is a square.
    #[serde(skip_serializing_if = "Option::is_none")]
    hermitian_hull_dimension: Option<u32>,
    /// That of the span of the products of two codewords, position by position.
    square_dimension: u32,
}

impl MinimumDistanceReply {
    fn new(bounds: Bounds, limit: Option<Limit>) -> Self {
        let stopped_by = limit.map(|limit| match limit {
            Limit::Time => "deadline",
            Limit::Memory => "memory",
        });
        let Bounds { lower, upper, codeword } = bounds;
        Self { lower: lower as u32, upper: upper as u32, codeword, stopped_by }
    }
}

fn distance_of(
    code: &AnyCode,
    request: &MinimumDistanceRequest,
    progress: Option<&Progress>,
    job: &Job,
) -> Result<MinimumDistanceReply> {
    if let Some(seconds) = request.seconds.filter(|&seconds| seconds < 0.0) {
        let detail = format!("`seconds` is {seconds}; give 0 or more, or leave it out");
        return Err(ErrorCode::MalformedRequest.because(detail).at("/seconds"));
    }
    // A time too long to count is no limit.
    let time = request.seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let copies = if progress.is_some() { EVENTS_IN_FLIGHT } else { 1 };
    job.hold_reply(copies * code.parameters().n, code.parameters().alphabet as usize);
    let report = |bounds: &Bounds| {
        if let Some(progress) = progress {
            progress.send(&MinimumDistanceReply::new(bounds.clone(), None));
        }
    };
    let (bounds, limit) = facts::minimum_distance(code, time, &report, job)?;
    Ok(MinimumDistanceReply::new(bounds, limit))
}

fn weights_of(code: &AnyCode, job: &Job) -> Result<WeightDistributionReply> {
    let hold = |bytes: usize| {
        // The reply's text grows by doubling, and must fit beside the counts.
        drop(job.reserve(3 * bytes, "the reply"));
        job.hold(bytes, "the reply");
    };
    Ok(WeightDistributionReply { counts: facts::weight_distribution(code, &hold, job)? })
}

fn invariants_of(code: &AnyCode, job: &Job) -> Result<InvariantsReply> {
    let invariants = facts::invariants(code, job)?;
    Ok(InvariantsReply {
        hull_dimension: invariants.hull as u32,
        hermitian_hull_dimension: invariants.hermitian_hull.map(|dimension| dimension as u32),
        square_dimension: invariants.square as u32,
    })
}

/// Find a code's minimum distance, and a codeword of that weight
///
/// When time or memory runs out, the reply holds the best bounds that were proven.
///
/// With `Accept: text/event-stream` the reply is `progress` events, as the bounds improve, and then
/// a `result`, each holding this same JSON.
#[utoipa::path(
    post, path = "/v1/codes/{code}/minimum-distance", tag = "codes", params(CodePath),
    request_body(content = MinimumDistanceRequest, example = json!({"seconds": 10})),
    responses((status = 200, body = MinimumDistanceReply, description = "Proven bounds")),
)]
pub async fn minimum_distance(call: Call) -> Result<Response> {
    if events::are_accepted(&call.headers) {
        events::stream_on(call, |code: &CodeContext, body, progress, job| {
            distance_of(&code.resource, &json::read(body, job)?, Some(progress), job)
        })
        .await
    } else {
        call.json_on(|code: &CodeContext, request, job| {
            distance_of(&code.resource, &request, None, job)
        })
        .await
    }
}

/// Count the codewords of each weight
///
/// Unless the code is MDS, this visits every word of the code or of its dual. It is refused at once,
/// as `too_expensive`, if both have too many for the deadline.
#[utoipa::path(
    get, path = "/v1/codes/{code}/weight-distribution", operation_id = "get_weight_distribution",
    tag = "codes", params(CodePath),
    responses((status = 200, body = WeightDistributionReply, description = "n + 1 counts")),
)]
pub async fn weight_distribution(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| weights_of(&code.resource, job)).await
}

/// Get the dimensions of a code's hulls and of its square
#[utoipa::path(
    get, path = "/v1/codes/{code}/invariants", operation_id = "get_invariants", tag = "codes",
    params(CodePath), responses((status = 200, body = InvariantsReply, description = "Dimensions")),
)]
pub async fn invariants(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| invariants_of(&code.resource, job)).await
}
