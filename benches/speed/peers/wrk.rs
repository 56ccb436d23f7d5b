//! Load from wrk: one thread and 32 connections, for two seconds.

use std::io::{ErrorKind, Write};
use std::process::Command;

use crate::harness::{Result, ensure};

pub struct Round {
    pub requests: f64,
    pub seconds: f64,
}

const SUMMARY: &str = r#"
function done(summary)
  local e = summary.errors
  print("\n" .. summary.requests, summary.duration, e.connect + e.read + e.write + e.status)
end"#;

/// Posts `json` if it is given, and otherwise gets. Every request must succeed.
pub fn round(url: &str, json: Option<&serde_json::Value>) -> Result<Option<Round>> {
    let mut script = tempfile::NamedTempFile::new()?;
    if let Some(json) = json {
        writeln!(script, "wrk.method = 'POST'\nwrk.body = [==[{json}]==]")?;
        writeln!(script, "wrk.headers['Content-Type'] = 'application/json'")?;
    }
    writeln!(script, "{SUMMARY}")?;
    let mut command = Command::new("wrk");
    command.args(["-t1", "-c32", "-d2s", "-s"]).arg(script.path()).arg(url);
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        output => String::from_utf8(output?.stdout)?,
    };
    let summary = output.lines().last().unwrap_or_default().split_whitespace();
    let summary: Vec<f64> = summary.filter_map(|word| word.parse().ok()).collect();
    let [requests, microseconds, failures] = summary[..] else {
        return Err(format!("wrk printed {output:?}").into());
    };
    ensure(failures == 0.0, &format!("{failures} of {requests} requests failed"))?;
    Ok(Some(Round { requests, seconds: microseconds / 1e6 }))
}
