//! Reed–Solomon codes over GF(2^16) whose words come a block at a time, in lanes, after Lin,
//! Al-Naffouri and Han, "FFT Algorithm for Binary Extension Finite Fields and Its Application to
//! Reed–Solomon Codes".
//!
//! Position i has the point ωᵢ, the sum of the vectors of Cantor's basis that the bits of i pick. A
//! word c is a codeword if Σ cᵢ·ωᵢʲ = 0 for each j below r, a power of two. A *block* is r positions,
//! and block 0 holds the parity.
//!
//! Let V vanish on block 0. It is linear and has the derivative 1, so the interpolants of all
//! blocks add up to the *syndrome* s = Σ cᵢ·(V − V(ωᵢ))/(x − ωᵢ), which is 0 just for codewords. That
//! takes n·log r steps, and room for only two blocks.

mod decode;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use decode::Corrections;

use super::field::Field;
use super::poly::Poly;
use super::poly::transform::{AdditiveFft, Subspace};
use super::{Cx, Work};

/// The most positions, those of the parity among them.
pub const LONGEST: usize = 1 << 16;

/// z^16 + z^5 + z^3 + z^2 + 1, which is Conway's. Stored parity depends on it, and on the basis.
const MODULUS: [u32; 17] = [1, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
/// β₀ = 1, and βᵢ is the lesser root of x² + x = βᵢ₋₁.
const CANTOR_BASIS: [u16; 16] = [
    0x0001, 0xacca, 0x3c0e, 0x163e, 0xc582, 0xed2e, 0x914c, 0x4012, 0x6c98, 0x10d8, 0x6a72, 0xb900,
    0xfdb8, 0xfb34, 0xff38, 0x991e,
];

static FIELD: LazyLock<Field<u16>> = LazyLock::new(|| Field::new(2, &MODULUS));

pub struct LongCode {
    /// r = 2^levels
    levels: usize,
    n: usize,
    fft: AdditiveFft<u16>,
    /// V
    vanishing: Poly<u16>,
}

impl LongCode {
    /// With 2^levels checks, at least two, and `k` more positions: at most [`LONGEST`] in all.
    pub fn new(work: &Work, levels: usize, k: usize) -> Self {
        let (cx, n) = (Cx::new(&*FIELD, work), (1 << levels) + k);
        let basis = CANTOR_BASIS[..n.next_power_of_two().ilog2() as usize].iter().copied();
        let span = Subspace::spanned_by(&cx, basis, LONGEST).expect("a subspace of the field");
        let vanishing = Poly::from_roots(cx, &span.elements()[..1 << levels]);
        Self { levels, n, fft: AdditiveFft::new(&cx, span, &[0]), vanishing }
    }

    /// r
    pub fn checks(&self) -> usize {
        1 << self.levels
    }

    pub fn blocks(&self) -> usize {
        self.n.div_ceil(self.checks())
    }

    /// Adds a block's part to the `syndromes`, and spoils its `rows`. Those past n must be zero.
    pub fn absorb(&self, work: &Work, block: usize, rows: &mut [u16], syndromes: &mut [u16]) {
        let cx = Cx::new(&*FIELD, work);
        self.transform(cx, block, rows, true);
        cx.add_slice(syndromes, rows);
    }

    /// Turns the syndromes of all blocks but the first into that one.
    pub fn finish_parity(&self, work: &Work, syndromes: &mut [u16]) {
        self.transform(Cx::new(&*FIELD, work), 0, syndromes, false);
    }

    /// From r coefficients in the transform's basis to the values on a block, or back.
    fn transform(&self, cx: Cx<u16>, block: usize, rows: &mut [u16], inverse: bool) {
        let shape = [self.checks(), rows.len() >> self.levels];
        self.fft.layers(cx, self.levels, block, rows, shape, inverse);
    }

    fn point(&self, position: usize) -> u16 {
        self.fft.subspace().elements()[position]
    }

    /// V at a position. In Cantor's basis it only shifts the index.
    fn vanishing_at(&self, position: usize) -> u16 {
        self.point(position >> self.levels)
    }
}
