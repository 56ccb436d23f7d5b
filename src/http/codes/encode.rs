//! Encoding and unencoding in JSON, singly and in batches.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::{MethodChoice, method_name};
use super::words::Rows;
use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::operations::{Batch, Shape, encode as encoding};
use crate::service::{Job, Result};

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

fn encode_all(
    code: &AnyCode,
    request: EncodeBatchRequest,
    locate: Locate,
    job: &Job,
) -> Result<EncodeBatchReply> {
    let messages = Batch::from_numbers(Shape::message(code), &request.messages, &locate, job)?;
    let Shape { length: width, alphabet, .. } = Shape::word(code);
    job.hold_reply(messages.count() * width, alphabet as usize);
    let (codewords, method) =
        encoding::encode(code, &messages, request.method.unwrap_or_default().0, job)?;
    let codewords = Rows { numbers: codewords.to_numbers(), width };
    Ok(EncodeBatchReply { codewords, method: method_name(method) })
}

fn unencode_all(code: &AnyCode, words: &[Vec<i64>], locate: Locate, job: &Job) -> Result<Rows> {
    let words = Batch::from_numbers(Shape::word(code), words, &locate, job)?;
    let Shape { length: width, alphabet, .. } = Shape::message(code);
    job.hold_reply(words.count() * width, alphabet as usize);
    Ok(Rows { numbers: encoding::unencode(code, &words, &locate, job)?.to_numbers(), width })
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
