//! Replies as server-sent events: `progress` while a job runs, then its `result` or an `error`.

use std::convert::Infallible;

use axum::http::HeaderMap;
use axum::http::header::ACCEPT;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::{FutureExt, StreamExt, future, stream};
use serde::Serialize;
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::Call;
use super::problem::{self, Problem};
use crate::service::{Context, Error, Job, Resource, Result};

pub const EVENTS: &str = "text/event-stream";

/// Whether `Accept` names events, and not with a weight of 0.
pub fn are_accepted(headers: &HeaderMap) -> bool {
    let lines = || headers.get_all(ACCEPT).into_iter().filter_map(|line| line.to_str().ok());
    let ranges = || lines().flat_map(|line| line.split(',')).map(str::trim);
    let names_events = |range: &str| {
        let mut parts = range.split(';').map(str::trim);
        let is_refusal = |part: &str| part.strip_prefix("q=").is_some_and(|q| q.parse() == Ok(0.0));
        (parts.next()).is_some_and(|name| name.eq_ignore_ascii_case(EVENTS))
            && !parts.any(is_refusal)
    };
    // Some generated clients list every type in the OpenAPI document, and read only the first.
    ranges().any(names_events) && !ranges().eq(["application/json", EVENTS, problem::MEDIA_TYPE])
}

/// Keeps only the latest event, so a slow reader neither holds up the job nor fills the memory.
pub struct Progress {
    latest: watch::Sender<Option<Event>>,
    /// The stream waits for the end of a trial, whose counts a second start would take back.
    on_trial: bool,
}

impl Progress {
    pub fn send(&self, state: &impl Serialize) {
        let event = event("progress", state);
        self.latest.send_if_modified(|latest| {
            *latest = Some(event);
            !self.on_trial
        });
    }
}

fn event(name: &str, data: &impl Serialize) -> Event {
    let data = serde_json::to_string(data).unwrap_or_default();
    Event::default().event(name).data(data)
}

/// Runs `answer` on the resource that the path names, and on the body. The stream begins with the
/// first progress, so a refusal before that is an ordinary reply with its own status.
pub async fn stream_on<R: Resource, A: Serialize>(
    mut call: Call,
    answer: impl Fn(&Context<R>, &[u8], &Progress, &Job) -> Result<A> + Send + 'static,
) -> Result<Response> {
    let body = call.body().await?;
    let (scope, request_id) = (call.scope, call.request_id);
    let context = scope.find(&call.name).await?;
    let (sender, mut latest) = watch::channel(None);
    let job = move |context: &Context<R>, job: &Job| {
        let progress = Progress { latest: sender.clone(), on_trial: job.is_trial() };
        Ok(event("result", &answer(context, &body, &progress, job)?))
    };
    // As a task, the job meets its deadline even if the client stops reading. Dropping the set,
    // when the client leaves, cancels it.
    let mut task = JoinSet::new();
    task.spawn(async move { scope.run_on(context, Box::new(job)).await });
    let outcome = async move {
        let joined = task.join_next().await.and_then(|joined| joined.ok());
        joined.unwrap_or_else(|| Err(Error::panicked()))
    };

    // The sender goes when the job does.
    let outcome = match latest.changed().await {
        Ok(()) => outcome.boxed(),
        Err(_) => future::ok(outcome.await?).boxed(),
    };
    let first = stream::iter(latest.borrow_and_update().clone());
    let updates = stream::unfold(latest, async |mut latest| {
        latest.changed().await.ok()?;
        let event = latest.borrow_and_update().clone()?;
        Some((event, latest))
    });
    let last = stream::once(async move {
        let problem = |error| event("error", &Problem::new(error, request_id.as_str()));
        outcome.await.unwrap_or_else(problem)
    });
    let events = Sse::new(first.chain(updates).chain(last).map(Ok::<_, Infallible>));
    let unbuffered = [("x-accel-buffering", "no")];
    Ok((unbuffered, events.keep_alive(KeepAlive::default())).into_response())
}
