//! What a user can ask of a code, a curve or a set of points, on plain numbers and bytes.
//!
//! Symbols are checked here, once, and the algebra trusts them. Nothing here is generic over their
//! storage or knows of HTTP, so a caller needs only a [`Work`](crate::algebra::Work), inside whose
//! `run` it makes the call.

mod answers;
mod batch;
pub mod curve;
pub mod decode;
pub mod decode_bytes;
pub mod decode_interleaved;
pub mod decode_lists;
pub mod decode_soft;
pub mod decode_soft_bytes;
pub mod encode;
pub mod encode_bytes;
mod erasures;
pub mod facts;
mod failures;
pub mod files;
#[cfg(test)]
mod frame_tests;
mod framing;
pub mod point_set;
mod runs;
mod shape;
pub mod shards;
pub mod simulate;
mod spelling;
pub mod structure;
#[cfg(test)]
mod tests;

pub use answers::{OnFailure, Reporting};
pub use batch::Batch;
pub use framing::Framing;
pub use shape::Shape;
