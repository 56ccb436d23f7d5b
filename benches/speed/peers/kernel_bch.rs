//! The Linux kernel's BCH library, through `kernel_bch.py`. `PYTHON` names a Python with `bchlib`.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::harness::{Result, ensure};

/// The seconds to encode one sector and to locate `t` errors in one. It must agree with `codewords`.
pub fn seconds(
    modulus: u32,
    t: usize,
    sector: usize,
    codewords: &[u8],
) -> Result<Option<[f64; 2]>> {
    let python = || Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    if !python().args(["-c", "import bchlib"]).output().is_ok_and(|it| it.status.success()) {
        return Ok(None);
    }
    let mut script = python()
        .arg("-c")
        .arg(include_str!("kernel_bch.py"))
        .args([modulus as usize, t, sector].map(|number| number.to_string()))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    script.stdin.take().ok_or("no pipe to the script")?.write_all(codewords)?;
    let output = script.wait_with_output()?;
    ensure(output.status.success(), "the script for the kernel's BCH failed")?;
    let text = String::from_utf8(output.stdout)?;
    let (encoding, decoding) = text.trim().split_once('\n').ok_or("the script gave one figure")?;
    Ok(Some([encoding.trim().parse()?, decoding.parse()?]))
}
