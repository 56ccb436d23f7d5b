//! The benchmark: the real server beside its peers, as Markdown tables.
//!
//! `cargo bench -- --help` gives the options.

mod harness;
mod peers;
mod topics;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use harness::{Bench, Launcher};

/// The server's allocator, so that the peers in this process are not at a disadvantage.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Measures the server beside its peers. libfec, par2, wrk and SageMath are used where they are
/// installed; SAGE names the `sage` program if it is not on the path.
#[derive(Parser)]
struct Options {
    /// Runs only the rows whose name holds one of these.
    filters: Vec<String>,
    /// Leaves out the rows whose name holds this.
    #[arg(long, value_name = "FILTER")]
    skip: Vec<String>,
    /// The server's SIMD level, such as avx2. The peers keep their best.
    #[arg(long, value_name = "LEVEL")]
    simd: Option<String>,
    /// The binary to measure, such as another release.
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_agcodes"))]
    server: PathBuf,
    /// Leaves out SageMath, which takes half a minute.
    #[arg(long)]
    no_sage: bool,
    /// `cargo bench` passes this, and `cargo test --all-targets` does not.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    let options = Options::parse();
    if !options.bench {
        return ExitCode::SUCCESS;
    }
    let launcher = Launcher { binary: options.server, simd: options.simd };
    println!("{}", launcher.conditions());
    let sage = peers::Sage::new(!options.no_sage);
    let mut bench = Bench::new(launcher, options.filters, options.skip);
    topics::run(&mut bench, &sage);
    bench.finish()
}
