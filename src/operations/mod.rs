//! What a user can ask of a code, a curve or a set of points, on plain numbers and bytes.
//!
//! Symbols are checked here, once, and the algebra trusts them. Nothing here is generic over their
//! storage or knows of HTTP, so a caller needs only a [`Work`](crate::algebra::Work), inside whose
//! `run` it makes the call.

mod batch;
pub mod curve;
pub mod decode;
pub mod decode_bytes;
pub mod decode_interleaved;
pub mod encode;
mod failures;
pub mod point_set;
mod shape;
pub mod simulate;
pub mod structure;
#[cfg(test)]
mod tests;

pub use batch::Batch;
pub use shape::Shape;
