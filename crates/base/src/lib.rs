//! What all of `agcodes` stands on: errors, cancellable work, and finite fields with their kernels.
//!
//! Nothing here is a public interface: the product is the HTTP API.
#![doc(hidden)]

pub mod error;
pub mod field;
pub mod work;

pub use error::{Error, ErrorKind, Result};
pub use work::Work;
