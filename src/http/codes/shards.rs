//! The shards' routes: encode them, rebuild them, and plan which to read.

use std::sync::Arc;

use axum::http::HeaderValue;
use axum::http::header::HeaderName;
use axum::response::Response;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::CodeContext;
use super::ranges::ranges;
use super::raw::{MEDIA_TYPE, answer};
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::operations::shards::{self, Rebuilding};
use crate::service::{Buffer, Job, Result};

pub const CORRUPT_SHARDS: HeaderName = HeaderName::from_static("corrupt-shards");

/// Shards of one length, end to end. Shard i holds position i of many words. A symbol is 1 byte if
/// `alphabet` ≤ 256, 2 if ≤ 65536, else 4, little-endian.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes a body")]
struct RawShards(Vec<u8>);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct ShardCodePath {
    /// An id or a short name.
    #[param(example = "rs-f256-n5-k2")]
    #[expect(dead_code, reason = "`Call` reads it")]
    code: String,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct RebuildQuery {
    /// The positions of the body's shards, in its order: positions and ranges, separated by commas.
    #[param(pattern = "^[0-9,-]*$", example = "0-1")]
    have: String,
    /// The same for the reply. By default it has all that are not in `have`, rising.
    #[param(pattern = "^[0-9,-]*$")]
    want: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ShardPlanRequest {
    /// The positions of the shards to rebuild.
    #[schema(value_type = Vec<u32>)]
    want: Vec<i64>,
    /// Those of the shards that could be read. By default, all the others.
    #[schema(value_type = Option<Vec<u32>>)]
    have: Option<Vec<i64>>,
}

#[derive(Serialize, ToSchema)]
struct ShardPlanReply {
    /// Rising positions of `have` that fix `want`. None of them is needless.
    #[schema(value_type = Vec<u32>)]
    read: Vec<usize>,
}

/// The shards wanted, and the positions of the corrupt ones.
fn rebuilt(
    rebuilding: &Rebuilding,
    code: &AnyCode,
    body: &[u8],
    job: &Job,
) -> Result<(Buffer, Vec<usize>)> {
    let mut reply = job.reply_to_overwrite(rebuilding.output_bytes(code, body)?);
    let corrupt = rebuilding.run(code, body, &mut reply, job)?;
    Ok((reply, corrupt))
}

/// Make the parity shards of data shards
///
/// The code must be systematic. The body has the k shards of its information set.
#[utoipa::path(
    post, path = "/v1/codes/{code}/shards/encode", tag = "shards", params(ShardCodePath),
    request_body(content = inline(RawShards), content_type = MEDIA_TYPE, example = json!("shards")),
    responses((
        status = 200, body = inline(RawShards), content_type = MEDIA_TYPE,
        description = "The other n − k shards, by rising position"
    )),
)]
pub async fn encode_shards(mut call: Call) -> Result<Response> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct NoParameters {}
    call.query::<NoParameters>()?;
    let encode = |code: &AnyCode, body: &[u8], job: &Job| {
        Ok(rebuilt(&Rebuilding::encoding(code, job)?, code, body, job)?.0)
    };
    answer(call, Box::new(encode)).await
}

/// Rebuild shards from others, and find those that are corrupt
///
/// The shards in `have` need only fix those in `want`. Any beyond that are checked against the
/// rest, and corrupt ones are left out.
#[utoipa::path(
    post, path = "/v1/codes/{code}/shards/rebuild", tag = "shards",
    params(ShardCodePath, RebuildQuery),
    request_body(content = inline(RawShards), content_type = MEDIA_TYPE, example = json!("shards")),
    responses((
        status = 200, body = inline(RawShards), content_type = MEDIA_TYPE,
        description = "The shards in `want`",
        headers(("Corrupt-Shards" = String, description = "The rising positions of the corrupt \
            shards, separated by commas. It is absent if there are none."))
    )),
)]
pub async fn rebuild_shards(mut call: Call) -> Result<Response> {
    let query: RebuildQuery = call.query_with_lists(&["have", "want"])?;
    let have = ranges("have", &query.have)?;
    let want = query.want.map(|want| ranges("want", &want)).transpose()?;
    let header = Arc::new(Mutex::new(None));
    let found = header.clone();
    let rebuild = move |code: &AnyCode, body: &[u8], job: &Job| {
        let rebuilding = Rebuilding::new(code, &have, want.as_deref(), job)?;
        let (reply, corrupt) = rebuilt(&rebuilding, code, body, job)?;
        let list = corrupt.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
        *found.lock() = HeaderValue::try_from(list).ok().filter(|list| !list.is_empty());
        Ok(reply)
    };
    let mut response = answer(call, Box::new(rebuild)).await?;
    if let Some(list) = header.lock().take() {
        response.headers_mut().insert(CORRUPT_SHARDS, list);
    }
    Ok(response)
}

/// Plan which shards to read for those wanted
///
/// They come from the wanted shards' own fibres where those are enough, as on a locally recoverable
/// code.
#[utoipa::path(
    post, path = "/v1/codes/{code}/shards/plan", tag = "shards", params(ShardCodePath),
    request_body(content = ShardPlanRequest, example = json!({"want": [1]})),
    responses((status = 200, body = ShardPlanReply, description = "The shards to read")),
)]
pub async fn plan_shards(call: Call) -> Result<Response> {
    let plan = |code: &CodeContext, request: ShardPlanRequest, job: &Job| {
        let (code, have) = (&code.resource, request.have.as_deref());
        let read = shards::plan(code, &request.want, have, job)?;
        job.hold_reply(2 * read.len(), code.parameters().n);
        Ok(ShardPlanReply { read })
    };
    call.json_on(plan).await
}
