//! Routes, wire types, problem documents and the OpenAPI document. No algebra is done here.

mod access;
mod call;
mod codes;
mod curves;
mod edge;
mod events;
mod metrics;
pub mod openapi;
mod pages;
mod playground;
mod point_sets;
mod problem;
mod resources;
mod server;

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::{Method, Uri};
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

pub use self::access::{Access, Origin};
use self::call::Call;
use self::metrics::Metrics;
pub use self::server::serve;
use crate::service::{Error, ErrorCode, Service, excerpt};

#[derive(Clone)]
struct App(Arc<Shared>);

struct Shared {
    service: Arc<Service>,
    access: Access,
    metrics: Metrics,
    idle_timeout: Duration,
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
        .merge(point_sets::routes())
}

pub fn router(service: Arc<Service>, access: Access, idle_timeout: Duration) -> Router {
    let app = App(Arc::new(Shared { service, access, metrics: Metrics::new(), idle_timeout }));
    let edge = axum::middleware::from_fn_with_state(app.clone(), edge::surround);
    Router::from(api())
        .merge(pages::routes())
        .merge(playground::routes())
        .fallback(no_such_route)
        .method_not_allowed_fallback(wrong_method)
        .layer(edge)
        .with_state(app)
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
