//! Kernels for GF(2^m), over any way to multiply a vector by a constant.

mod block_sums;
mod butterflies;
mod combine;
mod fused;
#[cfg(target_arch = "x86_64")]
pub(super) mod gfni;
pub(super) mod nibbles;
mod pivot;
mod products;
mod rows;
mod streams;
mod words;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::portable::Portable;
use super::register::{Register, Vector, update};
use super::tiles::Tiles;
use super::{Fold, Kernels, cantor, panels};
use crate::field::scalar::xor;
use crate::field::{Symbol, WordMap};

/// A product of two symbols of the field.
pub(super) type Product<'a> = &'a dyn Fn(u32, u32) -> u32;

/// How the rows of a sum of products share the work of making an operand.
pub(super) enum Sharing {
    /// There is no such work.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only GFNI has none"))]
    None,
    InRegisters,
    /// Several rows of sums would not fit the registers.
    InPanels,
}

pub(super) trait Multiplier: Send + Sync + Sized + 'static {
    type Register: Register;
    type Vector: Vector;
    /// A constant, loaded into registers.
    type Factor: Copy;
    /// A vector, made ready for products by any constants.
    type Operand: Copy;
    const SYMBOL_COST: f64;
    const SHARING: Sharing;

    fn new(modulus: &[u32], product: Product) -> Self;
    fn factor(&self, c: u32) -> Self::Factor;
    fn operand(vector: Self::Vector) -> Self::Operand;
    /// The product, with its bytes in an order that `finish` undoes once for a whole sum.
    fn term(factor: Self::Factor, operand: Self::Operand) -> Self::Vector;

    /// That of the sum of two vectors, given theirs.
    #[inline(always)]
    fn operand_of_sum(sum: Self::Vector, _: [Self::Operand; 2]) -> Self::Operand {
        Self::operand(sum)
    }

    #[inline(always)]
    fn finish(sum: Self::Vector) -> Self::Vector {
        sum
    }

    #[inline(always)]
    fn times(factor: Self::Factor, vector: Self::Vector) -> Self::Vector {
        Self::finish(Self::term(factor, Self::operand(vector)))
    }

    /// Adds the term of `c` and each operand to its sum.
    #[inline(always)]
    fn add_term<const N: usize>(
        &self,
        sums: &mut [Self::Vector; N],
        c: u32,
        operands: &[Self::Operand; N],
    ) {
        let factor = self.factor(c);
        for (sum, &operand) in sums.iter_mut().zip(operands) {
            *sum = sum.xor(Self::term(factor, operand));
        }
    }

    /// The elementwise product, where an instruction gives it.
    #[inline(always)]
    fn product(&self, _a: Self::Register, _b: Self::Register) -> Option<Self::Register> {
        None
    }
}

/// Extends a map that is linear over GF(2) from the bits of a byte to all its values.
pub(super) fn linear_table<const N: usize>(
    bits: usize,
    of_bit: impl Fn(u32) -> [u8; N],
) -> Box<[[u8; N]; 256]> {
    let mut table = vec![[0; N]; 256];
    for bit in 0..bits.min(8) {
        let image = of_bit(1 << bit);
        for below in 0..1 << bit {
            table[1 << bit | below] = std::array::from_fn(|i| table[below][i] ^ image[i]);
        }
    }
    table.try_into().expect("256 entries")
}

pub(super) struct Binary<S, M> {
    multiplier: M,
    portable: Portable<S>,
    degree: u32,
    /// The modulus as bits, cut to the width of a symbol.
    reducer: S,
}

impl<S: Symbol, M: Multiplier> Binary<S, M> {
    pub fn new(portable: Portable<S>, modulus: &[u32]) -> Self {
        let product = |a, b| portable.scalars.mul(S::new(a), S::new(b)).get();
        Self {
            multiplier: M::new(modulus, &product),
            degree: modulus.len() as u32 - 1,
            reducer: S::new(modulus.iter().rev().fold(0, |bits, bit| bits << 1 | bit)),
            portable,
        }
    }

    /// dst = f(dst, src), on the two runs of each block.
    #[inline(always)]
    fn update_runs(data: &mut [S], runs: Fold, f: impl Fn(M::Vector, M::Vector) -> M::Vector) {
        for block in data.chunks_exact_mut(runs.block) {
            match runs.split(block) {
                (dst, Some(src)) => update(
                    dst,
                    [src],
                    #[inline(always)]
                    |d, [s]| f(d, s),
                ),
                (dst, None) => update(
                    dst,
                    [],
                    #[inline(always)]
                    |d, []| f(d, d),
                ),
            }
        }
    }
}

impl<S: Symbol, M: Multiplier> Kernels<S> for Binary<S, M> {
    fn symbol_cost(&self) -> f64 {
        M::SYMBOL_COST
    }

    #[inline(always)]
    fn add(&self, dst: &mut [S], src: &[S]) {
        update(
            dst,
            [src],
            #[inline(always)]
            |d: M::Register, [s]| d.xor(s),
        );
    }

    #[inline(always)]
    fn sub(&self, dst: &mut [S], src: &[S]) {
        self.add(dst, src);
    }

    #[inline(always)]
    fn scale(&self, dst: &mut [S], c: S) {
        let factor = self.multiplier.factor(c.get());
        update(
            dst,
            [],
            #[inline(always)]
            |d, []| M::times(factor, d),
        );
    }

    #[inline(always)]
    fn add_scaled(&self, dst: &mut [S], c: S, src: &[S]) {
        if dst.len() < M::Register::SHORTEST_RUN {
            return self.portable.add_scaled(dst, c, src);
        }
        let factor = self.multiplier.factor(c.get());
        update(
            dst,
            [src],
            #[inline(always)]
            |d: M::Vector, [s]| d.xor(M::times(factor, s)),
        );
    }

    #[inline(always)]
    fn mul(&self, dst: &mut [S], src: &[S]) {
        self.for_products(
            dst,
            None,
            src,
            #[inline(always)]
            |dst, range, product| product.store(&mut dst[range]),
        );
    }

    #[inline(always)]
    fn add_products(&self, dst: &mut [S], a: &[S], b: &[S]) {
        self.for_products(
            dst,
            Some(a),
            b,
            #[inline(always)]
            |dst, range, product| {
                let dst = &mut dst[range];
                product.xor(Vector::load(dst)).store(dst);
            },
        );
    }

    #[inline(always)]
    fn dot(&self, a: &[S], b: &[S]) -> S {
        if a.len() < 16 {
            return self.portable.dot(a, b);
        }
        let mut sums = M::Register::zeroed();
        self.for_products(
            &mut [],
            Some(a),
            b,
            #[inline(always)]
            |_, _, product| sums = sums.xor(product),
        );
        cast_slice::<_, S>(&[sums]).iter().fold(S::ZERO, |sum, &term| xor(sum, term))
    }

    #[inline(always)]
    fn combine(&self, dst: &mut [S], width: usize, matrix: &[S], src: &[S], offsets: &[usize]) {
        if width == 1 {
            return self.portable.combine(dst, width, matrix, src, offsets);
        }
        let tiles = &Tiles::new(dst, width, matrix, src, offsets);
        match M::SHARING {
            Sharing::InPanels if tiles.height > 1 => panels::combine(self, tiles),
            _ => self.combine_tiles(tiles),
        }
    }

    #[inline(always)]
    fn combine_into(
        &self,
        dst: &mut [&mut [S]],
        matrix: &[S],
        src: &[S],
        offsets: &[usize],
    ) -> bool {
        self.set_rows(dst, matrix, src, offsets)
    }

    fn streams_rows(&self) -> bool {
        Self::STREAMS
    }

    #[inline(always)]
    fn map_words(&self, dst: &mut [S], map: &WordMap<S>, src: &[S]) -> bool {
        if const { size_of::<S>() == 1 } {
            self.map_bytes(cast_slice_mut(dst), map, cast_slice(src));
        }
        size_of::<S>() == 1
    }

    #[inline(always)]
    fn pivot(&self, rows: &mut [S], width: usize, at: [usize; 2]) -> bool {
        self.pivot_vectors(rows, width, at)
    }

    #[inline(always)]
    fn fold(&self, data: &mut [S], runs: Fold, c: S) {
        if runs.len < M::Register::SHORTEST_RUN {
            return self.portable.fold(data, runs, c);
        }
        let factor = self.multiplier.factor(c.get());
        if c == S::ONE {
            Self::update_runs(data, runs, Vector::xor);
        } else {
            Self::update_runs(
                data,
                runs,
                #[inline(always)]
                |d, s| d.xor(M::times(factor, s)),
            );
        }
    }

    #[inline(always)]
    fn butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        if half < M::Register::SHORTEST_RUN {
            return self.portable.butterflies(data, half, twiddles);
        }
        self.layer::<false>(data, half, twiddles);
    }

    #[inline(always)]
    fn inverse_butterflies(&self, data: &mut [S], half: usize, twiddles: &[S]) {
        if half < M::Register::SHORTEST_RUN {
            return self.portable.inverse_butterflies(data, half, twiddles);
        }
        self.layer::<true>(data, half, twiddles);
    }

    fn layer_depth(&self) -> usize {
        Self::DEPTH
    }

    #[inline(always)]
    fn layers(&self, data: &mut [S], twiddles: &[&[S]], inverse: bool) -> bool {
        let data = cast_slice_mut(data);
        match inverse {
            false => self.fused_layers::<false>(data, twiddles),
            true => self.fused_layers::<true>(data, twiddles),
        }
    }

    #[inline(always)]
    fn short_layers(&self, data: &mut [S], len: usize, twiddles: [S; 3]) -> bool {
        self.layers_on_short(cast_slice_mut(data), len * size_of::<S>(), twiddles)
    }

    #[inline(always)]
    fn cantor_levels(&self, data: &mut [u8], width: usize, inverse: bool) {
        match inverse {
            false => cantor::four_levels::<M::Register, false>(data, width),
            true => cantor::four_levels::<M::Register, true>(data, width),
        }
    }
}
