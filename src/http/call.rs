//! The one extractor that handlers take: it reads the request and runs its work on a worker.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use axum::body::{Body, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, RawPathParams, Request};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, HeaderValue, Uri};
use axum::response::Response;
use futures_util::StreamExt;
use futures_util::future::BoxFuture;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::time::timeout_at;

use super::edge::Handover;
use super::request_id::RequestId;
use super::{App, wrapping};
use crate::service::{
    Buffer, Context, Error, ErrorCode, Job, JobOn, Resource, Result, Scope, excerpt, json,
};

pub struct Call {
    pub scope: Arc<Scope>,
    pub request_id: RequestId,
    pub headers: HeaderMap,
    /// The route's path parameter, if it has one: an id or a short name.
    pub name: String,
    /// The most bytes of a body, unless its route takes more.
    pub body_limit: usize,
    uri: Uri,
    query_read: bool,
    body: Body,
    body_unread: Arc<AtomicBool>,
    idle_timeout: Duration,
}

impl FromRequest<App> for Call {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let parameters = RawPathParams::from_request_parts(&mut parts, app).await;
        let parameters = parameters.map_err(|_| {
            ErrorCode::NotFound.because("the path is not UTF-8; use an id or a short name")
        })?;
        let name = parameters.iter().next().map_or("", |(_, value)| value);
        let handover: Handover = parts.extensions.remove().ok_or_else(Error::panicked)?;
        Ok(Self {
            scope: handover.scope,
            request_id: handover.request_id,
            body_unread: handover.body_unread,
            headers: parts.headers,
            name: name.to_owned(),
            body_limit: app.limits.body_bytes,
            uri: parts.uri,
            query_read: false,
            body,
            idle_timeout: app.limits.idle_timeout,
        })
    }
}

impl Call {
    /// Answers a JSON request.
    pub fn json<Q: DeserializeOwned, A: Serialize>(
        self,
        answer: impl Fn(Q, &Job) -> Result<A> + Send + 'static,
    ) -> Answer {
        self.on_body(Box::new(move |body, job| {
            json::write(&answer(json::read(body, job)?, job)?, job)
        }))
    }

    /// Answers a JSON request about the resource that the path names.
    pub fn json_on<R: Resource, Q: DeserializeOwned, A: Serialize>(
        self,
        answer: impl Fn(&Context<R>, Q, &Job) -> Result<A> + Send + 'static,
    ) -> Answer {
        self.on_resource_and_body::<R>(Box::new(move |context, body, job| {
            json::write(&answer(context, json::read(body, job)?, job)?, job)
        }))
    }

    /// Answers, in JSON, a request with no body about the resource that the path names.
    pub fn get_on<R: Resource, A: Serialize>(
        self,
        answer: impl Fn(&Context<R>, &Job) -> Result<A> + Send + 'static,
    ) -> Answer {
        self.on_resource::<R>(Box::new(move |context, job| {
            json::write(&answer(context, job)?, job)
        }))
    }

    // The three above are compiled for each route, so they only box its job for these.

    fn on_body(mut self, job: BodyJob) -> Answer {
        Box::pin(async move {
            let body = self.body().await?;
            self.scope.run(move |handle| job(&body, handle)).await.map(json_reply)
        })
    }

    fn on_resource_and_body<R: Resource>(mut self, job: BodyJobOn<R>) -> Answer {
        Box::pin(async move {
            let body = self.body().await?;
            let bytes = self.run_on(Box::new(move |context, handle| job(context, &body, handle)));
            bytes.await.map(json_reply)
        })
    }

    fn on_resource<R: Resource>(self, job: ReplyJob<R>) -> Answer {
        Box::pin(async move { self.run_on(job).await.map(json_reply) })
    }

    /// Runs `job` on the resource that the path names, for the bytes of a reply.
    pub async fn run_on<R: Resource>(self, job: ReplyJob<R>) -> Result<Buffer> {
        let context = self.scope.find(&self.name).await?;
        self.scope.run_on(context, job).await
    }

    pub fn query<T: DeserializeOwned>(&mut self) -> Result<T> {
        self.query_with_lists(&[])
    }

    /// The values of a parameter among `lists` are joined by commas, if it is repeated.
    pub fn query_with_lists<T: DeserializeOwned>(&mut self, lists: &[&str]) -> Result<T> {
        self.query_read = true;
        let query = &without_repeats(self.uri.query().unwrap_or_default(), lists);
        let pairs = serde_urlencoded::Deserializer::new(form_urlencoded::parse(query.as_bytes()));
        serde_path_to_error::deserialize(pairs).map_err(|error| fault_in_query(query, &error))
    }

    /// Reads the whole body, whatever its content type.
    pub async fn body(&mut self) -> Result<Buffer> {
        self.body_within(self.body_limit).await
    }

    /// The same, for a route that takes more than the server's limit.
    pub async fn body_within(&mut self, limit: usize) -> Result<Buffer> {
        self.body_up_to(Box::pin(std::future::ready(Ok(limit)))).await
    }

    /// The same, where the route's limit takes work to find. Only a body that needs it waits for it.
    pub async fn body_up_to(
        &mut self,
        raised: BoxFuture<'static, Result<usize>>,
    ) -> Result<Buffer> {
        // An option in the query of a JSON route would otherwise be ignored in silence.
        if !self.query_read && self.uri.query().is_some() {
            #[derive(Deserialize)]
            #[serde(deny_unknown_fields)]
            struct NoParameters {}
            self.query::<NoParameters>().map_err(|mut error| {
                error.detail += "; this route takes its options in the body";
                error
            })?;
        }
        wrapping::check_head(&self.headers)?;
        let announced = usize::try_from(self.body.size_hint().lower()).unwrap_or(usize::MAX);
        let mut limit = Limit { bytes: self.body_limit, raised: Some(raised) };
        if !limit.allows(announced).await? {
            return Err(too_large(&announced.to_string(), limit.bytes));
        }
        let mut buffer = Buffer::expecting(announced, "the body", &self.scope.budget())?;
        let mut chunks = std::mem::take(&mut self.body).into_data_stream();
        loop {
            let patience = (Instant::now() + self.idle_timeout).min(self.scope.deadline());
            match timeout_at(patience.into(), chunks.next()).await {
                Ok(None) => {
                    self.body_unread.store(false, Relaxed);
                    wrapping::check_body(&self.headers, &buffer)?;
                    return Ok(buffer);
                }
                Ok(Some(Ok(chunk))) => {
                    if !limit.allows(buffer.len() + chunk.len()).await? {
                        return Err(too_large(&format!("over {}", limit.bytes), limit.bytes));
                    }
                    buffer.push(&chunk)?;
                }
                Ok(Some(Err(error))) => {
                    return Err(ErrorCode::MalformedRequest.because(format!(
                        "the body broke off after {} bytes ({error}); send it again",
                        buffer.len()
                    )));
                }
                Err(_) => {
                    return Err(ErrorCode::RequestTimeout.because(format!(
                        "only {} bytes of the body came in time; send it without pauses, or \
                         raise --idle-timeout and --deadline",
                        buffer.len()
                    )));
                }
            }
        }
    }
}

struct Limit {
    bytes: usize,
    raised: Option<BoxFuture<'static, Result<usize>>>,
}

impl Limit {
    async fn allows(&mut self, bytes: usize) -> Result<bool> {
        if let Some(raised) = self.raised.take_if(|_| bytes > self.bytes) {
            self.bytes = self.bytes.max(raised.await?);
        }
        Ok(bytes <= self.bytes)
    }
}

pub type Answer = BoxFuture<'static, Result<Response>>;
pub type ReplyJob<R> = JobOn<R, Buffer>;
type BodyJob = Box<dyn Fn(&[u8], &Job) -> Result<Buffer> + Send>;
type BodyJobOn<R> = Box<dyn Fn(&Context<R>, &[u8], &Job) -> Result<Buffer> + Send>;

fn fault_in_query(
    query: &str,
    error: &serde_path_to_error::Error<serde_urlencoded::de::Error>,
) -> Error {
    let name = error.path().to_string();
    let message = error.inner().to_string();
    match form_urlencoded::parse(query.as_bytes()).find(|(key, _)| *key == name) {
        Some((_, value)) if !message.starts_with("unknown") => {
            let kind = match message.contains("`true`") {
                true => "`true` or `false`",
                false => "a whole number, not negative and not huge",
            };
            let value = excerpt(&value);
            ErrorCode::MalformedRequest
                .because(format!("the query's `{name}` must be {kind}, not `{value}`"))
        }
        _ => json::misfit(&format!("the query's `{name}`"), "query parameter", &message),
    }
}

/// Drops a pair that is given again, and joins the values of each of `lists`.
fn without_repeats(query: &str, lists: &[&str]) -> String {
    let (mut seen, mut joined) = (std::collections::HashSet::new(), vec![Vec::new(); lists.len()]);
    let mut rest = form_urlencoded::Serializer::new(String::new());
    let pairs = form_urlencoded::parse(query.as_bytes()).filter(|pair| seen.insert(pair.clone()));
    for (key, value) in pairs {
        match lists.iter().position(|&list| list == key) {
            Some(list) => joined[list].push(value),
            None => _ = rest.append_pair(&key, &value),
        }
    }
    for (key, values) in lists.iter().zip(joined).filter(|(_, values)| !values.is_empty()) {
        rest.append_pair(key, &values.join(","));
    }
    rest.finish()
}

fn too_large(size: &str, limit: usize) -> Error {
    ErrorCode::BodyTooLarge.because(format!(
        "the body has {size} bytes, and the limit is {limit} ({} MiB); split it over several \
         requests, or raise --body-mib",
        limit >> 20
    ))
}

pub fn json_reply(body: Buffer) -> Response {
    reply("application/json", body)
}

pub fn reply(media_type: &'static str, body: Buffer) -> Response {
    let mut response = Response::new(Body::from(body.into_bytes()));
    let media_type = HeaderValue::from_static(media_type);
    response.headers_mut().insert(CONTENT_TYPE, media_type);
    response
}
