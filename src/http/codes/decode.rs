//! Decoding in JSON, singly and in batches, and planning it.

use std::collections::BTreeMap;

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::openapi::{Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::options::{with_decoder_options, with_used_options};
use super::words::{Shape, flatten, widen};
use super::{CodeContext, CodePath};
use crate::algebra::Work;
use crate::algebra::code::{AnyCode, Code, Parameters};
use crate::algebra::decode::{self as decoding, Decoder, DecoderOptions};
use crate::algebra::field::Symbol;
use crate::http::Call;
use crate::http::problem::Problem;
use crate::service::json::Object;
use crate::service::{Error, ErrorCode, Job, Result};
use crate::with_code;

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

with_decoder_options! {
    #[derive(ToSchema)]
    struct PlanRequest {
        /// Positions whose symbols will be unknown.
        #[schema(value_type = Option<Vec<u32>>)]
        erasures: Option<Vec<i64>>,
    }
}

with_used_options! {
    struct PlanReply {
        /// For one word, on one worker.
        estimated_seconds: f64,
        estimated_bytes: u64,
        /// Whether that fits this server's deadline and memory budget.
        affordable: bool,
    }
}

/// Erasures as positions. The decoder checks the rest.
pub fn positions(erasures: &[i64], n: usize) -> Result<Vec<usize>> {
    let position = |(index, &given): (usize, &i64)| {
        usize::try_from(given).map_err(|_| {
            let top = n - 1;
            let detail =
                format!("erasure {given} is outside the word; positions run from 0 to {top}");
            ErrorCode::InvalidErasures.because(detail).at(format!("/erasures/{index}"))
        })
    };
    erasures.iter().enumerate().map(position).collect()
}

impl ReceivedWord {
    /// Clears the erased symbols, checks the others, and gives the erased positions.
    fn check(&mut self, parameters: &Parameters) -> Result<Vec<usize>> {
        let erasures = positions(self.erasures.as_deref().unwrap_or_default(), parameters.n)?;
        for &position in &erasures {
            if let Some(symbol) = self.received.get_mut(position) {
                *symbol = 0;
            }
        }
        let checked = Shape::word(parameters).check(&self.received, &"/received");
        checked.map(|()| erasures).map_err(|mut error| {
            if error.code == ErrorCode::SymbolOutOfRange {
                error.detail += ", or list the position in `erasures`";
            }
            error
        })
    }
}

/// Decodes checked words that share their erasures.
fn decode_alike(
    code: &AnyCode,
    options: &DecoderOptions,
    erasures: &[usize],
    words: &[&[i64]],
    work: &Work,
) -> Result<Vec<DecodeReply>> {
    fn run<S: Symbol>(
        code: &Code<S>,
        decoder: Decoder<S>,
        words: &[&[i64]],
        work: &Work,
    ) -> Result<Vec<DecodeReply>> {
        let symbols = flatten(words.iter().copied());
        let decoded = decoder.decode(&symbols, work)?;
        let reply = |(index, word): (usize, &[S])| {
            work.check();
            let candidates = decoded.candidates(index).map(|found| {
                let positions = decoder.error_positions(word, found.codeword);
                Candidate {
                    message: widen(found.message),
                    codeword: widen(found.codeword),
                    distance: found.distance as u32,
                    error_positions: positions.iter().map(|&at| at as u32).collect(),
                }
            });
            DecodeReply::new(decoder.plan(), candidates.collect())
        };
        Ok(symbols.chunks(code.parameters.n).enumerate().map(reply).collect())
    }
    with_code!(code, code => run(code, Decoder::new(code, options, erasures, work)?, words, work))
}

/// Holds room for the words in the code's storage, and for a candidate of each.
fn hold_results(parameters: &Parameters, words: usize, checked: usize, job: &Job) {
    let symbols = checked * (parameters.n + parameters.k + parameters.list_radius);
    job.hold_reply(symbols, parameters.alphabet as usize);
    job.hold(checked * parameters.n * size_of::<u32>() + words * RESULT_BYTES, "the words");
}

fn decode_all(
    code: &AnyCode,
    mut request: DecodeBatchRequest,
    job: &Job,
) -> Result<Vec<Result<DecodeReply>>> {
    let (parameters, options) = (code.parameters(), request.options());
    hold_results(parameters, request.words.len(), 0, job);
    let mut results = Vec::with_capacity(request.words.len());
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for (index, Object(word)) in request.words.iter_mut().enumerate() {
        job.check();
        match word.check(parameters) {
            Ok(erasures) => groups.entry(erasures).or_default().push(index),
            Err(error) => results.push((index, Err(error))),
        }
    }
    hold_results(parameters, 0, request.words.len() - results.len(), job);

    let work = job.work;
    let outcomes = work.map(&groups, |(erasures, indices)| {
        let received = |&index: &usize| &request.words[index].0.received[..];
        let words: Vec<_> = indices.iter().map(received).collect();
        decode_alike(code, &options, erasures, &words, work)
    });
    for ((erasures, indices), outcome) in groups.into_iter().zip(outcomes) {
        match outcome {
            Ok(replies) => results.extend(indices.into_iter().zip(replies.into_iter().map(Ok))),
            Err(error) if erasures.is_empty() => return Err(error),
            Err(error) => {
                // Options that fail with no erasures at all are the whole request's fault.
                with_code!(code, code => decoding::plan(code, &options, &[], work))?;
                results.extend(indices.into_iter().map(|index| (index, Err(error.clone()))));
            }
        }
    }
    results.sort_unstable_by_key(|&(index, _)| index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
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
        let mut word = ReceivedWord { received: request.received, erasures: request.erasures };
        let erasures = word.check(code.parameters())?;
        hold_results(code.parameters(), 1, 1, job);
        Ok(decode_alike(code, &options, &erasures, &[&word.received], job)?.swap_remove(0))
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
        let result = |(index, result)| match result {
            Ok(reply) => DecodeResult::Decoded(reply),
            Err(error) => DecodeResult::Refused {
                error: Problem::new(in_batch(index, error), request_id.as_str()),
            },
        };
        let results = decode_all(&code.resource, request, job)?.into_iter();
        let results = results.enumerate().map(result).collect();
        Ok(DecodeBatchReply { results })
    })
    .await
}

/// Say how a word would be decoded, and at what cost
#[utoipa::path(
    post, path = "/v1/codes/{code}/plan", tag = "coding", params(CodePath),
    request_body(content = PlanRequest, example = json!({"radius": 1})),
    responses((status = 200, body = PlanReply, description = "The options as they would be used")),
)]
pub async fn plan(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: PlanRequest, job| {
        let (code, options) = (&code.resource, request.options());
        let erasures = positions(&request.erasures.unwrap_or_default(), code.parameters().n)?;
        let plan = with_code!(code, code => decoding::plan(code, &options, &erasures, job))?;
        // JSON has no infinity.
        let seconds = plan.seconds.min(f64::MAX);
        Ok(PlanReply::new(&plan, seconds, plan.bytes.min(1 << 53) as u64, plan.is_affordable(job)))
    })
    .await
}
