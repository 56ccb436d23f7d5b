//! Creating, listing, describing and deleting codes.

use axum::response::Response;
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::http::resources::{CreateQuery, ListQuery, Page};
use crate::operations::structure::{self, FieldFacts};
use crate::service::code::spec::AnySpec;
use crate::service::json::unless_empty;
use crate::service::{Job, Result};

#[derive(Serialize, ToSchema)]
struct CodeDescription {
    /// The same on every server and in every release.
    id: String,
    /// Normalised: `k` is resolved to `m`, and defaults are left out.
    #[schema(value_type = Object)]
    spec: Box<RawValue>,
    field: FieldDescription,
    /// How many values a codeword's symbol has.
    alphabet: u32,
    /// The length.
    n: u32,
    /// The dimension.
    k: u32,
    /// The degree of G. For a dual it is its own: n + 2g − 2 less the spec's.
    #[serde(skip_serializing_if = "Option::is_none")]
    m: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    genus: Option<u64>,
    /// n − deg G, at least 1; the enclosing GRS code's for `alternant` and `goppa`; the spec's for
    /// `bch` and for an improved code.
    designed_distance: u32,
    /// The best proven bound on the minimum distance.
    distance_bound: u32,
    /// The errors that decoding corrects by default.
    unique_radius: u32,
    /// The largest radius with a complete list, given unlimited time and memory.
    list_radius: u32,
    /// Where the message stands in a codeword, if the code is systematic.
    #[serde(skip_serializing_if = "Option::is_none")]
    information_set: Option<Vec<u32>>,
    context: ContextDescription,
    /// Where the request's text has a second reading, which was taken and how to get the other.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
pub struct FieldDescription {
    order: u32,
    characteristic: u32,
    degree: u32,
    modulus: String,
}

/// What this server has precomputed so far. Each costly part is built on first use.
#[derive(Serialize, ToSchema)]
pub struct ContextDescription {
    bytes: u64,
    parts: Vec<ContextPart>,
}

#[derive(Serialize, ToSchema)]
struct ContextPart {
    name: &'static str,
    bytes: u64,
}

impl FieldDescription {
    pub fn new(field: FieldFacts) -> Self {
        Self {
            order: field.order as u32,
            characteristic: field.characteristic,
            degree: field.degree as u32,
            modulus: field.modulus,
        }
    }
}

impl ContextDescription {
    pub fn new(parts: Vec<(&'static str, usize)>) -> Self {
        let part = |(name, bytes)| ContextPart { name, bytes: bytes as u64 };
        let parts: Vec<_> = parts.into_iter().map(part).collect();
        let bytes = parts.iter().map(|part| part.bytes).sum();
        Self { bytes, parts }
    }
}

fn describe(context: &CodeContext, warnings: &[String], job: &Job) -> Result<CodeDescription> {
    let (code, parameters) = (&context.resource, context.resource.parameters());
    let information_set = structure::information_set(code);
    job.hold_reply(information_set.map_or(0, <[_]>::len), parameters.n);
    job.hold(context.spec.get().len(), "the reply");
    Ok(CodeDescription {
        id: context.id.to_string(),
        spec: context.spec.clone(),
        field: FieldDescription::new(structure::field(code)),
        alphabet: parameters.alphabet as u32,
        n: parameters.n as u32,
        k: parameters.k as u32,
        m: parameters.m.map(|m| m as u64),
        genus: parameters.genus.map(|genus| genus as u64),
        designed_distance: parameters.designed_distance as u32,
        distance_bound: parameters.distance_bound as u32,
        unique_radius: parameters.unique_radius() as u32,
        list_radius: parameters.list_radius as u32,
        information_set: information_set.map(Vec::from),
        context: ContextDescription::new(structure::context_parts(code)),
        warnings: unless_empty(Some(warnings.to_vec())),
    })
}

/// Create a code
///
/// Equal specs get the same id, so this is safe to repeat.
#[utoipa::path(
    post, path = "/v1/codes", operation_id = "create_code", tag = "codes", params(CreateQuery),
    request_body(content = AnySpec, examples(
        ("hermitian" = (value = json!({"family": "hermitian", "q": 2, "m": 4}))),
        ("hermitian_dual" = (value = json!({
            "family": "hermitian", "q": 4, "m": 20, "dual": true, "subfield": 4
        }))),
        ("norm_trace" = (value = json!({"family": "norm_trace", "q": 2, "r": 3, "m": 20}))),
        ("cab" = (value = json!({"family": "cab", "field": 7, "equation": "y^2 = x^3 + 3", "k": 4}))),
        ("grs" = (value = json!({"family": "grs", "field": 256, "n": 255, "k": 223}))),
        ("reed_solomon" = (value = json!({
            "family": "reed_solomon", "field": 256, "n": 26, "k": 16, "first_root": 0
        }))),
        ("goppa" = (value = json!({"family": "goppa", "field": 16, "polynomial": "x^2 + x + z^3"}))),
        ("bch" = (value = json!({"family": "bch", "field": 16, "t": 2}))),
        ("alternant" = (value = json!({"family": "alternant", "field": 16, "n": 16, "grs_k": 12}))),
        ("ag" = (value = json!({
            "family": "ag", "field": 16, "equation": "y^4 + y = x^5",
            "divisor": [{"place": "inf", "multiplicity": 10}, {"place": "[0,0]", "multiplicity": 5}]
        }))),
    )),
    responses(
        (status = 200, body = CodeDescription, description = "It was known"),
        (status = 201, body = CodeDescription, description = "It is new, and its spec is stored"),
    ),
)]
pub async fn create(call: Call) -> Result<Response> {
    call.create(describe).await
}

/// List the stored codes
#[utoipa::path(
    get, path = "/v1/codes", operation_id = "list_codes", tag = "codes", params(ListQuery),
    responses((status = 200, body = Page, description = "One page")),
)]
pub async fn list(call: Call) -> Result<Response> {
    call.list::<AnyCode>().await
}

/// Describe a code
#[utoipa::path(
    get, path = "/v1/codes/{code}", operation_id = "get_code", tag = "codes", params(CodePath),
    responses((status = 200, body = CodeDescription, description = "Its parameters")),
)]
pub async fn read(call: Call) -> Result<Response> {
    call.get_on(|code, job| describe(code, &[], job)).await
}

/// Delete a code
///
/// Other replicas stop serving its id within 2 seconds. A short name goes on working.
#[utoipa::path(
    delete, path = "/v1/codes/{code}", operation_id = "delete_code", tag = "codes",
    params(CodePath), responses((status = 204, description = "Its spec is gone")),
)]
pub async fn delete(call: Call) -> Result<Response> {
    call.delete::<AnyCode>().await
}
