//! The routes under `/v1/point-sets`.

mod describe;
mod operations;

use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::App;
use crate::operations::point_set::AnyPointSet;
use crate::service::Context;

type PointSetContext = Context<AnyPointSet>;

/// Describes the path of every route on one point set.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct PointSetPath {
    /// The id in its description.
    #[param(example = "2377f0d7bb48ad0fae1bedad6705b408", pattern = "^[0-9a-f]{32}$")]
    #[expect(dead_code, reason = "`Call` reads it")]
    id: String,
}

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(describe::create, describe::list))
        .routes(routes!(describe::read, describe::delete))
        .routes(routes!(describe::reshapers))
        .routes(routes!(operations::evaluate))
        .routes(routes!(operations::interpolate))
        .routes(routes!(operations::groebner_basis))
}
