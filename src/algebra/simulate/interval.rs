//! Rates with their 95% Clopper–Pearson intervals.

use std::f64::consts::TAU;

/// The chance that is left out on each side, and the normal quantile for it.
const TAIL: f64 = 0.025;
const NORMAL_QUANTILE: f64 = 1.96;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Rate {
    /// With no trials the value is 0, and the interval is everything.
    pub fn new(events: u64, trials: u64) -> Self {
        Self {
            value: events as f64 / trials.max(1) as f64,
            low: lower_end(events, trials),
            high: 1.0 - lower_end(trials - events, trials),
        }
    }
}

/// The p at which `events` or more have the chance `TAIL`.
fn lower_end(events: u64, trials: u64) -> f64 {
    let (k, n) = (events as f64, trials as f64);
    if events == 0 {
        return 0.0;
    } else if events == trials {
        return TAIL.powf(1.0 / n);
    }
    // Newton's method, from Wilson's bound. The tail's logarithm is concave in ln p, so it converges.
    let z = NORMAL_QUANTILE;
    let mut p = (k + z * z / 2.0 - z * (k * (n - k) / n + z * z / 4.0).sqrt()) / (n + z * z);
    for _ in 0..50 {
        let ratio = tail_over_term(k, n, p);
        let step = (TAIL.ln() - ln_term(k, n, p) - ratio.ln()) * ratio / k;
        p *= step.exp();
        if step.abs() < 1e-13 {
            break;
        }
    }
    p
}

/// ln P(X = k) for 0 < k < n, in a form that subtracts no large numbers.
fn ln_term(k: f64, n: f64, p: f64) -> f64 {
    let shortfall = k - n * p;
    k * (-shortfall / k).ln_1p() + (n - k) * (shortfall / (n - k)).ln_1p()
        - (TAU * k * (n - k) / n).ln() / 2.0
        + stirling_error(n)
        - stirling_error(k)
        - stirling_error(n - k)
}

/// ln n! less Stirling's approximation to it.
fn stirling_error(n: f64) -> f64 {
    if n < 20.0 {
        let factorial: f64 = (1..=n as u32).map(f64::from).product();
        return factorial.ln() - n * n.ln() + n - (TAU * n).ln() / 2.0;
    }
    let square = n * n;
    (1.0 / 12.0 - (1.0 / 360.0 - (1.0 / 1260.0 - 1.0 / 1680.0 / square) / square) / square) / n
}

/// P(X ≥ k)/P(X = k) for p below k/n, by the incomplete beta function's continued fraction. Two
/// standard deviations out, its length hardly grows with n.
fn tail_over_term(k: f64, n: f64, p: f64) -> f64 {
    let numerator = |index: u32| {
        let (j, m) = (f64::from(index), f64::from(index / 2));
        let product = match index % 2 {
            0 => m * (n - k + 1.0 - m),
            _ => -(k + m) * (n + 1.0 + m),
        };
        product * p / ((k + j - 1.0) * (k + j))
    };
    let fraction = (1..=200).rev().fold(1.0, |rest, index| 1.0 + numerator(index) / rest);
    (1.0 - p) / fraction
}
