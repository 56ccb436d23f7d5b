//! The id that a request has in its reply, its problem document and the log.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use axum::http::{HeaderName, HeaderValue, Request};
use tower_http::request_id::{self, MakeRequestId};

pub const HEADER: HeaderName = HeaderName::from_static("x-request-id");

#[derive(Clone)]
pub struct RequestId(HeaderValue);

impl RequestId {
    /// A random number for the process, and a count.
    pub fn fresh() -> Self {
        static PROCESS: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(0) >> 16);
        static COUNT: AtomicU64 = AtomicU64::new(1);
        let id = format!("{:012x}-{:x}", *PROCESS, COUNT.fetch_add(1, Relaxed));
        Self(HeaderValue::try_from(id).expect("digits make a header"))
    }

    /// The id that the layers around the router gave it.
    pub fn of<B>(request: &Request<B>) -> Self {
        request.headers().get(HEADER).cloned().map_or_else(Self::fresh, Self)
    }

    pub fn as_str(&self) -> &str {
        self.0.to_str().unwrap_or_default()
    }
}

/// Makes the id of a request that came with none.
#[derive(Clone)]
pub struct Fresh;

impl MakeRequestId for Fresh {
    fn make_request_id<B>(&mut self, _: &Request<B>) -> Option<request_id::RequestId> {
        Some(RequestId::fresh().0.into())
    }
}

/// A caller's own id is kept only if it is plain enough to repeat anywhere.
pub fn drop_unless_plain<B>(mut request: Request<B>) -> Request<B> {
    let plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
    if let Some(id) = request.headers().get(HEADER)
        && !((1..=64).contains(&id.len()) && id.as_bytes().iter().all(plain))
    {
        request.headers_mut().remove(HEADER);
    }
    request
}
