//! The internals of the `agcodes` service, shared by its binary, tests and benchmarks.
//!
//! Nothing here is a public interface: the product is the HTTP API.
#![doc(hidden)]

pub mod http;
pub mod service;

pub use agcodes_core::{algebra, operations};
