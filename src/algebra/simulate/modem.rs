//! Binary phase-shift keying: a symbol's bits, most significant first, with 0 as +1 and 1 as −1.

use crate::algebra::field::Symbol;

/// The sign bit of an `f32` for each bit of a byte.
static SIGNS: [[u32; 8]; 256] = {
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

    /// Lists the signals at which two words differ.
    pub fn differences<S: Symbol>(self, a: &[S], b: &[S], signals: &mut Vec<usize>) {
        const RUN: usize = 8;
        signals.clear();
        let mut list = |first: usize, a: &[S], b: &[S]| {
            for (position, (a, b)) in (first..).zip(a.iter().zip(b)) {
                let mut bits = a.get() ^ b.get();
                while bits != 0 {
                    signals.push((position + 1) * self.width - 1 - bits.trailing_zeros() as usize);
                    bits &= bits - 1;
                }
            }
        };
        // Most runs are equal, which one comparison tells.
        let ((a_runs, a_rest), (b_runs, b_rest)) = (a.as_chunks::<RUN>(), b.as_chunks::<RUN>());
        for (run, (a, b)) in a_runs.iter().zip(b_runs).enumerate() {
            if a != b {
                list(run * RUN, a, b);
            }
        }
        list(a_runs.len() * RUN, a_rest, b_rest);
    }

    /// Gives positive numbers the signs of a word's signals.
    pub fn modulate<S: Symbol>(self, word: &[S], sizes: &mut [f32]) {
        let sign = |sizes: &mut [f32], byte: u32| {
            for (size, sign) in sizes.iter_mut().zip(SIGNS[byte as usize % 256]) {
                *size = f32::from_bits(size.to_bits() | sign);
            }
        };
        let (bytes, rest) = sizes.as_chunks_mut::<8>();
        if self.width == 8 {
            return bytes.iter_mut().zip(word).for_each(|(sizes, byte)| sign(sizes, byte.get()));
        }
        let (mut symbols, mut bits, mut held) = (word.iter(), 0u32, 0);
        let mut next_byte = || {
            while held < 8 {
                bits = bits << self.width | symbols.next().map_or(0, |symbol| symbol.get());
                held += self.width;
            }
            held -= 8;
            bits >> held
        };
        bytes.iter_mut().for_each(|sizes| sign(sizes, next_byte()));
        sign(rest, next_byte());
    }
}
