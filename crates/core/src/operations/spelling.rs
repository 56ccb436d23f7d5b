//! How a run of symbols is written in bytes.

use super::batch::{read_symbols, write_symbols};
use crate::algebra::code::{load_limb, store_limb};
use crate::algebra::decode::Labels;
use crate::algebra::field::{Simd, Symbol, unpack_bits};

/// z⁸ + z⁷ + z² + z + 1
pub(super) const CCSDS_MODULUS: u32 = 0x187;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    /// Little-endian, in this many bytes.
    Bytes(usize),
    /// This many bits, the most significant first, and after the last symbol zeros up to a byte.
    Bits(usize),
    /// A byte in CCSDS's dual basis.
    Dual,
}

impl Spelling {
    /// Of one symbol.
    pub fn bits(self) -> usize {
        match self {
            Self::Bytes(width) => 8 * width,
            Self::Bits(bits) => bits,
            Self::Dual => 8,
        }
    }

    pub fn bytes(self, symbols: usize) -> usize {
        (symbols * self.bits()).div_ceil(8)
    }

    pub fn read<S: Symbol>(self, bytes: &[u8], symbols: &mut [S]) {
        match self {
            Self::Bytes(width) => read_symbols(bytes, symbols, width),
            Self::Bits(bits) => Groups::new(bits).unpack(bytes, symbols),
            Self::Dual => {
                for (symbol, &byte) in symbols.iter_mut().zip(bytes) {
                    *symbol = S::new(DUAL.from[usize::from(byte)].into());
                }
            }
        }
    }

    pub fn write<S: Symbol>(self, symbols: &[S], bytes: &mut [u8]) {
        match self {
            Self::Bytes(_) => write_symbols(symbols, bytes),
            Self::Bits(bits) => Groups::new(bits).pack(symbols, bytes),
            Self::Dual => {
                for (byte, symbol) in bytes.iter_mut().zip(symbols) {
                    *byte = DUAL.into[symbol.index() & 0xff];
                }
            }
        }
    }
}

/// Packs as many symbols at once as a `u64` stores. Each step parts every field of bits in two, or
/// joins two.
struct Groups<S> {
    bits: usize,
    /// For each step, the less significant half of each field.
    masks: [u64; 3],
    storage: std::marker::PhantomData<S>,
}

impl<S: Symbol> Groups<S> {
    const LEN: usize = 8 / size_of::<S>();
    const STEPS: usize = Self::LEN.ilog2() as usize;
    const LANE: usize = 8 * size_of::<S>();

    fn new(bits: usize) -> Self {
        let mut masks = [0; 3];
        for (step, mask) in masks[..Self::STEPS].iter_mut().enumerate() {
            let starts = u64::MAX / (u64::MAX >> (64 - (Self::LANE << (step + 1))));
            *mask = starts * ((1 << (bits << step)) - 1);
        }
        Self { bits, masks, storage: std::marker::PhantomData }
    }

    /// From the top bits of `packed`.
    #[inline(always)]
    fn spread(&self, packed: u64, symbols: &mut [S]) {
        let mut lanes = packed >> (64 - Self::LEN * self.bits);
        for step in (0..Self::STEPS).rev() {
            let mask = self.masks[step];
            lanes = (lanes >> (self.bits << step) & mask) | (lanes & mask) << (Self::LANE << step);
        }
        for (i, symbol) in symbols.iter_mut().enumerate() {
            *symbol = S::from_u64(lanes >> (i * Self::LANE));
        }
    }

    /// To the top bits.
    #[inline(always)]
    fn gather(&self, symbols: &[S]) -> u64 {
        let mut lanes = 0;
        for (i, symbol) in symbols.iter().enumerate() {
            lanes |= symbol.to_u64() << (i * Self::LANE);
        }
        for step in 0..Self::STEPS {
            let mask = self.masks[step];
            lanes = (lanes & mask) << (self.bits << step) | (lanes >> (Self::LANE << step) & mask);
        }
        lanes << (64 - Self::LEN * self.bits)
    }

    fn unpack(&self, bytes: &[u8], symbols: &mut [S]) {
        let done = match size_of::<S>() {
            2 => unpack_bits(Simd::current(), bytes, self.bits, bytemuck::cast_slice_mut(symbols)),
            _ => 0,
        };
        let (mut groups, mut at) = (symbols[done..].chunks_exact_mut(Self::LEN), done * self.bits);
        for group in &mut groups {
            self.spread(load_limb(&bytes[at / 8..]) << (at % 8), group);
            at += Self::LEN * self.bits;
        }
        self.spread(load_limb(&bytes[at / 8..]) << (at % 8), groups.into_remainder());
    }

    fn pack(&self, symbols: &[S], bytes: &mut [u8]) {
        // `pending` holds the bits of a byte that the last group has begun.
        let (mut groups, mut at, mut pending) = (symbols.chunks_exact(Self::LEN), 0, 0);
        for group in &mut groups {
            let packed = pending | self.gather(group) >> (at % 8);
            store_limb(packed, &mut bytes[at / 8..]);
            let filled = at % 8 + Self::LEN * self.bits;
            pending = packed.unbounded_shl(filled as u32 & !7);
            at += Self::LEN * self.bits;
        }
        store_limb(pending | self.gather(groups.remainder()) >> (at % 8), &mut bytes[at / 8..]);
    }
}

struct Basis {
    into: [u8; 256],
    from: [u8; 256],
}

/// The symbol of each byte in the dual basis, and the byte of each symbol.
pub(super) static DUAL_LABELS: Labels = [DUAL.from, DUAL.into];

/// Bit j of a byte, from the most significant, is the trace of its symbol times z^(117·j).
static DUAL: Basis = {
    const fn times_z(a: u32) -> u32 {
        (a << 1) ^ ((a >> 7) * CCSDS_MODULUS)
    }
    let (mut powers, mut i) = ([1; 255], 1);
    while i < 255 {
        powers[i] = times_z(powers[i - 1]);
        i += 1;
    }
    let (mut basis, mut i) = (Basis { into: [0; 256], from: [0; 256] }, 0);
    while i < 255 {
        // Each bit's trace is the sum of eight conjugates.
        let (mut byte, mut term) = (0, 0);
        while term < 64 {
            let (bit, conjugate) = (term / 8, term % 8);
            byte ^= (powers[((i + 117 * bit) << conjugate) % 255] & 1) << (7 - bit);
            term += 1;
        }
        basis.into[powers[i] as usize] = byte as u8;
        basis.from[byte as usize] = powers[i] as u8;
        i += 1;
    }
    basis
};

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::algebra::testing::rng;

    fn check<S: Symbol>(bits: usize) {
        let (spelling, rng) = (Spelling::Bits(bits), &mut rng(1));
        for len in (1..20).chain([64, 71, 300]) {
            let symbols: Vec<S> =
                (0..len).map(|_| S::new(rng.random_range(0..1 << bits))).collect();
            let mut expected = vec![0; spelling.bytes(len)];
            for at in 0..len * bits {
                let bit = symbols[at / bits].get() >> (bits - 1 - at % bits) & 1;
                expected[at / 8] |= (bit as u8) << (7 - at % 8);
            }
            let (mut bytes, mut back) = (vec![0xff; expected.len()], vec![S::ONE; len]);
            spelling.write(&symbols, &mut bytes);
            spelling.read(&expected, &mut back);
            assert_eq!((bytes, back), (expected, symbols), "{len} symbols of {bits} bits");
        }
    }

    #[test]
    fn groups_pack_as_single_bits_do() {
        (1..=8).for_each(check::<u8>);
        (1..=16).for_each(check::<u16>);
    }

    #[test]
    fn the_dual_basis_is_the_standards() {
        let images = [1, 2, 4, 8, 16, 32, 64, 128].map(|symbol| DUAL.into[symbol]);
        assert_eq!(images, [0x7b, 0xaf, 0x99, 0xfa, 0x86, 0xec, 0xef, 0x8d]);
        assert!((0..=255).all(|byte| DUAL.into[usize::from(DUAL.from[usize::from(byte)])] == byte));
    }
}
