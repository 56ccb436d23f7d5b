//! Weight distributions that follow from other facts: MacWilliams's identities, and MDS codes.

use num_bigint::{BigInt, BigUint};

use crate::algebra::facts::Size;
use crate::algebra::{Result, Work};

/// One step of a recurrence, for each 64 bits of its numbers.
const LIMB_COST: f64 = 4.0;

/// Refuses the identities for a dual with this many distinct weights.
pub(super) fn check_time(work: &Work, size: Size, weights: usize) -> Result<()> {
    let limbs = size.n as f64 * (size.alphabet as f64).log2() / 128.0;
    let seconds = (weights * size.n) as f64 * limbs * LIMB_COST / 1e9;
    work.check_time(seconds, "MacWilliams's identities", "take a shorter code")
}

/// Aⱼ = Σ Bₓ·Kⱼ(x) / q^(n − k), for j = 0 to n, where the Krawtchouk polynomials obey
/// (j + 1)·Kⱼ₊₁(x) = ((n − j)(q − 1) + j − q·x)·Kⱼ(x) − (q − 1)(n − j + 1)·Kⱼ₋₁(x).
pub(super) fn from_dual(work: &Work, size: Size, dual: &[u128]) -> impl Iterator<Item = BigUint> {
    let (n, q) = (size.n as i64, size.alphabet as i64);
    let words = BigUint::from(size.alphabet).pow(size.redundancy() as u32);
    // x, Bₓ·Kⱼ₋₁(x) and Bₓ·Kⱼ(x).
    let present = (0..).zip(dual).filter(|&(_, &count)| count > 0);
    let mut terms: Vec<(i64, BigInt, BigInt)> =
        present.map(|(x, &count)| (x, BigInt::ZERO, count.into())).collect();
    (0..=n).map(move |j| {
        let mut sum = BigInt::ZERO;
        for (x, before, current) in &mut terms {
            work.check();
            sum += &*current;
            *before *= -(q - 1) * (n - j + 1);
            *before += &*current * ((n - j) * (q - 1) + j - q * *x);
            *before /= j + 1;
            std::mem::swap(before, current);
        }
        sum.into_parts().1 / &words
    })
}

/// With d = n − k + 1, A_w = C(n, w)·(q − 1)·T_w for T_w = Σ (−1)ʲ·C(w − 1, j)·q^(w − d − j), over
/// j ≤ w − d. Pascal's rule gives T_(w+1) = (q − 1)·T_w + (−1)^(w + 1 − d)·C(w − 1, d − 2).
pub fn of_mds_code(work: &Work, size: Size) -> Vec<BigUint> {
    let (n, d, units) = (size.n, size.redundancy() + 1, size.alphabet - 1);
    let mut counts = vec![BigUint::ZERO; d];
    counts[0] = 1u8.into();
    // C(n, d), which is C(n, k − 1).
    let mut supports = (1..size.k).fold(BigUint::from(1u8), |binomial, i| {
        work.check();
        binomial * (n - i + 1) / i
    });
    let (mut sum, mut correction) = (BigInt::from(1), -BigInt::from(d - 1));
    for w in d..=n {
        work.check();
        counts.push(&supports * units * sum.magnitude());
        supports = supports * (n - w) / (w + 1);
        sum = sum * units + &correction;
        correction = -correction * w / (w + 2 - d);
    }
    counts
}
