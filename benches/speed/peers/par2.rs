//! par2cmdline on one thread, with its default of 2000 blocks. Times are on the processor.

use std::path::Path;
use std::process::Command;

use crate::harness::{Result, run_program};

/// Writes parity of so many percent beside `file`.
pub fn create(file: &Path, percent: u32) -> Result<Option<f64>> {
    seconds(&["create", &format!("-r{percent}")], file)
}

pub fn repair(file: &Path) -> Result<Option<f64>> {
    seconds(&["repair"], &file.with_added_extension("par2"))
}

fn seconds(arguments: &[&str], file: &Path) -> Result<Option<f64>> {
    if Command::new("par2").arg("-V").output().is_err() {
        return Ok(None);
    }
    let mut command = Command::new("par2");
    Ok(Some(run_program(command.args(arguments).args(["-t1", "-T1"]).arg(file))?.seconds))
}
