//! Errors as problem documents (RFC 9457), and the one table of their names and statuses.

use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::service::{Error, ErrorCode};

pub const MEDIA_TYPE: &str = "application/problem+json";
const CHALLENGE: &str = r#"Bearer realm="agcodes""#;

/// Why a request, or one word of a batch, failed.
#[derive(Serialize, ToSchema)]
pub struct Problem {
    /// The same for every problem with this `code`.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    /// The cause, the values and the way out.
    detail: String,
    /// A stable name to branch on, such as `wrong_length`. New ones may be added.
    code: &'static str,
    /// The field at fault, as a JSON pointer into the request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pointer: Option<String>,
    /// The indices of the words at fault in a raw body.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<u32>>)]
    words: Option<Vec<usize>>,
    /// Also in the `X-Request-Id` header and in the server's log.
    request_id: String,
}

fn entry(code: ErrorCode) -> (u16, &'static str, &'static str) {
    use ErrorCode::*;
    match code {
        MalformedRequest => (400, "malformed_request", "Malformed request"),
        Unauthorized => (401, "unauthorized", "Missing or wrong API key"),
        CrossOrigin => (403, "cross_origin", "Request from another site"),
        NotFound => (404, "not_found", "Not found"),
        MethodNotAllowed => (405, "method_not_allowed", "Method not allowed"),
        RequestTimeout => (408, "request_timeout", "The body came too slowly"),
        BodyTooLarge => (413, "body_too_large", "Body too large"),
        UriTooLong => (414, "uri_too_long", "Path and query too long"),
        HeadTooLarge => (431, "head_too_large", "Request head too large"),
        InvalidSpec => (422, "invalid_spec", "Invalid spec"),
        WrongLength => (422, "wrong_length", "Wrong length"),
        SymbolOutOfRange => (422, "symbol_out_of_range", "Symbol out of range"),
        NotACodeword => (422, "not_a_codeword", "Not a codeword"),
        InvalidErasures => (422, "invalid_erasures", "Invalid erasures"),
        TooManyErasures => (422, "too_many_erasures", "Too many erasures"),
        RadiusOutOfReach => (422, "radius_out_of_reach", "Radius out of reach"),
        UnsupportedOption => (422, "unsupported_option", "Unsupported option"),
        TooExpensive => (422, "too_expensive", "Too expensive"),
        Undecodable => (422, "undecodable", "Undecodable"),
        Internal => (500, "internal_error", "Internal error"),
        Overloaded => (503, "overloaded", "Overloaded"),
        StoreUnavailable => (503, "store_unavailable", "Store unavailable"),
        DeadlineExceeded => (504, "deadline_exceeded", "Deadline exceeded"),
    }
}

impl Problem {
    pub fn new(error: Error, request_id: &str) -> Self {
        let (status, code, title) = entry(error.code);
        Self {
            title,
            status,
            detail: error.detail,
            code,
            pointer: error.pointer,
            words: error.words,
            request_id: request_id.to_owned(),
        }
    }

    pub fn code(&self) -> &'static str {
        self.code
    }

    pub fn status(&self) -> u16 {
        self.status
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    /// Becomes the status and body of `response`, whose other headers stay.
    pub fn fill(&self, response: &mut Response) {
        *response.status_mut() =
            StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        *response.body_mut() = self.text().into();
        let headers = response.headers_mut();
        headers.insert(CONTENT_TYPE, HeaderValue::from_static(MEDIA_TYPE));
        match self.status {
            401 => headers.insert(WWW_AUTHENTICATE, HeaderValue::from_static(CHALLENGE)),
            503 => headers.insert(RETRY_AFTER, HeaderValue::from_static("1")),
            _ => None,
        };
    }
}

/// Only the edge knows the request's id, so the error travels there to be written.
impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let mut response = Response::default();
        response.extensions_mut().insert(self);
        response
    }
}
