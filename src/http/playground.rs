//! The playground's files, embedded in the binary.

use axum::Router;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, REFERRER_POLICY};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use super::{App, Call};
use crate::service::{ErrorCode, Result};

/// Nothing inline, nothing from another site, and no string is ever parsed as markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../playground/", $name)))),*]
    };
}

const PAGE: &str = include_str!("../../playground/index.html");
const FILES: &[(&str, &str)] = embed![
    "action.js",
    "api.js",
    "bitmap.js",
    "channels.js",
    "code-panel.js",
    "csv.js",
    "curves.js",
    "decode-panel.js",
    "dom.js",
    "file-damage.js",
    "file-panel.js",
    "format.js",
    "icon.svg",
    "layout.js",
    "link.js",
    "main.js",
    "notation.js",
    "picture.js",
    "plot.js",
    "presets.js",
    "preview.js",
    "rates-panel.js",
    "style.css",
    "symbols.js",
    "word-damage.js",
    "word-panel.js",
];

pub fn routes() -> Router<App> {
    Router::new()
        .route("/", get(async || serve("text/html; charset=utf-8", PAGE)))
        .route("/playground/{file}", get(file))
}

async fn file(call: Call) -> Result<Response> {
    let Some((name, text)) = FILES.iter().find(|(name, _)| *name == call.name) else {
        return Err(ErrorCode::NotFound.because("the playground has no such file; open /"));
    };
    let media_type = match name.rsplit_once('.') {
        Some((_, "css")) => "text/css; charset=utf-8",
        Some((_, "svg")) => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(serve(media_type, text))
}

fn serve(media_type: &'static str, text: &'static str) -> Response {
    let headers = [
        (CONTENT_TYPE, media_type),
        (CONTENT_SECURITY_POLICY, POLICY),
        (REFERRER_POLICY, "same-origin"),
        // Or modules of two releases could meet after an upgrade.
        (CACHE_CONTROL, "no-cache"),
    ];
    (headers, text).into_response()
}
