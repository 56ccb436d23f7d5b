//! The core: fields, polynomials, curves, codes and decoders, with no I/O.

pub mod error;
pub mod field;
pub mod text;
pub mod work;

pub use error::{Error, ErrorKind, Result};
pub use work::Work;
