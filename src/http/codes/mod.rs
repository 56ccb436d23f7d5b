//! The routes under `/v1/codes`.

mod checks;
mod decode;
pub mod describe;
mod encode;
mod facts;
mod framing;
mod interleaved;
pub mod options;
mod plan;
mod ranges;
mod raw;
mod roots;
pub mod shards;
mod simulate;
mod soft;
mod soft_options;
pub mod structure;
pub mod words;

use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::App;
use crate::algebra::code::AnyCode;
use crate::service::Context;

pub type CodeContext = Context<AnyCode>;

/// Describes the path of every route on one code.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct CodePath {
    /// An id, or a short name such as `hermitian-q4-m37` or `rs-f256-n255-k223`.
    #[param(example = "hermitian-q2-m4")]
    #[expect(dead_code, reason = "`Call` reads it")]
    code: String,
}

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(describe::create, describe::list))
        .routes(routes!(describe::read, describe::delete))
        .routes(routes!(structure::points))
        .routes(routes!(structure::basis))
        .routes(routes!(structure::groebner_basis))
        .routes(routes!(checks::generator_matrix))
        .routes(routes!(checks::parity_check_matrix))
        .routes(routes!(facts::minimum_distance))
        .routes(routes!(facts::weight_distribution))
        .routes(routes!(facts::invariants))
        .routes(routes!(encode::encode))
        .routes(routes!(encode::encode_batch))
        .routes(routes!(encode::unencode))
        .routes(routes!(encode::unencode_batch))
        .routes(routes!(decode::decode))
        .routes(routes!(decode::decode_batch))
        .routes(routes!(decode::decode_lists))
        .routes(routes!(interleaved::decode_interleaved))
        .routes(routes!(soft::decode_soft))
        .routes(routes!(plan::plan))
        .routes(routes!(simulate::simulate))
        .routes(routes!(checks::syndrome))
        .routes(routes!(checks::decode_syndrome))
        .routes(routes!(roots::roots))
        .routes(routes!(shards::encode_shards))
        .routes(routes!(shards::rebuild_shards))
        .routes(routes!(shards::plan_shards))
        .routes(routes!(raw::encode_raw))
        .routes(routes!(raw::unencode_raw))
        .routes(routes!(raw::decode_raw))
        .routes(routes!(soft::decode_soft_raw))
}
