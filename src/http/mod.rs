//! Routes, wire types, problem documents and the OpenAPI document. No algebra is done here.

mod access;
mod call;
mod codes;
mod curves;
mod edge;
mod events;
mod files;
mod metrics;
pub mod openapi;
mod pages;
mod playground;
mod point_sets;
mod problem;
mod request_id;
mod resources;
mod server;
mod socket;
#[cfg(test)]
mod tests;
mod wrapping;

use std::convert::Infallible;
use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::http::{Method, Request, Uri};
use axum::response::Response;
use tower::ServiceBuilder;
use tower::util::BoxCloneService;
use tower_http::normalize_path::NormalizePathLayer;
use tower_http::request_id::{PropagateRequestIdLayer, SetRequestIdLayer};
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

pub use self::access::{Access, Origin};
use self::call::Call;
use self::metrics::Metrics;
pub use self::server::{LAST_REPLY, serve};
use crate::service::{Error, ErrorCode, Service, excerpt};

#[derive(Clone)]
struct App(Arc<Shared>);

struct Shared {
    service: Arc<Service>,
    access: Access,
    metrics: Metrics,
    limits: Limits,
}

/// What a client is allowed.
#[derive(Clone, Copy)]
pub struct Limits {
    pub idle_timeout: Duration,
    pub body_bytes: usize,
}

impl App {
    fn new(service: Arc<Service>, access: Access, limits: Limits) -> Self {
        Self(Arc::new(Shared { service, access, metrics: Metrics::new(), limits }))
    }
}

impl Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

/// Every route under `/v1`, with its part of the OpenAPI document.
fn api() -> OpenApiRouter<App> {
    OpenApiRouter::with_openapi(openapi::Frame::openapi())
        .merge(codes::routes())
        .merge(curves::routes())
        .merge(files::routes())
        .merge(point_sets::routes())
}

fn routes() -> Router<App> {
    Router::from(api())
        .merge(pages::routes())
        .merge(playground::routes())
        .fallback(no_such_route)
        .method_not_allowed_fallback(wrong_method)
}

/// The routes inside all their layers.
type Stack = BoxCloneService<Request<Body>, Response, Infallible>;

fn stack(routes: Router<App>, app: App) -> Stack {
    // The edge comes after the routing, as the log and the metrics name the route's pattern.
    let edge = axum::middleware::from_fn_with_state(app.clone(), edge::surround);
    let layered = ServiceBuilder::new()
        .layer(NormalizePathLayer::trim_trailing_slash())
        .map_request(request_id::drop_unless_plain)
        .layer(SetRequestIdLayer::new(request_id::HEADER, request_id::Fresh))
        .layer(PropagateRequestIdLayer::new(request_id::HEADER))
        .service(routes.layer(edge).with_state::<()>(app));
    BoxCloneService::new(layered)
}

async fn no_such_route(uri: Uri) -> Error {
    let path = excerpt(uri.path());
    ErrorCode::NotFound.because(format!("there is no route `{path}`; /docs lists them all"))
}

async fn wrong_method(method: Method, uri: Uri) -> Error {
    ErrorCode::MethodNotAllowed.because(format!(
        "`{}` does not take {}; use a method from the Allow header",
        excerpt(uri.path()),
        excerpt(method.as_str())
    ))
}
