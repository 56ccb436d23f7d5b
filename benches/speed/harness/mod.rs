//! Runs servers, times requests and prints tables. It knows no particular row.

mod code;
mod program;
mod report;
mod server;
mod target;
mod timing;
mod words;

pub use code::{Code, Exchange, Operation};
pub use program::{Usage, run_program};
pub use report::{Bench, Figure};
pub use server::{Http, Launcher, Server, Timing};
pub use target::{Target, Unit};
pub use timing::{briefly, clock, duration, in_turns, median, middle, rate, rounded};
pub use words::{corrupt, pack, random, random_symbols, symbol_bytes, unpack};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn ensure(holds: bool, complaint: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(complaint.into()) }
}
