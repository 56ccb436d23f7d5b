//! Describing a curve, so that a user can name its places.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{App, Call};
use crate::algebra::Cx;
use crate::algebra::curve::{Place, PlaneCurve};
use crate::algebra::extension::{FieldDefinition, FieldSpec};
use crate::algebra::field::Symbol;
use crate::service::code::spec::narrow;
use crate::service::{Job, Result};

/// A label as a string of its own, and again in the reply's text.
const LABEL_BYTES: usize = 96;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct CurveRequest {
    /// The number of elements.
    #[schema(value_type = u32)]
    field: i64,
    /// The field's modulus; by default the Conway polynomial.
    modulus: Option<String>,
    /// In x and y. The curve must be absolutely irreducible, and may be singular.
    equation: String,
}

#[derive(Serialize, ToSchema)]
struct CurveDescription {
    /// The equation as an `ag` code's spec would spell it.
    equation: String,
    genus: u32,
    /// The labels, in the default order of an `ag` code: affine places sorted, then infinity.
    rational_places: Vec<String>,
}

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(describe))
}

pub(super) fn labels<S: Symbol>(places: &[Place<S>], job: &Job) -> Vec<String> {
    job.hold(places.len() * LABEL_BYTES, "the reply");
    places.iter().map(Place::to_string).collect()
}

fn description<S: Symbol>(
    field: &FieldDefinition,
    equation: &str,
    job: &Job,
) -> Result<CurveDescription> {
    let field = field.build::<S>();
    let cx = Cx::new(&field, job);
    let curve = PlaneCurve::new(cx, equation)?;
    job.hold(curve.bytes(), "the curve's maximal order");
    Ok(CurveDescription {
        equation: curve.text(cx)?,
        genus: curve.genus() as u32,
        rational_places: labels(&curve.rational_places(cx)?, job),
    })
}

/// Find a curve's genus and rational places
#[utoipa::path(
    post, path = "/v1/curves/describe", operation_id = "describe_curve", tag = "curves",
    request_body(content = CurveRequest, example = json!({"field": 8, "equation": "x^3*y + y^3 + x"})),
    responses((status = 200, body = CurveDescription, description = "Nothing is stored")),
)]
async fn describe(call: Call) -> Result<Response> {
    call.json(|request: CurveRequest, job| {
        let spec = FieldSpec { order: narrow("field", request.field)?, modulus: request.modulus };
        let field = spec.resolve("/field")?;
        match field.symbol_bytes() {
            1 => description::<u8>(&field, &request.equation, job),
            2 => description::<u16>(&field, &request.equation, job),
            _ => description::<u32>(&field, &request.equation, job),
        }
    })
    .await
}
