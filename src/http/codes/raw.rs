//! The raw routes: words in bytes, end to end or in frames.

use axum::response::Response;
use serde::Deserialize;
use utoipa::openapi::path::{Parameter, ParameterIn};
use utoipa::{IntoParams, ToSchema};

use super::CodeContext;
use super::framing::{
    Basis, OnFailure, Output, Packing, Tail, reporting, with_framing, with_no_options,
};
use super::options::{MethodChoice, with_decoder_options};
use super::ranges::ranges;
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::http::call::reply;
use crate::operations::decode_bytes::ByteDecoding;
use crate::operations::{Framing, encode_bytes};
use crate::service::{Buffer, Job, Result};

pub(super) const MEDIA_TYPE: &str = "application/octet-stream";

/// Whole words end to end. A symbol is 1 byte if `alphabet` ≤ 256, 2 if ≤ 65536, else 4,
/// little-endian. The query may ask for another framing.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes a body")]
pub(super) struct RawWords(Vec<u8>);

/// Its example is a code whose codewords can be typed as text.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct RawCodePath {
    /// An id or a short name.
    #[param(example = "grs-f256-n5-k1")]
    #[expect(dead_code, reason = "`Call` reads it")]
    code: String,
}

with_framing! {
    with_no_options,
    #[derive(IntoParams)]
    #[into_params(parameter_in = Query)]
    struct EncodeQuery {
        method: Option<MethodChoice>,
    }
}

with_framing! {
    with_no_options,
    #[derive(IntoParams)]
    #[into_params(parameter_in = Query)]
    struct UnencodeQuery {}
}

with_framing! {
    with_decoder_options,
    #[derive(IntoParams)]
    #[into_params(parameter_in = Query)]
    struct DecodeQuery {
        /// Positions and ranges erased in every word, separated by commas, such as `3,200-231`.
        /// With `mask`, each word or frame is followed by a bit for each of its symbols, the most
        /// significant first and padded to a whole byte, which is 1 where it is erased.
        #[param(pattern = "^(mask|[0-9,-])*$")]
        erasures: Option<String>,
        /// What to return for each word: its closest message (the default) or codeword.
        #[param(inline)]
        output: Option<Output>,
        /// With `mark`, a little-endian i32 comes before each word: the errors corrected, or −1
        /// and then zeros. `keep` gives what was received in place of those zeros. By default a
        /// word that fails makes the whole request fail.
        #[param(inline)]
        on_failure: Option<OnFailure>,
    }
}

/// [`DecodeQuery`], with those of framing last: generated clients pass parameters by position.
struct DecodeParameters;

impl IntoParams for DecodeParameters {
    fn into_params(place: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let framing = UnencodeQuery::into_params(&place);
        let mut parameters = DecodeQuery::into_params(&place);
        parameters.retain(|parameter| framing.iter().all(|other| other.name != parameter.name));
        parameters.extend(framing);
        parameters
    }
}

type RawJob = dyn Fn(&AnyCode, &[u8], &Job) -> Result<Buffer> + Send;

pub(super) async fn answer(mut call: Call, job: Box<RawJob>) -> Result<Response> {
    let body = call.body().await?;
    answer_to(call, body, job).await
}

async fn answer_to(call: Call, body: Buffer, job: Box<RawJob>) -> Result<Response> {
    let bytes =
        call.run_on(Box::new(move |code: &CodeContext, handle| job(&code.resource, &body, handle)));
    Ok(reply(MEDIA_TYPE, bytes.await?))
}

/// Reads a body of words, which may be as long as the codewords of any body within the limit.
async fn words(call: &mut Call, framing: Framing, has_masks: bool) -> Result<Buffer> {
    let (scope, name, limit) = (call.scope.clone(), call.name.clone(), call.body_limit);
    let encoded_bytes = move |code: &CodeContext, _: &Job| {
        Ok(framing.encoded_bytes(&code.resource, limit, has_masks)?)
    };
    let raised =
        async move { scope.run_on(scope.find(&name).await?, Box::new(encoded_bytes)).await };
    call.body_up_to(Box::pin(raised)).await
}

/// Encode messages given as bytes
#[utoipa::path(
    post, path = "/v1/codes/{code}/encode/raw", tag = "raw", params(RawCodePath, EncodeQuery),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hi")),
    responses((status = 200, body = inline(RawWords), content_type = MEDIA_TYPE, description = "Codewords")),
)]
pub async fn encode_raw(mut call: Call) -> Result<Response> {
    let query: EncodeQuery = call.query()?;
    let (framing, method) = (query.framing(), query.method.unwrap_or_default().0);
    let encode = move |code: &AnyCode, body: &[u8], job: &Job| {
        let mut reply = job.reply_to_overwrite(encode_bytes::codeword_bytes(code, framing, body)?);
        encode_bytes::encode(code, framing, body, &mut reply, method, job)?;
        Ok(reply)
    };
    answer(call, Box::new(encode)).await
}

/// Recover the messages of codewords given as bytes
#[utoipa::path(
    post, path = "/v1/codes/{code}/unencode/raw", tag = "raw", params(RawCodePath, UnencodeQuery),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hhhhhiiiii")),
    responses((status = 200, body = inline(RawWords), content_type = MEDIA_TYPE, description = "Messages")),
)]
pub async fn unencode_raw(mut call: Call) -> Result<Response> {
    let framing = call.query::<UnencodeQuery>()?.framing();
    let body = words(&mut call, framing, false).await?;
    let unencode = move |code: &AnyCode, body: &[u8], job: &Job| {
        let mut reply = job.reply_to_overwrite(encode_bytes::message_bytes(code, framing, body)?);
        encode_bytes::unencode(code, framing, body, &mut reply, job)?;
        Ok(reply)
    };
    answer_to(call, body, Box::new(unencode)).await
}

/// Decode words given as bytes
///
/// A word with no closest codeword within the radius, or with a tie, fails.
#[utoipa::path(
    post, path = "/v1/codes/{code}/decode/raw", tag = "raw", params(RawCodePath, DecodeParameters),
    request_body(content = inline(RawWords), content_type = MEDIA_TYPE, example = json!("hxhhyiiizi")),
    responses((
        status = 200, body = inline(RawWords), content_type = MEDIA_TYPE,
        description = "Each word's closest message or codeword"
    )),
)]
pub async fn decode_raw(mut call: Call) -> Result<Response> {
    let query: DecodeQuery = call.query_with_lists(&["erasures"])?;
    let items = query.erasures.as_deref().unwrap_or_default().split(',');
    let (masks, listed): (Vec<_>, Vec<_>) = items.partition(|item| item.trim() == "mask");
    let decoding = ByteDecoding {
        options: query.options(),
        erasures: ranges("erasures", &listed.join(","))?,
        has_masks: !masks.is_empty(),
        reporting: reporting(query.output, query.on_failure, query.framing()),
    };
    let body = words(&mut call, query.framing(), decoding.has_masks).await?;
    let decode = move |code: &AnyCode, body: &[u8], job: &Job| {
        let mut reply = job.reply_to_overwrite(decoding.output_bytes(code, body)?);
        decoding.run(code, body, &mut reply, job)?;
        Ok(reply)
    };
    answer_to(call, body, Box::new(decode)).await
}
