//! A code's matrices, syndromes, and decoding from a syndrome.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::{with_decoder_options, with_used_options};
use super::words::Rows;
use super::{CodeContext, CodePath};
use crate::algebra::Work;
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::operations::decode::{self, error_patterns};
use crate::operations::{Batch, Shape, structure};
use crate::service::{Job, Result};

#[derive(Serialize, ToSchema)]
struct MatrixReply {
    /// Each has n symbols.
    #[schema(value_type = Vec<Vec<u32>>)]
    rows: Rows,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SyndromeRequest {
    /// n symbols.
    #[schema(value_type = Vec<u32>)]
    word: Vec<i64>,
}

#[derive(Serialize, ToSchema)]
struct SyndromeReply {
    /// n − k symbols, all 0 for a codeword.
    syndrome: Vec<u32>,
}

with_decoder_options! {
    #[derive(ToSchema)]
    struct DecodeSyndromeRequest {
        /// n − k symbols.
        #[schema(value_type = Vec<u32>)]
        syndrome: Vec<i64>,
    }
}

with_used_options! {
    struct DecodeSyndromeReply {
        /// By weight, then positions, then values.
        candidates: Vec<ErrorPattern>,
    }
}

/// A word with the syndrome given, by its nonzero symbols.
#[derive(Serialize, ToSchema)]
struct ErrorPattern {
    error_positions: Vec<u32>,
    error_values: Vec<u32>,
}

/// Refuses a matrix too large to send before `build` is asked for it.
fn matrix(
    code: &AnyCode,
    height: usize,
    build: fn(&AnyCode, &Work) -> Vec<u32>,
    job: &Job,
) -> MatrixReply {
    let Shape { length: width, alphabet, .. } = Shape::word(code);
    job.hold_reply(height.saturating_mul(width), alphabet as usize);
    MatrixReply { rows: Rows { numbers: build(code, job), width } }
}

fn syndrome_of(code: &AnyCode, word: &[i64], job: &Job) -> Result<SyndromeReply> {
    let shape = Shape::word(code);
    let word = Batch::from_word(shape, word, "/word", job)?;
    job.hold_reply(shape.length, shape.alphabet as usize);
    Ok(SyndromeReply { syndrome: structure::syndrome(code, &word, job) })
}

fn patterns_of(
    code: &AnyCode,
    request: &DecodeSyndromeRequest,
    job: &Job,
) -> Result<DecodeSyndromeReply> {
    let syndrome = Batch::from_word(Shape::syndrome(code), &request.syndrome, "/syndrome", job)?;
    job.hold_reply(2 * code.parameters().n, code.parameters().alphabet as usize);
    let (plan, patterns) = error_patterns(code, &request.options(), &syndrome, job)?;
    let candidate = |pattern: decode::ErrorPattern| ErrorPattern {
        error_positions: pattern.positions,
        error_values: pattern.values,
    };
    Ok(DecodeSyndromeReply::new(&plan, patterns.into_iter().map(candidate).collect()))
}

/// Get the generator matrix
#[utoipa::path(
    get, path = "/v1/codes/{code}/generator-matrix", operation_id = "get_generator_matrix",
    tag = "codes", params(CodePath),
    responses((status = 200, body = MatrixReply, description = "message × rows = codeword")),
)]
pub async fn generator_matrix(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| {
        let (code, height) = (&code.resource, code.resource.parameters().k);
        Ok(matrix(code, height, structure::generator_matrix, job))
    })
    .await
}

/// Get the parity-check matrix
#[utoipa::path(
    get, path = "/v1/codes/{code}/parity-check-matrix", operation_id = "get_parity_check_matrix",
    tag = "codes", params(CodePath),
    responses((status = 200, body = MatrixReply, description = "In reduced row echelon form")),
)]
pub async fn parity_check_matrix(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| {
        let code = &code.resource;
        let height = Shape::syndrome(code).length;
        Ok(matrix(code, height, structure::parity_check_matrix, job))
    })
    .await
}

/// Multiply a word by the parity-check matrix
#[utoipa::path(
    post, path = "/v1/codes/{code}/syndrome", tag = "coding", params(CodePath),
    request_body(content = SyndromeRequest, example = json!({"word": [3, 3, 0, 3, 0, 0, 0, 0]})),
    responses((status = 200, body = SyndromeReply, description = "Its syndrome")),
)]
pub async fn syndrome(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: SyndromeRequest, job| {
        syndrome_of(&code.resource, &request.word, job)
    })
    .await
}

/// Find the error patterns that have a syndrome
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/syndrome", tag = "coding", params(CodePath),
    request_body(content = DecodeSyndromeRequest, example = json!({"syndrome": [0, 0, 3, 0]})),
    responses((status = 200, body = DecodeSyndromeReply, description = "Those within the radius")),
)]
pub async fn decode_syndrome(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request, job| patterns_of(&code.resource, &request, job))
        .await
}
