//! Decoding interleaved words together.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::words::Rows;
use super::{CodeContext, CodePath};
use crate::algebra::code::{AnyCode, Parameters};
use crate::http::Call;
use crate::operations::decode_interleaved as interleaved;
use crate::service::{Job, Result};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct DecodeInterleavedRequest {
    /// h words of n symbols, whose errors share their positions. Any integer may stand at an erased
    /// position.
    #[schema(value_type = Vec<Vec<i32>>)]
    received: Vec<Vec<i64>>,
    /// Positions whose symbols are unknown in every word.
    #[schema(value_type = Option<Vec<u32>>)]
    erasures: Option<Vec<i64>>,
    /// The columns in error to look for. By default the larger of half the distance that the
    /// erasures leave and h(n − deg G − 1 − erasures)/(h + 1), rounded down.
    radius: Option<u32>,
}

#[derive(Serialize, ToSchema)]
struct DecodeInterleavedReply {
    /// It is empty if no codewords were found within the radius.
    candidates: Vec<InterleavedCandidate>,
    radius: u32,
    /// `complete` within half the distance, and `partial` beyond, where some may be missing.
    guarantee: &'static str,
    /// The last that ran: `unique`, `metzner_kapturowski` or `shared_locator`.
    algorithm: &'static str,
}

/// A true codeword for each word. Erased positions count as no errors.
#[derive(Serialize, ToSchema)]
struct InterleavedCandidate {
    #[schema(value_type = Vec<Vec<u32>>)]
    messages: Rows,
    #[schema(value_type = Vec<Vec<u32>>)]
    codewords: Rows,
    /// The number of `error_positions`.
    distance: u32,
    /// The columns in which any word is wrong.
    error_positions: Vec<u32>,
}

fn run(
    code: &AnyCode,
    request: DecodeInterleavedRequest,
    job: &Job,
) -> Result<DecodeInterleavedReply> {
    let DecodeInterleavedRequest { received, erasures, radius } = request;
    let Parameters { n, k, alphabet, .. } = *code.parameters();
    let whole_words = received.iter().filter(|word| word.len() == n).count();
    job.hold_reply(whole_words * (n + k) + n, alphabet as usize);
    let (erasures, radius) = (erasures.unwrap_or_default(), radius.map(|radius| radius as usize));
    let block = interleaved::decode_interleaved(code, received, &erasures, radius, job)?;
    let candidate = block.candidate.map(|found| InterleavedCandidate {
        messages: Rows { numbers: found.messages, width: k },
        codewords: Rows { numbers: found.codewords, width: n },
        distance: found.error_positions.len() as u32,
        error_positions: found.error_positions,
    });
    Ok(DecodeInterleavedReply {
        candidates: candidate.into_iter().collect(),
        radius: block.radius as u32,
        guarantee: block.guarantee.name(),
        algorithm: block.algorithm.name(),
    })
}

/// Decode words whose errors share their positions
///
/// Together they reach beyond half the distance, where random errors fail about once in q at worst.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/interleaved", tag = "coding", params(CodePath),
    request_body(content = DecodeInterleavedRequest, example = json!({"received": [
        [3, 3, 0, 3, 0, 0, 0, 0],
        [0, 0, 1, 0, 0, 0, 0, 0],
    ]})),
    responses((status = 200, body = DecodeInterleavedReply, description = "The codewords within the radius")),
)]
pub async fn decode_interleaved(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request, job| run(&code.resource, request, job)).await
}
