//! One way to time, for us and the peers alike, and how figures are printed.

use std::time::Instant;

use super::Result;

/// A run this long is timed once, as its own noise and any warming up are small beside it.
const LONG_SECONDS: f64 = 3.0;
const SAMPLING_SECONDS: f64 = 0.3;
const LEAST_RUNS: usize = 3;

/// The median of the seconds that `run` reports, after one run to warm up.
pub fn median(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    let first = run()?;
    if first > LONG_SECONDS {
        return Ok(first);
    }
    let start = Instant::now();
    let mut times = Vec::new();
    loop {
        times.push(run()?);
        let spent = start.elapsed().as_secs_f64();
        if spent > LONG_SECONDS || spent > SAMPLING_SECONDS && times.len() >= LEAST_RUNS {
            return Ok(middle(times));
        }
    }
}

pub fn middle(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The result of `job`, and the wall time it took in seconds.
pub fn clock<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = job();
    (result, start.elapsed().as_secs_f64())
}

/// To three significant digits, or all those before the point.
pub fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0);
    format!("{value:.*}", decimals as usize)
}

pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let fitting = units.into_iter().find(|unit| seconds >= unit.0);
    let (scale, unit) = fitting.unwrap_or((1e-9, "ns"));
    format!("{} {unit}", rounded(seconds / scale))
}

pub fn rate(bytes_a_second: f64) -> String {
    format!("{} MB/s", rounded(bytes_a_second / 1e6))
}
