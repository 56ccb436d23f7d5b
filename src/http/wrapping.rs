//! Refuses a body that came wrapped. A raw route would take the wrapping for symbols.

use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;

use crate::service::{Error, ErrorCode, Result, excerpt};

/// Each header that can name a coding, with those of its values that change no byte.
const CODINGS: [(&str, &str, &[&str]); 3] = [
    ("content-encoding", "Content-Encoding", &["identity"]),
    ("transfer-encoding", "Transfer-Encoding", &["identity"]),
    ("content-transfer-encoding", "Content-Transfer-Encoding", &["binary", "8bit", "7bit"]),
];

pub fn check_head(headers: &HeaderMap) -> Result<()> {
    for (key, name, harmless) in CODINGS {
        let mut codings = Vec::new();
        for line in headers.get_all(key) {
            let line = String::from_utf8_lossy(line.as_bytes()).to_ascii_lowercase();
            codings.extend(line.split(',').map(|coding| coding.trim().to_owned()));
        }
        // The connection has undone that one.
        codings.pop_if(|last| key == "transfer-encoding" && last == "chunked");
        let applied = |coding: &&String| !coding.is_empty() && !harmless.contains(&&coding[..]);
        if let Some(coding) = codings.iter().find(applied) {
            return Err(ErrorCode::MalformedRequest.because(format!(
                "the {name} `{}` is not supported; send the body uncompressed and unencoded",
                excerpt(coding)
            )));
        }
    }
    // `curl -F` adds its boundary even to a type that the user has set.
    let is_boundary = |parameter: &[u8]| starts_with(parameter.trim_ascii(), b"boundary=");
    match content_type(headers).split(|&byte| byte == b';').any(is_boundary) {
        true => Err(form()),
        false => Ok(()),
    }
}

/// Where a client sets the type by hand, the boundary is lost, and only the body shows the form.
pub fn check_body(headers: &HeaderMap, body: &[u8]) -> Result<()> {
    match body.starts_with(b"--") && starts_with(content_type(headers), b"multipart/") {
        true => Err(form()),
        false => Ok(()),
    }
}

fn content_type(headers: &HeaderMap) -> &[u8] {
    headers.get(CONTENT_TYPE).map_or(b"", |value| value.as_bytes())
}

fn starts_with(text: &[u8], prefix: &[u8]) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

fn form() -> Error {
    ErrorCode::MalformedRequest.because(
        "the body is a multipart form, as `curl -F` sends; send the content alone, such as with \
         `curl --data-binary @file`",
    )
}
