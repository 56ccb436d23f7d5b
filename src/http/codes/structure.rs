//! What a code is made of: its points and bases.

use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;

use super::words::Rows;
use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::http::Call;
use crate::operations::structure::{self, Bivariate, Positions};
use crate::service::{Job, Result};

/// A label as a string of its own, and again in the reply's text.
pub const LABEL_BYTES: usize = 96;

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

fn points_of(code: &AnyCode, job: &Job) -> Result<PointsReply> {
    let n = code.parameters().n;
    match structure::has_labels(code) {
        true => job.hold(n * LABEL_BYTES, "the reply"),
        false => job.hold_reply(2 * n, structure::field(code).order as usize),
    }
    Ok(match structure::positions(code)? {
        Positions::Labels(labels) => PointsReply { points: None, places: Some(labels) },
        Positions::Points(numbers) => {
            PointsReply { points: Some(Rows { numbers, width: 2 }), places: None }
        }
    })
}

fn basis_of(code: &AnyCode, job: &Job) -> Result<BasisReply> {
    job.hold_reply(2 * code.parameters().k, code.parameters().k);
    Ok(BasisReply { monomials: Rows { numbers: structure::monomials(code)?, width: 2 } })
}

/// Holds room for polynomials over a field of this order, as a reply.
pub fn hold_polynomials(polynomials: &[Bivariate], order: u64, job: &Job) {
    let overhead = size_of::<Vec<u32>>() / size_of::<u32>();
    let numbers = polynomials.iter().flatten().map(|row| row.len() + overhead).sum();
    job.hold_reply(numbers, order as usize);
}

fn groebner_basis_of(code: &AnyCode, job: &Job) -> Result<GroebnerBasisReply> {
    let polynomials = structure::groebner_basis(code, job)?;
    hold_polynomials(&polynomials, structure::field(code).order, job);
    Ok(GroebnerBasisReply { polynomials })
}

/// List the points that a code evaluates at
#[utoipa::path(
    get, path = "/v1/codes/{code}/points", operation_id = "get_points", tag = "codes",
    params(CodePath), responses((status = 200, body = PointsReply, description = "In order")),
)]
pub async fn points(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| points_of(&code.resource, job)).await
}

/// List the monomials that span a code's functions
#[utoipa::path(
    get, path = "/v1/codes/{code}/basis", operation_id = "get_basis", tag = "codes",
    params(CodePath), responses((status = 200, body = BasisReply, description = "k monomials")),
)]
pub async fn basis(call: Call) -> Result<Response> {
    call.get_on(|code: &CodeContext, job| basis_of(&code.resource, job)).await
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
    call.get_on(|code: &CodeContext, job| groebner_basis_of(&code.resource, job)).await
}
