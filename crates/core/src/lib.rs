//! The algebra of `agcodes`, and the operations that the service and the commands ask of it.
//!
//! Nothing here is a public interface: the product is the HTTP API.
#![doc(hidden)]

pub mod algebra;
pub mod operations;
