//! Encoding and unencoding in JSON, singly and in batches.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::{MethodChoice, method_name};
use super::words::{Rows, Shape, flatten, widen};
use super::{CodeContext, CodePath};
use crate::algebra::code::{AnyCode, Code};
use crate::algebra::field::Symbol;
use crate::http::Call;
use crate::service::{ErrorCode, Job, Result};
use crate::with_code;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct EncodeRequest {
    /// k symbols.
    #[schema(value_type = Vec<u32>)]
    message: Vec<i64>,
    method: Option<MethodChoice>,
}

#[derive(Serialize, ToSchema)]
struct EncodeReply {
    codeword: Vec<u32>,
    /// What ran: `bivariate`, `reshaping`, `univariate` or `matrix`.
    method: &'static str,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct EncodeBatchRequest {
    #[schema(value_type = Vec<Vec<u32>>)]
    messages: Vec<Vec<i64>>,
    method: Option<MethodChoice>,
}

#[derive(Serialize, ToSchema)]
struct EncodeBatchReply {
    #[schema(value_type = Vec<Vec<u32>>)]
    codewords: Rows,
    /// What ran: `bivariate`, `reshaping`, `univariate` or `matrix`.
    method: &'static str,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct UnencodeRequest {
    /// n symbols, with no errors.
    #[schema(value_type = Vec<u32>)]
    codeword: Vec<i64>,
}

#[derive(Serialize, ToSchema)]
struct UnencodeReply {
    message: Vec<u32>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct UnencodeBatchRequest {
    #[schema(value_type = Vec<Vec<u32>>)]
    codewords: Vec<Vec<i64>>,
}

#[derive(Serialize, ToSchema)]
struct UnencodeBatchReply {
    #[schema(value_type = Vec<Vec<u32>>)]
    messages: Rows,
}

/// Gives the pointer to a word of the request.
type Locate = fn(usize) -> String;

/// Checks the words, and holds room for them and for as many of shape `to`.
fn admit(words: &[Vec<i64>], [from, to]: [Shape; 2], locate: Locate, job: &Job) -> Result<()> {
    for (index, word) in words.iter().enumerate() {
        from.check(word, &std::fmt::from_fn(|out| out.write_str(&locate(index))))?;
    }
    job.hold_reply(words.len() * to.length, to.alphabet as usize);
    let symbols = words.len() * (from.length + to.length);
    job.hold(symbols * size_of::<u32>(), "the words");
    Ok(())
}

fn encode_all(
    code: &AnyCode,
    request: EncodeBatchRequest,
    locate: Locate,
    job: &Job,
) -> Result<EncodeBatchReply> {
    fn run<S: Symbol>(
        code: &Code<S>,
        request: EncodeBatchRequest,
        job: &Job,
    ) -> Result<EncodeBatchReply> {
        let (width, method) = (code.parameters.n, request.method.unwrap_or_default().0);
        let messages = flatten(request.messages.iter().map(Vec::as_slice));
        let mut codewords = vec![S::ZERO; request.messages.len() * width];
        let method = method_name(code.encode(&messages, &mut codewords, method, job)?);
        let numbers = widen(&codewords);
        let codewords = Rows { numbers, width };
        Ok(EncodeBatchReply { codewords, method })
    }
    let shapes = [Shape::message, Shape::word].map(|shape| shape(code.parameters()));
    admit(&request.messages, shapes, locate, job)?;
    with_code!(code, code => run(code, request, job))
}

fn unencode_all(code: &AnyCode, words: &[Vec<i64>], locate: Locate, job: &Job) -> Result<Rows> {
    fn run<S: Symbol>(
        code: &Code<S>,
        words: &[Vec<i64>],
        job: &Job,
    ) -> Result<(Vec<u32>, Vec<bool>)> {
        let mut messages = vec![S::ZERO; words.len() * code.parameters.k];
        let valid = code.unencode(&flatten(words.iter().map(Vec::as_slice)), &mut messages, job)?;
        Ok((widen(&messages), valid))
    }
    let shapes = [Shape::word, Shape::message].map(|shape| shape(code.parameters()));
    admit(words, shapes, locate, job)?;
    let (numbers, valid) = with_code!(code, code => run(code, words, job))?;
    if let Some(index) = valid.iter().position(|valid| !valid) {
        let pointer = locate(index);
        let detail = format!(
            "`{}` is not a codeword of this code; if it may hold errors, decode it instead",
            &pointer[1..]
        );
        return Err(ErrorCode::NotACodeword.because(detail).at(pointer));
    }
    let width = code.parameters().k;
    Ok(Rows { numbers, width })
}

/// Encode a message
#[utoipa::path(
    post, path = "/v1/codes/{code}/encode", tag = "coding", params(CodePath),
    request_body(content = EncodeRequest, example = json!({"message": [3, 3, 0, 3]})),
    responses((status = 200, body = EncodeReply, description = "Its codeword")),
)]
pub async fn encode(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: EncodeRequest, job| {
        let batch = EncodeBatchRequest { messages: vec![request.message], method: request.method };
        let reply = encode_all(&code.resource, batch, |_| "/message".to_owned(), job)?;
        Ok(EncodeReply { codeword: reply.codewords.numbers, method: reply.method })
    })
    .await
}

/// Encode many messages
#[utoipa::path(
    post, path = "/v1/codes/{code}/encode/batch", tag = "coding", params(CodePath),
    request_body(
        content = EncodeBatchRequest, example = json!({"messages": [[3, 3, 0, 3], [1, 0, 0, 0]]})
    ),
    responses((status = 200, body = EncodeBatchReply, description = "Their codewords, in order")),
)]
pub async fn encode_batch(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request, job| {
        encode_all(&code.resource, request, |index| format!("/messages/{index}"), job)
    })
    .await
}

/// Recover the message of a codeword
#[utoipa::path(
    post, path = "/v1/codes/{code}/unencode", tag = "coding", params(CodePath),
    request_body(content = UnencodeRequest, example = json!({"codeword": [3, 3, 3, 3, 0, 0, 0, 0]})),
    responses((status = 200, body = UnencodeReply, description = "Its message")),
)]
pub async fn unencode(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: UnencodeRequest, job| {
        let locate = |_| "/codeword".to_owned();
        let message = unencode_all(&code.resource, &[request.codeword], locate, job)?.numbers;
        Ok(UnencodeReply { message })
    })
    .await
}

/// Recover the messages of many codewords
#[utoipa::path(
    post, path = "/v1/codes/{code}/unencode/batch", tag = "coding", params(CodePath),
    request_body(
        content = UnencodeBatchRequest,
        example = json!({"codewords": [[3, 3, 3, 3, 0, 0, 0, 0], [1, 1, 1, 1, 1, 1, 1, 1]]})
    ),
    responses((status = 200, body = UnencodeBatchReply, description = "Their messages, in order")),
)]
pub async fn unencode_batch(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: UnencodeBatchRequest, job| {
        let locate = |index| format!("/codewords/{index}");
        let messages = unencode_all(&code.resource, &request.codewords, locate, job)?;
        Ok(UnencodeBatchReply { messages })
    })
    .await
}
