//! The raw routes: whole words end to end, in bytes.

use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};

use super::CodeContext;
use super::options::{MethodChoice, with_decoder_options};
use crate::algebra::code::{AnyCode, Layout};
use crate::http::Call;
use crate::http::call::reply;
use crate::operations::decode_bytes::ByteDecoding;
use crate::operations::encode::{encode_to_bytes, unencode_to_bytes};
use crate::operations::{Batch, Shape};
use crate::service::{Buffer, ErrorCode, Job, Result, excerpt};

const MEDIA_TYPE: &str = "application/octet-stream";

/// Whole words end to end. A symbol is 1 byte if `alphabet` ≤ 256, 2 if ≤ 65536, else 4,
/// little-endian.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes a body")]
struct RawWords(Vec<u8>);

/// Its example is a code whose codewords can be typed as text.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct RawCodePath {
    /// An id or a short name.
    #[param(example = "grs-f256-n5-k1")]
    #[expect(dead_code, reason = "`Call` reads it")]
    code: String,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct EncodeQuery {
    method: Option<MethodChoice>,
}

with_decoder_options! {
    #[derive(IntoParams)]
    #[into_params(parameter_in = Query)]
    struct DecodeQuery {
        /// Positions erased in every word, separated by commas.
        #[param(pattern = "^[0-9,]*$")]
        erasures: Option<String>,
        /// What to return for each word: its closest message (the default) or codeword.
        #[param(inline)]
        output: Option<Output>,
        /// With `mark`, a little-endian i32 comes before each word: the errors corrected, or −1
        /// and then zeros. By default a word that fails makes the whole request fail.
        #[param(inline)]
        on_failure: Option<OnFailure>,
    }
}

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Output {
    Message,
    Codeword,
}

#[derive(Deserialize, PartialEq, ToSchema)]
#[serde(rename_all = "snake_case")]
enum OnFailure {
    Error,
    Mark,
}

fn erasure_list(text: &str) -> Result<Vec<i64>> {
    let position = |item: &str| {
        item.parse().map_err(|_| {
            ErrorCode::MalformedRequest.because(format!(
                "the query's `erasures` holds `{}`; give positions such as erasures=3,17",
                excerpt(item)
            ))
        })
    };
    let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
    items.map(position).collect()
}

type RawJob = dyn Fn(&AnyCode, &[u8], &Job) -> Result<Buffer> + Send;

async fn answer(mut call: Call, job: Box<RawJob>) -> Result<Response> {
    let body = call.body().await?;
    let bytes =
        call.run_on(Box::new(move |code: &CodeContext, handle| job(&code.resource, &body, handle)));
    Ok(reply(MEDIA_TYPE, bytes.await?))
}

/// Encode messages given as bytes
#[utoipa::path(
    post, path = "/v1/codes/{code}/encode/raw", tag = "raw", params(RawCodePath, EncodeQuery),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hi")),
    responses((status = 200, body = inline(RawWords), content_type = MEDIA_TYPE, description = "Codewords")),
)]
pub async fn encode_raw(mut call: Call) -> Result<Response> {
    let method = call.query::<EncodeQuery>()?.method.unwrap_or_default().0;
    let encode = move |code: &AnyCode, body: &[u8], job: &Job| {
        let messages = Batch::from_bytes(Shape::message(code), Layout::Words, body, job)?;
        let mut reply = job.reply_to_overwrite(messages.count() * Shape::word(code).bytes());
        encode_to_bytes(code, &messages, &mut reply, method, job)?;
        Ok(reply)
    };
    answer(call, Box::new(encode)).await
}

/// Recover the messages of codewords given as bytes
#[utoipa::path(
    post, path = "/v1/codes/{code}/unencode/raw", tag = "raw", params(RawCodePath),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hhhhhiiiii")),
    responses((status = 200, body = inline(RawWords), content_type = MEDIA_TYPE, description = "Messages")),
)]
pub async fn unencode_raw(call: Call) -> Result<Response> {
    let unencode = |code: &AnyCode, body: &[u8], job: &Job| {
        let words = Batch::from_bytes(Shape::word(code), Layout::Words, body, job)?;
        let mut reply = job.reply_to_overwrite(words.count() * Shape::message(code).bytes());
        unencode_to_bytes(code, &words, &mut reply, job)?;
        Ok(reply)
    };
    answer(call, Box::new(unencode)).await
}

/// Decode words given as bytes
///
/// A word with no closest codeword within the radius, or with a tie, fails.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/raw", tag = "raw", params(RawCodePath, DecodeQuery),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hxhhyiiizi")),
    responses((
        status = 200, body = inline(RawWords), content_type = MEDIA_TYPE,
        description = "Each word's closest message or codeword"
    )),
)]
pub async fn decode_raw(mut call: Call) -> Result<Response> {
    let query: DecodeQuery = call.query()?;
    let decoding = ByteDecoding {
        options: query.options(),
        erasures: erasure_list(query.erasures.as_deref().unwrap_or_default())?,
        gives_codewords: query.output == Some(Output::Codeword),
        marks: query.on_failure == Some(OnFailure::Mark),
    };
    let decode = move |code: &AnyCode, body: &[u8], job: &Job| {
        let mut reply = job.reply_to_overwrite(decoding.output_bytes(code, body)?);
        decoding.run(code, body, &mut reply, job)?;
        Ok(reply)
    };
    answer(call, Box::new(decode)).await
}
