//! Describing a curve, so that a user can name its places.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::codes::structure::LABEL_BYTES;
use super::{App, Call};
use crate::algebra::extension::FieldSpec;
use crate::operations::curve;
use crate::service::code::spec::narrow;
use crate::service::json::{scalars, unless_empty};
use crate::service::{Error, Job, Result};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct CurveRequest {
    /// The number of elements.
    #[schema(value_type = u32)]
    #[serde(deserialize_with = "scalars::field_size")]
    field: i64,
    /// The field's modulus; by default the Conway polynomial.
    #[serde(default, deserialize_with = "scalars::modulus")]
    modulus: Option<String>,
    /// In x and y. The curve must be absolutely irreducible, and may be singular.
    equation: String,
    /// The equation's letters, if not x and y: two, or three for a projective curve, whose
    /// third is set to 1.
    variables: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
struct CurveDescription {
    /// The equation as an `ag` code's spec would spell it.
    equation: String,
    genus: u32,
    /// The labels, in the default order of an `ag` code: affine places sorted, then infinity.
    rational_places: Vec<String>,
    /// Where the request's text has a second reading, which was taken and how to get the other.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<String>>,
}

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(describe))
}

fn description(request: CurveRequest, job: &Job) -> Result<CurveDescription> {
    let spec = FieldSpec { order: narrow("field", request.field)?, modulus: request.modulus };
    let (field, modulus) = (spec.resolve("/field")?, spec.modulus.as_deref());
    let variables = unless_empty(request.variables);
    let written = curve::read(&field, &request.equation, variables.as_deref(), modulus, job)?;
    let hold_labels = |count: usize| job.hold(count * LABEL_BYTES, "the reply");
    let facts = curve::facts(&field, &written.equation, &hold_labels, job)
        .map_err(|error| Error::from(error).noting(written.warning.as_slice()))?;
    Ok(CurveDescription {
        equation: facts.equation,
        genus: facts.genus as u32,
        rational_places: facts.rational_places,
        warnings: written.warning.map(|warning| vec![warning]),
    })
}

/// Find a curve's genus and rational places
#[utoipa::path(
    post, path = "/v1/curves/describe", operation_id = "describe_curve", tag = "curves",
    request_body(content = CurveRequest, example = json!({"field": 8, "equation": "x^3*y + y^3 + x"})),
    responses((status = 200, body = CurveDescription, description = "Nothing is stored")),
)]
async fn describe(call: Call) -> Result<Response> {
    call.json(description).await
}
