//! Evaluation, interpolation and the Gröbner basis on a point set.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{PointSetContext, PointSetPath};
use crate::algebra::bivariate::EvaluationMethod;
use crate::http::Call;
use crate::http::codes::structure::hold_polynomials;
use crate::operations::point_set::AnyPointSet;
use crate::service::{Job, Result};

/// `auto` is the fastest, counting what it must precompute. `horner` only evaluates.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum PointSetMethod {
    Auto,
    Bivariate,
    Reshaping,
    Horner,
}

impl PointSetMethod {
    fn named(self) -> Option<EvaluationMethod> {
        match self {
            Self::Auto => None,
            Self::Bivariate => Some(EvaluationMethod::Bivariate),
            Self::Reshaping => Some(EvaluationMethod::Reshaping),
            Self::Horner => Some(EvaluationMethod::Horner),
        }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct EvaluateRequest {
    /// A row for each power of y, each the coefficients of 1, x, x², ...
    #[schema(value_type = Vec<Vec<u32>>)]
    polynomial: Vec<Vec<i64>>,
    method: Option<PointSetMethod>,
}

#[derive(Serialize, ToSchema)]
struct EvaluateReply {
    values: Vec<u32>,
    /// What ran: `bivariate`, `reshaping` or `horner`.
    method: &'static str,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct InterpolateRequest {
    /// One for each point.
    #[schema(value_type = Vec<u32>)]
    values: Vec<i64>,
    method: Option<PointSetMethod>,
}

#[derive(Serialize, ToSchema)]
struct InterpolateReply {
    /// A row for each power of y. Many polynomials take the values, and methods differ in which they give.
    polynomial: Vec<Vec<u32>>,
    /// What ran: `bivariate` or `reshaping`.
    method: &'static str,
}

#[derive(Serialize, ToSchema)]
struct LexicographicBasisReply {
    /// By rising leading monomial. Each is a row for each power of y.
    polynomials: Vec<Vec<Vec<u32>>>,
}

fn evaluate_on(set: &AnyPointSet, request: EvaluateRequest, job: &Job) -> Result<EvaluateReply> {
    job.hold_reply(set.shape().length, set.shape().alphabet as usize);
    let method = request.method.and_then(PointSetMethod::named);
    let (values, method) = set.evaluate(&request.polynomial, method, job)?;
    Ok(EvaluateReply { values, method: method.name() })
}

fn interpolate_on(
    set: &AnyPointSet,
    request: InterpolateRequest,
    job: &Job,
) -> Result<InterpolateReply> {
    let method = request.method.and_then(PointSetMethod::named);
    let (polynomial, method) = set.interpolate(&request.values, method, job)?;
    hold_polynomials(std::slice::from_ref(&polynomial), set.shape().alphabet, job);
    Ok(InterpolateReply { polynomial, method: method.name() })
}

/// Evaluate a polynomial at every point
#[utoipa::path(
    post, path = "/v1/point-sets/{id}/evaluate", operation_id = "evaluate", tag = "point-sets",
    params(PointSetPath),
    request_body(content = EvaluateRequest, example = json!({"polynomial": [[1, 2], [0, 1], [3]]})),
    responses((status = 200, body = EvaluateReply, description = "In the order of the points")),
)]
pub async fn evaluate(call: Call) -> Result<Response> {
    call.json_on(|context: &PointSetContext, request, job| {
        evaluate_on(&context.resource, request, job)
    })
    .await
}

/// Find a polynomial that takes given values
///
/// Its degree in y is below `y_degree`, so no more points than that may share an x.
#[utoipa::path(
    post, path = "/v1/point-sets/{id}/interpolate", operation_id = "interpolate",
    tag = "point-sets", params(PointSetPath),
    request_body(content = InterpolateRequest, example = json!({"values": [4, 5, 0, 1]})),
    responses((status = 200, body = InterpolateReply, description = "One such polynomial")),
)]
pub async fn interpolate(call: Call) -> Result<Response> {
    call.json_on(|context: &PointSetContext, request, job| {
        interpolate_on(&context.resource, request, job)
    })
    .await
}

/// Get the Gröbner basis of the points' ideal
///
/// The order is lexicographic, with x < y.
#[utoipa::path(
    get, path = "/v1/point-sets/{id}/groebner-basis", operation_id = "get_point_set_groebner_basis",
    tag = "point-sets", params(PointSetPath),
    responses((status = 200, body = LexicographicBasisReply, description = "The reduced basis")),
)]
pub async fn groebner_basis(call: Call) -> Result<Response> {
    call.get_on(|context: &PointSetContext, job| {
        let polynomials = context.resource.groebner_basis(job);
        hold_polynomials(&polynomials, context.resource.shape().alphabet, job);
        Ok(LexicographicBasisReply { polynomials })
    })
    .await
}
