//! Decoding in JSON, singly and in batches.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::options::{with_decoder_options, with_used_options};
use super::{CodeContext, CodePath};
use crate::algebra;
use crate::algebra::code::{AnyCode, Parameters};
use crate::http::Call;
use crate::http::problem::Problem;
use crate::operations::decode::{self as decoding, Decoding, Word};
use crate::operations::decode_lists::recover;
use crate::service::json::Object;
use crate::service::{Error, Job, Result};

/// What a word's result takes beside its symbols, or as a problem document.
const RESULT_BYTES: usize = 768;

with_decoder_options! {
    #[derive(ToSchema)]
    struct DecodeRequest {
        /// n symbols. Any integer may stand at an erased position.
        #[schema(value_type = Vec<i32>)]
        received: Vec<i64>,
        /// Positions whose symbols are unknown.
        #[schema(value_type = Option<Vec<u32>>)]
        erasures: Option<Vec<i64>>,
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct DecodeListsRequest {
    /// For each of the n positions, the symbols allowed there. An empty list is an erasure, and a
    /// symbol that repeats counts once.
    #[schema(value_type = Vec<Vec<u32>>)]
    lists: Vec<Vec<i64>>,
    /// The positions at which a codeword may hold another symbol, 0 by default. It must leave more
    /// than √(symbols in all lists · deg G) of the lists that are not empty.
    radius: Option<u32>,
}

with_used_options! {
    struct DecodeReply {
        /// By distance, then message. It is empty if no codeword was found within the radius.
        candidates: Vec<Candidate>,
    }
}

/// A true codeword within the radius. Erased positions count as no errors.
#[derive(Serialize, ToSchema)]
struct Candidate {
    message: Vec<u32>,
    codeword: Vec<u32>,
    distance: u32,
    error_positions: Vec<u32>,
}

with_decoder_options! {
    #[derive(ToSchema)]
    struct DecodeBatchRequest {
        #[schema(value_type = Vec<ReceivedWord>)]
        words: Vec<Object<ReceivedWord>>,
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ReceivedWord {
    /// n symbols. Any integer may stand at an erased position.
    #[schema(value_type = Vec<i32>)]
    received: Vec<i64>,
    /// Positions whose symbols are unknown.
    #[schema(value_type = Option<Vec<u32>>)]
    erasures: Option<Vec<i64>>,
}

#[derive(Serialize, ToSchema)]
struct DecodeBatchReply {
    results: Vec<DecodeResult>,
    /// What to check, if no word has a candidate.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum DecodeResult {
    Decoded(DecodeReply),
    Refused { error: Problem },
}

/// One object whose fields are all optional, as generators mishandle untagged unions.
impl PartialSchema for DecodeResult {
    fn schema() -> RefOr<Schema> {
        let mut schema = DecodeReply::schema();
        if let RefOr::T(Schema::Object(object)) = &mut schema {
            let problem = Ref::from_schema_name(Problem::name()).into();
            object.properties.insert("error".to_owned(), problem);
            object.required.clear();
            object.description = Some("As from `decode`, or else only `error`.".to_owned());
        }
        schema
    }
}

impl ToSchema for DecodeResult {}

impl DecodeReply {
    fn of(Decoding { plan, candidates }: Decoding) -> Self {
        let candidate = |found: decoding::Candidate| Candidate {
            message: found.message,
            codeword: found.codeword,
            distance: found.error_positions.len() as u32,
            error_positions: found.error_positions,
        };
        Self::new(&plan, candidates.into_iter().map(candidate).collect())
    }
}

/// Holds room for a candidate of each of this many words.
fn hold_candidates(code: &AnyCode, words: usize, job: &Job) {
    let Parameters { n, k, list_radius, alphabet, .. } = *code.parameters();
    job.hold_reply(words * (n + k + list_radius), alphabet as usize);
}

fn decode_all(
    code: &AnyCode,
    request: DecodeBatchRequest,
    request_id: &str,
    job: &Job,
) -> Result<DecodeBatchReply> {
    job.hold(request.words.len() * RESULT_BYTES, "the words");
    let check = |Object(ReceivedWord { received, erasures })| {
        job.check();
        Word { received, erasures: erasures.unwrap_or_default() }.check(code)
    };
    let options = request.options();
    let words: Vec<_> = request.words.into_iter().map(check).collect();
    hold_candidates(code, words.iter().flatten().count(), job);
    let results = decoding::decode_each(code, &options, &words, job)?;
    let warnings = decoding::warning(code, &results).map(|warning| vec![warning]);
    let result = |(index, result): (usize, algebra::Result<Decoding>)| match result {
        Ok(decoding) => DecodeResult::Decoded(DecodeReply::of(decoding)),
        Err(error) => {
            DecodeResult::Refused { error: Problem::new(in_batch(index, error.into()), request_id) }
        }
    };
    Ok(DecodeBatchReply {
        results: results.into_iter().enumerate().map(result).collect(),
        warnings,
    })
}

/// Leads a pointer into a word of `decode` to the same place in a batch.
fn in_batch(index: usize, mut error: Error) -> Error {
    if let Some(pointer) = &mut error.pointer
        && (pointer.starts_with("/received") || pointer.starts_with("/erasures"))
    {
        *pointer = format!("/words/{index}{pointer}");
    }
    error
}

/// Correct errors and erasures in a word
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode", tag = "coding", params(CodePath),
    request_body(content = DecodeRequest, example = json!({"received": [3, 3, 0, 3, 0, 0, 0, 0]})),
    responses((status = 200, body = DecodeReply, description = "The codewords within the radius")),
)]
pub async fn decode(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: DecodeRequest, job| {
        let (code, options) = (&code.resource, request.options());
        let erasures = request.erasures.unwrap_or_default();
        let word = Word { received: request.received, erasures }.check(code)?;
        hold_candidates(code, 1, job);
        Ok(DecodeReply::of(decoding::decode(code, &options, &word, job)?))
    })
    .await
}

/// Decode many words
///
/// A bad word gets its own `error`, and the others are decoded.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/batch", tag = "coding", params(CodePath),
    request_body(content = DecodeBatchRequest, example = json!({"words": [
        {"received": [3, 3, 0, 3, 0, 0, 0, 0]},
        {"received": [0, 0, 3, 3, 0, 0, 0, 0], "erasures": [0, 1]},
    ]})),
    responses((status = 200, body = DecodeBatchReply, description = "A result for each, in order")),
)]
pub async fn decode_batch(call: Call) -> Result<Response> {
    let request_id = call.request_id.clone();
    call.json_on(move |code: &CodeContext, request, job| {
        decode_all(&code.resource, request, request_id.as_str(), job)
    })
    .await
}

/// Find the codewords that take a listed symbol at all but a few positions
///
/// This is list recovery. A candidate's `error_positions` are those at which its symbol is not listed.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/lists", tag = "coding", params(CodePath),
    request_body(content = DecodeListsRequest, example = json!({
        "lists": [[0, 3], [0, 3], [0, 3], [0, 3], [0], [0], [0], [0]],
    })),
    responses((status = 200, body = DecodeReply, description = "The codewords within the radius")),
)]
pub async fn decode_lists(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: DecodeListsRequest, job| {
        let (code, radius) = (&code.resource, request.radius.unwrap_or(0) as usize);
        let decoding = recover(code, &request.lists, radius, job)?;
        hold_candidates(code, decoding.candidates.len(), job);
        Ok(DecodeReply::of(decoding))
    })
    .await
}
