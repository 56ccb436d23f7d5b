//! Why a request failed, under the stable names that clients see.

use crate::algebra::error::Limit;
use crate::algebra::{self, ErrorKind};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorCode {
    MalformedRequest,
    Unauthorized,
    CrossOrigin,
    NotFound,
    MethodNotAllowed,
    RequestTimeout,
    BodyTooLarge,
    UriTooLong,
    HeadTooLarge,
    InvalidSpec,
    WrongLength,
    SymbolOutOfRange,
    NotACodeword,
    InvalidErasures,
    TooManyErasures,
    RadiusOutOfReach,
    UnsupportedOption,
    TooExpensive,
    Undecodable,
    Internal,
    Overloaded,
    StoreUnavailable,
    DeadlineExceeded,
}

impl ErrorCode {
    pub fn because(self, detail: impl Into<String>) -> Error {
        Error { code: self, detail: detail.into(), pointer: None, words: None }
    }
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{detail}")]
pub struct Error {
    pub code: ErrorCode,
    /// The cause, the values and the way out.
    pub detail: String,
    /// The field at fault, as a JSON pointer into the request.
    pub pointer: Option<String>,
    /// The indices of the words at fault, where a body holds several.
    pub words: Option<Vec<usize>>,
}

impl Error {
    pub fn at(mut self, pointer: impl Into<String>) -> Self {
        self.pointer = Some(pointer.into());
        self
    }

    /// Adds the warnings about a spec to its refusal, which they may explain.
    pub fn noting(mut self, warnings: &[String]) -> Self {
        if self.code == ErrorCode::InvalidSpec {
            warnings.iter().for_each(|warning| self.detail += &format!("; note that {warning}"));
        }
        self
    }

    pub fn panicked() -> Self {
        ErrorCode::Internal.because(
            "this request hit a bug in the server, and no other was affected; \
             please report it with the request and the server's log",
        )
    }
}

impl From<algebra::Error> for Error {
    fn from(error: algebra::Error) -> Self {
        let code = match error.kind {
            ErrorKind::InvalidSpec => ErrorCode::InvalidSpec,
            ErrorKind::WrongLength => ErrorCode::WrongLength,
            ErrorKind::SymbolOutOfRange => ErrorCode::SymbolOutOfRange,
            ErrorKind::NotACodeword => ErrorCode::NotACodeword,
            ErrorKind::InvalidErasures => ErrorCode::InvalidErasures,
            ErrorKind::TooManyErasures => ErrorCode::TooManyErasures,
            ErrorKind::RadiusOutOfReach => ErrorCode::RadiusOutOfReach,
            ErrorKind::UnsupportedOption => ErrorCode::UnsupportedOption,
            ErrorKind::Undecodable => ErrorCode::Undecodable,
            ErrorKind::TooExpensive => ErrorCode::TooExpensive,
            ErrorKind::Overloaded => ErrorCode::Overloaded,
            ErrorKind::Cancelled => ErrorCode::DeadlineExceeded,
        };
        let algebra::Error { mut detail, pointer, words, limit, .. } = error;
        detail += match limit {
            Some(Limit::Time) => "; a larger --deadline serves more",
            Some(Limit::Memory) => "; a larger --memory-mib serves more",
            None => "",
        };
        Self { code, detail, pointer, words }
    }
}

/// The start of a user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
