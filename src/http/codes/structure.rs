//! What a code is made of: its points and bases.

use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::words::{Rows, widen};
use super::{CodeContext, CodePath};
use crate::algebra::code::{Code, Construction};
use crate::algebra::field::Symbol;
use crate::http::{Call, curves};
use crate::service::{Error, ErrorCode, Job, Result};
use crate::with_code;

#[derive(Serialize, ToSchema)]
struct PointsReply {
    /// `[x, y]` for each position. On the line, as for `grs`, y is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<Vec<u32>>>)]
    points: Option<Rows>,
    /// For an `ag` code, each position's label instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    places: Option<Vec<String>>,
}

#[derive(Serialize, ToSchema)]
struct BasisReply {
    /// `[i, j]` for each xⁱyʲ, by rising pole order. With evaluation encoding, a message is their
    /// coefficients.
    #[schema(value_type = Vec<Vec<u32>>)]
    monomials: Rows,
}

#[derive(Serialize, ToSchema)]
pub struct GroebnerBasisReply {
    /// Reduced and monic, by rising leading monomial. Each has a row for each power of y, holding
    /// the coefficients of 1, x, x², ...
    pub polynomials: Vec<Vec<Vec<u32>>>,
}

fn no_such_part(part: &str) -> Error {
    ErrorCode::UnsupportedOption.because(format!(
        "this family of codes has no {part}; ask for its generator-matrix instead"
    ))
}

fn pairs(pairs: impl ExactSizeIterator<Item = [u32; 2]>, bound: usize, job: &Job) -> Rows {
    job.hold_reply(2 * pairs.len(), bound);
    let numbers = pairs.collect::<Vec<_>>().into_flattened();
    Rows { numbers, width: 2 }
}

fn points_of<S: Symbol>(code: &Code<S>, job: &Job) -> Result<PointsReply> {
    if let Some(places) = code.construction.places() {
        return Ok(PointsReply { points: None, places: Some(curves::labels(places, job)) });
    }
    let ring = code.evaluation.ring();
    let (_, ys) = ring.plane_model().ok_or_else(|| no_such_part("points"))?;
    let points = (ring.x_values().iter().zip(ys)).map(|(x, y)| [x.get(), y.get()]);
    Ok(PointsReply { points: Some(pairs(points, code.field.order() as usize, job)), places: None })
}

fn basis_of<S: Symbol>(code: &Code<S>, job: &Job) -> Result<BasisReply> {
    let Construction::MonomialEvaluation { monomials, .. } = &code.construction else {
        return Err(no_such_part("basis of monomials"));
    };
    let monomials = monomials.monomials();
    let monomials = pairs(monomials.map(|(i, j)| [i as u32, j as u32]), code.parameters.k, job);
    Ok(BasisReply { monomials })
}

fn groebner_basis_of<S: Symbol>(code: &Code<S>, job: &Job) -> Result<GroebnerBasisReply> {
    let basis = code.groebner_basis(job).ok_or_else(|| no_such_part("ideal of plane points"))?;
    let coefficients = basis.iter().flatten().map(|row| row.len() + 6).sum();
    job.hold_reply(coefficients, code.field.order() as usize);
    let rows = basis.iter().map(|rows| rows.iter().map(|row| widen(row)).collect());
    Ok(GroebnerBasisReply { polynomials: rows.collect() })
}

/// List the points that a code evaluates at
#[utoipa::path(
    get, path = "/v1/codes/{code}/points", operation_id = "get_points", tag = "codes",
    params(CodePath), responses((status = 200, body = PointsReply, description = "In order")),
)]
pub async fn points(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| with_code!(&code.resource, code => points_of(code, job)))
        .await
}

/// List the monomials that span a code's functions
#[utoipa::path(
    get, path = "/v1/codes/{code}/basis", operation_id = "get_basis", tag = "codes",
    params(CodePath), responses((status = 200, body = BasisReply, description = "k monomials")),
)]
pub async fn basis(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| with_code!(&code.resource, code => basis_of(code, job)))
        .await
}

/// Get the Gröbner basis of the points' ideal
///
/// The order is the (a, b)-weighted one, with x^b < y^a.
#[utoipa::path(
    get, path = "/v1/codes/{code}/groebner-basis", operation_id = "get_groebner_basis",
    tag = "codes", params(CodePath),
    responses((status = 200, body = GroebnerBasisReply, description = "The reduced basis")),
)]
pub async fn groebner_basis(call: Call) -> Result<Response> {
    call.get_on(
        |code: &CodeContext, job| with_code!(&code.resource, code => groebner_basis_of(code, job)),
    )
    .await
}
