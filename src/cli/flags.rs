//! The command line. Every flag but `--force` has a variable.

use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use agcodes::algebra::field::Simd;
use agcodes::http::{Limits, Origin};
use agcodes::service::{Settings, StoreLocation};
use clap::{Parser, Subcommand, ValueEnum, value_parser};

use super::allocator::Mimalloc;
use super::files::FileCommand;

/// Encodes, unencodes and decodes algebraic-geometry codes over HTTP, and protects files.
///
/// With no command it serves. The API's reference is then at /docs.
#[derive(Parser)]
#[command(version)]
pub struct Flags {
    #[command(subcommand)]
    pub command: Option<Command>,

    /// The address to listen on; port 0 picks a free one
    #[arg(long, env = "AGCODES_LISTEN", default_value = "127.0.0.1:8080", global = true)]
    #[arg(value_name = "HOST:PORT", value_parser = address)]
    pub listen: SocketAddr,

    /// Where specs are kept: a directory, s3://bucket/prefix or memory [default: the user's data
    /// directory]
    #[arg(long, env = "AGCODES_STORE", value_name = "PLACE")]
    store: Option<StoreLocation>,

    /// Threads that compute [default: the cores available]
    #[arg(long, env = "AGCODES_WORKERS", global = true)]
    #[arg(value_parser = value_parser!(u16).range(1..=4096))]
    workers: Option<u16>,

    /// Requests that may wait for a worker
    #[arg(long, env = "AGCODES_QUEUE", default_value_t = 256)]
    queue: usize,

    /// The time that a request may take
    #[arg(long, env = "AGCODES_DEADLINE", default_value = "60")]
    #[arg(value_name = "SECONDS", value_parser = seconds)]
    pub deadline: Duration,

    /// How long a connection may be silent, or a client take over a request's head
    #[arg(long, env = "AGCODES_IDLE_TIMEOUT", default_value = "30")]
    #[arg(value_name = "SECONDS", value_parser = seconds)]
    idle_timeout: Duration,

    /// The largest body; routes that take codewords take those of any such body
    #[arg(long, env = "AGCODES_BODY_MIB", default_value_t = 64)]
    #[arg(value_name = "MIB", value_parser = value_parser!(u32).range(1..))]
    body_mib: u32,

    /// The memory for contexts, bodies and running work together
    #[arg(long, env = "AGCODES_MEMORY_MIB", default_value_t = 2048)]
    #[arg(value_name = "MIB", value_parser = value_parser!(u32).range(1..))]
    memory_mib: u32,

    /// Bearer tokens, separated by commas; one is then required under /v1
    #[arg(long, env = "AGCODES_API_KEYS", hide_env_values = true)]
    #[arg(value_name = "KEYS", value_delimiter = ',', allow_hyphen_values = true)]
    pub api_keys: Vec<String>,

    /// Other sites whose pages may call, separated by commas, or *
    #[arg(long, env = "AGCODES_CORS_ORIGINS")]
    #[arg(value_name = "ORIGINS", value_delimiter = ',')]
    pub cors_origins: Vec<Origin>,

    /// A lower level of vector instructions, such as scalar or avx2 [default: the best the CPU has]
    #[arg(long, env = "AGCODES_SIMD", value_name = "LEVEL", global = true)]
    pub simd: Option<Simd>,

    /// What to log: error, warn, info or debug
    #[arg(long, env = "AGCODES_LOG", default_value = "info")]
    #[arg(value_name = "LEVEL")]
    pub log: tracing::Level,

    /// How to write the log, which goes to standard error
    #[arg(long, env = "AGCODES_LOG_FORMAT", default_value = "text")]
    #[arg(value_name = "FORMAT")]
    pub log_format: LogFormat,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Files(FileCommand),
    /// Print the OpenAPI document
    Openapi,
    /// Exit with 0 if the server at --listen is ready
    Healthcheck,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

impl Flags {
    pub fn limits(&self) -> Limits {
        let body_bytes = (self.body_mib as usize).saturating_mul(1 << 20);
        Limits { idle_timeout: self.idle_timeout, body_bytes }
    }

    pub fn workers(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.workers.map_or_else(cores, usize::from)
    }

    pub fn settings(&self) -> Result<Settings, String> {
        Ok(Settings {
            store: (self.store.clone()).map_or_else(StoreLocation::data_directory, Ok)?,
            workers: self.workers(),
            queue: self.queue,
            deadline: self.deadline,
            memory_bytes: (self.memory_mib as usize).saturating_mul(1 << 20),
            allocator: &Mimalloc,
        })
    }
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().into_iter().flatten();
    (found.min_by_key(SocketAddr::is_ipv6))
        .ok_or_else(|| "give a host and a port, such as 127.0.0.1:8080 or [::]:8080".to_owned())
}

fn seconds(text: &str) -> Result<Duration, String> {
    match text.strip_suffix('s').unwrap_or(text).parse() {
        Ok(seconds @ 0.001..=1e8) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("give seconds from 0.001 to 100000000, such as 60 or 0.5".to_owned()),
    }
}
