//! The program around the service: its flags, its log and its health check.

pub mod flags;
pub mod healthcheck;
pub mod log;
