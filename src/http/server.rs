//! Connections: accepting them, timing them out and draining them.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_io_timeout::TimeoutWriter;

const HEAD_LIMIT: usize = 96 << 10;
/// A refused client that is still sending gets this long to finish, and may pause this long.
const LINGER: Duration = Duration::from_secs(10);
const LINGER_PAUSE: Duration = Duration::from_millis(250);

/// Serves until `stop` completes, and then until every request under way has its answer.
pub async fn serve(
    listener: TcpListener,
    router: Router,
    idle_timeout: Duration,
    stop: impl Future<Output = ()>,
) {
    let (draining, _) = watch::channel(());
    let mut stop = pin!(stop);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        match accepted {
            Ok((stream, _)) => {
                let (router, draining) = (router.clone(), draining.subscribe());
                tokio::spawn(converse(stream, router, idle_timeout, draining));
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
}

async fn converse(
    mut stream: TcpStream,
    router: Router,
    idle_timeout: Duration,
    mut draining: watch::Receiver<()>,
) {
    // Without it replies are only slower.
    let _ = stream.set_nodelay(true);
    let outcome = {
        let mut writer = TimeoutWriter::new(&mut stream);
        writer.set_timeout(Some(idle_timeout));
        let connection = http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(idle_timeout)
            .max_header_size(HEAD_LIMIT)
            .serve_connection(TokioIo::new(Box::pin(writer)), TowerToHyperService::new(router));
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
    match outcome {
        Ok(()) => drop(timeout(LINGER, linger(&mut stream)).await),
        Err(error) => tracing::debug!(%error, "a connection ended"),
    }
}

/// Closing with unread input would reset the connection, and the client would lose the reply that
/// says why its body was refused.
async fn linger(stream: &mut TcpStream) {
    let _ = stream.shutdown().await;
    let mut discarded = vec![0; 16 << 10];
    while let Ok(Ok(1..)) = timeout(LINGER_PAUSE, stream.read(&mut discarded)).await {}
}
