//! What a decoder would do and cost.

use axum::response::Response;
use utoipa::ToSchema;

use super::options::{
    AlgorithmChoice, AnyAlgorithmChoice, with_decoder_options, with_used_options,
};
use super::soft_options::with_soft_options;
use super::{CodeContext, CodePath};
use crate::algebra::code::AnyCode;
use crate::algebra::decode::{Algorithm, Guarantee, Plan, SoftOptions};
use crate::http::Call;
use crate::operations::{decode, decode_soft};
use crate::service::json::Object;
use crate::service::{ErrorCode, Job, Result};

with_decoder_options! {
    #[derive(ToSchema)]
    struct PlanRequest {
        /// Positions whose symbols will be unknown.
        #[schema(value_type = Option<Vec<u32>>)]
        erasures: Option<Vec<i64>>,
        #[schema(value_type = Option<PlannedSoftDecoder>)]
        soft_decoder: Option<Object<PlannedSoftDecoder>>,
        // The options of `decode/soft` are also accepted as that route takes them.
        #[schema(ignore)]
        test_positions: Option<u32>,
    }
    #[schema(value_type = Option<AlgorithmChoice>)]
    algorithm: Option<AnyAlgorithmChoice>,
}

with_soft_options! {
    /// The options of `decode/soft`, in place of all the others.
    #[derive(ToSchema)]
    struct PlannedSoftDecoder {}
}

with_used_options! {
    struct PlanReply {
        /// For one word, on one worker. For a soft decoder, one that needs the whole search.
        estimated_seconds: f64,
        estimated_bytes: u64,
        /// Whether that fits this server's deadline and memory budget.
        affordable: bool,
        /// η of `chase`.
        #[serde(skip_serializing_if = "Option::is_none")]
        test_positions: Option<u32>,
    }
}

impl PlanRequest {
    /// The soft options, if it asks for a soft decoder, and the pointer to where they stand.
    fn soft_options(&self) -> Result<Option<(SoftOptions, &'static str)>> {
        let (hard, algorithm) = (self.options(), self.algorithm.unwrap_or_default().1);
        let (options, pointer) = match &self.soft_decoder {
            Some(Object(decoder)) => (decoder.options(), "/soft_decoder"),
            None if algorithm.is_none() && self.test_positions.is_none() => return Ok(None),
            None => {
                let test_positions = self.test_positions.map(|count| count as usize);
                let (list_size, solver, root_finder) =
                    (hard.list_size, hard.solver, hard.root_finder);
                (SoftOptions { algorithm, list_size, test_positions, solver, root_finder }, "")
            }
        };
        let is_nested = self.soft_decoder.is_some();
        let misplaced = [
            ("erasures", self.erasures.as_ref().is_some_and(|erasures| !erasures.is_empty())),
            ("radius", hard.radius.is_some()),
            ("multiplicity", hard.multiplicity.is_some()),
            ("formulation", hard.formulation.is_some()),
            ("algorithm", hard.algorithm.is_some() || (is_nested && algorithm.is_some())),
            ("list_size", is_nested && hard.list_size.is_some()),
            ("test_positions", is_nested && self.test_positions.is_some()),
            ("solver", is_nested && hard.solver.is_some()),
            ("root_finder", is_nested && hard.root_finder.is_some()),
        ];
        let Some((name, _)) = misplaced.into_iter().find(|&(_, is_given)| is_given) else {
            return Ok(Some((options, pointer)));
        };
        let detail = match is_nested {
            true => {
                format!("`soft_decoder` stands in place of all other options; leave `{name}` out")
            }
            false => format!("a soft decoder has no use for this `{name}`; leave it out"),
        };
        Err(ErrorCode::UnsupportedOption.because(detail).at(format!("/{name}")))
    }
}

impl PlanReply {
    fn of(plan: &Plan, affordable: bool) -> Self {
        // JSON has no infinity.
        let (seconds, bytes) = (plan.seconds.min(f64::MAX), plan.bytes.min(1 << 53) as u64);
        Self::new(plan, seconds, bytes, affordable, None)
    }

    /// The radius is that at which it decodes the hard decisions.
    fn of_soft(code: &AnyCode, options: &SoftOptions, job: &Job) -> Result<Self> {
        let (soft, radius) =
            (decode_soft::plan(code, options, job)?, code.parameters().unique_radius());
        let plan = Plan {
            list_size: soft.list_size,
            solver: soft.solver,
            root_finder: soft.root_finder,
            guarantee: Guarantee::Partial,
            ..Plan::plain(Algorithm::Unique, radius, soft.seconds, soft.bytes)
        };
        Ok(Self {
            algorithm: soft.algorithm.name(),
            test_positions: soft.test_positions.map(|count| count as u32),
            ..Self::of(&plan, soft.is_affordable(job))
        })
    }
}

/// Say how a word would be decoded, and at what cost
#[utoipa::path(
    post, path = "/v1/codes/{code}/plan", tag = "coding", params(CodePath),
    request_body(content = PlanRequest, example = json!({"radius": 1})),
    responses((status = 200, body = PlanReply, description = "The options as they would be used")),
)]
pub async fn plan(call: Call) -> Result<Response> {
    call.json_on(|code: &CodeContext, request: PlanRequest, job| {
        let (code, options) = (&code.resource, request.options());
        if let Some((options, within)) = request.soft_options()? {
            return PlanReply::of_soft(code, &options, job).map_err(|mut error| {
                error.pointer = error.pointer.map(|pointer| format!("{within}{pointer}"));
                error
            });
        }
        let plan = decode::plan(code, &options, &request.erasures.unwrap_or_default(), job)?;
        Ok(PlanReply::of(&plan, plan.is_affordable(job)))
    })
    .await
}
