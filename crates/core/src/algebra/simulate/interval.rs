//! Rates with their 95% intervals: Clopper and Pearson's, and its extension to shares of a word.

use std::f64::consts::TAU;

/// The chance that is left out on each side, and the normal quantile for it.
const TAIL: f64 = 0.025;
const NORMAL_QUANTILE: f64 = 1.96;
/// Fewer wrong words than this say too little about how bad the next may be.
const TELLING_WORDS: u64 = 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// How many parts of each word were wrong.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shares {
    sum: u64,
    squares: u128,
    most: u32,
    wrong_words: u64,
}

impl Shares {
    #[inline]
    pub fn add(&mut self, wrong: u32) {
        self.sum += u64::from(wrong);
        self.squares += u128::from(u64::from(wrong).pow(2));
        self.most = self.most.max(wrong);
        self.wrong_words += u64::from(wrong > 0);
    }
}

impl Rate {
    /// With no trials the value is 0, and the interval is everything.
    pub fn new(events: u64, trials: u64) -> Self {
        let [events, others] = [events, trials - events].map(|count| count as f64);
        Self {
            value: events / trials.max(1) as f64,
            low: lower_end(events, trials as f64),
            high: 1.0 - lower_end(others, trials as f64),
        }
    }

    /// The mean share that is wrong, in `words` of so many `parts`. Wrong parts come together, so
    /// only the words are independent.
    ///
    /// Clopper and Pearson's ends are quantiles of a mean under uniformly random weights, with one
    /// more word that is right for the lower end, and wrong for the upper. Here that wrong word is
    /// twice as bad as the worst seen, or all wrong if few were, and the mean's law is taken as the
    /// beta law of its two moments. If words are wholly right or wrong, this is their interval.
    pub fn of_shares(shares: Shares, parts: u64, words: u64) -> Self {
        if shares.sum == 0 {
            return Self::new(0, words);
        }
        let (parts, words) = (parts as f64, words as f64);
        let (sum, squares) = (shares.sum as f64 / parts, shares.squares as f64 / (parts * parts));
        let beta_with = |share: f64| {
            let mean = (sum + share) / (words + 1.0);
            let variance = (squares + share * share) / (words + 1.0) - mean * mean;
            let size = match variance > 0.0 {
                true => mean * (1.0 - mean) * (words + 2.0) / variance - 1.0,
                false => words + 1.0,
            };
            [mean * size, (1.0 - mean) * size]
        };
        let quantile = |a: f64, b: f64| lower_end(a, a + (b - 1.0).max(0.0));
        let (value, [a, b]) = (sum / words, beta_with(0.0));
        let [bad_a, bad_b] = beta_with(match shares.wrong_words {
            ..TELLING_WORDS => 1.0,
            _ => (2.0 * f64::from(shares.most) / parts).min(1.0),
        });
        Self {
            value,
            low: quantile(a, b).min(value),
            high: (1.0 - quantile(bad_b, bad_a)).max(value),
        }
    }
}

/// The p at which `k` or more events in `n` have the chance `TAIL`. That is a quantile of the beta
/// law with parameters k and n − k + 1, so neither need be whole.
fn lower_end(k: f64, n: f64) -> f64 {
    if k == 0.0 {
        return 0.0;
    } else if k == n {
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
        return libm::lgamma(n + 1.0) - n * n.ln() + n - (TAU * n).ln() / 2.0;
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
