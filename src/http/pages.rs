//! The routes outside `/v1`: probes, metrics and the API's reference.

use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::extract::State;
use axum::http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use utoipa_swagger_ui::Config;

use super::{App, Call, metrics, openapi};
use crate::service::{ErrorCode, Result};

const REFERENCE_PAGE: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>agcodes API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/swagger-ui.css">
<div id="swagger-ui"></div>
<script src="/docs/swagger-ui-bundle.js"></script>
<script src="/docs/swagger-ui-standalone-preset.js"></script>
<script src="/docs/swagger-initializer.js"></script>
</html>
"#;

pub fn routes() -> Router<App> {
    Router::new()
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/metrics", get(scrape))
        .route("/openapi.json", get(document))
        .route("/docs", get(async || Html(REFERENCE_PAGE)))
        .route("/docs/{file}", get(reference_file))
}

/// A bucket that fails later leaves the server ready: every replica would drop out at once, though
/// each can still serve short names and cached codes.
async fn ready(State(app): State<App>, call: Call) -> Result<&'static str> {
    app.service.store.confirm_present(&call.scope).await?;
    Ok("ready\n")
}

async fn scrape(State(app): State<App>) -> impl IntoResponse {
    let text = app.metrics.render(&app.service);
    ([(CONTENT_TYPE, metrics::MEDIA_TYPE)], text)
}

async fn document() -> impl IntoResponse {
    static TEXT: LazyLock<String> = LazyLock::new(openapi::document);
    ([(CONTENT_TYPE, "application/json")], TEXT.as_str())
}

async fn reference_file(call: Call) -> Result<Response> {
    let config = Config::from("/openapi.json")
        .validator_url("none")
        .try_it_out_enabled(true)
        .use_base_layout();
    let Ok(Some(file)) = utoipa_swagger_ui::serve(&call.name, Arc::new(config)) else {
        return Err(ErrorCode::NotFound.because("the reference has no such file; open /docs"));
    };
    let encoding = file.gzpipped.then_some([(CONTENT_ENCODING, "gzip")]);
    Ok(([(CONTENT_TYPE, file.content_type)], encoding, file.bytes).into_response())
}
