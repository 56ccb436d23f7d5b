//! What surrounds every route: request ids, access, CORS, problem documents, metrics and the log.

use std::hash::{BuildHasher, RandomState};
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use axum::body::HttpBody;
use axum::extract::{MatchedPath, Request, State};
use axum::http::header::{self, HeaderName};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;

use super::App;
use super::problem::Problem;
use crate::service::{Error, Result, Scope};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const SERVER_TIMING: HeaderName = HeaderName::from_static("server-timing");
/// Not sent, but counted and logged, when a client leaves before its reply. As nginx has it.
const CLIENT_LEFT: u16 = 499;

#[derive(Clone)]
pub struct RequestId(HeaderValue);

impl RequestId {
    /// The caller's own id if it is plain enough to repeat anywhere, or else a new one.
    fn of(headers: &HeaderMap) -> Self {
        static PROCESS: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(0) >> 16);
        static COUNT: AtomicU64 = AtomicU64::new(1);
        let plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
        let given = (headers.get(REQUEST_ID))
            .filter(|id| (1..=64).contains(&id.len()) && id.as_bytes().iter().all(plain));
        Self(given.cloned().unwrap_or_else(|| {
            let id = format!("{:012x}-{:x}", *PROCESS, COUNT.fetch_add(1, Relaxed));
            HeaderValue::try_from(id).expect("digits make a header")
        }))
    }

    pub fn as_str(&self) -> &str {
        self.0.to_str().unwrap_or_default()
    }
}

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

pub async fn surround(State(app): State<App>, mut request: Request, next: Next) -> Response {
    let path = request.uri().path();
    let mut exchange = Exchange {
        scope: Scope::new(&app.service),
        app,
        id: RequestId::of(request.headers()),
        method: bounded_name(request.method()),
        route: request.extensions().get().cloned(),
        api: path == "/v1" || path.starts_with("/v1/"),
        started: Instant::now(),
        status: CLIENT_LEFT,
        error: None,
    };
    let body_unread = Arc::new(AtomicBool::new(!request.body().is_end_stream()));
    let access = &exchange.app.access;
    let site = access.check_site(request.headers(), exchange.api);
    let origin = site.as_ref().ok().and_then(Option::clone);
    let answer = async {
        if site?.is_some() && request.method() == Method::OPTIONS {
            return Ok(preflight(request.headers()));
        }
        if exchange.api {
            access.check_key(request.headers())?;
        }
        request.extensions_mut().insert(Handover {
            scope: exchange.scope.clone(),
            request_id: exchange.id.clone(),
            body_unread: body_unread.clone(),
        });
        let handled = AssertUnwindSafe(next.run(request)).catch_unwind().await;
        handled.map_err(|_| Error::panicked())
    };
    let answer: Result<Response> = answer.await;
    let mut response = answer.into_response();

    if let Some(error) = response.extensions_mut().remove() {
        let problem = Problem::new(error, exchange.id.as_str());
        problem.fill(&mut response);
        response.headers_mut().remove(header::CONTENT_LENGTH);
        exchange.error = Some(problem.code());
    }
    exchange.status = response.status().as_u16();
    let headers = response.headers_mut();
    headers.insert(REQUEST_ID, exchange.id.0.clone());
    let nosniff = HeaderValue::from_static("nosniff");
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, nosniff);
    if body_unread.load(Relaxed) {
        // Otherwise the connection may be closed unannounced, under the client's next request.
        headers.insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    if let Some(compute) = exchange.scope.compute_time() {
        headers.insert(SERVER_TIMING, server_timing(compute));
    }
    if let Some(origin) = origin {
        allow_origin(headers, origin);
    }
    response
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

fn preflight(request: &HeaderMap) -> Response {
    let fixed = [
        (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, DELETE"),
        (header::ACCESS_CONTROL_MAX_AGE, "600"),
    ];
    let asked = request.get(header::ACCESS_CONTROL_REQUEST_HEADERS).cloned();
    let allowed = asked.map(|asked| [(header::ACCESS_CONTROL_ALLOW_HEADERS, asked)]);
    (StatusCode::NO_CONTENT, fixed, allowed, ()).into_response()
}

fn allow_origin(headers: &mut HeaderMap, origin: HeaderValue) {
    let exposed = HeaderValue::from_static("server-timing, x-request-id, retry-after, location");
    headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, exposed);
    headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    headers.append(header::VARY, HeaderValue::from_static("origin"));
}
