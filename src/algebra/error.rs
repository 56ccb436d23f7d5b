//! What can go wrong in the core, in the user's terms.

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    InvalidSpec,
    WrongLength,
    SymbolOutOfRange,
    NotACodeword,
    InvalidErasures,
    TooManyErasures,
    RadiusOutOfReach,
    UnsupportedOption,
    /// The work cannot fit the deadline or the memory budget, even on an idle server.
    TooExpensive,
    /// The memory it needs is held by other work just now.
    Overloaded,
    /// The caller left, or the deadline passed.
    Cancelled,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{detail}")]
pub struct Error {
    pub kind: ErrorKind,
    /// The cause, the values and the way out.
    pub detail: String,
    /// The input at fault, as a path of field names and indices: `/points/3`.
    pub pointer: Option<String>,
}

impl Error {
    pub fn new(kind: ErrorKind, detail: impl Into<String>) -> Self {
        Self { kind, detail: detail.into(), pointer: None }
    }

    pub fn invalid_spec(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidSpec, detail).at(pointer)
    }

    pub fn unsupported(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self::new(ErrorKind::UnsupportedOption, detail).at(pointer)
    }

    pub fn at(mut self, pointer: impl Into<String>) -> Self {
        self.pointer = Some(pointer.into());
        self
    }
}
