//! A plain axum server that repeats each body up to the size of our reply.

use axum::extract::DefaultBodyLimit;
use bytes::Bytes;

use crate::harness::{Exchange, Http, Result};

/// The wall time of an echo with the sizes of `exchange`.
pub fn wall_seconds(exchange: &Exchange) -> Result<f64> {
    let size = exchange.reply.len();
    let echo = axum::routing::post(move |body: Bytes| async move { repeat(&body, size) });
    let router = axum::Router::new().route("/", echo).layer(DefaultBodyLimit::disable());
    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0"))?;
    let http = Http::new(&listener.local_addr()?.to_string());
    runtime.spawn(axum::serve(listener, router).into_future());
    let echoed = Exchange {
        path: "/".into(),
        request: exchange.request.clone(),
        reply: repeat(&exchange.request, size),
    };
    echoed.wall_seconds(&http)
}

fn repeat(body: &[u8], size: usize) -> Vec<u8> {
    let mut reply = Vec::with_capacity(size);
    while reply.len() < size && !body.is_empty() {
        reply.extend_from_slice(&body[..body.len().min(size - reply.len())]);
    }
    reply
}
