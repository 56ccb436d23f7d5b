//! The random numbers of a trial. Published counts depend on every step here, so none may change.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// SplitMix64's increment (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators").
const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// Output number `index`, from 0, of SplitMix64 started at `state`.
#[inline]
fn split_mix(state: u64, index: u64) -> u64 {
    let z = state.wrapping_add(GAMMA.wrapping_mul(index.wrapping_add(1)));
    let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

/// Gives each trial a generator of its own, in constant time.
pub struct Key([u64; 4]);

impl Key {
    pub fn new(words: &[u64]) -> Self {
        let state = words.iter().fold(0, |state, word| split_mix(state ^ word, 0));
        Self([0, 1, 2, 3].map(|index| split_mix(state, index)))
    }

    /// The key of another stream for the same trials.
    pub fn next(&self) -> Self {
        Self::new(&self.0)
    }

    #[inline]
    pub fn trial(&self, number: u64) -> Random {
        let mut state = [0; 32];
        for (bytes, &start) in state.chunks_exact_mut(8).zip(&self.0) {
            bytes.copy_from_slice(&split_mix(start, number).to_le_bytes());
        }
        Random(Xoshiro256PlusPlus::from_seed(state))
    }
}

/// Exactly uniform draws. They are not `rand`'s, which may change between its releases.
pub struct Random(Xoshiro256PlusPlus);

impl Random {
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// In [0, 1).
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A fraction of 2^64 from which [`digit`] takes uniform digits, if their bounds multiply to
    /// `range` (Brackett-Rozinsky and Lemire, "Batched Ranged Random Integer Generation").
    #[inline]
    pub fn digits(&mut self, range: u64) -> u64 {
        loop {
            let bits = self.0.next_u64();
            let rest = bits.wrapping_mul(range);
            if rest >= range || rest >= range.wrapping_neg() % range {
                return bits;
            }
        }
    }

    /// A number below each bound. Their product must fit.
    #[inline]
    pub fn pair(&mut self, first: u64, second: u64) -> (u64, u64) {
        let mut bits = self.digits(first * second);
        (digit(&mut bits, first), digit(&mut bits, second))
    }
}

/// Takes the leading digit in base `bound` off a fraction of 2^64.
#[inline]
pub fn digit(bits: &mut u64, bound: u64) -> u64 {
    let product = u128::from(*bits) * u128::from(bound);
    *bits = product as u64;
    (product >> 64) as u64
}
