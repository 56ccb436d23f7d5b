//! Connections: accepting them, timing them out and draining them.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{oneshot, watch};
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, timeout};
use tower::ServiceExt;

use super::socket::Socket;
use super::{Access, App, Stack, edge, problem, request_id};
use crate::service::{Error, ErrorCode, Service};

/// After a request's deadline, its reply has this long to leave.
pub const LAST_REPLY: Duration = Duration::from_secs(5);
const HEAD_LIMIT: usize = 96 << 10;
/// hyper's own limits.
const URI_LIMIT: usize = 65534;
const MOST_HEADERS: usize = 100;
const LARGEST_BUFFER: usize = 408 << 10;
/// A refused client that is still sending gets this long to finish, and may pause this long.
const LINGER: Duration = Duration::from_secs(10);
const LINGER_PAUSE: Duration = Duration::from_millis(250);

/// Serves until `stop` is sent or dropped, and then until every request under way has its answer.
pub fn serve(
    listener: TcpListener,
    service: Arc<Service>,
    access: Access,
    limits: super::Limits,
    mut stop: oneshot::Receiver<()>,
) -> JoinHandle<()> {
    let app = App::new(service, access, limits);
    let stack = super::stack(super::routes(), app.clone());
    tokio::spawn(async move {
        let (draining, _) = watch::channel(());
        loop {
            let accepted = tokio::select! {
                accepted = listener.accept() => accepted,
                _ = &mut stop => break,
            };
            match accepted {
                Ok((stream, _)) => {
                    tokio::spawn(converse(
                        stream,
                        app.clone(),
                        stack.clone(),
                        draining.subscribe(),
                    ));
                }
                Err(error) => {
                    // Most likely no file descriptor is left, until some connection times out.
                    tracing::warn!(%error, "cannot accept a connection");
                    sleep(Duration::from_millis(100)).await;
                }
            }
        }
        drop(listener);
        draining.send_replace(());
        draining.closed().await;
    })
}

async fn converse(stream: TcpStream, app: App, stack: Stack, mut draining: watch::Receiver<()>) {
    let mut socket = Socket::new(stream, app.limits.idle_timeout);
    let (replies, allowed) = (socket.replies.clone(), app.service.deadline + LAST_REPLY);
    let answer = service_fn(move |request: hyper::Request<hyper::body::Incoming>| {
        let reply = replies.open(Instant::now() + allowed);
        let response = stack.clone().oneshot(request.map(axum::body::Body::new));
        async move { Ok::<_, Infallible>(response.await?.map(|body| reply.with(body))) }
    });
    // Connections' buffers are outside the budget, so a small budget gets small ones.
    let buffer = (app.service.memory.limit() / 2048).clamp(HEAD_LIMIT, LARGEST_BUFFER);
    let outcome = {
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(app.limits.idle_timeout)
            .max_header_size(HEAD_LIMIT)
            .max_buf_size(buffer)
            .serve_connection(TokioIo::new(&mut socket), answer);
        let mut connection = pin!(connection);
        tokio::select! {
            biased;
            outcome = &mut connection => outcome,
            _ = draining.changed() => {
                connection.as_mut().graceful_shutdown();
                connection.await
            }
        }
    };
    let last_words = match outcome {
        Ok(()) => String::new(),
        Err(error) if socket.withheld.is_empty() => {
            return tracing::debug!(%error, "a connection ended");
        }
        Err(error) => refusal(app, &String::from_utf8_lossy(&socket.withheld), &error),
    };
    drop(timeout(LINGER, close(socket.stream, last_words.as_bytes())).await);
}

/// The reply to a head that hyper could not read: its `bare` one, with a problem document.
fn refusal(app: App, bare: &str, cause: &hyper::Error) -> String {
    let error = fault_of_head(bare.split(' ').nth(1).unwrap_or_default(), cause);
    let (id, document) = edge::refuse_unread(app, error);
    let kept = bare.lines().filter(|line| !line.is_empty() && !line.starts_with("content-length"));
    format!(
        "{}\r\ncontent-type: {}\r\ncontent-length: {}\r\n{}: {}\r\n\
         x-content-type-options: nosniff\r\n\r\n{document}",
        kept.collect::<Vec<_>>().join("\r\n"),
        problem::MEDIA_TYPE,
        document.len(),
        request_id::HEADER,
        id.as_str(),
    )
}

fn fault_of_head(status: &str, cause: &hyper::Error) -> Error {
    let way_out = "send a long list, such as `erasures`, in the body of a JSON route";
    match status {
        "414" => ErrorCode::UriTooLong
            .because(format!("the path and query have over {URI_LIMIT} bytes; {way_out}")),
        "431" => ErrorCode::HeadTooLarge.because(format!(
            "the request's head has over {HEAD_LIMIT} bytes with its query, or over \
             {MOST_HEADERS} headers; send fewer or shorter headers, or {way_out}"
        )),
        _ => ErrorCode::MalformedRequest.because(format!(
            "the request's head cannot be read ({cause}); send HTTP/1.1 without TLS, with a \
             percent-encoded URL, and give a body a Content-Length or `Transfer-Encoding: chunked`"
        )),
    }
}

/// Closing with unread input would reset the connection, and the client would lose the reply that
/// says why it was refused.
async fn close(mut stream: TcpStream, last_words: &[u8]) {
    let _ = stream.write_all(last_words).await;
    let _ = stream.shutdown().await;
    let mut discarded = vec![0; 16 << 10];
    while let Ok(Ok(1..)) = timeout(LINGER_PAUSE, stream.read(&mut discarded)).await {}
}
