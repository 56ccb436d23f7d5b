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
    /// A word has no single closest codeword within the radius.
    Undecodable,
    /// The work cannot fit the deadline or the memory budget, even on an idle server.
    TooExpensive,
    /// The memory it needs is held by other work just now.
    Overloaded,
    /// The caller left, or the deadline passed.
    Cancelled,
}

/// What the caller allows a piece of work, and could allow more of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time,
    Memory,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{detail}")]
pub struct Error {
    pub kind: ErrorKind,
    /// The cause, the values and the way out.
    pub detail: String,
    /// The input at fault, as a path of field names and indices: `/points/3`.
    pub pointer: Option<String>,
    /// The indices of the words at fault, in a batch that has no fields to point to.
    pub words: Option<Vec<usize>>,
    /// The limit that stood in the way.
    pub limit: Option<Limit>,
}

impl Error {
    pub fn new(kind: ErrorKind, detail: impl Into<String>) -> Self {
        Self { kind, detail: detail.into(), pointer: None, words: None, limit: None }
    }

    pub fn invalid_spec(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidSpec, detail).at(pointer)
    }

    pub fn unsupported(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self::new(ErrorKind::UnsupportedOption, detail).at(pointer)
    }

    pub fn in_words(mut self, words: Vec<usize>) -> Self {
        self.words = Some(words);
        self
    }

    pub fn for_want_of(mut self, limit: Limit) -> Self {
        self.limit = Some(limit);
        self
    }

    pub fn at(mut self, pointer: impl Into<String>) -> Self {
        self.pointer = Some(pointer.into());
        self
    }
}
