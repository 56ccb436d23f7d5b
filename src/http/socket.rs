//! A connection's socket, which knows whether a reply is on its way and when that must be gone.
//!
//! hyper sets no time limit on a reply, and answers a head that it cannot read with an empty reply
//! of its own. It has a hook for neither, so both are dealt with here, below it.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use hyper::body::{Frame, SizeHint};
use parking_lot::Mutex;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Instant, Sleep, sleep_until};

/// The replies that a connection owes.
#[derive(Clone, Default)]
pub struct Replies(Arc<Mutex<Owed>>);

#[derive(Default)]
struct Owed {
    /// Those that hyper has yet to take whole into its buffer.
    open: usize,
    /// When the first one that is not yet in the socket must be, if there is one.
    first_due: Option<Instant>,
    last_due: Option<Instant>,
}

impl Replies {
    /// A request has come, whose reply must be gone by `due`.
    pub fn open(&self, due: Instant) -> Reply {
        let mut owed = self.0.lock();
        owed.open += 1;
        owed.first_due.get_or_insert(due);
        owed.last_due = Some(due);
        Reply { replies: self.clone(), body: Body::empty() }
    }
}

/// The body of a reply. hyper drops it on taking its last bytes.
pub struct Reply {
    replies: Replies,
    body: Body,
}

impl Reply {
    pub fn with(mut self, body: Body) -> Self {
        self.body = body;
        self
    }
}

impl Drop for Reply {
    fn drop(&mut self) {
        self.replies.0.lock().open -= 1;
    }
}

impl HttpBody for Reply {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        Pin::new(&mut self.body).poll_frame(cx)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

pub struct Socket {
    pub stream: TcpStream,
    pub replies: Replies,
    /// What hyper wrote while no reply was owed, and was not sent: its refusal of a head.
    pub withheld: Vec<u8>,
    idle_timeout: Duration,
    /// Runs while the client reads nothing.
    stall: Option<Pin<Box<Sleep>>>,
}

impl Socket {
    pub fn new(stream: TcpStream, idle_timeout: Duration) -> Self {
        // Without it replies are only slower.
        let _ = stream.set_nodelay(true);
        Self {
            stream,
            replies: Replies::default(),
            withheld: Vec::new(),
            idle_timeout,
            stall: None,
        }
    }
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Socket {
    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let Some(due) = self.replies.0.lock().first_due else {
            slices.iter().for_each(|slice| self.withheld.extend_from_slice(slice));
            return Poll::Ready(Ok(slices.iter().map(|slice| slice.len()).sum()));
        };
        if let Poll::Ready(written) = Pin::new(&mut self.stream).poll_write_vectored(cx, slices) {
            self.stall = None;
            return Poll::Ready(written);
        }
        let patience = due.min(Instant::now() + self.idle_timeout);
        ready!(self.stall.get_or_insert_with(|| Box::pin(sleep_until(patience))).as_mut().poll(cx));
        let limit = if patience == due { "--deadline" } else { "--idle-timeout" };
        tracing::info!(limit, "a reply was read too slowly, and was cut off");
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    /// hyper flushes once its buffer is empty, so every reply that is no longer open has left.
    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        let mut owed = self.replies.0.lock();
        owed.first_due = owed.last_due.filter(|_| owed.open > 0);
        Poll::Ready(Ok(()))
    }

    /// The socket's owner closes it, as it may have a refusal to send first.
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
