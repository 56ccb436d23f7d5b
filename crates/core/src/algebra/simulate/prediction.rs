//! The exact chance that a random channel makes more errors than a decoder looks for.

use libm::{exp, expm1, lgamma, log, log1p};

use super::channel::Hits;

/// None if the number of errors is fixed. `kept` positions are not erased.
pub fn miss_rate(hits: Hits, kept: usize, radius: usize) -> Option<f64> {
    // The logarithm of the chance that a symbol is right keeps its digits at both extremes.
    let ln_right = match hits {
        Hits::Exactly(_) => return None,
        Hits::Symbols(p) => log1p(-p),
        Hits::Bits { p, width } => f64::from(width) * log1p(-p),
    };
    let wrong = -expm1(ln_right);
    Some(if radius >= kept || wrong == 0.0 {
        0.0
    } else if (radius + 1) as f64 > kept as f64 * wrong {
        upper_tail(kept, radius + 1, [log(wrong), ln_right])
    } else {
        1.0 - upper_tail(kept, kept - radius, [ln_right, log(wrong)])
    })
}

/// The chance of at least `least` events in `n`, where that is more than the mean. The terms are
/// summed as multiples of the first and largest, so none underflows before the result does.
fn upper_tail(n: usize, least: usize, [ln_p, ln_q]: [f64; 2]) -> f64 {
    let (odds, mut term, mut sum) = (exp(ln_p - ln_q), 1.0, 1.0);
    for count in least..n {
        term *= odds * (n - count) as f64 / (count + 1) as f64;
        sum += term;
        if term < 1e-18 {
            break;
        }
    }
    let [n, events, others] = [n, least, n - least].map(|count| count as f64);
    let ln_ways = lgamma(n + 1.0) - lgamma(events + 1.0) - lgamma(others + 1.0);
    exp(ln_ways + events * ln_p + others * ln_q + log(sum))
}
