//! The core: fields, polynomials, curves, codes and decoders, with no I/O.

pub mod bivariate;
mod cache;
pub mod code;
pub mod curve;
mod cx;
pub mod decode;
pub mod error;
pub mod extension;
pub mod facts;
pub mod field;
mod kept;
mod lazy;
pub mod long_code;
pub mod matrix;
pub mod module;
pub mod poly;
pub mod roots;
pub mod shards;
pub mod simulate;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod text;
pub mod work;

pub use cache::Cache;
pub use cx::Cx;
pub use error::{Error, ErrorKind, Result};
pub use kept::{KeptParts, PartKind, share_of_budget};
pub use lazy::Lazy;
pub use work::Work;
