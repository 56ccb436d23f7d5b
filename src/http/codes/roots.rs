//! Root finding on its own, apart from any decoder.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::RootFinderChoice;
use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::operations::structure;
use crate::service::{Job, Result};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct RootsRequest {
    /// Text in T, x and y.
    polynomial: String,
    root_finder: Option<RootFinderChoice>,
}

#[derive(Serialize, ToSchema)]
struct RootsReply {
    /// Each once, sorted by message.
    roots: Vec<Root>,
    /// What ran, never `auto`.
    root_finder: &'static str,
}

#[derive(Serialize, ToSchema)]
struct Root {
    message: Vec<u32>,
    codeword: Vec<u32>,
}

fn roots_of(code: &AnyCode, request: &RootsRequest, job: &Job) -> Result<RootsReply> {
    let finder = request.root_finder.and_then(|choice| choice.0).unwrap_or_default();
    let (found, parameters) =
        (structure::roots(code, &request.polynomial, finder, job)?, code.parameters());
    job.hold_reply(found.len() * (parameters.n + parameters.k), parameters.alphabet as usize);
    let roots =
        found.into_iter().map(|root| Root { message: root.message, codeword: root.codeword });
    Ok(RootsReply { roots: roots.collect(), root_finder: finder.name() })
}

/// Find a polynomial's roots among the code's functions
#[utoipa::path(
    post, path = "/v1/codes/{code}/roots", operation_id = "find_roots", tag = "coding",
    params(CodePath),
    request_body(content = RootsRequest, example = json!({"polynomial": "(T - x)(T - y - 1)"})),
    responses((status = 200, body = RootsReply, description = "The roots in L(G)")),
)]
pub async fn roots(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request, job| roots_of(&code.resource, &request, job)).await
}
