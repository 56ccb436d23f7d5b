//! What the server is measured against. A peer that is not installed gives `None`.

pub mod echo;
pub mod guava;
pub mod isal;
pub mod kernel_bch;
pub mod libfec;
pub mod mceliece;
pub mod par2;
mod sagemath;
pub mod shards;
pub mod wrk;

pub use sagemath::Sage;
