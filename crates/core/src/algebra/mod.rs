//! The core: fields, polynomials, curves, codes and decoders, with no I/O.

pub mod bivariate;
mod cache;
pub mod code;
pub mod curve;
mod cx;
pub mod decode;
pub mod extension;
pub mod facts;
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

pub use agcodes_base::{Arrange, Error, ErrorKind, Result, Work, error, field, work};
pub use cache::Cache;
pub use cx::Cx;
pub use kept::{KeptParts, PartKind, share_of_budget};
pub use lazy::Lazy;
