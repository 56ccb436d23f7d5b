//! Creating, listing, describing and deleting point sets.

use axum::response::Response;
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::{PointSetContext, PointSetPath};
use crate::algebra::bivariate::ReshaperReport;
use crate::http::Call;
use crate::http::codes::describe::{ContextDescription, FieldDescription};
use crate::http::resources::{CreateQuery, ListQuery, Page};
use crate::operations::point_set::AnyPointSet;
use crate::service::point_set::PointSetSpec;
use crate::service::{Job, Result};

#[derive(Serialize, ToSchema)]
struct PointSetDescription {
    /// The same on every server and in every release.
    id: String,
    /// Normalised: a default modulus is left out.
    #[schema(value_type = Object)]
    spec: Box<RawValue>,
    field: FieldDescription,
    n: u32,
    y_degree: u32,
    distinct_x: u32,
    /// The most points that share an x.
    max_fibre: u32,
    /// Whether every x that occurs has `max_fibre` points. The bivariate method is fastest then.
    semi_grid: bool,
    /// Whether some x repeats, so that reshaping works in a quadratic extension.
    sheared: bool,
    /// Whether every reshaper meets its bound. If not, reshaping is right but slower.
    balanced: bool,
    context: ContextDescription,
}

#[derive(Serialize, ToSchema)]
struct ReshapersReply {
    reshapers: Vec<Reshaper>,
}

/// A polynomial y^eta − g that vanishes on the (sheared) points, with g of least degree in x.
#[derive(Serialize, ToSchema)]
struct Reshaper {
    eta: u32,
    x_degree: u32,
    /// The most that `x_degree` is on balanced points.
    bound: u32,
    meets_bound: bool,
}

fn describe(context: &PointSetContext, job: &Job) -> Result<PointSetDescription> {
    job.hold(context.spec.get().len(), "the reply");
    let facts = context.resource.facts();
    Ok(PointSetDescription {
        id: context.id.to_string(),
        spec: context.spec.clone(),
        field: FieldDescription::new(facts.field),
        n: facts.n as u32,
        y_degree: facts.y_degree as u32,
        distinct_x: facts.distinct_x as u32,
        max_fibre: facts.max_fibre as u32,
        semi_grid: facts.is_semi_grid,
        sheared: facts.max_fibre > 1,
        balanced: facts.is_balanced,
        context: ContextDescription::new(context.resource.parts()),
    })
}

/// Create a point set
///
/// It builds the reshapers for evaluation. Equal specs get the same id, so this is safe to repeat.
#[utoipa::path(
    post, path = "/v1/point-sets", operation_id = "create_point_set", tag = "point-sets",
    params(CreateQuery),
    request_body(content = PointSetSpec, example = json!({
        "field": 7, "points": [[0, 1], [1, 3], [2, 2], [4, 6]], "y_degree": 3
    })),
    responses(
        (status = 200, body = PointSetDescription, description = "It was known"),
        (status = 201, body = PointSetDescription, description = "It is new, and its spec is stored"),
    ),
)]
pub async fn create(call: Call) -> Result<Response> {
    call.create(|set, _, job| describe(set, job)).await
}

/// List the stored point sets
#[utoipa::path(
    get, path = "/v1/point-sets", operation_id = "list_point_sets", tag = "point-sets",
    params(ListQuery), responses((status = 200, body = Page, description = "One page")),
)]
pub async fn list(call: Call) -> Result<Response> {
    call.list::<AnyPointSet>().await
}

/// Describe a point set
#[utoipa::path(
    get, path = "/v1/point-sets/{id}", operation_id = "get_point_set", tag = "point-sets",
    params(PointSetPath),
    responses((status = 200, body = PointSetDescription, description = "Its shape")),
)]
pub async fn read(call: Call) -> Result<Response> {
    call.get_on(describe).await
}

/// Delete a point set
#[utoipa::path(
    delete, path = "/v1/point-sets/{id}", operation_id = "delete_point_set", tag = "point-sets",
    params(PointSetPath), responses((status = 204, description = "Its spec is gone")),
)]
pub async fn delete(call: Call) -> Result<Response> {
    call.delete::<AnyPointSet>().await
}

/// List a point set's reshapers
#[utoipa::path(
    get, path = "/v1/point-sets/{id}/reshapers", operation_id = "get_reshapers",
    tag = "point-sets", params(PointSetPath),
    responses((status = 200, body = ReshapersReply, description = "By falling `eta`")),
)]
pub async fn reshapers(call: Call) -> Result<Response> {
    let reshaper = |report: &ReshaperReport| Reshaper {
        eta: report.eta as u32,
        x_degree: report.x_degree as u32,
        bound: report.bound as u32,
        meets_bound: report.meets_bound(),
    };
    call.get_on(move |context: &PointSetContext, _| {
        let reports = context.resource.reshapers();
        Ok(ReshapersReply { reshapers: reports.iter().map(reshaper).collect() })
    })
    .await
}
