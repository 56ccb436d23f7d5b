//! One way to time, for us and the peers alike, and how figures are printed.

use std::time::Instant;

use super::Result;

/// A run this long is timed once, as its own noise and any warming up are small beside it.
const LONG_SECONDS: f64 = 3.0;
const ROUNDS: usize = 6;
const ROUND_SECONDS: f64 = 0.15;

/// The seconds that `run` reports, after one run to warm up: the median of the quickest of several
/// rounds. A shared host has slow spells, which last longer than a round.
pub fn median(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    Ok(medians(1, |_| run())?[0])
}

/// [`median`] for `count` runs to be compared. They take turns, so a slow spell meets them all.
pub fn medians(count: usize, mut run: impl FnMut(usize) -> Result<f64>) -> Result<Vec<f64>> {
    let first = (0..count).map(&mut run).collect::<Result<Vec<_>>>()?;
    if first.iter().all(|&seconds| seconds > LONG_SECONDS) {
        return Ok(first);
    }
    let (start, mut least) = (Instant::now(), vec![f64::INFINITY; count]);
    for _ in 0..ROUNDS {
        for (number, least) in least.iter_mut().enumerate() {
            let (round, mut times) = (Instant::now(), Vec::new());
            while round.elapsed().as_secs_f64() < ROUND_SECONDS || times.is_empty() {
                times.push(run(number)?);
            }
            *least = least.min(middle(times));
        }
        if start.elapsed().as_secs_f64() > LONG_SECONDS * count as f64 {
            break;
        }
    }
    Ok(least)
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
