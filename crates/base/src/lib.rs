//! What all of `agcodes` stands on: errors, cancellable work, sorting, and finite fields with their kernels.
//!
//! Nothing here is a public interface: the product is the HTTP API.
#![doc(hidden)]

pub mod error;
pub mod field;
mod sorting;
pub mod work;

pub use error::{Error, ErrorKind, Result};
pub use sorting::Arrange;
pub use work::Work;
