//! Facts about any linear code, from its matrix alone: the minimum distance, the weight
//! distribution, hulls and the square. All costs here are rough nanoseconds on one thread.

pub mod distance;
mod invariants;
mod packing;
mod pencil;
mod standard_form;
mod tasks;
#[cfg(test)]
mod tests;
pub mod weights;

pub use invariants::Invariants;
pub use standard_form::{Size, StandardForm};

/// ln C(n, k), which is −∞ if k > n.
fn ln_binomial(n: usize, k: usize) -> f64 {
    let ln_factorial = |n: usize| libm::lgamma(n as f64 + 1.0);
    match n.checked_sub(k) {
        Some(rest) => ln_factorial(n) - ln_factorial(k) - ln_factorial(rest),
        None => f64::NEG_INFINITY,
    }
}

fn binomial(n: usize, k: usize) -> f64 {
    ln_binomial(n, k).exp().round()
}
