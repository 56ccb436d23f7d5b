//! Protecting a whole file, and recovering it.

use axum::http::HeaderName;
use axum::response::Response;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::call::reply;
use super::{App, Call};
use crate::operations::files::{self, Examination, Failure, Layout, Memory, Overhead, Task};
use crate::service::{Buffer, Error, ErrorCode, Job, Result, excerpt};

const MEDIA_TYPE: &str = "application/octet-stream";
pub const CORRECTED_BYTES: HeaderName = HeaderName::from_static("corrected-bytes");

/// Any bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "it only describes a body")]
struct FileBytes(Vec<u8>);

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct ProtectQuery {
    /// The most that the parity may take, as a share of the file's size, beyond 4 KiB. By default
    /// it is 0.1.
    #[param(value_type = Option<f64>, minimum = 0.001, maximum = 4)]
    overhead: Option<String>,
}

pub(super) fn routes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(protect)).routes(routes!(recover))
}

fn overhead(text: &str) -> Result<Overhead> {
    let refusal = |code: ErrorCode| {
        let (text, least, most) = (excerpt(text), Overhead::LEAST, Overhead::MOST);
        code.because(format!(
            "the query's `overhead` is `{text}`; give a share from {least} to {most}, such as 0.1"
        ))
    };
    let share = text.parse().map_err(|_| refusal(ErrorCode::MalformedRequest))?;
    Overhead::new(share).ok_or_else(|| refusal(ErrorCode::UnsupportedOption))
}

fn problem(failure: Failure) -> Error {
    match failure {
        Failure::Interrupted(error) => error.into(),
        Failure::Io(_) | Failure::Changed => ErrorCode::Internal.because(failure.to_string()),
        Failure::NoHeader => ErrorCode::Undecodable.because(format!(
            "{failure}; send what /v1/files/protect returned, or a file followed by its .agc"
        )),
        _ => ErrorCode::Undecodable.because(failure.to_string()),
    }
}

fn with_parity(file: &[u8], overhead: Overhead, job: &Job) -> files::Result<Buffer> {
    let layout = Layout::plan(file.len() as u64, overhead);
    let mut both = job.reply_to_overwrite(file.len() + layout.parity_bytes() as usize);
    let (copy, parity) = both.split_at_mut(file.len());
    copy.copy_from_slice(file);
    files::protect(&file, layout, &Memory::new(parity), Task { work: job, progress: &() })?;
    Ok(both)
}

fn original(body: &[u8], job: &Job) -> files::Result<(Buffer, u64)> {
    let mut found = Examination::of_body(&body, Task { work: job, progress: &() })?;
    let mut file = job.reply_to_overwrite(found.length()? as usize);
    let repair = found.restore(&Memory::new(&mut file))?;
    Ok((file, repair.corrected_bytes()))
}

/// Add parity to a file
///
/// The parity is what `agcodes protect` writes to FILE.agc.
#[utoipa::path(
    post, path = "/v1/files/protect", operation_id = "protect_file", tag = "files",
    params(ProtectQuery),
    request_body(content = inline(FileBytes), content_type = MEDIA_TYPE, example = json!("Keep this safe.")),
    responses((
        status = 200, body = inline(FileBytes), content_type = MEDIA_TYPE,
        description = "The file, followed by its parity"
    )),
)]
async fn protect(mut call: Call) -> Result<Response> {
    let query: ProtectQuery = call.query()?;
    let overhead = query.overhead.as_deref().map(overhead).transpose()?.unwrap_or_default();
    let file = call.body().await?;
    let both = call.scope.run(move |job| with_parity(&file, overhead, job).map_err(problem));
    Ok(reply(MEDIA_TYPE, both.await?))
}

/// Recover a file from itself and its parity
///
/// Takes what `protect` returned, damaged or not. The reply has the original's hash, or else it
/// is the problem `undecodable`.
#[utoipa::path(
    post, path = "/v1/files/recover", operation_id = "recover_file", tag = "files",
    request_body(content = inline(FileBytes), content_type = MEDIA_TYPE),
    responses((
        status = 200, body = inline(FileBytes), content_type = MEDIA_TYPE, description = "The file",
        headers((
            "Corrected-Bytes" = u64,
            description = "The bytes of the file that were wrong, missing or too many"
        )),
    )),
)]
async fn recover(mut call: Call) -> Result<Response> {
    let parity = Layout::largest_parity(call.body_limit as u64) as usize;
    let body = call.body_within(call.body_limit.saturating_add(parity)).await?;
    let (file, corrected) =
        call.scope.run(move |job| original(&body, job).map_err(problem)).await?;
    let mut response = reply(MEDIA_TYPE, file);
    response.headers_mut().insert(CORRECTED_BYTES, corrected.into());
    Ok(response)
}
