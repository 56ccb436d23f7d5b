//! Parity for a whole file, and the repair of both. docs/files.md gives the format.
//!
//! A file is cut into rows, and each column of 16-bit symbols is a word of one long code, so that a
//! burst costs all words alike. Checksums of the file's blocks turn damage into erasures and find
//! what has moved; where they are all spoilt, the code finds the errors itself. They only advise:
//! the file's hash alone says that a repair is right.
//!
//! Bytes come from a [`Source`] and go to a [`Sink`], a strip of columns at a time, so memory does
//! not grow with the file.

mod assembly;
mod blocks;
mod correct;
mod digest;
mod header;
mod layout;
mod medium;
mod packets;
mod protect;
mod recover;
mod rolling;
mod scan;
mod strips;
#[cfg(test)]
mod tests;

use std::io;

pub use header::Header;
pub use layout::{Layout, Overhead};
pub use medium::{Memory, Sink, Source};
pub use protect::{protect, rewrite_parity};
pub use recover::{Examination, Repair};

use crate::algebra::{self, Work};

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Interrupted(#[from] algebra::Error),
    #[error("no copy of a parity header can be read")]
    NoHeader,
    #[error(
        "the parity has format {version} and code {code}, which this release does not know; \
         use a later one"
    )]
    Later { version: u8, code: u8 },
    #[error("the file had {length} bytes, and only {left} of it and its parity are left")]
    TooLittleLeft { length: u64, left: u64 },
    #[error(
        "the damage is more than the parity can repair, which is {:.1}% of the file in bursts or \
         about {:.1}% at random",
        100.0 * .0.burst_share(), 100.0 * .0.scattered_share()
    )]
    TooDamaged(Layout),
    #[error("the file changed while it was read")]
    Changed,
}

#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Hashing,
    Encoding,
    Searching,
    Decoding,
    Proving,
}

/// Told how far the work is, from any thread.
pub trait Progress: Sync {
    fn begin(&self, _stage: Stage, _steps: u64) {}
    fn advance(&self, _steps: u64) {}
}

/// Nobody watches.
impl Progress for () {}

/// What every step is given.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub work: &'a Work,
    pub progress: &'a dyn Progress,
}
