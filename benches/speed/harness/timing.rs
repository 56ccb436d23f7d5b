//! One way to time, for us and the peers alike, and how figures are printed.

use std::time::Instant;

use super::Result;

/// A run this long is timed once, as its own noise and any warming up are small beside it.
const LONG_SECONDS: f64 = 3.0;
/// Time enough for several turns of the longest runs that are compared.
const TURNS_SECONDS: f64 = 25.0;
const ROUNDS: usize = 6;
const ROUND_SECONDS: f64 = 0.15;
/// The least and the most time that [`briefly`] spends.
const BRIEF_SECONDS: [f64; 2] = [0.04, 1.0];

/// The seconds that `run` reports, after one run to warm up: the median of the quickest of several
/// rounds. A shared host has slow spells, which last longer than a round.
pub fn median(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    let first = run()?;
    if first > LONG_SECONDS {
        return Ok(first);
    }
    let rounds = within(LONG_SECONDS, ROUNDS).map(|_| round(&mut run));
    Ok(rounds.collect::<Result<Vec<_>>>()?.into_iter().fold(f64::INFINITY, f64::min))
}

/// The median of a few runs, for rows that look for a factor of several. Of two runs it takes the
/// quicker, as the first may have had to warm up.
pub fn briefly(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    let (start, mut times, [least, most]) = (Instant::now(), vec![], BRIEF_SECONDS);
    while start.elapsed().as_secs_f64() < if times.len() < 3 { most } else { least }
        || times.is_empty()
    {
        times.push(run()?);
    }
    times.sort_by(f64::total_cmp);
    Ok(times[(times.len() - 1) / 2])
}

/// The seconds of two runs that are to be compared: the median of each one's middle round. They take
/// turns, so slow spells meet them alike, where their quickest rounds might come from different ones.
pub fn in_turns(
    mut a: impl FnMut() -> Result<f64>,
    mut b: impl FnMut() -> Result<f64>,
) -> Result<[f64; 2]> {
    a()?;
    b()?;
    let turns = within(TURNS_SECONDS, 2 * ROUNDS).map(|_| Ok((round(&mut a)?, round(&mut b)?)));
    let (of_a, of_b) = turns.collect::<Result<_>>()?;
    Ok([of_a, of_b].map(middle))
}

/// Counts to `most`, but stops once `seconds` have passed.
fn within(seconds: f64, most: usize) -> impl Iterator<Item = usize> {
    let start = Instant::now();
    (0..most).take_while(move |_| start.elapsed().as_secs_f64() <= seconds)
}

/// The median of one round.
fn round(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    let (start, mut times) = (Instant::now(), Vec::new());
    while start.elapsed().as_secs_f64() < ROUND_SECONDS || times.is_empty() {
        times.push(run()?);
    }
    Ok(middle(times))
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
