//! Soft decisions, in JSON and in bytes.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::framing::{Basis, OnFailure, Output, Packing, Tail, reporting, with_framing};
use super::raw::{MEDIA_TYPE, RawCodePath, RawWords, answer};
use super::soft_options::{with_soft_options, with_used_soft_options};
use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::operations::decode_soft::{self as decoding, SoftWord};
use crate::operations::decode_soft_bytes::{LlrType, SoftByteDecoding};
use crate::service::{ErrorCode, Job, Result};

with_soft_options! {
    /// It needs either `llrs` or `probabilities`.
    #[derive(ToSchema)]
    struct DecodeSoftRequest {
        /// For an alphabet of 2^b: n·b numbers, ln(P(0)/P(1)), each symbol's most significant bit
        /// first.
        llrs: Option<Vec<f64>>,
        /// For each position, a number for each symbol of the alphabet. They need not add up to 1.
        probabilities: Option<Vec<Vec<f64>>>,
    }
}

type Text = &'static str;

with_used_soft_options! {
    struct DecodeSoftReply {
        /// Likeliest first, then by message. It is empty if no codeword was found.
        candidates: Vec<SoftCandidate>,
        /// `most_likely`: the first is proven likelier than every other codeword. `partial`: a
        /// likelier one may be missing.
        #[schema(value_type = String)]
        guarantee: Text,
    }
}

/// A true codeword, whose probability is not 0.
#[derive(Serialize, ToSchema)]
struct SoftCandidate {
    message: Vec<u32>,
    codeword: Vec<u32>,
    /// Σ ln P of its symbols, with each position's numbers scaled to add up to 1.
    log_likelihood: f64,
}

/// Whole words of LLRs end to end: n·b for an alphabet of 2^b, each symbol's most significant bit
/// first.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes a body")]
struct RawLlrs(Vec<u8>);

#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Llr {
    F32,
    I8,
}

with_framing! {
    with_soft_options,
    #[derive(IntoParams)]
    #[into_params(parameter_in = Query)]
    struct DecodeSoftQuery {
        /// How each ln(P(0)/P(1)) is written: as a little-endian `f32` (the default), or as an
        /// `i8` in eighths.
        #[param(inline)]
        llr: Option<Llr>,
        /// What to return for each word: its likeliest message (the default) or codeword.
        #[param(inline)]
        output: Option<Output>,
        /// With `mark`, a little-endian i32 comes before each word: the hard decisions that were
        /// wrong, or −1 and then zeros. `keep` gives the hard decisions in place of those zeros.
        /// By default a word that fails makes the whole request fail.
        #[param(inline)]
        on_failure: Option<OnFailure>,
    }
}

impl DecodeSoftRequest {
    fn word(self) -> Result<SoftWord> {
        // Some generated clients send an empty list for one that is not set.
        let llrs = self.llrs.filter(|llrs| !llrs.is_empty() || self.probabilities.is_none());
        let rows = self.probabilities.filter(|rows| !rows.is_empty() || llrs.is_none());
        match (llrs, rows) {
            (Some(llrs), None) => Ok(SoftWord::Llrs(llrs)),
            (None, Some(rows)) => Ok(SoftWord::Probabilities(rows)),
            (Some(_), Some(_)) => Err(ErrorCode::UnsupportedOption
                .because("both `llrs` and `probabilities` are given; give only one")
                .at("/probabilities")),
            (None, None) => Err(ErrorCode::MalformedRequest
                .because("the request has neither `llrs` nor `probabilities`; give one")),
        }
    }
}

/// Decode a word from the reliabilities of its bits or symbols
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/soft", tag = "coding", params(CodePath),
    request_body(content = DecodeSoftRequest, example = json!({
        "llrs": [-4.0, -3.5, -5.0, -2.5, 0.5, -3.0, -4.5, 0.25, 3.0, 4.0, 2.5, 5.0, 3.5, 4.0, 6.0, 2.0],
    })),
    responses((status = 200, body = DecodeSoftReply, description = "The likeliest codewords found")),
)]
pub async fn decode_soft(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: DecodeSoftRequest, job| {
        let (code, options) = (&code.resource, request.options());
        let hold = |symbols| job.hold_reply(symbols, code.parameters().alphabet as usize);
        let found = decoding::decode(code, &options, &request.word()?, &hold, job)?;
        let candidate = |decoding::Candidate { message, codeword, log_likelihood }| SoftCandidate {
            message,
            codeword,
            log_likelihood,
        };
        let guarantee = if found.is_most_likely { "most_likely" } else { "partial" };
        let candidates = found.candidates.into_iter().map(candidate).collect();
        Ok(DecodeSoftReply::new(&found.plan, candidates, guarantee))
    })
    .await
}

/// Decode words given as LLRs in bytes
///
/// A word with no candidate, or with a tie for the likeliest, fails.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/soft/raw", tag = "raw", params(RawCodePath, DecodeSoftQuery),
    request_body(content = inline(RawLlrs), content_type = MEDIA_TYPE, example = json!("0123".repeat(40))),
    responses((
        status = 200, body = inline(RawWords), content_type = MEDIA_TYPE,
        description = "Each word's likeliest message or codeword"
    )),
)]
pub async fn decode_soft_raw(mut call: Call) -> Result<Response> {
    let query: DecodeSoftQuery = call.query()?;
    let decoding = SoftByteDecoding {
        options: query.options(),
        llr: match query.llr {
            None | Some(Llr::F32) => LlrType::F32,
            Some(Llr::I8) => LlrType::Eighths,
        },
        reporting: reporting(query.output, query.on_failure, query.framing()),
    };
    let decode = move |code: &AnyCode, body: &[u8], job: &Job| {
        let mut reply = job.reply_to_overwrite(decoding.output_bytes(code, body)?);
        decoding.run(code, body, &mut reply, job)?;
        Ok(reply)
    };
    answer(call, Box::new(decode)).await
}
