//! The message that a trial sends. As in `random`, no step may change.

use super::random::{Random, digit};
use crate::algebra::field::Symbol;

/// Uniform symbols of an alphabet.
pub struct Source {
    alphabet: u64,
    /// The symbols that one output gives, and alphabet^group.
    group: usize,
    range: u64,
}

impl Source {
    pub fn new(alphabet: u64) -> Self {
        // With six bits to spare, at most one output in 64 is drawn again.
        let group = (1u64 << 58).ilog(alphabet);
        Self { alphabet, group: group as usize, range: alphabet.pow(group) }
    }

    /// The values do not depend on their storage.
    #[inline]
    pub fn draw<S: Symbol>(&self, random: &mut Random, message: &mut [S]) {
        match self.alphabet {
            size if size.is_power_of_two() && size <= 256 => cut::<S, 8>(random, message, size),
            size if size.is_power_of_two() => cut::<S, 4>(random, message, size),
            size => {
                for group in message.chunks_mut(self.group) {
                    let mut bits = random.digits(self.range);
                    group.fill_with(|| S::from_u64(digit(&mut bits, size)));
                }
            }
        }
    }
}

/// Cuts each output into `LANES` parts, lowest first, and keeps the low bits of each.
#[inline]
fn cut<S: Symbol, const LANES: usize>(random: &mut Random, symbols: &mut [S], size: u64) {
    let width = 64 / LANES;
    let mask = u64::MAX / ((1 << width) - 1) * (size - 1);
    let mut next = || -> [S; LANES] {
        let bits = random.bits() & mask;
        std::array::from_fn(|lane| S::from_u64(bits >> (lane * width) & ((1 << width) - 1)))
    };
    let (groups, rest) = symbols.as_chunks_mut();
    groups.iter_mut().for_each(|group| *group = next());
    rest.copy_from_slice(&next()[..rest.len()]);
}
