//! Binary phase-shift keying: a symbol's bits, most significant first, with 0 as +1 and 1 as −1.

use crate::algebra::field::Symbol;

/// The sign bit of an `f32` for each bit of a byte.
pub static SIGNS: [[u32; 8]; 256] = {
    let (mut signs, mut entry) = ([[0; 8]; 256], 0);
    while entry < 256 * 8 {
        let (byte, bit) = (entry / 8, entry % 8);
        signs[byte][bit] = (byte as u32 >> (7 - bit)) << 31;
        entry += 1;
    }
    signs
};

#[derive(Clone, Copy)]
pub struct Bpsk {
    /// The bits of a symbol.
    pub width: usize,
}

impl Bpsk {
    pub fn new(alphabet: u64) -> Self {
        Self { width: alphabet.ilog2() as usize }
    }

    /// Adds to a list the signals at which two words differ.
    pub fn differences<S: Symbol>(self, a: &[S], b: &[S], signals: &mut Vec<usize>) {
        // Most runs of symbols are equal, which one integer tells.
        let (storage, run) = (8 * size_of::<S>(), 8 / size_of::<S>());
        let join =
            |run: &[S]| (0..).zip(run).fold(0, |bits, (i, it)| bits | it.to_u64() << (i * storage));
        let mut list = |first: usize, mut bits: u64| {
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize;
                signals.push((first + bit / storage + 1) * self.width - 1 - bit % storage);
                bits &= bits - 1;
            }
        };
        for (index, (a, b)) in a.chunks_exact(run).zip(b.chunks_exact(run)).enumerate() {
            list(index * run, join(a) ^ join(b));
        }
        let rest = a.len() / run * run;
        list(rest, join(&a[rest..]) ^ join(&b[rest..]));
    }

    /// Writes a word's bits, eight to a byte, for [`SIGNS`].
    pub fn pack<S: Symbol>(self, word: &[S], bytes: &mut [u8]) {
        if self.width == 8 {
            return bytes.iter_mut().zip(word).for_each(|(byte, it)| *byte = it.get() as u8);
        }
        let (mut symbols, mut bits, mut held) = (word.iter(), 0u32, 0);
        for byte in bytes {
            while held < 8 {
                bits = bits << self.width | symbols.next().map_or(0, |symbol| symbol.get());
                held += self.width;
            }
            held -= 8;
            *byte = (bits >> held) as u8;
        }
    }
}
