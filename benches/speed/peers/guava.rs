//! `minimum-weight`, the C program that GAP's GUAVA package runs. `MINIMUM_WEIGHT` may name it.

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use crate::harness::{Result, clock, ensure};

/// Where Debian's `gap-guava-bin` puts it, unless it is named.
fn program() -> Option<PathBuf> {
    let architecture = std::env::consts::ARCH;
    let debian = format!("/usr/libexec/{architecture}-linux-gnu/gap/pkg/guava/bin/minimum-weight");
    let path = std::env::var_os("MINIMUM_WEIGHT").map_or(debian.into(), PathBuf::from);
    path.exists().then_some(path)
}

/// The seconds that it takes to find the `distance` of a binary code. `hints` are its flags.
pub fn seconds(rows: &[Vec<u8>], hints: &[&str], distance: usize) -> Result<Option<f64>> {
    let Some(program) = program() else {
        return Ok(None);
    };
    let mut matrix = tempfile::NamedTempFile::new()?;
    writeln!(matrix, "{} {} 2", rows.len(), rows[0].len())?;
    for row in rows {
        writeln!(matrix, "{}", row.iter().map(u8::to_string).collect::<Vec<_>>().join(" "))?;
    }
    let (output, seconds) = clock(|| Command::new(program).args(hints).arg(matrix.path()).output());
    let output = String::from_utf8(output?.stdout)?;
    let agrees = output.trim_end().ends_with(&format!("Minimum weight: {distance}"));
    ensure(agrees, &format!("GUAVA did not find {distance}: {:?}", output.lines().last()))?;
    Ok(Some(seconds))
}
