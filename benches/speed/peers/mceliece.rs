//! Classic McEliece's AVX2 code, through the package in `benches/mceliece`. The first run builds it,
//! which takes a C compiler and some minutes. `MCELIECE` may name the program instead.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use agcodes::algebra::field::Simd;

use crate::harness::{Result, median};

fn build() -> Option<PathBuf> {
    let manifest = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/mceliece/Cargo.toml");
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mceliece");
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--locked", "--quiet", "--manifest-path"]).arg(manifest);
    let status = cargo.arg("--target-dir").arg(&target).status().ok()?;
    status.success().then(|| target.join("release/mceliece-peer"))
}

/// The seconds for one `mceliece348864` decapsulation. The program checks each secret.
pub fn seconds() -> Result<Option<f64>> {
    let named = std::env::var_os("MCELIECE").map(PathBuf::from);
    let Some(program) = Simd::Avx2.is_available().then(|| named.or_else(build)).flatten() else {
        return Ok(None);
    };
    let mut child = Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
    let mut lines = BufReader::new(output).lines();
    let seconds = median(move || {
        writeln!(input)?;
        Ok(lines.next().ok_or("the program for Classic McEliece failed")??.parse()?)
    });
    child.wait()?;
    seconds.map(Some)
}
