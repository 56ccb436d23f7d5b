//! What surrounds every route: access, CORS, panics, problem documents, metrics and the log.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use axum::body::HttpBody;
use axum::extract::{MatchedPath, Request, State};
use axum::http::header::{self, HeaderName};
use axum::http::{HeaderValue, Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::future::{self, BoxFuture, FutureExt};
use tower::{Layer, ServiceExt, service_fn};
use tower_http::catch_panic::CatchPanic;
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use super::App;
use super::access::Site;
use super::codes::shards::CORRUPT_SHARDS;
use super::problem::Problem;
use super::request_id::{self, RequestId};
use crate::service::{Error, Scope};

const SERVER_TIMING: HeaderName = HeaderName::from_static("server-timing");
/// Not sent, but counted and logged, when a client leaves before its reply. As nginx has it.
const CLIENT_LEFT: u16 = 499;

/// What the edge hands to a route's [`Call`](super::Call).
#[derive(Clone)]
pub struct Handover {
    pub scope: Arc<Scope>,
    pub request_id: RequestId,
    pub body_unread: Arc<AtomicBool>,
}

/// Counts and logs a request when it is dropped, so that one whose client left is seen too.
struct Exchange {
    app: App,
    scope: Arc<Scope>,
    id: RequestId,
    method: &'static str,
    route: Option<MatchedPath>,
    api: bool,
    started: Instant,
    status: u16,
    error: Option<&'static str>,
}

impl Exchange {
    fn new(app: App, id: RequestId) -> Self {
        Self {
            scope: Scope::new(&app.service),
            app,
            id,
            method: "other",
            route: None,
            api: false,
            started: Instant::now(),
            status: CLIENT_LEFT,
            error: None,
        }
    }

    fn fail(&mut self, error: Error) -> Problem {
        let problem = Problem::new(error, self.id.as_str());
        (self.status, self.error) = (problem.status(), Some(problem.code()));
        problem
    }
}

impl Drop for Exchange {
    fn drop(&mut self) {
        // The route's pattern, never its path: the id of an unlisted code gives away its spec.
        let route = self.route.as_ref().map_or("other", MatchedPath::as_str);
        let (method, status, error) = (self.method, self.status, self.error);
        let (elapsed, compute) = (self.started.elapsed(), self.scope.compute_time());
        (self.app.metrics).observe(route, method, status, elapsed, compute);
        macro_rules! log {
            ($level:ident) => {
                tracing::$level!(
                    request_id = self.id.as_str(),
                    method,
                    route,
                    status,
                    error,
                    micros = elapsed.as_micros() as u64,
                    "request"
                )
            };
        }
        match status {
            500.. => log!(warn),
            ..400 if !self.api => log!(debug),
            _ => log!(info),
        }
    }
}

/// Counts and logs a request whose head could not be read. Gives its id and problem document.
pub fn refuse_unread(app: App, error: Error) -> (RequestId, String) {
    let mut exchange = Exchange::new(app, RequestId::fresh());
    (exchange.id.clone(), exchange.fail(error).text())
}

pub async fn surround(State(app): State<App>, mut request: Request, next: Next) -> Response {
    let path = request.uri().path();
    let mut exchange = Exchange::new(app, RequestId::of(&request));
    exchange.method = bounded_name(request.method());
    exchange.route = request.extensions().get().cloned();
    exchange.api = path == "/v1" || path.starts_with("/v1/");
    let body_unread = Arc::new(AtomicBool::new(!request.body().is_end_stream()));
    request.extensions_mut().insert(Handover {
        scope: exchange.scope.clone(),
        request_id: exchange.id.clone(),
        body_unread: body_unread.clone(),
    });
    let (app, api) = (&exchange.app, exchange.api);
    let mut response = match app.access.check_site(request.headers(), api) {
        Ok(Site::Own) => route(app, api, request, next).await,
        Ok(Site::Allowed) => route_with_cors(app.clone(), api, request, next).await,
        Err(error) => error.into_response(),
    };

    if let Some(error) = response.extensions_mut().remove() {
        exchange.fail(error).fill(&mut response);
        response.headers_mut().remove(header::CONTENT_LENGTH);
    }
    exchange.status = response.status().as_u16();
    let headers = response.headers_mut();
    let nosniff = HeaderValue::from_static("nosniff");
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, nosniff);
    if body_unread.load(Relaxed) {
        // Otherwise the connection may be closed unannounced, under the client's next request.
        headers.insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    if let Some(compute) = exchange.scope.compute_time() {
        headers.insert(SERVER_TIMING, server_timing(compute));
    }
    response
}

/// Checks the key, and runs the route.
fn route(app: &App, api: bool, request: Request, next: Next) -> BoxFuture<'static, Response> {
    if api && let Err(error) = app.access.check_key(request.headers()) {
        return future::ready(error.into_response()).boxed();
    }
    let guarded = CatchPanic::custom(next, |_| Error::panicked().into_response());
    guarded.oneshot(request).map(IntoResponse::into_response).boxed()
}

/// The layer marks every reply, and answers every OPTIONS, so it sees only the allowed sites.
fn route_with_cors(
    app: App,
    api: bool,
    request: Request,
    next: Next,
) -> BoxFuture<'static, Response> {
    let cors = CorsLayer::new()
        .allow_origin(AllowOrigin::mirror_request())
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers(AllowHeaders::mirror_request())
        .max_age(Duration::from_secs(600))
        .expose_headers([
            SERVER_TIMING,
            request_id::HEADER,
            header::RETRY_AFTER,
            header::LOCATION,
            super::files::CORRECTED_BYTES,
            CORRUPT_SHARDS,
        ])
        .vary([header::ORIGIN]);
    let routed = service_fn(move |request| route(&app, api, request, next.clone()).never_error());
    let preflight = (request.method() == Method::OPTIONS).then_some(StatusCode::NO_CONTENT);
    let finish = move |Ok(mut response): Result<Response, Infallible>| {
        *response.status_mut() = preflight.unwrap_or(response.status());
        response
    };
    cors.layer(routed).oneshot(request).map(finish).boxed()
}

fn server_timing(compute: Duration) -> HeaderValue {
    let micros = (compute.as_nanos() as u64).div_ceil(1000);
    let text = format!("compute;dur={}.{:03}", micros / 1000, micros % 1000);
    HeaderValue::try_from(text).expect("digits make a header")
}

/// A client may invent methods, and each would be a new series of metrics.
fn bounded_name(method: &Method) -> &'static str {
    let known = ["GET", "POST", "DELETE", "HEAD", "OPTIONS", "PUT", "PATCH"];
    (known.into_iter().find(|name| *name == method.as_str())).unwrap_or("other")
}
