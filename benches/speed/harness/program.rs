//! What a program that runs to its end takes, as Linux's /proc tells it.

use std::process::{Command, Stdio};
use std::time::Duration;

use super::server::proc_field;
use super::{Result, ensure};

/// Linux counts times in these, whatever its own clock does.
const TICKS_A_SECOND: f64 = 100.0;

pub struct Usage {
    /// On the processor, in the program and in the kernel.
    pub seconds: f64,
    /// As last seen, a few milliseconds before its end.
    pub peak_mib: f64,
}

/// It must succeed, and no other child may end meanwhile.
pub fn run_program(command: &mut Command) -> Result<Usage> {
    let before = children_seconds()?;
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let (status, mut peak_mib) = (format!("/proc/{}/status", child.id()), 0.0);
    while child.try_wait()?.is_none() {
        if let Ok(peak) = proc_field(&status, "VmHWM") {
            peak_mib = peak.trim_end_matches(" kB").parse::<f64>()? / 1024.0;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    ensure(child.wait()?.success(), &format!("{command:?} failed"))?;
    Ok(Usage { seconds: children_seconds()? - before, peak_mib })
}

fn children_seconds() -> Result<f64> {
    let text =
        std::fs::read_to_string("/proc/self/stat").map_err(|_| "this needs Linux's /proc")?;
    // After the program's name, cutime and cstime are the 14th and the 15th.
    let fields = text.rsplit(')').next().unwrap_or_default().split_whitespace();
    let ticks = fields.skip(13).take(2).map(str::parse::<f64>);
    Ok(ticks.sum::<std::result::Result<f64, _>>()? / TICKS_A_SECOND)
}
