//! The program around the service: its flags, its allocator, its log, its health check, and the
//! commands on files.

pub mod allocator;
pub mod files;
pub mod flags;
pub mod healthcheck;
pub mod log;
