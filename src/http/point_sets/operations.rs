//! Evaluation, interpolation and the Gröbner basis on a point set.

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{PointSetContext, PointSetPath};
use crate::algebra::bivariate::{EvaluationMethod, PointSet};
use crate::algebra::field::Symbol;
use crate::algebra::poly::Poly;
use crate::http::Call;
use crate::http::codes::words::{Shape, flatten, widen};
use crate::service::point_set::{AnyPointSet, with_point_set};
use crate::service::{ErrorCode, Job, Result};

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

/// Checks symbols that stand at `pointer` in the request.
fn symbols<S: Symbol>(
    set: &PointSet<S>,
    given: &[i64],
    pointer: &dyn std::fmt::Display,
) -> Result<Vec<S>> {
    Shape { noun: "a list", length: given.len(), alphabet: set.field.order() }
        .check(given, pointer)?;
    Ok(flatten([given].into_iter()))
}

fn wire_rows<S: Symbol>(set: &PointSet<S>, rows: &[Poly<S>], job: &Job) -> Vec<Vec<u32>> {
    let overhead = size_of::<Vec<u32>>() / size_of::<u32>();
    job.hold_reply(rows.iter().map(|row| row.len() + overhead).sum(), set.field.order() as usize);
    rows.iter().map(|row| widen(row)).collect()
}

fn evaluate_on<S: Symbol>(
    set: &PointSet<S>,
    request: EvaluateRequest,
    job: &Job,
) -> Result<EvaluateReply> {
    job.hold_reply(set.points.n(), set.field.order() as usize);
    let row = |(j, row): (usize, Vec<i64>)| {
        symbols(set, &row, &format_args!("/polynomial/{j}")).map(Poly::new)
    };
    let rows = request.polynomial.into_iter().enumerate().map(row).collect::<Result<_>>()?;
    let (values, method) =
        set.evaluate(rows, request.method.and_then(PointSetMethod::named), job)?;
    Ok(EvaluateReply { values: widen(&values), method: method.name() })
}

fn interpolate_on<S: Symbol>(
    set: &PointSet<S>,
    request: InterpolateRequest,
    job: &Job,
) -> Result<InterpolateReply> {
    let (n, found) = (set.points.n(), request.values.len());
    if found != n {
        let detail =
            format!("the point set has {n} points, and there are {found} values; send {n}");
        return Err(ErrorCode::WrongLength.because(detail).at("/values"));
    }
    let values = symbols(set, &request.values, &"/values")?;
    let (rows, method) =
        set.interpolate(&values, request.method.and_then(PointSetMethod::named), job)?;
    Ok(InterpolateReply { polynomial: wire_rows(set, &rows, job), method: method.name() })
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
        with_point_set!(&context.resource, set => evaluate_on(set, request, job))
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
        with_point_set!(&context.resource, set => interpolate_on(set, request, job))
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
        let polynomials = with_point_set!(&context.resource, set => {
            set.groebner_basis(job).iter().map(|rows| wire_rows(set, rows, job)).collect()
        });
        Ok(LexicographicBasisReply { polynomials })
    })
    .await
}
