//! The program around the service: its flags, its allocator, its log and its health check.

pub mod allocator;
pub mod flags;
pub mod healthcheck;
pub mod log;
